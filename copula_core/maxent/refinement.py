"""Solve a moment problem on ever more nodes, until another quadrature confirms the answer."""

from typing import NamedTuple

import numpy as np

from ..base.copula import square_rule
from ..errors import ConvergenceError
from ..numerics.arrays import Array, blocks, evaluate
from ..numerics.panels import Panels
from .dual import DualSolution, ExactDual, minimise
from .mecc import MECC, ApproximateDual, first_panels
from .problem import Discrete, Problem
from .programs import near_edge_message, refuse_if_impossible, solve_cvxpy
from .tilted import Tilted

# Errors in the moments at which refinement stops; the margins may be ten times as far off. The
# second is for features with kinks and for cvxpy, which both converge more slowly.
_SMOOTH_TOLERANCE, _ROUGH_TOLERANCE = 3e-9, 3e-7

# At the limit on nodes, a result is still returned up to this error, with a note.
WORST_ACCEPTED = 1e-5

# Per axis, to bound time and memory. cvxpy has a variable for every pair of nodes.
_MOST_NODES = {"newton": 1100, "cvxpy": 140}


class MomentSolution(NamedTuple):
    density: Tilted
    values: Array  # of the features, by the other quadrature
    hessian: Array
    error: float
    reached_tolerance: bool


def solve(
    problem: Problem,
    solver: str = "newton",
    approximation: MECC | None = None,
    start: Tilted | None = None,
    tolerance: float = _SMOOTH_TOLERANCE,
    panels: Panels | None = None,
) -> MomentSolution:
    """The problem's solution, or an error that names the target at fault."""
    if panels is None:
        panels = first_panels(approximation, problem) if approximation else problem.panels(4)
    tolerance = _ROUGH_TOLERANCE if problem.kinked or solver == "cvxpy" else tolerance
    best: MomentSolution | None = None
    failures = 0
    while panels.size <= _MOST_NODES[solver] and failures < 3:
        try:
            start, solution = solve_on(problem, panels, start, solver, approximation)
        except ConvergenceError:
            if not failures:
                refuse_if_impossible(problem)
            failures += 1
        else:
            values, error = verify(start, problem)
            if best is None or error < best.error:
                best = MomentSolution(start, values, solution.hessian, error, error < tolerance)
            if best.reached_tolerance:
                return best
        panels = panels.halved()
    if best is None or not best.error < WORST_ACCEPTED / 10:
        refuse_if_impossible(problem)
    if best is None or not best.error < WORST_ACCEPTED:
        hint = " The Newton solver reaches further than cvxpy." if solver == "cvxpy" else ""
        raise ConvergenceError(near_edge_message(problem) + hint)
    return best


def solve_on(
    problem: Problem,
    panels: Panels,
    start: Tilted | None = None,
    solver: str = "newton",
    approximation: MECC | None = None,
) -> tuple[Tilted, DualSolution]:
    """The solution on one set of nodes, from a start on any other."""
    discrete, multipliers = problem.on(panels), np.zeros(len(problem.features))
    if approximation:
        smoothed = ApproximateDual(discrete, panels, approximation)
        solution = minimise(smoothed, np.zeros(smoothed.bases[0].shape[1]), multipliers)
        potentials = smoothed.node_potentials(solution.point)
    else:
        dual, g = ExactDual(discrete), np.zeros(panels.size)
        if solver == "cvxpy":
            solution = _with_multipliers(discrete, solve_cvxpy(discrete))
        else:
            if start is not None:
                multipliers = np.array(start.multipliers)
                g = start.panels.curve(start.panels.interpolant(start.potentials[1]), panels.nodes)
            solution = minimise(dual, g, multipliers)
        potentials = np.array([dual.row_potentials(solution.point), solution.point.potentials])
    found = tuple(solution.point.multipliers.tolist())
    density = Tilted(problem.base, problem.features, found, panels, potentials, not approximation)
    return density, solution


def _with_multipliers(discrete: Discrete, multipliers: Array) -> DualSolution:
    """Keep cvxpy's multipliers and balance the margins, which it meets only loosely in the tails."""
    tilt = discrete.log_base + np.tensordot(multipliers, discrete.features, 1)
    balanced = minimise(
        ExactDual.of_margins(discrete.weights, tilt), np.zeros(len(tilt)), np.empty(0)
    )
    point = balanced.point._replace(multipliers=multipliers)
    terms = ExactDual(discrete).derivatives(point)
    explained = terms.cross_block.T @ np.linalg.solve(terms.margin_block, terms.cross_block)
    return DualSolution(point, terms.feature_block - explained)


def verify(density: Tilted, problem: Problem) -> tuple[Array, float]:
    """The features' means and the largest error, by a quadrature that shares no node with the
    solver's.
    """
    with np.errstate(over="ignore", invalid="ignore"):  # a poor solution may overflow between nodes
        if density.exact_margins and not problem.features:
            return np.empty(0), float(np.nan_to_num(density.margin_error() / 10, nan=np.inf))
        if finer := density.checking_panels:
            u, v = finer.nodes[:, None], finer.nodes
            weights = np.outer(finer.weights, finer.weights)
        else:
            u, v, weights = square_rule(density)
        values, mass = np.zeros(len(problem.features)), 0.0
        for rows in blocks(len(u), 128):
            along = v if v.ndim == 1 else v[rows]
            masses = weights[rows] * evaluate(density._pdf, u[rows], along)
            values += [feature.integral(masses, u[rows], along) for feature in problem.features]
            mass += masses.sum()
        low, high = np.reshape(problem.targets, (-1, 2)).T
        residuals = np.abs(values - np.clip(values, low, high)) / np.maximum(np.abs(values), 1)
        margins = density.margin_error() / 10 if density.exact_margins else abs(mass - 1)
    return values, float(np.nan_to_num(np.max([*residuals, margins]), nan=np.inf))
