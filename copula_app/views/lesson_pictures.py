"""The lessons' pictures: each is the scene at one value of its slider, and one option if it has any.

They draw no control, so that the manual can show them too.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import copula_core as cc
from copula_core.base.covariate import covariate_of
from copula_core.inference.accuracy import mean_squared_error
from copula_core.maxent.named import label_of
from copula_core.numerics.arrays import Array
from copula_core.plots import points, risk, scales
from copula_core.plots.style import Figure, colour, dots, figure, line, square_figure
from copula_core.risk.ensemble import REFERENCE_COPULAS
from copula_core.studies.truths import SHAPES

from ..data.examples import example_table
from ..ui import caches, model_controls, text
from ..ui.charts import Tile, strip
from ..ui.densities import Display
from ..ui.scenes import Scene
from .independence import departure_tile
from .information import rescaled
from .risk.periods import curves

_BINS = 20
_FOLLOWED = 6  # points in another colour, for the eye to follow


class View(NamedTuple):
    """What the reader has chosen."""

    value: float
    option: Any
    display: Display
    exact: bool  # False in a frame of the slider


def ranks(view: View) -> Scene:
    draws = cc.parametric("gumbel", theta=2).sample(1000, seed=0)
    data = rescaled(cc.Sample.from_data(*scales.Scale.named(view.option).place(draws)))
    share = view.value / 100
    x, y = (1 - share) * np.array([data.x, data.y]) + share * np.array([data.u, data.v])
    followed = dots(x[:_FOLLOWED], y[:_FOLLOWED], colour(1), size=10, opacity=1)
    edges = -0.02, 1.02
    cloud = square_figure(
        [dots(x, y), followed], "From the data to their ranks", ("x", "y"), edges, edges
    )
    tallest = max(_histogram(each)[1].max() for each in (data.x, data.y))
    margins = [
        strip(
            f"margin_{name}",
            figure(
                [line(*_histogram(values), None, colour(0)) | {"fill": "tozeroy"}],
                f"The margin of {name}",
                (name, "Density"),
                x={"range": [0, 1]},
                y={"range": [0, 1.1 * tallest]},
            ),
        )
        for name, values in (("x", x), ("y", y))
    ]
    pearson = text.number(np.corrcoef(x, y)[0, 1])
    numbers = [
        text.Readout("Pearson's r", pearson, "The ordinary correlation."),
        text.spearman(cc.Sample.from_data(x, y).spearman_rho()),
    ]
    words = {
        0.0: f"These are {data.n:,} pairs of data, each axis rescaled to run from 0 to 1.",
        1.0: "Each point is at its ranks. The margins are uniform, and what is left is the copula.",
    }.get(share, "Each point is on its way to its ranks, and passes no other along either axis.")
    return Scene([Tile("data", cloud), *margins], words, {"": numbers})


def _histogram(values: Array) -> tuple[Array, Array]:
    """The corners of its outline."""
    heights, edges = np.histogram(values, _BINS, (0, 1), density=True)
    return np.repeat(edges, 2)[1:-1], np.repeat(heights, 2)


def tails(view: View) -> Scene:
    models = {
        name.title(): caches.kept(cc.parametric(name, tau=view.value))
        for name in ("gaussian", "clayton", "gumbel")
    }
    shares = {name: f"{each.diagonal_cdf(0.01) / 0.01:.0%}" for name, each in models.items()}
    words = (
        "If one variable crashes into its lowest 1%, the other does too with a probability of "
        f"{shares['Clayton']} under Clayton and {shares['Gumbel']} under Gumbel."
    )
    meaning = "If one variable is in its lowest 1%, the probability that the other is too."
    numbers = [text.Readout(name, value, meaning) for name, value in shares.items()]
    return _densities(view, models, words, {"Probability of a joint crash, given one": numbers})


def maximum_entropy(view: View) -> Scene:
    models = {
        label_of(key): caches.maxent(((key, view.value),))
        for key in ("spearman", "kendall", "normal_scores", "blomqvist")
    }
    words = f"Each copula is constrained only by its own measure, at {text.number(view.value, 2)}."
    entropies = [text.entropy(model, name) for name, model in models.items()]
    return _densities(view, models, words, {"Entropy": entropies})


def diagonal(view: View) -> Scene:
    gaussian = caches.kept(cc.parametric("gaussian", rho=view.value))
    models = {
        "Gaussian": gaussian,
        "Maximum entropy": caches.maxent_diagonal(cc.Diagonal.of(gaussian)),
    }
    meaning = "C(½, ½), a point of the diagonal."
    below = [
        text.Readout(name, text.number(float(model.diagonal_cdf(0.5)), 4), meaning)
        for name, model in models.items()
    ]
    words = "Both copulas give the same C(t, t) at every t, yet their densities can differ."
    return _densities(view, models, words, {"Probability that both are below the median": below})


def grid(view: View) -> Scene:
    truth = caches.kept(cc.parametric("frank", theta=5))
    sample = cc.Sample.from_data(*truth.sample(200, seed=1).T)
    fit = caches.fit(sample, "spline", degree=1, grid=view.value, uniform_margins=view.option)
    error = text.number(mean_squared_error(fit.copula, truth))
    numbers = [
        text.Readout(
            "Mean squared error",
            error,
            "The mean of (estimated − true density)² at 29 × 29 points.",
        ),
        text.Readout("Free parameters", f"{fit.n_params}", "How many weights are estimated."),
    ]
    words = f"From {sample.n} points, this grid gives a mean squared error of {error}."
    return _densities(view, {"Estimate": fit.copula, "Truth": truth}, words, {"": numbers})


def _densities(
    view: View,
    models: Mapping[str, cc.Copula],
    words: str,
    numbers: Mapping[str, Sequence[text.Readout]],
) -> Scene:
    display = view.display
    return Scene(display.tiles(models, view.exact), display.sentence(models, words), numbers)


def uncorrelated(view: View) -> Scene:
    spec = {"shape": view.option, "noise": SHAPES[view.option].noise * view.value}
    sample = model_controls.shape_sample(spec, 300)
    found = {
        label: cc.independence_test(sample, statistic)
        for label, statistic in (("Correlation", "spearman"), ("Omnibus test", "omnibus"))
    }
    first, second = ("finds" if each.pvalue <= 0.05 else "misses" for each in found.values())
    meaning = "A p-value under 0.05 is evidence of dependence."
    numbers = [text.Readout(label, text.pvalue(each), meaning) for label, each in found.items()]
    return Scene(
        [Tile("data", points.raw_scatter(rescaled(sample))), departure_tile(sample)],
        f"Correlation {first} the dependence, and the omnibus test {second} it.",
        {"p-value": numbers},
    )


def joint_risk(view: View) -> Scene:
    river = stats.gumbel_r(3, 0.5)
    flood = float(river.isf(0.01))
    # Of all copulas with a given τ, Frank's has the most entropy.
    families = {"Gumbel": "gumbel", "Gaussian": "gaussian", "Maximum entropy": "frank"}
    copulas = {name: cc.parametric(each, tau=view.value) for name, each in families.items()}
    models = {
        name: cc.JointModel(each, margins=(river, river))
        for name, each in (copulas | dict(REFERENCE_COPULAS)).items()
    }
    years = {
        name: text.significant(float(each.return_period(flood, flood)))
        for name, each in models.items()
    }
    axes = "Level of one river (m)", "Level of the other (m)"
    drawn = risk.period_curves(
        risk.Backdrop([], axes, [(2, 6)] * 2, "and"),
        curves(models, 100, "and", 1, "upper"),
        "Both are exceeded once in 100 years",
    )
    meaning = "The mean time between years in which both rivers exceed their own 100-year level."
    numbers = [text.Readout(*each, meaning) for each in years.items()]
    return Scene(
        [Tile("periods", drawn)],
        f"Both rivers have their 100-year flood together every {years['Gumbel']} years under "
        f"Gumbel, and every {years['Maximum entropy']} under maximum entropy.",
        {"Return period of a joint flood, in years": numbers},
    )


@caches.cached(1)
def _bills() -> cc.Sample:
    return example_table("penguins").pair("Bill length (mm)", "Bill depth (mm)", by="Species")


def pooling(view: View) -> Scene:
    sample = _bills()
    species, bills = covariate_of(sample), np.array([sample.x, sample.y])
    groups = {name: species.positions == place for place, name in enumerate(species.labels)}
    offsets = np.empty_like(bills)
    for rows in groups.values():
        offsets[:, rows] = (bills[:, rows].mean(axis=1) - bills.mean(axis=1))[:, None]
    ranges = [points.padded(each) for each in np.hstack([bills, bills - offsets])]

    def scatter(
        x: Array, y: Array, title: str, axes: tuple[str, str], *ranges: tuple[float, float]
    ) -> Figure:
        traces = [
            dots(x[rows], y[rows], colour(place), name)
            for place, (name, rows) in enumerate(groups.items())
        ]
        drawn = square_figure(traces, title, axes, *ranges)
        drawn["layout"]["margin"]["b"] += 28  # for the legend
        return drawn

    x, y = bills - view.value / 100 * offsets
    pooled = cc.Sample.from_data(x, y)
    tau = pooled.kendall_tau()
    within = {
        name: cc.Sample.from_data(x[rows], y[rows]).kendall_tau() for name, rows in groups.items()
    }
    low, high = (text.number(end(within.values()), 2) for end in (min, max))
    ranked = scatter(pooled.u, pooled.v, "Pooled pseudo-observations", scales.UNIFORM.axes)
    numbers = [
        text.Readout(name, text.number(value, 2), text.KENDALL_MEANING)
        for name, value in ({"Pooled": tau} | within).items()
    ]
    return Scene(
        [Tile("data", scatter(x, y, "The bills", sample.names, *ranges)), Tile("ranks", ranked)],
        f"With the species pooled, Kendall's τ is {text.number(tau, 2)}. "
        f"Within them it is {low} to {high}.",
        {"Kendall's τ": numbers},
    )
