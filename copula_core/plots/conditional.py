"""Kendall's τ of a conditional fit, against its covariate or by group."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..base.covariate import Covariate
from ..conditional.model import ConditionalFit
from ..conditional.rolling import group_taus, rolling_taus
from ..numerics.arrays import Array
from . import style
from .curves import band
from .style import Figure, Trace

_GRID = 161
_LEAST_SPAN = 0.4  # of the τ axis, so that noise about a constant does not fill the panel
_MAX_TICKS = 7
_TICK_YEARS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000)
_FITTED, _MARK = style.colour(0), style.colour(1)
_INTERVAL = "95% confidence interval"


class _Drawn(NamedTuple):
    """All of the figure but its mark."""

    figure: Figure
    x: Array
    tau: Array


# A live slider asks for the same curve in each of its frames.
_DRAWN: WeakKeyDictionary[ConditionalFit, _Drawn] = WeakKeyDictionary()


def tau_curve(fit: ConditionalFit, at: float | None = None) -> Figure:
    """τ with its pointwise confidence intervals, the data's own τ, and a mark at the position `at`.

    The x axis holds the covariate's positions, even for dates and labels, so frames can be blended.
    """
    if (drawn := _DRAWN.get(fit)) is None:
        drawn = _DRAWN[fit] = _by_group(fit) if fit.covariate.kind == "label" else _along(fit)
    traces, layout = list(drawn.figure["data"]), dict(drawn.figure["layout"])
    if at is not None:
        rule = style.line([at, at], layout["yaxis"]["range"], None, _MARK, width=1.2)
        mark = style.dots([at], [np.interp(at, drawn.x, drawn.tau)], _MARK, size=11, opacity=1)
        traces += [each | style.NO_HOVER for each in (rule, mark)]
    return {"data": traces, "layout": layout}


def _along(fit: ConditionalFit) -> _Drawn:
    covariate = fit.covariate
    ends = [float(covariate.positions.min()), float(covariate.positions.max())]
    x = np.linspace(ends[0], ends[1], _GRID)
    tau, low, high = _estimates(fit, x)
    traces = [band(x, low, high, _FITTED) | {"name": _INTERVAL, "showlegend": True}]
    if fit.adjusted is not None and (rolling := rolling_taus(fit.adjusted)):
        points = style.dots(
            rolling.positions, rolling.taus, style.NEUTRAL, f"Rolling τ ({rolling.rows:,} rows)"
        )
        traces.append(_with_hover(points, covariate))
    traces.append(_with_hover(style.line(x, tau, "Fitted τ", _FITTED, width=2.5), covariate))
    ticks = _date_ticks(covariate, *ends) if covariate.kind == "date" else {}
    title = "over time" if covariate.kind == "date" else f"against {covariate.name}"
    return _Drawn(_figure(traces, title, covariate, {"range": ends} | ticks), x, tau)


def _by_group(fit: ConditionalFit) -> _Drawn:
    covariate = fit.covariate
    x = np.arange(len(covariate.labels), dtype=float)
    tau, low, high = _estimates(fit, x)
    gaps = np.full_like(x, np.nan)
    bars = style.line(
        np.repeat(x, 3), np.column_stack([low, high, gaps]).ravel(), _INTERVAL, _FITTED
    )
    traces = [
        bars | style.NO_HOVER,
        _with_hover(style.dots(x, tau, _FITTED, "Fitted τ", size=9, opacity=1), covariate),
    ]
    if fit.adjusted is not None:
        own = style.dots(
            x, group_taus(fit.adjusted), style.NEUTRAL, "Sample τ", symbol="diamond-open", size=11
        )
        traces.append(_with_hover(own, covariate))
    axis = {"range": [-0.5, len(x) - 0.5], "showgrid": False} | _ticks(x, _names(covariate, x))
    return _Drawn(_figure(traces, f"by {covariate.name}", covariate, axis), x, tau)


def _estimates(fit: ConditionalFit, positions: Array) -> tuple[Array, Array, Array]:
    values = [fit.covariate.value(each) for each in positions]
    return fit.kendall_tau(values), *fit.tau_interval(values)


def _figure(traces: list[Trace], title: str, covariate: Covariate, axis: Trace) -> Figure:
    heights = np.concatenate([each["y"] for each in traces])
    low, high = np.nanmin(heights), np.nanmax(heights)
    room = max(0.08 * (high - low), (_LEAST_SPAN - (high - low)) / 2)
    return style.figure(
        [style.guide(axis["range"], [0, 0]), *traces],
        f"Kendall's τ {title}",
        (covariate.name, "Kendall's τ"),
        x=axis,
        y={"range": [max(float(low - room), -1.02), min(float(high + room), 1.02)]},
    )


def _with_hover(trace: Trace, covariate: Covariate) -> Trace:
    names = _names(covariate, trace["x"])
    return trace | {"text": names, "hovertemplate": "%{text}: τ = %{y:.2f}<extra></extra>"}


def _names(covariate: Covariate, positions: Array) -> list[str]:
    return [style.plain(covariate.shown(each)) for each in positions]


def _ticks(positions: Array, names: list[str]) -> Trace:
    return {"tickmode": "array", "tickvals": positions.tolist(), "ticktext": names}


def _date_ticks(covariate: Covariate, first: float, last: float) -> Trace:
    """Ticks at the starts of round years, of months or of days, whichever the span has room for."""
    ends = np.array([np.ceil(first), np.floor(last)]).astype(int).astype("datetime64[D]")
    for unit, steps in (("Y", _TICK_YEARS), ("M", (1, 2, 3, 6)), ("D", (1, 2, 7, 14))):
        start, stop = ends.astype(f"datetime64[{unit}]")
        dates = np.arange(start, stop + 1)
        if len(dates := dates[dates >= ends[0]]) < 3:
            continue
        counts = dates.astype(int) + 1970 * (unit == "Y")
        step = next((each for each in steps if len(dates) <= each * _MAX_TICKS), steps[-1])
        dates = dates[counts % step == 0]
        return _ticks(dates.astype("datetime64[D]").astype(float), [str(each) for each in dates])
    positions = np.linspace(first, last, 4)
    return _ticks(positions, _names(covariate, positions))
