"""Q–Q plots and return levels of a fitted margin, and the plots that guide a tail's threshold."""

from collections.abc import Sequence

import numpy as np

from ..errors import InputError
from ..margins import diagnostics
from ..margins.defaults import plausible_margins
from ..margins.fitted import FittedMargin, tail_of
from ..numerics.arrays import Array
from ..risk.variables import Side
from . import style
from .curves import band
from .points import padded
from .style import Figure

_MAX_POINTS = 600  # more would overlap, and only slow the page
_LEGEND = {"x": 0.02, "y": 0.98, "font": {"size": 11}, "bgcolor": "rgba(0,0,0,0)"}


def quantile_plot(margin: FittedMargin, name: str) -> Figure:
    """The data against the fitted distribution's quantiles. A good fit follows the diagonal."""
    exceedance, observed = _plotting_positions(margin)
    fitted = margin.isf(exceedance)
    ends = padded(np.r_[observed, fitted])
    traces = [style.guide(ends, ends), style.dots(fitted, observed)]
    return style.square_figure(
        traces, f"Q–Q plot: {margin.title}", (f"Fitted {name}", f"Observed {name}"), ends, ends
    )


def return_level_grid(margin: FittedMargin, events_per_year: float | None, tail: str) -> Array:
    """Tail probabilities, for periods up to ten times the record's length and at least up to 100."""
    longest = max(10 * len(margin.data), 100 * (events_per_year or 1.0))
    if unknown := Side(margin, margin.name, tail == "upper").least_probability:
        longest = 1 / unknown
    return np.geomspace(len(margin.data) / (len(margin.data) + 1), 1 / longest, 200)


def return_level_plot(
    margin: FittedMargin,
    name: str,
    events_per_year: float | None,
    tail: str | None = None,
    interval: tuple[Array, Array] | None = None,
) -> Figure:
    """Return levels, with a band if their confidence `interval` on `return_level_grid` is given.

    The tail is by default the one that the margin was fitted for. Plausible rivals are drawn too,
    to show how much the choice matters there.
    """
    tail = tail or tail_of(margin)
    exceedance, observed = _plotting_positions(margin)
    rate, upper = events_per_year or 1.0, tail == "upper"
    if not upper:
        exceedance, observed = 1 - exceedance[::-1], observed[::-1]
    level = FittedMargin.isf if upper else FittedMargin.ppf
    grid = return_level_grid(margin, events_per_year, tail)
    periods, levels = -np.log10(grid * rate), level(margin, grid)
    traces = [style.line(periods, levels, margin.title, style.colour(1))]
    for index, (title, other) in enumerate(plausible_margins(margin).items()):
        traces.append(
            style.line(periods, level(other, grid), title, style.colour(index + 2), width=1)
        )
    traces.append(style.dots(-np.log10(exceedance * rate), observed))
    # The commonest values would squeeze a lower tail, which lies close to its bound.
    shown = (
        np.r_[observed, levels] if upper else np.r_[observed[exceedance < 0.8], levels[grid < 0.8]]
    )
    unit = "years" if events_per_year else "rows"
    for trace in traces:
        trace["customdata"] = 10 ** trace["x"]
        trace["hovertemplate"] = f"%{{y:.4g}} once in %{{customdata:,.3~r}} {unit}"
    if interval:
        traces.insert(0, band(periods, *interval, style.colour(1)))
    drawn = style.square_figure(
        traces,
        "Return levels",
        (f"Return period ({unit})", name),
        padded(periods),
        padded(shown),
    )
    # The axis holds logarithms, since Plotly keeps a panel square only between axes of one type.
    powers = range(int(np.floor(periods[0])), int(periods[-1]) + 1)
    ticks = {"tickvals": list(powers), "ticktext": [f"{10.0**each:,g}" for each in powers]}
    drawn["layout"]["xaxis"] |= ticks
    drawn["layout"]["legend"] = _LEGEND if upper else _LEGEND | {"x": 0.98, "xanchor": "right"}
    return drawn


def mean_excess_plot(
    values: Array, name: str, threshold: float | None = None, tail: str = "upper"
) -> Figure:
    """Straight from the threshold on, if a generalised Pareto distribution suits the excesses."""
    title = "Mean excess" if tail == "upper" else "Mean deficit"
    return _by_threshold(diagnostics.mean_excess(values, tail), title, title, name, threshold)


def shape_plot(
    values: Array, name: str, threshold: float | None = None, tail: str = "upper"
) -> Figure:
    """Level from the threshold on, if a generalised Pareto distribution suits the excesses."""
    found = diagnostics.shape_by_threshold(values, tail)
    return _by_threshold(found, "Pareto shape by threshold", "Shape", name, threshold)


def _by_threshold(
    found: Sequence[Array], title: str, quantity: str, name: str, threshold: float | None
) -> Figure:
    """Estimates against the threshold, with 95% confidence intervals and the one in use."""
    thresholds, estimates, errors = found
    axes = f"Threshold of {name}", quantity
    if len(thresholds) < 2:
        raise InputError(f"“{name}” has too few usable thresholds to plot its {quantity.lower()}.")
    shaded = band(thresholds, estimates - 1.96 * errors, estimates + 1.96 * errors, style.colour(0))
    shaded |= {"name": "95% confidence interval", "showlegend": True, "hovertemplate": None}
    traces = [shaded, style.line(thresholds, estimates, None, style.colour(0))]
    heights = padded(shaded["y"])
    with_legend = heights[0], heights[1] + 0.2 * (heights[1] - heights[0])
    if threshold is not None:
        traces.append(
            style.line([threshold] * 2, heights, "Threshold in use", style.colour(1), "dash")
        )
        thresholds = np.append(thresholds, threshold)
    drawn = style.square_figure(traces, title, axes, padded(thresholds), with_legend)
    drawn["layout"]["legend"] = _LEGEND
    return drawn


def _plotting_positions(margin: FittedMargin) -> tuple[Array, Array]:
    """Empirical exceedance probabilities and their values. Long records are thinned mid-range."""
    if not (n := len(margin.data)):
        raise InputError("This margin was not fitted to data, so there are none to plot.")
    places = np.arange(n)
    if n > _MAX_POINTS:
        ends = np.geomspace(1, n, _MAX_POINTS // 3).astype(int)
        even = np.linspace(0, n - 1, _MAX_POINTS // 3).astype(int)
        places = np.unique(np.r_[ends - 1, even, n - ends])
    return (n - places) / (n + 1), margin.data[places]
