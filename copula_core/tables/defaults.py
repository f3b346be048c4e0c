"""Why a table may have no default pair."""

import re
from typing import NamedTuple

import pandas as pd

from .keys import names_measures, series_columns
from .measurements import coordinates
from .messages import listed
from .periods import periods_across
from .timeline import Timeline

_TIME_NAME = re.compile(r"(?i)date|time|period|year|quarter|month|week|day|season")


class Obstacle(NamedTuple):
    """Why there is no default pair. The library, the command and the page each add their advice."""

    reason: str
    pivot: str | None = None  # the column whose values should become columns


def find_obstacle(
    frame: pd.DataFrame, numeric: list[str], measured: list[str], timeline: Timeline | None
) -> Obstacle | None:
    """None if the first two measurements, or a lone one and its lag, make a sensible pair."""
    periods = periods_across(numeric)
    if periods is not None and (names := series_columns(frame, numeric, timeline)):
        return Obstacle(
            f"The table has a column for each {str(periods.name).lower()}, from "
            f"“{periods.index[0]}” to “{periods.index[-1]}”, so its series are in the rows.",
            names[0],
        )
    if len(measured) > 1:
        return None
    if not measured:
        reason = "No column looks like a measurement."
        if numeric:
            reason += (
                f" The numeric ones ({listed(numeric)}) look like keys, codes, weights, "
                "coordinates or times, or hardly vary."
            )
        return Obstacle(reason)
    names = series_columns(frame, numeric, timeline)
    if names and not _one_quantity(frame[names[0]], timeline):
        return Obstacle(
            f"“{measured[0]}” holds several series, which “{names[0]}” tells apart.", names[0]
        )
    if timeline is None and (label := _label_of_cases(frame, numeric)):
        return Obstacle(
            f"Only “{measured[0]}” looks like a measurement, and the rows are cases (see "
            f"“{label}”) rather than times, so it is not paired with its own lag."
        )
    return None


def _one_quantity(series: pd.Series, timeline: Timeline | None) -> bool:
    """Whether the rows are one dated series for each station or ticker, which has a lag."""
    if timeline is None or names_measures(str(series.name)):
        return False
    return bool(pd.concat([series, timeline.times], axis=1).duplicated().mean() < 0.01)


def _label_of_cases(frame: pd.DataFrame, numeric: list[str]) -> str | None:
    """A column that gives each row its own name or place. Times that were not read do not count."""
    start, places = frame.iloc[:1000], coordinates(frame, numeric)
    for name, column in start.items():
        if name in places or (name not in numeric and not _TIME_NAME.search(name)):
            worded = name in places or column.astype(str).str.match(r"[^\W\d]").mean() > 0.9
            if worded and column.nunique() > 0.9 * len(start):
                return str(name)
    return None
