"""Prints the rows of one sheet as lines of JSON."""

import datetime
import io
import json
from typing import Any

from python_calamine import CalamineWorkbook


def as_text(cell: object) -> str:
    """Fractions get an exponent, so that their point can never be taken for a thousands separator."""
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e15:
            return str(int(cell))
        return repr(cell) + "e0" * (repr(cell)[-1].isdigit() and "e" not in repr(cell))
    return cell.isoformat() if isinstance(cell, datetime.date | datetime.time) else str(cell)


def run(content: bytes, wanted: Any) -> None:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    names = workbook.sheet_names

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
