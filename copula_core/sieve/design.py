"""The log-likelihood's derivatives for a batch of samples, without a design matrix.

Within a cell, a product of two basis functions is a polynomial of twice the degree. So the
Hessian depends on the points only through a few weighted sums of local Bernstein polynomials
in each cell, and two small matrix products turn those sums into its band.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse, special

from ..arrays import Array, blocks
from .basis import Basis

# Local polynomial values kept between iterations, and computed at once. Past the first limit
# they are computed anew each time, which keeps memory flat for high Bernstein orders.
_MOST_KEPT, _MOST_AT_ONCE = 24_000_000, 1_000_000


class _Pieces(NamedTuple):
    """A basis and its products, in each cell's Bernstein polynomials of twice the degree."""

    functions: Array  # by function, then (cell, polynomial)
    products: Array  # by function i, offset k − i from −degree up, then (cell, polynomial)


class _Block(NamedTuple):
    points: slice
    along_u: sparse.csr_array  # by point, then (sample, v cell, u cell, polynomial in u)
    along_u_transposed: sparse.csc_array
    along_v: Array  # by point, then polynomial in v


class Design:
    """Samples of equal size, as the rows of u and v, seen through a pair of bases."""

    def __init__(self, bases: tuple[Basis, Basis], u: Array, v: Array) -> None:
        self.bases, (self.batch, self.n) = bases, u.shape
        self._u, self._v = u.ravel(), v.ravel()
        self._pieces = _pieces(bases[0]), _pieces(bases[1])
        self._orders = 2 * bases[0].degree + 1, 2 * bases[1].degree + 1
        self._kept = list(self._new_blocks()) if u.size * sum(self._orders) <= _MOST_KEPT else None

    def densities(self, weights: Array) -> Array:
        """The density of each sample's weights at its points."""
        table = self._local_coefficients(weights)
        values = [_densities(block, table) for block in self._kept or self._new_blocks()]
        return np.concatenate(values).reshape(self.batch, self.n)

    def curvature(self, weights: Array, shares: Array) -> Array:
        """Σ share · b bᵀ / c² for each sample, by weight and distance below the diagonal."""
        table, shares = self._local_coefficients(weights), shares.ravel()
        sums = sum(
            block.along_u_transposed
            @ (block.along_v * (shares[block.points] / _densities(block, table) ** 2)[:, None])
            for block in self._kept or self._new_blocks()
        )
        (first, second), (in_u, in_v) = self.bases, self._pieces
        by_cell = np.reshape(sums, (self.batch, second.cells, -1, self._orders[1])).swapaxes(1, 2)
        upward = in_u.products[:, first.degree :].reshape(-1, by_cell.shape[1])
        across = in_v.products.reshape(-1, in_v.products.shape[-1])
        entries = upward @ by_cell.reshape(self.batch, by_cell.shape[1], -1) @ across.T
        index, present = _band_layout(self.bases)
        return np.asarray(np.take(entries.reshape(self.batch, -1), index, axis=1) * present)

    def _local_coefficients(self, weights: Array) -> Array:
        (first, second), (in_u, in_v) = self.bases, self._pieces
        local = in_u.functions.T @ weights.reshape(-1, first.size, second.size) @ in_v.functions
        by_cell = local.reshape(self.batch, -1, second.cells, self._orders[1]).swapaxes(1, 2)
        return np.asarray(by_cell.reshape(-1, self._orders[1]))

    def _new_blocks(self) -> Iterable[_Block]:
        (first, second), order = self.bases, self._orders[0]
        width = self.batch * second.cells * first.cells * order
        for points in blocks(len(self._u), _MOST_AT_ONCE // max(self._orders)):
            u_cell, in_u = _locate(first, self._u[points])
            v_cell, in_v = _locate(second, self._v[points])
            sample = np.arange(points.start, points.stop) // self.n
            start = (((sample * second.cells + v_cell) * first.cells + u_cell) * order).astype(
                np.int32
            )
            columns = start[:, None] + np.arange(order, dtype=np.int32)
            rows = np.arange(0, columns.size + 1, order, dtype=np.int32)
            matrix = sparse.csr_array((in_u.ravel(), columns.ravel(), rows), (len(start), width))
            yield _Block(points, matrix, matrix.T, in_v)


def _densities(block: _Block, table: Array) -> Array:
    return np.asarray(np.einsum("ik,ik->i", block.along_u @ table, block.along_v))


def _locate(basis: Basis, t: Array) -> tuple[Array, Array]:
    """Each point's cell, and that cell's Bernstein polynomials of twice the degree."""
    cell = np.searchsorted(basis.edges[1:-1], t, side="right")
    return cell, _bernstein(2 * basis.degree, (t - basis.edges[cell]) / np.diff(basis.edges)[cell])


def _bernstein(degree: int, s: Array) -> Array:
    values = np.ones((degree + 1, len(s)))
    for k in range(degree):
        np.multiply(values[k], s, out=values[k + 1])
    rest, power = 1 - s, np.ones(len(s))
    for k in reversed(range(degree)):
        power *= rest
        values[k] *= power
    return np.multiply(values.T, _binomials(degree), order="C")


def _binomials(degree: int) -> Array:
    return np.asarray(special.binom(degree, np.arange(degree + 1)))


@lru_cache(maxsize=128)
def _pieces(basis: Basis) -> _Pieces:
    degree, cells = basis.degree, basis.cells
    functions = np.zeros((basis.size, cells, 2 * degree + 1))
    products = np.zeros((basis.size, 2 * degree + 1, cells, 2 * degree + 1))
    single, double = _binomials(degree), _binomials(2 * degree)
    for cell in range(cells):
        scaled = _bezier_form(basis, cell) * single
        for i, left in enumerate(scaled):
            functions[cell + i, cell] = np.convolve(left, single) / double
            for k, right in enumerate(scaled):
                products[cell + i, degree + k - i, cell] = np.convolve(left, right) / double
    return _Pieces(
        functions.reshape(basis.size, -1), products.reshape(basis.size, 2 * degree + 1, -1)
    )


def _bezier_form(basis: Basis, cell: int) -> Array:
    """The functions that live on a cell, in its Bernstein polynomials of their own degree."""
    order = basis.degree + 1
    if basis.cells == 1:
        return np.eye(order)
    s = (np.arange(order) + 0.5) / order
    t = np.interp(s, (0, 1), basis.edges[cell : cell + 2])
    values = basis.values(t)[:, cell : cell + order]
    coefficients = np.linalg.solve(_bernstein(basis.degree, s), values).T
    return np.where(coefficients < 1e-13, 0, coefficients)


@lru_cache(maxsize=32)
def _band_layout(bases: tuple[Basis, Basis]) -> tuple[Array, Array]:
    """Where each entry of the Hessian's lower band stands among the products, if anywhere."""
    first, second = bases
    weight = np.arange(first.size * second.size)[:, None]
    partner = weight + np.arange(first.degree * second.size + second.degree + 1)
    (i, j), (k, m) = np.divmod(weight, second.size), np.divmod(partner, second.size)
    present = (k < first.size) & (k - i <= first.degree) & (np.abs(m - j) <= second.degree)
    shape = (first.size, first.degree + 1, second.size, 2 * second.degree + 1)
    index = np.ravel_multi_index((i, k - i, j, m - j + second.degree), shape, mode="clip")
    return index, present.astype(float)
