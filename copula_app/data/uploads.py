"""The user's own files: receiving them, saying how they were read, and overriding the guesses."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

import copula_core as cc
from copula_core.io.columns import codes_by_column
from copula_core.io.text.splitting import SEPARATOR_NAMES
from copula_core.tables.joining import shared_keys
from copula_core.tables.limits import MAX_BYTES
from copula_core.tables.messages import listed

from ..paths import FILE_VARIABLE
from ..ui import internals, state
from ..ui.file_field import file_field
from ..ui.links import DATA, short_key
from ..ui.text import literal, show_notes, show_table
from .session_files import PASTED, File, Reading, SessionFiles
from .text_columns import order_control, show_unusable

FILE = "file"
_OPTION_MEANINGS = {
    "sheet": "The workbook's sheet, or the archive's member, to read.",
    "table": "Which of the file's several tables to read.",
    "separator": "The character between the fields of a row.",
    "decimal": "The character before a number's decimals, as in 1.5 or 1,5.",
    "encoding": "The file's character encoding, which matters if accented letters look wrong.",
}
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


def uploader() -> None:
    """A button for one file or several. It starts afresh each time, since the session keeps them."""
    internals.keep_uploads_in_memory(2 * MAX_BYTES)
    _session_files()  # which opens the files named on the command line, before the source is read
    with st.container(key="uploader"):
        file_field(
            "Upload one file, or several to match on their dates",
            "uploader",
            _receive,
            accept_multiple_files=True,
            label_visibility="collapsed",
        )


def paste_box() -> None:
    def take() -> None:
        _receive([(PASTED, st.session_state["pasted"].encode(errors="replace"))])

    with st.popover("Or paste cells", type="tertiary"):
        st.text_area("Cells copied from a spreadsheet", key="pasted", height=160)
        st.button("Use these cells", on_click=take)


def first_rows() -> None:
    """A new file as it was read, until the user has confirmed it or moved on to another page."""
    session = _session_files()
    if session.shown_on != state.current_page():
        session.confirm()
    if not (session.shown_on and session.reading) or session.problem:
        return
    with st.container(horizontal=True, border=True, key="first_rows"):
        with st.container():
            _show_rows(session.reading.table, 3)
        with st.container(gap=None, key="reading_notes"):
            _show_reading_notes(session.reading.table)
            for file in session.files:
                show_unusable(file)
        with st.container(width="content"):
            st.button("Looks right", on_click=session.confirm)
            if session.earlier:
                names = literal(" + ".join(each.name for each in session.earlier))
                meaning = "Matches the rows of the files on their dates."
                st.button(f"Join with {names}", on_click=session.join_earlier, help=meaning)


def _show_rows(table: cc.Table, count: int) -> None:
    start = table.frame.iloc[:count, :40]
    cells = start.astype(str).where(start.notna(), "").map(lambda cell: cell[:60])
    show_table(cells.to_dict("records"))


def _show_reading_notes(table: cc.Table) -> None:
    st.caption(f"Read {len(table.frame):,} rows and {table.frame.shape[1]:,} columns.")
    show_notes(table.notes)


def reading_panel() -> tuple[Reading | None, str]:
    """Say how the files were read. Returns the latest good reading, and what is wrong, if anything."""
    session = _session_files()
    if not session.files:
        return (
            None,
            "Upload a file. A shared link does not carry its data, so it must be uploaded again.",
        )
    with st.popover("How it was read", width="stretch"), st.container(width=620):
        for file in session.files:
            if len(session.files) > 1:
                st.markdown(f"**{literal(file.name)}**")
            options = _parts(file)
            summary = st.container()
            if (options := _given(options | _overrides(file))) != file.options:
                if not _same_table(options, file):
                    file.codes, file.order = {}, {}
                file.options = options
                session.read(file)
            if file.table and not file.problem:
                with summary:
                    _show_rows(file.table, 3)
                    _show_reading_notes(file.table)
                    show_unusable(file)
    for file in session.files:
        order_control(session, file)
    if len(session.files) > 1 and (on := _key_to_match(session)) != session.on:
        session.on = on
        session.read()
    return session.reading, session.problem


def offer_missing_codes(table: cc.Table, used: Sequence[str]) -> None:
    """Offer to drop codes like −99 that stand out in these columns. Elsewhere they may be real."""
    session = _session_files()
    suspect = [each for each in session.files if each.table and each.table.suspected_codes]
    if not suspect or session.problem:
        return
    in_use = codes_by_column(replace(table, numeric_columns=list(dict.fromkeys(used))))
    for file in suspect:
        assert file.table is not None
        # A join or a pivot renames columns, so there the codes themselves must match.
        codes = in_use if file.table is table else _sharing_codes(file.table, in_use)
        if found := sorted({code for each in codes.values() for code in each}):
            shown = ", ".join(f"{code:.10g}" for code in found).replace("-", "−")
            st.button(
                literal(f"Treat {shown} as missing in {listed(list(codes))}"),
                key=f"accept_{file.number}_{short_key(used)}",
                help=literal(f"It stands far from the other values of {file.name}."),
                type="primary",
                on_click=_accept_codes,
                args=(session, file, codes),
            )


def _sharing_codes(
    table: cc.Table, in_use: Mapping[str, tuple[float, ...]]
) -> dict[str, tuple[float, ...]]:
    wanted = {code for codes in in_use.values() for code in codes}
    return {name: codes for name, codes in codes_by_column(table).items() if wanted & {*codes}}


def _session_files() -> SessionFiles:
    if "session_files" not in st.session_state:
        st.session_state["session_files"] = SessionFiles()
        if paths := os.environ.get(FILE_VARIABLE):
            _receive([(Path(each).name, Path(each)) for each in paths.split("\n")])
    session: SessionFiles = st.session_state["session_files"]
    return session


def _receive(sources: Sequence[tuple[str, bytes | Path]]) -> None:
    state.Setting(DATA, "source").set(FILE)
    _session_files().receive(sources, state.current_page())


def _accept_codes(session: SessionFiles, file: File, codes: Mapping[str, Sequence[float]]) -> None:
    for name, found in codes.items():
        file.codes[name] = [*file.codes.get(name, []), *map(float, found)]
    session.read(file)


def _same_table(options: Mapping[str, Any], file: File) -> bool:
    """Whether these options leave the columns' names as they are."""
    return all(
        options.get(name) == file.options.get(name)
        for name in {*options, *file.options} - {"missing", "decimal"}
    )


