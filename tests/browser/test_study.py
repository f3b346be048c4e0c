from playwright.sync_api import expect

import copula_core as cc


def test_a_study_runs_and_its_file_gives_the_same_figures(new_window):
    window = new_window("study")
    window.plot("errors_0")
    expect(window.page.locator(".st-key-data_panel")).to_have_count(0)
    window.slide("replications", "Home")
    window.click("Run the study")
    window.plot("bias")
    expect(window.page.get_by_text("Lowest error in this run")).to_be_visible()
    table = cc.run_study(cc.study_from_toml(window.download("The study file").decode())).table
    first = table[table["measure"] == "mse"].iloc[0]
    assert window.table()[0][2] == f"{first['value']:.3f} ± {first['standard_error']:.3f}"
