"""From columns of cells to a typed frame, with a note for every guess."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ..errors import InputError
from ..numerics.arrays import Array
from ..tables.codes import stands_apart
from ..tables.messages import count, listed
from ..tables.table import Table
from . import arrangement, numeric_dates
from .text.cells import CellKind, kind_of
from .text.dates import parse_dates
from .text.numerals import TextColumn

Remarks = defaultdict[str, list[str]]  # the columns to which each remark applies

# These mean "missing" only in a column that otherwise holds numbers.
_MISSING_WORDS = frozenset(["m", "mm", "msg", "miss", "nr", "nv", "x", "nodata", "no data"])
# Conventional codes for a missing value. They are pointed out, never removed unasked.
_LIKELY_CODES = frozenset(
    sign * value
    for sign in (-1, 1)
    for value in (
        9, 9.99, 99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 32768, 99999, 999999,
        9999999,
    )
) | {-777, -7777, -888, -8888}  # fmt: skip


def split_codes(missing: object) -> tuple[list[str], dict[str, list[str]]]:
    """The missing-value codes for every column, and those for single ones."""

    def texts(codes: object) -> list[str]:
        if isinstance(codes, str | int | float | np.number):
            codes = [codes]
        if isinstance(codes, Mapping) or not isinstance(codes, Iterable):
            raise InputError(
                "missing takes a list of codes, such as missing=[-999, 'n/a'], or lists by "
                "column, such as missing={'height': [99]}."
            )
        return [str(each).strip() for each in codes]

    if isinstance(missing, Mapping):
        return [], {name: texts(codes) for name, codes in missing.items()}
    return texts(missing), {}


def build_frame(
    header: Sequence[str] | None,
    columns: list[Any],
    *,
    separator: str | None,
    decimal: str | None,
    missing: Collection[str],
    missing_by_column: Mapping[str, Collection[str]],
    notes: list[str],
) -> pd.DataFrame:
    """Each column is a TextColumn, an array of floats, or a Series that is typed already.

    The list is emptied, so that each column is freed as soon as it is converted.
    """
    named, after_blank = _named_columns(header, columns, notes)
    columns.clear()
    _apply_column_codes(named, missing_by_column)
    remarks: Remarks = defaultdict(list)
    _strip_flags_and_units(named, remarks, notes)
    numeric = {
        name: column
        for name, column in named.items()
        if isinstance(column, TextColumn) and _holds_numbers(column)
    }
    evidence = _decimal_evidence(numeric.values(), named.values())
    data = {}
    for name in list(named):
        column = named.pop(name)
        if numeric.pop(name, None):
            mark = decimal or _decimal_mark(name, column, evidence, separator, notes)
            for remark in _remarks(column, mark):
                remarks[remark].append(name)
            _note_unread(name, column, notes)
            column = column.values(mark)
        elif isinstance(column, TextColumn):
            column = _dates_or_text(name, column, notes)
        if isinstance(column, np.ndarray):
            column = _without_codes(column, [*missing, *missing_by_column.get(name, ())])
            column = _dates_or_numbers(name, column, remarks)
        if pd.api.types.is_datetime64_any_dtype(column):
            remarks["the values were read as dates"].append(name)
        data[name] = column
    notes += [f"In {listed(names)}, {remark}." for remark, names in remarks.items()]
    return _arranged(pd.DataFrame(data, copy=False), after_blank, missing_by_column, notes)


def _arranged(
    read: pd.DataFrame,
    after_blank: Collection[str],
    missing_by_column: Mapping[str, Collection[str]],
    notes: list[str],
) -> pd.DataFrame:
    """Codes may be given for a column that exists only once the table is rearranged."""
    if (frame := arrangement.rearranged(read, after_blank, notes)) is None:
        frame = read
    else:
        for name in missing_by_column.keys() & set(frame.select_dtypes("number")):
            frame[name] = _without_codes(frame[name].to_numpy(), missing_by_column[name])
    for name in missing_by_column:
        if name not in read and name not in frame:
            raise InputError(
                f"missing takes a list of codes, or lists by column, and “{name}” is not a "
                f"column. The columns are {listed(list(frame))}."
            )
    return frame


def _named_columns(
    header: Sequence[str] | None, columns: list[Any], notes: list[str]
) -> tuple[dict[str, Any], set[str]]:
    """The columns under unique names, and the names of those that follow a blank one.

    A blank column, with neither a name nor a value, is left out.
    """
    given = [
        " ".join(name.split()) for name in [*(header or []), *[""] * len(columns)][: len(columns)]
    ]
    kept = [index for index, column in enumerate(columns) if given[index] or not _is_blank(column)]
    names = _unique_names([(index, given[index]) for index in kept], notes if header else [])
    places = dict(zip(kept, names, strict=True))
    return (
        {name: columns[index] for index, name in places.items()},
        {name for index, name in places.items() if index and index - 1 not in places},
    )


def _apply_column_codes(
    named: dict[str, Any], missing_by_column: Mapping[str, Collection[str]]
) -> None:
    for name, own in missing_by_column.items():
        if isinstance(named.get(name), TextColumn):
            named[name] = named[name].with_missing(own)


def _strip_flags_and_units(named: dict[str, Any], remarks: Remarks, notes: list[str]) -> None:
    for name, column in named.items():
        if isinstance(column, TextColumn) and (unflagged := column.without_flags()):
            named[name] = unflagged[0]
            notes.append(
                f"In “{name}”, a flag such as * or p was dropped from {count(unflagged[1], 'value')}."
            )
        elif isinstance(column, TextColumn) and (stripped := column.without_unit()):
            named[name] = stripped[0]
            remarks[f"the unit “{stripped[1]}” was dropped"].append(name)


def _decimal_evidence(numeric: Iterable[TextColumn], columns: Iterable[Any]) -> Counter[str]:
    """The whole table's votes for each decimal mark. A parsed column with fractions had points."""
    evidence = sum((Counter(column.votes) for column in numeric), Counter[str]())
    evidence["."] += sum(
        isinstance(column, np.ndarray) and bool(np.any(column[:1000] > np.floor(column[:1000])))
        for column in columns
    )
    return evidence


