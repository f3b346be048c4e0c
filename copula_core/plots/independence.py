"""Plots for tests of independence: null distributions, p-values, departures, fits and power."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ..inference.independence.departure import Departure
from ..inference.independence.sieves import SieveEstimate
from ..numerics.arrays import Array
from .style import (
    COLOUR_BAR,
    COLOURS,
    DIFFERENCE_COLOURS,
    NEUTRAL,
    NO_HOVER,
    Figure,
    Trace,
    colour,
    dots,
    figure,
    guide,
    line,
    plain,
    square_figure,
)

_CORNER_LEGEND = {"x": 0.01, "y": 0.99, "bgcolor": "rgba(0,0,0,0)"}
_LONGEST_NAME = 16  # in characters, so that tick labels leave room for the matrix
_MOST_COLUMNS_WITH_ROOM = 12  # more columns need smaller labels and stars
_DENSITY_PIXELS = 120  # a side


def null_distribution(draws: Array, observed: float) -> Figure:
    """A histogram of the statistic under the null. A distant observed value is marked at the edge."""
    # Draws that differ by rounding alone, as heavy ties can give, leave no room for bins.
    counts, edges = np.histogram(draws.round(10), 30)
    span = edges[-1] - edges[0]
    place = min(observed, edges[-1] + 0.6 * span)
    bars = {
        "type": "bar",
        "x": (edges[1:] + edges[:-1]) / 2,
        "y": counts,
        "marker": {"color": NEUTRAL},
        "hoverinfo": "skip",
    }
    top = 1.05 * counts.max()
    marker = guide([place] * 2, [0, top]) | {"line": {"color": COLOURS[1], "width": 3}}
    label = {
        "x": place,
        "y": top,
        "text": f"Observed: {observed:.3g}" + (" (off the scale)" if place < observed else ""),
        "xanchor": "right" if place > edges[0] + span / 2 else "left",
        "yanchor": "bottom",
        "showarrow": False,
        "font": {"color": COLOURS[1], "size": 13},
    }
    return figure(
        [bars, marker],
        "Null distribution",
        ("Test statistic", "Count"),
        y={"range": [0, 1.14 * top]},
        bargap=0.05,
        showlegend=False,
        annotations=[label],
    )


def departure_map(departure: Departure, axes: tuple[str, str] = ("u", "v")) -> Figure:
    """The density in each cell, white at 1, with a star where it differs significantly from 1."""
    centres = _centres(len(departure.density))
    # Every cell keeps its place in the trace, so that under a slider no star slides to another.
    u, v = (
        np.where(departure.marked, each, np.nan).ravel() for each in (centres[:, None], centres)
    )
    traces = [_around_one(departure.density), _stars(u, v)]
    return square_figure(traces, "Density, ★ where significant", axes)


def fitted_density(
    estimate: SieveEstimate, title: str, axes: tuple[str, str] = ("u", "v")
) -> Figure:
    """The density that a spline or Bernstein statistic measures, white at 1, with its knots."""
    cells = _around_one(estimate.density(_centres(_DENSITY_PIXELS))) | {"zsmooth": "best"}
    knots = estimate.basis.knots
    across = [each for knot in knots for each in (knot, knot, np.nan)]
    along = [0, 1, np.nan] * len(knots)
    return square_figure([cells, guide(across + along, along + across)], title, axes)


def _centres(size: int) -> Array:
    return (np.arange(size) + 0.5) / size


def _around_one(density: Array) -> Trace:
    """A heatmap on the unit square: red above 1, and blue below."""
    reach = max(np.abs(density - 1).max(), 0.5)
    low, high = max(1 - reach, 0), 1 + reach
    places, tints = zip(*DIFFERENCE_COLOURS, strict=True)
    stops = np.interp(places, [0, 0.5, 1], [0, (1 - low) / (high - low), 1])
    centres = _centres(len(density))
    step = 0.25 if reach < 0.75 else 0.5 if reach < 3 else 1 if reach < 10 else 5
    return {
        "type": "heatmap",
        "x": centres,
        "y": centres,
        "z": density.T,
        "zmin": low,
        "zmax": high,
        "colorscale": list(zip(stops.tolist(), tints, strict=True)),
        "colorbar": COLOUR_BAR | {"tickvals": np.arange(0, high + 1e-9, step)},
        "hovertemplate": "Density %{z:.2f}<extra></extra>",
    }


def pvalues(found: Mapping[str, float], labels: Sequence[str], level: float) -> Figure:
    """Each test's p-value on a logarithmic axis, against the level. `labels` appear on hover."""
    values, rows = np.array(list(found.values())), np.arange(len(found))
    groups = (values <= level, COLOURS[1], "circle"), (values > level, COLOURS[0], "diamond")
    ends = [len(found) - 0.5, -0.5]
    traces = [guide([level] * 2, ends)]
    traces += [
        dots(values[chosen], rows[chosen], tint, size=13, opacity=1, symbol=symbol)
        | {"text": np.array(labels)[chosen].tolist(), "hovertemplate": "%{text}<extra></extra>"}
        for chosen, tint, symbol in groups
    ]
    x = {
        "type": "log",
        "range": [np.log10(min(values.min(), 0.005)) - 0.15, 0.1],
        "tickvals": [1e-4, 1e-3, 0.01, level, 0.2, 1],
        "tickformat": "~g",
    }
    y = {"tickvals": rows, "ticktext": [plain(name) for name in found], "range": ends}
    return figure(
        traces, f"p-values and the {level:.0%} significance level", ("p-value", ""), x=x, y=y
    )


