"""Pareto distributions, minima, L-moments, atoms and standard errors, against known truths."""

import numpy as np
import pytest
from scipy import integrate, stats

import copula_core as cc
from copula_core.margins import diagnostics, thresholds

from .test_margins import PEERS, Q, draws, quantiles, says

SHORT = [42, 42, 42, 42, 43, 44, 46, 47, 51, 58, 59, 60, 71, 79, 82, 85, 86, 90, 101, 100, 123]
EXCESSES = stats.genpareto(0.1, scale=8).rvs(400, random_state=1)
RAIN = stats.gamma(0.7, scale=9)


@pytest.mark.parametrize("distribution", ["pareto", "pareto-tail"])
def test_peaks_are_fitted_from_their_threshold(distribution):
    margin = cc.fit_margin(40 + EXCESSES, distribution, threshold=40)
    shape, _, scale = stats.genpareto.fit(EXCESSES, floc=0)
    assert list(margin.parameters.values()) == pytest.approx([40, scale, shape], abs=1e-3)
    assert margin.ppf(Q) == pytest.approx(stats.genpareto(shape, 40, scale).ppf(Q), rel=1e-3)
    assert margin.refitted(50 + EXCESSES).parameters["threshold"] == 40


def test_values_below_the_threshold_of_peaks_are_left_out_with_a_note():
    margin = cc.fit_margin(np.r_[40 + EXCESSES, np.arange(40)], "pareto", threshold=40)
    assert margin.parameters == cc.fit_margin(40 + EXCESSES, "pareto", threshold=40).parameters
    assert says(margin, "only the 400 of 440 values above 40")


def test_the_default_threshold_of_peaks_is_where_an_exponential_would_start():
    x = 40 + EXCESSES
    unbiased = (len(x) * x.min() - x.mean()) / (len(x) - 1)
    assert cc.fit_margin(x, "pareto").parameters["threshold"] == pytest.approx(unbiased)


def test_a_pareto_fit_by_l_moments_keeps_the_mean_and_covers_the_largest_value():
    x = np.r_[np.linspace(4, 6, 19), 10]
    margin = cc.fit_margin(x, "pareto", threshold=0, method="l-moments")
    _, scale, shape = margin.parameters.values()
    peer = stats.genpareto(shape, scale=scale)
    assert (peer.mean(), peer.support()[1]) == pytest.approx((x.mean(), 10.5))


@pytest.mark.parametrize("method", ["likelihood", "l-moments"])
def test_troughs_are_the_mirror_image_of_peaks(method):
    peaks, troughs = (
        cc.fit_margin(s * (5 + EXCESSES), "pareto", threshold=s * 5, method=method) for s in (1, -1)
    )
    assert troughs.ppf(Q) == pytest.approx(-peaks.isf(Q))
    if method == "likelihood":  # the others come from a bootstrap
        assert troughs.standard_errors == pytest.approx(peaks.standard_errors)


@pytest.mark.parametrize("name", ["gev", "gumbel"])
@pytest.mark.parametrize("method", ["likelihood", "l-moments"])
def test_minima_are_the_mirror_image_of_maxima(name, method):
    x = draws(name)
    high, low = (
        cc.fit_margin(x, name, method=method),
        cc.fit_margin(-x, f"{name}-minima", method=method),
    )
    assert low.ppf(Q) == pytest.approx(-high.isf(Q))
    assert low.loglik == pytest.approx(high.loglik)
    assert low.parameters["location"] == pytest.approx(-high.parameters["location"])


@pytest.mark.parametrize("distribution", ["gumbel-minima", "gev-minima", "pareto", "pareto-tails"])
def test_a_positive_variable_gets_no_negative_level(distribution):
    x = 20 - quantiles(stats.genpareto(0.2, scale=2), 60)
    margin = cc.fit_margin(x, distribution, threshold=20 if distribution == "pareto" else None)
    assert margin.support[0] == 0
    assert margin.ppf(1e-6) > 0
    assert margin.cdf(margin.ppf(1e-6)) == pytest.approx(1e-6)


def test_values_that_crowd_towards_zero_get_a_power_tail():
    margin = cc.fit_margin(quantiles(stats.gamma(0.5), 2000), "pareto-tails")
    assert margin.ppf(1e-4) == pytest.approx(stats.gamma(0.5).ppf(1e-4), rel=0.1)
    assert not says(margin, "bound")


