"""The value of a dependence measure in a sample or under a model."""

import numpy as np
from scipy import stats

from ..base.copula import Copula, square_rule
from ..base.sample import Sample, rank_cells
from ..errors import InputError
from ..numerics.arrays import evaluate
from .named import KENDALL, feature_of


def measure(source: Sample | Copula, key: object) -> float:
    """A measure, by name or feature, of a copula or of a sample.

    A sample's value is that of the copula which spreads each point evenly over its rank cell.
    Such values are always feasible together, which averages at rank / (n + 1) are not.
    """
    if isinstance(source, Sample):
        if key == KENDALL:
            untied = [1 - np.mean(high - low) for low, high in rank_cells(source).spans]
            return source.kendall_tau() * float(np.sqrt(untied[0] * untied[1]))
        return float(np.mean(feature_of(key).cell_means(*rank_cells(source).spans)))
    if not isinstance(source, Copula):
        raise InputError("A measure is taken of a Sample or of a Copula.")
    if key == KENDALL:
        return source.kendall_tau()
    feature = feature_of(key)
    u, v, weights = square_rule(source, feature.jumps, diagonals=feature.kinked)
    return float(np.sum(weights * evaluate(lambda u, v: feature(u, v) * source._pdf(u, v), u, v)))


def gideon_hollister(sample: Sample) -> float:
    """Gideon and Hollister's rank correlation, which resists outliers. Ties count as broken."""
    n = sample.n
    first, second = (
        stats.rankdata(column, method="ordinal").astype(int) for column in (sample.u, sample.v)
    )

    def greatest_deviation(ranks: np.typing.NDArray[np.int_]) -> int:
        """The most points with first ≤ i < rank, over i."""
        rising = first < ranks
        opened, closed = (np.bincount(each[rising], minlength=n + 1) for each in (first, ranks))
        return int(np.cumsum(opened - closed).max())

    return (greatest_deviation(n + 1 - second) - greatest_deviation(second)) / (n // 2)