def _without_codes(values: Array, missing: Iterable[str]) -> Array:
    written = [each.replace(",", ".") for each in missing]
    codes = [float(each) for each in written if _is_float(each)]
    return np.where(np.isin(values, codes), np.nan, values) if codes else values


def _dates_or_numbers(name: str, values: Array, remarks: Remarks) -> Any:
    for rule, remark in numeric_dates.RULES:
        if (dates := rule(values, name)) is not None:
            if remark:
                remarks[remark].append(name)
            return dates
    return _whole_if_possible(values)


def suspected_codes(
    frame: pd.DataFrame, numeric: Sequence[str], notes: list[str]
) -> tuple[float, ...]:
    """Values like −999 that lie far outside the rest of their column."""
    found: dict[float, list[str]] = {}
    for name in numeric:
        for code in _suspects(frame[name]):
            found.setdefault(code, []).append(name)
    for code, names in found.items():
        times = sum(int((frame[name] == code).sum()) for name in names)
        notes.append(
            f"{code:.10g} is far from the other values in {listed(names)} ({count(times, 'cell')}). "
            "It probably means missing, but is kept as a number until you name it as a "
            "missing-value code."
        )
    return tuple(found)


def codes_by_column(table: Table) -> dict[str, tuple[float, ...]]:
    """The suspected codes of each column that has any, in the form that `missing` takes."""
    return {
        name: codes for name in table.numeric_columns if (codes := _suspects(table.frame[name]))
    }


def _suspects(column: pd.Series) -> tuple[float, ...]:
    values = column.to_numpy(float)
    ends = sorted({np.nanmin(values), np.nanmax(values)} & _LIKELY_CODES)
    return tuple(float(end) for end in ends if stands_apart(end, values))


def _is_blank(column: Any) -> bool:
    return bool(column.absent.all() if isinstance(column, TextColumn) else pd.isna(column).all())