def test_both_tails_of_returns_reach_beyond_the_data():
    margin = cc.fit_margin(quantiles(stats.t(3), 3000), "pareto-tails")
    assert [margin.ppf(1e-4), margin.isf(1e-4)] == pytest.approx([-22.2, 22.2], rel=0.1)
    assert margin.cdf(margin.ppf(Q)) == pytest.approx(Q)
    assert margin.sf(margin.ppf(1e-12)) + margin.cdf(margin.isf(1e-12)) == pytest.approx(2)
    _, scale, shape, count = list(margin.parameters.values())[4:]
    upper = stats.genpareto(shape, margin.parameters["upper_threshold"], scale)
    assert margin.loglik == pytest.approx(2 * upper.logpdf(margin.data[-count:]).sum())  # symmetric
    x = np.sinh(np.linspace(-9, 9, 4000))
    assert integrate.trapezoid(margin.pdf(x), x) == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize("distribution", [each for each in PEERS if each != "student"])
def test_an_l_moment_fit_has_the_datas_l_moments(distribution):
    x = draws(distribution)
    margin = cc.fit_margin(x, distribution, method="l-moments")
    scale = np.log if distribution == "log-pearson3" else np.asarray
    rule = stats.norm.cdf(z := np.linspace(-8, 8, 4001))
    levels = scale(np.where(z < 0, margin.ppf(rule), margin.isf(rule[::-1]))) * stats.norm.pdf(z)
    weights = [1, 2 * rule - 1, 6 * rule**2 - 6 * rule + 1][: len(margin.parameters)]
    expected = stats.lmoment(scale(x), [1, 2, 3], standardize=False)[: len(weights)]
    assert [integrate.trapezoid(levels * w, z) for w in weights] == pytest.approx(
        expected, rel=1e-5
    )
    assert margin.method == margin.refitted(2 * x).method == "l-moments"


def test_a_degenerate_gev_falls_back_on_l_moments():
    margin = cc.fit_margin(SHORT, "gev")
    assert margin.isf(0.01) == pytest.approx(158, abs=0.5)
    assert (margin.method, margin.atoms) == ("l-moments", {})
    assert says(margin, "by L-moments instead")
    assert margin.refitted(draws("gev")).method == "likelihood"
    insisted = cc.fit_margin(SHORT, "gev", method="likelihood")
    assert (insisted.method, insisted.has_mean()) == ("likelihood", False)


def test_a_skew_beyond_two_is_fitted_by_l_moments():
    margin = cc.fit_margin(quantiles(stats.pearson3(2.5, 10, 3), 1000), "pearson3")
    assert list(margin.parameters.values()) == pytest.approx([10, 3, 2.5], rel=0.01)
    assert margin.method == "l-moments"


@pytest.mark.parametrize(
    ("x", "options", "cause"),
    [
        (EXCESSES, {"method": "moments"}, "method"),
        (EXCESSES, {"distribution": "student", "method": "l-moments"}, "Student t"),
        (np.minimum(EXCESSES, 20), {"distribution": "gamma", "method": "l-moments"}, "a cap"),
        (np.arange(1, 30), {"distribution": "lomax", "method": "l-moments"}, "No Lomax"),
        (EXCESSES, {"distribution": "pareto", "threshold": 55}, "above the threshold"),
        (np.arange(20), {"distribution": "pareto-tails"}, "too few"),
    ],
)
def test_a_bad_request_names_its_cause(x, options, cause):
    with pytest.raises(cc.InputError, match=cause):
        cc.fit_margin(x, **options)


@pytest.mark.parametrize("dry", [np.r_[[-1e-15] * 3, np.zeros(597)], np.full(600, 0.01)])
def test_dry_days_are_an_atom_however_they_are_coded(dry):
    margin = cc.fit_margin(np.r_[dry, quantiles(RAIN, 400)])
    assert margin.atoms == {dry[-1]: 0.6}
    assert margin.ppf(0.99) == pytest.approx(RAIN.isf(0.01 / 0.4), rel=0.01)
    aic = 2 * (len(margin.parameters) + 1 - margin.loglik)  # the atom's share is a parameter too
    assert margin.candidates[margin.distribution] == pytest.approx(aic)


@pytest.mark.parametrize("distribution", ["auto", "student", "pareto-tails"])
def test_an_atom_can_lie_in_the_middle(distribution):
    moves = stats.t(4, scale=0.01)
    margin = cc.fit_margin(np.r_[quantiles(moves, 700), np.zeros(300)], distribution)
    assert margin.atoms == {0: 0.3}
    assert margin.ppf(0.99) == pytest.approx(moves.isf(0.01 / 0.7), rel=0.02)
    assert np.ravel(margin.span(0)) == pytest.approx([0.35, 0.65], abs=1e-3)
    assert [*margin.ppf([0.36, 0.64]), *margin.isf([0.36, 0.64])] == [0] * 4
    assert set(margin.span(0)) <= set(margin.breaks)


