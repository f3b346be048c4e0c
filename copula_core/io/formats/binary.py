"""Workbooks, Parquet and the other formats that are not delimited text."""

from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...errors import InputError
from ...tables.limits import LimitError, check_unpacked
from ...tables.messages import count, listed
from ..detection import Format, open_zip
from ..text.numerals import TextColumn
from .launch import WorkerOutput, launch

_MAX_ATTEMPTS = 4  # a judgement: each attempt may use the whole time limit
_CALENDAR = (-62_135_596_800 * 10**6, 253_402_300_800 * 10**6 - 1)  # years 1 to 9999, in µs


class Sheet(NamedTuple):
    all_names: tuple[str, ...]
    rows: Iterator[bytes]  # as lines of JSON


@contextmanager
def open_sheet(
    content: bytes, sheet: str | int | None, size: int, notes: list[str]
) -> Iterator[Sheet]:
    """A sheet of an xlsx, xls or ods file: by default the first that holds a table of numbers."""
    with ExitStack() as stack:
        answer = _start_workbook(stack, content, sheet, size, notes)
        found, advice = answer.summary, ""
        if len(found["sheets"]) > 1 and sheet is None:
            hidden = ", which is hidden," * found["hidden"]
            notes.append(
                f"Of the {len(found['sheets'])} sheets, “{found['sheet']}”{hidden} was read."
            )
        if found["charts"] and sheet is None:
            notes.append(f"Chart sheets were left out: {listed(found['charts'])}.")
        if found["uncalculated"]:
            advice = (
                f"The sheet has {count(found['uncalculated'], 'formula')} with no calculated value. "
                "Open it in a spreadsheet program, recalculate and save it."
            )
            notes.append(advice)

        def rows() -> Iterator[bytes]:
            yield from (line for line in answer.data if line.endswith(b"\n"))
            answer.confirm()

        try:
            yield Sheet(tuple(found["sheets"]), rows())
        except InputError as error:
            if advice:
                raise InputError(f"{error} {advice}") from None
            raise


def _start_workbook(
    stack: ExitStack, content: bytes, sheet: str | int | None, size: int, notes: list[str]
) -> WorkerOutput:
    """Retry without any sheet that is too large, which one stray distant cell can cause."""
    unpacked = len(content)
    if content.startswith(b"PK"):
        check_unpacked(unpacked := sum(each.file_size for each in open_zip(content).infolist()))
    too_large, errors = list[str](), list[LimitError]()
    for _ in range(_MAX_ATTEMPTS):
        attempts, wanted = list[str](), [sheet, too_large, size]
        try:
            answer = stack.enter_context(
                launch(
                    "workbook", content, wanted, what="workbook", size=unpacked, attempts=attempts
                )
            )
        except LimitError as error:
            errors.append(error)
            if not attempts or attempts[-1] in too_large or (attempts[-1] and sheet is not None):
                break
            too_large.append(attempts[-1])
        else:
            notes += [
                f"The sheet “{name}” was skipped. {error}"
                for name, error in zip(too_large, errors, strict=True)
                if name
            ]
            return answer
    raise errors[0]


def read_typed(
    kind: Format,
    content: bytes,
    sheet: str | int | None,
    size: int,
    missing: Collection[str],
    notes: list[str],
) -> tuple[list[str], list[Any], tuple[str, ...]]:
    """The names, the columns and the sheets of a file whose parser gives Arrow columns."""
    assert kind.job
    wanted, what = [kind.name, sheet, size], f"{kind.name} file"
    with launch(kind.job, content, wanted, what=what, size=max(size, len(content))) as answer:
        names = answer.summary["names"]
        notes += answer.summary["notes"]
        try:
            columns = [
                _column(name, pa.ipc.open_stream(answer.data).read_all().column(0), missing, notes)
                for name in names
            ]
        except (pa.ArrowInvalid, OSError):
            answer.confirm()  # the stream broke off, and the worker's exit status says why
            raise
        answer.confirm()
    for index, labels in enumerate(answer.summary["orders"]):
        # Categories whose labels are numbers stay those numbers.
        if labels and columns[index].is_text.any():
            texts = columns[index].texts.to_pandas()
            columns[index] = pd.Series(
                pd.Categorical(texts.where(texts.isin(labels)), labels, ordered=True)
            )
    return names, columns, tuple(answer.summary["sheets"])


def _column(name: str, column: Any, missing: Collection[str], notes: list[str]) -> Any:
    if pa.types.is_timestamp(column.type):
        ticks = pc.cast(column, pa.int64())
        far = pc.or_(pc.less(ticks, _CALENDAR[0]), pc.greater(ticks, _CALENDAR[1]))
        if beyond := pc.sum(far).as_py():
            notes.append(
                f"In “{name}”, {count(beyond, 'date')} outside the years 1 to 9999 counted as missing."
            )
        return pc.if_else(far, None, column).to_pandas()
    if pa.types.is_floating(column.type):
        return column.to_numpy()
    return TextColumn(column.combine_chunks().fill_null(""), missing)
