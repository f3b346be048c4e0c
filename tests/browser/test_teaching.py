from playwright.sync_api import expect


def test_a_shared_url_restores_the_view(new_window):
    window = new_window("independence")
    window.choose("example", "Income and food")
    window.go_to("Splines")
    window.click("Normal scores")
    with window.redrawing("density_0"):
        window.slide("degree", "Home")
    copy = new_window(window.settle().page.url.removeprefix(window.url))
    assert copy.plot("density_0") == window.plot("density_0")


def test_the_menu_downloads_images_and_an_animation_that_plays_offline(new_window, tmp_path):
    window = new_window("families?family=frank&save_as=SVG")
    page = window.page
    window.plot("margins")
    plot = page.locator(".st-key-plot_density_0")
    plot.hover()
    with page.expect_download() as started:  # a released link still sets the camera's format
        plot.locator("[data-title^='Download']").click()
    assert started.value.path().read_bytes().startswith(b"<svg")

    def from_the_menu(name):
        page.keyboard.press("Escape")
        expect(page.locator(".images")).to_be_hidden()
        page.locator(".st-key-downloads").get_by_role("button", name="Download").click()
        with page.expect_download() as started:
            page.locator(".images, .st-key-animations").get_by_role("button", name=name).click()
        return started.value.path().read_bytes()

    assert from_the_menu("Frank as PNG").startswith(b"\x89PNG")
    assert from_the_menu("Diagonal cross-section as SVG").startswith(b"<svg")
    (saved := tmp_path / "frank.html").write_bytes(from_the_menu("θ: strength of dependence"))
    offline = page.context.new_page()
    requests = []
    offline.on("request", lambda request: requests.append(request.url))
    offline.goto(saved.as_uri())
    expect(offline.locator(".slider-group")).to_contain_text("θ = 5")
    offline.locator(".updatemenu-button", has_text="Play").click()
    expect(offline.locator(".slider-group")).to_contain_text("θ = 20")
    # Frank's τ at θ = 20 is 1 − (4/θ)(1 − π²/(6θ)), to within e^(−θ).
    expect(offline.locator(".infolayer")).to_contain_text("Kendall's τ 0.816")
    assert requests == [saved.as_uri()]


def test_home_says_what_was_found_and_leads_to_the_evidence(new_window):
    window = new_window("?data=Simulate&sim_family=Gumbel")
    findings = window.page.locator(".st-key-findings")
    for words in ("Dependent", "rising", "both are large", "Best family by BIC: Gumbel"):
        expect(findings).to_contain_text(words)
    findings.get_by_role("link", name="Best family").click()
    expect(window.page.locator(".st-key-plot_density_1 .gtitle")).to_have_text("Gumbel family")
