"""The rows under the header, gathered into columns, and where the table ends."""

import itertools
import re
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ..errors import InputError
from ..numerics.arrays import Array
from . import cells
from .cells import Kind
from .layout import Layout, is_comment
from .limits import check_shape
from .numerals import TextColumn, matches
from .phrases import count
from .splitting import COMMENT, Row

# A column is text still to be read, or numbers that have been.
Column = TextColumn | Array

_CELLS_AT_ONCE = 200_000
_SUMMARY = re.compile(
    r"(?:grand |sub)?totals?\b|sum(?:me)?\b|mean\b|average\b|avg\b|median\b|gesamt|std\b|count\b",
    re.IGNORECASE,
)
_REMARK = re.compile(r"sources?\b|notes?\b|quelle|copyright|©|\*|.{40}", re.IGNORECASE)


def gather(
    rows: Iterator[Row],
    layout: Layout,
    missing: Collection[str],
    pad_short_rows: bool,
    notes: list[str],
) -> list[Column]:
    """The table's columns, from rows that start at its first and may run on past its last."""
    width = layout.width
    pieces = [list[Any]() for _ in range(layout.width)]
    lengths = []
    comments = 0
    while chunk := list(itertools.islice(rows, _CELLS_AT_ONCE // width + 1)):
        lengths.append(np.fromiter(map(len, chunk), np.int32, len(chunk)))
        for index, row in enumerate(chunk):
            if row and COMMENT.match(row[0]) and is_comment(row):
                chunk[index], lengths[-1][index], comments = [""] * width, -1, comments + 1
            elif len(row) != width:
                if len(row) > width and not "".join(row[width:]).strip():
                    lengths[-1][index] = width
                chunk[index] = (row + [""] * width)[:width]
        for piece, column in zip(pieces, zip(*chunk, strict=True), strict=True):
            piece.append(pa.array(column, pa.string()))
        check_shape(sum(map(len, lengths)) - 1000, width)
    if not lengths:
        raise InputError("The file has a header but no data.")
    columns = [TextColumn(pa.chunked_array(piece).combine_chunks(), missing) for piece in pieces]
    length = np.concatenate(lengths)
    # A swallowed stretch of the file looks like one cell of many lines, each with a digit.
    if any(column.matching("(?:\n.*[0-9].*){8}").any() for column in columns):
        raise InputError("One cell runs over many lines. Look for a quote that is never closed.")
    kept = _table_rows(columns, length, layout, pad_short_rows, notes)
    for fault, words in (
        (kept & (length > width), "more"),
        (kept & (length < width) & (not pad_short_rows), "fewer"),
    ):
        if fault.any():
            place = int(fault.argmax())
            raise InputError(
                f"Row {layout.start + place + 1:,} has {length[place]} cells, {words} than the "
                f"table's {width}, so its "
                "values cannot be placed. Look for an unquoted separator or a gap, or choose "
                "another separator."
            )
    if (short := kept & (length < width)).any():
        notes.append(
            f"Too short, so their last cells count as missing: {count(short.sum(), 'row')}, the "
            f"first being row {layout.start + short.argmax() + 1:,}."
        )
    if comments:
        notes.append(f"Skipped among the data: {count(comments, 'comment')}.")
    return (
        [*columns]
        if kept.all()
        else [TextColumn(column.texts.filter(kept), missing) for column in columns]
    )


def gather_clean(
    content: memoryview,
    quoted: bool,
    separator: str,
    layout: Layout,
    plain: Collection[int],
    missing: Collection[str],
) -> list[Column] | None:
    """As `gather` but many times faster, if every row is regular and the `plain` columns stay plain."""
    names = [str(column) for column in range(layout.width)]
    types = {
        name: pa.float64() if column in plain else pa.string() for column, name in enumerate(names)
    }
    spellings = {form for each in cells.MISSING for form in (each, each.upper(), each.title())} | {
        "NaN",
        *missing,
    }
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(content)),
            pyarrow.csv.ReadOptions(column_names=names),
            pyarrow.csv.ParseOptions(
                delimiter=separator, newlines_in_values=quoted, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(column_types=types, null_values=sorted(spellings)),
        )
    except pa.ArrowException:
        return None
    columns: list[Column] = [
        each.to_numpy() if column in plain else TextColumn(each.combine_chunks(), missing)
        for column, each in enumerate(table.columns)
    ]
    # A row with no number may be a gap or a footer, and a last row may be a total.
    numberless = np.logical_and.reduce(
        [np.isnan(each) for each in columns if isinstance(each, np.ndarray)]
    )
    first = columns[0]
    if isinstance(first, TextColumn):
        irregular = (
            numberless & (first.absent | (layout.kinds[0] is not Kind.DATE))
        ).any() or first.matching("^[#%!/]").any()
        return (
            None if irregular or any(map(_SUMMARY.match, first.texts[-5:].to_pylist())) else columns
        )
    return None if numberless.any() else columns


def _table_rows(
    columns: list[TextColumn], length: Array, layout: Layout, pad_short_rows: bool, notes: list[str]
) -> Array:
    """Which rows belong to the table: not gaps, repeated headers, footers or a second table."""
    numbers = [
        column for column, kind in zip(columns, layout.kinds, strict=True) if kind is Kind.NUMBER
    ]
    filled = sum((column.matching(".") for column in columns), np.zeros(len(length), dtype=int))
    valued, wordy = (
        sum((getattr(column, name) for column in numbers), np.zeros(len(length), dtype=int))
        for name in ("numeric", "wordy")
    )
    empty, dated = filled == 0, np.zeros(len(length), dtype=bool)
    if layout.kinds[0] is Kind.DATE:
        dated = columns[0].matching("^(?:[0-9Q]|[A-Za-z.]+[- ][0-9])") & (length > 1)
    foreign = ~empty & ~dated & (valued == 0) & ((wordy > 0) | (length < layout.width))
    after_gap = np.append(False, (empty & (length >= 0))[:-1])
    label_only = ~dated & (filled == 1) & (valued == 0) & ~columns[0].absent
    repeats = np.zeros(len(length), dtype=bool)
    if layout.header:
        named = [
            np.asarray(pc.equal(column.texts, name.strip()))
            for column, name in zip(columns, layout.header, strict=False)
        ]
        repeats = np.logical_and.reduce(named)
    headings = (
        foreign
        & ~repeats
        & (wordy >= max(len(numbers), 2))
        & np.append(False, (foreign | label_only)[:-1] & (filled == 1)[:-1])
    )
    # A header of years looks like data, but for its first cell.
    renamed = after_gap & columns[0].wordy & ~dated & (layout.kinds[0] in (Kind.NUMBER, Kind.DATE))
    ends = ((foreign | label_only | repeats) & after_gap) | headings | renamed
    if np.sum(after_gap) > 0.4 * len(length):  # double-spaced, so a gap means nothing
        ends = headings
    end = int(ends.argmax()) if ends.any() else len(length)

    def is_footer(row: int) -> bool:
        label = next(filter(None, (column.texts[row].as_py() for column in columns)), "")
        out_of_place = layout.kinds[0] is Kind.NUMBER and columns[0].wordy[row]
        note = (label_only[row] or out_of_place) and _REMARK.match(label)
        if length[row] < layout.width and not pad_short_rows:
            return True
        misfit = layout.kinds[0] is Kind.DATE and not dated[row] and not columns[0].absent[row]
        return bool(
            empty[row]
            or foreign[row]
            or note
            or misfit
            or (
                _SUMMARY.match(label)
                and not matches(
                    columns[0].texts[: max(row - 5, 0)], "(?i)^" + re.escape(label.split()[0])
                ).any()
            )
        )

    while end and is_footer(end - 1):
        end -= 1
    if left := np.count_nonzero(~empty[end:]):
        first = end + int(np.argmax(~empty[end:]))
        shown = " ".join(column.texts[first].as_py() for column in columns).strip()[:40]
        notes.append(
            f"The table ends on row {layout.start + end:,}. Left out as a footer or another "
            f"table: {count(left, 'row')}, starting with “{shown}”."
        )
    kept = (np.arange(len(length)) < end) & ~empty
    if (strays := kept & (repeats | (foreign & (length == 1) & (layout.width > 1)))).any():
        notes.append(
            f"Skipped among the data as repeated headers or remarks: {count(strays.sum(), 'row')}."
        )
    blanks = (np.arange(len(length)) < end) & empty & (length >= 0)
    if blanks.any():
        notes.append(f"Skipped among the data: {count(blanks.sum(), 'empty row')}.")
    return np.asarray(kept & ~strays)
