"""Bedford and Wilson's minimum-information vine: its trees, and the Spearman's ρ of each edge."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import combinations

import numpy as np
from scipy import special, stats

from ..base.copula import Copula
from ..families.model import parametric
from ..maxent.moments import maxent_from_moments
from ..numerics.arrays import Array
from .copula import VineCopula
from .edges import Edge, sampling_order
from .recursion import Drawn, Link, links_in_order

STRONGEST = 0.995  # the largest |ρ| of an edge; the tables do not resolve a sharper ridge
_RHO_STEPS = 40  # between the tabulated copulas, which are evenly spaced in Fisher's z up to that
_REACH, _CELLS = 5.0, 128  # the tables' grid of normal scores
_POWER, _CHECK_POWER = 14, 15  # of the number of Sobol points: the solver's, and one set of a check
_FEWEST_SETS, _MOST_SETS = 4, 64  # in 20 dimensions, Sobol points are little better than random
_ACCEPTED, _CHECK_ERROR = 0.003, 0.002 / 3  # so that three standard errors stay within 0.005
_ROUNDS = 4  # one is usual, and two for many variables
_SOLVED = 2e-4  # well below the error of the points
_SECANT_STEPS = 12  # three are usual


class OutOfReach(Exception):
    """No parameter of this edge gives its pair the wanted correlation."""

    def __init__(self, edge: Edge) -> None:
        self.edge = edge


def vine_copula(rhos: dict[Edge, float], dim: int) -> VineCopula:
    made = {rho: _pair_copula(rho) for rho in set(rhos.values())}
    return VineCopula(dim, tuple(replace(edge, copula=made[rho]) for edge, rho in rhos.items()))


def solve(matrix: Array, completion: Array) -> dict[Edge, float]:
    """The ρ of each edge's own copula, with which the vine meets the known entries of `matrix`."""
    edges = _trees(~np.isnan(matrix), completion)
    columns = list(links_in_order(edges, sampling_order(edges, len(matrix))))
    targets = completion
    for attempt in range(_ROUNDS):
        rhos = _matched(columns, matrix, completion, targets)
        misses = np.nan_to_num(_checked(columns, rhos, 1 + attempt * _MOST_SETS) - matrix)
        if np.abs(misses).max() <= _ACCEPTED:
            return {edge: rhos[edge] for edge in edges}  # tree by tree
        # The error of the solver's own points hardly moves with the edges, so it is subtracted.
        targets = targets - misses
    raise OutOfReach(max(edges, key=lambda edge: abs(misses[edge.first, edge.second])))


def _pair_copula(rho: float) -> Copula:
    return maxent_from_moments({"spearman": rho}) if rho else parametric("independence")


def _trees(known: Array, completion: Array) -> list[Edge]:
    """Maximum spanning trees for the partial correlations, which take known pairs first."""
    from scipy.cluster.hierarchy import DisjointSet  # slow to import

    def priority(edge: Edge) -> tuple[bool, bool, float]:
        block = np.ix_(*[list(edge.columns)] * 2)
        strength = round(abs(_partial(completion, edge)[0]), 6)  # so that rounding breaks no ties
        return bool(known[block].all()), bool(known[edge.first, edge.second]), strength

    independence, edges = parametric("independence"), []
    # Two nodes can be joined if they share an end. In the first tree, all share the empty set.
    ends: dict[frozenset[int], set[frozenset[int]]] = {
        frozenset([column]): {frozenset()} for column in range(len(completion))
    }
    while len(ends) > 1:
        candidates = [
            Edge(min(a ^ b), max(a ^ b), tuple(sorted(a & b)), independence)
            for a, b in combinations(ends, 2)
            if ends[a] & ends[b]
        ]
        groups, ranked = DisjointSet(ends), sorted(candidates, key=priority, reverse=True)
        edges += (tree := [edge for edge in ranked if groups.merge(*edge.nodes)])
        ends = {frozenset(edge.columns): set(edge.nodes) for edge in tree}
    return edges


def _partial(completion: Array, edge: Edge) -> tuple[float, float]:
    """The edge's partial correlation, and the derivative of its pair's correlation by it."""
    columns = [edge.first, edge.second, *edge.given]
    covariance = np.linalg.inv(np.linalg.inv(completion[np.ix_(columns, columns)])[:2, :2])
    scale = math.sqrt(covariance[0, 0] * covariance[1, 1])
    return float(covariance[0, 1] / scale), scale


Columns = Sequence[tuple[int, list[Link]]]


def _matched(
    columns: Columns, matrix: Array, completion: Array, targets: Array
) -> dict[Edge, float]:
    """A pair's correlation depends on no deeper edge, so the edges are solved one at a time."""
    drawn, rhos = Drawn(), dict[Edge, float]()
    for (column, links), level in zip(columns, _scores(len(matrix), _POWER, 0), strict=True):
        pairs: list[_Tabulated] = []
        for link in links:
            pair, (start, slope) = (column, link.partner), _partial(completion, link.edge)
            unknown, target = math.isnan(matrix[pair]), float(completion[pair])
            rho: float | None
            if unknown and abs(start) < 1e-6:
                rho = 0.0
            elif not link.edge.given:
                rho = target if abs(target) <= STRONGEST else None
            else:
                correlation = _correlation_by_rho(drawn, links[: len(pairs) + 1], pairs, level)
                rho = _secant(correlation, float(targets[pair]), start, slope)
            if rho is None and not unknown:
                raise OutOfReach(link.edge)
            rhos[link.edge] = _allowed(start) if rho is None else rho
            pairs.append(_Tabulated(rhos[link.edge]))
        drawn.add(column, links, pairs, level)
    return rhos


