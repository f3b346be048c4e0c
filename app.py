"""Home: choose data and see their copula."""

import streamlit as st

from copula_app import shell
from copula_app.ui import caches, text
from copula_app.ui.charts import show
from copula_app.ui.densities import Views
from copula_core.plots import points
from copula_core.plots.selection import mixing_weights

THEORY = r"""
Replace each value by its rank divided by $n+1$. Both columns are then uniform between 0 and 1,
and all that is left is how they depend on each other: their **copula**. Its density $c(u,v)$ is
1 everywhere for independent variables. Where it is 2, pairs are twice as common as they would be
by chance.

The estimate is a **mixture**: the parametric families that suit the data, and smooth estimates
where those predict unseen points better. Its weights say which shapes the data support.

The **diagonal cross-section** $c(t,t)$ shows whether small or large values go together most.
The **margin check** integrates the density over one variable: a true copula gives 1 everywhere.
"""

with shell.page("home") as data:
    if (order := caches.order_of_rows(data.whole)).kind == "trending":
        st.warning(
            f"{order.message} They are in the sidebar, under *Differences, lags and groups*."
        )
    tau = data.whole.kendall_tau()
    text.show_figures(
        [text.pairs(data.whole.n), text.kendall(tau), text.spearman(data.whole.spearman_rho())]
    )
    summary, options = st.columns([1, 1.1], vertical_alignment="center")
    summary.markdown(f"**{text.literal(data.title)}.** {text.dependence_in_words(tau)}")
    raw, ranks, estimate = st.columns([1, 1, 1.12])
    with raw:
        show(points.raw_scatter(data.whole), "data")
    with ranks:
        show(points.rank_scatter(data.whole), "ranks")

    fit = caches.fit(data.sample, "auto")
    with options:
        views = Views({"Estimated copula density": fit.copula}, data.sample)
    with estimate:
        views.density("Estimated copula density")
    diagonal, margins, weights = st.columns([1, 1, 1.12])
    with diagonal:
        views.diagonal(250)
    with margins:
        views.margins(250)
    with weights:
        show(mixing_weights(fit.settings["weights"]), "weights", 250)
    text.show_notes(fit.notes)
    shell.theory(THEORY)
