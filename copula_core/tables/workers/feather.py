"""Feather, which is Arrow's own file format."""

import pyarrow as pa

from .sending import send


def run(content: bytes, wanted: object) -> None:
    table = pa.ipc.open_file(content).read_all()
    table.validate(full=True)
    send(list(zip(table.column_names, table.columns, strict=True)), [])
