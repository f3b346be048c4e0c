"""Pictures of a test: its null distribution, where the data depart from it, and its power."""

import numpy as np
import pandas as pd

from ..inference.independence.departure import Departure
from ..numerics.arrays import Array
from .style import (
    COLOUR_BAR,
    COLOURS,
    DIFFERENCE_COLOURS,
    NEUTRAL,
    Figure,
    colour,
    figure,
    guide,
    line,
    square_figure,
)


def null_distribution(draws: Array, observed: float) -> Figure:
    """The draws as a histogram. An observed value far beyond them is marked at the edge."""
    counts, edges = np.histogram(draws, 30)
    span = edges[-1] - edges[0]
    place = min(observed, edges[-1] + 0.6 * span)
    bars = {
        "type": "bar",
        "x": (edges[1:] + edges[:-1]) / 2,
        "y": counts,
        "marker": {"color": NEUTRAL},
        "showlegend": False,
        "hoverinfo": "skip",
    }
    label = f"Observed: {observed:.3g}" + (" (off the scale)" if place < observed else "")
    marker = line([place] * 2, [0, counts.max()], label, COLOURS[1], width=3) | {
        "hoverinfo": "skip",
        "hovertemplate": None,
    }
    return figure(
        [bars, marker],
        "What chance alone would give",
        ("Statistic", "Draws"),
        bargap=0.05,
        showlegend=True,
    )


def departure_map(departure: Departure) -> Figure:
    """The density in each cell, with a star on those beyond chance."""
    size, reach = len(departure.density), max(np.abs(departure.density - 1).max(), 0.5)
    centres = (np.arange(size) + 0.5) / size
    cells = {
        "type": "heatmap",
        "x": centres,
        "y": centres,
        "z": departure.density.T,
        "zmin": 1 - reach,
        "zmax": 1 + reach,
        "colorscale": DIFFERENCE_COLOURS,
        "colorbar": COLOUR_BAR | {"tickvals": np.arange(0, 11, 0.5 if reach < 2 else 1)},
        "hovertemplate": "Density %{z:.2f}<extra></extra>",
    }
    u, v = centres[np.argwhere(departure.marked)].T
    marks = {
        "type": "scatter",
        "mode": "markers",
        "x": u,
        "y": v,
        "hoverinfo": "skip",
        "showlegend": False,
        "marker": {
            "symbol": "star",
            "size": 11,
            "color": "white",
            "line": {"color": "black", "width": 1},
        },
    }
    return square_figure([cells, marks], "Density, ★ where beyond chance", ("u", "v"))


def power_curves(table: pd.DataFrame, level: float) -> Figure:
    """Rejection rates from a study whose truths are labelled by their τ."""
    rates = table[table["measure"] == "rejection_rate"]
    taus = rates["truth"].astype(float)
    traces = [guide([taus.min(), taus.max()], [level] * 2, f"The {level:.0%} level")]
    for index, (name, rows) in enumerate(rates.groupby("method", sort=False)):
        bars = {"error_y": {"array": 2 * rows["standard_error"], "thickness": 1}}
        traces.append(line(rows["truth"].astype(float), rows["value"], name, colour(index)) | bars)
    return figure(
        traces,
        "Size and power, ± 2 standard errors",
        ("Kendall's τ", "Share of samples rejected"),
        y={"range": [0, 1.02]},
    )
