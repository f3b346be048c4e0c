"""The splines of maxent-spline on their working nodes, and the fit for a given penalty."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import linalg, special

from ..base.copula import Copula
from ..base.lattice import Lattice
from ..base.likelihood import has_wide_cells
from ..base.sample import Sample, rank_cells
from ..errors import ConvergenceError
from ..numerics.arrays import Array
from ..numerics.panels import Panels
from .dual import QUICK, ExactDual, Point, minimise
from .problem import LOG_ZERO, BaseMeasure
from .surface import SplineAxis, SplineSurface
from .tilted import Tilted

# The range of the penalty's strength: from almost no smoothing to an almost bilinear surface.
STRENGTHS = (1e-4, 1e6)

# Newton's method needs far fewer steps, so a fit that takes this many has failed.
_MAX_STEPS = 60

# Under a weaker penalty, the lattice's own error in an empty corner would pass for evidence.
_LEAST_WITH_TIES = 1.0

# The Fisher information of tied cells is slow to compute, so it is reused until a step's Newton
# decrement exceeds this.
_STALE_AFTER = 10

# This fraction of the information that ties hide is added back to the Hessian. It keeps steps
# short in directions about which the data say nothing.
_DAMPING = 0.02


class Observed(NamedTuple):
    """A sample's sufficient statistics for the features of a space."""

    targets: Array  # the features' means, with each point spread evenly over its cell
    n: int
    lattice: Lattice | None  # for tied cells, where a model may spread the points otherwise


class State(NamedTuple):
    """A solution on the working nodes."""

    coefficients: Array
    point: Point
    information: Array  # the negative Hessian of the mean log-likelihood
    loglik: float  # per point
    responses: tuple[Array, Array]  # how far f and g fall at each node as each coefficient rises


class _Derivatives(NamedTuple):
    means: Array
    information: Array  # the means' derivative, once g has adjusted
    margin_step: Array  # g's own Newton step
    margin_response: Array  # how far g falls as each coefficient rises
    row_sums: Array  # of each feature times the masses


class _Trial(NamedTuple):
    point: Point
    loglik: float  # per point
    loss: float  # the penalty minus the log-likelihood, per point


