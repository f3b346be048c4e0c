"""The data panel's controls that make a pair of a table."""

from typing import Any

import streamlit as st

import copula_core as cc

from ..ui import widgets

TRANSFORMS = {
    "none": "As they are",
    "differences": "Differences",
    "log-returns": "Log returns",
    "garch": "GARCH residuals",
    "log-returns-garch": "GARCH residuals of log returns",
}
_MOST_GROUPS = 300


def pair_controls(table: cc.Table, key: str, paired: bool) -> dict[str, Any]:
    """The arguments of Table.pair, but for events. A page that is not `paired` chooses its columns."""
    names, (x, y) = {name: name for name in table.numeric_columns}, table.default_pair()
    if paired:
        x = widgets.choice("First column (x)", f"{key}_x", names, x)
        y = widgets.choice("Second column (y)", f"{key}_y", names, y)
    choices: dict[str, Any] = {"x": x, "y": y}
    with st.expander(f"Differences{', lags' * paired} and groups", type="compact"):
        choices["transform"] = widgets.choice("Use the values", f"{key}_transform", TRANSFORMS)
        meaning = "Take x this many rows before y. A column against itself has a lag of at least 1."
        lag = widgets.whole_number("Lag of x", f"{key}_lag", (0, 1000), 0, meaning) if paired else 0
        choices["lag"] = max(lag, int(x == y))
        groups = _group_values(table)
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


def _group_values(table: cc.Table) -> dict[str, list[str]]:
    """The values of each column that has few enough to filter on, kept for the latest table."""
    known, groups = st.session_state.get("groups", (None, {}))
    if known is not table:
        groups = {}
        for name, column in table.frame.iloc[:, :200].items():
            most = 30 if name in table.numeric_columns else _MOST_GROUPS
            if column.dtype.kind != "M" and column.iloc[:2000].nunique() <= most:
                values = sorted(column.dropna().unique())
                if 1 < len(values) <= min(most, len(column) // 10):
                    groups[name] = list(map(str, values))
        st.session_state["groups"] = table, groups
    return dict(groups)
