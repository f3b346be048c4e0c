"""Rates a year, against counts over a known number of years."""

import numpy as np
import pandas as pd
import pytest

import copula_core as cc
from copula_core.base.returns import holds_returns

from ..support import ROOT
from .test_events import pair, peaks, said, series

FILES = ROOT / "tests/io/files"
YEARS = 30


def rain(wet=0.4, winter_storms=False, seed=0):
    """Thirty years from July of daily rain, with zeros."""
    frame = series("1990-07-01", "2020-06-30")
    rng, n = np.random.default_rng(seed), len(frame)
    frame["x"] = (rng.random(n) < wet) * rng.gamma(0.8, 10.5, n)
    if winter_storms:
        frame["x"] = frame.x.where(in_winter(frame), frame.x.clip(upper=30))
    return frame


def in_winter(frame):
    return frame.date.dt.month.isin([11, 12, 1, 2])


def storm_rate(frame):
    return pair(frame, events="peaks", threshold=40).events_per_year


@pytest.mark.parametrize(
    ("step", "rate"),
    [
        ("6h", 1461),
        ("D", 365.25),
        ("B", 260.9),
        ("W", 52.18),
        ("MS", 12),
        ("ME", 12),
        ("QE", 4),
        ("YS", 1),
    ],
)
def test_all_rows_at_any_step_and_in_any_order(step, rate):
    frame = series(step=step)
    for given, options in [
        (frame, {}),
        (frame.sample(frac=1, random_state=0), {}),
        (frame[::-1], {"transform": "differences", "lag": 1}),
        (pd.concat([frame.assign(site="a"), frame.assign(site="b")]), {"where": ("site", "b")}),
    ]:
        sample = pair(given, **options)
        assert sample.events_per_year == pytest.approx(rate, rel=2e-3)
        assert "rate" not in said(sample)


def test_holidays_are_no_missing_data():
    frame = series(step="B")
    trading = frame.drop(frame.index[5::29])
    assert pair(trading).events_per_year == pytest.approx(len(trading) / 12, rel=2e-3)


@pytest.mark.parametrize(("step", "rate"), [("D", 365.25), ("B", 260.9), ("3h", 2922), ("MS", 12)])
@pytest.mark.parametrize("share", [0.15, 0.35])
@pytest.mark.parametrize("blank", [True, False])
def test_rows_missing_at_random_leave_the_rate_alone(step, rate, share, blank):
    frame = series(step=step)
    lost = np.random.default_rng(1).random(len(frame)) < share
    sample = pair(frame.assign(y=frame.y.mask(lost)) if blank else frame[~lost])
    assert sample.events_per_year == pytest.approx(rate, rel=0.03)
    assert "taken as missing data" in said(sample)


def test_missing_days_of_rain_are_not_dry_days():
    frame = rain().sample(frac=0.7, random_state=0).sort_index()
    assert storm_rate(frame) == pytest.approx(len(peaks(frame, 40, 3)) / (0.7 * YEARS), rel=0.01)


@pytest.mark.parametrize("wet", [0.15, 0.4, 0.75])
def test_wet_days_have_the_peaks_of_the_whole_record(wet):
    frame = rain(wet)
    storms, wet_days = peaks(frame, 40, 3), frame[frame.x > 0]
    assert storm_rate(frame) == pytest.approx(len(storms) / YEARS, rel=1e-3)
    assert storm_rate(wet_days) == pytest.approx(len(storms) / YEARS, rel=3e-3)
    assert pair(wet_days).events_per_year == pytest.approx(len(wet_days) / YEARS, rel=3e-3)
    assert "nothing happened between the rows" in said(pair(wet_days))


def test_58_winter_storms_in_30_years_give_one_rate_however_they_are_listed():
    frame = rain()
    frame["x"] = frame.x.clip(upper=39)
    storms = frame[in_winter(frame)][::5].sample(58, random_state=0).index
    frame.loc[storms, "x"] = 41 + np.arange(58)
    for given in (frame, frame[in_winter(frame)], frame[frame.x > 0]):
        assert storm_rate(given) == pytest.approx(1.93, abs=0.01)
    # A list does not say when its record began and ended, which leaves a year or so in doubt.
    assert storm_rate(frame.loc[storms]) == pytest.approx(1.93, rel=0.05)
    assert pair(frame.loc[storms]).events_per_year == storm_rate(frame.loc[storms])


def test_missing_days_of_a_flow_are_not_dry_days():
    frame = series()
    frame["x"] = (frame.x.clip(lower=3) - 3).ewm(alpha=0.1).mean() + 1  # recedes to a base flow
    assert pair(frame.sample(frac=0.7, random_state=0)).events_per_year == pytest.approx(
        365.25, rel=0.01
    )


def test_blank_weekends_are_no_missing_values():
    frame = series()
    frame["x"] = frame.x.where(frame.date.dt.day_of_week < 5)
    assert pair(frame).events_per_year == pytest.approx(260.9, rel=2e-3)
    storms = pair(frame, events="peaks")
    assert storms.n / storms.events_per_year == pytest.approx(12, rel=2e-3)


def test_a_season_counts_as_a_year():
    frame = rain(0.75, winter_storms=True)
    winter, expected = in_winter(frame), len(peaks(frame, 40, 3)) / YEARS
    for given in (frame[winter], frame.assign(x=frame.x.where(winter))):
        assert storm_rate(given) == pytest.approx(expected, rel=3e-3)
        assert pair(given).events_per_year == pytest.approx(120.25, rel=3e-3)
        assert "each season as one year" in said(pair(given))
    assert storm_rate(frame[winter & (frame.x > 0)]) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("rows", ["all", "winter", "wet"])
