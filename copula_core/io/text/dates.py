"""Columns of dates."""

import re
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandas.tseries.api import guess_datetime_format

from .cells import DATE_AND_HOUR, PACKED_DATE_AND_TIME, is_date
from .numerals import TextColumn

# Daily prices are stamped with local midnight, which east of Greenwich is the day before in UTC.
_LOCAL_MIDNIGHT = r"[ T]00:00:00[-+]\d\d:?\d\d$"


def parse_dates(column: TextColumn, name: str, notes: list[str]) -> pd.Series | None:
    """The column as dates, or None if it does not hold dates."""
    probe = column.probe(30)
    if not probe or np.mean([is_date(each) for each in probe]) < 0.8:
        return None
    texts = pc.if_else(column.absent, None, column.texts)
    try:
        return pc.cast(texts, pa.timestamp("us")).to_pandas()  # ISO dates, quickly
    except pa.ArrowInvalid:
        series = texts.to_pandas()
    first = next(filter(is_date, probe))
    if "Q" in first:
        parts = (
            series.str.replace(r"^(Q\d)\W(\d+)$", r"\2\1", regex=True)
            .str.extract(r"^(\d{4})\W?Q([1-4])$")
            .astype(float)
        )
        return pd.to_datetime(
            {"year": parts[0], "month": 3 * parts[1] - 2, "day": 1}, errors="coerce"
        )
    if re.fullmatch(DATE_AND_HOUR, first):
        series = series.str.replace(f"^{DATE_AND_HOUR}$", r"\1 \2:\3", regex=True)
        series = series.str.replace(":$", ":00", regex=True)
    elif re.fullmatch(PACKED_DATE_AND_TIME, first):
        series = series.str.replace(
            f"^{PACKED_DATE_AND_TIME}$", r"\1-\2-\3 \4\5:\6:\7", regex=True
        ).str.replace(":$", ":00", regex=True)
    elif series.dropna().str.contains(_LOCAL_MIDNIGHT).all():
        series = series.str.replace(_LOCAL_MIDNIGHT, "", regex=True)
    elif re.fullmatch(r"\d{4}M\d+", first):
        series = series.str.replace("M", "-")
    elif re.fullmatch(r"[A-Za-z]+[- ]\d\d", first):
        series = "1 " + series.str.replace("-", " ")
    if not re.match(r"\d{1,2}[-/.]\d{1,2}[-/.]", first):
        dates = _read(series, day_first=False)
    else:
        dates = _day_or_month_first(series, first, name, notes)
    return dates if dates.count() >= 0.8 * np.sum(~column.absent) else None


def _day_or_month_first(series: pd.Series, first: str, name: str, notes: list[str]) -> pd.Series:
    fields = series.str.extract(r"^(\d{1,2})[-/.](\d{1,2})").astype(float).max()
    if fields.max() > 12:
        return _read(series, day_first=bool(fields[0] > 12))
    readings = {
        day_first: _read(series, day_first) for day_first in ("." in first, "." not in first)
    }
    # Where both readings are valid, the one with the more even steps is the likelier.
    day_first = min(
        readings,
        key=lambda each: (
            np.ptp(np.nan_to_num(readings[each].diff().dt.days.to_numpy(float)[1:]), axis=0)
            if len(series) > 1
            else 0
        ),
    )
    notes.append(
        f"“{name}” could be day-first or month-first: “{first}” was read "
        f"{'day' if day_first else 'month'}-first."
    )
    return readings[day_first]


def _date_format(series: pd.Series, day_first: bool) -> str:
    """The format of the first date. Left to infer it, pandas warns if there is none."""
    first = next(iter(series.dropna()), "")
    # It also warns if `dayfirst` is wrong.
    if fields := re.match(r"(\d{1,2})[-/.](\d{1,2})", first):
        day_first = int(fields[1]) > 12 or (day_first and int(fields[2]) <= 12)
    return guess_datetime_format(first, dayfirst=bool(fields) and day_first) or "mixed"


def _read(series: pd.Series, day_first: bool) -> pd.Series:
    read = partial(pd.to_datetime, dayfirst=day_first, errors="coerce", utc=True)
    dates = read(series, format=_date_format(series, day_first))
    if (unread := dates.isna() & series.notna()).any():
        dates = dates.fillna(read(series[unread], format="mixed"))
    dates = dates.dt.tz_localize(None)
    if (
        len(dates)
        and dates.max() - dates.min() > pd.Timedelta(days=365 * 90)
        and not series.str.contains(r"\d{4}").any()
    ):
        late = dates > pd.Timestamp.now()  # two-digit years that were put in the wrong century
        dates = dates.mask(late, dates - pd.DateOffset(years=100))
    return dates
