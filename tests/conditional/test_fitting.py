"""Conditional fits, against the curves and groups that made the data."""

import pickle

import numpy as np
import pytest
from scipy import signal, special

import copula_core as cc
from copula_core.base.likelihood import Cells
from copula_core.conditional import curves
from copula_core.conditional.families import TAU_FAMILIES, log_densities, member

Z = np.linspace(0, 1, 1000)
PLACES = np.array([0.15, 0.5, 0.85])


def scores(tau, seed=0):
    """Normal pairs with these values of Kendall's τ."""
    rho = np.sin(np.pi * np.asarray(tau) / 2)
    x, noise = np.random.default_rng(seed).normal(size=(2, len(rho)))
    return x, rho * x + np.sqrt(1 - rho**2) * noise


def line(z):
    return -0.3 + z


def fitted(x, y, by=Z, *method, **options):
    return cc.fit_conditional(cc.Sample.from_data(x, y, by=by), *method, **options)


@pytest.fixture(scope="module")
def rising():
    return fitted(*scores(line(Z)))


@pytest.mark.parametrize("name", TAU_FAMILIES)
@pytest.mark.parametrize("tau", [-0.55, 0.3])
def test_a_member_has_its_tau_and_the_tabulated_density(name, tau):
    copula, sample = member(name, tau), cc.Sample.from_data(*scores([tau] * 50))
    assert copula.kendall_tau() == pytest.approx(tau, abs=1e-4)
    expected = np.log(copula.pdf(sample.u, sample.v))
    assert log_densities(name, tau, Cells.of(sample)) == pytest.approx(expected, abs=1e-8)


def test_a_curve_through_zero_is_found_inside_its_band(rising):
    low, high = rising.tau_interval(PLACES)
    assert not rising.constant
    assert np.all((low < line(PLACES)) & (line(PLACES) < high) & (high - low < 0.2))
    assert next(iter(rising.weights)) == "Gaussian"


def test_the_copula_at_a_value_is_an_ordinary_one(rising):
    copula = rising.at(0.8)
    assert copula.kendall_tau() == pytest.approx(rising.kendall_tau(0.8), abs=0.005)
    assert cc.loads(cc.dumps(copula)).pdf(0.2, 0.3) == copula.pdf(0.2, 0.3)
    drawn = cc.Sample.from_data(*copula.sample(2000, seed=0).T)
    assert drawn.kendall_tau() == pytest.approx(copula.kendall_tau(), abs=0.04)
    assert pickle.loads(pickle.dumps(rising)).at(0.8).pdf(0.2, 0.3) == copula.pdf(0.2, 0.3)


def test_the_order_of_the_rows_does_not_matter(rising):
    order, sample = np.random.default_rng(1).permutation(len(Z)), rising.sample
    shuffled = fitted(sample.x[order], sample.y[order], Z[order])
    assert shuffled.kendall_tau(PLACES) == pytest.approx(rising.kendall_tau(PLACES), abs=1e-8)


def test_the_maximum_entropy_family_is_recognised():
    ends = [cc.maxent_from_moments({"spearman": rho}) for rho in (0.8, 0.95)]
    x, y = np.vstack([each.sample(1000, seed) for seed, each in enumerate(ends)]).T
    assert next(iter(fitted(x, y, np.arange(2000)).weights)).startswith("Maximum entropy")


def test_no_change_gives_the_pooled_fit():
    x, y = scores(0.4 + 0 * Z)
    fit = fitted(x, y)
    assert fit.constant
    assert fit.at(0.1).pdf(0.2, 0.3) == cc.fit(cc.Sample.from_data(x, y)).copula.pdf(0.2, 0.3)


def test_moving_margins_are_not_a_change():
    x, y = scores(0.4 + 0 * Z)
    fit = fitted(4 * Z + x * (1 + Z), y - 5 * Z**2)
    assert fit.constant
    assert fit.kendall_tau(0.5) == pytest.approx(0.4, abs=0.05)


@pytest.mark.slow
def test_serial_dependence_widens_the_band():
    x, y = scores(0.4 + 0 * Z)
    plain, serial = fitted(x, y), fitted(*signal.lfilter([1], [1, -0.8], [x, y]))
    # Products of two such series have a long-run variance of 1.64 / 0.36 times their variance.
    assert np.ptp(serial.tau_interval(0.5)) > 1.5 * np.ptp(plain.tau_interval(0.5))
    assert any("counted as one" in note for note in serial.notes)


@pytest.mark.parametrize(
    "coarsen",
    [lambda x: np.floor(3 * special.ndtr(x)), lambda x: np.maximum(x + Z, 0)],
    ids=["three levels", "a moving atom"],
)
def test_ties_do_not_weaken_the_curve(coarsen):
    fit = fitted(*map(coarsen, scores(0.2 + 0.5 * Z)))
    assert fit.kendall_tau(PLACES) == pytest.approx(0.2 + 0.5 * PLACES, abs=0.08)


