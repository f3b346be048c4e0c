"""Are the two variables dependent at all, in any way?"""

from dataclasses import replace

import numpy as np
import streamlit as st

import copula_core as cc
from copula_app import shell
from copula_app.ui import caches, charts, model_controls, state, widgets
from copula_app.views import fitted_tests
from copula_app.views import independence as tabs
from copula_app.views.power import power
from copula_app.views.screening import screening
from copula_core.plots import points

THEORY = r"""
If the variables are independent, every pairing of their ranks is equally likely. So a
**permutation test** shuffles one column many times, and the **p-value** is the share of
permutations that look at least as dependent as the data. A small one is evidence of dependence; a
large one does not prove independence.

The **omnibus** statistic combines tests for several patterns: monotone, curved and periodic
dependence, changing variance, and joint extremes. The spline and Bernstein tests measure
$\int(\hat c-1)^2$, after Anderson, Prokhorov and Zhu (2020): the squared distance of a fitted
density $\hat c$ from that of independence. AIC chooses the grid, and chooses it again in every
permutation, so the p-value allows for that search. It does not allow for a search of your own among
grids or statistics.

Permuting destroys the **serial dependence** of a time series, so there one series is shifted in
time instead. That works only if the series are stationary, with no trend.
"""
VIEWS = {
    "verdict": "Verdict",
    "tests": "Other tests",
    "power": "Size and power",
    "pairs": "All pairs",
}
SERIAL_DEPENDENCE = {
    "auto": "Detect from the data",
    "permutation": "None: independent rows",
    "shift": "Present: a time series",
}


def statistic_choice() -> str:
    titles = {name: tabs.TITLES[name] for name in ("omnibus", *fitted_tests.TESTS)}
    meaning = (
        "The omnibus test looks for many patterns at once. The others, of Anderson, Prokhorov and "
        "Zhu, measure how far a fitted density is from independence. Choose before you see the "
        "results: picking the smallest of several p-values overstates the evidence."
    )
    return widgets.choice("Test statistic", "statistic", titles, help=meaning)


def one_pair(page: shell.Page, view: str) -> None:
    with page.controls:
        shape = model_controls.chosen_shape()
        whole, most = (shape, shape.n) if shape else (page.data.whole, page.data.fitting_size)
        statistic = statistic_choice() if view == "verdict" else None
    slow = statistic in tabs.REFITTED
    with page.more:
        meaning = (
            "Independent rows are permuted, whereas a time series is shifted in time, which "
            "keeps its autocorrelation."
        )
        rows = widgets.choice("Serial dependence", "rows", SERIAL_DEPENDENCE, help=meaning)
        meaning = "How many permutations, or time shifts, simulate the null distribution."
        counts = {count: str(count) for count in ((199, 999) if slow else (199, 999, 9999))}
        default = min(counts) if slow else caches.PERMUTATIONS
        resamples = widgets.choice("Permutations", "draws", counts, default, meaning)
        if slow:
            meaning = (
                "The most pairs that this test uses. More give it more power, and take longer."
            )
            sizes = {size: f"{size:,}" for size in (500, 2000)}
            most = min(most, widgets.choice("Pairs to test", "test_pairs", sizes, help=meaning))
    with page.controls:
        kind = "independent" if shape else page.data.row_order
        trending = kind == "trending"
        meaning = (
            "Test first differences, each value minus the one before it, which removes a trend."
        )
        differenced = trending and widgets.switch("Use differences", "differences", help=meaning)
    if differenced:
        names = f"Change in {whole.names[0]}", f"Change in {whole.names[1]}"
        whole = replace(cc.Sample.from_data(np.diff(whole.x), np.diff(whole.y)), names=names)
        kind = caches.order_of_rows(whole).kind

    in_time = rows == "shift" or (rows == "auto" and kind in ("stationary", "trending"))
    if in_time and kind == "trending":
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(
                "**No verdict.** Both columns trend, so even unrelated series would look dependent."
            )
            if not differenced:
                st.button(
                    "Use differences", on_click=state.setting("differences").set, args=(True,)
                )
        charts.stage([charts.Tile("data", points.raw_scatter(whole))])
        return
    if in_time and kind == "stationary":
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(
                "The rows show serial dependence, as in a time series, so the test shifts one "
                "series in time instead of permuting it."
            )
            shuffle = state.setting("rows").set
            st.button("The rows are only sorted", on_click=shuffle, args=("permutation",))
    null = "shift" if in_time else "permutation"
    sample = caches.thinned(whole, most, null)
    if statistic is None:
        tabs.other_tests(sample, resamples, null)
    elif statistic == "omnibus":
        tabs.omnibus_verdict(page, sample, resamples, null)
    else:
        fitted_tests.verdict(page, sample, statistic, resamples, null)
    if sample.n < whole.n:
        page.numbers.caption(
            f"{'The test uses' if statistic else 'The tests use'} "
            f"{'the last' if in_time else 'a seeded subsample of'} "
            f"{sample.n:,} of the {whole.n:,} pairs."
        )


with shell.page("independence", THEORY) as page, page.picture:
    view = widgets.tabs("view", VIEWS)
    if view == "power":
        power(page)
    elif view == "pairs":
        screening(page)
    else:
        one_pair(page, view)
