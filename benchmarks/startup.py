"""From the command to Home's first density, against a bare Streamlit page with one chart.

Both start a server and then a browser, as the command does. Python keeps its bytecode between the
rounds, as it does for an installed package.
"""

import json
import os
import sys
import tempfile
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from playwright.sync_api import Playwright, sync_playwright

import copula_core as cc
from copula_app.paths import DASHBOARD

from .browser import BARE, COMMAND, Window, launch, serve
from .measure import report_in_turns

_ROUNDS = 5
_BY_STREAMLIT = (
    *(sys.executable, "-m", "streamlit", "run", str(DASHBOARD / "app.py")),
    *("--server.headless=true", "--server.port"),
)


def _start(playwright: Playwright, command: Sequence[str], path: str) -> float:
    start = time.perf_counter()
    with serve(command) as server, launch(playwright) as browser:
        page = Window(browser, server).page
        page.goto(server.url + path, wait_until="commit")
        drawn = "document.querySelector('.st-key-plot_density_0 .contourlevel') !== null"
        page.wait_for_function(drawn, polling=10)
        return time.perf_counter() - start


def main() -> None:
    chart = {"density_0": json.loads(cc.plot(cc.parametric("gaussian", rho=0.5)).to_json())}
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        Path(folder, "one.json").write_text(json.dumps([chart]))
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["BARE_CHARTS"] = folder
        bare = partial(_start, playwright, BARE, "?charts=one")
        for name, command in {"copula-explorer": COMMAND, "streamlit run": _BY_STREAMLIT}.items():
            ours = partial(_start, playwright, command, "")
            report_in_turns(f"{name}, to the first density over the floor", (ours, bare), _ROUNDS)


if __name__ == "__main__":
    main()
