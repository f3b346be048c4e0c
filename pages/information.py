"""How much one variable tells about the other, and how much of it correlation misses."""

import math

import streamlit as st

from copula_app import shell
from copula_app.ui import model_controls, text, widgets
from copula_app.ui.charts import show
from copula_app.views import information as tabs
from copula_core.inference.information import Estimate
from copula_core.plots import points
from copula_core.plots.information import information_plane

THEORY = r"""
**Mutual information** $I=\int c\log c$ depends on the copula alone, and is 0 only at independence.
Among all copulas whose normal scores have correlation $\rho$, the Gaussian has the least,
$-\tfrac12\log(1-\rho^2)$. Any **excess** is dependence that correlation cannot see.

A Student copula's excess over the Gaussian with the same parameter depends only on its degrees of
freedom $\nu$, so the excess identifies $\nu$. The joint entropy is the two margins' entropies less
$I$. No model's expected log-likelihood per point can exceed $I$.

Source: Stoica (2014), which calls $I$ the mutual efficiency.
"""
VIEWS = ("Information", "Changing the margins", "Student copula", "Models and entropy")


with shell.page("information") as data:
    controls, picture = shell.controls_and_picture()
    with controls:
        sample = model_controls.shape_or_data(data.sample)
        unit = widgets.segments("Unit", "unit", {"nats": "Nats", "bits": "Bits"})
    found, per_nat = tabs.estimate(sample, unit), 1 / math.log(2) if unit == "bits" else 1.0
    with controls:
        text.show_readouts(
            [
                tabs.with_interval(
                    "Mutual information",
                    Estimate(found.estimate, *found.interval),
                    text.information(0).help,
                ),
                tabs.with_interval(
                    "Excess over the Gaussian",
                    found.excess,
                    "The information that correlation does not explain.",
                ),
                text.Readout(
                    "Linfoot's coefficient",
                    text.number(found.linfoot),
                    "The information on a scale from 0 to 1: the correlation of a Gaussian "
                    "copula that has as much.",
                ),
                text.Readout(
                    "Normal-score correlation",
                    text.number(found.correlation),
                    "The correlation once both margins are made normal.",
                ),
            ]
        )
        if found.excess.low > 0:
            st.write(
                f"Correlation misses about {min(found.excess.value / found.estimate, 1):.0%} of "
                "the information."
            )
        else:
            st.write(
                "The excess cannot be told from zero: as far as these data show, correlation "
                "misses nothing."
            )
    with picture:
        view = widgets.tabs("view", VIEWS)
        if view == "Information":
            left, right = st.columns([1.7, 1])
            with left:
                show(information_plane(found, per_nat), "plane", 440)
            with right:
                show(points.rank_scatter(sample, "The ranks"), "ranks")
        elif view == "Changing the margins":
            tabs.changing_margins(sample, found, per_nat)
        elif view == "Student copula":
            tabs.student(sample, per_nat, unit)
        else:
            tabs.models_and_entropy(sample, found, per_nat)
        text.show_notes(found.notes)
    shell.theory(THEORY)
