"""Margins that move with `by` are taken out, and those that do not are left alone."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal, special, stats

import copula_core as cc
from copula_core.conditional.margins import adjusted, local_margins

A, B = special.ndtri(cc.parametric("clayton", tau=0.5).sample(600, seed=1).T)
Z = np.random.default_rng(2).random(600)


def test_fixed_margins_are_left_exactly_alone():
    sample = cc.Sample.from_data(np.round(A), B, by=Z)
    freed = adjusted(sample)
    for name in ("u", "v", "x", "y", "by"):
        np.testing.assert_array_equal(getattr(freed, name), getattr(sample, name))
    assert "Neither margin" in freed.notes[-1]


@pytest.mark.parametrize(
    "x",
    [
        5 * Z + (1 + 2 * Z) * A,
        np.exp(A + 3 * np.sin(6 * Z)),
        1e9 + 1e3 * (np.sin(9 * Z) + A),
        4 * Z + stats.cauchy.ppf(special.ndtr(A)),
    ],
    ids=["location and scale", "lognormal", "far from zero", "Cauchy"],
)
def test_the_ranks_of_the_noise_are_recovered(x):
    sample = cc.Sample.from_data(x, B, by=Z)
    freed = adjusted(sample)
    assert stats.spearmanr(freed.u, A).statistic > 0.98 > stats.spearmanr(x, A).statistic
    np.testing.assert_array_equal(freed.v, sample.v)


def test_groups_are_ranked_apart_and_keep_their_ties():
    frame = pd.DataFrame({"x": np.round(A + 3 * Z), "y": B, "group": np.where(Z < 0.3, "a", "b")})
    sample = cc.Sample.from_data(frame.x, frame.y, by=frame.group)
    groups = frame.groupby("group").x
    np.testing.assert_allclose(adjusted(sample).x, groups.rank() / (groups.transform("size") + 1))
    np.testing.assert_allclose(local_margins(sample)[0].span.high, groups.rank("max", pct=True))


def test_an_atom_covers_its_local_probability():
    rain = np.maximum(A + 3 * Z - 1.5, 0)
    low, high = local_margins(cc.Sample.from_data(rain, B, by=Z))[0].span
    dry = rain == 0
    assert np.all(low[dry] == 0)
    assert np.abs(high - special.ndtr(1.5 - 3 * Z))[dry].mean() < 0.08


def test_the_order_of_the_rows_does_not_matter():
    x, y, order = 4 * Z + A, np.round(B + 2 * Z), np.random.default_rng(0).permutation(600)
    first = adjusted(cc.Sample.from_data(x, y, by=Z))
    second = adjusted(cc.Sample.from_data(x[order], y[order], by=Z[order]))
    np.testing.assert_array_equal([first.x[order], first.y[order]], [second.x, second.y])


@pytest.mark.parametrize(("x", "by"), [(2 * Z + 1, Z), (1.0 * (Z > 0.4), Z > 0.4)])
def test_a_variable_that_the_covariate_determines_is_refused(x, by):
    with pytest.raises(cc.InputError, match="determines “x”"):
        adjusted(cc.Sample.from_data(x, B, by=by))


def test_the_slow_swings_of_a_stationary_series_are_left_alone():
    x, y = signal.lfilter([1], [1, -0.8], [A, B])
    assert "Neither margin" in adjusted(cc.Sample.from_data(x, y, by=np.arange(600))).notes[-1]
