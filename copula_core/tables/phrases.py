"""Counts and names as they stand in the reader's notes."""

from collections.abc import Sequence
from typing import Any

import numpy as np


def count(number: int | np.integer[Any], noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    return ", ".join(f"“{name}”" for name in names[:4]) + (
        f" and {len(names) - 4:,} more" if len(names) > 4 else ""
    )
