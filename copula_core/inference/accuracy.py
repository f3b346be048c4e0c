"""How far an estimate lies from a known truth."""

import numpy as np

from ..arrays import frozen
from ..copula import Copula

# The 29 × 29 points at which Anderson, Prokhorov and Zhu measure errors.
ERROR_GRID = frozen(np.arange(1, 30) / 30)


def mean_squared_error(estimate: Copula, truth: Copula) -> float:
    """The mean squared error of the density on the grid (i/30, j/30)."""
    u, v = ERROR_GRID[:, None], ERROR_GRID
    return float(np.mean((estimate.pdf(u, v) - truth.pdf(u, v)) ** 2))