def _correlation_by_rho(
    drawn: Drawn, links: Sequence[Link], solved: Sequence["_Tabulated"], level: Array
) -> Callable[[float], float]:
    """The unconditional Spearman's ρ of the last link's pair, as a function of that link's own."""
    partner = special.ndtr(drawn.column(links[-1].partner))

    def correlation(rho: float) -> float:
        own = special.ndtr(drawn.trial(links, [*solved, _Tabulated(rho)], level))
        return float(np.corrcoef(own, partner)[0, 1])

    return correlation


def _secant(
    function: Callable[[float], float], target: float, start: float, slope: float
) -> float | None:
    """Where an increasing function of ρ meets the target, or None if it does not."""
    rho = _allowed(round(start, 6))
    miss = function(rho) - target
    for _ in range(_SECANT_STEPS):
        if abs(miss) < _SOLVED:
            return rho
        if not (step := _allowed(rho - miss / slope) - rho):
            break
        rho, before = rho + step, miss
        miss = function(rho) - target
        slope = max((miss - before) / step, slope / 10)
    return None


def _allowed(rho: float) -> float:
    return min(max(rho, -STRONGEST), STRONGEST)


def _checked(columns: Columns, rhos: dict[Edge, float], first_seed: int) -> Array:
    """The vine's correlations, from as many fresh sets of points as a small standard error needs."""
    sets: list[Array] = []
    for seed in range(first_seed, first_seed + _MOST_SETS):
        sets.append(_correlations(columns, rhos, seed))
        if len(sets) >= _FEWEST_SETS and _largest_error(sets) <= _CHECK_ERROR:
            break
    return np.asarray(np.mean(sets, axis=0))


def _largest_error(sets: list[Array]) -> float:
    return float(np.std(sets, axis=0, ddof=1).max() / math.sqrt(len(sets)))


def _correlations(columns: Columns, rhos: dict[Edge, float], seed: int) -> Array:
    drawn, dim = Drawn(), len(columns)
    for (column, links), level in zip(columns, _scores(dim, _CHECK_POWER, seed), strict=True):
        drawn.add(column, links, [_Tabulated(rhos[link.edge]) for link in links], level)
    return np.asarray(np.corrcoef([special.ndtr(drawn.column(each)) for each in range(dim)]))


def _scores(dim: int, power: int, seed: int) -> Array:
    """Normal scores of Sobol points, by column. Single precision halves the time and the memory."""
    points = stats.qmc.Sobol(dim, rng=seed).random_base2(power)
    return np.ascontiguousarray(_as_scores(points.T))


def _as_scores(levels: Array) -> Array:
    return np.asarray(special.ndtri(np.clip(levels, 1e-12, 1 - 1e-12)), dtype=np.float32)


class _Tabulated:
    """An edge's h-functions on normal scores, where they are smooth enough to interpolate."""

    def __init__(self, rho: float) -> None:
        self._rho = rho

    def quantile(self, partner: Array, level: Array) -> Array:
        return _bilinear(self._tables[0], partner, level) if self._rho else level

    def partner_cdf(self, partner: Array, own: Array) -> Array:
        return _bilinear(self._tables[1], own, partner) if self._rho else partner

    @cached_property
    def _tables(self) -> Array:
        place = _RHO_STEPS * math.atanh(abs(self._rho)) / math.atanh(STRONGEST)
        step = min(int(place), _RHO_STEPS - 1)
        tables = _tables_at(step) + (place - step) * (_tables_at(step + 1) - _tables_at(step))
        return tables if self._rho > 0 else np.ascontiguousarray(tables[:, ::-1])


@cache
def _tables_at(step: int) -> Array:
    """The conditional quantile and CDF of one copula, by the given score and the other one."""
    copula = _pair_copula(math.tanh(math.atanh(STRONGEST) * step / _RHO_STEPS))
    nodes = special.ndtr(np.linspace(-_REACH, _REACH, _CELLS + 1))
    half = nodes[: _CELLS // 2 + 1, None]  # radial symmetry gives the rest
    tables = _as_scores(
        np.array(
            [
                copula.conditional_ppf(nodes, given_u=half),
                copula.conditional_cdf(nodes, given_u=half),
            ]
        )
    )
    return np.concatenate([tables, -tables[:, -2::-1, ::-1]], axis=1)


def _bilinear(table: Array, x: Array, y: Array) -> Array:
    """Several times as quick as SciPy's interpolators, and most of the solver's time."""
    x, y = (np.clip((each + _REACH) * (_CELLS / 2 / _REACH), 0, _CELLS - 1e-3) for each in (x, y))
    row, column = np.floor(x), np.floor(y)
    x -= row
    y -= column
    corner, flat = (row * (_CELLS + 1) + column).astype(np.intp), table.ravel()
    a, b, c, d = (flat[offset:].take(corner) for offset in (0, 1, _CELLS + 1, _CELLS + 2))
    a += y * (b - a)
    c += y * (d - c)
    return np.asarray(a + x * (c - a))
