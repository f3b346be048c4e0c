"""A frame under a held slider, against a bare `Plotly.react` of the same charts."""

import sys
from functools import partial

from playwright.sync_api import sync_playwright

from .browser import Window, launch, serve
from .measure import report_in_turns
from .pages import CASES

_PAGES = ("lessons", "families", "moments", "diagonal", "splines")
_ROUNDS = 5

# Both return the milliseconds a frame, painting included. The first keeps what it drew for the second.
_HELD = """async key => {
    const range = document.getElementById(`slider-${key}`), rest = range.value;
    const plots = [...document.querySelectorAll(".js-plotly-plot")];
    const frame = () => new Promise(requestAnimationFrame);
    const move = value => (range.value = value, range.dispatchEvent(new Event("input")));
    const places = Array.from({length: 16}, (_, index) => 0.12 + index * 0.053);
    window.drawn = [];
    window.letGo = () => (move(rest), range.dispatchEvent(new Event("change")));
    await frame();
    const start = performance.now();
    for (const share of places) {
        const before = plots.map(plot => plot.data);
        move(+range.min + share * (range.max - range.min));
        await frame();
        const changed = plots.filter((plot, index) => plot.data !== before[index]);
        if (!changed.length) throw new Error("The picture did not follow");
        drawn.push(changed.map(plot => [plot, plot.data]));
    }
    await frame();
    return (performance.now() - start) / places.length;
}"""
_BARE = """async () => {
    const frame = () => new Promise(requestAnimationFrame);
    await frame();
    const start = performance.now();
    for (const charts of drawn) {
        await frame();
        for (const [plot, data] of charts) Plotly.react(plot, data, plot.layout);
    }
    await frame();
    const elapsed = performance.now() - start;
    letGo();
    return elapsed / drawn.length;
}"""


def _seconds(window: Window, script: str, slider: str) -> float:
    window.await_script().page.wait_for_timeout(300)
    return float(window.page.evaluate(script, slider)) / 1000


def main() -> None:
    with sync_playwright() as playwright, serve() as server:
        browser = launch(playwright)
        for name in sys.argv[1:] or _PAGES:
            path, slider = CASES[name]
            window = Window(browser, server).visit(path)
            window.page.locator(f"#slider-{slider}").focus()  # which asks for its frames
            window.settle().settle()
            timings = [partial(_seconds, window, script, str(slider)) for script in (_HELD, _BARE)]
            report_in_turns(f"{name}, held frame over Plotly.react", timings, _ROUNDS)
            window.page.context.close()


if __name__ == "__main__":
    main()
