"""The built manual, opened from disk."""

import re
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from copula_app.views.lessons import LESSONS
from copula_core.families.catalogue import FAMILIES

from ..support import ROOT

pytest.importorskip("mkdocs")


def drag_to_the_end(page, frame):
    """Both the frame and its figure are drawn only once they are near the window."""
    frame.scroll_into_view_if_needed()
    figure = frame.content_frame
    grip, rail = figure.locator(".slider-grip-rect"), figure.locator(".slider-rail-touch-rect")
    expect(figure.locator("#figure")).to_have_attribute("style", re.compile("scale"))
    grip.hover()
    box = rail.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"], box["y"] + box["height"] / 2, steps=3)
    page.mouse.up()
    return figure


def test_the_lessons_and_the_gallery_move_with_no_server(browser, tmp_path):
    build = [sys.executable, "-m", "mkdocs", "build", "--quiet", "--site-dir", str(tmp_path)]
    subprocess.run(build, cwd=ROOT, check=True)
    for name, count in (("lessons", len(LESSONS)), ("families", len(FAMILIES) - 1)):
        sections = (tmp_path / f"{name}.html").read_text("utf-8").split("<h2")[1:]
        shown = [re.findall(r'<iframe[^>]* data-src="(.*?)"', each) for each in sections]
        assert sum(map(bool, shown)) == count
        assert all((tmp_path / path).exists() for paths in shown for path in paths)

    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page, requests = context.new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto((tmp_path / "lessons.html").as_uri())
        figure = drag_to_the_end(page, page.locator("iframe").first)
        expect(figure.locator(".infolayer")).to_contain_text("Each point is at its ranks")
        answer = page.get_by_text("which stays 0.668")
        expect(answer).to_be_hidden()
        page.get_by_text("Show the answer").first.click()
        expect(answer).to_be_visible()

        page.goto((tmp_path / "families.html").as_uri())
        figure = drag_to_the_end(page, page.get_by_title("The Clayton copula"))
        expect(figure.locator(".slider-group")).to_contain_text("θ = 10")
        expect(figure.locator(".infolayer")).to_contain_text("Kendall's τ 0.833")  # θ / (θ + 2)
    assert [url for url in requests if not url.startswith(("file:", "data:", "blob:"))] == []
