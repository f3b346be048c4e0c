"""maxent-spline: the moment problem with B-splines as features, and a roughness penalty.

log c = f(u) + g(v) + s(u, v). The penalty on second differences of the coefficients of s leaves
only a bilinear term free: a Gaussian copula in normal scores, or the Spearman solution on the
uniform scale. Its strength along each axis maximises Laplace's marginal likelihood.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import linalg, special

from ..base.copula import Copula
from ..base.fitted import Fit
from ..base.lattice import Lattice
from ..base.likelihood import has_wide_cells
from ..base.sample import Sample, rank_cells
from ..errors import ConvergenceError
from ..numerics.arrays import Array
from ..numerics.panels import Panels
from .dual import QUICK, ExactDual, Point, minimise
from .problem import LOG_ZERO, BaseMeasure, Discrete, Problem
from .refinement import solve
from .surface import SplineAxis, SplineSurface
from .tilted import Tilted

SCALES = ("normal", "uniform")

# The prior precision of every coefficient: vague, but it keeps near-perfect data finite.
_RIDGE = 1 / 30**2
_STRENGTHS, _FIRST_STRENGTH = (1e-4, 1e6), 30.0
_MAX_ROUNDS, _MAX_STEPS = 30, 60

# The information of tied cells is dear, and is kept until a step gains this much likelihood.
_STALE_AFTER = 10

# A share of the information that ties hide, which keeps steps short where the data are silent.
_CAUTION = 0.02

# The two axes' log strengths are drawn together by a normal prior with this precision.
_ISOTROPY = 0.25


class Observed(NamedTuple):
    """A sample, as a space sees it."""

    targets: Array  # the features' means, with each point spread evenly over its cell
    n: int
    lattice: Lattice | None  # for tied cells, where a model may spread the points otherwise


class State(NamedTuple):
    """A solution on the working nodes."""

    coefficients: Array
    point: Point
    information: Array  # the Hessian of the mean log-likelihood
    loglik: float  # per point
    responses: tuple[Array, Array]  # how far f and g fall at each node as each coefficient rises


class _Derivatives(NamedTuple):
    means: Array
    information: Array  # the means' derivative, once g has adjusted
    margin_step: Array  # g's own Newton step
    margin_response: Array  # how far g falls as each coefficient rises
    row_sums: Array  # of each feature times the masses


class Smooth(NamedTuple):
    space: "Space"
    state: State
    penalty: Array
    evidence: float
    root: Array  # R, where RᵀR is the coefficients' posterior covariance

    @property
    def freedom(self) -> float:
        return float(len(self.penalty) - self.penalty @ np.sum(self.root**2, axis=0))

    def self_influence(self, u: Array, v: Array) -> Array:
        """How far log c falls at each point if it is left out, by one Newton step at its node."""
        edges, basis = np.cumsum(self.space.panels.weights)[:-1], self.space.basis
        nodes, of_point = np.unique(
            np.searchsorted(edges, u) * len(basis) + np.searchsorted(edges, v), return_inverse=True
        )
        (i, j), (of_f, of_g) = np.divmod(nodes, len(basis)), self.state.responses
        scores = _row_products(basis[i], basis[j]) - of_f[i] - of_g[j]
        return np.asarray(np.sum((scores @ self.root.T) ** 2, axis=1)[of_point])

    def copula(self) -> Tilted:
        """The estimate, with margins made exact on nodes refined until they are."""
        draft = self.space.draft(self.state)
        problem = Problem((), (), draft.base)
        solved = solve(problem, start=draft, aim=5e-8, panels=self.space.final_panels)
        if solved.density.margin_error() > 1e-6:
            raise ConvergenceError("The estimate is too sharp to be given exact margins.")
        return solved.density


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
        """The solution as a density, whose margins hold on the working nodes."""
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
        dual = ExactDual(Discrete(weights, logs, np.empty((0, *logs.shape)), none, none))
        terms = self._derivatives(dual.polished(dual.at(np.zeros(len(nodes)), none)))
        spread = 1 / np.sqrt(self.penalties.sum(axis=0) + self.modes[1][1])
        sizes, vectors = np.linalg.eigh(sample.n * spread[:, None] * terms.information * spread)
        scores = sample.n * spread * (self.observe(sample).targets - terms.means) @ vectors
        sizes, strengths = np.maximum(sizes, 0), np.geomspace(*_STRENGTHS, 41)[:, None]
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
        information, stiffness = start.information if start else None, penalty / n

        def at(coefficients: Array, potentials: Array) -> tuple[Point, float, float]:
            point, gain = self._balanced(coefficients, potentials, lattice)
            loglik = float(coefficients @ targets - point.value + gain)
            return point, loglik, float(stiffness @ coefficients**2 / 2 - loglik)

        point, loglik, loss = at(coefficients, potentials)
        last: tuple[Array, Array] | None = None
        for _ in range(_MAX_STEPS):
            terms = self._derivatives(point)
            gradient = terms.means - targets + stiffness * coefficients
            if lattice:
                gradient -= self._gain_gradient(point, terms, lattice)
            if not (lattice and lattice.hides_detail):
                information, last = terms.information, None
            elif information is None:
                information, last = self._cell_information(point, terms, lattice), None
            if last is None:
                curvature = information + np.diag(stiffness)
                curvature += _CAUTION * (terms.information - information)
            else:
                curvature = _secant_update(curvature, coefficients - last[0], gradient - last[1])
            factor, last = (
                linalg.cho_factor(curvature, check_finite=False),
                (coefficients, gradient),
            )
            step = -linalg.cho_solve(factor, gradient, check_finite=False)
            potential_step = terms.margin_step - terms.margin_response @ step
            decrement = -n * gradient @ step
            if decrement < 1e-3 and self.panels.weights @ terms.margin_step**2 < 1e-6:
                responses = self._row_response(point, terms), terms.margin_response
                return State(coefficients, point, information, loglik, responses)
            for length in 0.5 ** np.arange(25):
                moved = coefficients + length * step
                trial = at(moved, point.potentials + length * potential_step)
                if trial[2] <= loss + 1e-12:
                    coefficients, (point, loglik, loss) = moved, trial
                    break
            else:
                break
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
        return dual.polished(dual.at(potentials, none)), -np.inf if lattice else 0.0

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
        return ExactDual(
            Discrete(
                self.panels.weights, logs, np.empty((0, *logs.shape)), np.empty(0), np.empty(0)
            )
        )

    def _derivatives(self, point: Point) -> _Derivatives:
        weights, masses, basis = self.panels.weights, point.masses, self.basis
        root, count = np.sqrt(weights), basis.shape[1]
        squares = _row_products(basis, basis)
        second = (
            (squares.T @ masses @ squares)
            .reshape((count,) * 4)
            .swapaxes(1, 2)
            .reshape(count**2, -1)
        )
        row_sums = _row_products(basis, masses @ basis)
        scaled, scaled_sums = masses / root[:, None] / root, row_sums / root[:, None]
        scaled[scaled < 1e-100] = 0  # subnormal products are very slow
        cross = _row_products(masses.T @ basis, basis) / root[:, None] - scaled.T @ scaled_sums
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


def _secant_update(curvature: Array, move: Array, change: Array) -> Array:
    """BFGS, with Powell's damping. Where ties hide much, Fisher's information is a poor Hessian."""
    expected = curvature @ move
    predicted, seen = move @ expected, move @ change
    if seen < 0.2 * predicted:
        change = expected + 0.8 * predicted / (predicted - seen) * (change - expected)
    return np.asarray(
        curvature
        + np.outer(change, change) / (move @ change)
        - np.outer(expected, expected) / predicted
    )


def _row_products(first: Array, second: Array) -> Array:
    return np.asarray((first[:, :, None] * second[:, None, :]).reshape(len(first), -1))


@lru_cache(maxsize=16)
def _space(scale: str, cells: int) -> Space:
    return Space(SplineAxis(cells, 3, 3.0 if scale == "normal" else None))


def space_for(sample: Sample, scale: str) -> Space:
    return _space(scale, 8 if sample.n < 500 else 10 if sample.n < 5000 else 14)


def smooth(sample: Sample, scale: str, strength: float | None = None) -> Smooth:
    """The fit on one scale. With no strength given, the marginal likelihood chooses it."""
    n, space = sample.n, space_for(sample, scale)
    observed, strengths = space.observe(sample), np.full(2, strength or _FIRST_STRENGTH)
    state = None
    for _ in range(_MAX_ROUNDS):
        penalty = strengths @ space.penalties + _RIDGE
        state = space.maximise(observed, penalty, state)
        precision = n * state.information + np.diag(penalty)
        previous = strengths
        if strength is None:
            strengths = _better_strengths(
                space.penalties, strengths, n * state.information, precision @ state.coefficients
            )
        if np.abs(np.log(strengths / previous)).max() < 0.1:
            break
    assert state is not None
    root = _inverse_root(precision)
    log_ratio = -2 * np.log(np.diag(root)).sum() - np.log(penalty).sum()
    evidence = n * state.loglik - penalty @ state.coefficients**2 / 2 - log_ratio / 2
    return Smooth(space, state, penalty, evidence, root)


def _inverse_root(matrix: Array) -> Array:
    """The inverse of the lower Cholesky factor."""
    factor, failed = linalg.lapack.dpotrf(matrix.T, lower=1)
    if failed:
        raise ConvergenceError("The penalised maximum-entropy fit broke down.")
    return np.asarray(linalg.lapack.dtrtri(factor, lower=1, overwrite_c=1)[0])


def _better_strengths(penalties: Array, strengths: Array, information: Array, pull: Array) -> Array:
    """A few steps of Fellner and Schall's update, with the likelihood taken as quadratic."""
    for _ in range(4):
        penalty = strengths @ penalties + _RIDGE
        factor = _inverse_root(information + np.diag(penalty))
        coefficients, variances = factor.T @ (factor @ pull), np.sum(factor**2, axis=0)
        freedom = strengths * (penalties @ (1 / penalty - variances))
        spent = strengths * (penalties @ coefficients**2)
        imbalance = 2 * _ISOTROPY * np.log(strengths / strengths[::-1])
        common = np.log(max(freedom.sum(), 1e-12) / max(spent.sum(), 1e-12))
        apart = (freedom - spent * np.exp(common) - imbalance) / (freedom + 4 * _ISOTROPY)
        strengths = np.clip(strengths * np.exp(np.clip(1.5 * common + apart, -2, 2)), *_STRENGTHS)
    return strengths


def fit_maxent_spline(sample: Sample, *, scale: str, penalty: float | str) -> Fit:
    """The penalised fit on the given scale, or on the one with the higher marginal likelihood."""
    notes = []
    if abs(sample.kendall_tau()) > 0.93:
        notes.append("The dependence is near the limit of what this estimator resolves.")
    for strength in (None if isinstance(penalty, str) else penalty, _STRENGTHS[1]):
        fits = {}
        for name in SCALES if scale == "best" else (scale,):
            with suppress(ConvergenceError):
                fits[name] = smooth(sample, name, strength)
        scores = {name: -2 * each.evidence for name, each in fits.items()}
        for name in sorted(scores, key=scores.__getitem__):
            try:
                copula = fits[name].copula()
            except ConvergenceError:
                notes.append(f"The fit on the {name} scale was too sharp to compute.")
                continue
            settings = {
                "scale": name,
                "penalty": strength or penalty,
                "degrees_of_freedom": round(float(fits[name].freedom), 2),
            }
            return Fit(copula, sample, settings, tuple(notes), candidates=scores)
        notes.append("The penalty was raised to its limit, since no freer fit converged.")
    raise ConvergenceError("The dependence is too strong for maxent-spline. Try a parametric fit.")
