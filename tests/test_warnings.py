"""Awkward data raise no warnings, and nothing changes the filters that all threads share."""

import re

import numpy as np
import pytest

import copula_core as cc
from copula_core.base.tabulated import TabulatedCopula
from copula_core.families.archimedean import Archimedean, Exponential, Joe
from copula_core.numerics.panels import Panels

from .support import ROOT

pytestmark = pytest.mark.filterwarnings("error")


def circle(seed, noise):
    angle, scatter = np.random.default_rng(seed).normal(size=(2, 200))
    return np.cos(5 * angle) + noise * scatter, np.sin(5 * angle)


def test_a_density_that_overflows_has_conditional_distributions():
    """As a sharp spline's can between its nodes. A factor in u alone changes none given u."""

    class Overflowing(TabulatedCopula):
        _panels = Panels.cut(4)

        def _logpdf(self, u, v):
            return 1000 * u + np.log(1 + (1 - 2 * u) * (1 - 2 * v))

    u, v = np.array([0.2, 0.5, 0.8]), 0.3
    farlie_gumbel_morgenstern = v + (1 - 2 * u) * v * (1 - v)
    assert Overflowing().conditional_cdf(v, given_u=u) == pytest.approx(farlie_gumbel_morgenstern)


@pytest.mark.slow
def test_a_circle_that_is_too_sharp_for_the_spline_gets_a_note():
    fit = cc.fit(cc.Sample.from_data(*circle(1, 0)), "maxent-spline")
    assert fit.copula.margin_error() < 1e-6
    assert "no freer fit converged" in " ".join(fit.notes)


def test_bb7_keeps_its_digits_where_its_inner_generator_underflows():
    """Near (1, 1), −log C is the θ-norm of −log u and −log v."""
    formula, x = Archimedean((Joe(6), Exponential(2))), np.array([1e-20, 1e-60, 1e-200])
    np.testing.assert_allclose(formula.exponent_below(0, x, x), (2 ** (1 / 6) - 1) * x, rtol=1e-10)
    log_w = formula._join(*[formula._value(np.log(x))] * 2)
    np.testing.assert_allclose(np.exp(log_w), 2 ** (1 / 6) * x, rtol=1e-10)


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        (["1/2/20", "13/2/20", "14/2/20"], ["2020-02-01", "2020-02-13", "2020-02-14"]),
        (["01/13/2020", "14/01/2020", "15/01/2020"], ["2020-01-13", "2020-01-14", "2020-01-15"]),
    ],
)
def test_dates_with_no_one_format(tmp_path, dates, expected):
    rows = [f"{date},{place},{place**2}" for place, date in enumerate(dates)]
    (path := tmp_path / "dated.csv").write_text("\n".join(["date,x,y", *rows]))
    assert cc.read_table(path).frame["date"].dt.strftime("%Y-%m-%d").tolist() == expected


def test_no_code_that_the_server_runs_changes_the_warning_filters():
    changing = {
        path.relative_to(ROOT).as_posix()
        for folder in ("copula_core", "copula_app", "pages")
        for path in (ROOT / folder).rglob("*.py")
        if re.search(r"catch_warnings|simplefilter|filterwarnings|seterr", path.read_text("utf-8"))
    }
    assert changing <= {"copula_app/cli/sampling.py"}  # a command, with one thread
