"""From delimited or aligned text to a header and columns."""

import itertools
import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..numerics.arrays import blocks
from . import limits
from .body import gather, gather_clean
from .cells import Kind
from .layout import Layout, find_layout
from .splitting import SEPARATOR_NAMES, Row, choose_splitter, lines_of

# How much of a file is studied to find its separator and its header.
HEAD_ROWS, _HEAD_BYTES = 2000, 2_000_000
_QUICK_FROM_BYTES = 500_000
_PLAIN_NUMBER = re.compile(r"\s*-?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?\s*")


def read_text(
    content: bytes,
    separator: str | None,
    decimal: str | None,
    header_row: int | None,
    missing: Collection[str],
    notes: list[str],
) -> tuple[Row | None, list[Any], str | None]:
    codes = np.frombuffer(content, np.uint8)  # NumPy counts several times faster than bytes.count
    line_count = sum(
        int(np.count_nonzero(codes[part] == 10)) for part in blocks(len(codes), 1 << 20)
    )
    if line_count > limits.MAX_ROWS + HEAD_ROWS:
        limits.check_shape(line_count, 1)
    declared = re.match(rb'"?sep=([^\n"])"?[^\w\n]*\n', content, re.IGNORECASE)
    if declared and declared[1].isascii():
        # The line is emptied and not removed, so that row numbers stay those of the file.
        separator, content = separator or declared[1].decode(), content[declared.end() - 1 :]
    lines = list(_head(lines_of(content)))
    splitter = choose_splitter(lines[header_row - 1 :] if header_row else lines, separator)
    if separator is None and splitter.separator not in (",", None):
        notes.append(f"Columns are separated by {SEPARATOR_NAMES[str(splitter.separator)]}.")
    head = list(splitter.rows(lines))
    layout = find_layout(head, header_row, missing, notes)

    regular = (
        splitter.separator not in (" ", None) and splitter.quote == '"' and len(head) == len(lines)
    )
    if (
        regular
        and len(content) > _QUICK_FROM_BYTES
        and decimal != ","
        and (plain := _plain_columns(head, layout))
    ):
        end = len(content)
        while content[end - 1] in b"\n ":
            end -= 1
        body = memoryview(content)[len("".join(lines[: layout.start]).encode()) : end]
        if (
            columns := gather_clean(
                body, b'"' in content, str(splitter.separator), layout, plain, missing
            )
        ) is not None:
            return layout.header, columns, splitter.separator
    rows = itertools.islice(splitter.rows(lines_of(content)), layout.start, None)
    return (
        layout.header,
        gather(rows, layout, missing, splitter.separator != " ", notes),
        splitter.separator,
    )


def _head(lines: Iterator[str]) -> Iterator[str]:
    size = 0
    for count, line in enumerate(itertools.islice(lines, HEAD_ROWS)):
        if len(line) > _HEAD_BYTES:
            raise InputError(
                f"Line {count + 1} is over 2 MB long. A table has at most {limits.MAX_COLUMNS:,} "
                "columns, and a line for each row."
            )
        yield line
        if (size := size + len(line)) > _HEAD_BYTES and count > 20:
            return


def _plain_columns(head: Sequence[Row], layout: Layout) -> list[int]:
    """The columns of numbers that start out plain, unless a decimal comma elsewhere casts doubt."""
    rows = [row for row in head[layout.start : layout.start + 100] if len(row) == layout.width]
    numbers = [column for column, kind in enumerate(layout.kinds) if kind is Kind.NUMBER]
    if any("," in row[column] for row in rows for column in numbers):
        return []
    return [
        column
        for column in numbers
        if all(
            _PLAIN_NUMBER.fullmatch(row[column]) or not any(map(str.isdigit, row[column]))
            for row in rows
        )
    ]
