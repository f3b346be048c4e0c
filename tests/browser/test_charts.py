from playwright.sync_api import expect

from benchmarks.browser import Window

DENSITY = ".st-key-plot_density_0 .js-plotly-plot"


def test_a_chart_is_updated_in_place(new_window):
    window = new_window("families")
    picture = window.page.wait_for_selector(f"{DENSITY} svg")
    with window.redrawing("density_0"):
        window.slide("clayton_theta")
    assert picture.evaluate("svg => svg.isConnected")


def test_figures_that_arrive_before_the_library_leave_the_last_one_drawn(
    browser, server, new_window
):
    window, held = Window(browser, server), []
    window.page.route("**/plotly.min.js*", lambda route: held.append(route))
    window.visit("families?family=Gumbel").slide("gumbel_theta", "End")
    expect(window.figure("Kendall")).to_have_text("0.875")
    window.settle()
    held[0].continue_()
    undisturbed = new_window("families?family=Gumbel&gumbel_theta=8").plot("density_0")
    assert window.plot("density_0") == undisturbed
    expect(window.page.locator(f"{DENSITY} .gtitle")).to_have_text("Gumbel")
    window.page.context.close()


def test_a_chart_follows_the_theme_and_the_window(new_window):
    window = new_window("families")
    title, picture = (window.page.locator(f"{DENSITY} {part}").first for part in (".gtitle", "svg"))
    light = title.evaluate("title => title.style.fill")
    window.page.emulate_media(color_scheme="dark")
    expect(title).not_to_have_css("fill", light)
    narrow = picture.get_attribute("width")
    window.page.set_viewport_size({"width": 1900, "height": 1000})
    expect(picture).not_to_have_attribute("width", narrow)


def test_a_chart_fills_the_screen_on_request(new_window):
    window = new_window("families")
    chart = window.page.locator(DENSITY)
    chart.hover()
    chart.locator("[data-title='Full screen']").click()
    height = str(window.page.evaluate("innerHeight"))
    expect(chart.locator("svg").first).to_have_attribute("height", height)
