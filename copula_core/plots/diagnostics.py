"""Models against the data."""

from collections.abc import Mapping

import numpy as np

from ..base.copula import Copula
from ..base.sample import Sample
from ..inference import diagnostics
from ..inference.bootstrap import tied_like
from ..risk.joint import JointModel
from .curves import curves
from .points import MAX_POINTS, counted, padded
from .style import NEUTRAL, Figure, colour, dots, figure, guide, line


def tail_concentration(models: Mapping[str, Copula], sample: Sample) -> Figure:
    edge = min(max(0.01, 5 / sample.n), 0.25)
    t = np.linspace(edge, 1 - edge, 61)
    named = {
        name: diagnostics.tail_concentration(sample, t, model) for name, model in models.items()
    }
    data = dots(t, diagnostics.tail_concentration(sample, t), NEUTRAL, "Data")
    return curves(
        t,
        named,
        "Tail concentration",
        ("Quantile t", "Chance that the other is as extreme"),
        under=[data],
    )


def kendall_plot(models: Mapping[str, Copula], sample: Sample) -> Figure:
    shown = sample.subsample(MAX_POINTS)
    traces = [
        guide([0, 1], [0, 1]),
        dots(*diagnostics.kendall_plot(shown.u, shown.v), NEUTRAL, "Data"),
    ]
    for index, (name, model) in enumerate(models.items()):
        draws = tied_like(sample, model.sample(MAX_POINTS, seed=0), 0)
        expected, observed = diagnostics.kendall_plot(draws.u, draws.v)
        traces.append(line(expected[19::20], observed[19::20], name, colour(index)))
    return figure(
        traces,
        counted("Kendall plot", sample),
        ("Expected under independence", "Share of points below"),
    )


def chi_plot(sample: Sample) -> Figure:
    distance, chi, limit = diagnostics.chi_plot(sample.subsample(MAX_POINTS))
    traces = [
        dots(distance, chi, NEUTRAL),
        guide([-1, 1], [limit] * 2, "95% under independence"),
        guide([-1, 1], [-limit] * 2),
    ]
    return figure(
        traces,
        counted("Chi-plot", sample),
        ("Signed distance from the medians λ", "Local correlation χ"),
        showlegend=True,
    )


def quantile_curves(models: Mapping[str, JointModel], sample: Sample) -> Figure:
    """The 5%, 50% and 95% quantiles of y given x, over the data."""
    shown = sample.subsample(MAX_POINTS)
    x = np.unique(np.quantile(sample.x, np.linspace(0.01, 0.99, 41), method="nearest"))
    traces = [dots(shown.x, shown.y, NEUTRAL, opacity=0.4)]
    for index, (name, model) in enumerate(models.items()):
        low, middle, high = model.quantile_given(np.array([[0.05], [0.5], [0.95]]), x)
        traces += [
            line(x, middle, name, colour(index)),
            *(line(x, y, None, colour(index), "dash", 1.5) for y in (low, high)),
        ]
    ranges = [{"range": padded(np.quantile(each, [0.002, 0.998]))} for each in (sample.x, sample.y)]
    return figure(
        traces,
        counted("Median, 5% and 95% quantiles", sample),
        sample.names,
        x=ranges[0],
        y=ranges[1],
    )
