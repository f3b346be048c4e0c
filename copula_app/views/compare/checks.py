"""The diagnostics tab."""

from functools import partial

import streamlit as st

import copula_core as cc
from copula_core.base.notes import attributed
from copula_core.families.model import ParametricCopula
from copula_core.inference.diagnostics import tail_concentration
from copula_core.inference.symmetry import SYMMETRIES, SymmetryTest
from copula_core.plots import diagnostics

from ...describing import MODEL_TITLES, family_name
from ...shell import Page
from ...ui import caches, charts, jobs, resampling, text, widgets
from ...ui.charts import Tile, strip
from ..sentences import LEVEL
from .models import link_value


def draw(sample: cc.Sample, fits: dict[str, cc.Fit], settings: str, page: Page) -> None:
    """`settings` identifies the models."""
    with page.controls:
        found = resampling.control(
            (sample.digest, settings),
            {name: fit for name, fit in fits.items() if fit.method},
            partial(tail_concentration, sample, diagnostics.concentration_grid(sample)),
        ).stages
        text.show_notes(attributed({name: each.bootstrap.notes for name, each in found.items()}))
    bands = {name: each.replicates.interval() for name, each in found.items()}
    copulas = {name: fit.copula for name, fit in fits.items()}
    text.headline("A good model's curves follow the data's grey points, especially in the tails.")
    charts.stage(
        [
            Tile("concentration", diagnostics.tail_concentration(copulas, sample, bands)),
            strip("kendall", diagnostics.kendall_plot(copulas, sample)),
            strip("chi", diagnostics.chi_plot(sample)),
        ]
    )
    st.caption(
        "Tail concentration is the probability that one variable is below its t-quantile, given that "
        "the other is. For t over ½, it is that of being above. Points above the Kendall plot's "
        "diagonal, or above the chi-plot's band, show positive dependence."
    )
    _symmetries(sample)
    resamples = widgets.slider(
        "Bootstrap resamples",
        "resamples",
        (19, 999),
        99,
        20,
        "How many samples simulate the goodness-of-fit test's null distribution.",
        width=360,
    )
    _goodness_of_fit(sample, fits, resamples)


def _symmetries(sample: cc.Sample) -> None:
    st.subheader("Symmetry tests: which families can fit?", anchor=False)
    results = {each.title: _symmetry_test(sample, kind) for kind, each in SYMMETRIES.items()}
    for title, result in results.items():
        st.write(f"**{title}, {text.p_equals(result)}.** {result.verdict}")
    text.show_notes(note for result in results.values() for note in result.notes)


@caches.cached(32, "Testing for symmetry…")
def _symmetry_test(sample: cc.Sample, kind: str) -> SymmetryTest:
    return cc.symmetry_test(sample, kind)


def _goodness_of_fit(sample: cc.Sample, fits: dict[str, cc.Fit], resamples: int) -> None:
    st.subheader("Goodness of fit", anchor=False)
    families = {
        (fit.copula.family, fit.copula.rotation): family_name(MODEL_TITLES[fit.copula.family], fit)
        for fit in fits.values()
        if isinstance(fit.copula, ParametricCopula) and fit.method
    }
    if not families:
        st.caption("Add a parametric model to test it.")
    for (family, rotation), name in families.items():
        result = jobs.on_request(
            f"Test the {name}",
            (sample.digest, resamples),
            partial(cc.goodness_of_fit, sample, family, resamples, rotation=rotation),
        )
        if result:
            verdict = "does not fit these data" if result.pvalue <= LEVEL else "cannot be rejected"
            st.write(
                f"The {name}{',' * bool(rotation)} {verdict}: Cramér–von Mises statistic "
                f"{text.number(result.statistic, 4)}, "
                f"{text.p_equals(result, with_its_error=True)}."
            )
    if any(link_value(name) == "parametric" for name in fits):
        st.caption("A family that was chosen as the best on these data passes more easily.")
