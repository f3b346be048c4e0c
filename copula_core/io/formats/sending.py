"""Checking a worker's columns and sending them to the parent process as Arrow streams."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...errors import InputError
from ...tables.limits import check_cells, check_inflated
from ...tables.messages import listed
from . import Reply
from .sheets import choose_sheet

Columns = list[tuple[str, Any]]

_END_OF_STREAM = b"\xff\xff\xff\xff\0\0\0\0"
_MOST_LEVELS = 1000  # bounds the size of the summary
_ROWS_AT_ONCE = 2**16  # bounds the memory of a converted batch


def choose(sizes: Mapping[str, int], wanted: object, notes: list[str]) -> str:
    """The table that is asked for, or else the largest."""
    if wanted is not None and len(sizes) > 1:
        return choose_sheet(list(sizes), wanted)
    name = max(sizes, key=sizes.__getitem__)
    if len(sizes) > 1:
        notes.append(f"Of the {len(sizes)} tables, “{name}” was read.")
    return name


def as_times(seconds: Any) -> Any:
    """From seconds since 1970. One far outside the calendar stays outside, and does not overflow."""
    absent = ~np.isfinite(seconds)
    ticks = np.clip(np.where(absent, 0, seconds), -1e12, 1e12) * 1e6
    return pa.array(ticks.round().astype(np.int64), pa.timestamp("us"), mask=absent)


def with_labels(
    columns: Columns, labels: Mapping[str, Mapping[Any, str]], notes: list[str]
) -> Columns:
    """Codes stay numbers, which keeps a scale's order. A full set of labels gets its own column."""
    added = []
    for name, column in columns:
        numeric = pa.types.is_floating(column.type) or pa.types.is_integer(column.type)
        if not numeric or not (known := labels.get(name)):
            continue
        values = pc.unique(column).drop_null()
        used = [value for value in values.to_pylist() if value in known]
        if used and len(used) == len(values):
            texts = pa.array([known[value] for value in used])
            added.append((name, texts.take(pc.index_in(column, values))))
        elif used:
            meanings = ", ".join(f"{value:g} means “{known[value]}”" for value in sorted(used)[:5])
            notes.append(f"In “{name}”, {meanings}. Labelled values are kept as numbers.")
    if added:
        notes.append(
            f"In {listed([name for name, _ in added])}, the codes are kept as numbers, and their "
            "labels are in a further column."
        )
    return columns + [(f"{name} (label)", texts) for name, texts in added]


def send(columns: Columns, notes: list[str], sheets: Sequence[str] = ()) -> Reply:
    columns = [columns[i] for i in readable([(name, each.type) for name, each in columns], notes)]
    if not columns or not (rows := len(columns[0][1])):
        raise InputError("The file's table is empty.")
    if any(len(column) != rows for _, column in columns):
        raise InputError("The file is damaged: its columns differ in length.")
    check_cells(rows, len(columns))
    chunked = [getattr(column, "chunks", [column]) for _, column in columns]
    check_inflated(sum(text_size(each) for chunks in chunked for each in chunks))
    summary = {
        "names": [name for name, _ in columns],
        "notes": notes,
        "sheets": list(sheets),
        "orders": [order_of(chunks) for chunks in chunked],
    }
    return summary, stream(chunked)


def readable(fields: Sequence[tuple[str, Any]], notes: list[str]) -> list[int]:
    """The indices of the columns of numbers, times or text. A note names the others."""
    types = pa.types
    tests = (
        types.is_integer, types.is_floating, types.is_decimal, types.is_boolean, types.is_null,
        types.is_timestamp, types.is_date, types.is_time, types.is_duration, is_text,
    )  # fmt: skip
    good = [any(test(_value_type(kind)) for test in tests) for _, kind in fields]
    if others := [name for (name, _), kept in zip(fields, good, strict=True) if not kept]:
        notes.append(
            f"Columns that hold no numbers, dates or text were left out: {listed(others)}."
        )
    if spans := [name for name, kind in fields if types.is_duration(kind)]:
        notes.append(f"In {listed(spans)}, durations are in seconds.")
    return [index for index, kept in enumerate(good) if kept]


def is_text(kind: Any) -> bool:
    return _value_type(kind) in (pa.string(), pa.large_string(), pa.string_view())


def order_of(chunks: Iterable[Any]) -> list[str]:
    """The labels of ordered categories, lowest first. Empty for any other column."""
    labels: dict[str, None] = {}
    for chunk in chunks:
        if not (is_text(chunk.type) and getattr(chunk.type, "ordered", False)):
            break
        if len(labels) + len(chunk.dictionary) > _MOST_LEVELS:
            return []
        labels |= dict.fromkeys(each.strip() for each in chunk.dictionary.drop_null().to_pylist())
    return list(labels)


def text_size(chunk: Any) -> int:
    """The bytes of text, counting a repeated text each time."""
    if not is_text(chunk.type):
        return 0
    if pa.types.is_dictionary(chunk.type):
        lengths = pc.binary_length(chunk.dictionary.cast(pa.large_string())).take(chunk.indices)
    else:
        lengths = pc.binary_length(chunk.cast(pa.large_string()))
    return int(pc.sum(lengths).as_py() or 0)


def stream(columns: Iterable[Iterable[Any]]) -> Iterator[bytes]:
    """Each column's chunks as an Arrow stream of its own."""
    for chunks in columns:
        opened = False
        for chunk in chunks:
            chunk.validate(full=True)
            for start in range(0, len(chunk), _ROWS_AT_ONCE):
                batch = pa.RecordBatch.from_arrays(
                    [_plain(chunk.slice(start, _ROWS_AT_ONCE))], [""]
                )
                if not opened:
                    yield batch.schema.serialize()
                    opened = True
                yield batch.serialize()
        yield _END_OF_STREAM


def _value_type(kind: Any) -> Any:
    return kind.value_type if pa.types.is_dictionary(kind) else kind


def _plain(column: Any) -> Any:
    """As floats, times or text."""
    types, kind = pa.types, column.type
    if types.is_dictionary(kind):
        return _plain(column.dictionary_decode())
    if types.is_float32(kind):  # by way of its shortest digits, so that -999.9 stays -999.9
        return pc.cast(pc.cast(column, pa.string()), pa.float64())
    if types.is_integer(kind) or types.is_floating(kind) or types.is_decimal(kind):
        return pc.cast(column, pa.float64(), safe=False)
    if types.is_duration(kind):
        ticks = pc.cast(pc.cast(column, pa.int64()), pa.float64(), safe=False)
        return pc.divide(ticks, np.timedelta64(1, "s") / np.timedelta64(1, kind.unit))
    if types.is_timestamp(kind) or types.is_date(kind):
        # A date far out of range must not overflow into a valid one.
        seconds = pc.cast(pc.cast(column, pa.timestamp("s"), safe=False), pa.int64())
        near = pc.less(pc.abs(pc.cast(seconds, pa.float64(), safe=False)), 1e12)
        far = pa.scalar(2**62, pa.timestamp("us"))
        return pc.if_else(near, pc.cast(column, pa.timestamp("us"), safe=False), far)
    return pc.cast(column, pa.string())
