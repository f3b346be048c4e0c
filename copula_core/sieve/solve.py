"""Fit one sieve to a batch of samples, with whichever solver was asked for."""

from typing import NamedTuple

import numpy as np

from ..base.likelihood import held_out_score
from ..base.ranks import RankSpan
from ..numerics.arrays import Array, blocks
from .design import Design
from .newton import solve_newton
from .problem import Sieve
from .reference import solve_cvxpy
from .spans import Coordinates, as_span, merge, select

# Numbers that one batch may hold: enough to hide Python's overhead, few enough for the cache.
_BATCH_BUDGET = 600_000


class Solved(NamedTuple):
    weights: Array  # one weight matrix for each sample
    densities: Array  # the mean over every observation, also those left out of the fit
    fell_back: bool  # whether cvxpy had to step in


def solve(
    sieve: Sieve, u: Coordinates, v: Coordinates, solver: str = "newton", used: Array | None = None
) -> Solved:
    """Fit each row of u and v, points or spans, or only the observations that `used` marks."""
    u, v = as_span(u), as_span(v)
    batch, n = u.low.shape
    used = np.ones((batch, n), dtype=bool) if used is None else used
    weights, densities = np.empty((batch, len(sieve.masses))), np.empty((batch, n))
    fell_back = False
    for rows in blocks(batch, _BATCH_BUDGET // _cost(sieve, u)):
        cells = merge(select(u, rows), select(v, rows))
        design, counts = Design(sieve.bases, cells.u, cells.v), cells.totals(used[rows])
        converged = np.zeros(design.batch, dtype=bool)
        if solver == "newton":
            shares = counts / counts.sum(axis=1, keepdims=True)
            weights[rows], converged = solve_newton(sieve, design, shares)
            fell_back |= not converged.all()
        for row in np.flatnonzero(~converged).tolist():
            seen = row, counts[row] > 0
            weights[rows.start + row] = solve_cvxpy(
                sieve, select(cells.u, seen), select(cells.v, seen), counts[seen]
            )
        densities[rows] = np.take_along_axis(design.densities(weights[rows]), cells.of_point, 1)
    return Solved(weights.reshape(-1, *sieve.shape), densities, fell_back)


def cross_validated_loglik(
    sieve: Sieve, u: RankSpan, v: RankSpan, folds: Array, solver: str
) -> float:
    """The sum of each observation's score under the fit to the other folds."""
    used = folds != np.arange(folds.max() + 1)[:, None]
    u, v = (RankSpan(*(np.broadcast_to(end, used.shape) for end in span)) for span in (u, v))
    return float(held_out_score(solve(sieve, u, v, solver, used).densities[~used]).sum())


def _cost(sieve: Sieve, u: RankSpan) -> int:
    """About how many numbers one sample needs. A wide span in u widens the Hessian's band."""
    first = sieve.bases[0]
    reach = first.degree + int(np.max(u.high[0] - u.low[0]) * first.cells)
    band = len(sieve.masses) * sieve.shape[1] * reach
    return int(8 * u.low.shape[1] + 3 * sieve.constraints.size + band)
