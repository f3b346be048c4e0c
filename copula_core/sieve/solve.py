"""Fit one sieve to a batch of samples, with whichever solver was asked for."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, blocks
from ..likelihood import held_out_score
from .design import Design
from .newton import solve_newton
from .problem import Sieve
from .reference import solve_cvxpy

# Numbers that one batch may hold: enough to hide Python's overhead, few enough for the cache.
_BATCH_BUDGET = 600_000


class Solved(NamedTuple):
    weights: Array  # one weight matrix for each sample
    densities: Array  # at every point, also at those left out of the fit
    fell_back: bool  # whether cvxpy had to step in


def solve(
    sieve: Sieve, u: Array, v: Array, solver: str = "newton", used: Array | None = None
) -> Solved:
    """Fit each row of u and v, or only the points of it that `used` marks."""
    used = np.ones(u.shape, dtype=bool) if used is None else used
    weights, densities = np.empty((len(u), len(sieve.masses))), np.empty(u.shape)
    cost = (
        8 * u.shape[1]
        + 3 * sieve.constraints.size
        + len(sieve.masses) * sieve.shape[1] * sieve.bases[0].degree
    )
    fell_back = False
    for rows in blocks(len(u), _BATCH_BUDGET // cost):
        design = Design(sieve.bases, u[rows], v[rows])
        converged = np.zeros(len(u[rows]), dtype=bool)
        if solver == "newton":
            shares = used[rows] / used[rows].sum(axis=1, keepdims=True)
            weights[rows], converged = solve_newton(sieve, design, shares)
            fell_back |= not converged.all()
        for row in rows.start + np.flatnonzero(~converged):
            weights[row] = solve_cvxpy(sieve, u[row, used[row]], v[row, used[row]])
        densities[rows] = design.densities(weights[rows])
    return Solved(weights.reshape(-1, *sieve.shape), densities, fell_back)


def cross_validated_loglik(sieve: Sieve, u: Array, v: Array, folds: Array, solver: str) -> float:
    """The sum of each point's score under the fit to the other folds."""
    used = folds != np.arange(folds.max() + 1)[:, None]
    solved = solve(
        sieve, np.broadcast_to(u, used.shape), np.broadcast_to(v, used.shape), solver, used
    )
    return float(held_out_score(solved.densities[~used]).sum())
