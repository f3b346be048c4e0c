"""Return-period curves in the data's own units, and the tail of a sum."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import special

from ..base.sample import Sample
from ..errors import InputError
from ..numerics.arrays import Array
from ..risk.ensemble import REFERENCE_COPULAS
from ..risk.joint import KINDS, JointModel, period_unit
from ..risk.variables import Side
from .points import MAX_POINTS, padded
from .style import NEUTRAL, Figure, Trace, colour, compact, dots, figure, line, square_figure

_GRID = 56  # nodes along each axis; the shading is faint, so a coarse grid will do
_DASHES = dict(zip(REFERENCE_COPULAS, ("dot", "dash"), strict=True))
_POWERS = range(6)  # of ten: the periods at which the shading darkens
_APART = 0.045  # of the panel's height: the least distance between two labels
# How far a lower tail's axis runs past the middle, in distances from its lowest level to there.
# Only AND curves have arms that leave the corner.
_BEYOND_MIDDLE = {"and": 1.25, "or": 0.2, "kendall": 0.2}
_LEGEND_ROW, _LABEL_WIDTH = 19, 72  # pixels
_CLEAR = "rgba(0,0,0,0)"


class Curve(NamedTuple):
    x: Array
    y: Array
    event: tuple[float, float]  # the design event: the point of highest density on the curve


class Backdrop(NamedTuple):
    """The parts of the figure that do not depend on the chosen return period."""

    traces: list[Trace]
    names: tuple[str, str]
    ranges: list[tuple[float, float]]
    kind: str
    tail: str = "upper"


def backdrop(
    model: JointModel,
    sample: Sample | None,
    kind: str,
    events_per_year: float | None,
    longest: float,
    tail: str = "upper",
) -> Backdrop:
    """The events over shaded return periods, on axes that cover periods up to `longest`."""
    rate, unit, upper = events_per_year or 1, period_unit(events_per_year), tail == "upper"
    columns = (sample.x, sample.y) if sample else (None, None)
    axes = [
        _axis(Side(margin, name, upper), values, rate, longest, kind)
        for margin, name, values in zip(model.margins, model.names, columns, strict=True)
    ]
    periods = np.clip(
        model.return_period(axes[0][None, :], axes[1][:, None], kind, rate, tail=tail), 1e-9, 1e12
    )
    shades = {
        "type": "contour",
        "x": axes[0],
        "y": axes[1],
        "z": compact(np.log10(periods)),
        "customdata": compact(periods),
        "colorscale": [[0, "rgba(138,143,152,0)"], [1, "rgba(138,143,152,0.3)"]],
        "autocontour": False,
        "contours": {"start": 0, "end": _POWERS[-1], "size": 1},
        "line": {"width": 0.5, "color": "rgba(138,143,152,0.35)"},
        "showscale": False,
        "hovertemplate": f"%{{x:.3g}}, %{{y:.3g}}: %{{customdata:,.3~r}} {unit}s<extra></extra>",
    }
    shown = sample.subsample(MAX_POINTS) if sample else None
    events = [dots(shown.x, shown.y, NEUTRAL, "Events") | {"showlegend": False}] if shown else []
    ranges = [(each[0], each[-1]) for each in axes]
    labels = _band_labels(axes, np.log10(periods), unit, (kind == "and") == upper, upper)
    return Backdrop([shades, *events, labels], model.names, ranges, kind, tail)


def _axis(side: Side, values: Array | None, rate: float, longest: float, kind: str) -> Array:
    """Rising levels that cover the events and the periods, as far as the margin reaches."""
    margin, rarest = side.margin, min(1 / (rate * longest), 0.01)
    ends = side.level(special.logit([0.98, rarest]))
    shares = [0.002, 1] if side.upper else [0, 0.998]
    shown = ends if values is None else np.append(ends, np.quantile(values, shares))
    if not side.upper:
        # Low values crowd against a bound, so a long upper tail, or most of many rows, is left out.
        lowest = float(side.beyond(ends[1]))
        middle = margin.ppf(lowest + (1 - lowest) * min(0.5, 5 / rate))
        shown = np.minimum(shown, middle + _BEYOND_MIDDLE[kind] * (middle - ends[1]))
    low, high = padded(shown)
    if margin.distribution == "empirical":
        low, high = margin.data[0], margin.data[-1] if side.upper else min(high, margin.data[-1])
    elif side.least_probability:
        low = max(low, margin.support[0])
    if side.upper:
        return np.linspace(low, high, _GRID)
    crowded = margin.ppf(np.geomspace(rarest, 0.1, _GRID // 3)).clip(low, high)
    return np.unique(np.r_[np.linspace(low, high, 2 * _GRID // 3), crowded])


def _band_labels(axes: list[Array], powers: Array, unit: str, left: bool, upper: bool) -> Trace:
    """Each band's period, at the side of the panel that the bands meet.

    On the right the labels lie outside the panel, clear of the curves. The left has the ticks.
    """
    outward = slice(None, None, 1 if upper else -1)
    y, along = axes[1][outward], np.maximum.accumulate(powers[outward, 0 if left else -1])
    room, places, texts = _APART * np.ptp(y), list[float](), []
    for power in _POWERS:
        place = float(np.interp(power, along, y))
        clear = all(abs(place - other) > room for other in (*places, y[-1]))
        if along[0] + 0.01 < power < along[-1] and clear:
            places.append(place)
            texts.append(f" {10**power:,} {unit}{'s' * (power > 0)} ")
    return {
        "type": "scatter",
        "mode": "text",
        "x": np.full(len(places), axes[0][0 if left else -1]),
        "y": np.array(places),
        "text": texts,
        "textposition": f"{('top' if upper else 'bottom') if left else 'middle'} right",
        "cliponaxis": False,
        "textfont": {"size": 11},
        "showlegend": False,
        "hoverinfo": "skip",
    }


def model_curves(model: JointModel, sample: Sample | None, kind: str) -> Figure:
    """One model's curves for the three longest round periods that it can answer, up to 1,000."""
    unit, curves = period_unit(model.events_per_year), dict[float, Curve]()
    for period in (1000, 100, 10, 2, 0.1, 0.01, 0.001):
        with suppress(InputError):
            if len(curves) < 3:
                event = model.design_event(period, kind)
                curves[period] = Curve(*model.period_curve(period, kind), event)
    if not curves:
        raise InputError("This model answers for no period from 0.001 to 1,000, so none is drawn.")
    behind = backdrop(model, sample, kind, model.events_per_year, 10 * max(curves), model.tail)
    named = {f"{period:,g} {unit}s": curves[period] for period in sorted(curves)}
    return period_curves(behind, named, f"{KINDS[kind]} return periods, with design events ◆")


