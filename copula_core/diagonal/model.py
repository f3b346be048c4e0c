"""The copula of greatest entropy with a given diagonal, in two dimensions and in more."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from ..base.copula import MAX_DRAWS, Axis, Copula, TailDependence
from ..base.fitted import Fit
from ..base.sample import Sample
from ..errors import InputError
from ..numerics.arrays import BLOCK, Array, blocks, inside, probabilities
from ..options import check_integer, random_generator
from .profile import Profile, Terms
from .projection import project_sample
from .sections import Diagonal, SplineDiagonal, check_dimension


class EntropyParts(NamedTuple):
    """The information is (d − 1) J + G (equation 7), and the entropy its negative."""

    gap: float  # J = ∫|log(t − δ(t))| dt
    slope: float  # G, which depends on δ′ alone


class _FromDiagonal:
    diagonal: Diagonal
    dim: int

    @property
    def entropy_parts(self) -> EntropyParts:
        return EntropyParts(*self._profile.entropy_parts)

    @property
    def entropy(self) -> float:
        """−∫ c log c, in nats."""
        return -self.mutual_information()

    def mutual_information(self) -> float:
        """∫ c log c, in nats."""
        gap, slope = self.entropy_parts
        return max((self.dim - 1) * gap + slope, 0.0)

    @cached_property
    def _profile(self) -> Profile:
        return Profile(self.diagonal, self.dim)


@dataclass(frozen=True)
class DiagonalCopula(_FromDiagonal, Copula):
    """c(u, v) = a(min) b(max), and 0 where u and v lie in different blocks."""

    diagonal: Diagonal
    dim = 2
    _exchangeable = True

    def tail_dependence(self) -> TailDependence:
        return TailDependence(*self.diagonal._tail_coefficients())

    def _logpdf(self, u: Array, v: Array) -> Array:
        at_u, at_v = self._profile.at(u), self._profile.at(v)
        (a_u, b_u), (a_v, b_v) = self._profile.log_factors(at_u), self._profile.log_factors(at_v)
        return self._within_blocks(at_u, at_v, np.where(u <= v, a_u + b_v, b_u + a_v))

    def _cdf(self, u: Array, v: Array) -> Array:
        at_u, at_v = self._profile.at(u), self._profile.at(v)
        return np.asarray(
            np.minimum(u, v)
            - np.exp(self._log_decay(at_u, at_v) + (at_u.log_gap + at_v.log_gap) / 2)
        )

    def _partial(self, axis: Axis, given: Array, value: Array) -> Array:
        at_given = self._profile.at(given)
        beyond = self._share_beyond(at_given, self._profile.at(value))
        return np.where(value < given, at_given.slope * beyond, 1 - at_given.slack * beyond)

    def _share_beyond(self, given: Terms, value: Terms) -> Array:
        """The conditional mass past `value`, for each unit of the slope or slack at `given`."""
        return np.asarray(
            np.exp(self._log_decay(given, value) + (value.log_gap - given.log_gap) / 2) / 2
        )

    def _log_decay(self, first: Terms, second: Terms) -> Array:
        """−½ ∫ ds / h between two points."""
        return self._within_blocks(first, second, -np.abs(first.integral - second.integral) / 2)

    def _within_blocks(self, first: Terms, second: Terms, logs: Array) -> Array:
        return (
            np.where(first.block == second.block, logs, -np.inf) if self.diagonal.touches else logs
        )

    def _sample(self, n: int, rng: np.random.Generator) -> Array:
        return self._profile.sample(n, rng)

    def _jumps(self, axis: Axis) -> Array:
        return np.array([*self.diagonal._kinks, *self.diagonal.touches])

    def _breaks(self, axis: Axis) -> Array:
        cuts = [self._jumps(axis)]
        for block in self._profile.blocks:
            inner = block.edges[np.abs(block.edges) < 8][:: 1 + len(block.edges) // 60]
            graded = np.arange(-21.0, 22, 1.5) if self.diagonal.touches else np.empty(0)
            cuts.append(block.position(np.union1d(inner, graded))[0])
        return np.concatenate(cuts)

    def _ridges(self, axis: Axis, given: Array) -> Sequence[Array]:
        return (given,)


@dataclass(frozen=True)
class MultivariateDiagonalCopula(_FromDiagonal):
    """The same law in three or more dimensions. Points are arrays whose last axis has length dim."""

    diagonal: Diagonal
    dim: int

    def pdf(self, points: ArrayLike) -> Array:
        return np.exp(self.logpdf(points))

    def logpdf(self, points: ArrayLike) -> Array:
        points = inside(probabilities(points, "The points"))
        if points.shape[-1:] != (self.dim,):
            raise InputError(
                f"Each point needs {self.dim} coordinates, but the shape is {points.shape}."
            )
        rows = np.sort(points.reshape(-1, self.dim))
        logs = np.empty(len(rows))
        for part in blocks(len(rows), BLOCK // self.dim):
            terms = self._profile.at(rows[part])
            log_a, log_b = self._profile.log_factors(terms)
            together = terms.block[:, 0] == terms.block[:, -1]
            logs[part] = np.where(together, log_a[:, :-1].sum(axis=1) + log_b[:, -1], -np.inf)
        return logs.reshape(points.shape[:-1])[()]

    def sample(self, n: int, seed: int | np.random.Generator | None = None) -> Array:
        """n draws, as an array of shape (n, dim)."""
        draws = np.empty(
            (check_integer("The number of draws", n, 0, 2 * MAX_DRAWS // self.dim), self.dim)
        )
        rng = random_generator(seed)
        for part in blocks(n, 2 * BLOCK // self.dim):
            draws[part] = inside(self._profile.sample(part.stop - part.start, rng))
        return draws


@overload
def maxent_from_diagonal(diagonal: Diagonal, dim: Literal[2] = 2) -> DiagonalCopula: ...
@overload
def maxent_from_diagonal(
    diagonal: Diagonal, dim: int
) -> DiagonalCopula | MultivariateDiagonalCopula: ...
def maxent_from_diagonal(
    diagonal: Diagonal, dim: int | None = None
) -> DiagonalCopula | MultivariateDiagonalCopula:
    """The copula that has this diagonal and assumes nothing else.

    `dim` defaults to the diagonal's own dimension, and may be higher.
    """
    if not isinstance(diagonal, Diagonal):
        raise InputError("Expected a Diagonal, such as Diagonal.power(1.5) or Diagonal.of(copula).")
    dim = diagonal.dim if dim is None else check_dimension(dim)
    if dim < diagonal.dim:
        raise InputError(
            f"This diagonal was made for {diagonal.dim} dimensions or more, not {dim}."
        )
    model = DiagonalCopula(diagonal) if dim == 2 else MultivariateDiagonalCopula(diagonal, dim)
    _ = model._profile  # so that a refusal comes now
    return model


def fit_diagonal(sample: Sample) -> Fit:
    """The maximum-entropy copula of the sample's smoothed diagonal."""
    edges, gaps, at_limit = project_sample(sample)
    notes = []
    if at_limit:
        notes.append(
            "The data's diagonal reaches the identity, so the estimate was held at a limit just "
            "below it."
        )
    if sample.kendall_tau() < -0.2:
        notes.append(
            "The diagonal says little about negative dependence, so this estimate understates it."
        )
    return Fit(
        DiagonalCopula(SplineDiagonal(edges, gaps, 2)),
        sample,
        {"cells": len(edges) - 1},
        tuple(notes),
    )
