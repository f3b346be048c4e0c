"""Events and GARCH in the data panel, on a page that holds nothing else."""

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

import copula_core as cc
from copula_app.paths import FILE_VARIABLE

from ..tables.test_events import series
from ..tables.test_garch import simulated
from .test_pages import controls, panel_controls, words

pytestmark = pytest.mark.slow
SCRIPT = """
import streamlit as st
from copula_app.data.panel import data_panel
data_panel(st.session_state["page"], st.container())
"""


def visit(page, app=None, **query):
    app = app or AppTest.from_string(SCRIPT, default_timeout=60)
    app.session_state["page"] = page
    app.query_params.update(query)
    assert not app.run().exception, app.exception[0].stack_trace
    return app


def control(app, label):
    return next(each for each in (*app.selectbox, *app.number_input) if each.label == label)


def offers(app):
    return [each for each in app.button if each.label == "Use GARCH residuals"]


def assert_recipe_is_right(app):
    data, made = app.session_state["dataset"], {"cc": cc}
    exec(data.full_recipe, made)
    assert made["sample"].events_per_year == data.sample.events_per_year
    np.testing.assert_array_equal(made["sample"].u, data.sample.u)
    np.testing.assert_array_equal(made["sample"].y, data.sample.y)


@pytest.fixture
def upload(tmp_path, monkeypatch):
    def write(frame):
        frame.to_csv(tmp_path / "data.csv", index=False)
        monkeypatch.setenv(FILE_VARIABLE, str(tmp_path / "data.csv"))
        monkeypatch.chdir(tmp_path)

    return write


def test_risk_opens_on_the_peaks_of_waves_even_after_home():
    home = visit("home")
    assert "Height and weight" in words(home)
    assert "Events" not in [each.label for each in home.selectbox]
    for app in (visit("risk"), visit("risk", home), visit("risk", data="File")):
        assert "77 events, 8.1 a year · Waves" in words(app)
    assert "waves_events" in controls(home).keys() - panel_controls(home).keys()
    assert_recipe_is_right(home)
    home.selectbox("example").set_value("Height and weight").run()
    assert "Height and weight" in words(visit("risk", home))


def test_chosen_data_follow_to_risk():
    app = visit("home")
    app.selectbox("example").set_value("Penguin bills").run()
    assert "Penguin" in words(visit("risk", app))
    app = visit("home")
    app.number_input("body_lag").set_value(1).run()
    assert "Height and weight" in words(visit("risk", app))
    assert "Height and weight" in words(visit("risk", example="Height and weight"))
    assert "Draws from" in words(visit("risk", data="Simulate"))


def test_only_the_options_of_the_chosen_kind_show():
    app = visit("home", example="Waves at a buoy", waves_threshold0="4")
    options = {"waves_threshold0", "waves_gap", "waves_month", "waves_window"}
    assert options - panel_controls(app).keys() == {"waves_month"}
    assert app.session_state["dataset"].whole.x.min() > 4
    control(app, "Above").set_value(50).run()
    assert "0 events" in app.error[0].value
    control(app, "Events").set_value("Annual maxima").run()
    assert options & controls(app).keys() == {"waves_month", "waves_window"}
    assert "10 events, 1 a year" in words(app)
    control(app, "Events").set_value("All rows").run()
    assert not options & controls(app).keys()
    assert "3,491 pairs" in words(visit("risk", app))


@pytest.mark.parametrize(
    ("end", "step", "kind"),
    [("2009", "D", "Annual maxima"), ("2008", "D", "Peaks"), ("2020", "YS", "All rows")],
)
def test_a_file_starts_on_the_events_that_suit_it(upload, end, step, kind):
    upload(series(end=f"{end}-12-31", step=step))
    assert control(visit("risk"), "Events").value == kind
    app = visit("home")
    assert control(app, "Events").value == "All rows"
    assert control(visit("risk", app), "Events").value == kind
    assert_recipe_is_right(app)
    control(app, "Events").set_value("All rows").run()
    assert control(visit("risk", app), "Events").value == "All rows"


@pytest.mark.parametrize("prices", [False, True])
def test_garch_is_offered_until_it_is_taken(upload, prices):
    frame, _ = simulated(1500)
    upload(frame.assign(**np.exp(frame[["x", "y"]].cumsum() / 100)) if prices else frame)
    app = visit("compare")
    if prices:
        assert not offers(app)
        control(app, "Use the values").set_value("Log returns").run()
    offers(app)[0].click().run()
    assert control(app, "Use the values").value == "GARCH residuals" + " of log returns" * prices
    assert not offers(app)
    assert_recipe_is_right(app)
    assert control(visit("risk", app), "Events").value == "All rows"
