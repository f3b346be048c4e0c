"""The complete rows of the columns that a vine is fitted to."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..base.columns import as_frame, numeric_frame
from ..base.ranks import Levels
from ..errors import InputError
from ..numerics.arrays import Array
from ..tables.messages import listed
from ..tables.roles import MAX_LABELS, has_few_labels, times_and_row_numbers
from ..tables.scales import holds_labels
from . import labels
from .edges import MAX_COLUMNS
from .kinds import ColumnKind, kind_of

MIN_ROWS = 20  # fewer say too little about a pair copula


class Columns(NamedTuple):
    names: tuple[str, ...]
    values: Array  # a row for each complete row, in the caller's order
    notes: tuple[str, ...]
    kinds: tuple[ColumnKind, ...]

    def subset(self, rows: Array) -> "Columns":
        """Some rows, with the same codes and kinds, and no notes."""
        values = self.values[rows]
        _require_rows(len(values), len(self.names))
        _require_distinct(self.names, values)
        return Columns(self.names, values, (), self.kinds)


def usable_columns(given: Any, categories: bool = False, keep: Collection[str] = ()) -> Columns:
    """Columns in `keep` stay even if they look like times or row numbers."""
    frame = as_frame(given, "fit_vine", "cc.fit(cc.Sample.from_data(x, y))")
    numbers = numeric_frame(frame).rename(columns=str).reset_index(drop=True)
    originals = _originals(frame)
    unordered = [
        name
        for name, column in originals
        if column is not None and has_few_labels(column) and not holds_labels(numbers, name)
    ]
    chosen = [
        name for name, _ in originals if name in numbers or (categories and name in unordered)
    ]
    if repeated := [name for place, name in enumerate(chosen) if name in chosen[:place]]:
        raise InputError(f"Two columns are called “{repeated[0]}”. Rename one, or leave it out.")
    notes = _left_out([name for name, _ in originals if name not in chosen], unordered, categories)
    keys = [name for name in times_and_row_numbers(numbers) if name not in keep]
    if keys and len(chosen) - len(keys) >= 2:
        chosen = [name for name in chosen if name not in keys]
        notes.append(
            f"Left out, as times or row numbers: {listed(keys)}. To keep one, name it in margins."
        )
    if not 2 <= len(names := tuple(chosen)) <= MAX_COLUMNS:
        which = "columns" if categories else "numeric columns"
        raise InputError(
            " ".join([f"A vine takes 2 to {MAX_COLUMNS} {which}, not {len(names)}.", *notes])
        )
    by_name: dict[str, Any] = dict(originals)
    present = np.column_stack(
        [np.isfinite(numbers[name]) if name in numbers else by_name[name].notna() for name in names]
    )
    complete, gaps = np.asarray(present.all(axis=1)), np.sum(~present, axis=0)
    most = f"“{names[gaps.argmax()]}” has the most missing values ({gaps.max():,})."
    _require_rows(count := int(complete.sum()), len(names), f" {most}" * bool(gaps.any()))
    if dropped := len(complete) - count:
        notes.append(
            f"Dropped {dropped:,} of {len(complete):,} rows with a missing or infinite value. {most}"
        )
    measured = {name: numbers[name].to_numpy(float)[complete] for name in names if name in numbers}
    found = {name: (each, kind_of(by_name[name], each)) for name, each in measured.items()}
    if text := [name for name in names if name not in numbers]:
        others = np.reshape(list(measured.values()), (-1, count)).T
        coded = labels.coded([by_name[name][complete] for name in text], others)
        found |= dict(zip(text, coded, strict=True))
    values = np.column_stack([found[name][0] for name in names])
    _require_distinct(names, values)
    return Columns(names, values, tuple(notes), tuple(found[name][1] for name in names))


def _originals(frame: Any) -> list[tuple[str, pd.Series | None]]:
    """Each column with its own type, or None for one that pandas cannot hold."""
    if isinstance(frame, pd.DataFrame):
        return [(str(name), column) for name, column in frame.items()]
    found: list[tuple[str, pd.Series | None]] = []
    for place, name in enumerate(getattr(frame, "column_names", frame.columns)):
        column = frame.to_series(place) if hasattr(frame, "to_series") else frame.column(place)
        converted = None
        with suppress(TypeError, ValueError, NotImplementedError):
            converted = column.to_pandas()
        found.append((str(name), converted))
    return found


def _left_out(names: list[str], unordered: list[str], categories: bool) -> list[str]:
    if not names:
        return []
    if categories:
        return [
            f"Left out, as neither numeric nor 2 to {MAX_LABELS} repeated labels: {listed(names)}."
        ]
    hint = f" With categories=True, the vine takes {listed(unordered)} too." * bool(unordered)
    return [f"Left out, as not numeric: {listed(names)}.{hint}"]


def _require_rows(count: int, columns: int, cause: str = "") -> None:
    if count < (needed := max(MIN_ROWS, columns + 1)):
        raise InputError(
            f"Too few rows: {count} are complete, and these columns need {needed}.{cause}"
        )


def _require_distinct(names: tuple[str, ...], values: Array) -> None:
    seen: dict[bytes, str] = {}
    for name, column in zip(names, values.T, strict=True):
        ranks = Levels.of(column).of_point
        if not ranks.any():
            raise InputError(f"“{name}” is constant (always {column[0]:g}). Leave it out.")
        if (twin := seen.get(ranks.tobytes())) is not None:
            raise InputError(
                f"“{name}” duplicates “{twin}”: each is a monotone function of the other. "
                "Leave one out."
            )
        seen[ranks.tobytes()] = seen[(ranks.max() - ranks).tobytes()] = name
