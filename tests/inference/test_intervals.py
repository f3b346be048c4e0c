import numpy as np
import pytest

import copula_core as cc
from copula_core.base.mixture import Mixture
from copula_core.inference import resamplers
from copula_core.inference.resampling import coupled_draws
from copula_core.methods import TABLE

from ..support import draw, typical

GRID = np.array([0.1, 0.4, 0.9])


def tau(copula):
    return copula.kendall_tau()


@pytest.fixture(scope="module")
def frank():
    return cc.fit(draw(typical("frank"), 400), "parametric", family="frank")


@pytest.mark.slow
def test_the_interval_has_the_width_of_the_asymptotic_standard_error(frank):
    spread = cc.bootstrap(frank, 1000)  # quartiles are noisy
    for level, multiple in ((0.95, 1.96), (0.5, 0.674)):
        low, high = spread.interval(lambda copula: copula.parameters["theta"], level)
        assert low < frank.settings["theta"] < high
        assert (high - low) / 2 == pytest.approx(
            multiple * frank.standard_errors["theta"], rel=0.15
        )
    assert (spread.failures, spread.notes) == (0, ())


@pytest.mark.slow
@pytest.mark.parametrize("method", TABLE)
def test_every_method_gives_an_interval_for_a_grid(method):
    fit = cc.fit(draw(typical("gumbel"), 60), method)
    spread = cc.bootstrap(fit, 5)
    low, high = spread.interval(lambda copula: copula.pdf(GRID[:, None], GRID))
    density = fit.copula.pdf(GRID[:, None], GRID)
    assert low.shape == (3, 3)
    assert np.all((low < density) & (density < high))
    assert any("not a proper copula" in each for each in spread.notes) != fit.copula.exact_margins


@pytest.mark.slow
def test_a_seed_fixes_the_result_for_any_number_of_workers(frank):
    one, two = (cc.bootstrap(frank, 6, 3, workers=count).interval(tau) for count in (1, 2))
    assert one == two != cc.bootstrap(frank, 6, 4).interval(tau)


@pytest.mark.slow
def test_choices_are_made_anew_and_options_are_kept():
    sample = draw(cc.parametric("gaussian", rho=0.3), 80)
    names = ["gaussian", "frank", "clayton"]
    spread = cc.bootstrap(cc.fit(sample, "parametric", family=names), 20)
    assert {each.family for each in spread.copulas} == set(names)


@pytest.mark.slow
def test_ties_widen_the_interval_and_do_not_shift_the_resamples():
    x, y = cc.parametric("gaussian", tau=0.4).sample(500, 2).T
    whole, cut = (
        cc.bootstrap(cc.fit(cc.Sample.from_data(*pair), "parametric", family="gaussian"), 60)
        for pair in ((x, y), (x > 0.8, y > 0.8))
    )
    assert np.ptp(cut.interval(tau)) > 1.6 * np.ptp(whole.interval(tau))
    assert np.mean([*map(tau, cut.copulas)]) == pytest.approx(tau(cut.fit.copula), abs=0.025)


def test_failed_resamples_are_counted_and_too_many_are_refused(frank, monkeypatch):
    real, calls, every = resamplers.estimate, iter(range(100)), 4

    def failing(*arguments, **options):
        if next(calls) % every == 0:
            raise cc.InputError("No.")
        return real(*arguments, **options)

    monkeypatch.setattr(resamplers, "estimate", failing)
    spread = cc.bootstrap(frank, 8)
    assert (len(spread.copulas), spread.failures) == (6, 2)
    assert "2 of the 8 resamples" in repr(spread)
    every = 1
    with pytest.raises(cc.InputError, match="8 of the 8 resamples could not be fitted"):
        cc.bootstrap(frank, 8)


def test_a_time_series_gets_a_warning():
    walks = np.random.default_rng(0).normal(size=(2, 200)).cumsum(axis=1)
    fit = cc.fit(cc.Sample.from_data(*walks), "parametric", family="frank")
    assert "not independent" in cc.bootstrap(fit, 5).notes[0]


@pytest.mark.slow
@pytest.mark.parametrize("resamples", [6, 60])
def test_strong_dependence_in_few_pairs_stays_inside_the_range(resamples):
    sample = draw(cc.parametric("gaussian", rho=0.97), 20)
    spread = cc.bootstrap(cc.fit(sample, "parametric", family="gaussian"), resamples)
    low, high = spread.interval(lambda copula: copula.spearman_rho())
    estimate = spread.fit.copula.spearman_rho()
    assert 0 < high - estimate < estimate - low
    assert high <= 1


@pytest.mark.slow
def test_tail_coefficients_and_a_corners_probability_stay_inside_their_ranges():
    sample = draw(cc.parametric("gaussian", rho=0.97), 20)
    spread = cc.bootstrap(cc.fit(sample, "parametric", family=["clayton", "gumbel"]), 40)
    low, high = spread.interval(lambda copula: copula.tail_dependence())
    assert low.min() == 0
    assert 0.8 < high.max() <= 1
    low, high = spread.interval(lambda copula: copula.cdf(0.05, 0.05))
    assert 0 < low < high <= 0.05


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda fit: cc.bootstrap(fit.copula), r"cc\.bootstrap\(cc\.fit"),
        (lambda fit: cc.bootstrap(fit, 2), "resamples"),
        (lambda fit: cc.bootstrap(fit, workers=0), "workers"),
        (lambda fit: cc.bootstrap(fit, 5).interval(0.9), "function of the model"),
        (lambda fit: cc.bootstrap(fit, 5).interval(tau, 95), "level"),
        (lambda fit: cc.bootstrap(fit, 5).interval(lambda c: c.title), "must give numbers"),
        (lambda fit: cc.bootstrap(fit, 5).interval(lambda c: np.nan), "NaN"),
    ],
)
def test_bad_input(frank, call, cause):
    with pytest.raises(cc.InputError, match=cause):
        call(frank)


def test_coupled_draws_follow_a_mixture():
    mixture = Mixture((typical("clayton"), cc.parametric("gaussian", rho=-0.7)), (0.7, 0.3))
    u, v = coupled_draws(mixture, 40_000, np.random.default_rng(1)).T
    seen = [[np.mean((u < a) & (v < b)) for b in GRID] for a in GRID]
    np.testing.assert_allclose(seen, mixture.cdf(GRID[:, None], GRID), atol=0.008)
