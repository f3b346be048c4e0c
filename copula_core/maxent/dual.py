"""Newton's method on the dual of a discrete maximum-entropy problem.

The solution has log c = log base + f(u) + g(v) + Σ λ h(u, v). The potentials f and g make the
margins uniform, and the Lagrange multipliers λ make the means of the features h meet their targets.
"""

from typing import NamedTuple, Protocol, Self

import numpy as np
from scipy import linalg, optimize

from ..errors import ConvergenceError
from ..numerics.arrays import Array
from .problem import LOG_ZERO, Discrete

# Redundant targets that were typed to ten digits never agree better than this, so an error that
# has stopped falling is accepted below it.
_STALLED_TOLERANCE = 1e-9


class Effort(NamedTuple):
    tolerance: float
    steps: int


THOROUGH = Effort(1e-11, 100)  # well inside the accuracy that refinement.py then checks for
QUICK = Effort(1e-6, 10)  # for a trial point, which a shorter step can replace


class Point(NamedTuple):
    """The dual at some potentials and multipliers."""

    potentials: Array
    multipliers: Array
    value: float  # without the targets' term
    masses: Array  # on nodes × nodes


class Derivatives(NamedTuple):
    """The dual's gradient and Hessian, in blocks: margins first, then features."""

    margin_gap: Array
    means: Array
    margin_block: Array
    cross_block: Array
    feature_block: Array
    units: Array  # a step of 1 in the blocks' terms moves each potential this far
    margin_error: float


class Dual(Protocol):
    problem: Discrete

    def at(self, potentials: Array, multipliers: Array) -> Point: ...

    def rebalanced(self, point: Point) -> Point: ...

    def derivatives(self, point: Point) -> Derivatives: ...


class DualSolution(NamedTuple):
    point: Point
    hessian: Array  # H, the derivative of the features' means by the multipliers


class ExactDual:
    """The dual with uniform margins. Its potentials are g; each row's own sum gives f."""

    def __init__(self, problem: Discrete) -> None:
        self.problem = problem
        self._log_start = problem.log_base + np.log(problem.weights)

    @classmethod
    def of_margins(cls, weights: Array, log_base: Array) -> Self:
        """The problem with no targets, which only makes the margins uniform."""
        none = np.empty(0)
        return cls(Discrete(weights, log_base, np.empty((0, *log_base.shape)), none, none))

    def at(self, potentials: Array, multipliers: Array) -> Point:
        weights = self.problem.weights
        masses, log_sums = self._rows(potentials, multipliers)
        masses *= weights[:, None]
        return Point(potentials, multipliers, float(weights @ (log_sums - potentials)), masses)

    def row_potentials(self, point: Point) -> Array:
        return -self._rows(point.potentials, point.multipliers)[1]

    def rebalanced(self, point: Point) -> Point:
        """One Sinkhorn sweep. It corrects far tails, which are too light for the line search."""
        weights = self.problem.weights
        scaling = weights / np.maximum(point.masses.sum(axis=0), 1e-250)
        sums = point.masses @ scaling / weights
        shift = np.log(scaling)
        value = point.value + float(weights @ (np.log(sums) - shift))
        return Point(
            point.potentials + shift,
            point.multipliers,
            value,
            point.masses * scaling / sums[:, None],
        )

    def derivatives(self, point: Point) -> Derivatives:
        weights, masses, features = self.problem.weights, point.masses, self.problem.features
        root, columns = np.sqrt(weights), masses.sum(axis=0)
        scaled = masses / root[:, None] / root
        scaled[scaled < 1e-100] = 0  # subnormal products are very slow
        # Adding a constant to g changes nothing; the outer product takes that freedom away.
        margin_block = np.diag(columns / weights) - scaled.T @ scaled + np.outer(root, root)
        row_means = np.einsum("kij,ij->ki", features, masses) / weights
        cross = np.empty((len(weights), len(features)))
        feature_block = np.empty((len(features),) * 2)
        flat = features.reshape(len(features), masses.size)
        for k, feature in enumerate(features):
            centred = (feature - row_means[k][:, None]) * masses
            cross[:, k] = centred.sum(axis=0) / root
            feature_block[k] = flat @ centred.ravel() - row_means @ centred.sum(axis=1)
        gap = columns - weights
        error = float(np.max(np.abs(gap) / (weights + 1e-7)))
        return Derivatives(
            gap / root, row_means @ weights, margin_block, cross, feature_block, 1 / root, error
        )

    def _rows(self, potentials: Array, multipliers: Array) -> tuple[Array, Array]:
        """Each row's conditional distribution, and the log of the sum that normalised it."""
        logs = self._log_start + potentials
        for multiplier, feature in zip(multipliers, self.problem.features, strict=True):
            logs += multiplier * feature
        peaks = logs.max(axis=1)
        logs -= peaks[:, None]
        rows = np.exp(np.maximum(logs, LOG_ZERO / 2, out=logs), out=logs)
        sums = rows.sum(axis=1)
        rows /= sums[:, None]
        return rows, peaks + np.log(sums)


