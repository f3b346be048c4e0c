import pandas as pd
import pytest

import copula_core as cc
from copula_core.tables.joining import shared_keys
from copula_core.tables.table import pivot_columns

from ..io.test_values_and_time import FILES, read, through_csv, totals, walks
from ..support import has_note

DAILY = walks(pd.date_range("2020-01-01", periods=120))


def test_two_files_are_matched_on_their_dates():
    table = cc.join([FILES / "join_a.csv", read("join_b.csv")])
    assert table.default_pair() == ("Value (join_a)", "Value (join_b)")
    assert [totals(table, name) for name in table.numeric_columns] == [(16, 498), (16, 4756.6)]
    assert has_note(table, "16 rows, of 20 in “join_a”, 20 in “join_b”")
    assert shared_keys([read("join_a.csv"), read("join_b.csv")]) == ["Date"]


def test_frames_are_matched_as_pandas_does():
    first, second = DAILY[:80], DAILY[:29:-1].assign(a=lambda each: -each.a)
    written = second.assign(date=second.date.dt.strftime("%Y-%m-%d"))
    table = cc.join({"x": first.set_index("date"), "y": written})
    expected = first.merge(second, on="date", suffixes=(" (x)", " (y)"))
    expected["date"] = expected["date"].dt.as_unit("us")
    pd.testing.assert_frame_equal(table.frame, expected, check_like=True)
    assert table.default_pair() == ("a (x)", "a (y)")


def test_a_chosen_key():
    first = pd.DataFrame({"site": ["p", "q", "r", None], "rain": [1.5, 2.5, 3.5, 9]})
    second = pd.DataFrame({"site": ["r", "Q", "p", None], "flow": [30.5, 20.5, 10.5, 9]})
    table = cc.join([first, second], on="site")
    assert table.frame.to_numpy().tolist() == [["p", 1.5, 10.5], ["r", 3.5, 30.5]]
    assert has_note(table, "only in case")


def test_months_match_whichever_day_stands_for_them():
    starts, ends = (walks(pd.date_range("2020", periods=14, freq=each)) for each in ("MS", "ME"))
    frame = cc.join({"x": starts, "y": ends}).frame
    assert frame["a (x)"].tolist() == frame["a (y)"].tolist() == starts.a.tolist()


def test_days_of_different_time_zones_match():
    east, west = (
        through_csv(DAILY.assign(date=DAILY.date.dt.tz_localize(zone)))
        for zone in ("Asia/Tokyo", "America/New_York")
    )
    frame = cc.join({"x": east, "y": west}).frame
    assert frame["a (x)"].tolist() == frame["a (y)"].tolist() == DAILY.a.tolist()


@pytest.mark.parametrize(
    ("other", "on", "message"),
    [
        (pd.concat([DAILY, DAILY[:2]]), None, "repeated in 2 rows, first at 2020-01-01"),
        (walks(pd.date_range("2020", periods=9, freq="MS")), None, "every day.*every month"),
        (walks(pd.date_range("1990", periods=9)), None, "No row matches"),
        (DAILY[["a"]], None, "has no dates"),
        (DAILY[["a"]], "date", "no column “date”"),
        (walks(range(9)), "date", "dates in .* numbers in"),
    ],
)
def test_a_refused_join_names_its_cause(other, on, message):
    with pytest.raises(cc.InputError, match=message):
        cc.join([DAILY, other], on=on)


def test_a_long_file_becomes_wide():
    long = read("long_tickers.csv")
    assert (pivot_columns(long), pivot_columns(read("weekend_gaps.csv"))) == (["ticker"], [])
    wide = long.pivot("ticker")
    assert [totals(wide, name) for name in ("AAA", "BBB")] == [(20, 588.3), (20, 6285.2)]
    assert wide.default_pair() == ("AAA", "BBB")


def test_pivot_merges_spellings_unless_they_overlap():
    parts = {"north": DAILY[:90], "North": DAILY[90:], "AA": DAILY[5:], "Aa": DAILY[:50]}
    long = pd.concat(each.assign(site=name) for name, each in parts.items())
    wide = through_csv(long).pivot("site")
    assert wide.frame["b (north)"].tolist() == DAILY.b.tolist()
    assert wide.frame[["a (AA)", "a (Aa)"]].count().tolist() == [115, 50]
    assert has_note(wide, "were merged")
    assert has_note(wide, "kept apart")
    with pytest.raises(cc.InputError, match="“north” has more than one row for 2020-01-01"):
        through_csv(pd.concat([long, long[:1]])).pivot("site")
