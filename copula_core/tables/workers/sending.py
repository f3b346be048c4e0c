"""What the jobs that give an Arrow table share."""

import json
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...errors import InputError
from ..limits import check_cells, check_inflated
from ..phrases import listed
from ..sheets import choose_sheet

Columns = list[tuple[str, Any]]


def choose(sizes: Mapping[str, int], wanted: object, notes: list[str]) -> str:
    """The table that is asked for, or else the largest."""
    if wanted is not None and len(sizes) > 1:
        return choose_sheet(list(sizes), wanted)
    name = max(sizes, key=sizes.__getitem__)
    if len(sizes) > 1:
        notes.append(f"Of the {len(sizes)} tables, “{name}” was read.")
    return name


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


def send(columns: Columns, notes: list[str], sheets: Sequence[str] = ()) -> None:
    if not columns or not len(columns[0][1]):
        raise InputError("The file's table is empty.")
    check_cells(len(columns[0][1]), len(columns))
    arrays, size = [], 0
    for _, column in columns:
        arrays.append(_plain(column))
        check_inflated(size := size + arrays[-1].nbytes)
    table = pa.Table.from_arrays(arrays, [name for name, _ in columns])
    table.validate(full=True)
    print(json.dumps({"notes": notes, "sheets": list(sheets)}), flush=True)
    with pa.ipc.new_stream(sys.stdout.buffer, table.schema) as writer:
        writer.write_table(table)


def _plain(column: Any) -> Any:
    """As floats, times or text, so that the size is the one that the table will have."""
    types, kind = pa.types, column.type
    if types.is_dictionary(kind):
        return _plain(pc.cast(column, kind.value_type))
    if types.is_float32(kind):  # by way of its shortest digits, so that 0.1 stays 0.1
        return pc.cast(pc.cast(column, pa.string()), pa.float64())
    if types.is_integer(kind) or types.is_floating(kind) or types.is_decimal(kind):
        return pc.cast(column, pa.float64(), safe=False)
    if types.is_duration(kind):
        return pa.array(column.to_numpy(zero_copy_only=False) / np.timedelta64(1, "s"))
    if types.is_timestamp(kind) or types.is_date(kind):
        times = pc.cast(column, pa.timestamp("us"), safe=False)
        ticks = pc.cast(times, pa.int64())
        if pc.any(pc.or_(pc.less(ticks, -62 * 10**15), pc.greater(ticks, 2534 * 10**14))).as_py():
            return pc.divide(pc.cast(ticks, pa.float64(), safe=False), 1e6)  # no calendar's year
        return times
    if types.is_nested(kind) or types.is_binary(kind) or types.is_large_binary(kind):
        column = pa.nulls(len(column))
    return pc.cast(column, pa.string())
