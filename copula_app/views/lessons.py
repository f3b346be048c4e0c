"""Six short lessons. Each draws its control and its picture, and says where it leads."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import copula_core as cc
from copula_core.inference.accuracy import mean_squared_error
from copula_core.inference.independence.departure import departure_map
from copula_core.maxent.named import label_of
from copula_core.plots import independence, points, scales
from copula_core.studies.truths import SHAPES

from ..ui import caches, model_controls, text, widgets
from ..ui.charts import show
from ..ui.densities import Views

Link = tuple[str, dict[str, str]]  # a page, and the query that puts it in the lesson's state


class Lesson(NamedTuple):
    idea: str
    explanation: str
    exercise: str
    # Controls go in the current column, and pictures in the given one.
    draw: Callable[[DeltaGenerator], Link]


def _marginal_densities(picture: DeltaGenerator) -> Link:
    options = {
        "Normal scores": scales.NORMAL,
        "Exponential": scales.EXPONENTIAL,
        "Uniform": scales.UNIFORM,
    }
    name = widgets.choice("Margins", "margins", {each: each for each in options})
    draws = cc.parametric("gumbel", theta=2).sample(1000, seed=0)
    sample = cc.Sample.from_data(*options[name].place(draws))
    pearson = text.Readout(
        "Pearson's r",
        text.number(np.corrcoef(sample.x, sample.y)[0, 1]),
        "The ordinary correlation.",
    )
    text.show_readouts([pearson, text.spearman(sample.spearman_rho())])
    left, right = picture.columns(2)
    with left:
        show(points.raw_scatter(sample), "data", 380)
    with right:
        show(points.rank_scatter(sample), "ranks", 380)
    return "families", {
        "family": "Gumbel",
        "by": "Parameter",
        "gumbel_theta": "2",
        "rotation": "0",
        "scale": name,
    }


def _tails(picture: DeltaGenerator) -> Link:
    tau = widgets.slider("Kendall's τ", "tau", (0.1, 0.8), 0.5, 0.05, text.kendall(0).help)
    models = {
        name.title(): cc.parametric(name, tau=tau) for name in ("gaussian", "clayton", "gumbel")
    }
    with picture:
        Views(models, fixed_scale=scales.NORMAL).side_by_side()
        st.write("If one variable is in its lowest 1%, the chance that the other is too:")
        text.show_readouts(
            text.Readout(name, f"{model.diagonal_cdf(0.01) / 0.01:.0%}", "Independence gives 1%.")
            for name, model in models.items()
        )
    return "families", {
        "family": "Clayton",
        "by": "Kendall's τ",
        "clayton_tau": f"{tau:g}",
        "rotation": "0",
        "scale": "Normal scores",
    }


def _maximum_entropy(picture: DeltaGenerator) -> Link:
    value = widgets.slider("The value that you know", "value", (-0.8, 0.8), 0.4, 0.05)
    keys = ("spearman", "kendall", "normal_scores", "blomqvist")
    with picture:
        Views(
            {label_of(key): caches.maxent(((key, value),)) for key in keys},
            fixed_scale=scales.UNIFORM,
        ).side_by_side()
    return "moments", {
        "mode": "By slider",
        "measures": label_of("spearman"),
        "spearman": f"{value:g}",
    }


def _diagonal(picture: DeltaGenerator) -> Link:
    rho = widgets.slider("Correlation ρ", "rho", (-0.95, 0.95), -0.5, 0.05)
    gaussian = cc.parametric("gaussian", rho=rho)
    models = {"Gaussian": gaussian, "Maximum entropy": caches.twin(cc.Diagonal.of(gaussian))}
    with picture:
        Views(models, fixed_scale=scales.UNIFORM).side_by_side()
        st.write("The chance that both variables are below their medians:")
        text.show_readouts(
            text.Readout(
                name,
                text.number(float(model.diagonal_cdf(0.5)), 4),
                "C(½, ½), a point of the diagonal.",
            )
            for name, model in models.items()
        )
    return "diagonal", {"diagonal": "Gaussian", "gaussian_rho": f"{rho:g}", "view": "Densities"}


def _grid(picture: DeltaGenerator) -> Link:
    grid = widgets.slider("Grid size", "cells", (1, 14), 3, 1, "Cells a side")
    exact = widgets.switch("Exact margins", "uniform", True)
    truth = caches.kept(cc.parametric("frank", theta=5))
    sample = cc.Sample.from_data(*truth.sample(200, seed=1).T)
    estimate = caches.fit(sample, "spline", degree=1, grid=grid, uniform_margins=exact).copula
    text.show_readouts(
        [
            text.Readout(
                "Error",
                text.number(mean_squared_error(estimate, truth)),
                "The mean squared error of the density.",
            )
        ]
    )
    with picture:
        views = Views(
            {"Estimate from 200 points": estimate, "Truth": truth}, fixed_scale=scales.UNIFORM
        )
        views.side_by_side()
        views.margins(220)
    data = {
        "data": "Simulate",
        "sim_family": "Frank",
        "sim_frank_theta": "5",
        "sim_n": "200",
        "sim_seed": "1",
    }
    return "splines", data | {"degree": "1", "grid": str(grid), "exact": str(exact).lower()}


def _uncorrelated(picture: DeltaGenerator) -> Link:
    name = widgets.choice(
        "Shape",
        "form",
        {key: SHAPES[key].title for key in ("circle", "parabola", "cross", "funnel")},
    )
    noise = widgets.slider("Noise", "blur", (0.05, 3.0), 0.5, 0.05)
    sample = model_controls.shape_sample({"shape": name, "noise": SHAPES[name].noise * noise}, 300)
    meaning = "A p-value under 0.05 is evidence of dependence."
    text.show_readouts(
        text.Readout(label, text.pvalue(cc.independence_test(sample, statistic).pvalue), meaning)
        for label, statistic in (
            ("p by correlation", "spearman"),
            ("p by the omnibus test", "omnibus"),
        )
    )
    left, right = picture.columns(2)
    with left:
        show(points.raw_scatter(sample), "data", 380)
    with right:
        show(independence.departure_map(departure_map(sample)), "departure", 380)
    return "independence", {
        "shape": SHAPES[name].title,
        "noise": f"{noise:g}",
        "shape_n": "300",
        "view": "Verdict",
    }


LESSONS = {
    "1 Copulas": Lesson(
        "Change the margins, and the ranks stay",
        "A variable's own distribution is its *margin*. Stretch either axis as you like and no "
        "point passes another, so the ranks do not move. The pattern of the ranks is the "
        "*copula*: the dependence, with the margins taken out.",
        "Switch the margins. Which picture changes, and which number?",
        _marginal_densities,
    ),
    "2 Tails": Lesson(
        "Same correlation, different tails",
        "These three copulas have the same rank correlation, drawn here on normal margins. Yet "
        "in one the crashes come together, and in another the booms. A single number cannot say "
        "where the dependence lies.",
        "Lower τ to 0.3. How many times likelier is a joint crash under Clayton than under Gumbel?",
        _tails,
    ),
    "3 Maximum entropy": Lesson(
        "Each thing you know has its own least-assuming copula",
        "Suppose that you know one measure of dependence and nothing else. Of all copulas that "
        "agree with it, the one of *maximum entropy* is the closest to independence. Kendall's "
        "τ gives the Frank copula, the normal-score correlation the Gaussian, and Blomqvist's "
        "β, which knows only about the medians, four flat blocks.",
        "Slide to 0, then to 0.8. Which measure says the most about the corners?",
        _maximum_entropy,
    ),
    "4 Diagonals": Lesson(
        "Same diagonal, different copula",
        "The *diagonal* is the chance that both variables lie below the same quantile, for "
        "every quantile. It fixes how the larger of the two behaves. These two copulas share it "
        "exactly, and the second assumes nothing else.",
        "Slide ρ to −0.95, then to 0.95. When does the diagonal tell you nearly everything?",
        _diagonal,
    ),
    "5 Grids": Lesson(
        "Too coarse is biased, too fine is noisy",
        "A coarse grid cannot follow the truth: that is *bias*. A fine one follows the sample's "
        "accidents: that is *variance*. Every copula has uniform margins, so imposing them "
        "removes some noise for free, and keeps the estimate a copula.",
        "Find the grid with the least error. Then take grid 10 and turn exact margins off.",
        _grid,
    ),
    "6 Independence": Lesson(
        "Uncorrelated is not independent",
        "Correlation asks only whether one variable tends to rise with the other. In these "
        "shapes it does not, yet one says much about the other. Red cells hold more points than "
        "independence would give, and blue ones fewer.",
        "Raise the noise until the omnibus test gives up. Can you still see the shape?",
        _uncorrelated,
    ),
}
