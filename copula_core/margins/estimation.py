"""One family's parameters, by likelihood or L-moments, and their standard errors."""

import itertools
import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..numerics.arrays import Array
from . import diagnostics, likelihood
from .atoms import UNBOUNDED, Bounds
from .catalogue import MarginFamily
from .distributions import Distribution, thinned, truncated
from .likelihood import ParameterFit

_FAILED = ParameterFit((), -math.inf, converged=False)
_SHORT = 30  # values. In a shorter record, a shape of 1 or more is the likelihood's known failing.
_MOST_POINTS = 1000  # evenly spaced ranks stand for more values in the slow, truncated search
_REACH = 12.0  # of that search, in each parameter's own unit
_RESAMPLES = 400  # give a standard error to within about 4%


class Estimate(NamedTuple):
    values: tuple[float, ...]
    loglik: float  # −∞ if the distribution rules out some of the values
    method: str
    notes: tuple[str, ...]


class FitProblem(NamedTuple):
    """A family, and the sorted values that it is to describe when truncated to `bounds`."""

    family: MarginFamily
    x: Array
    bounds: Bounds = UNBOUNDED

    def distribution(self, values: Sequence[float]) -> Distribution:
        return truncated(self.family.distribution(*values), *self.bounds)

    def loglik(self, values: Sequence[float]) -> float:
        total = float(np.log(self.distribution(values).pdf(self.x)).sum())
        return total if math.isfinite(total) else -math.inf

    def maximum(self) -> ParameterFit:
        """The maximum of the likelihood."""
        cut = (
            self.bounds == (0, math.inf) and not self.family.lower and self.family.threshold is None
        )
        try:
            found = self.family.fit(self.x, cut)
            return found if cut or self.bounds == UNBOUNDED else self._truncated_maximum(found)
        except (ArithmeticError, ValueError):  # values at the limits of floating point
            return _FAILED

    def estimate(self, method: str, found: ParameterFit | None = None) -> Estimate:
        """With "auto", the maximum of the likelihood, or L-moments where that degenerates."""
        if method == "l-moments":
            return self._by_l_moments()
        found = found or self.maximum()
        faults = list(diagnostics.of_search(found, self.family.names))
        shape = dict(zip(self.family.names, found.values, strict=False)).get("shape", 0)
        if not faults and self.family.extreme and shape >= 1 and len(self.x) < _SHORT:
            faults.append(f"The likelihood gives a shape of {shape:.3g}, as short records can.")
        if faults and method == "auto":
            with suppress(InputError):
                other = self._by_l_moments()
                note = f"{faults[0]} The fit is by L-moments instead."
                return other._replace(notes=(note, *other.notes))
        notes = tuple(f"{fault} Another distribution may suit the data better." for fault in faults)
        return Estimate(tuple(map(float, found.values)), float(found.loglik), "likelihood", notes)

    def standard_errors(self, values: Sequence[float], method: str) -> dict[str, float]:
        """From the observed information, or for L-moments a bootstrap. Empty if that fails."""
        with suppress(ArithmeticError, ValueError):
            errors = (
                self._bootstrap_errors() if method == "l-moments" else self._hessian_errors(values)
            )
            if np.isfinite(errors).all():
                return dict(zip(self.family.names, errors.tolist(), strict=True))
        return {}

    def _by_l_moments(self) -> Estimate:
        title = self.family.title
        if self.family.l_moments is None or self.bounds[1] < math.inf:
            what = "values with a cap" if self.family.l_moments else f"the {title} distribution"
            raise InputError(f'L-moments cannot fit {what}. Choose the method "likelihood".')
        try:
            values = tuple(map(float, self.family.l_moments(self.x)))
        except (ArithmeticError, ValueError):
            values = (math.nan,)
        scales = [v for name, v in zip(self.family.names, values, strict=False) if "scale" in name]
        if not np.isfinite(values).all() or min(scales) <= 0:
            raise InputError(f"No {title} distribution has the L-moments of these values.")
        low, high = self.distribution(values).ppf(np.array([0.0, 1.0]))
        outside = np.count_nonzero((self.x < low) | (self.x > high))
        note = (
            f"The L-moment fit runs from {low:.4g} to {high:.4g}, which leaves out {outside:,} of "
            "the values."
        )
        return Estimate(values, self.loglik(values), "l-moments", (note,) if outside else ())

    def _units(self, values: Sequence[float]) -> Array:
        """A natural step for each parameter."""
        named = dict(zip(self.family.names, values, strict=True))
        scale = named.get("scale", named.get("log_scale"))
        sized = ("location", "scale")
        return np.array([scale if n.endswith(sized) else max(abs(v), 1) for n, v in named.items()])

    def _truncated_maximum(self, start: ParameterFit) -> ParameterFit:
        """Searches on from the fit that ignores the bounds."""
        names, units, origin = self.family.names, self._units(start.values), np.array(start.values)
        scales = np.array([name.endswith("scale") for name in names])
        few = self._replace(x=thinned(self.x, _MOST_POINTS))
        few.x[[0, -1]] = self.x[[0, -1]]
        limits = {"shape": likelihood.TAIL_SHAPES} if self.family.extreme else {}
        limits |= dict.fromkeys(("skew", "log_skew"), likelihood.SKEWS)
        reach = [
            tuple((np.array(limits[name]) - at) / unit) if name in limits else (-_REACH, _REACH)
            for name, at, unit in zip(names, origin, units, strict=True)
        ]

        def values(point: Array) -> list[float]:
            return list(np.where(scales, origin * np.exp(point), origin + units * point))

        # The second start has a shape or skew of 0, whose support holds every value.
        no_shape = np.where([name in limits for name in names], -origin / units, 0)
        starts = [[0.0] * len(names), list(no_shape)]
        found = likelihood.search(lambda at: -few.loglik(values(at)) / len(few.x), starts, reach)
        best = values(np.array(found.values))
        return found._replace(values=tuple(best), loglik=self.loglik(best))

    def _hessian_errors(self, values: Sequence[float]) -> Array:
        size = len(values)
        information = np.empty((size, size))
        for step in (1e-3, 1e-4, 1e-5):  # a long step may cross an end of the support
            steps = np.diag(step * self._units(values))
            for i, j in itertools.combinations_with_replacement(range(size), 2):
                information[i, j] = information[j, i] = -sum(
                    a * b * self.loglik(values + a * steps[i] + b * steps[j]) / 4
                    for a, b in itertools.product((1, -1), repeat=2)
                )
            if np.isfinite(information).all():
                break
        np.linalg.cholesky(information)  # raises unless this is a maximum
        return np.asarray(np.sqrt(np.diag(np.linalg.inv(information))) * np.diag(steps))

    def _bootstrap_errors(self) -> Array:
        random, found = np.random.default_rng(0), []
        for _ in range(_RESAMPLES):
            with suppress(ArithmeticError, ValueError):
                if self.family.l_moments:
                    found.append(self.family.l_moments(np.sort(random.choice(self.x, len(self.x)))))
        if len(found) < 0.9 * _RESAMPLES:
            raise ValueError("too many resamples have no fit")
        return np.asarray(np.std(found, axis=0, ddof=1))