@pytest.mark.parametrize(
    "distribution", [pytest.param("auto", marks=pytest.mark.slow), "lognormal", "pareto-tail"]
)
def test_nothing_lies_above_a_cap(distribution):
    losses = stats.lognorm(1.2, scale=9000)
    margin = cc.fit_margin(np.minimum(quantiles(losses, 500), 50_000), distribution)
    assert margin.ppf(0.99) == margin.isf(0.01) == margin.support[1] == 50_000
    assert margin.atoms == pytest.approx({50_000: losses.sf(50_000)}, abs=1e-3)
    assert margin.ppf([0.5, 0.9]) == pytest.approx(losses.ppf([0.5, 0.9]), rel=0.01)
    few = np.minimum(quantiles(stats.lognorm(1.2, scale=2500), 300), 50_000)
    assert margin.refitted(few).atoms == {50_000: 2 / 300}


@pytest.mark.parametrize("step", [0.1, 1, 5])
@pytest.mark.parametrize("n", [40, 3000])
def test_rounding_makes_no_atoms(step, n):
    for seed in range(10):
        x = 40 + step * np.ceil(RAIN.rvs(n, random_state=seed) / step * 2)
        assert cc.fit_margin(x, "lognormal").atoms == {}


def test_the_known_range_ends_where_only_data_speak():
    x, step = quantiles(RAIN, 99), pytest.approx(0.01)
    assert cc.fit_margin(x, "empirical").known_range() == (step, 0.99)
    assert cc.fit_margin(x, "pareto-tail").known_range() == (step, 1)
    for whole in (cc.fit_margin(x, "gamma"), cc.fit_margin(x, "pareto-tails")):
        assert whole.known_range() == (0, 1)
    bounded = cc.fit_margin(np.clip(x - 1, 0, 12), "empirical")
    assert (bounded.known_range(), bounded.atoms) == ((0, 1), {})


def test_standard_errors_match_closed_forms():
    normal = cc.fit_margin(draws("normal"), "normal")
    errors = normal.parameters["scale"] / np.sqrt([300, 600])
    assert list(normal.standard_errors.values()) == pytest.approx(errors, rel=1e-4)
    pareto = cc.fit_margin(quantiles(stats.genpareto(0.2, scale=3), 4000), "pareto", threshold=0)
    expected = {"scale": 3 * np.sqrt(2 * 1.2 / 4000), "shape": 1.2 / np.sqrt(4000)}
    assert pareto.standard_errors == pytest.approx(expected, rel=0.01)


def test_standard_errors_of_l_moments_match_a_simulation():
    peer = stats.genextreme(0.1, 50, 10)
    found = [
        [mean - np.euler_gamma * spread / np.log(2), spread / np.log(2)]
        for mean, spread in stats.lmoment(peer.rvs((200, 2000), random_state=0), [1, 2]).T
    ]
    errors = cc.fit_margin(quantiles(peer, 200), "gumbel", method="l-moments").standard_errors
    assert list(errors.values()) == pytest.approx(np.std(found, axis=0), rel=0.1)


def test_the_threshold_curves_of_a_pareto_distribution():
    x = quantiles(stats.genpareto(0.2, scale=3), 2000)
    excess, shape = diagnostics.mean_excess(x), diagnostics.shape_by_threshold(x)
    assert np.all(abs(excess.estimates - (3 + 0.2 * excess.thresholds) / 0.8) < excess.errors / 2)
    for threshold, estimate in list(zip(shape.thresholds, shape.estimates, strict=True))[::8]:
        other = stats.genpareto.fit(x[x > threshold] - threshold, floc=0)[0]
        assert estimate == pytest.approx(other, abs=1e-3)
    assert shape.errors[0] == pytest.approx(1.2 / np.sqrt(1000), rel=0.01)
    lower = diagnostics.mean_excess(-x, "lower")
    assert lower.thresholds == pytest.approx(-excess.thresholds[::-1])
    assert lower.estimates == pytest.approx(excess.estimates[::-1])


def test_a_tail_is_tested_by_the_censored_likelihood_ratio():
    x, rival = quantiles(stats.genpareto(0.2), 1000), stats.expon()
    first = thresholds.candidates(x)[0]
    above, at = x[x > first.threshold], first.threshold
    tail, share = stats.genpareto(*stats.genpareto.fit(above, floc=at)), len(above) / 1000
    own = np.log(share * tail.pdf(above)).sum() + (1000 - len(above)) * np.log(1 - share)
    ratio = 2 * (own - rival.logpdf(above).sum() - (1000 - len(above)) * rival.logcdf(at))
    assert first.rejects(rival, 1000, ratio - 0.01)
    assert not first.rejects(rival, 1000, ratio + 0.01)
