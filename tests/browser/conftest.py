import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.browser import Window, launch, serve


@pytest.fixture(scope="session")
def browser():
    if shutil.which("chromium") is None:
        if os.environ.get("CI"):
            pytest.fail("The browser tests must run in CI, but there is no chromium on PATH.")
        pytest.skip("There is no chromium on PATH.")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server(browser):
    with serve() as address:
        yield address


@pytest.fixture
def new_window(browser, server):
    windows = []

    def open_window(path="", **context):
        windows.append(Window(browser, server, **context))
        return windows[-1].visit(path)

    yield open_window
    for window in windows:
        assert window.page.get_by_test_id("stException").count() == 0
        assert window.foreign_requests == []
        window.page.context.close()
