"""Spline beside Bernstein estimates, by grid size and degree."""

import streamlit as st

from copula_app import shell
from copula_app.ui import caches, text, widgets
from copula_app.ui.charts import show
from copula_app.ui.densities import Views
from copula_core.inference.accuracy import mean_squared_error
from copula_core.plots.selection import criterion_curves

THEORY = r"""
Both estimates have the form $c(u,v)=\sum_{ij} w_{ij}B_i(u)B_j(v)$ with weights $w_{ij}\ge 0$
chosen by maximum likelihood. For the spline, the $B_i$ are B-splines on a grid, each covering a
few cells. For Bernstein they are polynomials that cover the whole square, and the grid size is
their number. Linear constraints on the weights make the margins exactly uniform.

A coarse grid misses detail, and a fine one follows the noise. AIC and BIC charge the likelihood
for each free weight; cross-validation scores points that the fit has not seen.

Source: Anderson, Prokhorov and Zhu (2020), *A simple estimator of two-dimensional copulas*.
"""
CRITERIA = {word: widgets.word_label(word) for word in ("aic", "bic", "cv")}

with shell.page("splines") as data:
    controls, picture = shell.controls_and_picture()
    with controls:
        grid = widgets.slider(
            "Grid size",
            "grid",
            (1, 20),
            4,
            1,
            "Cells a side for the spline, and the order for Bernstein.",
        )
        degree = widgets.slider(
            "Spline degree",
            "degree",
            (0, 3),
            2,
            1,
            "0 gives flat cells, 1 straight slopes, 2 and 3 smooth curves.",
        )
        exact = widgets.switch(
            "Exact margins", "exact", True, "Off, the estimate is a mere density."
        )
        crowded = widgets.switch(
            "Finer at the corners", "corners", help="Narrows the spline's outer cells."
        )
        criterion = widgets.choice("Criterion", "criterion", CRITERIA)

    options = {
        "spline": {"degree": degree, "spacing": "corners" if crowded else "equal"},
        "bernstein": {},
    }

    with picture:
        fits = {
            method.title(): caches.fit(data.sample, method, grid=grid, uniform_margins=exact, **own)
            for method, own in options.items()
        }
        models = {name: fit.copula for name, fit in fits.items()}
        views = Views(models | ({"Truth": data.truth} if data.truth else {}), data.sample)
        views.side_by_side()
        views.checks()

    with controls:
        st.markdown("**Spearman's ρ**")
        text.show_figures(
            [text.spearman(data.sample.spearman_rho(), "Sample")]
            + [text.spearman(model.spearman_rho(), name) for name, model in views.models.items()]
        )
        if data.truth:
            st.markdown("**Error against the truth**")
            meaning = "The mean squared error of the density on a 29 × 29 grid."
            text.show_figures(
                text.Figure(name, text.number(mean_squared_error(model, data.truth)), meaning)
                for name, model in models.items()
            )

    with picture:
        searches = {
            method.title(): caches.fit(
                data.sample, method, grid=criterion, uniform_margins=exact, **own
            )
            for method, own in options.items()
        }
        scores = {name: search.candidates for name, search in searches.items()}
        show(criterion_curves(scores, CRITERIA[criterion], grid), "criterion")
        text.show_notes(note for fit in (*fits.values(), *searches.values()) for note in fit.notes)
    best = searches["Spline"].settings["grid"]
    advice = "as now" if best == grid else "finer than now" if best > grid else "coarser than now"
    controls.write(f"{CRITERIA[criterion]} prefers a spline grid of {best}, {advice}.")
    shell.theory(THEORY)
