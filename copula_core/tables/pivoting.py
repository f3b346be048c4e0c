"""From a long table, or one with years across, to one column for each series."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..errors import InputError
from ..numerics.arrays import Array
from . import limits
from .groups import merged_labels
from .keys import further_keys, key_columns, numbered
from .measurements import measurements
from .messages import count, listed, moment
from .periods import periods_across
from .scales import with_places, without_scales
from .timeline import Timeline


def pivot_frame(
    long: pd.DataFrame,
    numeric_columns: Sequence[str],
    by: str,
    timeline: Timeline | None,
    notes: list[str],
) -> tuple[pd.DataFrame, list[str]]:
    """The wide frame, and the names of its columns of values."""
    periods = periods_across(numeric_columns)
    if periods is not None and by not in periods.index:
        return _transposed(long, numeric_columns, by, periods, notes)
    if timeline and by in timeline.columns:
        timeline = None
    known = long[by].notna() & (timeline.times.notna() if timeline else True)
    frame = _known_rows(long, known, "the date or " * bool(timeline) + f"“{by}”", notes)
    dates = timeline.columns if timeline else ()
    times = timeline.times[known].rename(timeline.key_name) if timeline else None
    candidates = key_columns(frame.drop(columns=by), numeric_columns, timeline)
    others = further_keys(numbered(frame[by]), times, candidates)
    if times is None and not others:
        raise InputError(
            f"To give each value of “{by}” a column, other columns must hold the dates, years or "
            "labels on which to match the rows."
        )
    numeric = [name for name in numeric_columns if name not in (by, *dates, *others)]
    if not numeric:
        raise InputError(f"Apart from “{by}” and the keys, the table has no numeric columns.")
    # Beside numbers, a scale is a label of the rows, such as “checked: yes”.
    numeric = without_scales(frame, numeric) or numeric
    numeric = list(dict.fromkeys([*measurements(frame, numeric, timeline), *numeric]))
    keys = frame[[name for name in frame if name in others]]
    keys = keys if times is None else pd.concat([keys, times], axis=1)
    title = listed([*others, *dates])
    values = with_places(frame[numeric])
    wide, names, series = _spread(keys, frame[by], values, title, times is not None, notes)
    notes.append(
        f"Each value of “{by}” ({listed(series)}) has its own {listed(numeric)}, matched on "
        f"{title}: {count(len(wide), 'row')}."
    )
    return wide, names


def _known_rows(frame: pd.DataFrame, known: pd.Series, what: str, notes: list[str]) -> pd.DataFrame:
    if not known.any():
        raise InputError(f"No row is left, because {what} is missing in every one.")
    if not known.all():
        notes.append(f"Left out because {what} is missing: {count((~known).sum(), 'row')}.")
    return frame[known]


def _transposed(
    across: pd.DataFrame, numeric: Sequence[str], by: str, periods: pd.Series, notes: list[str]
) -> tuple[pd.DataFrame, list[str]]:
    """A table with a column for each year or date, as one with a row for each."""
    filled = across[periods.index].notna().any(axis=1)
    frame = _known_rows(across, across[by].notna() & filled, f"“{by}” or every value", notes)
    labels = frame.drop(columns=[by, *periods.index])
    others = further_keys(numbered(frame[by]), None, key_columns(labels, numeric, None))
    rows = np.repeat(np.arange(len(frame)), len(periods))
    keys = frame[others].iloc[rows].reset_index(drop=True)
    keys.insert(len(others), periods.name, np.tile(periods, len(frame)), allow_duplicates=True)
    values = pd.DataFrame({"value": with_places(frame[periods.index]).to_numpy(float).ravel()})
    column, title = frame[by].iloc[rows].reset_index(drop=True), listed(list(keys))
    wide, names, series = _spread(keys, column, values, title, True, notes)
    unused = [name for name in labels if name not in others and labels[name].notna().any()]
    left_out = f" Left out: {listed(unused)}." if unused else ""
    notes.append(
        f"The columns “{periods.index[0]}” to “{periods.index[-1]}” became rows, and each value of "
        f"“{by}” ({listed(series)}) a column: {count(len(wide), 'row')}.{left_out}"
    )
    return wide, names


def _spread(
    keys: pd.DataFrame,
    column: pd.Series,
    values: pd.DataFrame,
    title: str,
    dated: bool,
    notes: list[str],
) -> tuple[pd.DataFrame, list[str], list[str]]:
    """The wide frame, its columns of values and its series. If `dated`, the last key is the time."""
    rows, firsts = _rows_in_order(keys, dated)
    places, labels = pd.factorize(merged_labels(column, rows, notes))
    series = list(labels)
    limits.check_pivot(len(firsts), len(series) * values.shape[1] + keys.shape[1], values.size)
    if (repeated := pd.Index(rows * len(series) + places).duplicated()).any():
        first = int(repeated.argmax())
        raise InputError(
            f"“{series[places[first]]}” has more than one row for "
            f"{', '.join(map(moment, keys.iloc[first]))} (repeated: "
            f"{count(repeated.sum(), 'row')}), so “{column.name}” and {title} do not tell the rows "
            "apart. Remove the repeats, or choose another column."
        )
    blocks = []
    for name, each in values.items():
        titles = series if values.shape[1] == 1 else [f"{name} ({label})" for label in series]
        blocks.append(_block(each, rows, places, len(firsts), titles))
    if not (names := [name for block in blocks for name in block]):
        raise InputError(f"The rows that have a value of “{column.name}” hold no numbers.")
    front = keys.iloc[firsts].reset_index(drop=True)
    front.columns = [f"{name} (key)" if name in names else name for name in front]
    # Before version 3, pandas would copy the blocks; since then the argument is deprecated.
    uncopied = {"copy": False} if pd.__version__.startswith("2.") else {}
    return pd.concat([front, *blocks], axis=1, **uncopied), names, series


def _rows_in_order(keys: pd.DataFrame, dated: bool) -> tuple[Array, Array]:
    """Each long row's place in the wide table, and a long row for each of those places.

    Labels keep the order of the file, and times run from oldest to newest within them.
    """
    rows = np.zeros(len(keys), int)
    for place, (_, key) in enumerate(keys.items(), 1):
        codes, values = pd.factorize(key, dated and place == keys.shape[1], use_na_sentinel=False)
        rows = pd.factorize(rows * len(values) + codes, sort=True)[0]
    return rows, np.unique(rows, return_index=True)[1]


def _block(
    values: pd.Series, rows: Array, places: Array, length: int, titles: list[str]
) -> pd.DataFrame:
    """One column for each series that has a value. It is filled in place, to need no copy."""
    present = values.notna().to_numpy()
    columns, used = pd.factorize(places[present], sort=True)
    given = values[present].to_numpy()
    if len(given) == length * len(used):
        cells = np.empty((len(used), length), given.dtype)
    else:
        cells = np.full((len(used), length), np.nan)
    cells[columns, rows[present]] = given
    return pd.DataFrame(cells.T, columns=[titles[each] for each in used], copy=False)
