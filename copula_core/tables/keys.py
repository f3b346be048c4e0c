"""The keys of a long table: the column that names each series, and those that match its rows."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..base.sample import MIN_PAIRS
from ..numerics.arrays import Array
from .measurements import certain_measurements
from .periods import periods_across
from .scales import is_scale
from .timeline import Timeline

_SERIES_NAME = re.compile(
    r"(?i)(?:.*[\W_])?(?:ticker|symbol|station|stn|site|gauge|poste|series|country|firm|company"
    r"|permno|gvkey|cusip|isin|subject|patient)s?(?:[\W_]*(?:id|no|nr|num|number|code|name))?"
)
# Looser, since it only orders the columns that are suggested for a pivot.
_SERIES_HINT = re.compile(
    r"(?i)ticker|symbol|station|stn|site|gauge|series|country|name|code|permno|id$"
)
_MEASURE_NAME = re.compile(
    r"(?i)series|measure|indicator|variable|element|parameter|metric|analyte|pollutant|item"
)
_VALUE_NAME = re.compile(r"(?i)value|count$|total|amount")
# These bound the time spent on a guess that is only a suggestion. All are judgements.
_STUDIED_ROWS, _STUDIED_COLUMNS, _STUDIED_KEYS = 20_000, 50, 12
_FEW_REPEATS = 0.1  # a smaller share of repeated rows is a fault in the file, not a further key


def series_columns(
    frame: pd.DataFrame, numeric: Sequence[str], timeline: Timeline | None
) -> list[str]:
    """The columns that could name each row's series, best first."""
    if (periods := periods_across(numeric)) is not None:
        return _names_of_rows(frame.drop(columns=periods.index), numeric, len(periods))
    if timeline is None:
        return _with_other_keys(frame.iloc[: 5 * _STUDIED_ROWS], numeric, None)
    times = timeline.times
    if len(frame) > _STUDIED_ROWS:  # all the rows of some of the times
        some = times.isin(times.iloc[:: len(frame) // 50]) & times.notna()
    else:
        some = times.notna()
    frame, times = frame[some].iloc[:_STUDIED_ROWS], times[some].iloc[:_STUDIED_ROWS]
    if not len(times) or times.duplicated().mean() < _FEW_REPEATS:
        return []
    candidates = [each for each in frame if each not in timeline.columns][:_STUDIED_COLUMNS]
    ranks = {name: rank for name in candidates if (rank := _rank_as_series(frame[name], times))}
    return sorted(ranks, key=ranks.__getitem__) or _with_other_keys(
        frame, numeric, Timeline(timeline.columns, times)
    )


def names_series(name: str) -> bool:
    """Whether a column's name says that its values are stations, firms or the like."""
    return bool(_SERIES_NAME.fullmatch(name))


def names_measures(name: str) -> bool:
    """Whether a column's values are different quantities, rather than places or firms."""
    return bool(_MEASURE_NAME.search(name))


def key_columns(
    frame: pd.DataFrame, numeric: Sequence[str], timeline: Timeline | None
) -> dict[str, Array]:
    """The columns that could be keys, text first, each with its values numbered from 0."""
    dates = timeline.columns if timeline else ()
    names = [name for name in frame if name not in dates][:_STUDIED_COLUMNS]
    whole = [
        name
        for name in names
        if name in numeric and (is_scale(frame[name]) or not (frame[name] % 1).any())
    ]
    measured = certain_measurements(frame, whole)
    # Whole numbers with an unfamiliar name may be a key too, if other columns hold the values.
    if any(name in numeric and name not in whole for name in names):
        measured = [name for name in measured if _VALUE_NAME.search(name)]
    texts = [name for name in names if name not in numeric]
    codes = {name: numbered(frame[name]) for name in texts + whole if name not in measured}
    return {name: each for name, each in codes.items() if each.any()}


def numbered(*columns: pd.Series | Array) -> Array:
    """A number for each combination of values, counted from 0 in order of appearance."""
    codes = pd.factorize(columns[0], use_na_sentinel=False)[0]
    for column in columns[1:]:
        own, values = pd.factorize(column, use_na_sentinel=False)
        codes = pd.factorize(codes * len(values) + own)[0]
    return np.asarray(codes)


def further_keys(series: Array, times: pd.Series | None, keys: dict[str, Array]) -> list[str]:
    """The keys that best tell apart the rows of a series, where the times alone do not."""
    size, chosen = len(series), list[str]()
    rows = np.zeros(size, int) if times is None else numbered(times)
    distinct = numbered(rows, series).max() + 1
    if distinct > (1 - _FEW_REPEATS) * size and times is not None:
        return chosen
    while distinct < size:
        best = None
        for name, codes in keys.items():
            finer = numbered(rows, codes)
            apart = numbered(finer, series).max() + 1
            # A row number tells all rows apart too, but matches none with another series.
            if apart > distinct and finer.max() + 1 <= 0.8 * apart:
                best, distinct = (name, finer), apart
        if best is None:
            break
        chosen.append(best[0])
        rows = best[1]
    return chosen


def _rank_as_series(column: pd.Series, times: pd.Series) -> tuple[float, bool, bool, int] | None:
    """A sort key, lowest for the best column. None unless column and time identify the rows."""
    named = names_series(column.name) or bool(_SERIES_HINT.search(column.name))
    if column.dtype.kind == "M" or (column.dtype.kind == "f" and not named):
        return None
    series = column.nunique()
    clashes = pd.DataFrame({"time": times, "series": column}).duplicated().mean()
    # Integer measurements seldom clash either, but they take more values than a time has rows.
    label = named or column.dtype.kind not in "iu" or series <= times.value_counts().max()
    if label and 2 <= series <= len(column) / 3 and clashes < 0.01:
        return clashes, not named, column.dtype.kind in "iuf", series
    return None


def _names_of_rows(labels: pd.DataFrame, numeric: Sequence[str], periods: int) -> list[str]:
    """With years across: the text columns, and first those that name every row."""
    sizes = {name: labels[name].nunique() for name in labels if name not in numeric}
    names = [name for name, size in sizes.items() if size > 1 and periods >= MIN_PAIRS]
    rows = max(sizes.values(), default=0)
    if rows >= 0.9 * len(labels):
        return [name for name in names if sizes[name] >= 0.9 * rows]
    return sorted(names, key=lambda name: (not names_measures(name), sizes[name]))


def _with_other_keys(
    frame: pd.DataFrame, numeric: Sequence[str], timeline: Timeline | None
) -> list[str]:
    """The text columns that identify the rows together with other keys, and with any times."""
    texts = [name for name in frame if name not in numeric and frame[name].dtype.kind != "M"]
    if not texts:
        return []
    # Several columns of measurements make a pair as they stand, so only a telling name counts.
    if len(certain_measurements(frame, numeric[:_STUDIED_COLUMNS])) > 1:
        texts = list(filter(names_measures, texts))
    keys = key_columns(frame, numeric, timeline) if texts else {}
    keys = dict(list(keys.items())[:_STUDIED_KEYS])
    times, found = timeline.times if timeline else None, []
    for name in texts:
        if name in keys and keys[name].max() < len(frame) / 3:
            others = [keys[each] for each in further_keys(keys[name], times, keys)]
            dates = [] if times is None else [times]
            if others and numbered(keys[name], *others, *dates).max() + 1 > 0.99 * len(frame):
                found.append(name)
    return sorted(found, key=lambda name: (not names_measures(name), keys[name].max()))
