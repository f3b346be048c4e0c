"""Scatter plots of data and of draws."""

import numpy as np

from ..base.copula import Copula
from ..base.sample import Sample
from ..numerics.arrays import Array
from .scales import UNIFORM, Scale
from .style import COLOURS, Figure, dots, square_figure

# Points are drawn in SVG, which gets slow with more than this.
MAX_POINTS = 2000
DRAWS = 1000  # enough to show a copula's shape without hiding its contours
# If at most this share of the pairs is distinct, plain dots would hide too many duplicates.
_DISTINCT_SHARE = 0.8


def rank_points(sample: Sample) -> Array:
    """The pseudo-observations (u, v) to draw: all of them, or a seeded subsample."""
    shown = sample.subsample(MAX_POINTS)
    return np.column_stack([shown.u, shown.v])


def raw_scatter(sample: Sample, title: str = "The data") -> Figure:
    """The pairs as points or, if many of them coincide, as discs that show their counts."""
    shown = sample.subsample(MAX_POINTS)
    if len(np.unique(shown.x + 1j * shown.y)) <= _DISTINCT_SHARE * shown.n:
        return _count_scatter(sample, shown, title)
    return square_figure(
        [dots(shown.x, shown.y)],
        counted(title, sample),
        sample.names,
        padded(shown.x),
        padded(shown.y),
    )


def _count_scatter(sample: Sample, shown: Sample, title: str) -> Figure:
    pairs, counts = np.unique(sample.x + 1j * sample.y, return_counts=True)
    if len(pairs) > MAX_POINTS:
        title = counted(title, sample)
        pairs, counts = np.unique(shown.x + 1j * shown.y, return_counts=True)
    x, y = pairs.real, pairs.imag
    # In pixels, so that neighbouring discs stay apart in the smallest chart.
    largest = np.clip(90 / max(len(np.unique(x)), len(np.unique(y))), 9, 20)
    sizes = np.maximum(largest * np.sqrt(counts / counts.max()), 2.5)
    discs = dots(x, y, size=sizes, line={"width": 0}) | {
        "customdata": counts,
        "hovertemplate": "%{x:.4g}, %{y:.4g}: count %{customdata:,}<extra></extra>",
    }
    ranges = padded(x, 0.12), padded(y, 0.12)
    return square_figure([discs], f"{title}, sized by count", sample.names, *ranges)


def model_points(model: Copula) -> Array:
    """Draws of (u, v) with a fixed seed, so that they move smoothly with a parameter."""
    return model.sample(DRAWS, seed=0)


def rank_scatter(
    sample: Sample, title: str = "Pseudo-observations", scale: str = "uniform"
) -> Figure:
    return draws(rank_points(sample), counted(title, sample), Scale.named(scale, sample))


def draws(points: Array, title: str, scale: Scale = UNIFORM, tint: str = COLOURS[0]) -> Figure:
    """Rows of (u, v) drawn from a model."""
    return square_figure([dots(*scale.place(points), tint)], title, scale.axes, *scale.ranges)


def counted(title: str, sample: Sample) -> str:
    """The title, saying so if only some points are drawn."""
    return title if sample.n <= MAX_POINTS else f"{title} ({MAX_POINTS:,} of {sample.n:,} shown)"


def padded(values: Array, share: float = 0.04) -> tuple[float, float]:
    """An axis range a little wider than the finite values."""
    values = values[np.isfinite(values)]
    pad = share * (np.ptp(values) or 1)
    return values.min() - pad, values.max() + pad
