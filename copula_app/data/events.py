"""The choice of events, for tables with dates."""

import calendar
import weakref
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

import copula_core as cc
from copula_core.base.returns import holds_returns
from copula_core.tables.events import BY_THRESHOLD, EVENTS, LONGEST_GAP, WIDEST_WINDOW, side_of
from copula_core.tables.spacing import DAYS_A_YEAR
from copula_core.tables.timeline import as_numbers, find_timeline

from ..ui import state, widgets
from .dataset import Dataset

_ALL = "all"
_KINDS = {_ALL: "All rows", **EVENTS}
_MONTHS = dict(enumerate(calendar.month_name[1:], 1))
_MIN_ROWS_A_YEAR = 11  # a monthly series with a few gaps; sparser rows are events already
_YEARS_FOR_MAXIMA = 19.9  # 20 calendar years span a little less, and give enough maxima


def suited_kind(table: cc.Table) -> str | None:
    """The events to begin with: "all" for all rows, and None for a table without dates."""
    return state.latest("suited_events", weakref.ref(table), lambda: _suited_to_dates(table))


def _suited_to_dates(table: cc.Table) -> str | None:
    timeline = find_timeline(table.frame)
    if timeline is None or timeline.times.dtype.kind != "M":
        return None
    days = as_numbers(timeline.times.dropna().drop_duplicates())
    years = days.max(initial=0) / DAYS_A_YEAR
    if years < 1 or len(days) < _MIN_ROWS_A_YEAR * years:
        return _ALL
    return "annual-maxima" if years >= _YEARS_FOR_MAXIMA else "peaks"


def _first_kind(data: Dataset, suited: str) -> str:
    """All rows for returns, whose risk is that of every row, and where too few events are found."""
    if suited == _ALL or data.transform != "none" or holds_returns(data.whole):
        return _ALL
    usable = (kind for kind in dict.fromkeys([suited, "peaks"]) if _has_events(data, kind))
    return state.latest("first_events", data.identity, lambda: next(usable, _ALL))


def _has_events(data: Dataset, kind: str) -> bool:
    try:
        _picked(data, {"events": kind})
    except cc.InputError:
        return False
    return True


def page_events(data: Dataset) -> Dataset:
    """Controls for a page's own events, and those events without their table.

    The chosen data stay as they are.
    """
    source = data.source
    if source is None or (suited := suited_kind(source.table)) is None:
        return data
    start = {"events": data.choices.get("events") or _first_kind(data, suited), **data.choices}
    place = source.table.pairable_columns.index(data.choices["x"])
    found = _picked(data, event_controls("Events", source.key, place, start))
    st.caption(f"This page uses {found.size}.")
    return found


def _picked(data: Dataset, events: Mapping[str, Any]) -> Dataset:
    """The latest result is kept with its subsample, but without the table, which can be freed."""
    inputs = data.identity, data.fitting_size, repr(events)
    return state.latest("events", inputs, lambda: replace(data.with_events(events), source=None))


def event_controls(label: str, key: str, column: int, start: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of Table.pair that choose the events of the numeric column in this place.

    `start` has those to begin with. Options that are left at their defaults are omitted.
    """
    meaning = (
        "Keep all rows, the highs of x (annual maxima, or peaks over a threshold) or its lows "
        "(annual minima, or troughs below a threshold)."
    )
    kind = widgets.choice(label, f"{key}_events", _KINDS, start.get("events"), meaning)
    if kind == _ALL:
        return {}
    choices: dict[str, Any] = {"events": kind}
    side = side_of(kind)
    *places, last = st.columns(3 if kind in BY_THRESHOLD else 2)
    if kind in BY_THRESHOLD:
        with places[0]:  # a threshold belongs to one tail of one column, so each has its own
            name = "threshold" if kind == "peaks" else "below"
            meaning = (
                f"{EVENTS[kind]} of x lie {side.beyond} this level, which by default gives about "
                "eight a year."
            )
            choices["threshold"] = widgets.optional_decimal(
                name.title(),
                f"{key}_{name}{column}",
                default=start.get("threshold") if start.get("events") == kind else None,
                help=meaning,
            )
        with places[1]:
            meaning = (
                f"Declustering: values {side.beyond} the threshold at most this many days apart "
                "count as one event."
            )
            choices["gap"] = widgets.optional_decimal(
                "Gap", f"{key}_gap", (0, LONGEST_GAP), start.get("gap"), meaning
            )
    else:
        with places[0]:
            month = widgets.choice(
                "A year begins in",
                f"{key}_month",
                _MONTHS,
                start.get("first_month"),
                f"Each {side.extreme} is taken over a year from this month, such as a water year.",
            )
            choices["first_month"] = month if month > 1 else None
    with last:
        meaning = f"Take the {side.extreme} of y within this many days either side of each event."
        choices["window"] = widgets.optional_decimal(
            "Window", f"{key}_window", (0, WIDEST_WINDOW), start.get("window"), meaning, "0"
        )
    return {name: value for name, value in choices.items() if value is not None}