def pair_map(table: pd.DataFrame, columns: list[str]) -> Figure:
    """Spearman's ρ of each screened pair, with a star on the dependent ones."""
    size, places = len(columns), np.arange(len(columns))
    first, second = (table[name].map(columns.index).to_numpy() for name in "xy")
    across, up = np.concatenate([first, second]), np.concatenate([second, first])
    rho = np.full((size, size), np.nan)
    rho[up, across] = np.tile(table["spearman"], 2)
    cells = {
        "type": "heatmap",
        "x": places,
        "y": places,
        "z": rho,
        "zmin": -1,
        "zmax": 1,
        "xgap": 1,
        "ygap": 1,
        "colorscale": DIFFERENCE_COLOURS,
        "colorbar": COLOUR_BAR,
        "text": [[plain(f"{x} × {y}") for x in columns] for y in columns],
        "hoverongaps": False,
        "hovertemplate": "%{text}: %{z:.2f}<extra></extra>",
    }
    marked, roomy = np.tile(table["dependent"], 2), size <= _MOST_COLUMNS_WITH_ROOM
    stars = _stars(across[marked], up[marked], 14 if roomy else 6)
    ends = (-0.5, size - 0.5)
    drawn = square_figure([cells, stars], "Spearman's ρ, ★ where dependent", ("", ""), ends, ends)
    names = [
        plain(name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…")
        for name in columns
    ]
    ticks = {"tickvals": places, "ticktext": names, "tickfont": {"size": 12 if roomy else 8}}
    layout, room = drawn["layout"], 16 + 6 * min(max(map(len, columns)), _LONGEST_NAME)
    layout["xaxis"] |= ticks | {"tickangle": -45 if roomy else -90}
    layout["yaxis"] |= ticks
    layout["margin"] |= {"l": room, "b": room}
    return drawn


def _stars(x: Array, y: Array, size: int = 13) -> Trace:
    outline = {"color": "black", "width": 1}
    marks = dots(x, y, "white", symbol="star", size=size, opacity=1, line=outline)
    return marks | NO_HOVER


def power_curves(table: pd.DataFrame, level: float) -> Figure:
    """Rejection rates from a study whose true copulas are labelled by Kendall's τ."""
    rates = table[table["measure"] == "rejection_rate"]
    taus = rates["truth"].astype(float)
    traces = [guide([taus.min(), taus.max()], [level] * 2, f"{level:.0%} significance level")]
    for index, (name, rows) in enumerate(rates.groupby("method", sort=False)):
        bars = {"error_y": {"array": 2 * rows["standard_error"], "thickness": 1}}
        traces.append(line(rows["truth"].astype(float), rows["value"], name, colour(index)) | bars)
    return figure(
        traces,
        "Size and power, ± 2 standard errors",
        ("Kendall's τ", "Rejection rate"),
        y={"range": [0, 1.02], "tickformat": ".0%"},
        legend=_CORNER_LEGEND,
    )
