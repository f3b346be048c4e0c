"""Time series: sorting by date, differences, log returns and lags."""

import numpy as np
import pandas as pd

from ..base.provenance import Forecast
from ..errors import InputError
from ..numerics.arrays import Array
from .garch import standardised_residuals
from .messages import count
from .panels import Panel, find_panel
from .timeline import Timeline, as_numbers

_LONG_GAP = 5  # times the median step; a judgement that lets a long weekend pass
_LONGEST_HOLIDAY = 11  # days, as when exchanges close for the Lunar New Year or Golden Week


def transform_series(
    frame: pd.DataFrame,
    timeline: Timeline | None,
    transform: str,
    lag: int,
    notes: list[str],
    table: pd.DataFrame,
) -> tuple[pd.DataFrame, list[Forecast]]:
    """Transform the columns and lag the first. Values that span a long gap are dropped.

    A single column is paired with itself. Each row keeps the label of its first value's row.
    After GARCH, each column has a forecast for the step after the last complete row, whatever the lag.
    If other columns of the whole `table` show several series, no value spans two of them.
    """
    if panel := find_panel(table, timeline, frame):
        if "garch" in transform:
            raise panel.refusal("GARCH")
        frame, times, series = _series_by_series(frame, timeline, panel, notes)
    else:
        frame, times = _oldest_first(frame, timeline, notes)
        series = np.zeros(len(frame), dtype=int)
    values = frame.to_numpy(float)
    present = np.isfinite(values)
    if transform == "none":
        used = ~_closed_weekends(times, present.any(axis=1))
    elif not (used := present.all(axis=1)).all():
        action = "GARCH is fitted to" if transform == "garch" else "Steps are taken between"
        which = "all" if frame.shape[1] > 2 else "both"
        notes.append(
            f"{action} the {count(used.sum(), 'row')} with {which} values, "
            f"skipping {count(np.sum(~used), 'other')}."
        )
    series = series[used]
    columns, long = list(values[used].T), _long_gaps(times[used], series)
    stepped = transform not in ("none", "garch")
    forecasts: list[Forecast] = []
    if transform != "none":
        results = [
            _transformed(column, name, transform, long, notes)
            for name, column in zip(frame.columns, columns, strict=True)
        ]
        columns = [column for column, _ in results]
        forecasts = [forecast for _, forecast in results if forecast]
    first, rest = columns[0], columns[1:] or columns
    # Gaps are dropped after the lag is taken, or the rows on their two sides would be neighbours.
    reach, passed = lag + stepped, np.append(0, np.cumsum(long))
    if lag:
        first, rest = first[:-lag], [each[lag:] for each in rest]
    spanning = passed[reach:][: len(first)] > passed[: len(first)]
    crossing = series[reach:][: len(first)] != series[: len(first)]
    if (spanning := spanning & ~crossing).any():
        notes.append(
            f"Dropped {count(spanning.sum(), 'pair' if lag else 'step')} across "
            f"{count(long.sum(), 'gap')} much longer than usual."
        )
    rows = frame.index[used][int(stepped) :][: len(first)]
    return pd.DataFrame(np.column_stack([first, *rest]), rows)[~(spanning | crossing)], forecasts


def _transformed(
    values: Array, name: str, transform: str, long: Array, notes: list[str]
) -> tuple[Array, Forecast | None]:
    if transform == "garch":
        return standardised_residuals(values, name, notes)
    if transform == "log-returns-garch":
        # A return across a long gap would look like a burst of volatility.
        returns = np.where(long, np.nan, _steps(values, name, "log-returns"))
        return standardised_residuals(returns, f"log return of {name}", notes)
    return _steps(values, name, transform), None


def _oldest_first(
    pair: pd.DataFrame, timeline: Timeline | None, notes: list[str]
) -> tuple[pd.DataFrame, pd.Series]:
    """The rows and their times, which are row numbers where dates give no order."""
    row_numbers = pd.Series(np.arange(len(pair)))
    if timeline is None:
        notes.append("No column holds dates, so the rows are taken to run from oldest to newest.")
        return pair, row_numbers
    times, title = timeline.times.iloc[pair.index], timeline.title
    known = times.dropna()
    advice = "If the table holds several series, filter on one or give each a column."
    if known.is_monotonic_increasing or known.is_monotonic_decreasing:
        if times.dtype.kind == "M" and (repeats := known.duplicated().sum()):
            notes.append(f"By {title}, a time is repeated in {count(repeats, 'row')}. {advice}")
        if known.is_monotonic_increasing:
            return pair, times
        notes.append(f"By {title} the rows run from newest to oldest, so they were reversed.")
        return pair.iloc[::-1], times.iloc[::-1]
    if known.is_unique and len(known) == len(times):
        notes.append(f"The rows were put in order of {title}.")
        order = np.argsort(as_numbers(times))
        return pair.iloc[order], times.iloc[order]
    notes.append(
        f"The rows are not in order of {title}, and were used in the file's order. {advice}"
    )
    return pair, row_numbers


def _series_by_series(
    pair: pd.DataFrame, timeline: Timeline | None, panel: Panel, notes: list[str]
) -> tuple[pd.DataFrame, pd.Series, Array]:
    """The rows, their times and their series, with each series together and oldest first."""
    times = timeline.times.iloc[pair.index] if timeline else pd.Series(np.arange(len(pair)))
    order = np.lexsort((as_numbers(times), panel.series))
    order = order[times.notna().to_numpy()[order]]
    notes.append(
        f"{panel.description}. Steps and lags are taken within each series, in "
        f"{f'order of {timeline.title}' if timeline else 'the order of the file'}, and then pooled."
    )
    if undated := len(pair) - len(order):
        notes.append(f"Left out for lack of a date: {count(undated, 'row')}.")
    return pair.iloc[order], times.iloc[order], panel.series[order]


def _closed_weekends(times: pd.Series, observed: Array) -> Array:
    """The Saturdays and Sundays, if nothing is ever observed on them."""
    if times.dtype.kind == "M":
        weekend = np.asarray(times.dt.day_of_week >= 5)
        if weekend.sum() >= 4 and not observed[weekend].any():
            return weekend
    return np.zeros(len(times), dtype=bool)


def _long_gaps(times: pd.Series, series: Array) -> Array:
    gaps = np.where(np.diff(series) == 0, np.diff(as_numbers(times.ffill())), 0)
    if not np.any(gaps > 0):
        return np.zeros(len(gaps), dtype=bool)
    usual = float(np.median(gaps[gaps > 0]))
    limit: Array | float = _LONG_GAP * usual
    if series[0] != series[-1]:  # one station may report daily and another monthly
        own = pd.Series(gaps).where(gaps > 0).groupby(series[1:]).transform("median")
        limit = _LONG_GAP * own.to_numpy()
    if times.dtype.kind == "M" and usual > 0.9 and np.mean(times.dt.day_of_week == 5) < 0.05:
        limit = np.maximum(limit, _LONGEST_HOLIDAY)  # working days
    return np.asarray(gaps > limit * 1.01)  # clocks change, and days as floats are rounded


def _steps(values: Array, name: str, transform: str) -> Array:
    if transform == "log-returns":
        if (bad := values <= 0).any():
            raise InputError(
                f"Log returns need positive values, but “{name}” has {bad.sum():,} at or below "
                f"0, such as {values[bad][0]:g}. Use differences instead."
            )
        values = np.log(values)
    # Equal differences of rounded data differ by floating-point error, which would hide ties.
    size = np.abs(values).max(initial=1e-200)
    return np.round(np.diff(values), min(13 - int(np.ceil(np.log10(size))), 300))
