"""From a user's file to a Table."""

import os
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from ..errors import InputError
from ..options import check_choice, check_integer, shown
from ..tables import limits
from ..tables.messages import listed
from ..tables.scales import is_scale, without_scales
from ..tables.table import Table
from . import detection
from .columns import build_frame, split_codes, suspected_codes
from .formats import binary
from .formats.archives import unpack
from .scales import NoNumbersError, checked_order, keep_as_text, order_scales, orderable_labels
from .text.decoding import to_utf8
from .text.delimited import read_text
from .text.layout import HEAD_ROWS
from .text.sections import MAX_TABLES, choose_table, sheet_section


def read_table(
    source: str | os.PathLike[str] | bytes,
    *,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header_row: int | None = None,
    sheet: str | int | None = None,
    table: int | None = None,
    missing: Iterable[str | float] | Mapping[str, Iterable[str | float]] = (),
    order: Mapping[str, Sequence[str]] | None = None,
) -> Table:
    r"""Read a table from text, a workbook, or a data file of another program.

    The format is detected from the content: delimited or aligned text; xlsx, xls or ods; Parquet or
    Feather; Stata, SPSS, SAS, R, MATLAB or ARFF data; JSON records. Any of them may be inside gzip,
    bz2, xz or zip. Whatever is left at None is guessed, and the guess is listed in the table's notes.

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
        A workbook's sheet, a zip's member, or a table in an R, MATLAB or JSON file: one of the
        table's `sheets`, by name or by position from 0.
    table : int, optional
        Which of the `tables` in a text or a sheet, counted from 1. Number 1 is the first long one.
    missing : list of str or float, or dict
        Further codes for a missing value: for all columns, or by column as in {"WVHT": [99]}.
    order : dict, optional
        The labels of a column of text from lowest to highest, as in {"size": ["S", "M", "L"]}, so
        that it can be in a pair. Other labels count as missing. Common scales, such as disagree to
        agree, are ordered without it.

    Returns
    -------
    Table
        The data in `frame`, with `notes`. Its `pair` gives a Sample.

    Examples
    --------
    >>> import copula_core as cc
    >>> table = cc.read_table(b"rain;flow\n1,5;20\n2,5;-999\n", missing=[-999])
    >>> table.frame["rain"].tolist(), table.frame["flow"].tolist()
    ([1.5, 2.5], [20.0, nan])
    """
    _check_options(separator, decimal, header_row, table)
    codes, own_codes = split_codes(missing)
    orders = checked_order(order)
    if isinstance(sheet, np.integer):
        sheet = int(sheet)
    content, notes, sheets = _content(source), list[str](), tuple[str, ...]()
    size = len(content)
    content, kind, sheet, archive = unpack(content, sheet, notes)
    header: Sequence[str] | None
    tables, section = tuple[str, ...](), None
    if kind.job:
        header, columns, sheets = binary.read_typed(kind, content, sheet, size, codes, notes)
    elif kind == detection.WORKBOOK:
        with binary.open_sheet(content, sheet, size, notes) as opened:
            sheets = opened.all_names
            section, tables = choose_table(
                sheet_section(opened.rows, header_row, codes), table, notes
            )
    else:
        content = to_utf8(content, encoding, notes)
        section, tables = choose_table(
            read_text(content, separator, decimal, header_row, codes), table, notes
        )
        separator = section.separator
    if section is not None:
        header, columns = section.layout.header, section.body.columns
    elif table not in (None, 1):
        raise InputError(f"There is no table {table}: the file holds 1 table.")
    del content, section
    keep_as_text(header, columns, orders)
    frame = build_frame(
        header,
        columns,
        separator=separator,
        decimal=decimal,
        missing=codes,
        missing_by_column=own_codes,
        notes=notes,
    )
    limits.check_shape(*frame.shape)
    order_scales(frame, orders, codes, own_codes, notes)
    numeric = without_scales(frame, _pairable_columns(frame))
    suspects = suspected_codes(frame, numeric, notes)
    return Table(
        frame,
        numeric,
        tuple(notes),
        suspects,
        archive.sheets(sheets),
        tables=tables,
        name=_stem(source),
    )


def _check_options(
    separator: str | None, decimal: str | None, header_row: int | None, table: int | None
) -> None:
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
    if table is not None:
        check_integer("The table", table, 1, MAX_TABLES)
    if header_row is not None:
        check_integer("The header row", header_row, 0, HEAD_ROWS)


def _pairable_columns(frame: pd.DataFrame) -> list[str]:
    numeric = [
        name
        for name, column in frame.items()
        if (column.dtype.kind in "if" or is_scale(column)) and column.notna().any()
    ]
    if not numeric:
        advice = "Check its separator, decimal mark and header row."
        if names := list(orderable_labels(frame)):
            advice = (
                f"To use the text in {listed(names)}, give the order of its values: under “Put "
                "text in order” in the dashboard, or with order= in read_table."
            )
        error = NoNumbersError(f"The table has no column of numbers. {advice}")
        error.frame = frame
        raise error
    return numeric


def _stem(source: object) -> str:
    """The file's name without its extensions, if the source is a path."""
    is_path = isinstance(source, os.PathLike) or (isinstance(source, str) and "\n" not in source)
    return Path(re.sub(r"(?i)\.(?:gz|bz2|xz|zip)$", "", str(source))).stem if is_path else ""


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
    return bytes(source)
