"""Every page with every control at its extremes, without a browser."""

from urllib.parse import parse_qs

import numpy as np
import pandas as pd
import pytest

import copula_core as cc
from copula_app.paths import FILE_VARIABLE
from copula_app.shell import PAGES
from copula_app.views import diagonal as diagonal_controls
from copula_app.views.lessons import LESSONS

from ..support import ROOT
from .support import (
    checked,
    controls,
    figures,
    live_sliders,
    opened,
    panel_controls,
    tooltips,
    words,
)

DATA = {
    "smallest": {"a": [0.5, 1, 2, 3, 4, 5, 6, 7, 8, 9], "b": [3.5, 1, 0, 5, 2, 8, 4, 9, 6, 7]},
    "most tied": {"a": [0] * 28 + [1] * 2, "b": [1, 0] * 14 + [1, 1]},
    "perfect": {"a": np.arange(12) / 7, "b": np.arange(12) / 3},
}
MODELS = ["Checkerboard", "Gumbel family", "Local-linear kernel"]
# Each page's views, as URL parameters.
VIEWS = {
    "home": [{}],
    "splines": [{}],
    "lessons": [{"lesson": name} for name in LESSONS],
    "families": [{}, {"by": "Kendall's τ", "family": "Tawn"}],
    "moments": [
        {"mecc": "true"},
        {"measures": ["Corner probability", "Pearson's r"]},
        {"mode": "From data", "measures": ["Product moment", "Blomqvist's β"]},
    ],
    "diagonal": [
        *({"view": name} for name in diagonal_controls.VIEWS),
        *({"diagonal": name} for name in ("From the data", "Power", "Piecewise linear")),
    ],
    "compare": [
        {"view": name, "models": MODELS}
        for name in ("Densities", "All methods", "Ranking", "Diagnostics", "Downloads")
    ],
    "independence": [
        *({"view": name} for name in ("Verdict", "Other tests", "Size and power", "All pairs")),
        {"shape": "Funnel"},
    ],
    "information": [
        {"view": name}
        for name in ("Information", "Changing the margins", "Student copula", "Models and entropy")
    ],
    "change": [{}, {"data.example": "penguins"}],
    "study": [{}, {"view": "papers"}],
    "risk": [
        {"view": name, "copulas": ["Checkerboard", "Gumbel family"], "weight_x": "1"}
        for name in ("Return periods", "Chances", "Margins", "Total")
    ],
    "vine": [
        {"view": name, "edge_method": "Checkerboard"}
        for name in ("Pairs", "Trees", "Prediction", "What if")
    ],
}
ON_DATA = {page: VIEWS[page] for page in ("home", "splines", "compare", "risk", "vine")} | {
    "moments": VIEWS["moments"][1:],
    "diagonal": [{"diagonal": "From the data"}],
    "independence": VIEWS["independence"][:4],
    "information": VIEWS["information"],
}
# Labels that need no tooltip. The last two head the uploaded file's own columns.
PLAIN = {
    "Data to use",
    "Example",
    "First column (x)",
    "Second column (y)",
    "Filter on",
    "Keep",
    "Points",
    "3-D",
    "Sample size",
    "Shape",
    "Model",
    "First model",
    "Second model",
    "Rows to simulate",
    "Columns shown",
    "a",
    "b",
}
NONSENSE = ["nan", "-1e400", "999999999999", "<b>ü", "", "2.5"]


@pytest.fixture
def use_data(tmp_path, monkeypatch):
    def write(name):
        pd.DataFrame(DATA[name]).to_csv(tmp_path / "data.csv", index=False)
        monkeypatch.setenv(FILE_VARIABLE, str(tmp_path / "data.csv"))

    return write


def extremes(kind, control):
    if kind in ("slider", "number_input"):
        ends = (control.min, control.max) if control.value is not None else ()
        return [type(control.value)(end) for end in ends]
    if kind == "toggle":
        return [not control.value]
    if kind == "multiselect":
        return [[], control.options[-2:]]
    return [control.options[0], control.options[-1]]


def drive(app, listed):
    """Each of Streamlit's controls to each extreme, and back."""
    for key, kind in listed.items():
        if key not in controls(app):  # the last one's extreme took it away
            checked(app, key)
        original = getattr(app, kind)(key).value
        for value in extremes(kind, getattr(app, kind)(key)):
            if value != original:
                getattr(app, kind)(key).set_value(value)
                checked(app, (key, value))
        getattr(app, kind)(key).set_value(original)


def drive_live_sliders(app):
    """Each to each end. They are components, which only the URL can move here."""
    for key, slider in dict(live_sliders(app)).items():
        for end in {slider.low, slider.high} - {slider.value}:
            app.query_params[key] = str(end)
            assert live_sliders(checked(app, (key, end)))[key].value == end
        app.query_params[key] = str(slider.value)


def unexplained(app):
    return {label for label, tooltip in tooltips(app).items() if not tooltip} - PLAIN


def drive_views(page, views):
    """A control that several views share is driven on the first of them."""
    done = {f"{page}__preset"}
    for query in views:
        app = opened(page, query)
        assert not unexplained(app), query  # checked here, since opening every view is slow
        found, panel = controls(app), panel_controls(app)
        drive_live_sliders(app)
        drive(app, {key: kind for key, kind in found.items() if key not in {*done, *panel}})
        done |= found.keys()


@pytest.mark.parametrize("page", PAGES)
def test_controls_at_their_extremes_on_the_smallest_data(page, use_data):
    use_data("smallest")
    drive_views(page, VIEWS[page])


