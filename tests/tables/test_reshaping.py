"""Pivots and the default pair, on made-up files in the layouts of real ones."""

import json
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import copula_core as cc
from copula_core.tables.table import pivot_columns

from ..support import has_note

FILES = Path(__file__).with_name("failing")
EXPECTED = json.loads((FILES / "expected.json").read_text())
RNG = np.random.default_rng(0)
A, B = RNG.normal(size=(2, 120)).round(3)
RATINGS = RNG.integers(1, 5, 120)


def table_of(columns):
    frame = pd.DataFrame(columns)
    return cc.Table(frame, list(frame.select_dtypes("number")))


@pytest.mark.parametrize("name", EXPECTED)
def test_the_default_pair_of_a_file(name):
    table, expected = cc.read_table(FILES / name), EXPECTED[name]
    if expected["default_pair"]:
        assert list(table.default_pair()) == expected["default_pair"]
        return
    remedy = rf"pivot\('{expected['pivot']['by']}'\)" if "pivot" in expected else "Name the columns"
    for ask in (table.default_pair, table.pair):
        with pytest.raises(cc.InputError, match=remedy):
            ask()
    assert table.pair(table.numeric_columns[0], table.numeric_columns[-1]).n >= 12


@pytest.mark.parametrize("name", [name for name, each in EXPECTED.items() if "pivot" in each])
def test_the_pivot_of_a_file(name):
    table, expected = cc.read_table(FILES / name), EXPECTED[name]["pivot"]
    wide = table.pivot(expected["by"])
    assert len(wide.frame) == expected["rows"]
    if "columns" in expected:
        assert list(wide.frame) == expected["columns"]
        assert pivot_columns(table)[0] == expected["by"]
    for column, total in expected.get("sums", {}).items():
        assert wide.frame[column].sum() == pytest.approx(total)
    if "tau" in expected:
        pair = wide.pair()
        assert stats.kendalltau(pair.x, pair.y)[0] == pytest.approx(expected["tau"], abs=5e-4)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("PERMNO", RNG.integers(10_000, 90_000, 120)),
        ("Marital status", RNG.integers(1, 7, 120)),
        ("fnlwgt", RNG.integers(10_000, 90_000, 120)),
        ("WTMEC2YR", 1e4 * np.exp(A)),
        ("weight", np.exp(A) / np.exp(A).mean()),
        ("decimalLatitude", 50 + A),
        ("Easting", 4e5 + 1e3 * A),
        ("departs", 100 * RNG.integers(0, 24, 120) + RNG.integers(0, 60, 120)),
        ("YearBuilt", RNG.integers(1850, 2020, 120)),
    ],
)
def test_a_label_is_skipped(name, values):
    assert table_of({name: values, "a": A, "b": B}).default_pair() == ("a", "b")


@pytest.mark.parametrize(
    ("name", "values"),
    [
        *((name, 70 + 9 * A) for name in ("weight", "wt", "BMXWT", "Birth weight", "Long rate")),
        *((name, RATINGS) for name in ("Q1", "Service quality", "I have no time for it")),
        ("reaction time", RNG.integers(200, 900, 120)),
        ("Turkey", RNG.integers(200, 900, 120)),
        ("rent", 50 * RNG.integers(4, 45, 120)),
        ("years employed", RNG.integers(0, 40, 120)),
    ],
)
def test_a_measurement_is_kept(name, values):
    assert table_of({name: values, "a": A, "b": B}).default_pair() == (name, "a")


def test_what_describes_a_station_is_skipped():
    days = np.tile(pd.date_range("2020", periods=40), 3)
    table = table_of({"day": days, "alti": np.repeat([5.5, 80, 31], 40), "a": A, "b": B})
    assert table.default_pair() == ("a", "b")


@pytest.mark.parametrize("name", ["id", "Respondent", "unfamiliar"])
def test_an_id_is_not_paired_with_its_lag(name):
    with pytest.raises(cc.InputError, match="No column looks like a measurement"):
        table_of({name: np.arange(120), "answer": "maybe"}).pair()


