from playwright.sync_api import expect


def test_both_densities_follow_the_slider_and_a_bad_diagonal_is_explained(new_window):
    window = new_window("diagonal")
    with window.redrawing("density_0", "density_1", "delta"):
        window.slide("gaussian_rho")
    window.settle().choose("diagonal", "Your own points")
    window.click("Type the points")
    editor = window.page.locator(".st-key-point_editor canvas").first
    editor.wait_for()
    window.settle()
    box = editor.bounding_box()
    window.page.mouse.dblclick(box["x"] + box["width"] - 25, box["y"] + 50, delay=80)
    window.page.locator(".gdg-input").fill("0.9")
    window.settle().page.keyboard.press("Enter")
    expect(window.page.get_by_role("alert")).to_contain_text("δ(0.2) = 0.9 lies above the identity")


def test_a_preset_sets_the_controls_and_the_view(new_window):
    window = new_window("diagonal")
    window.choose("preset", "Figure 3: power, Gumbel θ = 3")
    expect(window.figure("Maximum entropy")).to_have_text("−0.7085")
    window.choose("preset", "Figure 9: samples at −0.95")
    expect(window.page.get_by_text("Gaussian: 500 draws")).to_be_visible()
    expect(window.figure("Maximum entropy")).to_have_text("−0.4743")
