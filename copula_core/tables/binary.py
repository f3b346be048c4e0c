"""Workbooks and Parquet files."""

import io
import json
import subprocess
import sys
import zipfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from ..errors import InputError
from .limits import check_shape, check_unpacked
from .numerals import TextColumn
from .splitting import Row

_UNREADABLE = (
    "The workbook cannot be read: it is damaged, protected by a password, or far too large. "
    "Save its sheet as CSV."
)


class Sheet(NamedTuple):
    name: str
    all_names: tuple[str, ...]
    rows: Iterator[Row]


@contextmanager
def open_sheet(content: bytes, sheet: str | int | None) -> Iterator[Sheet]:
    """A sheet of an xlsx, xls or ods file: by default the first that holds a table of numbers."""
    if content.startswith(b"PK"):
        _check_archive(content)
    command = [
        sys.executable,
        "-P",
        str(Path(__file__).with_name("workbook_worker.py")),
        json.dumps(sheet),
    ]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as worker:
        assert worker.stdin
        assert worker.stdout
        output = worker.stdout

        def rows() -> Iterator[Row]:
            yield from (json.loads(line) for line in output if line.endswith(b"\n"))
            if worker.wait():
                raise InputError(_UNREADABLE)

        try:
            with suppress(BrokenPipeError), worker.stdin:
                worker.stdin.write(content)
            if not (first := output.readline()):
                raise InputError(_UNREADABLE)
            found = json.loads(first)
            if found["shape"] is None:
                raise InputError(
                    f"The workbook has no sheet {sheet!r}. Its sheets are: "
                    f"{', '.join(found['sheets'])}."
                )
            check_shape(*found["shape"])
            yield Sheet(found["sheet"], tuple(found["sheets"]), rows())
        finally:
            worker.kill()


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
            _parquet_column(each.combine_chunks(), missing) for each in table.columns
        ]
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise InputError(
            f"The Parquet file is damaged ({str(error).splitlines()[0][:100]})."
        ) from None


def _parquet_column(column: Any, missing: Collection[str]) -> Any:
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


def _check_archive(content: bytes) -> None:
    try:
        members = zipfile.ZipFile(io.BytesIO(content)).infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise InputError(_UNREADABLE) from None
    if not any(
        each.filename == "content.xml" or each.filename.startswith("xl/") for each in members
    ):
        raise InputError(
            "This is a zip archive or another kind of document, not a workbook. Unpack the table first."
        )
    check_unpacked(sum(each.file_size for each in members))
