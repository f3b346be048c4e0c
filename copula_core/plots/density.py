"""Pictures of a density: contours, a surface, and the difference between two."""

import math
from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np

from ..inference.diagnostics import CornerEvent
from ..numerics.arrays import Array
from .scales import Scale
from .style import (
    COLOUR_BAR,
    DENSITY_COLOURS,
    DIFFERENCE_COLOURS,
    NEUTRAL,
    Figure,
    Trace,
    compact,
    dots,
    figure,
    plain,
    square_figure,
)

# The share of the picture allowed above the top level, so that a spike cannot wash out the rest.
_SATURATED = 0.01
# A difference must reach this share of the density under independence to get the darkest colour,
# so that small differences look small.
_FULL_CONTRAST = 0.5
# Opaque, since WebGL draws a translucent line almost white. The grey suits light and dark themes.
_AXIS_3D = {
    "nticks": 5,
    "showline": True,
    "linecolor": NEUTRAL,
    "linewidth": 3,
    "gridcolor": NEUTRAL,
    "ticks": "outside",
    "tickcolor": NEUTRAL,
    "zeroline": False,
}


class ContourLevels(NamedTuple):
    """Evenly spaced contour levels at round numbers."""

    low: float
    high: float
    step: float

    @classmethod
    def shared(cls, images: Iterable[Array]) -> Self:
        pooled = np.concatenate([image.ravel() for image in images])
        low, high = pooled.min(), np.quantile(pooled, 1 - _SATURATED)
        if high < pooled.max() / 1000:  # nearly all the mass is in one spike
            high = pooled.max()
        # The colours span about twice the mean at least, so that a nearly flat density looks flat.
        # The mean lies in the middle of a band, where rounding errors draw no contour.
        mean = float(f"{pooled.mean():.1g}")
        if high < 1.95 * mean:
            return cls(0.05 * mean, 1.95 * mean, 0.1 * mean)
        step = round_step((high - low) / 16)
        return cls(math.floor(max(low, 0) / step) * step, math.ceil(high / step) * step, step)

    @classmethod
    def around_zero(cls, image: Array, least: float) -> Self:
        """Levels that are symmetric about zero and span at least ±`least`."""
        reach = max(np.quantile(np.abs(image), 1 - 2 * _SATURATED), 1e-6 * np.abs(image).max())
        step = round_step(max(reach / 5, least / 10))
        high = (math.ceil(max(reach, least) / step) + 0.5) * step
        return cls(-high, high, step)

    @property
    def ticks(self) -> Array:
        """A few round values for the colour bar."""
        step = round_step((self.high - self.low) / 8)
        return step * np.arange(math.ceil(self.low / step), math.floor(self.high / step) + 1)


def contour_trace(
    image: Array, scale: Scale, levels: ContourLevels, colours: object = DENSITY_COLOURS
) -> Trace:
    low, high, step = levels
    return {
        "type": "contour",
        "x": compact(scale.grids[0].x),
        "y": compact(scale.grids[1].x),
        "z": compact(image),
        "colorscale": colours,
        "autocontour": False,
        "contours": {"start": low + step, "end": high - step / 2, "size": step},
        "line": {"width": 0.4, "color": "rgba(255,255,255,0.45)"},
        "colorbar": COLOUR_BAR | {"tickvals": levels.ticks},
        "hovertemplate": "%{x:.3g}, %{y:.3g}: %{z:.3g}<extra></extra>",
    }


def contour(
    image: Array, scale: Scale, levels: ContourLevels, title: str, points: Array | None = None
) -> Figure:
    """Filled contours, with rows of (u, v) on top if given."""
    traces = [contour_trace(image, scale, levels)]
    if points is not None:
        traces.append(dots(*scale.place(points), "white", line={"color": "black", "width": 0.5}))
    return square_figure(traces, title, scale.axes, *scale.ranges)


def with_corner(drawn: Figure, scale: Scale, corner: CornerEvent) -> Figure:
    """A contour figure with the corner shaded, and a line where the conditional density is cut."""
    (x0, x1), (y0, y1) = (
        np.interp(side, grid.cdf, grid.x)
        for side, grid in zip(corner.sides, scale.grids, strict=True)
    )
    x, (bottom, top) = x1 if corner.u <= 0.5 else x0, scale.ranges[1]
    shapes = [
        {"type": "rect", "x0": x0, "x1": x1, "y0": y0, "y1": y1}
        | {"fillcolor": "rgba(255,255,255,0.22)", "line": {"color": "white", "width": 2}},
        {"type": "line", "x0": x, "x1": x, "y0": bottom, "y1": top}
        | {"line": {"color": "white", "width": 1.5, "dash": "dash"}},
    ]
    return drawn | {"layout": drawn["layout"] | {"shapes": shapes}}


def signed_trace(image: Array, scale: Scale) -> Trace:
    """Contours on a diverging scale: red above zero, blue below."""
    independent = np.outer(*(grid.density for grid in scale.grids))
    least = _FULL_CONTRAST * float(np.quantile(independent, 1 - 2 * _SATURATED))
    return contour_trace(image, scale, ContourLevels.around_zero(image, least), DIFFERENCE_COLOURS)


def difference(image: Array, scale: Scale, title: str) -> Figure:
    return square_figure([signed_trace(image, scale)], title, scale.axes, *scale.ranges)


def surface(image: Array, scale: Scale, levels: ContourLevels, title: str) -> Figure:
    """A 3-D surface, with spikes cut at twice the top level."""
    trace = {
        "type": "surface",
        "x": compact(scale.grids[0].x),
        "y": compact(scale.grids[1].x),
        "z": compact(np.minimum(image, 2 * levels.high)),
        "cmin": levels.low,
        "cmax": levels.high,
        "colorscale": DENSITY_COLOURS,
        "showscale": False,
    }
    heights = {"range": [0, 2 * levels.high]}
    return figure([trace], title, ("", ""), **scene((*scale.axes, "Density"), heights))


def scene(axes: tuple[str, str, str], heights: Trace | None = None) -> dict[str, Trace]:
    """The layout of a 3-D figure, seen so that the first axis runs left to right."""
    x, y, z = ({"title": {"text": plain(name)}} | _AXIS_3D for name in axes)
    view = {
        "camera": {"eye": {"x": 0.8, "y": -2.3, "z": 1.0}, "center": {"z": -0.2}},
        "aspectmode": "cube",
        "uirevision": "kept",  # keeps the user's camera angle when a slider moves
    }
    return {
        "scene": {"xaxis": x, "yaxis": y, "zaxis": z | (heights or {})} | view,
        "margin": {"l": 0, "r": 0, "t": 28, "b": 0},
    }


def round_step(rough: float, factors: Iterable[int] = (1, 2, 4, 5, 10)) -> float:
    """The next step up that is one of the factors times a power of ten."""
    power = 10.0 ** math.floor(math.log10(rough))
    return next(factor * power for factor in factors if factor * power >= rough * 0.999)
