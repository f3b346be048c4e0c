"""A primal-dual interior-point method for the sieve's likelihood."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from ..numerics.arrays import Array
from .design import Design
from .problem import Sieve

# The certified shortfall of the mean log-likelihood at which a solution is accepted.
_TOLERANCE = 1e-9
_MAX_STEPS = 60

# How much of the way to the nearest bound a step may go.
_STEP_SHARE = 0.995

# With more weights than points the likelihood has flat directions, which this keeps solvable.
_DAMPING = 1e-8

# Means over spans leave many directions almost flat, along which that much damping would crawl.
_TIED_DAMPING = 1e-10


class Solution(NamedTuple):
    weights: Array  # one flattened weight matrix for each sample
    converged: Array


def solve_newton(sieve: Sieve, design: Design, shares: Array) -> Solution:
    """Maximise Σ share_k log c(u_k, v_k) over W ≥ 0 with A vec(W) = 1, for each sample.

    This is problem (3) of Anderson, Prokhorov and Zhu (2020), solved with Mehrotra's predictor
    and corrector. Each row of `shares` sums to 1. The samples' banded Hessians are stacked into
    one banded matrix, so a whole batch costs one call to LAPACK.
    """
    matrix, masses = sieve.constraints, sieve.masses
    weights = np.ones((design.batch, len(masses)))
    slacks = 2 * weights * masses
    prices = np.zeros((design.batch, len(matrix)))
    stacked = np.asfortranarray(np.tile(matrix, design.batch).T)
    converged = np.zeros(design.batch, dtype=bool)
    for _ in range(_MAX_STEPS):
        band = design.curvature(weights, shares)
        flat_band = band.reshape(-1, band.shape[-1]).T
        # The likelihood is log-homogeneous, so its gradient is its curvature times the weights.
        gradient = blas.dsbmv(len(flat_band) - 1, 1.0, flat_band, weights.ravel(), lower=1)
        reduced = gradient.reshape(weights.shape) - prices @ matrix
        shortfall = 1 - weights @ matrix.T
        # By concavity, no feasible weights gain more than this.
        gap = (reduced / masses).max(axis=1) - (reduced * weights).sum(axis=1)
        converged = (gap < _TOLERANCE) & (np.abs(shortfall).max(axis=1) < 1e-11)
        if converged.all():
            break
        stiffness = slacks / weights
        band[:, :, 0] += stiffness + (_TIED_DAMPING if design.tied else _DAMPING) * masses
        try:
            system = _NewtonSystem(flat_band, stacked, shortfall)
        except np.linalg.LinAlgError:
            break

        move, _ = system.solve(reduced)
        slack_move = -slacks - stiffness * move
        length = _step_length(weights, move, slacks, slack_move)
        centre = (weights * slacks).sum(axis=1, keepdims=True)
        predicted = ((weights + length * move) * (slacks + length * slack_move)).sum(
            axis=1, keepdims=True
        )
        target = np.maximum(centre * (predicted / centre) ** 2, _TOLERANCE / 1000) * masses
        push = (target - length * move * slack_move) / weights

        move, price_move = system.solve(reduced + push)
        slack_move = push - slacks - stiffness * move
        length = _step_length(weights, move, slacks, slack_move) * ~converged[:, None]
        weights = weights + length * move
        slacks = slacks + length * slack_move
        prices = prices + length * price_move
    return Solution(weights, converged)


class _NewtonSystem:
    """M d + Aᵀ y = r and A d = shortfall for a banded M, through the Schur complement."""

    def __init__(self, band: Array, stacked: Array, shortfall: Array) -> None:
        self.factor, failure = lapack.dpbtrf(band, lower=1, overwrite_ab=1)
        if failure:
            raise np.linalg.LinAlgError
        batch, count = shortfall.shape
        halfway, _ = lapack.dtbtrs(self.factor, stacked, uplo="L")
        self.halfway = halfway.T.reshape(count, batch, -1).swapaxes(0, 1)
        self.schur = self.halfway @ self.halfway.swapaxes(1, 2)
        # Weights that vanish can split the table into blocks, each with an idle constraint.
        self.schur.reshape(batch, -1)[:, :: count + 1] *= 1 + 1e-14
        self.shortfall = shortfall[:, :, None]

    def solve(self, right: Array) -> tuple[Array, Array]:
        forward = lapack.dtbtrs(self.factor, right.ravel(), uplo="L")[0].reshape(len(right), -1, 1)
        prices = np.linalg.solve(self.schur, self.halfway @ forward - self.shortfall)
        rest = forward - self.halfway.swapaxes(1, 2) @ prices
        move, _ = lapack.dtbtrs(self.factor, rest.ravel(), uplo="L", trans="T")
        return move.reshape(right.shape), prices[:, :, 0]


def _step_length(weights: Array, move: Array, slacks: Array, slack_move: Array) -> Array:
    steepest = np.minimum(move / weights, slack_move / slacks).min(axis=1, keepdims=True)
    return np.asarray(_STEP_SHARE / np.maximum(-steepest, _STEP_SHARE))
