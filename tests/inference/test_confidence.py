"""The rule that turns resamples' values into an interval."""

import numpy as np
import pytest
from scipy import stats

import copula_core as cc
from copula_core.inference.confidence import interval_around

SCORES = stats.norm.ppf(np.arange(1, 2000) / 2000)


def around(centre, values, level=0.95):
    return interval_around(np.array(centre), values, np.full(np.shape(values), centre), level)


def test_a_lognormal_estimate_gets_its_exact_asymmetric_interval():
    assert around(5.0, 5 * np.exp(SCORES)) == pytest.approx(5 * np.exp([-1.96, 1.96]), rel=0.005)


@pytest.mark.parametrize("resamples", [5, 6, 20, 40, 100])
def test_a_normal_estimate_is_covered_from_any_number_of_resamples(resamples):
    rng = np.random.default_rng(0)
    estimates = 50 + rng.normal(size=4000)
    values = estimates + rng.normal(size=(resamples, 4000))
    low, high = interval_around(estimates, values, np.broadcast_to(estimates, values.shape))
    assert 0.93 < np.mean((low < 50) & (high > 50)) < 0.975


def test_an_estimate_that_runs_low_gets_a_higher_upper_end():
    values = 49.8 + stats.norm.ppf(np.arange(1, 400_000) / 400_000)
    assert around(50.0, values) == pytest.approx((49.8 - 1.96, 50.2 + 1.96), abs=0.01)


def test_two_sources_that_disagree_are_not_taken_for_bias():
    truths = np.repeat([50.0, 53.0], len(SCORES))
    found = interval_around(np.array(50.0), truths + np.tile(SCORES, 2), truths)
    assert found == pytest.approx((50 - 1.645, 53 + 1.645), abs=0.01)


def test_the_estimate_is_inside_when_every_resample_is_on_one_side():
    assert around(40.0, 50 + SCORES)[0] == 40


def test_few_resamples_stop_at_the_limits_that_none_of_them_passes():
    skewed = np.array([0.001, 0.001, 0.002, 0.003, 0.05])
    assert around(0.002, skewed)[0] == 0
    assert around(0.998, 1 - skewed)[1] == 1
    assert around(-0.998, skewed - 1)[0] == -1
    assert around(0.002, [-0.001, *skewed])[0] < -0.001


@pytest.mark.parametrize("value", [0.0, 0.3, -7.0, np.inf])
@pytest.mark.parametrize("resamples", [5, 100])
def test_a_constant_has_no_width(value, resamples):
    assert around(value, [value] * resamples) == (value, value)


def test_infinite_values_open_the_interval_if_there_are_enough_of_them():
    low, high = around(100.0, [80, 90, 110, 130, np.inf])
    assert 0 < low < 80
    assert high == np.inf
    assert around(100.0, [*(100 + SCORES[:-1]), np.inf])[1] == pytest.approx(101.96, abs=0.01)
    low, high = around(np.inf, [300, 500, np.inf, np.inf, np.inf])
    assert 0 <= low <= 300
    assert high == np.inf


def test_arrays_are_pointwise():
    values = np.random.default_rng(1).gamma(2, size=(12, 2, 3))
    low, high = interval_around(np.full((2, 3), 2.0), values, np.full(values.shape, 2.0))
    assert (low[1, 2], high[1, 2]) == pytest.approx(around(2.0, values[:, 1, 2]))


def test_nan_is_refused():
    with pytest.raises(cc.InputError, match="NaN"):
        around(1.0, [1, 2, 3, 4, np.nan])


def test_an_estimate_that_runs_high_gets_a_lower_lower_end():
    values = 50.2 + stats.norm.ppf(np.arange(1, 400_000) / 400_000)
    assert around(50.0, values) == pytest.approx((49.8 - 1.96, 50.2 + 1.96), abs=0.01)


def test_an_end_that_falls_on_a_resample_is_that_order_statistic():
    level = 2 * stats.t(99).cdf(stats.norm.ppf(0.9)) - 1
    assert around(50.0, np.arange(1.0, 100), level) == pytest.approx((10, 90))
