"""How results print: a title, a few indented lines, and their notes."""

import math
import textwrap
from collections.abc import Iterable

_WIDTH = 88


def summary(title: str, lines: Iterable[str] = (), notes: Iterable[str] = ()) -> str:
    """The title, then each line indented as it is, then each note wrapped."""
    wrapped = (
        textwrap.fill(note, _WIDTH, initial_indent="  Note: ", subsequent_indent=" " * 8)
        for note in notes
    )
    return "\n".join([title, *(textwrap.indent(line, "  ") for line in lines), *wrapped])


def number(value: float | None, decimals: int = 3) -> str:
    """A fixed count of decimals, a true minus sign, and a dash for what is not defined."""
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    return f"{round(value, decimals) + 0.0:,.{decimals}f}".replace("-", "−")


def significant(value: float, digits: int = 3) -> str:
    """So many digits, or all those before the point up to a billion."""
    if not math.isfinite(value) or 10**digits - 0.5 <= abs(value) < 1e9:
        return number(value, 0)
    return f"{value + 0.0:#.{digits}g}".rstrip(".").replace("-", "−")


def with_error(value: float, error: float, decimals: int = 3) -> str:
    return number(value, decimals) + ("" if math.isnan(error) else f" ± {number(error, decimals)}")
