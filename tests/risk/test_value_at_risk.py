"""Values at risk after GARCH, and at the ends of what the margins know."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import stats

import copula_core as cc
from copula_core.base.provenance import Forecast, Provenance

from .draws import margins

GAUSSIAN = cc.parametric("gaussian", rho=0.5)


@cache
def returns(distribution, count=3000):
    """Evenly spaced quantiles of t(3), which leave no sampling error."""
    values = stats.t(3).ppf((np.arange(count) + 0.5) / count)
    margin = cc.fit_margin(values, distribution)
    return cc.JointModel(GAUSSIAN, margins=(margin, margin))


def test_after_garch_a_total_is_of_the_next_returns():
    forecasts = Forecast(0.001, 0.02), Forecast(-0.003, 0.01)
    sample = cc.Sample.from_data(*GAUSSIAN.sample(50, 1).T)
    sample = replace(sample, provenance=Provenance(forecasts=forecasts))
    model = cc.JointModel(GAUSSIAN, sample, margins=(stats.norm(), stats.norm()))
    loss, a, b = model.total((-0.6, -0.4)), 0.6 * 0.02, 0.4 * 0.01
    truth = stats.norm(-0.6 * 0.001 + 0.4 * 0.003, np.sqrt(a * a + b * b + a * b))
    assert loss.value_at_risk(0.99) == pytest.approx(truth.ppf(0.99), rel=1e-8)
    shortfall = truth.mean() + truth.std() * stats.norm.pdf(stats.norm.ppf(0.99)) / 0.01
    assert loss.expected_shortfall(0.99) == pytest.approx(shortfall, rel=1e-8)
    assert [loss.sf(0.03), loss.cdf(-0.03)] == pytest.approx([truth.sf(0.03), truth.cdf(-0.03)])
    assert loss.weights == (-0.6, -0.4)
    assert "next period's returns" in repr(loss)
    assert "GARCH residuals" in repr(model)


@pytest.mark.parametrize("distribution", ["empirical", "pareto-tail"])
def test_the_worst_value_seen_is_not_given_as_a_far_value_at_risk(distribution):
    loss = returns(distribution).total((-1, 0))
    for ask in (loss.value_at_risk, loss.expected_shortfall):
        with pytest.raises(cc.InputError, match=r"3,000 values of “x”.*fitted lower tail"):
            ask(0.9999)
    with pytest.raises(cc.InputError, match="fitted lower tail"):
        loss.sf(30)
    with pytest.raises(cc.InputError, match="fitted lower tail"):
        returns(distribution).total((1, 1)).value_at_risk(1e-4)
    assert loss.value_at_risk(0.99) == pytest.approx(stats.t(3).ppf(0.99), rel=0.01)
    worst = -returns(distribution).margins[0].data[0]
    assert loss.value_at_risk(loss.known_range()[1]) == pytest.approx(worst, rel=1e-4)


def test_a_refusal_names_a_level_that_is_answered():
    loss = returns("empirical").total((-1, -1))
    for ask, level in ((loss.value_at_risk, "0.99966"), (loss.expected_shortfall, "0.99933")):
        with pytest.raises(cc.InputError, match=f"up to {level},"):
            ask(float(level) + 1e-5)
        assert ask(float(level)) > loss.value_at_risk(0.99)


def test_only_the_tail_that_counts_must_be_fitted():
    model = returns("pareto-tail")
    assert model.total((1, 0)).known_range() == pytest.approx((1 / 3001, 1))
    threshold, scale, shape, count = model.margins[0].parameters.values()
    level = threshold + stats.genpareto(shape, scale=scale).isf(1e-4 * 3000 / count)
    shortfall = (level + scale - shape * threshold) / (1 - shape)
    assert model.total((1, 0)).value_at_risk(0.9999) == pytest.approx(level, rel=1e-6)
    assert model.total((1, 0)).expected_shortfall(0.9999) == pytest.approx(shortfall, rel=1e-6)


def test_two_fitted_tails_reach_beyond_the_data():
    model = returns("pareto-tails", 20_000)
    loss, fitted = model.total((-1, 0)), model.margins[0].parameters
    start, scale, shape = -fitted["lower_threshold"], fitted["lower_scale"], fitted["lower_shape"]
    tail = stats.genpareto(shape, start, scale)
    level = tail.isf(1e-4 * 20_000 / fitted["lower_exceedances"])
    shortfall = (level + scale - shape * start) / (1 - shape)
    assert loss.value_at_risk(0.9999) == pytest.approx(level, rel=1e-6)
    assert loss.expected_shortfall(0.9999) == pytest.approx(shortfall, rel=1e-6)
    assert loss.value_at_risk(0.9999) == pytest.approx(22.2, rel=0.1)
    assert loss.expected_shortfall(0.9999) == pytest.approx(33.3, rel=0.15)


def test_ratings_and_caps_are_bounds_that_any_level_may_reach():
    model = cc.JointModel(GAUSSIAN, margins=margins("ratings"))
    for weights, worst in (((1, 1), 10), ((-1, -1), -2)):
        total = model.total(weights)
        assert total.value_at_risk(0.99999) == pytest.approx(worst)
        assert total.expected_shortfall(0.99999) == pytest.approx(worst)
        assert total.sf(worst + 1) == 0
    for kind in ("and", "or", "kendall"):
        assert model.design_event(1e5, kind) == (5, 5)
        assert model.design_event(1e5, kind, tail="lower") == (1, 1)
    capped = cc.JointModel(GAUSSIAN, margins=margins("capped"))
    assert capped.total((1, 0)).value_at_risk(0.9999) == pytest.approx(8)