def period_curves(background: Backdrop, curves: Mapping[str, Curve], title: str) -> Figure:
    """Each model's curve with its design event. Reference copulas are grey.

    The legend lies under the panel, since a curve can pass through any corner.
    """
    traces = list(background.traces)
    for index, (name, curve) in enumerate(curves.items()):
        traces.append(_model_line(curve.x, curve.y, name, index))
        if name not in REFERENCE_COPULAS:
            rim = {"color": "white", "width": 1}
            x, y = curve.event
            traces.append(
                dots([x], [y], colour(index), symbol="diamond", size=12, opacity=1, line=rim)
            )
    drawn = square_figure(traces, title, background.names, *background.ranges)
    drawn["layout"]["margin"]["b"] += 8 + _LEGEND_ROW * -(-len(curves) // 3)
    if background.traces and (background.kind == "and") != (background.tail == "upper"):
        drawn["layout"]["margin"]["r"] = _LABEL_WIDTH
    drawn["layout"]["xaxis"]["automargin"] = True  # for a legend that needs more rows
    return drawn


def with_cloud(drawn: Figure, events: Array) -> Figure:
    """Add the first model's design events in bootstrap resamples, given as rows of (x, y)."""
    cloud = dots(events[:, 0], events[:, 1], colour(0), size=4, opacity=0.45)
    return drawn | {"data": [*drawn["data"], cloud]}


def with_point(drawn: Figure, x: float, y: float) -> Figure:
    """Lines through a point, which cut off the corner in which both are exceeded."""
    stroke = {"type": "line", "line": {"color": NEUTRAL, "width": 1.5}}
    shapes = [
        stroke | {"x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "y domain"},
        stroke | {"y0": y, "y1": y, "x0": 0, "x1": 1, "xref": "x domain"},
    ]
    return drawn | {"layout": drawn["layout"] | {"shapes": shapes}}


def total_tails(totals: Array, probabilities: Mapping[str, Array]) -> list[Trace]:
    return [
        _model_line(totals, np.maximum(each, 1e-30), name, index)
        for index, (name, each) in enumerate(probabilities.items())
    ]


def total_figure(tails: list[Trace], level: float, title: str, axis: str, lower: bool) -> Figure:
    """The tail probabilities of a sum, which cross a horizontal line at the value at risk.

    With `lower`, the totals in `tails` are losses, and the figure shows the sum that they negate.
    """
    if lower:
        tails = [each | {"x": -each["x"]} for each in tails]
    across = tails[0]["x"][[0, -1]]
    mark = line(across, np.full(2, 1 - level), None, NEUTRAL, width=1)
    x, anchor = (0, "left") if lower else (1, "right")
    legend = {"x": x, "xanchor": anchor, "y": 1, "yanchor": "top", "bgcolor": _CLEAR}
    return figure(
        [*tails, mark],
        title,
        (axis, "Probability of falling below" if lower else "Exceedance probability"),
        y={"type": "log", "range": [-4.3, 0], "exponentformat": "none", "dtick": 1},
        legend=legend,
    )


def _model_line(x: Array, y: Array, name: str, index: int) -> Trace:
    if name in REFERENCE_COPULAS:
        return line(x, y, name, NEUTRAL, _DASHES[name], 1.5)
    return line(x, y, name, colour(index), width=2.5)
