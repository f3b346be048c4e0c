"""Pictures of a study's errors."""

import numpy as np
import pandas as pd

from ..numerics.arrays import Array
from .density import Levels, contour_trace, signed_trace
from .scales import UNIFORM
from .style import Figure, colour, compact, dots, figure, square_figure


def errors(table: pd.DataFrame, measure: str, label: str) -> Figure:
    """One measure by truth and method, with two standard errors each way."""
    rows = table[table["measure"] == measure]
    truths, methods = list(rows["truth"].unique()), list(rows["method"].unique())
    traces = []
    for index, method in enumerate(methods):
        own = rows[rows["method"] == method]
        places = own["truth"].map(truths.index) + 0.6 * ((index + 0.5) / len(methods) - 0.5)
        bars = {
            "error_y": {
                "array": 2 * own["standard_error"],
                "color": colour(index),
                "thickness": 1.5,
            }
        }
        traces.append(dots(places, own["value"], colour(index), method, size=9, opacity=1) | bars)
    x = {
        "tickvals": list(range(len(truths))),
        "ticktext": truths,
        "range": [-0.5, len(truths) - 0.5],
    }
    return figure(
        traces,
        f"{label}, ± 2 standard errors",
        ("", "Lower is better"),
        x=x,
        y={"rangemode": "tozero"},
        showlegend=True,
    )


def error_map(values: Array, t: Array, title: str, signed: bool) -> Figure:
    """Values by u and v on the grid t."""
    if signed:
        trace = signed_trace(values.T, UNIFORM)
    else:
        trace = contour_trace(values.T, UNIFORM, Levels.shared([np.maximum(values, 1e-12)]))
    return square_figure([trace | {"x": compact(t), "y": compact(t)}], title, ("u", "v"))
