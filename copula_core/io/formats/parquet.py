"""Parquet, one column at a time."""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from ...errors import InputError
from ...tables.limits import check_shape, check_text, check_unpacked
from . import Reply
from .sending import is_text, order_of, readable, stream, text_size

_ROWS_AT_ONCE = 16_384  # bounds how much repeated text unpacks between checks of the limit


def run(content: bytes, wanted: tuple[str, object, int]) -> Reply:
    try:
        return _read(pq.ParquetFile(pa.BufferReader(content)), wanted[2])
    except (InputError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        reason = str(error).partition("\n")[0][:100]
        if "alloc" in reason or "Out of memory" in reason:
            raise MemoryError from None
        raise InputError(f"The Parquet file is damaged ({reason}).") from None


def _read(file: Any, size: int) -> Reply:
    groups, notes = range(file.metadata.num_row_groups), list[str]()
    # The rows that are read are those of the groups, whatever the footer's total says.
    rows = sum(max(file.metadata.row_group(index).num_rows, 0) for index in groups)
    fields = list(file.schema_arrow)
    check_shape(rows, len(fields))
    kept = readable([(each.name, each.type) for each in fields], notes)
    if not rows or not kept:
        raise InputError("The file's table is empty.")
    leaves = [0]
    for field in fields:
        leaves.append(leaves[-1] + _leaves(field.type))

    def chunks(index: int) -> Iterator[Any]:
        left = rows
        for batch in file.reader.iter_batches(_ROWS_AT_ONCE, groups, [leaves[index]], False):
            if (left := left - len(batch)) < 0:
                break
            batch.validate(full=True)
            yield batch.column(0)
        if left:
            raise ValueError("its columns differ in length")

    # Repeated text unpacks to far more than the file declares, so it is measured in a first pass.
    text = 0
    for index in kept:
        for chunk in chunks(index) if is_text(fields[index].type) else ():
            check_text(text := text + text_size(chunk), size)
            check_unpacked(text + 8 * rows * len(kept))
    orders = [
        order_of(chunks(index)) if pa.types.is_dictionary(fields[index].type) else []
        for index in kept
    ]
    names = [fields[index].name for index in kept]
    summary = {"names": names, "notes": notes, "sheets": [], "orders": orders}
    return summary, stream(map(chunks, kept))


def _leaves(kind: Any) -> int:
    """How many of the file's columns a field takes up."""
    kind = getattr(kind, "storage_type", kind)
    return sum(_leaves(kind.field(index).type) for index in range(kind.num_fields)) or 1
