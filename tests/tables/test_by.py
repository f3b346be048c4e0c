"""`by` stays with its pair. In most tables here, x or y tells which row a pair came from."""

import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import polars as pl
import pytest

import copula_core as cc
from copula_core.base.covariate import covariate_of
from copula_core.base.sample import in_canonical_order, reranked
from copula_core.tables.table import TRANSFORMS, covariate_columns

from ..support import ROOT

ROWS = np.arange(40.0)
NOISE = np.random.default_rng(0).normal(size=40)
DAYS = pd.date_range("2020-01-01", periods=40)


def table(**columns):
    return cc.read_table(pd.DataFrame(columns).to_csv(index=False))


def covariate(by):
    return covariate_of(cc.Sample.from_data(ROWS, NOISE, by=by))


def test_a_pair_is_dropped_if_any_of_its_three_values_is_missing():
    y, by = NOISE.copy(), pd.Series(ROWS * 10, name="age")
    y[3], by[[3, 5]], by[7] = np.nan, np.nan, np.inf
    sample = cc.Sample.from_data(ROWS, y, by=by)
    assert (
        sample.by.tolist() == (10 * sample.x).tolist() == np.delete(10 * ROWS, [3, 5, 7]).tolist()
    )
    assert sample.notes[1] == "Dropped 2 of 39 pairs without a value of “age”."
    assert sorted(sample.u) == pytest.approx(np.arange(1, 38) / 38)
    assert "by “age”" in repr(sample)
    assert not sample.by.flags.writeable


@pytest.mark.parametrize(
    "by",
    [
        [None, " ", *"ab" * 19],
        pd.Categorical([None, None, *"ab" * 19]),
        pd.array([None, None, *[True, False] * 19], dtype="boolean"),
        pd.array([None, None, *range(38)], dtype="Int64"),
        pl.Series([None, None, *"ab" * 19]),
        [np.nan, np.nan, *"ab" * 19],
        [None, pd.NaT, *DAYS[2:]],
        np.ma.masked_less(ROWS, 2),
    ],
)
def test_every_kind_of_missing_value_drops_its_row(by):
    assert cc.Sample.from_data(ROWS, NOISE, by=by).x.tolist() == ROWS[2:].tolist()


def test_series_are_matched_by_their_labels():
    x, y, by = pd.Series(ROWS), pd.Series(NOISE), pd.Series(-ROWS)
    sample = cc.Sample.from_data(x[::-1], y[5:], by=by[:30].sample(frac=1, random_state=0))
    assert sample.by.tolist() == (-sample.x).tolist() == (-ROWS[29:4:-1]).tolist()
    for sample in (
        cc.Sample.from_data(x, y[:4:-1], by=-ROWS),
        cc.Sample.from_data(ROWS, y, by=by[::-1]),
        cc.Sample.from_data(x, y, by=by.set_axis(ROWS[::-1]), align="position"),
        cc.Sample.from_data(pd.concat([x, y], axis=1), by=by[::-1]),
    ):
        assert sample.by.tolist() == (-sample.x).tolist()
    with pytest.warns(UserWarning, match="paired by position") as caught:
        cc.Sample.from_data(x, y, by=by.set_axis(ROWS + 100))
    assert caught[0].filename == __file__


def test_parts_of_a_sample_keep_their_own_values():
    whole = cc.Sample.from_data(NOISE, ROWS, by=-ROWS)
    for part in (whole.subsample(15), reranked(whole, slice(-12, None)), in_canonical_order(whole)):
        assert part.by.tolist() == (-part.y).tolist()
        assert not part.by.flags.writeable


