"""The data panel's controls that make a pair of a table."""

import weakref
from typing import Any

import streamlit as st

import copula_core as cc
from copula_core.tables.table import measured_columns, obstacle_to_pairing

from ..ui import state, widgets
from .dataset import Source
from .events import event_controls, suited_kind

TRANSFORMS = {
    "none": "None",
    "differences": "Differences",
    "log-returns": "Log returns",
    "garch": "GARCH residuals",
    "log-returns-garch": "GARCH residuals of log returns",
}
_MAX_GROUPS = 300  # a text column with more values holds identifiers, not groups


def pair_controls(source: Source, paired: bool, events: str | None) -> dict[str, Any]:
    """The arguments of Table.pair. A page that is not `paired` keeps the pair, but does not show it."""
    table, key = source.table, source.key
    x, y = _columns(source, paired)
    choices: dict[str, Any] = {"x": x, "y": y}
    dated = suited_kind(table) is not None
    topics = "Transforms" + (", lags" + ", events" * dated) * paired
    with st.expander(f"{topics} and groups", type="compact"):
        meaning = (
            "For time series: differences and returns remove a trend, and GARCH residuals remove "
            "volatility clustering."
        )
        choices["transform"] = widgets.choice(
            "Transform", f"{key}_transform", TRANSFORMS, help=meaning
        )
        meaning = "Take x this many rows before y, and at least 1 if both are the same column."
        least = int(x == y)
        with widgets.hidden(not paired):
            lag = widgets.whole_number("Lag of x", f"{key}_lag", (least, 1000), least, meaning)
            choices["lag"] = lag
            if dated:
                place, start = table.pairable_columns.index(x), {"events": events} if events else {}
                choices |= event_controls("Rows that every page uses", key, place, start)
        groups = state.latest("groups", weakref.ref(table), lambda: _group_values(table))
        if groups and (
            group := widgets.choice(
                "Filter on", f"{key}_group", {"": "(no filter)"} | {name: name for name in groups}
            )
        ):
            values = {value: value for value in groups[group]}
            choices["where"] = (
                group,
                widgets.choice("Keep", f"{key}_keep{list(groups).index(group)}", values),
            )
    return choices


def _columns(source: Source, paired: bool) -> tuple[str, str]:
    """Where no pair is sensible, the menus start empty and an error says what to do."""
    table, key = source.table, source.key
    names, obstacle = {name: name for name in table.pairable_columns}, obstacle_to_pairing(table)
    if obstacle is None:
        x, y = table.default_pair()
    elif paired:
        names, x, y = {"": "(choose a column)"} | names, "", ""
    else:  # the page chooses its own columns, so any pair will carry the table to it
        first = (measured_columns(table) or table.pairable_columns)[:2]
        x, y = first[0], first[-1]
    with widgets.hidden(not paired):
        x = widgets.choice("First column (x)", f"{key}_x", names, x)
        y = widgets.choice("Second column (y)", f"{key}_y", names, y)
    if obstacle and not (x and y):
        turn = f"Make one column for each value of “{obstacle.pivot}”, or choose"
        raise cc.InputError(
            f"{obstacle.reason} {turn if obstacle.pivot else 'Choose'} two columns under "
            "“Change the data”."
        )
    return x, y


def _group_values(table: cc.Table) -> dict[str, list[str]]:
    """The values of each column that has few enough to filter on."""
    groups = {}
    for name, column in table.frame.iloc[:, :200].items():
        most = 30 if name in table.pairable_columns else _MAX_GROUPS
        if column.dtype.kind != "M" and column.iloc[:2000].nunique() <= most:
            values = sorted(column.dropna().unique())
            if 1 < len(values) <= min(most, len(column) // 10):
                groups[name] = list(map(str, values))
    return groups
