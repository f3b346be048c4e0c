"""The probability of lying beyond a level curve of the copula: 1 − K(t), for Kendall's K."""

import numpy as np
from numpy.polynomial import Chebyshev
from scipy import optimize, special

from ..numerics.arrays import Array, finite_log
from ..numerics.roots import rising_root
from .corners import CornerView

# log(1 − K) is nearly straight in the logit of 1 − t, so wide Chebyshev panels interpolate it.
_WIDTH, _DEGREE = 3.0, 13
_REACH = 33.0  # the last logit: t is 5e-15 there, close to the rounding of 1 − t
_DEEPEST = -230  # the logit of 1e-100, below which a corner is not evaluated

# A double-exponential rule on (0, 1). Strong dependence bends a level curve close to its ends.
_STEPS, _STEP = np.linspace(-2.9, 2.9, 59, retstep=True)
_NODES, _REST = special.expit(2.5 * np.sinh(_STEPS)), special.expit(-2.5 * np.sinh(_STEPS))
_WEIGHTS = 2.5 * _STEP * np.cosh(_STEPS) * _NODES * _REST
_WEIGHTS /= _WEIGHTS.sum()


class KendallTable:
    """Converts between a point's OR and Kendall probabilities. Panels are made on demand."""

    def __init__(self, upper: CornerView) -> None:
        self._upper = upper
        self._panels: dict[int, Chebyshev] = {}

    def probability(self, either: Array) -> Array:
        scores = np.clip(special.logit(either), _DEEPEST, _REACH)
        places, logs = np.floor(scores / _WIDTH), np.empty(np.shape(either))
        for place in np.unique(places):
            logs[places == place] = self._panel(int(place))(scores[places == place])
        return np.where(either < 1, np.minimum(np.exp(logs), either), 1.0)

    def either(self, probability: float) -> float:
        """The OR probability. It is never below the Kendall one, so the search starts there."""
        goal, first = np.log(probability), int(special.logit(probability) // _WIDTH)
        for place in range(first, int(_REACH / _WIDTH)):
            residual, low, high = self._panel(place) - goal, place * _WIDTH, (place + 1) * _WIDTH
            if residual(high) >= 0:
                root = (
                    low if residual(low) >= 0 else optimize.brentq(residual, low, high, xtol=1e-13)
                )
                return float(special.expit(root))
        return float(special.expit(_REACH))

    def _panel(self, place: int) -> Chebyshev:
        if place not in self._panels:
            ends = [place * _WIDTH, (place + 1) * _WIDTH]
            self._panels[place] = Chebyshev.interpolate(self._log_probabilities, _DEGREE, ends)
        return self._panels[place]

    def _log_probabilities(self, scores: Array) -> Array:
        """∫ P(B ≤ b(a) | A = a) da, along each curve on which P(A ≤ a or B ≤ b) is constant."""
        upper, ends = self._upper, special.expit(scores)
        levels = np.repeat(ends, len(_NODES))
        if not upper.exact_margins:
            ends = self._end_of_curve(scores)
        a, rest = np.outer(ends, _NODES).ravel(), np.outer(ends, _REST).ravel()
        alone, low, high = a, np.log(rest), np.log(levels)
        if not upper.exact_margins:
            alone, low, high = upper.mass(a, np.ones(1)), low - 10, 0 * high
        goal = finite_log(np.where(alone == a, rest, levels - alone))

        def residual(log_b: Array, rows: Array) -> Array:
            added = upper.either(a[rows], np.exp(log_b)) - alone[rows]
            # Close to a curve's end this difference is rounding, and its weight is as small.
            return np.asarray((finite_log(added) - goal[rows]) * np.sqrt(rest[rows] / levels[rows]))

        start = np.log(rest * levels) / 2
        log_b, _ = rising_root(residual, start, low, high, 1e-9, np.sqrt(rest / levels))
        beyond = upper.derivative(0, a, np.exp(log_b)).reshape(len(ends), -1)
        return finite_log(ends * (beyond @ _WEIGHTS))

    def _end_of_curve(self, scores: Array) -> Array:
        def residual(z: Array, rows: Array) -> Array:
            alone = self._upper.mass(special.expit(z), np.ones(1))
            return np.asarray(finite_log(alone) - special.log_expit(scores[rows]))

        return np.asarray(special.expit(rising_root(residual, scores, scores - 20, _REACH + 3)[0]))
