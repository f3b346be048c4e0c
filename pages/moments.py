"""The copula that meets a few moment constraints, beside a family with the same Spearman's ρ."""

import numpy as np
import streamlit as st

import copula_core as cc
from copula_app import shell
from copula_app.ui import caches, model_controls, sweeps, text, widgets
from copula_app.ui.densities import Views
from copula_app.views import moments as moment_controls
from copula_core.maxent.moment_fit import MomentFit
from copula_core.maxent.moments import MomentCopula
from copula_core.maxent.named import label_of

THEORY = r"""
Many copulas share any given Spearman's $\rho$. The one with the greatest **entropy**
$-\int c\log c$ is the closest to independence, so it adds nothing to what you told it. If each
thing you know is an average $E[h_k(U,V)]$, that copula has the form
$$\log c(u,v) = f(u) + g(v) + \textstyle\sum_k \lambda_k h_k(u,v),$$
where $f$ and $g$ keep the margins uniform. A **multiplier** $\lambda_k$ of zero means that its
measure adds nothing to the others.

The paper approximates $f$ and $g$ by $L$ smoothed cells, so its margins are only roughly uniform.

Source: Chu and Satchell (2016), *Recovering the most entropic copulas from preliminary knowledge
of dependence*.
"""
OURS = "Maximum entropy"
TOOLTIPS = {
    "Entropy": text.ENTROPY_MEANING,
    "Kendall's τ": text.kendall(0).help,
    "Multiplier": "The measure's weight λ in the log density.",
    "Standard error": "Of the multiplier, allowing for ranks.",
    "p-value": "Wald test that the multiplier is zero.",
}


def summary(name: str, copula: cc.Copula) -> dict[str, str]:
    row = {
        "Model": name,
        "Entropy": text.entropy(copula).value,
        "Kendall's τ": text.number(copula.kendall_tau()),
    }
    for share in (0.1, 0.01):
        cuts = np.array([0, share, 1 - share, 1])
        masses = np.maximum(np.diff(np.diff(copula.cdf(cuts[:, None], cuts)), axis=0), 0)
        row[f"Both in lowest {share:.0%}"] = text.significant(masses[0, 0])
        row[f"Both in top {share:.0%}"] = text.significant(masses[-1, -1])
    return row


def constraint(key: object, copula: MomentCopula, fit: MomentFit | None) -> dict[str, str]:
    row = {
        "Measure": label_of(key),
        "Value": text.number(copula.values[key], 4),
        "Multiplier": text.number(copula.multipliers[key], 4),
    }
    if fit:
        row["Standard error"] = text.number(fit.standard_errors[key], 4)
        row["p-value"] = text.pvalue(fit.wald_test(key).pvalue)
    return row | {"Residual": f"{abs(copula.residuals[key]):.0e}"}


def comparison(models: dict[str, cc.Copula], sample: cc.Sample) -> None:
    views = Views(models, sample)
    views.side_by_side(with_difference=True)
    views.checks(230)
    for name in list(models)[1:]:
        gap = models[name].mutual_information() - models[OURS].mutual_information()
        more = "more information: assumptions that you did not make."
        less = "less information, since it need not meet your other constraints."
        st.write(
            f"At the same Spearman's ρ, the {name} copula carries {abs(gap):.4f} nats "
            f"{more if gap > -1e-9 else less}"
        )
    text.show_table([summary(*each) for each in models.items()], TOOLTIPS)


with shell.page("moments") as data:
    controls, picture = shell.controls_and_picture()
    with controls:
        from_data = widgets.segments(
            "Set the measures", "mode", {False: "By slider", True: "From data"}
        )
        names = moment_controls.chosen_measures()
        if from_data:
            keys = moment_controls.keys_for_data(names, data.sample)
        else:
            targets = moment_controls.targets_by_slider(names, data.sample)
        family = model_controls.dependent_family_choice(
            "Compare with", "rival", "Matched to the same Spearman's ρ."
        )
        approximation = moment_controls.approximation()

    with picture, shell.guarded():
        view = widgets.tabs("view", ("Densities", sweeps.TAB))
        fit = caches.moment_fit(data.sample, keys, approximation) if from_data else None
        copula = fit.copula if fit else caches.maxent(targets, approximation)
        targets = tuple((key, low) for key, (low, _) in copula.targets.items())
        if view == sweeps.TAB:
            moment_controls.sweep(targets, approximation)
        else:
            models: dict[str, cc.Copula] = {OURS: copula}
            with shell.guarded():
                exact = caches.maxent(targets) if approximation else copula
                rival = caches.with_spearman(family, round(exact.spearman_rho(), 9))
                models[rival.title] = rival
            comparison(models, data.sample)
        if targets:
            text.show_table([constraint(key, copula, fit) for key, _ in targets], TOOLTIPS)
        if fit:
            coefficient = text.number(cc.gideon_hollister(data.sample))
            st.write(
                f"Gideon and Hollister's rank correlation, which resists outliers, is {coefficient}."
            )
        text.show_notes(fit.notes if fit else copula.notes)
    shell.theory(THEORY)
