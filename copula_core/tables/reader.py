"""From a user's file to a Table."""

import itertools
import os
import re
import textwrap
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..numerics.arrays import blocks
from ..options import check_choice, check_integer, shown
from . import binary, limits
from .body import gather, gather_clean
from .cells import Kind
from .columns import build_frame, suspected_codes
from .decoding import to_utf8
from .layout import Layout, find_layout
from .splitting import SEPARATOR_NAMES, Row, choose_splitter, lines_of
from .table import Table

# How much of a file is studied to find its separator and its header.
_HEAD_ROWS, _HEAD_BYTES = 2000, 2_000_000
_QUICK_FROM_BYTES = 500_000

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FORMATS = {
    rb"%PDF-": "a PDF document",
    rb"\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ|7z\xbc\xaf": "a compressed archive",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture",
    rb"(?i)\s*<(?:!doctype|html|\?xml|table)": "a web page or XML",
    rb'\s*(?:\{\s*"|\[\s*[\[{])': "JSON",
}
_PLAIN_NUMBER = re.compile(r"\s*-?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?\s*")


def read_table(
    source: str | os.PathLike[str] | bytes,
    *,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header_row: int | None = None,
    sheet: str | int | None = None,
    missing: Iterable[str | float] = (),
) -> Table:
    r"""Read delimited or aligned text, a workbook or Parquet.

    Whatever is left at None is guessed, and the guess is listed in the table's notes.

    Parameters
    ----------
    source : path, bytes or str
        A file's path, its content, or pasted text of more than one line.
    separator : str, optional
        One character. " " means any run of spaces.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The text's encoding, such as "cp1252".
    header_row : int, optional
        Counted from 1. 0 means that there is none.
    sheet : str or int, optional
        A workbook's sheet, by name or by position from 0.
    missing : list of str or float
        Further codes for a missing value.

    Returns
    -------
    Table
        The data in `frame`, with `notes`. Its `pair` gives a Sample.

    References
    ----------
    Shafranovich (2005), RFC 4180, for the quoting of delimited text.

    Examples
    --------
    >>> import copula_core as cc
    >>> table = cc.read_table(b"rain;flow\n1,5;20\n2,5;-999\n", missing=[-999])
    >>> table.frame["rain"].tolist(), table.frame["flow"].tolist()
    ([1.5, 2.5], [20.0, nan])
    """
    if separator is not None and (
        not isinstance(separator, str)
        or len(separator) != 1
        or separator in '"\r\n'
        or not separator.isascii()
    ):
        raise InputError(
            f"The separator must be one character, such as ',' or ';', not {shown(separator)}."
        )
    if decimal is not None:
        check_choice("decimal mark", decimal, (".", ","))
    if header_row is not None:
        check_integer("The header row", header_row, 0, _HEAD_ROWS)
    if isinstance(missing, Mapping) or not isinstance(missing, Iterable | int | float):
        raise InputError("missing takes a list of codes, such as missing=[-999, 'n/a'].")
    codes = [
        str(each).strip()
        for each in ([missing] if isinstance(missing, str | int | float) else missing)
    ]
    content, notes, sheets = _content(source), list[str](), tuple[str, ...]()
    header: Sequence[str] | None
    if content.startswith(b"PAR1") and (content.endswith(b"PAR1") or not content[:200].isascii()):
        header, columns = binary.read_parquet(content, codes)
    elif content.startswith(_WORKBOOK_MARKS):
        with binary.open_sheet(content, sheet) as opened:
            sheets = opened.all_names
            if len(sheets) > 1 and sheet is None:
                notes.append(f"Of the {len(sheets)} sheets, “{opened.name}” was read.")
            head = list(itertools.islice(opened.rows, _HEAD_ROWS))
            layout = find_layout(head, header_row, codes, notes)
            rows = itertools.chain(head[layout.start :], opened.rows)
            header, columns = layout.header, gather(rows, layout, codes, True, notes)
    else:
        header, columns, separator = _read_text(
            to_utf8(content, encoding, notes), separator, decimal, header_row, codes, notes
        )
    del content
    frame = build_frame(
        header, columns, separator=separator, decimal=decimal, missing=codes, notes=notes
    )
    limits.check_shape(*frame.shape)
    numeric = [
        name for name, column in frame.items() if column.dtype.kind in "if" and column.notna().any()
    ]
    if not numeric:
        raise InputError(
            "The table has no column of numbers. Check its separator, decimal mark and header row."
        )
    suspects = suspected_codes(frame, numeric, notes)
    return Table(frame, numeric, tuple(notes), suspects, sheets)


def _content(source: object) -> bytes:
    if isinstance(source, str) and "\n" in source:
        source = source.encode(errors="replace")
    if isinstance(source, str | os.PathLike):
        try:
            limits.check_bytes(Path(source).stat().st_size)
            with open(source, "rb") as file:
                # A pipe has no size to check beforehand.
                source = (
                    file.read()
                    if file.seekable() and os.fstat(file.fileno()).st_size
                    else file.read(limits.MAX_BYTES + 1)
                )
        except InputError:
            raise
        except (OSError, ValueError) as error:
            # The error quotes the path, which may be a long line of pasted data.
            reason = textwrap.shorten(str(error), 250, placeholder=" …")
            raise InputError(f"The file cannot be opened: {reason}.") from None
    if hasattr(source, "columns") or isinstance(source, np.ndarray | Table):
        raise InputError(
            "read_table reads files, and these data are in memory already. Take two columns with "
            "cc.Sample.from_data(frame['a'], frame['b']), or table.pair('a', 'b') from a Table."
        )
    if not isinstance(source, bytes | bytearray | memoryview):
        raise InputError(
            "Give a path, or the file's content as bytes: cc.read_table('data.csv') or "
            "cc.read_table(file.read())."
        )
    limits.check_bytes(len(source))
    content = bytes(source)
    if not content or content.isspace():
        raise InputError("The file is empty.")
    for pattern, kind in _OTHER_FORMATS.items():
        if re.match(pattern, content[:200]):
            raise InputError(
                f"This is {kind}, not a table. Save or unpack the table as CSV, xlsx, xls, ods "
                "or Parquet."
            )
    return content


def _read_text(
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
    if line_count > limits.MAX_ROWS + _HEAD_ROWS:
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
    for count, line in enumerate(itertools.islice(lines, _HEAD_ROWS)):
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
