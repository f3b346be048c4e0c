"""Are the two variables dependent at all, in any way?"""

import numpy as np
import streamlit as st

import copula_core as cc
from copula_app import shell
from copula_app.ui import caches, model_controls, text, widgets
from copula_app.ui.charts import show
from copula_app.views import independence as tabs
from copula_core.inference.independence.departure import Departure, departure_map
from copula_core.plots import independence as plots
from copula_core.plots import points

THEORY = r"""
If the variables are independent, every pairing of their ranks is equally likely. So the test
shuffles one column many times, and the **p-value** is the share of shuffles that look at least as
dependent as the data. A small one is evidence of dependence; a large one proves nothing.

The **omnibus** statistic pools several patterns: a trend, a bend, a funnel, shared extremes and
waves. The spline and Bernstein tests measure $\int(\hat c-1)^2$, after Anderson, Prokhorov and
Zhu (2020).

Shuffling destroys the memory of a time series, so there one series is shifted in time instead.
That works only if the series do not trend.
"""
VIEWS = ("Verdict", "Other tests", "Size and power", "All pairs")
ROWS = {
    "auto": "Judge from the data",
    "permutation": "Independent of each other",
    "shift": "A time series",
}


@caches.cached(64)
def departure(sample: cc.Sample, null: str) -> Departure:
    return departure_map(sample, null)


def verdict(sample: cc.Sample, resamples: int, null: str) -> None:
    result, monotone = (
        tabs.test(sample, name, resamples, null) for name in ("omnibus", "spearman")
    )
    if result.pvalue > 0.05:
        st.info(
            "**No dependence found.** Chance alone often gives a pattern this strong. That does "
            "not prove independence."
        )
    elif monotone.pvalue > 0.05:
        st.success("**The variables are dependent**, in a way that correlation misses.")
    else:
        st.success(
            "**The variables are dependent.** Chance alone rarely gives a pattern this strong."
        )
    text.show_readouts(
        [
            text.Readout(
                "p-value",
                text.pvalue(result.pvalue),
                f"By the omnibus test. With {len(result.null_draws):,} draws it cannot be below "
                f"{1 / (len(result.null_draws) + 1):.2g}.",
            ),
            text.Readout(
                "Simulation error",
                text.number(result.pvalue_error, 4),
                "The standard error that the random draws leave in the p-value.",
            ),
            text.spearman(sample.spearman_rho()),
            text.pairs(sample.n),
        ]
    )
    left, middle, right = st.columns([1, 1, 1.1])
    with left:
        show(points.raw_scatter(sample), "data", 270)
    with middle:
        show(plots.null_distribution(result.null_draws, result.statistic), "null", 270)
    with right:
        show(plots.departure_map(departure(sample, null)), "departure", 270)
    st.caption(
        "Red cells hold more pairs than independence gives, and blue ones fewer. Under "
        "independence, any star at all has a chance of 5%."
    )
    text.show_notes(result.notes)


with shell.page("independence") as data:
    controls, picture = shell.controls_and_picture()
    with controls:
        whole = model_controls.shape_or_data(data.whole)
        rows = widgets.choice(
            "The rows are", "rows", ROWS, help="Time series need another null distribution."
        )
        resamples = widgets.choice(
            "Null draws", "draws", {count: str(count) for count in (199, 999, 9999)}, 999
        )
        if caches.order_of_rows(whole).kind == "trending" and widgets.switch(
            "Use differences", "differences", help="Each value less the one before it."
        ):
            whole = cc.Sample.from_data(np.diff(whole.x), np.diff(whole.y))

    order = caches.order_of_rows(whole)
    in_time = rows == "shift" or (rows == "auto" and order.kind in ("stationary", "trending"))
    null = "shift" if in_time else "permutation"
    sample = tabs.thinned(whole, data.fitting_size, null)
    with picture:
        view = widgets.tabs("view", VIEWS)
        if view == "Size and power":
            tabs.power()
        elif view == "All pairs":
            tabs.screening(data.table, data.whole.digest)
        elif in_time and order.kind == "trending":
            st.warning(
                "**No verdict.** Both columns trend, so even unrelated series would look "
                "dependent. Turn on *Use differences*."
            )
            show(points.raw_scatter(whole), "data", 380)
        else:
            if order.kind == "stationary" and in_time:
                st.warning(
                    "Neighbouring rows resemble each other, as in a time series, so one series "
                    "is shifted and not shuffled."
                )
            (verdict if view == "Verdict" else tabs.other_tests)(sample, resamples, null)
            if sample.n < whole.n:
                st.caption(
                    f"The tests use {'the last' if in_time else 'a seeded subsample of'} "
                    f"{sample.n:,} of the {whole.n:,} pairs."
                )
    shell.theory(THEORY)
