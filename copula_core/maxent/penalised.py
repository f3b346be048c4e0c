"""maxent-spline: the moment problem with B-splines as features, and a roughness penalty.

log c = f(u) + g(v) + s(u, v). The penalty on second differences of the coefficients of s leaves
only a bilinear term free: a Gaussian copula in normal scores, or the Spearman solution on the
uniform scale. Its strength along each axis maximises Laplace's marginal likelihood.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import linalg, special

from ..arrays import Array
from ..errors import ConvergenceError
from ..fitted import Fit
from ..panels import Panels
from ..sample import Sample, rank_cells
from .dual import ExactMargins, Point
from .problem import BaseMeasure, Discrete, Problem
from .refinement import solve
from .surface import SplineAxis, SplineSurface
from .tilted import Tilted

SCALES = ("normal", "uniform")

# The prior precision of every coefficient: vague, but it keeps near-perfect data finite.
_RIDGE = 1 / 30**2
_STRENGTHS = (1e-4, 1e6)
_MAX_ROUNDS, _MAX_STEPS = 30, 60

# The two axes' log strengths are drawn together by a normal prior with this precision.
_ISOTROPY = 0.25


class State(NamedTuple):
    """A solution on the working nodes."""

    coefficients: Array
    point: Point
    information: Array  # the Hessian of the mean log-likelihood
    loglik: float  # per point


class Smooth(NamedTuple):
    space: "Space"
    state: State
    penalty: Array
    evidence: float
    freedom: float

    def copula(self) -> Tilted:
        """The estimate, with margins made exact on nodes refined until they are."""
        draft = self.space.draft(self.state)
        solved = solve(Problem((), (), draft.base), start=draft, aim=5e-8, order=10)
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

    def targets(self, sample: Sample) -> Array:
        """The features' means over the points' rank cells."""
        integrals = self.panels.antiderivative(self.basis)
        edges = np.arange(sample.n + 1) / sample.n
        means = sample.n * np.diff(self.panels.curves(integrals, edges), axis=0)
        return np.asarray(
            np.asarray(
                means[rank_cells(sample).distinct_ranks[0]].T
                @ means[rank_cells(sample).distinct_ranks[1]]
            ).ravel()
            / sample.n
        )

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

    def maximise(self, targets: Array, penalty: Array, n: int, start: State | None = None) -> State:
        """Newton's method for the coefficients and g together, at a fixed penalty."""
        coefficients = start.coefficients if start else np.zeros(len(targets))
        potentials = start.point.potentials if start else np.zeros(self.panels.size)
        stiffness = penalty / n

        def at(coefficients: Array, potentials: Array) -> tuple[Point, float]:
            dual = self._dual(coefficients)
            point = dual.polished(dual.at(potentials, np.empty(0)))
            return point, float(
                point.value - coefficients @ (targets - stiffness * coefficients / 2)
            )

        point, loss = at(coefficients, potentials)
        for _ in range(_MAX_STEPS):
            means, information, margin_step, margin_response = self._derivatives(point)
            gradient = means - targets + stiffness * coefficients
            step = -linalg.cho_solve(
                linalg.cho_factor(information + np.diag(stiffness), check_finite=False),
                gradient,
                check_finite=False,
            )
            potential_step = margin_step - margin_response @ step
            if -n * gradient @ step < 1e-3 and self.panels.weights @ margin_step**2 < 1e-6:
                return State(
                    coefficients, point, information, float(coefficients @ targets - point.value)
                )
            for length in 0.5 ** np.arange(25):
                trial, trial_loss = at(
                    coefficients + length * step, point.potentials + length * potential_step
                )
                if trial_loss <= loss + 1e-12:
                    coefficients, point, loss = coefficients + length * step, trial, trial_loss
                    break
        raise ConvergenceError("The penalised maximum-entropy fit did not converge.")

    def _dual(self, coefficients: Array) -> ExactMargins:
        logs = self.basis @ coefficients.reshape(self.basis.shape[1], -1) @ self.basis.T
        return ExactMargins(
            Discrete(
                self.panels.weights, logs, np.empty((0, *logs.shape)), np.empty(0), np.empty(0)
            )
        )

    def _derivatives(self, point: Point) -> tuple[Array, Array, Array, Array]:
        """The means and their Hessian once g has adjusted, g's own step, and its response."""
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
        return (
            row_sums.sum(axis=0) - cross.T @ solved[:, 0],
            information,
            -solved[:, 0] / root,
            solved[:, 1:] / root[:, None],
        )


def _row_products(first: Array, second: Array) -> Array:
    return np.asarray((first[:, :, None] * second[:, None, :]).reshape(len(first), -1))


@lru_cache(maxsize=16)
def _space(scale: str, cells: int) -> Space:
    return Space(SplineAxis(cells, 3, 3.0 if scale == "normal" else None))


def smooth(sample: Sample, scale: str, strength: float | None = None) -> Smooth:
    """The fit on one scale. With no strength given, the marginal likelihood chooses it."""
    n = sample.n
    space = _space(scale, 8 if n < 500 else 10 if n < 5000 else 14)
    targets, strengths = space.targets(sample), np.full(2, strength or 1.0)
    state = None
    for _ in range(_MAX_ROUNDS):
        penalty = strengths @ space.penalties + _RIDGE
        state = space.maximise(targets, penalty, n, state)
        precision = n * state.information + np.diag(penalty)
        previous = strengths
        if strength is None:
            strengths = _better_strengths(
                space.penalties, strengths, n * state.information, precision @ state.coefficients
            )
        if np.abs(np.log(strengths / previous)).max() < 0.1:
            break
    assert state is not None
    log_ratio = np.linalg.slogdet(precision)[1] - np.log(penalty).sum()
    evidence = n * state.loglik - penalty @ state.coefficients**2 / 2 - log_ratio / 2
    return Smooth(
        space, state, penalty, evidence, len(penalty) - penalty @ np.diag(np.linalg.inv(precision))
    )


def _better_strengths(penalties: Array, strengths: Array, information: Array, pull: Array) -> Array:
    """A few steps of Fellner and Schall's update, with the likelihood taken as quadratic."""
    for _ in range(4):
        penalty = strengths @ penalties + _RIDGE
        factor, _ = linalg.lapack.dtrtri(
            np.linalg.cholesky(information + np.diag(penalty)), lower=1
        )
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
