"""Scatter plots of data and of draws."""

import numpy as np
import plotly.graph_objects as go

from ..base.sample import Sample
from ..numerics.arrays import Array
from .scales import UNIFORM, Scale
from .style import COLOURS, dots, square_figure

# The most points that a figure sends to the browser.
MAX_POINTS = 2000


def rank_points(sample: Sample) -> Array:
    """Rows of (u, v) to draw: all of them, or a seeded subsample."""
    shown = sample.subsample(MAX_POINTS)
    return np.column_stack([shown.u, shown.v])


def raw_scatter(sample: Sample, title: str = "The data") -> go.Figure:
    shown = sample.subsample(MAX_POINTS)
    return square_figure(
        [dots(shown.x, shown.y)],
        counted(title, sample),
        sample.names,
        padded(shown.x),
        padded(shown.y),
    )


def rank_scatter(sample: Sample, title: str = "Their ranks") -> go.Figure:
    axes = (f"u: rank of {sample.names[0]}", f"v: rank of {sample.names[1]}")
    return square_figure([dots(*rank_points(sample).T)], counted(title, sample), axes)


def draws(points: Array, title: str, scale: Scale = UNIFORM, tint: str = COLOURS[0]) -> go.Figure:
    """Rows of (u, v) drawn from a model."""
    return square_figure([dots(*scale.place(points), tint)], title, scale.axes, *scale.ranges)


def counted(title: str, sample: Sample) -> str:
    """The title, saying so if only some points are drawn."""
    return title if sample.n <= MAX_POINTS else f"{title} ({MAX_POINTS:,} of {sample.n:,} shown)"


def padded(values: Array) -> tuple[float, float]:
    """An axis range a little wider than the values."""
    pad = 0.04 * (np.ptp(values) or 1)
    return values.min() - pad, values.max() + pad
