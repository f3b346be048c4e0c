"""The test of a constant copula. `benchmarks/constancy.py` measures its level and power closely."""

import numpy as np
import pytest
from scipy import fft, signal, special

import copula_core as cc
from copula_core.inference import change_scores, constancy


def scores(family, tau, n, seed=0):
    return special.ndtri(cc.parametric(family, tau=tau).sample(n, seed).T)


def halves(first, second, n):
    return np.hstack([scores(*first, n // 2, seed=1), scores(*second, n // 2, seed=2)])


@pytest.mark.parametrize(
    "by",
    [np.arange(800), np.datetime64("2000-01-01") + np.arange(800), np.repeat(["a", "b"], 400)],
    ids=["number", "date", "label"],
)
@pytest.mark.parametrize(
    ("second", "what"), [(("clayton", 0.1), "strength"), (("gumbel", 0.5), "shape")]
)
def test_a_change_is_found_and_named(by, second, what):
    test = cc.constancy_test(cc.Sample.from_data(*halves(("clayton", 0.5), second, 800), by=by))
    assert (test.pvalue, test.what, test.null) == (0.001, what, "permutation")
    assert f"in its {what}" in repr(test)


def test_a_large_sample_shows_a_small_change():
    x, y = halves(("frank", 0.3), ("frank", 0.4), 10_000)
    assert cc.constancy_test(cc.Sample.from_data(x, y, by=np.arange(10_000)), 99).pvalue == 0.01


Z = np.linspace(0, 1, 300)
NULLS = {
    "moving": lambda a, b: (4 * Z + a, np.exp(b + 2 * np.sin(6 * Z)), Z),
    "moving ties": lambda a, b: (np.round(a + 2 * Z), np.maximum(b + 2 * Z - 1, 0), Z),
    "groups": lambda a, b: (a + 3 * (Z > 0.3), b * (1 + 3 * (Z > 0.3)), Z > 0.3),
    "serial": lambda a, b: (*signal.lfilter([1], [1, -0.7], [a, b]), Z),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", NULLS)
def test_a_constant_copula_gives_uniform_pvalues(name):
    pvalues = []
    for seed in range(40):
        x, y, z = NULLS[name](*scores("gaussian", 0.4, 300, seed))
        pvalues.append(cc.constancy_test(cc.Sample.from_data(x, y, by=z), 39, seed).pvalue)
    assert np.mean(pvalues) == pytest.approx(0.5, abs=3 / np.sqrt(12 * 40))


def test_the_effect_of_ranking_is_that_in_spearmans_influence_function():
    """For the mean of uv under independence it is E[V; U > u] = (1 − u) / 2, up to a constant."""
    sample = cc.Sample.from_data(*np.random.default_rng(0).random((2, 5000)))
    a = special.ndtri(sample.u)
    gradient = sample.v * np.exp(-(a**2) / 2) / np.sqrt(2 * np.pi)
    effect = change_scores._effect_of_ranking(a, gradient[None])[0]
    np.testing.assert_allclose(effect - effect.mean(), (0.5 - sample.u) / 2, atol=0.01)


@pytest.mark.parametrize("by", [np.arange(300) % 3, np.arange(300) % 20, Z])
def test_the_order_of_independent_rows_does_not_matter(by):
    x, y = scores("gaussian", 0.7, 300)
    x, y = x + by / by.max(), np.round(2 * y)
    orders = np.arange(300), np.argsort(x), np.argsort(y), np.lexsort((x, by)), np.argsort(by)
    tests = [cc.constancy_test(cc.Sample.from_data(x[k], y[k], by=by[k]), 99) for k in orders]
    assert len({(each.pvalue, each.statistic, each.null) for each in tests}) == 1


def test_serial_dependence_is_found_along_the_dates_or_along_the_rows():
    x, y = signal.lfilter([1], [1, -0.6], scores("gaussian", 0.4, 300))
    mixed = np.random.default_rng(0).permutation(300)
    dated, shuffled, grouped = (
        cc.constancy_test(cc.Sample.from_data(x[rows], y[rows], by=by), 99)
        for rows, by in ((slice(None), Z), (mixed, Z[mixed]), (slice(None), Z > 0.5))
    )
    assert dated.null == shuffled.null == grouped.null == "blocks"
    assert dated.pvalue == shuffled.pvalue


def test_two_binary_variables_can_be_tested():
    x, y = 1.0 * (halves(("gaussian", 0.6), ("gaussian", -0.2), 400) > 0)
    for by in (np.arange(400), np.arange(400) < 200):
        assert cc.constancy_test(cc.Sample.from_data(x, y, by=by), 99).pvalue == 0.01


def test_tiny_groups_are_left_out_with_a_note():
    by = ["a"] * 50 + ["b"] * 47 + ["c"] * 3
    test = cc.constancy_test(cc.Sample.from_data(*scores("frank", 0.3, 100), by=by), 19)
    assert "3 of the 100 pairs" in test.notes[0]


@pytest.mark.parametrize(
    ("n", "by", "message"),
    [
        (30, None, "by="),
        (15, np.arange(15), "needs 20 pairs"),
        (30, ["a"] * 25 + ["b"] * 5, "has 1 of that size"),
        (1010, (np.arange(1010) // 10).astype(str), "has 101 of that size"),
    ],
)
def test_what_cannot_be_tested_is_refused(n, by, message):
    with pytest.raises(cc.InputError, match=message):
        cc.constancy_test(cc.Sample.from_data(*scores("frank", 0.3, n), by=by))


def test_the_evidence_is_minus_the_log_of_a_pvalue_over_its_share_of_the_level():
    coefficients, weights = (
        np.random.default_rng(0).normal(size=(20_000, 6, 4)),
        np.arange(1, 7) ** -1.0,
    )
    pvalues = np.exp(-constancy._evidence(coefficients, weights)) * [[0.8], [0.2]]
    assert np.mean(pvalues < 0.05, axis=1) == pytest.approx([0.05, 0.05], abs=0.007)


def test_the_contrasts_along_a_number_are_cosines_in_its_rank():
    contrasts = constancy._contrasts(np.exp(np.linspace(0, 9, 200)), "number")
    cosines = fft.dct(np.eye(200), norm="ortho")[:, 1:7]
    assert np.abs(np.diag(cosines.T @ contrasts.values)) == pytest.approx(np.ones(6))
    assert contrasts.weights[[0, -1]] == pytest.approx([1, 36 ** (-1 / 3)])


def test_both_kinds_of_resample_give_coefficients_of_unit_variance():
    rng, contrasts = np.random.default_rng(0), constancy._contrasts(np.arange(8000), "number")
    noise = rng.normal(size=(8000, 4))
    assert constancy._permuted(noise, contrasts, 200, rng).var() == pytest.approx(1, abs=0.1)
    series = signal.lfilter([np.sqrt(0.75)], [1, -0.5], noise, axis=0)
    length = constancy._block_length(series[:, 0])
    assert length == pytest.approx(20 * 1.5 / 0.5, rel=0.1)
    flipped = constancy._flipped_in_blocks(series, contrasts, length, 200, rng)
    assert flipped.var() == pytest.approx(1, abs=0.15)


def test_ranking_within_many_small_groups_is_not_taken_for_a_change():
    by = (np.arange(1000) // 10).astype(str)
    samples = (
        cc.Sample.from_data(*scores("gaussian", 0.4, 1000, seed), by=by) for seed in range(12)
    )
    pvalues = [cc.constancy_test(each, 19).pvalue for each in samples]
    assert np.mean(pvalues) > 0.5 - 3 / np.sqrt(12 * 12)  # the test is conservative here


def test_the_regression_that_fills_in_ties_is_the_conditional_normal():
    a, b = scores("gaussian", 1 / 3, 20_000)  # ρ = 0.5
    mean, deviation = change_scores._regression(a, b)
    assert np.abs(mean - 0.5 * b).mean() < 0.02
    assert deviation.mean() == pytest.approx(np.sqrt(0.75), rel=0.02)