def test_years_without_a_gauge_do_not_count(rows):
    frame = rain(winter_storms=True)
    frame = frame[~frame.date.between("2000-07-01", "2006-06-30")]
    given = {"all": frame, "winter": frame[in_winter(frame)], "wet": frame[frame.x > 0]}[rows]
    assert storm_rate(given) == pytest.approx(len(peaks(frame, 40, 3)) / 24, rel=5e-3)


def test_a_filter_keeps_the_time_between_its_rows():
    frame = series()
    frame["sky"] = np.where(np.random.default_rng(0).random(len(frame)) < 0.7, "grey", "blue")
    sample = pair(frame, where=("sky", "grey"))
    assert sample.events_per_year == pytest.approx(sample.n / 12, rel=2e-3)


def test_years_without_a_storm_lower_the_rate_of_annual_maxima():
    storms = peaks(rain(), 45, 3)
    years = storms.date.dt.year
    sample = pair(storms, events="annual-maxima")
    assert sample.events_per_year == years.nunique() / (np.ptp(years) + 1) < 1
    assert "No row falls in" in said(sample)


def test_readings_in_the_daytime_cover_the_year():
    table = cc.read_table(FILES / "daytime_readings.csv.gz")
    yearly, storms = table.pair(events="annual-maxima"), table.pair(events="peaks")
    assert (yearly.n, yearly.x.max()) == (12, 40)
    assert storms.n / storms.events_per_year == pytest.approx(12, rel=1e-3)
    assert table.pair().events_per_year == pytest.approx(14609 / 12, rel=1e-3)
    assert "incomplete" not in said(yearly) + said(storms)


def test_one_peak_a_year():
    table = cc.read_table(FILES / "one_peak_a_year.csv")
    yearly = table.pair(events="annual-maxima", first_month=10)
    assert (yearly.n, yearly.events_per_year, table.pair().events_per_year) == (15, 1, 1)
    assert "each year from 1 October" in said(table.pair(events="annual-maxima"))
    assert table.pair(events="peaks", threshold=200).events_per_year == pytest.approx(12 / 15)


def test_peaks_in_the_first_and_last_month_show_when_the_years_begin():
    frame = series(step="QS")[:16]
    months = 12 * frame.index + np.resize([0, 4, 8, 11], 16)
    frame = frame.assign(date=pd.date_range("1990-10", periods=192, freq="MS")[months])
    assert "each year from 1 October" in said(pair(frame, events="annual-maxima"))


def test_a_year_that_is_left_out_does_not_lower_the_rate_of_annual_maxima():
    sample = pair(series(end="2002-02-28"), events="annual-maxima")
    assert (sample.n, sample.events_per_year) == (12, 1)


def test_a_list_allows_for_the_time_before_and_after_its_rows():
    """Twelve random dates span only 11/13 of their two years, on average."""
    rng, frame = np.random.default_rng(0), series()[:12]
    lists = (
        pd.Timestamp("2000") + pd.to_timedelta(each, "D") for each in 730 * rng.random((40, 12))
    )
    years = [12 / pair(frame.assign(date=dates)).events_per_year for dates in lists]
    assert np.mean(years) == pytest.approx(2, rel=0.05)


def test_missing_values_in_a_list_leave_the_rate_alone():
    storms = peaks(rain(), 30, 3).reset_index(drop=True)
    holed = storms.assign(y=storms.y.mask(storms.index % 5 == 2))
    assert pair(holed).events_per_year == pytest.approx(len(storms) / YEARS, rel=0.02)


def test_plain_years_and_no_dates():
    frame = series(step="QS")[["x", "y"]]
    assert pair(frame).events_per_year is None
    assert pair(frame.assign(year=1950 + frame.index).drop(range(9, 20))).events_per_year == 1
    assert pair(frame.assign(year=1700 + 5 * frame.index)).events_per_year == 0.2
    assert pair(frame.assign(year=2007 + frame.index % 3)).events_per_year is None


def test_several_stations_are_pointed_out():
    sample = pair(pd.concat([series(), series()]))
    assert sample.events_per_year == pytest.approx(2 * 365.25)
    assert "8,766 rows share 4,383 dates" in said(sample)


def test_any_dates_of_a_tiny_table_give_a_rate_or_none():
    rng, frame = np.random.default_rng(0), series()[:12]
    for unit in ("ms", "h", "D"):
        for most in (1, 2, 3, 5, 30, 5000, 50_000):
            dates = pd.Timestamp("2000") + pd.to_timedelta(rng.integers(most, size=12), unit=unit)
            for known in (0, 2, 3, 12):
                rate = pair(frame.assign(date=dates.where(frame.index < known))).events_per_year
                assert rate is None or (known > 2 and 0 < rate < np.inf)


def test_only_returns_are_taken_for_returns():
    rng = np.random.default_rng(0)
    normal, heavy = rng.normal(size=(2, 2000)), rng.standard_t(4, (2, 2000))
    persistent = pd.DataFrame(heavy.T).ewm(alpha=0.3).mean().to_numpy().T

    def holds(values, names="xy"):
        return holds_returns(cc.Sample.from_data(pd.DataFrame(values.T, columns=list(names))))

    assert holds(heavy)
    assert holds(normal / 100)
    assert holds(normal, ["ret_a", "Return B"])
    assert not holds(normal)
    assert not holds(persistent)
    assert not holds(np.abs(heavy))
    assert not holds(heavy, ["Surge at Dover", "Surge at Harwich"])
