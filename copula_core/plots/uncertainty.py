"""Confidence intervals in a figure: bands on a cross-section, and marks on a density."""

import numpy as np

from ..numerics.arrays import Array, frozen
from .curves import band
from .scales import Scale
from .sections import SECTION_POINTS
from .style import NO_HOVER, Figure, Trace, colour, dots

_SIDE = (np.arange(20) + 0.5) / 20  # on a finer grid the marks would hide the contours
MARK_POINTS = frozen(np.array([(u, v) for u in _SIDE for v in _SIDE]))


def with_band(section: Figure, index: int, low: Array, high: Array) -> Figure:
    """A cross-section with a band around the curve of its model number `index`."""
    return _with(section, band(SECTION_POINTS, low, high, colour(index)))


def with_marks(drawn: Figure, scale: Scale, above: Array, below: Array, tint: str) -> Figure:
    """A contour figure with + and − at those of MARK_POINTS that are chosen."""
    for chosen, symbol in ((above, "cross-thin"), (below, "line-ew")):
        stroke = {"color": tint, "width": 1.2}
        places = scale.place(MARK_POINTS[chosen.astype(bool)])
        marks = dots(*places, tint, symbol=symbol, size=6, opacity=0.85, line=stroke)
        drawn = _with(drawn, marks | NO_HOVER)
    return drawn


def _with(drawn: Figure, trace: Trace) -> Figure:
    return drawn | {"data": [*drawn["data"], trace]}
