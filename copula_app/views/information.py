"""The information page's estimate and its larger tabs."""

import math

import numpy as np
import streamlit as st
from scipy import special

import copula_core as cc
from copula_core.inference.information import Estimate, Information, StudentIdentification
from copula_core.methods import TABLE
from copula_core.plots import points
from copula_core.plots.information import excess_curve, information_plane

from ..ui import caches, guards, text, widgets
from ..ui.charts import show


@caches.cached(32, "Estimating…")
def estimate(sample: cc.Sample, unit: str) -> Information:
    return cc.mutual_information(sample, unit)


@caches.cached(32, "Estimating…")
def identify(sample: cc.Sample) -> StudentIdentification:
    return cc.identify_student(sample)


def with_interval(label: str, found: Estimate, meaning: str, decimals: int = 3) -> text.Readout:
    value, low, high = (text.number(each, decimals) for each in found)
    return text.Readout(
        label, f"{value} ({low} to {high})", f"{meaning} The 95% interval is in brackets."
    )


@guards.fragment
def changing_margins(sample: cc.Sample, found: Information, per_nat: float) -> None:
    skew = widgets.slider(
        "Skew of the margins",
        "skew",
        (0.0, 3.0),
        1.0,
        0.1,
        "0 gives normal margins. Above it, x is skewed to the right and y to the left.",
    )
    x, y = (
        z * special.exprel(sign * skew * z)
        for z, sign in (
            (special.ndtri(sample.u), 1),
            (special.ndtri(sample.v), -math.copysign(1, found.correlation)),
        )
    )
    changed, pearson = cc.Sample.from_data(x, y), float(np.corrcoef(x, y)[0, 1])
    text.show_readouts(
        [
            text.Readout(
                "Pearson's r", text.number(pearson), "The ordinary correlation, on these margins."
            ),
            text.spearman(changed.spearman_rho()),
            text.Readout(
                "Mutual information", text.number(found.estimate), "It depends on the ranks alone."
            ),
        ]
    )
    left, right = st.columns([1, 1.4])
    with left:
        show(points.raw_scatter(changed, "The same ranks, on new margins"), "changed", 340)
    with right:
        show(information_plane(found, per_nat, pearson), "plane", 340)
    st.write(
        "The ranks never move, so neither do Spearman's ρ and the information. Pearson's r does."
    )


def student(sample: cc.Sample, per_nat: float, unit: str) -> None:
    found = identify(sample)
    fit = found.likelihood_fit
    st.subheader("From the information", anchor=False)
    text.show_readouts(
        [
            text.Readout("Correlation ρ", text.number(found.rho), "sin(πτ/2), from Kendall's τ."),
            with_interval(
                "Excess at that ρ",
                Estimate(*(per_nat * each for each in found.excess)),
                "It can be negative.",
            ),
            with_interval("Degrees of freedom ν", found.df, "∞ is the Gaussian copula.", 1),
        ]
    )
    st.write(
        " ".join(found.notes)
        or "The excess is clearly above zero, so the tails are heavier than a Gaussian copula's."
    )
    show(excess_curve(found.excess, fit.settings["df"], per_nat, unit), "excess", 270)
    st.subheader("By maximum likelihood", anchor=False)
    text.show_readouts(
        text.Readout(
            label,
            text.with_error(fit.settings[name], fit.standard_errors[name], decimals),
            "With its standard error.",
        )
        for name, label, decimals in (("rho", "Fitted ρ", 3), ("df", "Fitted ν", 1))
    )
    text.show_notes(note for note in fit.notes if note not in sample.notes)


def models_and_entropy(sample: cc.Sample, found: Information, per_nat: float) -> None:
    fits = {
        f"{name.title()} family": caches.fit(sample, "parametric", family=name)
        for name in ("gaussian", "student")
    }
    fits |= {
        TABLE[method].title: caches.fit(sample, method)
        for method in ("parametric", "maxent", "spline")
    }
    shares = {name: per_nat * fit.loglik / sample.n for name, fit in fits.items()}
    text.show_table(
        [
            {
                "Model": name,
                "Log-likelihood per point": text.number(share),
                "Information less that": text.number(found.estimate - share),
                "The model's own information": text.number(
                    per_nat * fits[name].copula.mutual_information()
                ),
            }
            for name, share in shares.items()
        ]
    )
    st.write(
        "In expectation no model exceeds the information. On the data that it was fitted to, "
        "one can by chance."
    )
    entropy = cc.joint_entropy(sample)
    meaning = "By spacings. It depends on the column's units, and heavy ties leave it undefined."
    text.show_readouts(
        [
            text.Readout("Entropy of x", text.number(per_nat * entropy.x), meaning),
            text.Readout("Entropy of y", text.number(per_nat * entropy.y), meaning),
            text.Readout(
                "Entropy of the copula",
                text.number(per_nat * entropy.copula),
                "The negative of the information.",
            ),
            text.Readout(
                "Joint entropy", text.number(per_nat * entropy.joint), "The sum of the other three."
            ),
        ]
    )
