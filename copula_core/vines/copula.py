"""The copula of many columns."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from ..base.copula import MAX_DRAWS
from ..base.printing import count
from ..errors import InputError
from ..numerics.arrays import Array, blocks, inside, probabilities
from ..numerics.threads import single_threaded
from ..options import check_integer, random_generator
from .edges import Edge, sampling_order

# pyvinecopulib keeps a value for each row, tree and column. This many take 32 MB.
_WORK_VALUES = 4_000_000
# 2¹⁵ Sobol points give a correlation to about 0.001, or 0.003 among 20 columns.
_CORRELATION_POWER = 15


class Correlations(NamedTuple):
    spearman: Array
    normal_scores: Array


@dataclass(frozen=True, eq=False, repr=False)
class VineCopula:
    """A regular vine copula, as in `Vine.copula`.

    Its points are rows in the unit cube, with columns in the same order as the data's.

    Attributes
    ----------
    dim : int
        The number of columns.
    edges : tuple
        Each edge has the column indices `first`, `second` and `given`, its `tree` and its pair
        `copula`. `Vine.edges` shows them as a table.
    trees : int
        The number of fitted trees.
    order : list of int
        The order in which columns are drawn and transformed, counted from 0.

    Examples
    --------
    >>> import copula_core as cc
    >>> import numpy as np
    >>> walk = np.random.default_rng(0).normal(size=(100, 3)).cumsum(axis=1)
    >>> cc.fit_vine(walk, "parametric", family="gaussian").copula.sample(5, seed=1).shape
    (5, 3)
    """

    dim: int
    edges: tuple[Edge, ...]

    def __repr__(self) -> str:
        dependent = sum(not edge.independent for edge in self.edges)
        return (
            f"Vine copula of {self.dim} columns: {count(dependent, 'dependent edge')} in "
            + count(self.trees, "tree")
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.dim, self.edges)

    @property
    def trees(self) -> int:
        """The number of fitted trees. All deeper pair copulas are independence copulas."""
        return max(edge.tree for edge in self.edges)

    @cached_property
    def active_edges(self) -> list[Edge]:
        """The edges up to the last tree with any dependence. Fewer trees allow more sampling orders."""
        last = max((edge.tree for edge in self.edges if not edge.independent), default=1)
        return [edge for edge in self.edges if edge.tree <= last]

    @cached_property
    def order(self) -> list[int]:
        """The order in which columns are drawn."""
        return sampling_order(self.active_edges, self.dim)

    def logpdf(self, u: ArrayLike) -> Array:
        """The log of the density at each row of `u`."""
        rows = self._rows(u)
        return in_blocks(self._backend.logpdf, rows[:, self.order]).reshape(np.shape(u)[:-1])[()]

    def pdf(self, u: ArrayLike) -> Array:
        """The density at each row of `u`."""
        return np.asarray(np.exp(self.logpdf(u)))[()]

    def rosenblatt(self, u: ArrayLike) -> Array:
        """The Rosenblatt transform: each column's conditional CDF given those before it in `order`.

        Rows from this copula become independent uniforms.
        """
        return self._mapped(self._backend.rosenblatt, u)

    def inverse_rosenblatt(self, w: ArrayLike) -> Array:
        """The rows that `rosenblatt` turns into `w`."""
        return self._mapped(self._backend.inverse_rosenblatt, w)

    def sample(self, n: int, seed: int | np.random.Generator | None = None) -> Array:
        """`n` random rows. The same int `seed` gives the same result, and None a fresh one."""
        shape = check_draws(n, self.dim), self.dim
        return self.inverse_rosenblatt(random_generator(seed).random(shape))

    def _total_correlation(self) -> float:
        """∫ c log c, which is the sum of the edges' mutual information."""
        return float(sum(e.copula.mutual_information() for e in self.edges if not e.independent))

    def _gaussian_information(self) -> float:
        """That of the Gaussian copula with the same correlations of normal scores."""
        return float(-np.linalg.slogdet(self._correlations.normal_scores)[1] / 2)

    @cached_property
    def _correlations(self) -> Correlations:
        points = stats.qmc.Sobol(self.dim, rng=0).random_base2(_CORRELATION_POWER)
        u = self.inverse_rosenblatt(points).T
        spearman = np.triu(np.corrcoef(u), 1)
        for edge in self.edges:
            if edge.tree == 1:
                ends = min(edge.columns), max(edge.columns)
                spearman[ends] = edge.copula.spearman_rho()
        scores = np.asarray(np.corrcoef(special.ndtri(inside(u))))
        return Correlations(spearman + spearman.T + np.eye(self.dim), scores)

    @cached_property
    def _backend(self) -> Any:
        from . import adapter

        return adapter.in_order(self.active_edges, self.order)

    def _mapped(self, function: Callable[[Array], Array], u: ArrayLike) -> Array:
        mapped = in_blocks(function, self._rows(u)[:, self.order])
        return mapped[:, np.argsort(self.order)].reshape(np.shape(u))

    def _rows(self, u: ArrayLike) -> Array:
        values = probabilities(u, "u")
        if values.shape[-1:] != (self.dim,):
            raise InputError(
                f"u must be rows of {self.dim} values, one for each column, but it has shape "
                f"{values.shape}."
            )
        return values.reshape(-1, self.dim)


def check_draws(n: object, dim: int) -> int:
    return check_integer("The number of draws", n, 0, 2 * MAX_DRAWS // dim)


@single_threaded
def in_blocks(function: Callable[[Array], Array], rows: Array) -> Array:
    """Apply a pyvinecopulib function to blocks of rows, which bounds its memory."""
    parts = list(blocks(len(rows), _WORK_VALUES // rows.shape[1] ** 2)) or [slice(0)]
    return np.concatenate([function(rows[part]) for part in parts])