def test_the_digest_covers_by_and_the_ranks_do_not_depend_on_it():
    plain, labels = cc.Sample.from_data(ROWS // 3, NOISE), [*"ab" * 20]
    columns = [ROWS, -ROWS, pd.Series(ROWS, name="age"), DAYS, labels, labels[::-1]]
    columns.append(pd.Categorical(labels, ["b", "a"], ordered=True))
    samples = [cc.Sample.from_data(ROWS // 3, NOISE, by=each) for each in columns]
    assert len({each.digest for each in (plain, *samples)}) == 8
    assert all(np.array_equal(each.u, plain.u) for each in samples)
    assert replace(samples[0], by=None).digest == plain.digest
    made = [cc.Sample.from_data(ROWS, NOISE, by=[f"group {i % 2}" for i in ROWS]) for _ in "12"]
    assert made[0].digest == made[1].digest


@pytest.mark.parametrize(
    ("by", "message"),
    [
        ("age", "a value for each row"),
        (ROWS[1:], "must have the same length"),
        (np.ones((40, 2)), "single column"),
        (ROWS * 1j, "complex"),
        (["a"] * 40, "is “a” for every pair"),
        ([1, 2, *[None] * 38], "has a value for 2 of the 40"),
        ([None] * 40, "has a value for 0 of the 40"),
    ],
)
def test_unusable_columns_are_refused(by, message):
    with pytest.raises(cc.InputError, match=message):
        cc.Sample.from_data(ROWS, NOISE, by=by)


@pytest.mark.parametrize(
    ("by", "labels", "value", "position"),
    [
        (["Site 10", "site 3", "Site 2", "A"], ("A", "Site 2", "site 3", "Site 10"), "site 3", 2),
        ([True, False], ("False", "True"), True, 1),
        ([10, 2.5, -1, 2], ("-1", "2", "2.5", "10"), "2.0", 1),
        (pd.Categorical([5, 4, 3, 2, 1]), ("1", "2", "3", "4", "5"), 4, 3),
        (pd.Categorical(["hi", "lo"], ["lo", "mid", "hi"], True), ("lo", "hi"), "hi", 1),
        (DAYS[:2], ("2020-01-01", "2020-01-02"), datetime.date(2020, 1, 2), 1),
    ],
)
def test_labels_are_in_their_natural_order(by, labels, value, position):
    found = covariate(pd.Series(by).iloc[np.arange(40) % len(by)])
    assert (found.kind, found.labels, found.position(value)) == ("label", labels, position)
    assert found.value(position) == found.shown(position) == labels[position]
    with pytest.raises(cc.InputError, match=f"Its groups are “{labels[0]}”"):
        found.position("none")


def test_an_unknown_label_is_not_taken_for_a_group_named_nan():
    found = covariate(["a", "nan"] * 20)
    assert found.position("nan") == 1
    with pytest.raises(cc.InputError, match="no group 'b'"):
        found.position("b")


@pytest.mark.parametrize(
    "by",
    [
        DAYS,
        DAYS.tz_localize("Asia/Tokyo"),
        list(DAYS.tz_localize("Asia/Tokyo")),
        pl.Series(DAYS).dt.replace_time_zone("Asia/Tokyo"),
        list(DAYS.date),
        DAYS.to_period("D"),
        DAYS.to_numpy().astype("M8[D]"),
    ],
)
def test_dates_are_days_since_1970_by_the_local_clock(by):
    found, first = covariate(by), 50 * 365 + 12
    assert (found.kind, found.positions.tolist()) == ("date", (first + ROWS).tolist())
    assert found.position("2020-01-02 12:00") == found.position(found.value(first + 1.5))
    assert found.shown(first + 1.5) == "2020-01-02 12:00"


def test_a_value_of_the_wrong_kind_is_refused():
    for by, value in ((DAYS, 2020), (DAYS, "soon"), (DAYS, None), (ROWS, "old"), (ROWS, np.inf)):
        with pytest.raises(cc.InputError, match="must be a"):
            covariate(by).position(value)
    with pytest.raises(cc.InputError, match='by="column"'):
        covariate_of(cc.Sample.from_data(ROWS, NOISE))


@pytest.mark.slow
@pytest.mark.parametrize("lag", [0, 2])
@pytest.mark.parametrize("transform", TRANSFORMS)
def test_by_is_read_in_the_row_of_x_after_reversal_filter_transform_and_lag(transform, lag):
    prices = np.exp(np.random.default_rng(1).normal(size=(2, 600)).cumsum(axis=1) / 50)
    rows = np.arange(600.0)
    frame = pd.DataFrame(
        {"day": pd.date_range("2020", periods=600), "a": prices[0], "b": prices[1]}
    )
    frame = frame.assign(row=np.where(rows == 100, np.nan, rows), half=rows % 2)
    data = table(**frame[::-1])
    options = {"transform": transform, "lag": lag, "where": ("half", 0)}
    plain, sample = data.pair("a", "b", **options), data.pair("a", "b", by="row", **options)
    expected = rows[::2][int(transform not in ("none", "garch")) :][: plain.n]
    if transform == "none" and not lag:
        expected = expected[::-1]
    kept = expected != 100
    assert sample.by.tolist() == expected[kept].tolist()
    # The row without a value still takes part in its neighbours' differences.
    assert np.array_equal([sample.x, sample.y], [plain.x[kept], plain.y[kept]])


def test_differences_within_series_keep_their_series():
    steps = np.where(ROWS % 2, 100, -100) + NOISE
    levels = pd.Series(steps).groupby(ROWS % 2).cumsum()
    data = table(day=DAYS[:20].repeat(2), ticker=["down", "up"] * 20, a=levels, b=NOISE)
    sample = data.pair("a", "b", transform="differences", by="ticker")
    assert sample.by.tolist() == np.where(sample.x > 0, "up", "down").tolist()


@pytest.mark.slow
@pytest.mark.parametrize("events", ["annual-maxima", "peaks", "annual-minima", "troughs"])
def test_an_event_has_the_date_of_its_x(events):
    rng, days = np.random.default_rng(2), pd.date_range("2000", "2012")
    x, y = pd.Series(rng.permutation(len(days)), days), rng.normal(size=len(days))
    y[rng.random(len(y)) < 0.3] = np.nan
    parts = {"year": days.year, "month": days.month, "day": days.day}
    data = table(**pd.DataFrame(parts | {"a": x.to_numpy(), "b": y})[::-1])
    sample = data.pair("a", "b", events=events, window=1, by="Date")
    assert x[sample.by].tolist() == sample.x.tolist()
    assert covariate_columns(data) == ["Date", "a", "b"]


def test_groups_are_spelled_as_for_where():
    data = table(a=ROWS, b=NOISE, place=["New York", "New York", "NewYork", "AA", "Aa"] * 8)
    sample = data.pair("a", "b", by="place")
    for label in covariate_of(sample).labels[2:]:
        assert np.sum(sample.by == label) == data.pair("a", "b", where=("place", label)).n == 24
    assert covariate_of(sample).labels == ("AA", "Aa", "New York")
    assert "count as one group" in sample.notes[0]
    assert "count as separate groups" in sample.notes[1]


def test_numbers_that_are_codes_are_labels():
    codes = np.arange(40) % 5
    answers = {"answer": codes, "answer (label)": np.array([*"edcba"])[codes]}
    data = table(a=ROWS, b=NOISE, region=codes + 8, dose=codes, **answers)
    labels = [
        covariate_of(data.pair("a", "b", by=by)).labels for by in ("region", "dose", "answer")
    ]
    assert labels == [("8", "9", "10", "11", "12"), (), tuple("edcba")]


def test_a_table_refuses_what_is_not_a_column():
    for by, message in (("c", "column"), (ROWS, "name of a column")):
        with pytest.raises(cc.InputError, match=message):
            table(a=ROWS, b=NOISE).pair("a", "b", by=by)


def test_dates_are_offered_first_then_groups_then_measurements():
    data = table(
        a=NOISE,
        name=[f"n{each}" for each in ROWS],
        four=[*"wxyz"] * 10,
        same=["s"] * 40,
        two=[*"pq"] * 20,
        day=DAYS,
        b=NOISE**2,
    )
    assert covariate_columns(data) == ["day", "two", "four", "a", "b"]
    body = cc.read_table(ROOT / "assets" / "examples" / "body.csv")
    assert covariate_columns(body)[0] == "Sex"
