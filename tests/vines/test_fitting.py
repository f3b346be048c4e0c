"""What `fit_vine` makes of a table."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import copula_core as cc
from copula_core.vines.columns import usable_columns
from copula_core.vines.fitting import EXACT_METHODS
from copula_core.vines.scoring import GAUSSIAN, _points, held_out

from ..support import ROOT
from .support import CORRELATIONS, normal_rows, quick_fit

ROWS = normal_rows()
STORED = json.loads((ROOT / "tests" / "stored" / "models-vines.json").read_text())


def test_it_recovers_a_normal_distribution():
    vine = quick_fit(normal_rows(3000), margins="normal")
    first = vine.edges.query("tree == 1")
    assert {
        "".join(sorted(each)) for each in zip(first["first"], first["second"], strict=True)
    } == {
        "ab",
        "bc",
        "cd",
    }
    assert vine.sample(20_000, 1).cov().to_numpy() == pytest.approx(CORRELATIONS, abs=0.08)


@pytest.mark.slow
@pytest.mark.parametrize("method", EXACT_METHODS)
def test_every_exact_method_gives_a_copula_that_is_saved_whole(method):
    vine = cc.fit_vine(ROWS.iloc[:150, :3], method)
    u = vine.copula.sample(2000, 1)
    assert min(stats.kstest(each, "uniform").pvalue for each in u.T) > 1e-3
    assert stats.spearmanr(u[:, 0], u[:, 1])[0] > 0.4
    loaded = cc.loads(cc.dumps(vine))
    assert loaded.sample(20, 1, {"a": 0.3}).equals(vine.sample(20, 1, {"a": 0.3}))
    assert repr(loaded) == repr(vine)


def test_a_stored_vine_still_opens():
    entry = STORED["vine"]
    vine = cc.loads(json.dumps(entry["file"]))
    assert vine.copula.pdf(entry["point"]) == pytest.approx(entry["pdf"], rel=1e-9)
    assert json.loads(cc.dumps(vine))["model"] == entry["file"]["model"]


def test_independent_edges_are_left_so():
    edges = cc.fit_vine(np.random.default_rng(0).random((200, 8)), "spline", grid=3).edges
    assert 21 <= sum(edges["tau"] == 0) <= 28  # a tenth are rejected by chance


def test_truncation_and_progress():
    shares = []
    vine = quick_fit(ROWS, truncate=2, progress=shares.append)
    assert vine.edges["tree"].tolist() == [1, 1, 1, 2, 2]
    assert shares == pytest.approx([0.2, 0.4, 0.6, 0.8, 1])
    assert "Truncated" in vine.notes[0]


@pytest.mark.slow
def test_neither_the_workers_nor_the_order_of_rows_matter():
    frame = ROWS.round({"a": 0})
    expected = cc.dumps(quick_fit(frame, workers=1).copula)
    assert cc.dumps(quick_fit(frame, workers=2).copula) == expected
    assert cc.dumps(quick_fit(frame.sample(frac=1, random_state=1)).copula) == expected


def test_discrete_columns_keep_their_levels_and_their_dependence():
    """Ties broken at random would leave the correlation of a and b near 0.45."""
    frame = normal_rows(3000)
    cut = frame.assign(a=frame["a"] > 0, b=np.digitize(frame["b"], [-0.5, 0.8])).astype(float)
    vine = quick_fit(cut)
    scores = stats.norm.ppf(vine.copula.sample(20_000, 1))
    assert np.corrcoef(scores.T) == pytest.approx(CORRELATIONS, abs=0.05)
    assert set(vine.sample(500, 1)["b"]) == {0, 1, 2}
    assert any("Heavy ties in “a”, “b”" in note for note in vine.notes)


def test_no_seed_breaks_ties_afresh():
    tied = ROWS[["a", "b"]].round(1)
    taus = [quick_fit(tied, seed=seed).edges["tau"][0] for seed in (None, None, 1, 1)]
    assert taus[0] != taus[1]
    assert taus[2] == taus[3]


def test_what_is_left_out_is_counted():
    frame = ROWS.assign(site="north")
    frame.loc[:6, "c"], frame.loc[6:7, "a"] = np.nan, np.inf
    notes = " ".join(quick_fit(frame).notes)
    assert "Dropped 8 of 300 rows" in notes
    assert "“site”" in notes


@pytest.mark.parametrize(
    ("frame", "options", "cause"),
    [
        (ROWS.assign(c=3), {}, "“c” is constant"),
        (ROWS.assign(d=-np.exp(ROWS["a"])), {}, "“d” duplicates “a”"),
        (ROWS.set_axis(list("abca"), axis=1), {}, "called “a”"),
        (ROWS[:19], {}, "Too few rows: 19"),
        (ROWS[["a"]], {}, "not 1"),
        (np.random.default_rng(0).random((60, 51)), {}, "2 to 50 numeric columns, not 51"),
        (ROWS, {"method": "naive-kernel"}, "not exactly uniform"),
        (ROWS, {"method": "spline", "uniform_margins": False}, "exact margins"),
        (ROWS, {"grid": 3}, "grid"),
        (ROWS, {"truncate": 0}, "truncate"),
        (ROWS, {"margins": {"e": "normal"}}, "column"),
        (ROWS, {"margins": "gamma"}, "positive"),
    ],
    ids=range(12),
)
def test_refusals_name_the_cause(frame, options, cause):
    with pytest.raises(cc.InputError, match=cause):
        cc.fit_vine(frame, **options)


@pytest.mark.slow
def test_held_out_scores_find_what_a_gaussian_copula_misses():
    a, noise, other = np.random.default_rng(0).normal(size=(3, 600))
    frame = pd.DataFrame({"a": a, "bent": a**2 + noise / 2, "straight": a + other})
    scores = held_out(usable_columns(frame), "maxent-spline", None)
    assert scores["score"][GAUSSIAN] == pytest.approx(np.log(2) / 2, abs=0.07)
    assert (scores["behind"][1:] > 4 * scores["error"][1:]).all()


def test_held_out_points_spread_evenly_over_a_tied_values_ranks():
    values = np.column_stack([np.arange(9) // 3, np.arange(9)])
    points = _points(values, np.random.default_rng(0))
    ranks = 4 + 2 * (np.arange(len(points)) + 0.5) / len(points)  # the middle level has 4 to 6
    assert np.sort(points[:, 3, 0]) == pytest.approx(ranks / 10)
    assert points[:, 3, 1] == pytest.approx(4 / 10)
