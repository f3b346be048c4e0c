"""The copula of any two of a vine's columns, roughly, for pictures."""

from itertools import combinations

import numpy as np
from scipy import ndimage, stats

from ..numerics.arrays import Array
from .copula import VineCopula

BOXES = 32
CENTRES = (np.arange(BOXES) + 0.5) / BOXES
_POWER, _SMOOTHING = 14, 1.1  # of two, in draws; in boxes


def even_draws(copula: VineCopula) -> Array:
    """Rows from a Sobol sequence, whose histograms are less noisy than those of random ones."""
    return copula.inverse_rosenblatt(stats.qmc.Sobol(copula.dim, rng=0).random_base2(_POWER))


def pair_densities(
    copula: VineCopula, draws: Array, columns: list[int]
) -> dict[tuple[int, int], Array]:
    """By two columns, in either order, the density at the boxes' centres.

    The first tree's pairs have a formula. The others are smoothed histograms of the draws.
    """
    exact = {(edge.first, edge.second): edge.copula for edge in copula.edges if edge.tree == 1}
    images = {}
    for pair in combinations(columns, 2):
        first, second = pair if pair in exact else pair[::-1]
        if (first, second) in exact:
            image = exact[first, second].pdf(CENTRES[:, None], CENTRES)
        else:
            counts = np.histogram2d(draws[:, first], draws[:, second], BOXES, [(0, 1), (0, 1)])[0]
            image = ndimage.gaussian_filter(counts, _SMOOTHING) * BOXES**2 / len(draws)
        images[first, second], images[second, first] = image, image.T
    return images