@dataclass(frozen=True)
class Space:
    """The features of one scale, rotated so that the penalty is diagonal, on working nodes."""

    axis: SplineAxis

    @cached_property
    def panels(self) -> Panels:
        if self.axis.reach is None:
            return Panels.cut(self.axis.cells, order=6)
        return Panels.cut(2, [*self.axis.knots, special.ndtr(-self.axis.reach - 1)], True, 6)

    @cached_property
    def final_panels(self) -> Panels:
        """Nodes that usually make the margins exact at the first try."""
        return replace(self.panels, order=12 if self.axis.reach is None else 14)

    @cached_property
    def modes(self) -> tuple[Array, Array]:
        """Coefficient vectors orthogonal to a constant, the line first, and their roughness."""
        differences = np.diff(np.eye(self.axis.size), 2, axis=0)
        roughness, vectors = np.linalg.eigh(differences.T @ differences)
        line = np.linspace(-1, 1, self.axis.size)
        on_nodes = self.axis.values(self.panels.nodes) @ line
        vectors[:, 1], roughness[1] = line / np.linalg.norm(line), 0
        unit = np.linalg.norm(line) / np.sqrt(self.panels.weights @ on_nodes**2)
        return unit * vectors[:, 1:], roughness[1:]

    @cached_property
    def penalties(self) -> Array:
        """The roughness of each feature along u, and along v."""
        roughness, ones = self.modes[1], np.ones_like(self.modes[1])
        return np.array([np.kron(roughness, ones), np.kron(ones, roughness)])

    @cached_property
    def basis(self) -> Array:
        return np.asarray(self.axis.values(self.panels.nodes) @ self.modes[0])

    def observe(self, sample: Sample) -> Observed:
        cells = rank_cells(sample)
        lattice = Lattice(cells, self.panels.weights) if has_wide_cells(sample) else None
        integrals, means = self.panels.antiderivative(self.basis), []
        for axis, levels in enumerate(cells.levels):
            rises = np.diff(self.panels.curves(integrals, levels.edges), axis=0)
            by_level = rises / np.diff(levels.edges)[:, None]
            if lattice:  # a wide span's terms must cancel against the lattice's own
                of_level, shares, _ = lattice.bands[axis]
                wide = (np.count_nonzero(shares, axis=1) > 3)[of_level]
                by_level[wide] = shares[of_level[wide]] @ self.basis
            means.append(by_level[levels.of_point])
        return Observed((means[0].T @ means[1]).ravel() / sample.n, sample.n, lattice)

    def draft(self, state: State) -> Tilted:
        """The solution as a density, whose margins are uniform on the working nodes only."""
        vectors = self.modes[0]
        surface = SplineSurface(
            self.axis, vectors @ state.coefficients.reshape(len(vectors.T), -1) @ vectors.T
        )
        rows = self._dual(state.coefficients).row_potentials(state.point)
        return Tilted(
            BaseMeasure(tilt=surface), (), (), self.panels, np.array([rows, state.point.potentials])
        )

    def evidence_against(self, sample: Sample, copula: Copula) -> float:
        """The log Bayes factor of the copula times exp(s) over the copula itself, with no fit.

        The likelihood is taken as quadratic about s = 0, and the prior has its best strength.
        """
        nodes, weights, none = self.panels.nodes, self.panels.weights, np.empty(0)
        logs = np.maximum(copula.logpdf(nodes[:, None], nodes), LOG_ZERO)
        dual = ExactDual.of_margins(weights, logs)
        point = dual.rebalanced(dual.at(np.zeros(len(nodes)), none))
        terms, (targets, _, lattice) = self._derivatives(point), self.observe(sample)
        gradient, information = targets - terms.means, terms.information
        if lattice:
            gradient += self._gain_gradient(point, terms, lattice)
            if lattice.hides_detail:
                shown = self._cell_information(point, terms, lattice)
                information = shown + _DAMPING * (information - shown)
        spread = 1 / np.sqrt(self.penalties.sum(axis=0) + self.modes[1][1])
        sizes, vectors = np.linalg.eigh(sample.n * spread[:, None] * information * spread)
        scores = sample.n * spread * gradient @ vectors
        least = _LEAST_WITH_TIES if lattice else STRENGTHS[0]
        sizes, strengths = np.maximum(sizes, 0), np.geomspace(least, STRENGTHS[1], 41)[:, None]
        logs = scores**2 / (sizes + strengths) - np.log1p(sizes / strengths)
        return float(logs.sum(axis=1).max() / 2)

    def maximise(self, observed: Observed, penalty: Array, start: State | None = None) -> State:
        """Newton's method for the coefficients and g together, at a fixed penalty.

        With ties it is Fisher scoring, which has the fixed point of EM and needs far fewer steps.
        """
        targets, n, lattice = observed
        coefficients, potentials = (
            (start.coefficients, start.point.potentials) if start else self._bilinear(targets)
        )
        information, ridge = start.information if start else None, penalty / n

        def at(coefficients: Array, potentials: Array) -> _Trial:
            point, gain = self._balanced(coefficients, potentials, lattice)
            loglik = float(coefficients @ targets - point.value + gain)
            return _Trial(point, loglik, float(ridge @ coefficients**2 / 2 - loglik))

        point, loglik, loss = at(coefficients, potentials)
        last: tuple[Array, Array] | None = None
        for _ in range(_MAX_STEPS):
            terms = self._derivatives(point)
            gradient = terms.means - targets + ridge * coefficients
            gradient -= self._gain_gradient(point, terms, lattice) if lattice else 0
            if information is None or not (lattice and lattice.hides_detail):
                information, last = self._information(point, terms, lattice), None
            if last is None:
                hessian = information + np.diag(ridge)
                hessian += _DAMPING * (terms.information - information)
            else:
                hessian = _bfgs_update(hessian, coefficients - last[0], gradient - last[1])
            try:
                factor = linalg.cho_factor(hessian, check_finite=False)
            except linalg.LinAlgError:  # the density is too sharp for the nodes
                break
            last = coefficients, gradient
            step = -linalg.cho_solve(factor, gradient, check_finite=False)
            potential_step = terms.margin_step - terms.margin_response @ step
            decrement = -n * gradient @ step
            if decrement < 1e-3 and self.panels.weights @ terms.margin_step**2 < 1e-6:
                responses = self._row_response(point, terms), terms.margin_response
                return State(coefficients, point, information, loglik, responses)
            found = _backtrack(at, (coefficients, point.potentials), (step, potential_step), loss)
            if found is None:
                break
            length, (point, loglik, loss) = found
            coefficients = coefficients + length * step
            if length * decrement > _STALE_AFTER:
                information = None
        raise ConvergenceError("The penalised maximum-entropy fit did not converge.")

    def _bilinear(self, targets: Array) -> tuple[Array, Array]:
        """A start that on normal scores is the Gaussian copula with the data's correlation."""
        rho, coefficients = np.clip(targets[0], -0.97, 0.97), np.zeros(len(targets))
        coefficients[0] = rho / (1 - rho**2)
        return coefficients, -rho * coefficients[0] * self.basis[:, 0] ** 2 / 2

    def _balanced(
        self, coefficients: Array, potentials: Array, lattice: Lattice | None
    ) -> tuple[Point, float]:
        """The dual's point, and what tied cells add to the likelihood. That needs exact margins."""
        dual, none = self._dual(coefficients), np.empty(0)
        if lattice:
            with suppress(ConvergenceError):
                point = minimise(dual, potentials, none, QUICK).point
                return point, lattice.gain(point.masses)
        return dual.rebalanced(dual.at(potentials, none)), -np.inf if lattice else 0.0

    def _row_response(self, point: Point, terms: _Derivatives) -> Array:
        """How far f falls as each coefficient rises."""
        sums = terms.row_sums - point.masses @ terms.margin_response
        return np.asarray(sums / self.panels.weights[:, None])

    def _gain_gradient(self, point: Point, terms: _Derivatives, lattice: Lattice) -> Array:
        moved = lattice.completed(point.masses) - lattice.spread_evenly
        return np.asarray(
            (self.basis.T @ moved @ self.basis).ravel()
            - moved.sum(axis=1) @ self._row_response(point, terms)
            - moved.sum(axis=0) @ terms.margin_response
        )

    def _information(self, point: Point, terms: _Derivatives, lattice: Lattice | None) -> Array:
        if lattice and lattice.hides_detail:
            return self._cell_information(point, terms, lattice)
        return terms.information

    def _cell_information(self, point: Point, terms: _Derivatives, lattice: Lattice) -> Array:
        """Fisher's information in data that show only the block of nodes in which a point fell."""
        masses, basis = point.masses, self.basis
        rows, columns = (each.runs for each in lattice.bands)
        by_column, by_row = lattice.pooled(masses, (1,)), lattice.pooled(masses, (0,))
        along = lattice.pooled(masses[..., None] * basis, (1,))
        row_response, count = self._row_response(point, terms), basis.shape[1]
        sums = np.empty((len(rows), len(columns), count**2))
        for block, nodes in zip(sums, rows, strict=True):
            products = np.tensordot(basis[nodes], along[nodes], (0, 0))
            block.reshape(-1, count, count)[:] = products.swapaxes(0, 1)
            block -= np.dot(by_column[nodes].T, row_response[nodes])
        for index, nodes in enumerate(columns):
            sums[:, index] -= np.dot(by_row[:, nodes], terms.margin_response[nodes])
        sums /= np.sqrt(lattice.pooled(masses) + 1e-14)[..., None]
        sums[np.abs(sums) < 1e-100] = 0  # subnormal products are very slow
        scores = sums.reshape(-1, count**2)
        return np.asarray(scores.T @ scores)

    def _dual(self, coefficients: Array) -> ExactDual:
        logs = self.basis @ coefficients.reshape(self.basis.shape[1], -1) @ self.basis.T
        return ExactDual.of_margins(self.panels.weights, logs)

    def _derivatives(self, point: Point) -> _Derivatives:
        weights, masses, basis = self.panels.weights, point.masses, self.basis
        root, count = np.sqrt(weights), basis.shape[1]
        squares = row_products(basis, basis)
        second = (
            (squares.T @ masses @ squares)
            .reshape((count,) * 4)
            .swapaxes(1, 2)
            .reshape(count**2, -1)
        )
        row_sums = row_products(basis, masses @ basis)
        scaled, scaled_sums = masses / root[:, None] / root, row_sums / root[:, None]
        scaled[scaled < 1e-100] = 0  # subnormal products are very slow
        cross = row_products(masses.T @ basis, basis) / root[:, None] - scaled.T @ scaled_sums
        columns = masses.sum(axis=0)
        block = np.diag(columns / weights + 1e-10) - scaled.T @ scaled + np.outer(root, root)
        solved = np.linalg.inv(block) @ np.column_stack([(columns - weights) / root, cross])
        information = second - scaled_sums.T @ scaled_sums - cross.T @ solved[:, 1:]
        return _Derivatives(
            row_sums.sum(axis=0) - cross.T @ solved[:, 0],
            information,
            -solved[:, 0] / root,
            solved[:, 1:] / root[:, None],
            row_sums,
        )


