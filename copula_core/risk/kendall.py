"""The chance of lying beyond a level curve of the copula: 1 − K(t), with K Kendall's function."""

import numpy as np
from numpy.polynomial import Chebyshev
from scipy import optimize, special

from ..numerics.arrays import Array
from .corners import Corner
from .solving import log_chance, rising_root

_WIDTH, _DEGREE, _REACH = 3.0, 13, 33.0  # of the table's panels, in the logit of 1 − t

# A double-exponential rule on (0, 1). Strong dependence bends a level curve close to its ends.
_STEPS, _STEP = np.linspace(-2.9, 2.9, 59, retstep=True)
_NODES, _REST = special.expit(2.5 * np.sinh(_STEPS)), special.expit(-2.5 * np.sinh(_STEPS))
_WEIGHTS = 2.5 * _STEP * np.cosh(_STEPS) * _NODES * _REST
_WEIGHTS /= _WEIGHTS.sum()


class KendallTable:
    """From the OR chance of a point to its Kendall chance, and back. Panels are made on demand."""

    def __init__(self, upper: Corner) -> None:
        self._upper = upper
        self._panels: dict[int, Chebyshev] = {}

    def chance(self, either: Array) -> Array:
        scores = np.clip(special.logit(either), -230, _REACH)
        places, logs = np.floor(scores / _WIDTH), np.empty(np.shape(either))
        for place in np.unique(places):
            logs[places == place] = self._panel(int(place))(scores[places == place])
        return np.where(either < 1, np.minimum(np.exp(logs), either), 1.0)

    def either(self, chance: float) -> float:
        """The OR chance is never the smaller, so the search goes up from the Kendall chance."""
        goal, first = np.log(chance), int(special.logit(chance) // _WIDTH)
        for place in range(first, int(_REACH / _WIDTH)):
            excess, low, high = self._panel(place) - goal, place * _WIDTH, (place + 1) * _WIDTH
            if excess(high) >= 0:
                root = low if excess(low) >= 0 else optimize.brentq(excess, low, high, xtol=1e-13)
                return float(special.expit(root))
        return float(special.expit(_REACH))

    def _panel(self, place: int) -> Chebyshev:
        if place not in self._panels:
            ends = [place * _WIDTH, (place + 1) * _WIDTH]
            self._panels[place] = Chebyshev.interpolate(self._log_chances, _DEGREE, ends)
        return self._panels[place]

    def _log_chances(self, scores: Array) -> Array:
        """∫ P(B ≤ b(a) | A = a) da, along each curve on which P(A ≤ a or B ≤ b) is constant."""
        upper, ends = self._upper, special.expit(scores)
        levels = np.repeat(ends, len(_NODES))
        if not upper.exact_margins:
            ends = self._end_of_curve(scores)
        a, rest = np.outer(ends, _NODES).ravel(), np.outer(ends, _REST).ravel()
        alone, low, high = a, np.log(rest), np.log(levels)
        if not upper.exact_margins:
            alone, low, high = upper.mass(a, np.ones(1)), low - 10, 0 * high
        goal = log_chance(np.where(alone == a, rest, levels - alone))

        def excess(log_b: Array, rows: Array) -> Array:
            added = upper.either(a[rows], np.exp(log_b)) - alone[rows]
            # Close to a curve's end this difference is rounding, and its weight is as small.
            return np.asarray((log_chance(added) - goal[rows]) * np.sqrt(rest[rows] / levels[rows]))

        start = np.log(rest * levels) / 2
        log_b, _ = rising_root(excess, start, low, high, 1e-9, np.sqrt(rest / levels))
        beyond = upper.slope(0, a, np.exp(log_b)).reshape(len(ends), -1)
        return log_chance(ends * (beyond @ _WEIGHTS))

    def _end_of_curve(self, scores: Array) -> Array:
        def excess(z: Array, rows: Array) -> Array:
            alone = self._upper.mass(special.expit(z), np.ones(1))
            return np.asarray(log_chance(alone) - special.log_expit(scores[rows]))

        return np.asarray(special.expit(rising_root(excess, scores, scores - 20, _REACH + 3)[0]))