def _is_float(text: str) -> bool:
    return re.fullmatch(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", text) is not None


def _unique_names(given: Sequence[tuple[int, str]], notes: list[str]) -> list[str]:
    names: dict[str, None] = {}
    taken, changed = {name for _, name in given}, []
    for index, name in given:
        unique, copy = name or f"Column {index + 1}", 1
        while unique in names or (unique != name and unique in taken):
            copy += 1
            unique = f"{name or f'Column {index + 1}'} ({copy})"
        names[unique] = None
        if unique != name:
            changed.append(unique)
    if changed:
        notes.append(f"Empty or repeated names were replaced by {listed(changed)}.")
    return list(names)


def _holds_numbers(column: TextColumn) -> bool:
    probe = column.probe(100)
    words = {each for each in probe if kind_of(each) is not CellKind.NUMBER}
    if len(words) > 1 and words.issuperset(probe):
        return False
    if not column.numeric.any() or column.numeric.sum() > column.is_text.sum():
        return bool(column.numeric.any())
    # A single repeated word among varied numbers stands for a missing value.
    word, *others = pc.unique(column.texts.filter(column.is_text))[:2].to_pylist()
    varied = len(pc.unique(column.texts.filter(column.numeric))) >= 5
    return not others and (varied or word.lower() in _MISSING_WORDS)


def _decimal_mark(
    name: str, column: TextColumn, evidence: Counter[str], separator: str | None, notes: list[str]
) -> str:
    """Decided by the column's own cells, else by the other columns, else by the separator."""
    votes = column.votes
    if votes["."] or votes[","] or not votes["either"]:
        return "," if votes[","] > votes["."] else "."
    cell = column.ambiguous_cell()
    written, other = (".", ",") if "." in cell else (",", ".")
    if evidence["."] or evidence[","]:
        mark = "," if evidence[","] > evidence["."] else "."
    elif separator == ",":
        mark = "."
    else:
        mark = other if column.mixes_in_whole_numbers else written
    if not (mark == written == "." and (separator != ";" or evidence["."])):
        notes.append(
            f"In “{name}”, “{cell}” is ambiguous: its mark was read as a "
            f"{'decimal mark' if mark == written else 'thousands separator'}. If that is wrong, "
            "set the decimal mark."
        )
    return mark


def _remarks(column: TextColumn, mark: str) -> list[str]:
    remarks = column.decorations()
    if column.votes["."] and column.votes[","]:
        remarks.append(
            "some cells have a decimal point and some a decimal comma, and each was read as written"
        )
    elif mark == "," and (column.votes[","] or column.votes["either"]):
        remarks.append("the comma is the decimal mark")
    return remarks


def _note_unread(name: str, column: TextColumn, notes: list[str]) -> None:
    if dashes := column.dashes():
        notes.append(
            f"In “{name}”, {count(dashes, 'cell')} with only a dash counted as missing. If a dash "
            "means zero there, write 0 instead."
        )
    for where, what in (
        (column.censored, "a limit, not a value"),
        (column.is_text, "not a number"),
    ):
        if where.any():
            notes.append(
                f"In “{name}”, {count(where.sum(), 'cell')} like “{column.example(where)}” "
                f"({what}) counted as missing."
            )


def _dates_or_text(name: str, column: TextColumn, notes: list[str]) -> Any:
    if column.absent.all():
        return np.full(len(column.absent), np.nan)
    dates = parse_dates(column, name, notes)
    if dates is not None:
        if (unread := dates.isna().to_numpy() & ~column.absent).any():
            notes.append(
                f"In “{name}”, {count(unread.sum(), 'cell')} like “{column.example(unread)}” "
                "(not a date) counted as missing."
            )
        return dates
    if (limits := column.censored.sum()) > np.sum(~column.absent) / 2:
        notes.append(
            f"“{name}” holds {count(limits, 'cell')} like “{column.example(column.censored)}” "
            "and no values, so it is not numeric."
        )
    return column.as_labels()


def _whole_if_possible(values: Array) -> Array:
    with np.errstate(invalid="ignore"):
        whole = all(
            np.all((np.abs(part) < 2**53) & (np.floor(part) == part))
            for part in (values[:100], values)
        )
    return values.astype(np.int64) if whole else values
