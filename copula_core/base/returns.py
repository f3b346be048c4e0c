"""Whether a pair holds financial returns, which decides the defaults of margins and risk."""

import re

import numpy as np
from scipy import stats

from ..numerics.arrays import Array
from .sample import Sample
from .serial import lag_correlation

# Judgements of what returns look like. They have little lag-1 autocorrelation and upward quantile
# skewness. Their middle 80% is as narrow as that of fractions, or their excess kurtosis is high.
_AUTOCORRELATION, _SKEW, _SMALL, _HEAVY = 0.3, 0.15, 0.4, 0.5
_RETURN = re.compile(r"(?i)(?<![a-z])(?:returns?|rets?|pnl)(?![a-z])")
_NATURE = re.compile(
    r"(?i)(?<![a-z])(?:surge|temp|temperature|rain|rainfall|precipitation|tide|anomaly)(?![a-z])"
)


def holds_returns(sample: Sample) -> bool:
    """Whether the pair is of financial returns or changes, for which low values are the bad ones."""
    if sample.provenance.events is not None or any(map(_NATURE.search, sample.names)):
        return False
    columns = map(_like_returns, (sample.x, sample.y), sample.names)
    return sample.provenance.transform != "none" or all(columns)


def _like_returns(values: Array, name: str) -> bool:
    """Centred on 0, and named as returns or else shaped like them.

    A surge or a temperature anomaly is centred too, but follows on from the day before.
    """
    low, middle, high = np.quantile(values, [0.1, 0.5, 0.9])
    if not (low < 0 < high and abs(middle) < (high - low) / 4):
        return False
    if _RETURN.search(name):
        return True
    scaled = values / np.abs(values).max()
    skew = (high + low - 2 * middle) / (high - low)
    small_or_heavy = high - low < _SMALL or stats.kurtosis(scaled) > _HEAVY
    return bool(lag_correlation(scaled) < _AUTOCORRELATION and skew < _SKEW and small_or_heavy)
