"""The spline and Bernstein tests of independence, with the density that each one fits."""

from functools import partial
from typing import NamedTuple

import streamlit as st

import copula_core as cc
from copula_core.inference.independence.base import Pairings
from copula_core.inference.independence.sieves import SieveEstimate
from copula_core.inference.independence.testing import (
    STATISTICS,
    IndependenceTest,
    fitted_density,
)
from copula_core.plots import independence as plots
from copula_core.plots.scales import Scale

from ..shell import Page
from ..ui import caches, jobs, state, text, widgets
from ..ui.charts import Tile
from .independence import can_reject, finding, readouts, show_test
from .sentences import LEVEL

_FINEST_GRID = 12  # beyond it, the Bernstein test is too slow for a slider
_TIES = (
    "A tied value is spread over the ranks that it shares. The data do not determine the "
    "density's shape within such a block."
)


class _Test(NamedTuple):
    name: str  # in a sentence
    symbol: str  # the paper's superscript
    estimator: str
    spline: bool

    def grid_text(self, grid: int) -> str:
        if not self.spline:
            return f"order {grid}"
        return f"{grid} × {grid} cells" if grid > 1 else "one cell"


TESTS = {
    "spline": _Test("spline", "S", "a linear spline with uniform margins", True),
    "spline-density": _Test("spline density", "S*", "a linear spline with free margins", True),
    "bernstein": _Test("Bernstein", "B", "a Bernstein polynomial with free margins", False),
    "empirical-bernstein": _Test(
        "empirical Bernstein", "EB", "a histogram smoothed by Bernstein polynomials", False
    ),
}


def verdict(page: Page, sample: cc.Sample, statistic: str, resamples: int, null: str) -> None:
    test, option = TESTS[statistic], STATISTICS[statistic].options[0]
    with page.controls:
        grid = _chosen_grid(sample, statistic)
        estimate = _estimate(sample, statistic, grid)
        # Results are kept by label, so sliding back to a grid costs nothing.
        on = "AIC's grid" if grid == "aic" else test.grid_text(estimate.grid)
        label = f"Simulating the null distribution ({test.name}, {on})…"
        run = partial(cc.independence_test, sample, statistic, resamples, null=null, grid=grid)
        result = jobs.kept(label, (sample.digest, resamples, null), run)
    fixed = grid != option.default and can_reject(result)
    text.headline(
        _fixed_grid_finding(test, estimate, result) if fixed else finding(test.name, result)
    )
    title, axes = (
        f"Fitted density, {test.grid_text(estimate.grid)}",
        Scale.named("uniform", sample).axes,
    )
    formula = rf"I_n^{{{test.symbol}}}=\int_0^1\!\int_0^1(\hat c(u,v)-1)^2\,du\,dv"
    show_test(sample, result, Tile("fitted", plots.fitted_density(estimate, title, axes)), formula)
    st.caption(
        rf"The fitted density $\hat c$ is {test.estimator}: red where it exceeds 1, the "
        "density under independence, and blue where it is below. "
        f"{_grid_note(test, estimate, grid, option.default, null)}"
    )
    text.show_notes(result.notes if Pairings.of(sample).barely_tied else [*result.notes, _TIES])
    how = "by AIC" if grid == "aic" else "fixed"
    meaning = "The fitted density's resolution, and whether AIC chose it."
    shown = text.Readout("Grid", test.grid_text(estimate.grid), meaning, how)
    with page.numbers:
        text.show_readouts([*readouts(test.name, result, sample), shown])


@caches.cached(64)
def _estimate(sample: cc.Sample, statistic: str, grid: int | str) -> SieveEstimate:
    return fitted_density(sample, statistic, grid=grid)


def _chosen_grid(sample: cc.Sample, statistic: str) -> int | str:
    """The paper's choice, where the slider rests, until the user moves it."""
    option, key = STATISTICS[statistic].options[0], f"{statistic.replace('-', '_')}_grid"
    spline, setting = TESTS[statistic].spline, state.setting(key)
    usual: int | str = option.default
    limits = (1 if spline else 2), _FINEST_GRID
    label = "Grid: cells a side" if spline else "Grid: Bernstein order"
    meaning = (
        "A finer grid follows more detail, and more noise. Moving the slider fixes the grid, "
        "which makes a different test."
    )
    grid = widgets.slider(label, key, limits, _estimate(sample, statistic, usual).grid, 1, meaning)
    if widgets.number_in(setting, limits, True) in (None, usual):
        return usual
    setting.show(grid, usual)  # even at the grid that AIC chose, a fixed one is another test
    back = "Let AIC choose the grid" if usual == "aic" else f"Return to order {usual}"
    st.button(back, on_click=setting.clear)
    return grid


def _fixed_grid_finding(test: _Test, estimate: SieveEstimate, result: IndependenceTest) -> str:
    outcome = "rejects" if result.pvalue <= LEVEL else "does not reject"
    return (
        f"With the grid fixed at {test.grid_text(estimate.grid)}, the {test.name} test {outcome} "
        f"independence ({text.p_equals(result)}). That holds for a grid chosen in advance: "
        f"trying several until one rejects is not a {LEVEL:.0%} test."
    )


def _grid_note(
    test: _Test, estimate: SieveEstimate, grid: int | str, usual: int | str, null: str
) -> str:
    each = "time shift" if null == "shift" else "permutation"
    if grid == "aic":
        tried = f"{estimate.candidates[0]} to {estimate.candidates[-1]}"
        among = f"{tried} cells a side" if test.spline else f"orders {tried}"
        return (
            f"AIC chose {test.grid_text(estimate.grid)} from {among}, and chooses again in each "
            f"{each}, so the p-value allows for the search."
        )
    if usual == "aic":
        return (
            f"Every {each} uses this same grid, so this is a different test from the one in which "
            "AIC chooses each time."
        )
    return f"Every {each} uses this same order. The paper fixes it at {usual}."
