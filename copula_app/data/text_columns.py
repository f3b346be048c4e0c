"""A file's columns of text: why they cannot be paired, and the control that puts them in order."""

import streamlit as st

from copula_core.tables.messages import listed
from copula_core.tables.scales import holds_labels

from ..ui.links import short_key
from ..ui.text import show_notes
from .session_files import File, SessionFiles


def show_unusable(file: File) -> None:
    if file.table is None:
        return
    frame, usable = file.table.frame, set(file.table.pairable_columns)
    reasons: dict[str, list[str]] = {}
    for name, column in frame.items():
        if name in usable or column.dtype.kind == "M" or holds_labels(frame, name):
            continue
        if name in file.labels:
            reason = "text with no known order; set one under “Put text in order”"
        elif column.count():
            reason = "text with one value, or with too many to put in order"
        else:
            reason = "no values"
        reasons.setdefault(reason, []).append(name)
    show_notes(f"Cannot be in a pair: {listed(names)} ({why})." for why, names in reasons.items())


def order_control(session: SessionFiles, file: File) -> None:
    if not file.labels:
        return
    unfolded = file.table is None or bool(file.order)
    with st.expander("Put text in order", expanded=unfolded, type="compact"):
        name = st.selectbox(
            "Column of text"
            + f" in file {session.files.index(file) + 1}" * (len(session.files) > 1),
            list(file.labels),
            key=f"ordered_{file.number}",
            help="A column of text can be in a pair once its values have an order.",
            persist_state="session",
        )
        labels = st.multiselect(
            "Its values, from lowest to highest",
            file.labels[name],
            file.order.get(name),
            key=f"order_{file.number}_{short_key((name, file.labels[name]))}",
            help="Choose the lowest first. Values that you leave out count as missing.",
            placeholder="Choose the lowest first",
            persist_state="session",
        )
        with st.container(horizontal=True):
            st.button(
                "Use this order",
                key=f"use_order_{file.number}",
                disabled=len(labels) < 2 or labels == file.order.get(name),
                on_click=session.set_order,
                args=(file, name, labels),
            )
            if name in file.order:
                key = f"undo_order_{file.number}"
                st.button("Undo", key=key, on_click=session.set_order, args=(file, name, []))
