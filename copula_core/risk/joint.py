"""Questions in the data's own units."""

import numpy as np
from numpy.typing import ArrayLike

from ..base.copula import MAX_DRAWS, Copula, proper
from ..base.margins import DataMargin
from ..base.sample import Sample, require_sample
from ..errors import InputError
from ..numerics.arrays import Array, inside, probabilities, real_numbers
from ..numerics.roots import invert
from ..options import check_integer, random_generator


class JointModel:
    """A copula on a sample's empirical margins. It knows nothing beyond the observed range.

    A tied value stands for its whole span of ranks. Every answer is that of the law which
    `sample` draws from.
    """

    def __init__(self, copula: Copula, sample: Sample) -> None:
        require_sample(sample)
        self._copula, self._names = proper(copula), sample.names
        self._x, self._y = DataMargin(sample.x), DataMargin(sample.y)

    def both_exceed(self, x: ArrayLike, y: ArrayLike) -> Array:
        """P(X > x and Y > y)."""
        u, v = _broadcast(self._x.cdf(self._levels(x, 0)), self._y.cdf(self._levels(y, 1)))
        cdf = self._copula.cdf
        return np.asarray(np.maximum((cdf(1, 1) - cdf(u, 1)) - (cdf(1, v) - cdf(u, v)), 0))

    def exceeds_given(self, y: ArrayLike, given_x: ArrayLike) -> Array:
        """P(Y > y | X = given_x)."""
        v, low, high = _broadcast(self._y.cdf(self._levels(y, 1)), *self._condition(given_x))
        below, wide = np.array(self._copula.conditional_cdf(v, given_u=low)), self._wide(low, high)
        below[wide] = self._cdf_over_span(v[wide], low[wide], high[wide])
        return np.asarray(np.clip(1 - below, 0, 1))

    def quantile_given(self, q: ArrayLike, given_x: ArrayLike) -> Array:
        """The least y with P(Y ≤ y | X = given_x) ≥ q."""
        q, low, high = _broadcast(probabilities(q, "q"), *self._condition(given_x))
        v = np.array(self._copula.conditional_ppf(q, given_u=low))
        if np.any(wide := self._wide(low, high) & (q > 0) & (q < 1)):
            v[wide] = invert(self._cdf_over_span, q[wide], low[wide], high[wide])
        return self._y.ppf(v)

    def sample(self, n: int, seed: int | None = None, given_x: float | None = None) -> Array:
        """n rows of (x, y), all with the given x if there is one."""
        if given_x is None:
            u, v = self._copula.sample(n, seed).T
            return np.column_stack([self._x.ppf(u), self._y.ppf(v)])
        if (x := self._levels(given_x, 0)).size != 1:
            raise InputError(f"given_x must be one number, not {x.size:,}.")
        n = check_integer("The number of draws", n, 0, MAX_DRAWS)
        place, q = inside(random_generator(seed).random((2, n)))
        v = self._copula.conditional_ppf(q, given_u=self._within(*self._x.span(x.ravel()), place))
        return np.column_stack([np.full(n, x.item()), self._y.ppf(v)])

    def _condition(self, given_x: ArrayLike) -> tuple[Array, Array]:
        return self._x.span(self._levels(given_x, 0))

    def _below(self, u: Array) -> Array:
        """P(U ≤ u), which is u only where the margins are exact."""
        return self._copula.cdf(u, 1)

    def _wide(self, low: Array, high: Array) -> Array:
        """Which conditions hold mass. The others are points."""
        return np.asarray((high > low) & (self._below(high) > self._below(low)))

    def _cdf_over_span(self, v: Array, low: Array, high: Array) -> Array:
        """P(V ≤ v | low < U ≤ high)."""
        cdf = self._copula.cdf
        return np.asarray((cdf(high, v) - cdf(low, v)) / (self._below(high) - self._below(low)))

    def _within(self, low: Array, high: Array, q: Array) -> Array:
        """Quantiles of U given low < U ≤ high."""
        if self._copula.exact_margins or not q.size or not self._wide(low, high):
            return np.asarray(low + q * (high - low))
        start, end = self._below(low), self._below(high)
        return invert(self._below, start + q * (end - start))

    def _levels(self, values: ArrayLike, axis: int) -> Array:
        name, units = self._names[axis], f"numbers in the units of sample.{'xy'[axis]}"
        levels = real_numbers(values, f"A level of “{name}”", units)
        (low, high) = (self._x, self._y)[axis].values[[0, -1]]
        if not np.all((low <= levels) & (levels <= high)):
            raise InputError(
                f"The data show “{name}” only from {low:g} to {high:g}. Choose a "
                "level in that range."
            )
        return levels


def _broadcast(*arrays: Array) -> tuple[Array, ...]:
    try:
        return tuple(np.broadcast_arrays(*arrays))
    except ValueError:
        raise InputError(
            f"The arguments have shapes {arrays[0].shape} and {arrays[1].shape}, "
            "which do not broadcast together."
        ) from None
