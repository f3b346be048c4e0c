"""The tab that checks each variable's fitted distribution."""

from functools import partial

import streamlit as st

import copula_core as cc
from copula_core.margins.fitted import DISTRIBUTIONS
from copula_core.numerics.arrays import Array
from copula_core.plots import margins as plots

from ...shell import Page
from ...ui import caches, charts, resampling, text
from ...ui.charts import Tile
from .models import Models

_RUNNERS_UP = 4


def draw(page: Page, models: Models) -> None:
    margins = models.ensemble.margins
    text.headline(" ".join(f"{each.name}: {each.describe()}." for each in margins))
    with page.controls:
        intervals = _level_intervals(models)
    for axis, margin in zip("xy", margins, strict=True):
        (quantiles, *checks), missing = _tiles(models.identity, axis, margin, models)
        levels = plots.return_level_plot(
            margin, margin.name, models.rate, models.tail, intervals.get(axis)
        )
        charts.stage([quantiles, Tile(f"levels_{axis}", levels)], f"margin_{axis}", share=0.55)
        if checks:
            charts.stage(checks, f"thresholds_{axis}", share=0.55)
        text.show_notes(missing)
    st.caption(
        "Above a good threshold for a generalised Pareto distribution, the mean excess is a straight "
        "line and the shape stays level. The bands are 95% confidence intervals."
    )
    with page.numbers:
        text.show_groups(
            {name: group for each in margins for name, group in _numbers(each).items()}
        )


def _level_intervals(models: Models) -> dict[str, tuple[Array, Array]]:
    """The switch for the return levels' bands. A copula plays no part in them."""
    margins, tail = models.ensemble.margins, models.tail
    grids = [plots.return_level_grid(each, models.rate, tail) for each in margins]
    joint = cc.JointModel(cc.parametric("independence"), margins=margins)
    found = resampling.control(
        (models.identity, "margins"), {"": joint}, partial(_levels, grids, tail)
    ).stages.get("")
    return {axis: found.replicates.part(at).interval() for at, axis in enumerate("xy") if found}


def _levels(grids: list[Array], tail: str, model: cc.JointModel) -> list[Array]:
    level = cc.FittedMargin.isf if tail == "upper" else cc.FittedMargin.ppf
    return list(map(level, model.margins, grids))


@caches.cached(8)
def _tiles(
    identity: str, axis: str, _margin: cc.FittedMargin, _models: Models
) -> tuple[list[Tile], list[str]]:
    """The plots that no control changes, and why any is missing."""
    name, tail, missing = _margin.name, _models.tail, []
    tiles = [Tile(f"quantiles_{axis}", plots.quantile_plot(_margin, name))]
    threshold = _margin.parameters.get(f"{tail}_threshold", _margin.parameters.get("threshold"))
    for kind, plot in {"excess": plots.mean_excess_plot, "shape": plots.shape_plot}.items():
        try:
            tiles.append(Tile(f"{kind}_{axis}", plot(_margin.data, name, threshold, tail)))
        except cc.InputError as refusal:
            missing.append(str(refusal))
    return tiles, missing


def _numbers(margin: cc.FittedMargin) -> dict[str, list[text.Readout]]:
    estimates = [
        text.Readout(
            name.replace("_", " ").capitalize(),
            f"{text.significant(margin.parameters[name])} ± {text.significant(error, 2)}",
            "The estimate of this parameter, with its standard error.",
        )
        for name, error in margin.standard_errors.items()
    ]
    best = min(margin.candidates.values(), default=0)
    meaning = "This distribution's AIC minus the lowest; a difference under 2 is negligible."
    differences = [
        text.Readout(DISTRIBUTIONS[distribution], text.number(aic - best, 1), meaning)
        for distribution, aic in list(margin.candidates.items())[:_RUNNERS_UP]
    ]
    groups = {
        margin.name: estimates,
        f"{margin.name}: AIC difference": differences * (len(differences) > 1),
    }
    return {heading: group for heading, group in groups.items() if group}
