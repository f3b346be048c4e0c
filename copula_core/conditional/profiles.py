"""The log-likelihood of each bin of the covariate as a function of atanh τ, tabulated once."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.interpolate import CubicSpline

from ..base.likelihood import Cells
from ..numerics.arrays import Array
from .families import TAU_FAMILIES, log_densities

# Values of atanh τ. They are closest near independence, where a rotated family has a kink.
_HALF = np.array([0.05, 0.14, 0.27, 0.42, 0.6, 0.8, 1.0, 1.2, 1.39, 1.65, 1.95, 2.28, 2.62])
NODES = np.concatenate([-_HALF[::-1], [0], _HALF])

# Beyond the table the log-likelihood is a parabola with this information for each pair. That is
# several times any family's, so a curve stays close to the table.
_INFORMATION_BEYOND = 40.0


@dataclass(frozen=True)
class Profiles:
    """One family's table, as cubic pieces."""

    nodes: Array
    pieces: Array  # by power, interval and bin
    counts: Array  # of pairs, by bin

    @classmethod
    def of(cls, family: str, cells: Cells, bins: Array, weight: float, nodes: Array) -> Self:
        """Each pair is in one of the bins 0, 1, …, and counts as `weight` observations."""
        nodes = nodes[np.abs(np.tanh(nodes)) <= TAU_FAMILIES[family].reach]
        table = [
            np.bincount(bins, log_densities(family, float(tau), cells)[cells.of_point])
            for tau in np.tanh(nodes)
        ]
        return cls(nodes, weight * CubicSpline(nodes, table).c, weight * np.bincount(bins))

    def at(self, curves: Array) -> tuple[Array, Array, Array]:
        """The log-likelihood, its score and its observed information, at atanh τ by curve and bin."""
        within = np.clip(curves, self.nodes[0], self.nodes[-1])
        interval = np.searchsorted(self.nodes[1:-1], within)
        a, b, c, d = self.pieces[:, interval, np.arange(len(self.counts))]
        t, beyond = within - self.nodes[interval], curves - within
        penalty = _INFORMATION_BEYOND * self.counts
        score = (3 * a * t + 2 * b) * t + c
        return (
            ((a * t + b) * t + c) * t + d + (score - penalty * beyond / 2) * beyond,
            score - penalty * beyond,
            np.where(beyond == 0, -6 * a * t - 2 * b, penalty),
        )
