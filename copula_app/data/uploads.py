"""The user's own file: receiving it, saying how it was read, and overriding the guesses."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import streamlit as st
from starlette.formparsers import MultiPartParser

import copula_core as cc
from copula_core.tables.limits import MAX_BYTES
from copula_core.tables.splitting import SEPARATOR_NAMES

from ..paths import FILE_VARIABLE
from ..ui.text import show_notes, show_table

# The server would otherwise spill any upload over 1 MB into a temporary file.
MultiPartParser.spool_max_size = 2 * MAX_BYTES

FILE_SOURCE = "File"
_ENCODINGS = (
    "utf-8",
    "utf-16",
    "cp1252",
    "cp1250",
    "cp1251",
    "latin-1",
    "mac_roman",
    "cp850",
    "cp932",
    "gb18030",
)


class Reading(NamedTuple):
    """A table with what it takes to read it again. `key` differs for each file and set of options."""

    name: str
    options: dict[str, Any]
    table: cc.Table
    key: str


@dataclass
class _Desk:
    """One window's latest file, and its latest good reading, which may be of an earlier file."""

    name: str = ""
    source: bytes | Path | None = None
    number: int = 0
    options: dict[str, Any] = field(default_factory=dict)
    attempts: int = 0
    sheets: tuple[str, ...] = ()
    problem: str = ""
    shown_on: str = ""  # the page that shows its first rows
    reading: Reading | None = None

    def receive(self, name: str, source: bytes | Path, page: str) -> None:
        self.shown_on = page
        self.name, self.source, self.number, self.sheets = name, source, self.number + 1, ()
        self.read({})
        st.session_state["data"] = FILE_SOURCE

    def read(self, options: dict[str, Any]) -> None:
        assert self.source is not None
        self.options, self.attempts = options, self.attempts + 1
        try:
            table = cc.read_table(self.source, **options)
        except cc.InputError as error:
            self.problem = f"“{self.name}”: {error}"
        else:
            self.problem, self.sheets = "", table.sheets
            self.reading = Reading(self.name, options, table, f"file{self.attempts}")


def uploader(page: str) -> None:
    _desk()
    st.file_uploader(
        "Upload your data",
        key="uploader",
        on_change=_take_upload,
        args=(page,),
        label_visibility="collapsed",
    )


def paste_box(page: str) -> None:
    def take() -> None:
        _desk().receive("pasted.txt", st.session_state["pasted"].encode(errors="replace"), page)

    with st.popover("Or paste cells", type="tertiary"):
        st.text_area("Cells copied from a spreadsheet", key="pasted", height=160)
        st.button("Use these cells", on_click=take)


def first_rows(page: str) -> None:
    """A new file as it was read, until the user has agreed or moved on to another page."""
    desk = _desk()
    desk.shown_on = page if desk.shown_on == page else ""
    if not (desk.shown_on and desk.reading) or desk.problem:
        return
    with st.container(horizontal=True, border=True, key="first_rows"):
        with st.container():
            _show_rows(desk.reading.table, 3)
        with st.container(height=100, border=False, gap=None):
            _show_reading_notes(desk.reading.table)
        with st.container(width="content"):
            st.button("Looks right", on_click=setattr, args=(desk, "shown_on", ""))


def _show_rows(table: cc.Table, count: int) -> None:
    start = table.frame.iloc[:count, :40]
    cells = start.astype(str).where(start.notna(), "").map(lambda cell: cell[:60])
    show_table(cells.to_dict("records"))


def _show_reading_notes(table: cc.Table) -> None:
    st.caption(f"Read {len(table.frame):,} rows and {table.frame.shape[1]:,} columns.")
    show_notes(table.notes)


def reading_panel() -> tuple[Reading | None, str]:
    """Say how the file was read. Returns the latest good reading, and what is wrong, if anything."""
    desk = _desk()
    if desk.source is None:
        return (
            None,
            "Upload a file. A shared link does not carry its data, so the file "
            "must be uploaded again.",
        )
    with st.popover("How it was read", width="stretch"), st.container(width=620):
        summary = st.container()
        if (options := _overrides(desk)) != desk.options:
            desk.read(options)
        if desk.reading and not desk.problem:
            with summary:
                _show_rows(desk.reading.table, 6)
                _show_reading_notes(desk.reading.table)
    return desk.reading, desk.problem


def offer_missing_codes() -> None:
    desk = _desk()
    if desk.reading and not desk.problem and (codes := desk.reading.table.suspected_codes):
        shown = [f"{code:.10g}" for code in codes]
        st.button(
            f"Treat {', '.join(shown)} as missing",
            type="primary",
            on_click=_add_codes,
            args=(desk, shown),
        )


def _desk() -> _Desk:
    if "desk" not in st.session_state:
        st.session_state["desk"] = _Desk()
        if path := os.environ.get(FILE_VARIABLE):
            st.session_state["desk"].receive(Path(path).name, Path(path), "home")
    desk: _Desk = st.session_state["desk"]
    return desk


def _take_upload(page: str) -> None:
    if (file := st.session_state["uploader"]) is not None:
        _desk().receive(file.name, file.getvalue(), page)


def _add_codes(desk: _Desk, codes: list[str]) -> None:
    key = f"missing_{desk.number}"
    st.session_state[key] = " ".join([*st.session_state.get(key, "").split(), *codes])


def _overrides(desk: _Desk) -> dict[str, Any]:
    def pick(label: str, name: str, options: dict[Any, str]) -> Any:
        return st.selectbox(
            label,
            list(options),
            None,
            options.__getitem__,
            f"{name}_{desk.number}",
            placeholder="Guess",
            persist_state="session",
        )

    options: dict[str, Any] = {}
    left, middle, right = st.columns(3)
    with left:
        options["separator"] = pick(
            "Separator", "separator", {mark: name.title() for mark, name in SEPARATOR_NAMES.items()}
        )
        options["header_row"] = st.number_input(
            "Header row",
            0,
            2000,
            None,
            key=f"header_{desk.number}",
            placeholder="Guess",
            help="From 1, or 0 for none.",
            persist_state="session",
        )
    with middle:
        options["decimal"] = pick("Decimal mark", "decimal", {".": "Point", ",": "Comma"})
        options["missing"] = (
            st.text_input(
                "Missing-value codes",
                key=f"missing_{desk.number}",
                help="With spaces between them.",
                persist_state="session",
            ).split()
            or None
        )
    with right:
        options["encoding"] = pick("Encoding", "encoding", {name: name for name in _ENCODINGS})
        if len(desk.sheets) > 1:
            options["sheet"] = pick("Sheet", "sheet", {name: name for name in desk.sheets})
    return {name: value for name, value in options.items() if value is not None}
