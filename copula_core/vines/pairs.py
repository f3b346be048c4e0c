"""Approximate bivariate densities of a vine's columns, for plots."""

from itertools import combinations

import numpy as np
from scipy import ndimage, stats

from ..numerics.arrays import Array
from .copula import VineCopula

BINS = 32  # histogram bins along each axis; the panels are small
CENTRES = (np.arange(BINS) + 0.5) / BINS
_POWER = 14  # 2¹⁴ draws put 16 in an average bin, and a Sobol sequence needs a power of two
_SMOOTHING = 1.1  # the kernel's standard deviation in bins, which evens out neighbouring counts


def even_draws(copula: VineCopula) -> Array:
    """Rows from a Sobol sequence, whose histograms are less noisy than those of random ones."""
    return copula.inverse_rosenblatt(stats.qmc.Sobol(copula.dim, rng=0).random_base2(_POWER))


def pair_densities(
    copula: VineCopula, draws: Array, columns: list[int]
) -> dict[tuple[int, int], Array]:
    """The density at the bins' centres, for each ordered pair of columns.

    The first tree's pairs are exact. The others are smoothed histograms of the draws.
    """
    exact = {(edge.first, edge.second): edge.copula for edge in copula.edges if edge.tree == 1}
    images = {}
    for pair in combinations(columns, 2):
        first, second = pair if pair in exact else pair[::-1]
        if (first, second) in exact:
            image = exact[first, second].pdf(CENTRES[:, None], CENTRES)
        else:
            counts = np.histogram2d(draws[:, first], draws[:, second], BINS, [(0, 1), (0, 1)])[0]
            image = ndimage.gaussian_filter(counts, _SMOOTHING) * BINS**2 / len(draws)
        images[first, second], images[second, first] = image, image.T
    return images
