"""Reads one sheet from standard input and prints its rows as lines of JSON.

It runs as a process of its own, with limited memory: a damaged or nearly empty workbook can claim
billions of cells, and the reader then aborts its process in place of raising an error.
"""

import datetime
import io
import json
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook

_MEMORY = 3 * 2**30


def as_text(cell: object) -> str:
    """Fractions get an exponent, so that their point can never be taken for a thousands separator."""
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e15:
            return str(int(cell))
        return repr(cell) + "e0" * (repr(cell)[-1].isdigit() and "e" not in repr(cell))
    return cell.isoformat() if isinstance(cell, datetime.date | datetime.time) else str(cell)


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # Windows and macOS set no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    names, wanted = workbook.sheet_names, json.loads(sys.argv[1])

    def numbers_in(name: str) -> int:
        rows = workbook.get_sheet_by_name(name).to_python(nrows=200)
        return sum(
            any(type(cell) in (int, float) or str(cell)[:1].isdigit() for cell in row)
            for row in rows
        )

    if wanted is None:
        wanted = next((name for name in names if numbers_in(name) >= 10), None) or max(
            names, key=numbers_in
        )
    elif isinstance(wanted, int) and 0 <= wanted < len(names):
        wanted = names[wanted]
    sheet = workbook.get_sheet_by_name(wanted) if wanted in names else None
    shape = [sheet.height, sheet.width] if sheet else None
    print(json.dumps({"sheets": names, "sheet": wanted, "shape": shape}), flush=True)
    if sheet and sheet.height:
        for row in sheet.iter_rows():
            print(json.dumps([as_text(cell) for cell in row]))


if __name__ == "__main__":
    main()