def _backtrack(
    at: Callable[[Array, Array], _Trial],
    start: tuple[Array, Array],
    step: tuple[Array, Array],
    loss: float,
) -> tuple[float, _Trial] | None:
    """Halve a step in the coefficients and potentials until it does not increase the loss."""
    for length in 0.5 ** np.arange(25):
        trial = at(start[0] + length * step[0], start[1] + length * step[1])
        if trial.loss <= loss + 1e-12:
            return length, trial
    return None


def _bfgs_update(hessian: Array, move: Array, change: Array) -> Array:
    """BFGS, with Powell's damping. Where ties hide much, Fisher's information is a poor Hessian."""
    expected = hessian @ move
    predicted, observed = move @ expected, move @ change
    if observed < 0.2 * predicted:
        change = expected + 0.8 * predicted / (predicted - observed) * (change - expected)
    return np.asarray(
        hessian
        + np.outer(change, change) / (move @ change)
        - np.outer(expected, expected) / predicted
    )


def row_products(first: Array, second: Array) -> Array:
    return np.asarray((first[:, :, None] * second[:, None, :]).reshape(len(first), -1))


@lru_cache(maxsize=16)
def _space(scale: str, cells: int) -> Space:
    return Space(SplineAxis(cells, 3, 3.0 if scale == "normal" else None))


def space_for(sample: Sample, scale: str) -> Space:
    """More knots for more points. The counts are judgements, since the penalty does the smoothing."""
    return _space(scale, 8 if sample.n < 500 else 10 if sample.n < 5000 else 14)