def minimise(
    dual: Dual, potentials: Array, multipliers: Array, effort: Effort = THOROUGH
) -> DualSolution:
    """Maximise −Σ p log(p / base) subject to the margins and low ≤ E h ≤ high, through the dual.

    The margins' block is eliminated by a Schur complement. What is left is a small quadratic
    program in the multipliers, which settles which end of each interval binds.
    """
    problem = dual.problem
    # No table on these nodes is further from the base, so a dual below this proves infeasibility.
    floor = 2 * problem.weights @ np.log(problem.weights) + problem.log_base.min() - 1

    def objective(point: Point) -> float:
        ends = np.where(point.multipliers > 0, problem.low, problem.high)
        return point.value - float(
            np.sum(point.multipliers * np.where(point.multipliers == 0, 0, ends))
        )

    point, previous = dual.at(potentials, multipliers), np.inf
    for _ in range(effort.steps):
        point = dual.rebalanced(point)
        terms = dual.derivatives(point)
        potential_step, goal, hessian = _newton_step(terms, point.multipliers, problem)
        low = np.where(point.multipliers < 0, problem.high, problem.low)
        high = np.where(point.multipliers > 0, problem.low, problem.high)
        residuals = np.abs(terms.means - np.clip(terms.means, low, high)) / (
            1 + np.abs(terms.means)
        )
        error = max(terms.margin_error, residuals.max(initial=0))
        if error < effort.tolerance or previous / 2 < error < _STALLED_TOLERANCE:
            return DualSolution(point, hessian)
        previous, current = error, objective(point)
        if current < floor:
            break
        for length in 0.5 ** np.arange(30):
            multipliers = (
                goal if length == 1 else point.multipliers + length * (goal - point.multipliers)
            )
            trial = dual.at(point.potentials + length * potential_step, multipliers)
            if objective(trial) <= current + 1e-13 * (1 + abs(point.value) + np.abs(goal).sum()):
                point = trial
                break
        else:
            break
    raise ConvergenceError("The maximum-entropy solver did not converge.")


def _newton_step(
    terms: Derivatives, multipliers: Array, problem: Discrete
) -> tuple[Array, Array, Array]:
    """The potentials' step, the multipliers to aim for, and the Schur complement H."""
    block = terms.margin_block
    block.flat[:: len(block) + 1] += 1e-12
    sides = np.column_stack([terms.margin_gap, terms.cross_block])
    _, solved, failed = linalg.lapack.dposv(block.T, sides, lower=1)
    if failed:
        raise ConvergenceError("The maximum-entropy solver broke down.")
    hessian = terms.feature_block - terms.cross_block.T @ solved[:, 1:]
    means = terms.means - terms.cross_block.T @ solved[:, 0]
    goal = _next_multipliers(hessian, np.diag(terms.feature_block), means, multipliers, problem)
    return -terms.units * (solved[:, 0] + solved[:, 1:] @ (goal - multipliers)), goal, hessian


def _next_multipliers(
    hessian: Array, variances: Array, means: Array, multipliers: Array, problem: Discrete
) -> Array:
    """The multipliers that meet the targets if the means respond linearly."""
    if not len(means):
        return multipliers
    scale = np.sqrt(np.abs(variances) + 1e-12)
    eigenvalues, vectors = np.linalg.eigh(hessian / np.outer(scale, scale))
    # The floor keeps redundant features solvable.
    whiten = (vectors / np.sqrt(np.maximum(eigenvalues, 1e-10))).T / scale
    wanted, free = problem.low.copy(), problem.low < problem.high
    if not free.any():
        return np.asarray(multipliers + whiten.T @ (whiten @ (wanted - means)))
    unforced = whiten @ means + np.linalg.solve(whiten.T, -multipliers)
    nearest = optimize.lsq_linear(
        whiten[:, free],
        unforced - whiten[:, ~free] @ wanted[~free],
        (problem.low[free], problem.high[free]),
        "bvls",
        tol=1e-15,
    )
    wanted[free] = nearest.x
    goal = multipliers + whiten.T @ (whiten @ (wanted - means))
    binding = nearest.active_mask * goal[free] < 0
    goal[free] = np.where(binding, goal[free], 0)
    return np.asarray(goal)
