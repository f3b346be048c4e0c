"""The blocks of tests/reference/risk.json that need no data file, at the tolerances it states."""

import json
from pathlib import Path

import pytest
from scipy import stats

import copula_core as cc

REFERENCE = json.loads((Path(__file__).parents[1] / "reference" / "risk.json").read_text())
CLOSED_FORM, QUANTILE = 1e-8, 1e-4


def test_gumbel_return_periods():
    known = REFERENCE["gumbel_return_periods"]
    copula = cc.parametric("gumbel", theta=known["theta"])
    model = cc.JointModel(copula, margins=(stats.uniform(), stats.uniform()))
    for kind in ("or", "and"):
        expected = pytest.approx(known[f"{kind} at (0.999, 0.999)"], rel=CLOSED_FORM)
        assert model.return_period(0.999, 0.999, kind) == expected
    level = 0.99 ** (2 ** (-1 / known["theta"]))
    expected = pytest.approx(known["kendall where C is 0.99"], rel=CLOSED_FORM)
    assert model.return_period(level, level, "kendall") == expected


@pytest.mark.parametrize("kind", ["or", "kendall", "and"])
def test_gumbel_design_events(kind):
    known = REFERENCE["gumbel_design_events"]
    margins = stats.genextreme(0.0766, 3.5875, 0.2046), stats.genextreme(0.0256, 2.5538, 0.2386)
    model = cc.JointModel(cc.parametric("gumbel", theta=known["theta"]), margins=margins)
    assert model.design_event(known["period"], kind) == pytest.approx(known[kind], rel=QUANTILE)


def test_clayton_total():
    known, margins = REFERENCE["clayton_total"], (stats.lomax(0.9), stats.lomax(1.8))
    total = cc.JointModel(cc.parametric("clayton", theta=1.2), margins=margins).total()
    assert total.cdf(known["s"]) == pytest.approx(known["cdf"], rel=CLOSED_FORM)


def test_normal_total():
    known, margins = REFERENCE["normal_total"], (stats.norm(), stats.norm(0, 2))
    total = cc.JointModel(cc.parametric("gaussian", rho=0.6), margins=margins).total((0.3, 0.7))
    for name in ("value_at_risk", "expected_shortfall"):
        assert getattr(total, name)(known["level"]) == pytest.approx(known[name], rel=CLOSED_FORM)
