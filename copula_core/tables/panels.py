"""Which series each row belongs to, in a table that holds several stations or firms.

This changes a pair's values, so it needs more evidence than the suggestions of `keys.py`.
"""

import re
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError
from ..numerics.arrays import Array
from .keys import names_series, numbered
from .messages import listed
from .timeline import Timeline, as_numbers, reversals

_KEY_NAME = re.compile(r"(?i:(?:^|[\W_])(?:id|key|code|no|nr)$)|[a-z]I[Dd]$")
# Such a column divides a day or a year, so its rows follow one another in one series.
_PERIOD_NAME = re.compile(r"(?i)time|hour|period|shift|session|season|month|quarter|week|day")
# Judgements: the rows of a series, on average; the share of rows with a repeated time that suggests
# several series; and the share that may still repeat within them.
_SHORTEST, _REPEATED, _CLASHING = 3, 0.1, 0.01
_STUDIED_COLUMNS, _PAIRED_COLUMNS = 50, 6  # bound the time for a wide table


class Panel(NamedTuple):
    columns: tuple[str, ...]  # those that name the series; none if the dates just start again
    series: Array  # each row's, numbered from 0

    @property
    def description(self) -> str:
        sign = f"told apart by {listed(self.columns)}" if self.columns else "whose dates restart"
        return f"The rows hold {self.series.max() + 1:,} series, {sign}"

    def refusal(self, what: str) -> InputError:
        if not self.columns:
            remedy = "Add a column that names each row's series, and filter on one."
        elif len(self.columns) == 1:
            remedy = f"Filter on one value of “{self.columns[0]}”, or give each a column (pivot)."
        else:
            remedy = "Give each value of one a column (pivot), and filter on the other."
        return InputError(f"{self.description}, and {what} cannot run across them. {remedy}")


def find_panel(table: pd.DataFrame, timeline: Timeline | None, pair: pd.DataFrame) -> Panel | None:
    """The series among the rows of `pair`, whose index gives positions in the table."""
    if len(pair) < 2 * _SHORTEST:
        return None
    times = as_numbers(timeline.times.iloc[pair.index]) if timeline else np.full(len(pair), np.nan)
    repeated = _clashes(times, np.zeros(len(pair), dtype=int))
    used = {*pair, *(timeline.columns if timeline else ())}
    names = [
        name
        for name in table
        if name not in used and (names_series(str(name)) or repeated >= _REPEATED)
    ]
    names.sort(key=lambda name: not names_series(str(name)))
    labels = {
        name: codes
        for name in names[:_STUDIED_COLUMNS]
        if (codes := _labels(table[name].iloc[pair.index])) is not None
    }
    if repeated >= _REPEATED and (found := _by_keys(labels, times) or _by_restarts(times)):
        return found
    for name, codes in labels.items():
        if names_series(str(name)) and (
            _is_stacked(codes) or _clashes(times, codes) < repeated / 2
        ):
            return Panel((name,), codes)
    return None


def _labels(column: pd.Series) -> Array | None:
    """The column's values numbered from 0, if they could name series."""
    name = str(column.name)
    named = names_series(name) or _KEY_NAME.search(name)
    if column.dtype.kind == "M" or (_PERIOD_NAME.search(name) and not named):
        return None
    codes, values = pd.factorize(column, use_na_sentinel=False)
    if not 2 <= len(values) <= len(column) / (2 if named else _SHORTEST):
        return None
    return codes if named or column.dtype.kind not in "iuf" or _is_stacked(codes) else None


def _is_stacked(codes: Array) -> bool:
    return bool(np.all(np.diff(codes) >= 0))


def _clashes(times: Array, codes: Array) -> float:
    """The share of rows whose time has occurred before in their series."""
    order = np.lexsort((times, codes))
    return float(np.mean((np.diff(times[order]) == 0) & (np.diff(codes[order]) == 0)))


def _by_keys(labels: dict[str, Array], times: Array) -> Panel | None:
    """One column, or else two, within whose values the times do not repeat."""
    for name, codes in labels.items():
        if _clashes(times, codes) < _CLASHING:
            return Panel((name,), codes)
    for first, second in combinations(list(labels)[:_PAIRED_COLUMNS], 2):
        codes = numbered(labels[first], labels[second])
        if codes.max() + 1 <= len(times) / _SHORTEST and _clashes(times, codes) < _CLASHING:
            return Panel((first, second), codes)
    return None


def _by_restarts(times: Array) -> Panel | None:
    """Long runs of dates in one direction, each of which starts again."""
    codes = np.append(0, np.cumsum(reversals(times)))
    long = 0 < codes[-1] < len(times) / 10
    return Panel((), codes) if long and _clashes(times, codes) < _CLASHING else None
