import pytest
from playwright.sync_api import expect

from copula_app.views.lessons import LESSONS


@pytest.mark.parametrize("page", ["families", "moments", "diagonal"])
def test_a_sweep_plays_with_no_round_trip(new_window, page):
    window = new_window(f"{page}?view=Sweep")
    window.plot("sweep")
    window.page.context.set_offline(True)
    with window.redrawing("sweep"):
        window.page.locator(".updatemenu-button").first.click()


def test_a_lessons_link_opens_the_full_page_in_its_state(new_window):
    window = new_window("lessons")
    window.click(list(LESSONS)[4])
    with window.redrawing("density_0"):
        window.slide("cells")
    error = window.settle().figure("Error").text_content()
    with window.page.context.expect_page() as opened:
        window.click("Open this on the Splines page")
    expect(opened.value.get_by_text("Error against the truth")).to_be_visible()
    expect(opened.value.get_by_test_id("stMetric").filter(has_text="Spline").last).to_contain_text(
        error
    )


def test_a_shared_url_restores_the_view(new_window):
    window = new_window("independence")
    window.choose("example", "Income and food")
    window.go_to("Splines")
    window.click("Normal scores")
    with window.redrawing("density_0"):
        window.slide("degree", "Home")
    copy = new_window(window.settle().page.url.removeprefix(window.url))
    assert copy.plot("density_0") == window.plot("density_0")


@pytest.mark.parametrize(("choice", "start"), [("PNG", b"\x89PNG"), ("SVG", b"<svg")])
def test_figures_download(new_window, choice, start):
    window = new_window(f"families?save_as={choice}")
    plot = window.page.locator(".st-key-plot_density_0")
    plot.hover()
    with window.page.expect_download() as started:
        plot.locator("[data-title^='Download']").click()
    assert started.value.path().read_bytes().startswith(start)


def test_on_a_phone_the_menu_clears_the_sidebars_button(new_window):
    page = new_window("families", viewport={"width": 390, "height": 800}).page
    button = page.get_by_test_id("stExpandSidebarButton").bounding_box()
    home = page.locator(".st-key-menu").get_by_role("link", name="Home").bounding_box()
    assert home["x"] >= button["x"] + button["width"]
