import pandas as pd
from playwright.sync_api import expect

from ..support import typical


def csv(n, names=("rain", "flow")):
    return (
        pd.DataFrame(typical("gumbel").sample(n, seed=1), columns=names)
        .to_csv(index=False)
        .encode()
    )


def test_an_upload_is_drawn_and_follows_the_user(new_window):
    window = new_window()
    with window.redrawing("density_0"):
        window.upload("river.csv", csv(321))
    expect(window.figure("Pairs n")).to_have_text("321")
    expect(window.page.locator(".st-key-plot_density_0 .contourlevel").first).to_be_attached()

    window.go_to("Splines")
    expect(window.page.get_by_text("Using river.csv")).to_be_visible()
    with window.redrawing("density_0", "density_1"):
        window.slide("grid")
    assert "grid=5" in window.page.url

    window.go_to("Home")
    expect(window.figure("Pairs n")).to_have_text("321")
    expect(window.page.locator(".st-key-plot_data .xtitle")).to_have_text("rain")


def test_bad_input_leaves_the_data_loaded(new_window):
    window = new_window()
    window.upload("river.csv", csv(50))
    expect(window.figure("Pairs n")).to_have_text("50")
    for content, message in [(b"", "empty.csv"), (b"a,b\n1,2\n3,5\n", "2 complete pairs")]:
        window.upload("empty.csv", content)
        expect(window.page.get_by_role("alert")).to_contain_text(message)
        expect(window.figure("Pairs n")).to_have_text("50")


def test_simulated_data_bring_their_truth(new_window):
    window = new_window()
    window.click("Simulate")
    window.choose("sim_family", "Frank")
    window.go_to("Splines")
    expect(window.page.get_by_text("Error against the truth")).to_be_visible()
    expect(window.figure("Truth")).to_have_text("0.643")


def test_a_family_follows_its_slider(new_window):
    window = new_window("families?family=Gumbel")
    expect(window.figure("Kendall")).to_have_text("0.500")
    with window.redrawing("density_0", "draws", "diagonal"):
        window.slide("gumbel_theta", "End")
    expect(window.figure("Kendall")).to_have_text("0.875")
