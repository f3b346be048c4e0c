"""Workbooks, Parquet and the other formats that are not delimited text."""

import json
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from ..errors import InputError
from .formats import Format, open_zip
from .limits import check_shape, check_unpacked
from .numerals import TextColumn
from .splitting import Row
from .workers.launch import launch

_WORKBOOK_MEMORY = 3 * 2**30


class Sheet(NamedTuple):
    name: str
    all_names: tuple[str, ...]
    rows: Iterator[Row]


@contextmanager
def open_sheet(content: bytes, sheet: str | int | None) -> Iterator[Sheet]:
    """A sheet of an xlsx, xls or ods file: by default the first that holds a table of numbers."""
    # A sheet's time is reckoned from its unpacked size, which is known and limited.
    size = _unpacked_size(content) if content.startswith(b"PK") else len(content)
    with launch(
        "workbook", content, sheet, what="workbook", size=size, memory=_WORKBOOK_MEMORY
    ) as answer:

        def rows() -> Iterator[Row]:
            yield from (
                json.loads(line) for line in answer.data if line.endswith((b"]\n", b"]\r\n"))
            )
            answer.confirm()

        found = answer.summary
        if found["shape"] is None:
            raise InputError(
                f"The workbook has no sheet {sheet!r}. Its sheets are: "
                f"{', '.join(found['sheets'])}."
            )
        check_shape(*found["shape"])
        yield Sheet(found["sheet"], tuple(found["sheets"]), rows())


def read_typed(
    kind: Format,
    content: bytes,
    sheet: str | int | None,
    size: int,
    missing: Collection[str],
    notes: list[str],
) -> tuple[list[str], list[Any], tuple[str, ...]]:
    """The names, the columns and the sheets of a file whose parser gives an Arrow table."""
    assert kind.job
    with launch(
        kind.job, content, [kind.name, sheet], what=f"{kind.name} file", size=size
    ) as answer:
        stream = answer.data.read()
        answer.confirm()
    table = pa.ipc.open_stream(stream).read_all()
    notes += answer.summary["notes"]
    columns = [_arrow_column(each.combine_chunks(), missing) for each in table.columns]
    return table.column_names, columns, tuple(answer.summary["sheets"])


def read_parquet(content: bytes, missing: Collection[str]) -> tuple[list[str], list[Any]]:
    """The names and the columns. Nested and binary columns come back empty."""
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        meta = file.metadata
        check_shape(meta.num_rows, meta.num_columns)
        check_unpacked(
            sum(meta.row_group(index).total_byte_size for index in range(meta.num_row_groups))
        )
        batches, size = [], 0
        # Repeated text unpacks to more than the file declares.
        for batch in file.iter_batches(8192):
            check_unpacked(size := size + batch.nbytes)
            batches.append(batch)
        table = pa.Table.from_batches(batches, file.schema_arrow)
        table.validate(full=True)
        return table.column_names, [
            _arrow_column(each.combine_chunks(), missing) for each in table.columns
        ]
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise InputError(
            f"The Parquet file is damaged ({str(error).splitlines()[0][:100]})."
        ) from None


def _arrow_column(column: Any, missing: Collection[str]) -> Any:
    types = pa.types
    column = column.dictionary_decode() if types.is_dictionary(column.type) else column
    if (
        types.is_integer(column.type)
        or types.is_floating(column.type)
        or types.is_decimal(column.type)
    ):
        return pc.cast(column, pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    if types.is_timestamp(column.type) or types.is_date(column.type):
        return pc.cast(column, pa.timestamp("us"), safe=False).to_pandas()
    if (
        types.is_nested(column.type)
        or types.is_binary(column.type)
        or types.is_large_binary(column.type)
    ):
        column = pa.nulls(len(column))
    return TextColumn(pc.cast(column, pa.string()).fill_null(""), missing)


def _unpacked_size(content: bytes) -> int:
    size = sum(each.file_size for each in open_zip(content).infolist())
    check_unpacked(size)
    return size
