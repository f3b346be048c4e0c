"""Telling a table that is listed group by group from a time series."""

import numpy as np
import pandas as pd

from ..base.serial import lag_correlation
from .timeline import find_timeline

_ROWS_IN_A_GROUP = 15  # on average. Shorter stretches of any series seem to have little memory
_MOST_MEMORY = 0.3
_STUDIED_COLUMNS = 100


def listed_by(frame: pd.DataFrame, names: tuple[str, ...]) -> str | None:
    """The column whose blocks explain why neighbouring rows of these resemble each other."""
    if not set(names) <= set(frame) or find_timeline(frame) is not None:
        return None
    rows = frame.dropna(subset=list(names))
    for label in [each for each in rows if each not in names][:_STUDIED_COLUMNS]:
        groups = pd.factorize(rows[label], use_na_sentinel=False)[0]  # numbered as they appear
        if np.all(np.diff(groups) >= 0) and 2 <= groups[-1] + 1 <= len(rows) / _ROWS_IN_A_GROUP:
            within = (rows[name].groupby(groups).rank(pct=True).to_numpy(float) for name in names)
            if min(map(lag_correlation, within)) < _MOST_MEMORY:
                return str(label)
    return None
