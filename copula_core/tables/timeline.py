"""When each row was observed, from a column of dates or from a date split over several columns."""

import calendar
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..numerics.arrays import Array
from .messages import listed

# Each part's names, and its minimum and maximum. The first "mm" is the month.
_PARTS = {
    "year": (
        "(?:water |calendar )?year|yr|yyyy|yy|aaaa|jjjj|jahr|année|annee|año|ano|anno|jaar",
        0,
        2200,
    ),
    "month": ("month|mnth|mth|mon|mo|mm|monat|mois|mes|maand", 1, 12),
    "quarter": ("quarter|qtr|quartal", 1, 4),
    "day": ("day|dy|dd|jj|da|tag|jour|día|dia|dag", 1, 31),
    "day of year": ("doy|day|day.of.year|yday|jday|julian.day", 1, 366),
    "hour": ("hour|hr|hh|stunde|heure|hora|uur", 0, 24),
    "minute": ("minute|min|mn|mm|mi", 0, 59),
    "second": ("second|sec|ss", 0, 59),
}
_FINER = {
    "year": ("month", "quarter", "day of year"),
    "month": ("day",),
    "day": ("hour",),
    "hour": ("minute",),
    "minute": ("second",),
}
_SECONDS = {"day": 86400, "day of year": 86400, "hour": 3600, "minute": 60, "second": 1}
_MONTHS = {
    name.lower(): number
    for names in (calendar.month_name, calendar.month_abbr)
    for number, name in enumerate(names)
    if name
}
UNNAMED = re.compile(r"Column \d+")  # what the reader calls a column without a name
_CLOCK_NAME = re.compile(r"\W*(?:time|hhmm(?:ss)?|hrmn)\W*", re.IGNORECASE)
_CLOCK = r"(\d{1,2}):(\d\d)(?::(\d\d))?"


@dataclass(frozen=True, eq=False)
class Timeline:
    columns: tuple[str, ...]
    times: pd.Series  # dates, or years as numbers

    @property
    def title(self) -> str:
        return listed(self.columns)

    @property
    def key_name(self) -> str:
        """The name of a single column that holds the times."""
        return self.columns[0] if len(self.columns) == 1 else "Date"


def find_timeline(frame: pd.DataFrame) -> Timeline | None:
    for name, column in frame.items():
        if column.dtype.kind == "M":
            return _with_time_of_day(frame, Timeline((name,), column))
    for name in sorted(frame, key=lambda each: not _is_named(each, "year")):
        if frame[name].dtype.kind in "iuf" and (found := _from_year(frame, name)):
            return found
    return None


def names_a_part(name: str) -> bool:
    """Whether this names a part of a date. Not "min" or "sec", which also name measurements."""
    return any(_is_named(name, part) for part in _PARTS if part not in ("minute", "second"))


def as_numbers(times: pd.Series) -> Array:
    """Days for dates, with NaN where there is none."""
    if times.dtype.kind == "M":
        times = (times - times.min()) / pd.Timedelta(days=1)
    return np.asarray(times.to_numpy(float))


def _is_named(name: str, part: str) -> bool:
    return re.fullmatch(_PARTS[part][0], str(name).strip("#% "), re.IGNORECASE) is not None


def _from_year(frame: pd.DataFrame, year: str) -> Timeline | None:
    named = _is_named(year, "year")
    if not named and not (UNNAMED.fullmatch(str(year)) and frame[year].between(1600, 2200).all()):
        return None
    found = Timeline((year,), frame[year])
    if (years := part_values(frame[year], "year")) is not None:
        years = np.where(years < 100, years + np.where(years < 50, 2000, 1900), years)
        parts, last = {"year": years}, "year"
        while following := _next_part(frame, found, last):
            name, last, values = following
            parts[last] = values
            finer = Timeline((*found.columns, name), assembled(parts, frame.index))
            if finer.times.count() < 0.9 * found.times.count() or (
                UNNAMED.fullmatch(name) and not mostly_ordered(finer.times)
            ):
                break
            found = finer
            if last in ("day", "day of year"):
                found = _with_time_of_day(frame, found)
                break
    return found if named or len(found.columns) > 1 else _if_yearly(found)


def _if_yearly(found: Timeline) -> Timeline | None:
    """An unnamed column on its own is taken as years only if it steps through them in order."""
    steps = np.diff(found.times)
    yearly = len(steps) > 4 and abs(np.median(steps)) == 1
    return found if yearly and (np.all(steps > 0) or np.all(steps < 0)) else None


