"""Scatter plots of data and of draws."""

import numpy as np

from ..base.copula import Copula
from ..base.sample import Sample
from ..numerics.arrays import Array
from .scales import UNIFORM, Scale
from .style import COLOURS, Figure, dots, square_figure

# The most points that a figure sends to the browser.
MAX_POINTS = 2000
DRAWS = 1000


def rank_points(sample: Sample) -> Array:
    """Rows of (u, v) to draw: all of them, or a seeded subsample."""
    shown = sample.subsample(MAX_POINTS)
    return np.column_stack([shown.u, shown.v])


def raw_scatter(sample: Sample, title: str = "The data") -> Figure:
    shown = sample.subsample(MAX_POINTS)
    return square_figure(
        [dots(shown.x, shown.y)],
        counted(title, sample),
        sample.names,
        padded(shown.x),
        padded(shown.y),
    )


def model_points(model: Copula) -> Array:
    """Rows of (u, v) that stay the same draws as a parameter moves."""
    return model.sample(DRAWS, seed=0)


def rank_scatter(sample: Sample, title: str = "Their ranks", scale: str = "uniform") -> Figure:
    return draws(rank_points(sample), counted(title, sample), Scale.named(scale, sample))


def draws(points: Array, title: str, scale: Scale = UNIFORM, tint: str = COLOURS[0]) -> Figure:
    """Rows of (u, v) drawn from a model."""
    return square_figure([dots(*scale.place(points), tint)], title, scale.axes, *scale.ranges)


def counted(title: str, sample: Sample) -> str:
    """The title, saying so if only some points are drawn."""
    return title if sample.n <= MAX_POINTS else f"{title} ({MAX_POINTS:,} of {sample.n:,} shown)"


def padded(values: Array) -> tuple[float, float]:
    """An axis range a little wider than the values."""
    pad = 0.04 * (np.ptp(values) or 1)
    return values.min() - pad, values.max() + pad
