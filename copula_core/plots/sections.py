"""Curves that check a density: its diagonal cross-section and its margins."""

from collections.abc import Mapping

import numpy as np

from ..base.copula import Copula, proper
from ..base.sample import Sample
from ..inference.diagnostics import diagonal_boxes
from ..numerics.arrays import frozen
from ..numerics.quadrature import unit_rule
from .style import ALARM, NEUTRAL, Figure, Trace, colour, dots, figure, guide, line

SECTION_POINTS = frozen(np.linspace(0.005, 0.995, 199))
_VISIBLE_ERROR = 1e-3  # a smaller error cannot be told from the line at 1

# These charts are often short, so the legend lies where a cross-section seldom goes.
_LOW: Trace = {
    "margin": {"l": 52, "r": 12, "t": 28, "b": 38, "pad": 0},
    "legend": {"orientation": "h", "x": 0.5, "xanchor": "center", "y": 1, "yanchor": "top"}
    | {"font": {"size": 11}, "bgcolor": "rgba(0,0,0,0)"},
}


def diagonal_section(models: Mapping[str, Copula], sample: Sample | None = None) -> Figure:
    """c(t, t) of each model, with independence (1) and a histogram estimate from the data."""
    t = SECTION_POINTS
    curves = {name: model.diagonal_pdf(t) for name, model in models.items()}
    traces = [
        line(t, curve, name if len(models) > 1 else None, colour(index))
        for index, (name, curve) in enumerate(curves.items())
    ]
    # A corner spike may leave the picture, so that the middle stays readable.
    # More of it may in an animation, whose axis also serves the frames of weak dependence.
    spikes, lower_spikes = (
        max((min(each.max(), 2 * each[cut:-cut].max()) for each in curves.values()), default=0)
        for cut in (16, 80)
    )
    heights = [1.2]
    if len(models) > 1:  # room for the legend above a hump
        heights += [1.35 * curve[60:-60].max() for curve in curves.values()]
    if sample:
        centres, means, errors = diagonal_boxes(sample)
        bars = {"error_y": {"array": 2 * errors, "color": NEUTRAL, "thickness": 1, "width": 0}}
        traces.append(dots(centres, means, NEUTRAL, "Data ± 2 s.e.", size=6, opacity=1) | bars)
        heights.append(np.max(means + errors))
    return figure(
        [guide([0, 1], [1, 1]), *traces],
        "Diagonal cross-section",
        ("t", "c(t, t)"),
        x={"range": [0, 1]},
        y={"range": [0, 1.05 * max(spikes, *heights)]},
        meta={"least_y_range": [0, 1.05 * float(max(lower_spikes, *heights))]},
        **_LOW,
    )


def conditional_section(models: Mapping[str, Copula], u: float) -> Figure:
    """The density of v at one value of u."""
    t, traces = SECTION_POINTS, [guide([0, 1], [1, 1])]
    nodes, weights = unit_rule()
    for index, (name, model) in enumerate(models.items()):
        total = 1 if model.exact_margins else max(proper(model).pdf(u, nodes) @ weights, 1e-300)
        traces.append(line(t, proper(model).pdf(u, t) / total, name, colour(index)))
    title, axes = f"Density of v given u = {u:.3g}", ("v", "Density")
    top = 1.05 * max(np.max(each["y"]) for each in traces)
    return figure(
        traces, title, axes, x={"range": [0, 1]}, y={"range": [0, top]}, showlegend=False, **_LOW
    )


def margins_pass(models: Mapping[str, Copula]) -> bool:
    return all(model.margin_error() < _VISIBLE_ERROR for model in models.values())


def margin_check(models: Mapping[str, Copula]) -> Figure:
    """Both marginal densities of each model against the line at 1: u's solid, and v's dashed."""
    traces = [guide([0, 1], [1, 1])]
    for index, (name, model) in enumerate(models.items()):
        t, of_u, of_v = model.marginal_densities()
        traces += [
            line(t, of_u, f"{name}, u", colour(index)),
            line(t, of_v, f"{name}, v", colour(index), "dash"),
        ]
    worst, passes = max(model.margin_error() for model in models.values()), margins_pass(models)
    reach = max(1.1 * worst, 0.1)
    drawn = figure(
        traces,
        f"Margins are uniform (largest error {worst:.0e})"
        if passes
        else f"Margins are not uniform (largest error {worst:.2g})",
        ("u (solid) and v (dashed)", "Margin"),
        x={"range": [0, 1]},
        y={"range": [max(1 - reach, 0), 1 + reach], "nticks": 4},
        showlegend=False,
        **_LOW,
    )
    if not passes:
        drawn["layout"]["title"]["font"] |= {"color": ALARM}
    return drawn
