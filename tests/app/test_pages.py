"""Every page with every control at its extremes, without a browser."""

import numpy as np
import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from copula_app.paths import FILE_VARIABLE
from copula_app.shell import PAGES
from copula_app.views import diagonal as diagonal_controls
from copula_app.views.lessons import LESSONS

from ..support import ROOT

DATA = {
    "smallest": {"a": [0.5, 1, 2, 3, 4, 5, 6, 7, 8, 9], "b": [3.5, 1, 0, 5, 2, 8, 4, 9, 6, 7]},
    "most tied": {"a": [0] * 28 + [1] * 2, "b": [1, 0] * 14 + [1, 1]},
    "perfect": {"a": np.arange(12) / 7, "b": np.arange(12) / 3},
}
VIEWS = [
    ("home", {}),
    ("splines", {}),
    *(("lessons", {"lesson": name}) for name in LESSONS),
    *(("families", {"view": name}) for name in ("Density", "Sweep")),
    ("families", {"by": "Kendall's τ", "family": "Tawn"}),
    ("families", {"data": "Simulate", "sim_family": "BB8"}),
    ("moments", {"mecc": "true"}),
    ("moments", {"view": "Sweep"}),
    ("moments", {"measures": ["Corner probability", "Pearson's r"]}),
    ("moments", {"mode": "From data", "measures": ["Product moment", "Blomqvist's β"]}),
    *(("diagonal", {"view": name}) for name in diagonal_controls.VIEWS),
    *(("diagonal", {"diagonal": name}) for name in ("From the data", "Power", "Piecewise linear")),
    *(
        (
            "compare",
            {"view": name, "models": ["Checkerboard", "Gumbel family", "Local-linear kernel"]},
        )
        for name in ("Densities", "Ranking", "Diagnostics", "Questions", "Downloads")
    ),
    *(
        ("independence", {"view": name})
        for name in ("Verdict", "Other tests", "Size and power", "All pairs")
    ),
    ("independence", {"shape": "Funnel"}),
    *(
        ("information", {"view": name})
        for name in ("Information", "Changing the margins", "Student copula", "Models and entropy")
    ),
    ("study", {}),
]
ON_DATA = [
    (page, query)
    for page, query in VIEWS
    if page in ("home", "splines", "compare", "independence", "information")
    or "data" in str(query).lower()
]
KINDS = ("slider", "number_input", "selectbox", "toggle", "segmented_control", "multiselect")


@pytest.fixture
def use_data(tmp_path, monkeypatch):
    def write(name):
        pd.DataFrame(DATA[name]).to_csv(tmp_path / "data.csv", index=False)
        monkeypatch.setenv(FILE_VARIABLE, str(tmp_path / "data.csv"))

    return write


def opened(page, query):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120).switch_page(
        PAGES[page].script
    )
    app.query_params.update(query)
    return checked(app, query)


def checked(app, what):
    app.run()
    assert not app.exception, (what, app.exception[0].message, app.exception[0].stack_trace)
    assert app.title
    return app


def extremes(kind, control):
    if kind in ("slider", "number_input"):
        return (
            [type(control.value)(end) for end in (control.min, control.max)]
            if control.value is not None
            else []
        )
    if kind == "toggle":
        return [not control.value]
    return (
        [[], control.options[-2:]]
        if kind == "multiselect"
        else [control.options[0], control.options[-1]]
    )


def drive(app, area):
    """Each control of the page, or of the sidebar, to each extreme and back."""
    listed = [
        (each, control.key)
        for each in KINDS
        for control in getattr(getattr(app, area), each)
        if control.key != "preset"
    ]
    for kind, key in listed:
        control = getattr(app, kind)(key)
        original = control.value
        for value in [*(each for each in extremes(kind, control) if each != original), original]:
            getattr(app, kind)(key).set_value(value)
            checked(app, (key, value))


@pytest.mark.parametrize(("page", "query"), VIEWS, ids=str)
def test_controls_at_their_extremes_on_the_smallest_data(page, query, use_data):
    if "data" not in query:
        use_data("smallest")
    drive(opened(page, query), "sidebar" if "data" in query else "main")


@pytest.mark.parametrize(("page", "query"), ON_DATA, ids=str)
def test_controls_at_their_extremes_on_the_most_tied_data(page, query, use_data):
    use_data("most tied")
    drive(opened(page, query), "main")


@pytest.mark.parametrize("page", PAGES)
def test_perfect_dependence_gets_a_message_or_a_result(page, use_data):
    use_data("perfect")
    app = opened(page, {})
    if page in ("home", "splines", "compare", "information"):
        assert "perfect" in app.error[0].value


def test_every_preset_of_the_diagonal_page():
    app = opened("diagonal", {})
    for name in app.selectbox("preset").options:
        app.selectbox("preset").set_value(name)
        assert not checked(app, name).error


def test_the_data_panels_controls():
    drive(opened("families", {"example": "Penguin bills"}), "sidebar")


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize("nonsense", ["nan", "-1e400", "999999999999", "<b>ü", "", "2.5"])
def test_nonsense_in_the_url(page, nonsense):
    normal = opened(page, {})
    keys = [each.key for kind in KINDS for each in getattr(normal, kind)]
    app = opened(page, dict.fromkeys([*keys, "view", "lesson", "through"], nonsense))
    for each in app.slider:
        assert each.min <= each.value <= each.max
