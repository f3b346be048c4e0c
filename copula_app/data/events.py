"""The data panel's choice of events, for tables with dates."""

import calendar
from typing import Any

import streamlit as st

import copula_core as cc
from copula_core.tables.events import EVENTS, LONGEST_GAP, WIDEST_WINDOW
from copula_core.tables.record import DAYS_A_YEAR
from copula_core.tables.timeline import as_numbers, find_timeline

from ..ui import widgets

_KINDS = {"": "All rows", **EVENTS}
_MONTHS = dict(enumerate(calendar.month_name[1:], 1))
_MANY_ROWS = 11  # a year, as in a monthly series with a few holes
_YEARS_FOR_MAXIMA = 19.9  # twenty, from the first row to the last


def suited_kind(table: cc.Table) -> str | None:
    """The events to begin with: "" for all rows, and None for a table without dates."""
    known, kind = st.session_state.get("suited_events", (None, None))
    if known is not table:
        kind, timeline = None, find_timeline(table.frame)
        if timeline is not None and timeline.times.dtype.kind == "M":
            days = as_numbers(timeline.times.dropna().drop_duplicates())
            years = days.max(initial=0) / DAYS_A_YEAR
            kind = "annual-maxima" if years >= _YEARS_FOR_MAXIMA else "peaks"
            kind = kind if years >= 1 and len(days) >= _MANY_ROWS * years else ""
        st.session_state["suited_events"] = table, kind
    return None if kind is None else str(kind)


def event_controls(key: str, column: int, start: str) -> dict[str, Any]:
    """The arguments of Table.pair that choose the events of the numeric column in this place."""
    kind = _kind(f"{key}_events", start)
    if not kind:
        return {}
    choices: dict[str, Any] = {"events": kind}
    *places, last = st.columns(3 if kind == "peaks" else 2)
    if kind == "peaks":
        with places[0]:  # a threshold is in one column's units, so each column has its own
            meaning = "Peaks of x lie above this. Left empty, it gives about eight a year."
            choices["threshold"] = _number("Above", f"{key}_threshold{column}", meaning)
        with places[1]:
            meaning = "High values at most this many days apart belong to one peak."
            choices["gap"] = _number("Gap", f"{key}_gap", meaning, LONGEST_GAP)
    else:
        with places[0]:
            choices["first_month"] = widgets.choice("A year begins in", f"{key}_month", _MONTHS)
    with last:
        meaning = "Take the maximum of y within this many days either side of each event."
        choices["window"] = _number("Window", f"{key}_window", meaning, WIDEST_WINDOW, "0")
    return {name: value for name, value in choices.items() if value is not None}


def _kind(key: str, start: str) -> str:
    """All rows that were merely left standing on another page give way to `start`, once."""
    state = st.session_state
    settled = state.setdefault("settled_events", set())
    if start and key in state and key not in settled and key not in st.query_params:
        state[key] = _KINDS[start]
    meaning = "Keep only the largest x of each year, or of each spell above a threshold."
    kind = widgets.choice("Events", key, _KINDS, start, meaning)
    if start or kind:
        settled.add(key)
    return kind


def _number(
    label: str, key: str, meaning: str, most: float | None = None, empty: str = "Auto"
) -> float | None:
    value: float | None = st.number_input(
        label,
        None if most is None else 0.0,
        most,
        None,
        1.0,
        "%g",
        key,
        meaning,
        placeholder=empty,
        **widgets.IN_URL,
    )
    return value
