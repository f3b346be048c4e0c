"""Open every page of an installed copula-explorer: python -m tests.check_wheel COMMAND."""

import subprocess
import sys
import tomllib
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

from benchmarks.browser import Window, launch, serve

from .support import ROOT


def check_version_and_types(command):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    printed = subprocess.check_output([command, "--version"], text=True)
    assert printed == f"copula-explorer {version}\n", printed
    environment = Path(command).parent.parent
    assert list(environment.glob("lib/*/site-packages/copula_core/py.typed")), "No py.typed."


if __name__ == "__main__":
    check_version_and_types(sys.argv[1])
    with serve([sys.argv[1], "--no-browser", "--port"]) as server, sync_playwright() as playwright:
        sockets = psutil.Process(server.process_id).net_connections()
        assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}
        window = Window(launch(playwright), server)
        for path in ["", *sorted(script.stem for script in (ROOT / "pages").glob("*.py"))]:
            window.visit(path).page.locator(".js-plotly-plot").first.wait_for()
            assert window.page.get_by_test_id("stException").count() == 0, path
        assert window.foreign_requests == []
    print("The installed wheel serves every page on loopback.")
