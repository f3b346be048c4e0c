"""Questions in the data's own units."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, inside
from ..copula import MAX_DRAWS, Copula
from ..errors import InputError
from ..margins import DataMargin
from ..options import check_integer, random_generator
from ..sample import Sample


class JointModel:
    """A copula on a sample's empirical margins. It knows nothing beyond the observed range."""

    def __init__(self, copula: Copula, sample: Sample) -> None:
        self._copula, self._names = copula._proper, sample.names
        self._x, self._y = DataMargin(sample.x), DataMargin(sample.y)

    def both_exceed(self, x: ArrayLike, y: ArrayLike) -> Array:
        """P(X > x and Y > y)."""
        u = self._x.cdf(self._levels(x, 0))
        v = self._y.cdf(self._levels(y, 1))
        cdf = self._copula.cdf
        return np.asarray(np.maximum(cdf(1, 1) - cdf(u, 1) - cdf(1, v) + cdf(u, v), 0))

    def exceeds_given(self, y: ArrayLike, given_x: ArrayLike) -> Array:
        """P(Y > y | X = given_x). A tied value of X stands for its whole span of ranks."""
        v = self._y.cdf(self._levels(y, 1))
        low, high = self._x.span(self._levels(given_x, 0))
        cdf = self._copula.cdf
        mass = cdf(high, 1) - cdf(low, 1)
        tied = (high > low) & (mass > 0)
        over_span = (cdf(high, v) - cdf(low, v)) / np.where(tied, mass, 1)
        return np.asarray(
            np.clip(
                1 - np.where(tied, over_span, self._copula.conditional_cdf(v, given_u=low)), 0, 1
            )
        )

    def quantile_given(self, q: ArrayLike, given_x: ArrayLike) -> Array:
        """The q-quantile of Y given X = given_x, at the middle rank of a tied value."""
        low, high = self._x.span(self._levels(given_x, 0))
        return self._y.ppf(self._copula.conditional_ppf(q, given_u=(low + high) / 2))

    def sample(self, n: int, seed: int | None = None, given_x: float | None = None) -> Array:
        """n rows of (x, y), all with the given x if there is one."""
        if given_x is None:
            u, v = self._copula.sample(n, seed).T
            return np.column_stack([self._x.ppf(u), self._y.ppf(v)])
        low, high = self._x.span(self._levels(given_x, 0))
        place, q = inside(
            random_generator(seed).random(
                (2, check_integer("The number of draws", n, 0, MAX_DRAWS))
            )
        )
        v = self._copula.conditional_ppf(q, given_u=low + place * (high - low))
        return np.column_stack([np.full(n, given_x), self._y.ppf(v)])

    def _levels(self, values: ArrayLike, axis: int) -> Array:
        levels = np.asarray(values, dtype=float)
        (low, high) = (self._x, self._y)[axis].values[[0, -1]]
        if not np.all((low <= levels) & (levels <= high)):
            raise InputError(
                f"The data show “{self._names[axis]}” only from {low:g} to {high:g}. Choose a "
                "level in that range."
            )
        return levels
