"""Kendall's τ as a smooth function of a number, averaged over families and penalties."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import special

from ..base.likelihood import Cells
from ..base.sample import Sample, rank_cells
from ..errors import ConvergenceError
from ..numerics.arrays import Array
from .families import TAU_FAMILIES
from .profiles import NODES, Profiles
from .splines import BASIS, GRID, Splines, fit_splines

# The families are tabulated this far around the Gaussian family's curves, in atanh τ, and over
# their whole reach if a curve then leaves the table.
_TABLE_RADIUS = 0.35

# Smaller weights are dropped: they change little, and each family slows every later use.
_SMALLEST_WEIGHT = 0.02

_QUANTILES = np.linspace(0, 1, 9)  # few, so that their noise does not bend a straight line
_SERIAL_SCORE = 3.0  # standard errors of the lag-1 autocorrelation, above which it is allowed for
_MOST_LAGS = 50


class Average(NamedTuple):
    shares: dict[str, float]  # by family, largest first
    taus: Array  # by family and position
    errors: Array  # the standard error of atanh τ, by position
    at_limit: bool  # whether the first family cannot reach its curve


class Curves(NamedTuple):
    grid: Array  # positions of the covariate, rising
    varying: Average  # over all priors, the constant among them
    constant: Average
    change: float  # the posterior probability that τ varies
    inflation: float  # how many serially dependent pairs count as one


def fit_curves(sample: Sample, cells: Cells, positions: Array) -> Curves:
    grid = _grid(positions)
    places = np.rint(np.interp(positions, grid, np.arange(len(grid)))).astype(int)
    used, bins = np.unique(places, return_inverse=True)
    inflation = _inflation(sample, positions, places)

    def fitted(families: Iterable[str], nodes: Array, start: Array) -> list[Splines]:
        return [
            fit_splines(Profiles.of(name, cells, bins, 1 / inflation, nodes), used, start)
            for name in families
        ]

    level = np.arctanh(np.clip(sample.kendall_tau(), -0.98, 0.98))
    (pilot,) = fitted(["gaussian"], NODES, np.full(len(used), level))
    guess = special.softmax(pilot.log_weights) @ pilot.curves[:, used]
    for nodes in (_nodes_around(guess), NODES):
        fits = fitted(TAU_FAMILIES, nodes, guess)
        curves, variances, log_weights, converged = map(np.array, zip(*fits, strict=True))
        weights = special.softmax(log_weights)  # by family and prior
        likely = curves[weights > _SMALLEST_WEIGHT / 4][:, used]
        if nodes[0] < likely.min() and likely.max() < nodes[-1]:
            break
    if not weights[converged].sum() > 1 - _SMALLEST_WEIGHT:
        raise ConvergenceError("The curve of Kendall's τ did not converge.")
    level_weights = special.softmax(log_weights[:, :1])
    # Ranks in place of known margins add up to as much variance again to the level of the curve.
    variances += level_weights[:, 0] @ variances[:, 0, 0]
    return Curves(
        grid,
        _average(weights, curves, variances),
        _average(level_weights, curves[:, :1], variances[:, :1]),
        float(weights[:, 1:].sum()),
        inflation,
    )


def _average(weights: Array, curves: Array, variances: Array) -> Average:
    """From the weights, atanh τ and its variance, each by family and prior."""
    shares = weights.sum(axis=1)
    kept = [each for each in np.argsort(-shares) if shares[each] >= _SMALLEST_WEIGHT]
    names = [list(TAU_FAMILIES)[each] for each in kept]
    taus = np.tanh(np.einsum("fp,fpg->fg", weights[kept], curves[kept]) / shares[kept, None])
    reach = np.array([[TAU_FAMILIES[name].reach] for name in names])
    spread = (curves - np.tensordot(weights, curves)) ** 2
    return Average(
        dict(zip(names, (shares[kept] / shares[kept].sum()).tolist(), strict=True)),
        np.clip(taus, -reach, reach),
        np.sqrt(np.tensordot(weights, variances + spread)),
        bool(np.abs(taus[0]).max() > reach[0, 0]),
    )


def _grid(positions: Array) -> Array:
    """Bins between equal widths and equal counts, so that a skewed covariate is resolved too."""
    quantiles = np.unique(np.quantile(positions, _QUANTILES))
    by_width = (quantiles - quantiles[0]) / (quantiles[-1] - quantiles[0])
    return np.asarray(
        np.interp(GRID, (by_width + np.linspace(0, 1, len(quantiles))) / 2, quantiles)
    )


def _nodes_around(curve: Array) -> Array:
    """The nodes near a curve, always with some that are within every family's reach."""
    low, high = min(curve.min() - _TABLE_RADIUS, 0.9), max(curve.max() + _TABLE_RADIUS, -0.9)
    first, last = np.searchsorted(NODES, [low, high])
    return NODES[max(first - 1, 0) : last + 1]


def _inflation(sample: Sample, positions: Array, places: Array) -> float:
    """The long-run variance, over the variance, of the pairs' evidence about τ along the covariate.

    Without it, the runs of a serially dependent series would be taken for changes.
    """
    order = np.argsort(positions, kind="stable")
    a, b = special.ndtri(rank_cells(sample).midranks)[:, order]
    # Pairs at one position may have been sorted by their values, so they are taken together.
    _, of_position, counts = np.unique(positions[order], return_inverse=True, return_counts=True)
    design = np.column_stack([BASIS[places[order]], a * a + b * b])
    products = a * b
    residuals = products - design @ np.linalg.lstsq(design.T @ design, design.T @ products)[0]
    scores = np.bincount(of_position, residuals) / np.sqrt(counts)
    lags = range(1, min(_MOST_LAGS, len(scores) // 10) + 1)
    correlations = np.array([scores[lag:] @ scores[:-lag] for lag in lags]) / (scores @ scores)
    if not len(lags) or not correlations[0] > _SERIAL_SCORE / np.sqrt(len(scores)):
        return 1.0
    positive = correlations[np.logical_and.accumulate(correlations > 0)]
    # The fitted spline absorbs this share of the long-run variance, so the residuals understate it.
    absorbed = min((2 * len(positive) + 1) * BASIS.shape[1] / len(scores), 0.5)
    return float((1 + 2 * positive.sum()) / (1 - absorbed))
