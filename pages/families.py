"""Slide the parameters of a family and watch its density."""

from dataclasses import replace

import streamlit as st

import copula_core as cc
from copula_app import shell
from copula_app.ui import caches, model_controls, sweeps, text, widgets
from copula_app.ui.charts import show
from copula_app.ui.densities import Views
from copula_core.families.catalogue import FAMILIES
from copula_core.families.model import ParametricCopula
from copula_core.plots import points

THEORY = r"""
A family is a formula with a few parameters. Kendall's $\tau$ puts all families on one scale, so
two of them at the same $\tau$ differ only in *where* their dependence lies.

A corner's **tail dependence** is the chance that one variable is extreme given that the other
is, in the limit. At the upper right it is $\lim_{t\to 1} P(V>t \mid U>t)$. It is 0 for the
Gaussian copula at any correlation, which is why that copula understates joint extremes.
"""
CORNERS = {
    "Lower left": "both are very small",
    "Upper right": "both are very large",
    "Upper left": "u is very small and v very large",
    "Lower right": "u is very large and v very small",
}
DRAWS = 1000


def density(copula: ParametricCopula) -> None:
    views = Views({copula.title: copula})
    left, right = st.columns(2)
    with left:
        views.density(copula.title)
    with right:
        show(points.draws(copula.sample(DRAWS, seed=0), f"{DRAWS:,} draws", views.scale), "draws")
    views.checks()
    st.write(text.dependence_in_words(copula.kendall_tau()))


def sweep(copula: ParametricCopula) -> None:
    if not copula.values:
        raise cc.InputError("Independence has no parameter to sweep. Choose another family.")
    main, rest = FAMILIES[copula.family].parameters[0], copula.values[1:]
    sweeps.draw(
        (copula.title, rest),
        main.symbol,
        main.typical,
        copula.values[0],
        lambda value: {copula.title: replace(copula, values=(value, *rest))},
    )


with shell.page("families"):
    controls, picture = shell.controls_and_picture()
    with controls:
        family = model_controls.family_choice("family")
        st.caption(FAMILIES[family].description)
        by_tau = widgets.segments("Set it by", "by", {False: "Parameter", True: "Kendall's τ"})
        copula = caches.kept(model_controls.family_member(family, by_tau=by_tau))
        figures = [text.kendall(copula.kendall_tau()), text.spearman(copula.spearman_rho())]
        if by_tau and copula.values:
            main = FAMILIES[family].parameters[0]
            figures.append(
                text.Figure(
                    f"Parameter {main.symbol}", text.number(copula.values[0]), main.description
                )
            )
        text.show_figures([*figures, text.information(copula.mutual_information())])
        st.markdown("**Tail dependence**")
        text.show_figures(
            text.Figure(corner, text.number(value), f"Given one extreme, the chance that {event}.")
            for (corner, event), value in zip(
                CORNERS.items(), copula.tail_dependence(), strict=True
            )
        )

    with picture, shell.guarded():
        if widgets.tabs("view", ("Density", sweeps.TAB)) == sweeps.TAB:
            sweep(copula)
        else:
            density(copula)
    shell.theory(THEORY)
