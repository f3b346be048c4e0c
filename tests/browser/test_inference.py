import numpy as np
import pandas as pd
from playwright.sync_api import expect


def test_a_circle_is_found_dependent_and_power_runs_on_request(new_window):
    window = new_window("independence")
    with window.redrawing("departure", "null"):
        window.choose("shape", "Circle")
    expect(window.page.get_by_text("in a way that correlation misses")).to_be_visible()
    window.click("Other tests")
    assert [row[0] for row in window.table()][:2] == ["Omnibus", "Spearman"]
    window.click("Size and power")
    assert "Distance correlation" in window.plot("power")
    with window.redrawing("power"):
        window.slide("runs", "Home")
        window.click("Simulate size and power")
    window.click("All pairs")
    window.click("Screen all pairs of 4 columns")
    expect(window.page.get_by_text("of 6 pairs are dependent")).to_be_visible()


def test_trending_series_get_no_verdict_until_they_are_differenced(new_window):
    window = new_window("independence")
    prices = 100 + np.cumsum(np.random.default_rng(1).normal(0.2, size=(300, 2)), axis=0)
    window.upload(
        "prices.csv", pd.DataFrame(prices, columns=["gold", "oil"]).to_csv(index=False).encode()
    )
    expect(window.page.get_by_text("No verdict.")).to_be_visible()
    window.page.locator(".st-key-differences label").first.click()
    expect(window.page.get_by_text("No dependence found.")).to_be_visible()


def test_margins_move_pearson_and_leave_the_information(new_window):
    window = new_window("information?view=Changing+the+margins")
    window.plot("plane")
    before = {
        label: window.figure(label).text_content() for label in ("Pearson", "Spearman", "Mutual")
    }
    window.slide("skew", "End")
    expect(window.figure("Pearson")).not_to_have_text(before.pop("Pearson"))
    assert {label: window.figure(label).text_content() for label in before} == before