def _key_to_match(session: SessionFiles) -> str | None:
    keys = shared_keys([each.table for each in session.files if each.table])
    return st.selectbox(
        "Match the files on",
        keys,
        keys.index(session.on) if session.on in keys else None,
        key=f"on_{session.received}",
        help="The column whose values say which rows of the files belong together.",
        placeholder="Their dates",
        persist_state="session",
    )


def _pick(file: File, label: str, name: str, options: dict[Any, str]) -> Any:
    key = f"{name}_{file.number}"
    return st.selectbox(
        label,
        list(options),
        list(options).index(now) if (now := file.options.get(name)) in options else None,
        options.__getitem__,
        key,
        _OPTION_MEANINGS[name],
        placeholder="Guess",
        persist_state="session",
    )


def _given(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _parts(file: File) -> dict[str, Any]:
    """The choice of a sheet and a table, where the file has several."""
    options: dict[str, Any] = {}
    if file.table and len(sheets := file.table.sheets) > 1:
        options["sheet"] = _pick(file, "Sheet or member", "sheet", {name: name for name in sheets})
    if file.table and len(tables := file.table.tables) > 1:
        titles = {number: f"{number}. {each}" for number, each in enumerate(tables, 1)}
        options["table"] = _pick(file, "Table of the file", "table", titles)
    return options


def _overrides(file: File) -> dict[str, Any]:
    pick = partial(_pick, file)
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
            file.options.get("header_row"),
            key=f"header_{file.number}",
            placeholder="Guess",
            help="The row that holds the column names, counted from 1, or 0 if there is none.",
            persist_state="session",
        )
    with middle:
        options["decimal"] = pick("Decimal mark", "decimal", {".": "Point", ",": "Comma"})
        options["missing"] = (
            st.text_input(
                "Missing-value codes",
                " ".join(file.options.get("missing", ())),
                key=f"missing_{file.number}",
                help="Values that mean “missing”, such as -99 or 9999, separated by spaces.",
                persist_state="session",
            ).split()
            or None
        )
    with right:
        options["encoding"] = pick("Encoding", "encoding", {name: name for name in _ENCODINGS})
    return options
