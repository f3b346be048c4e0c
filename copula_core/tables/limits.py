"""The largest tables that are read."""

from ..errors import InputError

MAX_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 2**30
MAX_ROWS = 5_000_000
MAX_COLUMNS = 5_000
MAX_PACKED_CELLS = 20_000_000


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"The file has {size / 2**20:,.0f} MB, and the limit is 200 MB. Keep only the "
            "columns that you need."
        )


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The file unpacks to {size / 2**30:,.1f} GB, and the limit is 1 GB. Keep only the "
            "columns that you need."
        )


def check_shape(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(
            f"The table has about {rows:,} rows, and the limit is {MAX_ROWS:,}. Take a sample of them."
        )
    if columns > MAX_COLUMNS:
        raise InputError(
            f"The table has {columns:,} columns, and the limit is {MAX_COLUMNS:,}. Keep only "
            "those that you need."
        )
    check_unpacked(8 * rows * columns)


def check_cells(rows: int, columns: int) -> None:
    """For formats in which a small file can stand for a vast table."""
    check_shape(rows, columns)
    if rows * columns > MAX_PACKED_CELLS:
        raise InputError(
            f"The table has about {rows * columns:,} cells, and the limit for this format is "
            f"{MAX_PACKED_CELLS:,}. Keep only the columns that you need."
        )


def check_inflated(size: int) -> None:
    """What comes out of a compressed file is held to the limit of any file."""
    if size > MAX_BYTES:
        raise InputError(
            "The file unpacks to more than the limit of 200 MB. Keep only the columns that you need."
        )