@pytest.mark.parametrize("page", ON_DATA)
def test_controls_at_their_extremes_on_the_most_tied_data(page, use_data):
    use_data("most tied")
    drive_views(page, ON_DATA[page])


@pytest.mark.parametrize("page", PAGES)
def test_perfect_dependence_gets_a_message_or_a_result(page, use_data):
    use_data("perfect")
    app = opened(page, {})
    if page in ("home", "splines", "compare", "information"):
        assert "perfect" in app.error[0].value


def test_tooltips_are_found_on_controls_sliders_numbers_and_tables():
    found = tooltips(opened("moments"))
    assert all(
        found[label] for label in ("Constraints", "Spearman's ρ", "Maximum entropy", "Residual")
    )
    assert not found["Points"]


def test_every_preset_of_the_diagonal_page():
    app = opened("diagonal", {})
    for name in app.selectbox("diagonal__preset").options:
        app.selectbox("diagonal__preset").set_value(name)
        assert not checked(app, name).error


@pytest.mark.parametrize(
    "query", [{"example": "Penguin bills"}, {"data": "Simulate", "sim_family": "BB8"}], ids=str
)
def test_the_data_panels_controls(query):
    app = opened("moments", {"data_scale": "Original"} | query)  # which fits nothing to them
    assert len(panel_controls(app)) >= 6
    assert not unexplained(app)
    drive(app, panel_controls(app))


@pytest.mark.parametrize("page", PAGES)
def test_nonsense_in_the_url(page):
    normal = opened(page, {})
    keys = [key.replace("data__", "data.").removeprefix(f"{page}__") for key in controls(normal)]
    keys += [*live_sliders(normal), "view", "lesson", "through", "at", "point"]
    for nonsense in NONSENSE:
        app = opened(page, dict.fromkeys(keys, nonsense))
        assert all(each.min <= each.value <= each.max for each in app.slider)
        assert all(each.low <= each.value <= each.high for each in live_sliders(app).values())


def test_a_point_in_the_url_counts_only_inside_the_square():
    for point in ("nan,0.5", "0.5,inf", "2,0.5", "-0.1,0.5", "0.1,0.2,0.3", ",", "a,b"):
        assert "conditional" not in figures(opened("families", {"at": point})), point
    for point in ("0,0", "1,1", "0.2,0.3"):
        app = opened("families", {"at": point})
        assert "conditional" in figures(app), point
    assert f"is {(0.2**-2 + 0.3**-2 - 1) ** -0.5:.3f} under Clayton" in words(app)


@pytest.mark.parametrize(
    ("page", "link", "values"),
    [
        ("families", "family=Gumbel&gumbel_theta=4.0", {"gumbel_theta": 4}),
        ("families", "by=Kendall's+τ&clayton_tau=0.3&rotation=90", {"clayton_tau": 0.3}),
        ("moments", "spearman=-0.4&mecc=true&cells=8", {"spearman": -0.4, "cells": 8}),
        ("diagonal", "gaussian_rho=-0.5", {"gaussian_rho": -0.5}),
        ("splines", "grid=7&degree=1", {"grid": 7, "degree": 1}),
        ("lessons", "lesson=2+Tails&tau=0.25", {"tau": 0.25}),
    ],
)
def test_released_links_set_the_live_sliders(page, link, values):
    query = parse_qs(link)
    app, unmoved = opened(page, query), {key: query[key] for key in query.keys() - values.keys()}
    assert {key: live_sliders(app)[key].value for key in values} == values
    assert figures(app)["density_0"] != figures(opened(page, unmoved))["density_0"]


@pytest.mark.parametrize(
    ("page", "link"),
    [
        ("families", "family=Frank&frank_theta=3.0"),
        ("moments", "spearman=0.3"),
        ("diagonal", "gaussian_rho=0.8"),
    ],
)
def test_links_to_a_sweep_open_its_density_with_a_live_slider(page, link):
    sweep = opened(page, parse_qs(f"{link}&view=Sweep"))
    key, value = link.split("&")[-1].split("=")
    assert live_sliders(sweep)[key].value == float(value)
    assert figures(sweep)["density_0"] == figures(opened(page, parse_qs(link)))["density_0"]


def test_links_to_moments_keep_the_scale_of_the_data():
    plain, original = (
        figures(opened("moments", query))["density_0"]["layout"]["xaxis"]
        for query in ({}, {"data_scale": "Original", "example": "Income and food"})
    )
    income = cc.read_table(ROOT / "assets" / "examples" / "engel.csv").pair()
    assert plain["range"] == [0, 1]
    assert original["title"]["text"] == income.names[0]
    assert original["range"][0] < np.median(income.x) < original["range"][1]


def test_rows_listed_by_group_are_not_taken_for_a_time_series(tmp_path, monkeypatch):
    penguins = pd.read_csv(ROOT / "assets" / "examples" / "penguins.csv")
    for name, frame in {"labelled": penguins, "bare": penguins.drop(columns="Species")}.items():
        frame.to_csv(tmp_path / f"{name}.csv", index=False)
        monkeypatch.setenv(FILE_VARIABLE, str(tmp_path / f"{name}.csv"))
        app = opened("independence", {})
        if name == "bare":  # nothing shows the groups, so the user is asked
            assert "No dependence" in words(app)
            next(each for each in app.button if "sorted" in each.label).click()
            checked(app, name)
        assert not app.warning
        assert "No dependence" not in words(app)
