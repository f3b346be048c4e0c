"""The plane of information against correlation."""

from functools import cache

import numpy as np
import plotly.graph_objects as go

from ..arrays import Array
from ..families.elliptical import student_excess
from ..families.model import parametric
from ..inference.information import Information
from ..maxent.measures import measure
from .style import COLOURS, NEUTRAL, colour, dots, figure, line

_STUDENT_DFS = (1, 2, 4)


def information_plane(
    found: Information, per_nat: float, pearson: float | None = None
) -> go.Figure:
    """The data against the Gaussian and Student curves. Pearson's r, if given, is marked as well."""
    rho = np.sin(np.linspace(-1.5, 1.5, 121))
    gaussian = -np.log1p(-(rho**2)) / 2
    traces = [line(rho, per_nat * gaussian, "Gaussian: the least possible", NEUTRAL, width=2.5)]
    for index, df in enumerate(_STUDENT_DFS):
        correlations = np.interp(rho, *_score_correlations(df))
        traces.append(
            line(
                correlations,
                per_nat * (gaussian + student_excess(df)),
                f"Student, ν = {df}",
                colour(index + 2),
                "dash",
                1.3,
            )
        )
    low, high = found.interval
    interval = {
        "error_y": {
            "array": [high - found.estimate],
            "arrayminus": [found.estimate - low],
            "color": COLOURS[0],
        }
    }
    traces.append(
        dots([found.correlation], [found.estimate], COLOURS[0], "The data", size=11, opacity=1)
        | interval
    )
    if pearson is not None:
        traces.append(
            dots(
                [pearson],
                [found.estimate],
                COLOURS[1],
                "By Pearson's r",
                size=11,
                opacity=1,
                symbol="diamond",
            )
        )
    axes = ("Correlation of the normal scores", f"Mutual information ({found.unit})")
    return figure(
        traces,
        "Information against correlation",
        axes,
        x={"range": [-1, 1]},
        y={"range": [0, max(0.6 * per_nat, 1.4 * high)]},
    )


@cache
def _score_correlations(df: float) -> tuple[Array, Array]:
    """A Student copula's parameter ρ, and its normal-score correlation, which is a little smaller."""
    rho = np.array([0.25, 0.5, 0.7, 0.85, 0.95])
    values = np.array(
        [measure(parametric("student", rho=each, df=df), "normal_scores") for each in rho]
    )
    return _mirrored(rho), _mirrored(values)


def _mirrored(positive: Array) -> Array:
    return np.concatenate([[-1], -positive[::-1], [0], positive, [1]])