@pytest.mark.parametrize(
    ("pattern", "frequency"),
    [("X%Y", "YS"), ("%Y [YR%Y]", "YS"), ("%YM%m", "MS"), ("%m/%d/%y", "D")],
)
def test_periods_across_with_two_keys(pattern, frequency):
    dates, values = pd.date_range("2001", periods=20, freq=frequency), A.reshape(6, 20)
    keys = {"Country": list("ppqqrr"), "Indicator": ["gdp", "jobs"] * 3}
    table = table_of(keys | dict(zip(dates.strftime(pattern), values.T, strict=True)))
    wide = table.pivot(pivot_columns(table)[0]).frame
    assert wide["Country"].tolist() == list(np.repeat(list("pqr"), 20))
    assert wide.iloc[:20, 1].tolist() == list(dates.year if frequency == "YS" else dates)
    assert wide["jobs"].tolist() == values[1::2].ravel().tolist()


def test_quarters_across_become_their_first_days_from_oldest_to_newest():
    quarters, values = pd.period_range("2001Q1", periods=12, freq="Q"), A[:24].reshape(12, 2)
    newest_first = dict(zip(map(str, quarters[::-1]), values[::-1], strict=True))
    wide = table_of({"Country": ["p", "q"]} | newest_first).pivot("Country").frame
    assert wide["Date"].tolist() == list(quarters.start_time)
    np.testing.assert_array_equal(wide[["p", "q"]], values)


def test_shuffled_rows_with_gaps_pivot_as_in_pandas():
    keys = pd.MultiIndex.from_product([list("pqr"), list("uv"), range(2001, 2021)])
    long = keys.to_frame(index=False, name=["area", "kind", "year"]).assign(value=A)
    long = long.sample(100, random_state=0, ignore_index=True).assign(id=range(100))
    wide = table_of(long).pivot("kind").frame.set_index(["area", "year"]).sort_index()
    expected = long.pivot(index=["area", "year"], columns="kind", values="value")
    np.testing.assert_array_equal(wide[["value (u)", "value (v)"]], expected)


def test_the_column_that_a_refusal_names_is_offered_for_a_pivot():
    """Firms come and go, so there are more of them than rows on any one date."""
    firms, months = np.repeat(np.arange(12), 10), pd.date_range("2000-01", periods=65, freq="MS")
    dates = months[5 * firms + np.tile(np.arange(10), 12)]
    table = table_of({"gvkey": 1000 + firms, "date": dates, "x": A, "y": B})
    with pytest.raises(cc.InputError, match=r"“gvkey”, or give each a column \(pivot\)"):
        table.pair("x", "y", events="peaks")
    assert pivot_columns(table) == ["gvkey"]


def test_a_pair_and_its_fit_note_a_suspected_code():
    rows = {"a": np.r_[[-999] * 3, A[3:]], "b": B, "wide": np.r_[-999, 400 * A[1:]]}
    table = cc.read_table(pd.DataFrame(rows).to_csv(index=False))
    pair = table.pair("a", "b")
    assert has_note(pair, "“a” has -999 in 3 rows")
    assert has_note(cc.fit(pair, "parametric", family="gaussian"), "“a” has -999 in 3 rows")
    assert not has_note(table.pair("b", "wide"), "-999")


def test_thousands_of_spellings_make_one_note():
    names = [f"{start}{number}" for start in "kK" for number in range(4000)]
    days = pd.date_range("2020", periods=2).repeat(4000)
    wide = table_of({"day": days, "key": names, "value": np.arange(8000) / 2}).pivot("key")
    assert (wide.frame.shape, len(wide.notes)) == ((2, 4001), 2)
    assert has_note(wide, "3,999 other labels")


def sparse(dates, tickers):
    names = [f"T{number % tickers}" for number in range(dates)]
    return table_of({"day": pd.date_range("1950", periods=dates), "ticker": names, "close": 1.5})


def test_a_pivot_takes_little_more_memory_than_its_result_or_is_refused():
    with pytest.raises(cc.InputError, match="25,000 rows of 4,901 columns, nearly all empty"):
        sparse(25_000, 4_900).pivot("ticker")
    table = sparse(5_000, 1_000)
    tracemalloc.start()
    try:
        table.pivot("ticker")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1.2 * 8 * 5_000 * 1_000


def test_a_join_counts_its_key_once_and_stops_at_the_limit(monkeypatch):
    monkeypatch.setattr("copula_core.tables.limits.MAX_COLUMNS", 10)
    table = table_of({"day": pd.date_range("2020", periods=120), "a": A})
    assert cc.join([table] * 9).frame.shape == (120, 10)
    with pytest.raises(cc.InputError, match="first 10 of the 30 tables already make 11 columns"):
        cc.join([table] * 30)
