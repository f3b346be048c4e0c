"""The moments of a sample with ties.

A tied point is known only to lie in its rank cell, so each feature is replaced by its conditional
mean in that cell under the fitted model. The model depends in turn on those means. EM would find
the fixed point, but slowly where cells are wide. Fisher scoring on a lattice needs only a few steps.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..base.lattice import Lattice, table_tau
from ..base.ranks import RankSpan
from ..base.sample import Sample
from ..errors import ConvergenceError
from ..families.elementary import Frank
from ..numerics.arrays import Array, evaluate
from .dual import QUICK, ExactDual, Point, minimise
from .named import KENDALL, feature_of
from .problem import BaseMeasure

# Every step solves for the margins on the whole lattice, so its size is kept small, by judgement.
_LATTICE_SIZE = 64

# Fisher scoring needs far fewer steps. A fit that reaches this many says so in a note.
_MAX_STEPS = 40

# A combination of multipliers counts as unidentified, and is not updated, if the ties leave less
# than this fraction of its Fisher information.
_MIN_INFORMATION = 2e-3


class ExpectedMoments(NamedTuple):
    targets: dict[Any, float]
    jacobian: Array  # the derivative of the targets by the moments of evenly spread cells
    identified: bool
    converged: bool


def expected_moments(
    sample: Sample, even: Mapping[Any, float], base: BaseMeasure
) -> ExpectedMoments:
    """`even` holds the moments with each point spread evenly over its cell."""
    jumps = tuple(jump for key in even if key != KENDALL for jump in feature_of(key).jumps)
    model = _Model(Lattice.in_scores(sample, _LATTICE_SIZE, jumps), even, base)
    multipliers, potentials = np.zeros(len(even)), np.zeros(len(model.lattice.widths))
    point, loglik = model.at(multipliers, potentials)
    converged = False
    for _ in range(_MAX_STEPS):
        scores, responses = model.scores(point)
        gradient = model.gradient(point, scores)
        inverse, identified = model.inverse_information(point, scores)
        step = inverse @ gradient
        if converged := sample.n * gradient @ step < 1e-3:
            break
        for length in 0.5 ** np.arange(12):
            trial, trial_loglik = model.at(
                multipliers + length * step, point.potentials + length * responses @ step
            )
            if trial_loglik > loglik:
                multipliers, point, loglik = multipliers + length * step, trial, trial_loglik
                break
        else:
            break
        if model.follow_kendall(multipliers):
            point, loglik = model.at(multipliers, point.potentials)
    targets = model.targets(point, scores)
    return ExpectedMoments(
        dict(zip(even, targets.tolist(), strict=True)),
        model.jacobian(point, scores),
        identified,
        converged,
    )


class _Model:
    """The maximum-entropy family on a lattice. Tables are indexed by u box, v box and feature."""

    def __init__(self, lattice: Lattice, even: Mapping[Any, float], base: BaseMeasure) -> None:
        self.lattice, self.even = lattice, np.array(list(even.values()))
        self.kendall = list(even).index(KENDALL) if KENDALL in even else None
        t, edges = lattice.centres, lattice.edges
        self.log_base = evaluate(base.log_density, t[:, None], t)
        self.features = np.zeros((len(t), len(t), len(even)))
        boxes = RankSpan(edges[:-1, None], edges[1:, None]), RankSpan(edges[:-1], edges[1:])
        for index, key in enumerate(even):
            if key != KENDALL:
                self.features[..., index] = feature_of(key).cell_means(*boxes)
        self.observed = self.even.copy()
        self.follow_kendall(np.zeros(len(even)))

    def follow_kendall(self, multipliers: Array) -> bool:
        """Kendall's τ is not linear. The concordance with its own Frank copula stands in for it."""
        if self.kendall is None:
            return False
        t = self.lattice.centres
        feature = 4 * Frank(4 * multipliers[self.kendall]).cdf(t[:, None], t)
        self.features[..., self.kendall] = feature = feature - 2 * (t[:, None] + t) + 1
        self.observed[self.kendall] = np.sum(self.lattice.spread_evenly * feature)
        return True

    def at(self, multipliers: Array, potentials: Array) -> tuple[Point, float]:
        """The model with exact margins, and its mean log-likelihood up to a constant."""
        logs, none = self.log_base + self.features @ multipliers, np.empty(0)
        dual = ExactDual.of_margins(self.lattice.widths, logs)
        try:
            point = minimise(dual, potentials, none, QUICK).point
        except ConvergenceError:
            return dual.at(potentials, none), -math.inf
        return point, multipliers @ self.observed - point.value + self.lattice.gain(point.masses)

    def scores(self, point: Point) -> tuple[Array, Array]:
        """The derivatives of the log density, and of g, by the multipliers."""
        masses, widths = point.masses, self.lattice.widths[:, None]
        conditional = masses / widths
        centred = self.features - conditional[:, None] @ self.features
        block = np.eye(len(masses)) * (1 + 1e-12) - masses.T / widths @ conditional + widths.T
        responses = -np.linalg.solve(block, np.einsum("ij,ijk->jk", masses, centred) / widths)
        return centred + responses - (conditional @ responses)[:, None], responses

    def gradient(self, point: Point, scores: Array) -> Array:
        means = np.tensordot(point.masses, self.features, 2)
        return np.asarray(self.observed - means + self._shift(point, scores))

    def inverse_information(self, point: Point, scores: Array) -> tuple[Array, bool]:
        """Its inverse on the combinations that the cells identify, and whether that is all."""
        sizes, vectors = np.linalg.eigh(_covariance(point.masses, scores))
        whiten = (vectors / np.sqrt(np.abs(sizes) + 1e-300))[:, sizes > 1e-11 * sizes.max()]
        observed = _covariance(*self._pooled(point.masses, scores))
        kept, directions = np.linalg.eigh(whiten.T @ observed @ whiten)
        basis = whiten @ directions[:, kept > _MIN_INFORMATION]
        return basis / kept[kept > _MIN_INFORMATION] @ basis.T, bool(
            np.all(kept > _MIN_INFORMATION)
        )

    def targets(self, point: Point, scores: Array) -> Array:
        shift = self._shift(point, scores)
        if self.kendall is not None:
            filled, even = self.lattice.completed(point.masses), self.lattice.spread_evenly
            shift[self.kendall] = table_tau(filled) - table_tau(even)
        return np.asarray(self.even + shift)

    def jacobian(self, point: Point, scores: Array) -> Array:
        masses, mean_scores = self._pooled(point.masses, scores)
        _, even = self._pooled(np.outer(self.lattice.widths, self.lattice.widths), self.features)
        response = np.tensordot(even * masses[..., None], mean_scores, ((0, 1), (0, 1)))
        return np.asarray(_covariance(point.masses, scores) @ np.linalg.pinv(response, 1e-11))

    def _shift(self, point: Point, scores: Array) -> Array:
        moved = self.lattice.completed(point.masses) - self.lattice.spread_evenly
        return np.tensordot(moved, scores, 2)

    def _pooled(self, masses: Array, values: Array) -> tuple[Array, Array]:
        """The mass of each block of boxes that the ties do not tell apart, and the means within it."""
        totals = self.lattice.pooled(masses)
        sums = self.lattice.pooled(masses[..., None] * values)
        return totals, sums / np.maximum(totals, 1e-200)[..., None]


def _covariance(masses: Array, scores: Array) -> Array:
    flat = scores.reshape(masses.size, -1)
    return np.asarray(flat.T * masses.ravel() @ flat)
