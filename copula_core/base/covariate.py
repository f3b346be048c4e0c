"""A sample's `by` column on a numeric axis, whether it holds numbers, dates or labels."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..numerics.arrays import Array, frozen
from ..options import shortened, shown
from .columns import as_label
from .sample import Sample, require_sample

MOST_NUMBERS_AS_LABELS = 4  # a judgement: so few values are groups, and carry no curve

_EPOCH, _DAY = np.datetime64(0, "us"), np.timedelta64(1, "D")
_SHORT_RECORD = 60  # days; in a shorter one, the time of day is worth showing
_LISTED = 8


@dataclass(frozen=True, eq=False)
class Covariate:
    name: str
    kind: str  # "number", "date" or "label"
    positions: Array  # of each row: its number, its days since 1970, or its label's place from 0
    labels: tuple[str, ...] = ()

    def position(self, value: Any) -> float:
        """Where a number, date or label lies on the axis. It may be outside the data's range."""
        if self.kind == "label":
            return float(self._place(value))
        position = _days(value) if self.kind == "date" else _number(value)
        if not np.isfinite(position):
            example = self.shown(self.positions[0])
            wanted = f'date, such as "{example}"' if self.kind == "date" else "finite number"
            raise InputError(f"A value of “{self.name}” must be a {wanted}, not {shown(value)}.")
        return position

    def value(self, position: float) -> Any:
        """The float, datetime64 or nearest label at a position."""
        if self.kind == "label":
            return self.labels[int(np.clip(round(position), 0, len(self.labels) - 1))]
        if self.kind == "date":
            # Days as floats are good to about a microsecond, so midnight could fall a day early.
            return np.datetime64(round(position * 86_400_000), "ms")
        return float(position)

    def shown(self, position: float) -> str:
        """The value at a position, in as many digits as tell it from others in the range."""
        if self.kind == "label":
            return str(self.value(position))
        span = float(np.ptp(self.positions))
        if self.kind == "date":
            unit = "D" if span >= _SHORT_RECORD else "m" if span >= 0.1 else "s"
            return str(self.value(position).astype(f"M8[{unit}]")).replace("T", " ")
        decimals = 2 - int(np.floor(np.log10(span))) if span else 6
        return f"{round(float(position), max(decimals, 0)) + 0.0:.12g}"

    def _place(self, value: Any) -> int:
        number = _number(value)  # so that "2.0" finds the group 2
        for label in (as_label(value), str(value), None if np.isnan(number) else as_label(number)):
            if label in self.labels:
                return self.labels.index(label)
        listed = ", ".join(f"“{shortened(each, 40)}”" for each in self.labels[:_LISTED])
        raise InputError(
            f"“{self.name}” has no group {shown(value)}. Its groups are "
            f"{listed}{', …' if len(self.labels) > _LISTED else '.'}"
        )


def covariate_of(sample: Sample) -> Covariate:
    require_sample(sample)
    if (by := sample.by) is None:
        raise InputError(
            "The sample has no column of numbers, dates or groups to vary by. Give it one: "
            'table.pair(x, y, by="column"), or cc.Sample.from_data(x, y, by=z).'
        )
    if by.dtype == object:
        present = set(by)
        labels = [each for each in sample._by_order if each in present]  # noqa: SLF001
        labels += sorted(present.difference(labels), key=_natural)
        codes = pd.Index(labels, dtype=object).get_indexer(by)
        return Covariate(sample.by_name, "label", frozen(codes), tuple(labels))
    if len(pd.unique(by)) <= MOST_NUMBERS_AS_LABELS:
        values, codes = np.unique(by, return_inverse=True)
        return Covariate(sample.by_name, "label", frozen(codes), tuple(map(as_label, values)))
    if by.dtype.kind == "M":
        return Covariate(sample.by_name, "date", frozen((by - _EPOCH) / _DAY))
    return Covariate(sample.by_name, "number", by)


def _natural(label: str) -> tuple[list[Any], str]:
    """A sort key that ignores case and puts "Site 2" before "Site 10"."""
    parts = re.split(r"([0-9]+)", label.casefold())
    return [float(part) if place % 2 else part for place, part in enumerate(parts)], label


def _number(value: Any) -> float:
    if np.ndim(value) == 0 and not isinstance(value, np.datetime64 | np.timedelta64):
        with suppress(TypeError, ValueError, OverflowError):
            return float(value)
    return np.nan


def _days(value: Any) -> float:
    """NaN for a number, which could as well be a year as a count of days."""
    if not isinstance(value, int | float | np.number):
        with suppress(TypeError, ValueError, OverflowError):
            moment = value.start_time if isinstance(value, pd.Period) else value
            moment = pd.Timestamp(str(moment) if isinstance(moment, str) else moment)
            return float((moment.tz_localize(None).to_datetime64() - _EPOCH) / _DAY)
    return np.nan
