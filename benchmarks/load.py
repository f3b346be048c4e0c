"""The dashboard under load: large data, ten windows at once, and 500 slider steps."""

import tempfile
import time
from pathlib import Path

import pandas as pd
import psutil
from playwright.sync_api import Browser, sync_playwright

import copula_core as cc
from copula_app.shell import PAGES

from .browser import Server, Window, launch, serve
from .measure import report
from .pages import CASES


def _errors(window: Window) -> int:
    return window.page.locator(
        '[data-testid="stException"], [data-testid="stAlertContentError"]'
    ).count()


def _page_times(browser: Browser, server: Server, file: Path) -> dict[str, float]:
    """From an upload, or a click on the menu, to the end of the page's script."""
    window, times = Window(browser, server).visit(""), {}
    for page in PAGES.values():
        start = time.perf_counter()
        if page.menu == "Home":
            with window.redrawing("data", "weights"):
                window.page.locator(".st-key-uploader input[type=file]").set_input_files(file)
        else:
            window.page.locator(".st-key-menu").get_by_role("link", name=page.menu).click()
            window.page.get_by_role("heading", name=page.heading).wait_for()
        window.await_script()
        times[page.menu] = time.perf_counter() - start
        assert not _errors(window), page.menu
    window.page.context.close()
    return times


def _data_file(folder: str, rows: int) -> Path:
    """On disk, since Playwright takes far longer to hand over bytes than the page to read them."""
    file, draws = Path(folder, f"{rows}.csv"), cc.parametric("gumbel", theta=2).sample(rows, 1)
    pd.DataFrame(draws, columns=["a", "b"]).to_csv(file, index=False)
    return file


def _large_data(browser: Browser, server: Server) -> None:
    with tempfile.TemporaryDirectory() as folder:
        _, small, large, huge = (
            _page_times(browser, server, _data_file(folder, rows))
            for rows in (500, 1000, 100_000, 1_000_000)
        )
    for name in small:
        report(
            f"{name}: 100,000 rows over 1,000, and seconds for a million",
            f"{large[name] / small[name]:.1f}, {huge[name]:.1f} s",
        )


def _many_windows(browser: Browser, server: Server) -> None:
    windows = [(Window(browser, server), path, slider) for path, slider in CASES.values()]
    for window, path, _ in windows:
        window.page.set_default_timeout(180_000)  # all of them share the browser's cores
        window.page.goto(server.url + path, wait_until="commit")
    for _ in range(5):
        for window, _, slider in windows:
            window.slide(slider or "tau")
    report(
        f"Errors in {len(windows)} windows at once",
        str(sum(_errors(window.settle()) for window, _, _ in windows)),
    )
    for window, _, _ in windows:
        window.page.context.close()


def _many_steps(browser: Browser, server: Server) -> None:
    window, sizes = Window(browser, server).visit("moments?spearman=-0.9"), []
    for step in range(1, 501):
        with window.redrawing("density_0"):
            window.slide("spearman", "ArrowLeft" if (step - 1) // 180 % 2 else "ArrowRight")
        window.page.wait_for_function("!document.querySelector('.stage[data-blended]')", polling=10)
        if step % 100 == 0:
            sizes.append(psutil.Process(server.process_id).memory_info().rss / 2**20)
    report(
        "Server memory after each 100 of 500 slider steps",
        ", ".join(f"{size:.0f}" for size in sizes) + " MB",
    )


def main() -> None:
    with sync_playwright() as playwright:
        browser = launch(playwright)
        for trial in (_large_data, _many_windows, _many_steps):
            with serve() as server:
                trial(browser, server)


if __name__ == "__main__":
    main()
