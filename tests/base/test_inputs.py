"""Columns as Python users hold them."""

import datetime as dt
import warnings
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import copula_core as cc
from copula_core.base.columns import numeric_frame

from ..support import has_note

S = cc.Sample.from_data
N = 200
RNG = np.random.default_rng(0)
RANKS = RNG.permutation(N)
OTHER = RANKS + RNG.normal(0, 40, N)
GAPS = np.arange(N) % 10 == 3
WORDS = ["low", "medium", "high", "extreme"]
DAYS = pd.Timestamp("2001-01-01") + pd.to_timedelta(RANKS, "D")


def holed(values):
    return [None if gap else value for value, gap in zip(values, GAPS, strict=True)]


def series(values, dtype=None):
    return pd.Series(values, dtype=dtype).mask(GAPS)


BIG = holed([2**60 + int(rank) for rank in RANKS])
UNTIED = {
    "durations": series(pd.to_timedelta(RANKS, "s")),
    "dates": series(DAYS),
    "numpy dates": series(DAYS).to_numpy(),
    "index of dates": pd.DatetimeIndex(series(DAYS)),
    "zoned dates": series(DAYS.tz_localize("Asia/Tokyo")),
    "nanoseconds": series(pd.Timestamp("2020-01-01") + pd.to_timedelta(RANKS, "ns")),
    "periods": series(DAYS.to_period("D")),
    "period objects": holed(DAYS.to_period("D")),
    "date objects": holed(DAYS.date),
    "datetime objects": holed(DAYS.to_pydatetime()),
    "timedelta objects": holed([dt.timedelta(hours=int(rank)) for rank in RANKS]),
    "times of day": holed([dt.time(*divmod(int(rank), 60)) for rank in RANKS]),
    "decimals": holed([Decimal(int(rank)) / 10 for rank in RANKS]),
    "nullable": series(RANKS, "Int64"),
    "objects with NA": series(RANKS, "Int64").astype(object),
    "masked": np.ma.array(np.where(GAPS, -999, RANKS), mask=GAPS),
    "masked in a list": list(np.ma.array(RANKS, mask=GAPS)),
    "big list": BIG,
    "big list with NaN": [np.nan if each is None else each for each in BIG],
    "big nullable": pd.Series(pd.array(BIG, "Int64")),
    "big negative": np.ma.array(RANKS - 2**62, mask=GAPS),
    "big unsigned": np.ma.array(RANKS.astype("uint64") + np.uint64(2**63), mask=GAPS),
    "big polars": pl.Series(BIG),
    "big arrow": pa.array(BIG),
    "big arrow in pandas": pd.Series(BIG, dtype="int64[pyarrow]"),
    "polars 128 bits": pl.Series(BIG, dtype=pl.Int128),
    "polars dates": pl.Series(holed(DAYS.date)),
    "polars zoned": pl.Series(holed(DAYS.to_pydatetime())).dt.replace_time_zone("UTC"),
    "arrow chunks": pa.chunked_array([BIG[:50], BIG[50:]]),
}
LABELS = holed([WORDS[rank // 50] for rank in RANKS])
FOUR_LEVELS = {
    "words": pd.Categorical(LABELS, WORDS, ordered=True),
    "falling numbers": series(pd.Categorical(4 - RANKS // 50, [4, 3, 2, 1], ordered=True)),
    "intervals": series(pd.qcut(RANKS, 4)),
    "unordered numbers": series(pd.Categorical(RANKS // 50, [2, 0, 3, 1])),
    "polars": pl.Series(LABELS, dtype=pl.Enum(WORDS)),
    "arrow": pa.array(pd.Categorical(LABELS, WORDS, ordered=True)),
}
YES_NO = {
    "nullable": series(RANKS >= 100, "boolean"),
    "objects": holed(RANKS >= 100),
    "polars": pl.Series(holed((RANKS >= 100).tolist())),
}


@pytest.mark.parametrize(
    ("column", "width"),
    [
        pytest.param(column, width, id=f"{name} by {width}")
        for width, columns in [(1, UNTIED), (50, FOUR_LEVELS), (100, YES_NO)]
        for name, column in columns.items()
    ],
)
def test_a_column_keeps_its_order_and_its_gaps_are_counted(column, width):
    sample, plain = S(column, OTHER), S(RANKS[~GAPS] // width, OTHER[~GAPS])
    assert np.array_equal(sample.u, plain.u)
    assert sample.kendall_tau() == plain.kendall_tau()
    assert sample.names == ("x", "y")
    assert has_note(sample, "Dropped 20 of 200")


def test_values_keep_their_units():
    assert np.array_equal(S(RANKS.astype("m8[h]"), OTHER).x, RANKS)
    tens = RANKS // 50 * 10
    assert np.array_equal(S(pd.Categorical(tens, ordered=True), OTHER).x, tens)
    np.testing.assert_allclose(S(RANKS - 2**62, OTHER).x, -(2.0**62), rtol=1e-13)


@pytest.mark.parametrize(
    "column",
    [LABELS, pd.Series(LABELS), pd.Categorical(LABELS), pl.Series(LABELS, dtype=pl.Categorical)],
)
def test_text_without_an_order_is_refused(column):
    with pytest.raises(cc.InputError, match="ordered=True"):
        S(column, OTHER)


@pytest.mark.parametrize(
    "column", [None, 3.0, pl.DataFrame({"a": RANKS}), [[1], [2, 3]], RANKS * 1j]
)
def test_what_is_no_column_is_refused(column):
    with pytest.raises(cc.InputError, match="“x”"):
        S(column, OTHER)


def test_series_with_other_labels_warn_and_can_be_aligned():
    x, y = series(RANKS).dropna(), pd.Series(OTHER).mask(np.roll(GAPS[::-1], 1)).dropna()
    with pytest.warns(UserWarning, match='align="index".*align="position"') as caught:
        sample = S(x, y)
    assert caught[0].filename == __file__
    assert has_note(sample, 'align="index"')
    assert np.array_equal(sample.y, y)
    with warnings.catch_warnings(action="error"):
        assert S(x, y, align="position").notes == ()
        assert S(x, y, align="index").kendall_tau() == pytest.approx(x.corr(y, "kendall"))


@pytest.mark.parametrize("build", [S, cc.Sample.from_uniform])
@pytest.mark.parametrize("kept", [N, 150])
def test_shuffled_or_shorter_series_are_paired_by_label(build, kept):
    x, y = (pd.Series(each, DAYS) for each in np.random.default_rng(1).random((2, N)))
    sample = build(x, y[:kept].sort_values())
    assert np.array_equal([sample.x, sample.y], [x[:kept], y[:kept]])
    assert has_note(sample, "index labels")
    assert build(x, y).notes == ()


@pytest.mark.parametrize(
    ("y", "align", "message"),
    [
        (OTHER, "index", "two pandas Series"),
        (OTHER, "label", "Choose from: index, position"),
        (pd.Series(OTHER, RANKS // 2), "index", "labels repeat"),
        (pd.Series(OTHER, DAYS)[1:], None, "no index label in common"),
        (pd.Series(OTHER)[1:], "position", "same length"),
    ],
)
def test_impossible_alignments_are_refused(y, align, message):
    with pytest.raises(cc.InputError, match=message):
        S(pd.Series(RANKS), y, align=align)


@pytest.mark.parametrize("kind", [np.random.RandomState, np.random.default_rng])
def test_generators_serve_as_seeds(kind):
    def results(seed):
        tied = S(RANKS // 50, OTHER, seed=kind(seed))
        draws = cc.parametric("frank", theta=2).sample(5, kind(seed))
        return tied.u, S(RANKS, OTHER).subsample(20, kind(seed)).x, draws

    for first, again, different in zip(results(1), results(1), results(2), strict=True):
        assert np.array_equal(first, again)
        assert not np.array_equal(first, different)


def test_columns_that_are_not_uniform_are_noted():
    rng = np.random.default_rng(0)
    assert has_note(cc.Sample.from_uniform(*rng.beta(2, 8, (2, 50))), "from_data")
    (note,) = cc.Sample.from_uniform(rng.random(1000), rng.beta(2, 2, 1000)).notes
    assert "“v” is not uniform" in note
    assert not any(cc.Sample.from_uniform(*rng.random((2, 100))).notes for _ in range(300))


@pytest.mark.parametrize("library", [pd, pl])
def test_a_frame_gives_the_columns_that_can_be_ranked(library):
    columns = {
        "number": OTHER,
        "text": [str(rank) for rank in RANKS],
        "yes": holed((RANKS >= 100).tolist()),
        "day": list(DAYS.date),
        "wait": RANKS.astype("m8[ms]"),
        "grade": FOUR_LEVELS["polars" if library is pl else "words"],
    }
    expected = {
        "number": OTHER,
        "yes": series(RANKS // 100),
        "wait": RANKS,
        "grade": series(RANKS // 50),
    }
    pd.testing.assert_frame_equal(
        numeric_frame(library.DataFrame(columns)), pd.DataFrame(expected, dtype=float)
    )


def test_a_pearson_margin_leaves_out_missing_values():
    for column in ("masked", "nullable"):
        assert cc.Pearson(UNTIED[column]) == cc.Pearson(RANKS[~GAPS])


@pytest.mark.parametrize(
    "u",
    [np.ma.array([0.2, 0.4], mask=[0, 1]), pd.array([0.2, None]), pd.NA, pl.Series([0.2, None])],
)
def test_missing_arguments_are_refused(u):
    copula = cc.parametric("frank", theta=2)
    for function in (copula.pdf, copula.cdf):
        with pytest.raises(cc.InputError, match=r"^u "):
            function(u, 0.5)
