"""Questions in the data's own units."""

import numpy as np
from numpy.typing import ArrayLike

from ..base.copula import MAX_DRAWS, Copula, headline, proper
from ..base.fitted import Fit
from ..base.margins import DataMargin
from ..base.printing import number, summary
from ..base.sample import Sample, require_sample
from ..errors import InputError
from ..numerics.arrays import Array, inside, probabilities, real_numbers
from ..numerics.roots import invert
from ..options import called_as, check_integer, random_generator, shown

_USAGE = "cc.JointModel(copula, sample), or cc.JointModel(fit)"


class JointModel:
    """A copula on a sample's empirical margins. It knows nothing beyond the observed range.

    A tied value stands for its whole span of ranks. Every answer is that of the law which
    `sample` draws from.

    Parameters
    ----------
    copula : Copula or Fit
        The dependence.
    sample : Sample, optional
        The data whose margins are used. For a fit, its own by default.

    References
    ----------
    Sklar (1959), for a joint law as a copula of its margins.

    Examples
    --------
    >>> import copula_core as cc
    >>> sample = cc.Sample.from_data(range(1, 100), [*range(51, 100), *range(1, 51)])
    >>> model = cc.JointModel(cc.parametric("independence"), sample)
    >>> round(float(model.both_exceed(50, 90)), 6)
    0.05
    """

    @called_as(_USAGE)
    def __init__(self, copula: Copula | Fit, sample: Sample | None = None) -> None:
        notes = None
        if isinstance(copula, Fit):
            sample = copula.sample if sample is None else sample
            notes = copula.notes if sample is copula.sample else None
            copula = copula.copula
        if not isinstance(copula, Copula):
            raise InputError(
                f"Expected a copula or a fit first, not {shown(copula)}. Call {_USAGE}."
            )
        if sample is None:
            raise InputError(f"A copula needs a sample for its margins. Call {_USAGE}.")
        require_sample(sample)
        self._headline, self._notes = headline(copula), sample.notes if notes is None else notes
        self._copula, self._names = proper(copula), sample.names
        self._x, self._y = DataMargin(sample.x), DataMargin(sample.y)

    def __repr__(self) -> str:
        return summary(
            f"Joint model on the margins of {len(self._x.values):,} pairs",
            [
                f"{self._headline}; Kendall's τ {number(self._copula.kendall_tau())}",
                *(
                    f"“{name}” from {margin.values[0]:g} to {margin.values[-1]:g}"
                    for name, margin in zip(self._names, (self._x, self._y), strict=True)
                ),
            ],
            self._notes,
        )

    def both_exceed(self, x: ArrayLike, y: ArrayLike) -> Array:
        """P(X > x and Y > y).

        Parameters
        ----------
        x, y : array_like
            Levels in the data's units, within the observed ranges.

        Returns
        -------
        ndarray
            A probability for each pair of levels.
        """
        u, v = _broadcast(self._x.cdf(self._levels(x, 0)), self._y.cdf(self._levels(y, 1)))
        cdf = self._copula.cdf
        return np.asarray(np.maximum((cdf(1, 1) - cdf(u, 1)) - (cdf(1, v) - cdf(u, v)), 0))

    def exceeds_given(self, y: ArrayLike, given_x: ArrayLike) -> Array:
        """P(Y > y | X = given_x).

        Parameters
        ----------
        y : array_like
            Levels of y, within its observed range.
        given_x : array_like
            Values of x, within its observed range.

        Returns
        -------
        ndarray
            A probability for each pair of arguments.
        """
        v, low, high = _broadcast(self._y.cdf(self._levels(y, 1)), *self._condition(given_x))
        below, wide = np.array(self._copula.conditional_cdf(v, given_u=low)), self._wide(low, high)
        below[wide] = self._cdf_over_span(v[wide], low[wide], high[wide])
        return np.asarray(np.clip(1 - below, 0, 1))

    def quantile_given(self, q: ArrayLike, given_x: ArrayLike) -> Array:
        """The least y with P(Y ≤ y | X = given_x) ≥ q.

        Parameters
        ----------
        q : array_like
            Probabilities.
        given_x : array_like
            Values of x, within its observed range.

        Returns
        -------
        ndarray
            Quantiles in the units of y.
        """
        q, low, high = _broadcast(probabilities(q, "q"), *self._condition(given_x))
        v = np.array(self._copula.conditional_ppf(q, given_u=low))
        if np.any(wide := self._wide(low, high) & (q > 0) & (q < 1)):
            v[wide] = invert(self._cdf_over_span, q[wide], low[wide], high[wide])
        return self._y.ppf(v)

    def sample(self, n: int, seed: int | None = None, given_x: float | None = None) -> Array:
        """Random pairs in the data's units.

        Parameters
        ----------
        n : int
            The number of draws.
        seed : int or numpy.random.Generator, optional
            Without one, each call draws afresh.
        given_x : float, optional
            A value of x that all the rows share.

        Returns
        -------
        ndarray of shape (n, 2)
            Rows of (x, y).
        """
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
