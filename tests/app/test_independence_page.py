"""The first tab of Independence shows the test that it names."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import copula_core as cc
from copula_app.ui import text
from copula_app.views.independence import finding

from .support import choose, control, figures, go_to, opened, press, upload, words

pytestmark = pytest.mark.slow
GRID = "Grid: cells a side"


def page(x, y):
    return upload(opened("independence"), "pairs.csv", pd.DataFrame({"a": x, "b": y}))


def written(app):
    return " ".join(each.value for each in (*app.markdown, *app.caption))


def shows(app, result):
    value = rf"=\text{{{text.significant(result.statistic)}}}$"
    return value in written(app) and f">{text.pvalue(result)}<" in words(app)


def test_a_slid_grid_is_another_test_even_at_the_grid_of_aic():
    x, y = cc.parametric("clayton", tau=0.25).sample(60, seed=1).T
    sample, app = cc.Sample.from_data(x, y), page(x, y)
    assert "by the omnibus test" in words(app)
    assert not app.slider

    choose(app, "Test statistic", "Spline")
    by_aic, chosen = cc.independence_test(sample, "spline", 199), control(app, GRID).value
    assert shows(app, by_aic)
    assert {"fitted", "null"} <= set(figures(app))
    assert "chooses again in each permutation" in written(app)

    for grid in (chosen + 1, chosen):
        choose(app, GRID, grid)
        assert shows(app, cc.independence_test(sample, "spline", 199, grid=grid))
        assert "is not a 5% test" in words(app)
        assert "The variables are dependent" not in words(app)
    assert app.query_params["spline_grid"] in (str(chosen), [str(chosen)])

    press(app, "Let AIC choose")
    assert shows(app, by_aic)
    assert "is not a 5% test" not in words(app)
    assert "spline_grid" not in app.query_params


def test_a_tied_time_series_is_shifted():
    noise = np.random.default_rng(1).normal(size=(2, 120))
    x, y = lfilter([1], [1, -0.7], noise).round()
    app = go_to(page(x, y), "independence", {"statistic": "spline", "spline_grid": "2"})
    sample = cc.Sample.from_data(x, y)
    assert shows(app, cc.independence_test(sample, "spline", 199, null="shift", grid=2))
    assert "Every time shift uses this same grid" in written(app)
    assert "A tied value is spread" in written(app)


def test_too_few_shifts_cannot_tell():
    x = np.random.default_rng(1).normal(size=15)
    result = cc.independence_test(cc.Sample.from_data(x, x), null="shift")
    assert finding("omnibus", result).startswith("These data cannot tell: with only 14 time shifts")


@pytest.mark.parametrize("filtered", [False, True])
def test_screening_says_that_it_ignores_the_filter(filtered, monkeypatch):
    monkeypatch.setattr("copula_app.views.screening._screened", lambda frame: None)
    link = {"view": "pairs", "data.example": "penguins"}
    app = opened("independence", link | ({"data.penguins_group": "Species"} if filtered else {}))
    assert any("without the chosen filter" in each.value for each in app.caption) == filtered
