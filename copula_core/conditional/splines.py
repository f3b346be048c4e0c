"""Penalised splines for atanh τ in one family, each with its approximate marginal likelihood."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline

from ..numerics.arrays import Array
from .profiles import Profiles

GRID = np.linspace(0, 1, 121)  # the bins' centres, on the scale on which the knots are even
_CELLS = 20
_SIZE = _CELLS + 3
BASIS: Array = BSpline(np.arange(-3, _SIZE + 1) / _CELLS, np.eye(_SIZE), 3)(GRID)

# Prior standard deviations of atanh τ: of its mean, and of a straight line's rise over the range.
_LEVEL, _RISE = 1.0, 0.6
# And of the curve around those, when the coefficients are a random walk of each order. A lower order
# gives a rougher curve. The 0 gives the straight line.
_THIRD_ORDER = (0.12, 0.35)
_SECOND_ORDER = (0.0, 0.06, 0.6)
_FIRST_ORDER = (0.12, 0.25, 0.5)

# The prior probabilities of the constant, the line, and the walks of order 2, 3 and 1.
_PRIOR = np.array([0.5, 0.2, *[0.05] * 4, *[0.1 / 3] * 3])

_LEAST_INFORMATION = 0.1  # of a pair about atanh τ; an untied pair has 2 or more
_MOST_STEPS = 200
_TOLERANCE = 1e-3  # of the gain in log-likelihood that a further step predicts


class Splines(NamedTuple):
    """By prior. The first is the constant."""

    curves: Array  # atanh τ on the grid
    variances: Array  # of those values
    log_weights: Array  # log of the prior probability times the marginal likelihood
    converged: Array


def fit_splines(profiles: Profiles, used: Array, start: Array) -> Splines:
    """The posterior mode under each prior, and Laplace's approximation around it.

    `used` lists the grid's bins that hold pairs, and `start` is a guess at atanh τ in them.
    """
    roots = _prior_roots()
    design = roots[:, used]  # by prior, bin and coefficient; the coefficients are standard normal
    transposed, counts, local = design.swapaxes(1, 2), profiles.counts, BASIS[used]

    def precision(information: Array) -> Array:
        return np.asarray(transposed * information[:, None] @ design + np.eye(_SIZE))

    def state(coefficients: Array) -> tuple[Array, Array, Array]:
        value, score, information = profiles.at(_applied(design, coefficients))
        # A bin of one or two pairs can curve the wrong way, so neighbours are averaged.
        per_pair = (information @ local / np.maximum(counts @ local, 1e-12)) @ local.T
        return (
            value.sum(axis=1) - np.sum(coefficients**2, axis=1) / 2,
            _applied(transposed, score) - coefficients,
            precision(counts * np.maximum(per_pair, _LEAST_INFORMATION)),
        )

    coefficients = _solved(precision(3 * counts[None]), transposed @ (3 * counts * start))
    log_posterior, gradient, hessian = state(coefficients)
    lengths = np.ones(len(roots))
    for _ in range(_MOST_STEPS):
        step = lengths[:, None] * _solved(hessian, gradient)
        converged = np.sum(step * gradient, axis=1) < _TOLERANCE
        if converged.all():
            break
        trial = state(coefficients + step)
        better = trial[0] > log_posterior
        for old, new in zip(
            (coefficients, log_posterior, gradient, hessian),
            (coefficients + step, *trial),
            strict=True,
        ):
            old[better] = new[better]
        lengths = np.where(better, np.minimum(2 * lengths, 1), lengths / 4)
    return Splines(
        _applied(roots, coefficients),
        np.sum(roots @ np.linalg.inv(hessian) * roots, axis=2),
        np.log(_PRIOR) + log_posterior - np.linalg.slogdet(hessian)[1] / 2,
        converged,
    )


def _applied(matrices: Array, vectors: Array) -> Array:
    return np.asarray((matrices @ vectors[..., None])[..., 0])


def _solved(matrices: Array, vectors: Array) -> Array:
    return np.asarray(np.linalg.solve(matrices, vectors[..., None])[..., 0])


@cache
def _prior_roots() -> Array:
    """By prior, the matrix that turns standard normal coefficients into a curve on the grid."""

    def random_walk(order: int) -> Array:
        """Curves whose coefficients have independent differences, with a mean square of 1."""
        curves = BASIS @ np.linalg.pinv(np.diff(np.eye(_SIZE), order, axis=0))
        return np.asarray(curves / np.sqrt(np.sum(curves**2) / len(GRID)))

    level, line = np.full(len(GRID), _LEVEL), _RISE * (GRID - 0.5)
    parabola = 9 * ((GRID - 0.5) ** 2 - 1 / 12)  # which third differences leave free
    return np.array(
        [
            np.column_stack([level, 0 * random_walk(1)]),
            *(np.column_stack([level, line, size * random_walk(2)]) for size in _SECOND_ORDER),
            *(
                np.column_stack([level, line, size * parabola, size * random_walk(3)])
                for size in _THIRD_ORDER
            ),
            *(np.column_stack([level, size * random_walk(1)]) for size in _FIRST_ORDER),
        ]
    )
