"""Slide the parameters of a family and watch its density."""

from functools import partial

import streamlit as st

from copula_app import shell
from copula_app.ui import densities, live, model_controls, widgets
from copula_app.views import families
from copula_core.families import writing
from copula_core.families.catalogue import FAMILIES

THEORY = r"""
A family is a formula with a few parameters. Kendall's $\tau$ puts all families on one scale, so
two of them at the same $\tau$ differ only in *where* their dependence lies.

A corner's **tail-dependence coefficient** is the probability that one variable is extreme given
that the other is, in the limit. At the upper right it is $\lim_{t\to 1} P(V>t \mid U>t)$. It is 0
for the Gaussian copula at any correlation, which is why that copula understates joint extremes.
"""

with shell.page("families", THEORY) as page:
    with page.controls:
        family = model_controls.family_choice("family")
        ways = {"parameter": "Parameter", "tau": "Kendall's τ"}
        meaning = "Set the family's own parameter, or the Kendall's τ that it implies."
        by_tau = widgets.segments("Specify by", "by", ways, meaning) == "tau"
        member = model_controls.live_member(family, by_tau)

    with page.picture:
        sentence, display = densities.toolbar()
        scene = partial(families.scene, member, display)
        live.show(
            scene, (member, display), sentence=sentence, numbers=page.numbers, click=display.click
        )
        densities.legend(display)
        # No slider changes this text, so the browser does not typeset it again at each step.
        st.subheader(f"The {FAMILIES[family].title} copula", anchor=False)
        st.markdown(writing.entry(family))
        if member.rotation:
            st.markdown(writing.rotation(member.rotation))
