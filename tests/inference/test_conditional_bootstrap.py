"""The one bootstrap, of conditional fits."""

import numpy as np
import pytest
from scipy import stats

import copula_core as cc
from copula_core.inference.conditional_draws import ConditionalDraws

X, Y = cc.parametric("gaussian", rho=0.6).sample(400, seed=1).T
LABELS = np.repeat(["a", "b"], [320, 80])


def turning(n):
    """Gaussian pairs whose correlation goes from −0.8 to 0.8, along z from 20 to 80."""
    x, noise = np.random.default_rng(0).normal(size=(2, n))
    rho = np.linspace(-0.8, 0.8, n)
    return x, rho * x + np.sqrt(1 - rho**2) * noise, np.linspace(20, 80, n)


def drawn_from(fit):
    draws = ConditionalDraws(fit, fit.sample, fit.adjusted)
    return draws.sample(draws.copulas_of(fit), np.random.default_rng(0))


@pytest.mark.slow
def test_each_group_has_the_standard_error_of_its_own_size():
    sample = cc.Sample.from_data(X + 5 * (LABELS == "b"), Y, by=LABELS)
    fit = cc.fit_conditional(sample, "parametric", family="gaussian")
    found = cc.bootstrap(fit, 100)
    for label, n in (("a", 320), ("b", 80)):
        spread = np.std([each.at(label).parameters["rho"] for each in found.models])
        rho = fit.at(label).parameters["rho"]
        assert spread == pytest.approx((1 - rho**2) / np.sqrt(n), rel=0.25)  # 3.5 standard errors
    assert repr(found) == "Bootstrap of a conditional fit, with 100 resamples"


@pytest.mark.slow
def test_a_curves_interval_covers_the_truth_when_the_margins_move():
    x, y, z = turning(600)
    fit = cc.fit_conditional(cc.Sample.from_data(x + z / 10, y * z + z, by=z))
    found = cc.bootstrap(fit, 12)
    low, high = found.interval(lambda model: model.at(35).kendall_tau())
    assert -0.45 < low < 2 / np.pi * np.arcsin(-0.4) < high < -0.1
    assert (found.failures, found.notes) == (0, ())


def test_a_resample_has_each_groups_ties_and_sign_and_omits_what_the_fit_did():
    x, y = np.where(LABELS == "a", np.round(3 * X), X), np.where(LABELS == "a", Y, -Y)
    labels = ["tiny"] * 3 + list(LABELS[3:])
    sample = cc.Sample.from_data(x, y, by=labels)
    again = drawn_from(cc.fit_conditional(sample, "parametric", family="gaussian"))
    assert list(again.by) == labels[3:]
    for label, sign in (("a", 1), ("b", -1)):
        rows = again.by == label
        ranks = (stats.rankdata(each[rows]) for each in (again.x, x[3:]))
        assert np.array_equal(*map(np.sort, ranks))
        assert sign * stats.kendalltau(again.x[rows], again.y[rows]).statistic > 0.15


def test_a_resample_keeps_an_atom_that_moves_with_the_covariate():
    x, y, z = turning(900)
    rain = np.maximum(x + (z - 50) / 25, 0)
    again = drawn_from(cc.fit_conditional(cc.Sample.from_data(rain, y, by=z)))
    assert np.array_equal(again.by, z)
    assert not np.array_equal(again.x, rain)
    assert np.array_equal(*((each == 0).reshape(3, -1).sum(axis=1) for each in (again.x, rain)))


@pytest.mark.slow
def test_a_constant_fit_says_what_its_intervals_leave_out():
    fit = cc.fit_conditional(cc.Sample.from_data(X[:100], Y[:100], by=np.arange(100)))
    (note,) = cc.bootstrap(fit, 5).notes
    assert "too small to detect" in note


@pytest.mark.slow
def test_every_second_resample_of_auto_groups_comes_from_nonparametric_estimates():
    fit = cc.fit_conditional(cc.Sample.from_data(X[280:360], Y[280:360], by=LABELS[280:360]))
    first, second, third = cc.bootstrap(fit, 5)._sources[:3]
    assert first is third is fit
    spline = cc.fit(fit.groups["b"].sample, "maxent-spline").copula
    assert second.at("b").pdf(0.3, 0.6) == pytest.approx(spline.pdf(0.3, 0.6))
    assert second.kendall_tau("b") == pytest.approx(spline.kendall_tau())
