"""Each page's slider step and first view, against a bare page that draws the same charts.

Every step goes to a value that the page has not seen. A first view is a new window on a running server.
"""

import json
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from .browser import Server, Window, launch, serve
from .measure import report

# For each page, a URL with a slider that redraws its plots, and that slider's key.
CASES = {
    "home": ("?data=Simulate", "sim_clayton_theta"),
    "lessons": ("lessons?lesson=2+Tails&tau=0.1", "tau"),
    "families": ("families", "clayton_theta"),
    "moments": ("moments", "spearman"),
    "diagonal": ("diagonal", "gaussian_rho"),
    "splines": ("splines", "grid"),
    "compare": ("compare?data=Simulate", "sim_clayton_theta"),
    "independence": ("independence?shape=Circle", "noise"),
    "information": ("information?view=Changing+the+margins", "skew"),
    "study": ("study", None),  # its sliders wait for the Run button
}
_STEPS, _VISITS = 9, 3
_BARE = (
    *(sys.executable, "-m", "streamlit", "run", str(Path(__file__).with_name("bare_page.py"))),
    *("--server.headless=true", "--server.address=127.0.0.1", "--browser.gatherUsageStats=false"),
    *("--server.fileWatcherType=none", "--server.port"),
)
_CHARTS = """() => Object.fromEntries([...document.querySelectorAll(".js-plotly-plot")].map(plot => [
    plot.closest("[class*=st-key-plot_]").className.match(/st-key-plot_(\\S+)/)[1],
    JSON.parse(JSON.stringify(
        {data: plot.data, layout: plot.layout}, (key, value) => key[0] == "_" ? undefined : value
    )),
]))"""

# Runs in the page, so that Playwright's own delays do not dilute the ratio. It times from the next
# key press to the frame after each of these plots has new data.
_STOPWATCH = """keys => {
    const data = key => document.querySelector(`.st-key-plot_${key} .js-plotly-plot`)?.calcdata;
    const before = keys.map(data), frame = () => new Promise(requestAnimationFrame);
    window.stopwatch = (async () => {
        const press = await new Promise(go => addEventListener("keydown", go, {capture: true}));
        while (keys.some((key, index) => [undefined, before[index]].includes(data(key)))) {
            if (performance.now() - press.timeStamp > 30000) throw new Error("No redraw");
            await frame();
        }
        await frame();
        return performance.now() - press.timeStamp;
    })();
}"""


def _timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _step(window: Window, slider: str, keys: Sequence[str]) -> float:
    window.settle().page.wait_for_timeout(600)  # for the browser to fall idle
    window.page.evaluate(_STOPWATCH, keys)
    window.slide(slider)
    return float(window.page.evaluate("window.stopwatch")) / 1000


def _first_view(browser: Browser, server: Server, path: str, count: int) -> float:
    window = Window(browser, server)
    try:
        return _timed(partial(window.open_until_drawn, path, count))
    finally:
        window.page.context.close()


def _measure(
    browser: Browser, server: Server, path: str, slider: str | None, keys: Sequence[str], count: int
) -> list[float]:
    window = Window(browser, server).visit(path)
    steps = [_step(window, slider, keys) for _ in range(_STEPS)] if slider else [float("nan")]
    window.page.context.close()
    return [
        statistics.median(each)
        for each in (steps, [_first_view(browser, server, path, count) for _ in range(_VISITS)])
    ]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        os.environ["BARE_CHARTS"], browser = folder, launch(playwright)
        with serve() as ours, serve(_BARE) as bare:
            for name in sys.argv[1:] or CASES:
                path, slider = CASES[name]
                window, states = Window(browser, ours).visit(path), []
                for _ in range(2):
                    window.settle().page.wait_for_timeout(1500)
                    states.append(window.page.evaluate(_CHARTS))
                    if slider:
                        window.slide(slider, "ArrowLeft" if name != "lessons" else "End")
                window.page.context.close()
                Path(folder, f"{name}.json").write_text(json.dumps(states))
                keys = [
                    key for key in states[0] if states[0][key]["data"] != states[1][key]["data"]
                ]
                page = _measure(browser, ours, path, slider, keys, len(states[0]))
                floor = _measure(
                    browser, bare, f"?charts={name}", slider and "step", keys, len(states[0])
                )
                for what, own, least, target in zip(
                    ("slider step", "first view"), page, floor, ("1.5", "2"), strict=True
                ):
                    if slider or what == "first view":
                        report(
                            f"{name}, {what} over the floor",
                            f"{own / least:.2f}: {own * 1e3:.0f} ms against {least * 1e3:.0f} ms",
                            target,
                        )


if __name__ == "__main__":
    main()
