"""The tests of independence on one pair of columns."""

import streamlit as st

import copula_core as cc
from copula_core.inference.independence.departure import Departure, departure_map
from copula_core.inference.independence.testing import (
    STATISTICS,
    IndependenceTest,
    signed_statistic,
)
from copula_core.inference.montecarlo import at_floor
from copula_core.plots import independence as plots
from copula_core.plots import points
from copula_core.plots.scales import Scale
from copula_core.plots.style import Figure

from ..shell import Page
from ..ui import caches, charts, text
from ..ui.charts import Tile, strip
from . import sentences
from .sentences import LEVEL

TITLES = {name: row.title for name, row in STATISTICS.items()}
REFITTED = ("spline", "spline-density", "bernstein")  # slow: a fit for each permutation


def departure_tile(sample: cc.Sample, null: str = "permutation") -> Tile:
    axes = Scale.named("uniform", sample).axes
    return Tile("departure", plots.departure_map(_departure(sample, null), axes))


@caches.cached(64)
def _departure(sample: cc.Sample, null: str) -> Departure:
    return departure_map(sample, null)


def omnibus_verdict(page: Page, sample: cc.Sample, resamples: int, null: str) -> None:
    result, monotone = (
        caches.test(sample, name, resamples, null) for name in ("omnibus", "spearman")
    )
    text.headline(finding("omnibus", result, monotone.pvalue > LEVEL))
    formula = r"T=\log\sum_k w_k/p_k"
    show_test(sample, result, departure_tile(sample, null), formula)
    st.caption(
        "The omnibus statistic $T$ pools the p-values $p_k$ of tests for several patterns, with "
        "weights $w_k$. Red cells hold more pairs than independence gives, and blue ones "
        "fewer. A star marks a significant difference: under independence, the probability of any "
        "star is at most 5%."
    )
    text.show_notes(result.notes)
    with page.numbers:
        text.show_readouts(readouts("omnibus", result, sample))


def can_reject(result: IndependenceTest) -> bool:
    """A short time series has too few shifts for any p-value to reach the level."""
    return 1 / (len(result.null_draws) + 1) <= LEVEL


def finding(test: str, result: IndependenceTest, correlation_misses: bool = False) -> str:
    """The verdict of a test that was chosen before seeing its result."""
    if not can_reject(result):
        return (
            f"These data cannot tell: with only {len(result.null_draws)} time shifts, the {test} "
            f"test cannot reject independence at the {LEVEL:.0%} level."
        )
    if result.pvalue > LEVEL:
        return (
            f"No dependence found by the {test} test. Independent variables often give a pattern "
            "this strong, but that does not prove independence."
        )
    opening = f"The variables are dependent, by the {test} test"
    if correlation_misses:
        return f"{opening}, in a way that correlation misses."
    return f"{opening}: independence rarely gives a pattern this strong."


def show_test(sample: cc.Sample, result: IndependenceTest, density: Tile, formula: str) -> None:
    """A density beside the data and the null distribution, above the statistic and its value."""
    tiles = [
        density,
        Tile("data", points.raw_scatter(sample), "inset"),
        Tile("ranks", points.rank_scatter(sample), "inset"),
        strip("null", plots.null_distribution(result.null_draws, result.statistic)),
    ]
    charts.stage(tiles, reserve=100)
    st.markdown(rf"${formula}=\text{{{text.significant(result.statistic)}}}$")


def readouts(test: str, result: IndependenceTest, sample: cc.Sample) -> list[text.Readout]:
    draws = len(result.null_draws)
    error = None if at_floor(result.pvalue, result.pvalue_error) else result.pvalue_error
    return [
        text.Readout(
            "p-value",
            text.pvalue(result),
            f"The {test} test's p-value, which with {draws:,} resamples cannot be below "
            f"{1 / (draws + 1):.2g}.",
        ),
        text.Readout(
            "Monte Carlo error",
            text.number(error, 4),
            "The p-value's standard error from random permutations, unless it is only an upper bound.",
        ),
        text.spearman(sample.spearman_rho()),
        text.pairs(sample.n),
    ]


def other_tests(sample: cc.Sample, resamples: int, null: str) -> None:
    results = {
        name: caches.test(sample, name, resamples, null)
        for name in STATISTICS
        if name not in REFITTED
    }
    text.headline(sentences.tests_that_reject([each.pvalue <= LEVEL for each in results.values()]))
    tiles = [
        Tile("data", points.raw_scatter(sample)),
        strip("pvalues", _pvalue_plot(results)),
    ]
    charts.stage(tiles, reserve=170)
    text.show_table(
        [
            {
                "Test": TITLES[name],
                "Looks for": STATISTICS[name].description,
                "Statistic": text.significant(signed_statistic(name, result, sample)),
                "p-value": text.pvalue(result, with_its_error=True),
            }
            for name, result in results.items()
        ],
        {
            "Statistic": "The test statistic on these data, on that test's own scale.",
            "p-value": (
                "The probability of so large a statistic under independence, ± Monte Carlo error."
            ),
        },
    )
    st.caption("For the spline and Bernstein tests, choose the statistic on the Verdict tab.")


def _pvalue_plot(results: dict[str, IndependenceTest]) -> Figure:
    pvalues = {TITLES[name]: each.pvalue for name, each in results.items()}
    return plots.pvalues(pvalues, [text.p_equals(each) for each in results.values()], LEVEL)