def _with_time_of_day(frame: pd.DataFrame, days: Timeline) -> Timeline:
    """The dates with their hours and minutes, if other columns hold these."""
    found, last = days, "day"
    while following := _next_part(frame, found, last):
        name, last, values = following
        if found is days and not days.times.dt.normalize().equals(days.times):
            return days
        times = found.times + pd.to_timedelta(values * _SECONDS[last], unit="s")
        if UNNAMED.fullmatch(name) and not (mostly_ordered(times) and times.is_unique):
            break
        found = Timeline((*found.columns, name), times)
    clock = _neighbour(frame, days)
    seconds = _clock_seconds(frame[clock]) if found is days and clock else None
    if clock and seconds is not None and np.all(seconds <= 86400) and not days.times.is_unique:
        return Timeline((*days.columns, clock), days.times + pd.to_timedelta(seconds, unit="s"))
    return found


def _clock_seconds(column: pd.Series) -> Array | None:
    """Seconds since midnight, from times like 09:30 or, in a column so named, 930 or 93000."""
    if column.dtype.kind in "iu" and _CLOCK_NAME.fullmatch(str(column.name)):
        packed = column.to_numpy(float) * (100 if column.max() <= 2400 else 1)
        hours, minutes, seconds = packed // 10000, packed // 100 % 100, packed % 100
        # Numbers that all stay under 100 are hours or durations.
        fits = column.min() >= 0 and column.max() >= 100 and max(minutes.max(), seconds.max()) < 60
        return np.asarray(3600 * hours + 60 * minutes + seconds) if fits else None
    if not re.fullmatch(_CLOCK, str(column.iloc[0])):
        return None
    codes, clocks = pd.factorize(column, use_na_sentinel=False)
    fields = pd.Series(clocks).astype(str).str.extract(f"^{_CLOCK}$").astype(float)
    return np.asarray((3600 * fields[0] + 60 * fields[1] + fields[2].fillna(0)).to_numpy()[codes])


def _neighbour(frame: pd.DataFrame, found: Timeline) -> str | None:
    place = list(frame).index(found.columns[-1]) + 1
    return frame.columns[place] if place < frame.shape[1] and len(frame) else None


def _next_part(frame: pd.DataFrame, found: Timeline, last: str) -> tuple[str, str, Array] | None:
    """The column, name and values of the next finer part of the date, such as month after year."""
    for part in _FINER.get(last, ()):
        names = [name for name in frame if name not in found.columns and _is_named(name, part)]
        beside = _neighbour(frame, found)
        if part == "month" and _abbreviates_month(frame, beside):
            names.append(str(beside))
        # Once every row has a time of its own, a nameless column is more likely a measurement.
        if beside and UNNAMED.fullmatch(str(beside)) and part != "quarter":
            names += [] if found.times.is_unique else [beside]
        for name in names:
            if (values := part_values(frame[name], part)) is not None:
                return name, part, values
    return None


def _abbreviates_month(frame: pd.DataFrame, name: str | None) -> bool:
    """Mn is also minutes and manganese, so it needs a day beside it or must count up."""
    if str(name).lower() != "mn" or frame[name].dtype.kind not in "iuf":
        return False
    counts_up = (frame[name].diff().abs() == 1).mean() > 0.8
    return bool(counts_up) or any(_is_named(each, "day") for each in frame)


def part_values(column: pd.Series, part: str) -> Array | None:
    if column.dtype.kind not in "iuf":
        if part != "month":
            return None
        months = column.map(
            {each: _MONTHS.get(str(each).lower().rstrip(".")) for each in column.dropna().unique()}
        )
        if months.count() < column.count():
            return None
        column = months
    values: Array = column.to_numpy(float, na_value=np.nan)
    present, (_, low, high) = values[~np.isnan(values)], _PARTS[part]
    fits = np.all((low <= present) & (present <= high) & (np.floor(present) == present))
    return values if fits and len(present) > len(values) / 2 else None


def assembled(parts: dict[str, Array], index: pd.Index) -> pd.Series:
    """The dates, with none where a part is missing or there is no such day."""
    month = 3 * parts["quarter"] - 2 if "quarter" in parts else parts.get("month", 1)
    months = 12 * (parts["year"] - 1970) + month - 1
    seconds = np.zeros(len(index))
    for part in parts.keys() & _SECONDS.keys():
        seconds += (parts[part] - _PARTS[part][1]) * _SECONDS[part]
    known = np.isfinite(months + seconds)
    starts = np.where(known, months, 0).astype(np.int64).astype("M8[M]")
    times = starts.astype("M8[us]") + np.where(known, seconds, 0).astype(np.int64).astype("m8[s]")
    if "day" in parts:
        known &= times.astype("M8[M]") == starts
    return pd.Series(times, index).where(known)


def reversals(times: Array) -> Array:
    """Which steps go against the direction of most, as where the dates start again."""
    steps = np.diff(times)
    return np.asarray(min(steps < 0, steps > 0, key=np.count_nonzero))


def mostly_ordered(times: pd.Series) -> bool:
    steps = np.diff(as_numbers(times.dropna()))
    forward, backward = np.sum(steps > 0), np.sum(steps < 0)
    return bool(min(forward, backward) <= 0.1 * (forward + backward))