def test_dates_are_taken_in_any_form(rising):
    days = np.datetime64("2001-01-01") + np.arange(len(Z))
    fit = fitted(rising.sample.x, rising.sample.y, days)
    assert fit.kendall_tau(days[[31, 900]]) == pytest.approx(rising.kendall_tau(Z[[31, 900]]))
    assert fit.kendall_tau("2001-02-01") == fit.kendall_tau(days[31])
    with pytest.raises(cc.InputError, match=r"2030-01-01 is outside .* 2001-01-01 to 2003-09-27"):
        fit.at("2030-01-01")
    with pytest.raises(cc.InputError, match="outside"):
        fit.at(days[-1] + 51)  # just over 5% of the range


@pytest.mark.parametrize(
    ("value", "message"),
    [(1.2, "outside the range"), (np.nan, "finite number"), ("a", "finite"), ([0, 1], "one value")],
)
def test_a_bad_value_is_refused(rising, value, message):
    with pytest.raises(cc.InputError, match=message):
        rising.at(value)


def test_just_beyond_the_range_the_end_holds(rising):
    assert rising.kendall_tau(1.03) == rising.kendall_tau(1)


def test_each_group_gets_the_fit_that_it_would_get_alone():
    labels = np.repeat(["a", "b", "c"], [100, 4, 100])
    x, y = scores(np.where(labels == "a", -0.4, 0.5))
    fit = fitted(x + 9 * (labels == "c"), y, labels, "spline", grid=2)
    alone = cc.fit(cc.Sample.from_data(x[104:], y[104:]), "spline", grid=2).copula
    assert fit.at("c").pdf(0.2, 0.3) == pytest.approx(alone.pdf(0.2, 0.3))
    assert fit.kendall_tau(["c"]) == pytest.approx([alone.kendall_tau()])
    assert fit.covariate.labels == tuple(fit.groups) == ("a", "c")
    assert fit.adjusted.n == len(fit.covariate.positions) == 200
    assert any("“b” (4 pairs) is too small" in note for note in fit.notes)
    with pytest.raises(cc.InputError, match="no group 'b'"):
        fit.at("b")


@pytest.mark.parametrize(
    ("by", "method", "options", "message"),
    [
        (None, "auto", {}, "by="),
        (Z, "spline", {}, "cut “by” into groups"),
        (Z, "auto", {"grid": 3}, "takes no option"),
        (Z > 0.5, "splines", {}, "splines"),
        (Z > 0.995, "auto", {}, r"two groups .* \(5 pairs\) is too small"),
        ([f"g{row % 50}" for row in range(1000)], "auto", {}, "50 groups, and at most 30"),
        ([f"g{row}" for row in range(1000)], "auto", {}, "995 more"),
        (np.where(Z < 0.02, Z, np.nan), "auto", {}, "at least 30 pairs"),
    ],
)
def test_what_cannot_be_fitted_is_explained(by, method, options, message):
    with pytest.raises(cc.InputError, match=message):
        fitted(*scores(line(Z)), by, method, **options)


def test_a_groups_interval_has_the_standard_error_of_tau_under_independence():
    x, y = scores(0 * Z)
    x[500:], y[500:] = x[500:] > 0, y[500:] > 0
    fit = fitted(x, y, np.repeat(["untied", "binary"], 500), "parametric", family="gaussian")
    low, high = np.arctanh(fit.tau_interval(["untied", "binary"], level=0.9))
    untied, binary = (high - low) / (2 * 1.645)
    assert untied == pytest.approx(np.sqrt(2 * (2 * 500 + 5) / (9 * 500 * 499)), rel=0.02)
    # From a 2 × 2 table cut at the medians, τ is Blomqvist's β. The allowance for ties is rough.
    assert binary == pytest.approx(1 / np.sqrt(500), rel=0.2)


def test_a_constant_fits_interval_is_a_little_wider_than_the_asymptotic_one():
    low, high = fitted(*scores(0.6 + 0 * Z)).tau_interval(0.5)
    error = 2 / np.pi * np.cos(np.pi * 0.6 / 2) / np.sqrt(len(Z))  # from ρ's (1 − ρ²) / √n
    assert 1 < (high - low) / (2 * 1.96 * error) < 1.5


def test_serial_pairs_are_discounted_by_their_long_run_variance():
    n = 40_000
    series = signal.lfilter([1], [1, -0.7], scores(np.full(n, 0.4)))
    found = curves._inflation(cc.Sample.from_data(*series), np.arange(n), np.arange(n) * 121 // n)
    assert found == pytest.approx((1 + 0.7**2) / (1 - 0.7**2), rel=0.1)
