"""The copula that meets a few moment constraints, beside a family with the same Spearman's ρ."""

import streamlit as st

import copula_core as cc
from copula_app import caches, moment_controls, shell, text, widgets
from copula_app.views import Views
from copula_core.families.catalogue import FAMILIES
from copula_core.maxent.features import label_of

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
RIVALS = {name: family.title for name, family in FAMILIES.items() if family.parameters}
TOOLTIPS = {
    "Entropy": "−∫ c log c in nats. It is 0 at independence; lower means more is assumed.",
    "Kendall's τ": text.kendall(0).help,
    "Multiplier": "The measure's weight λ in the log density.",
    "Standard error": "Of the multiplier, allowing for ranks.",
    "p-value": "Wald test that the multiplier is zero.",
}


def summary(name: str, copula: cc.Copula) -> dict[str, str]:
    row = {
        "Model": name,
        "Entropy": text.number(-copula.mutual_information(), 4),
        "Kendall's τ": text.number(copula.kendall_tau()),
    }
    for share in (0.1, 0.01):
        top = (
            copula.cdf(1, 1)
            - copula.cdf(1, 1 - share)
            - copula.cdf(1 - share, 1)
            + copula.cdf(1 - share, 1 - share)
        )
        row[f"Both in lowest {share:.0%}"] = text.significant(
            max(float(copula.cdf(share, share)), 0)
        )
        row[f"Both in top {share:.0%}"] = text.significant(max(float(top), 0))
    return row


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
        family = widgets.choice(
            "Compare with", "rival", RIVALS, help="Matched to the same Spearman's ρ."
        )
        approximation = moment_controls.approximation()

    with picture, shell.guarded():
        fit = caches.moment_fit(data.sample, keys, approximation) if from_data else None
        copula = fit.copula if fit else caches.maxent(targets, approximation)
        models: dict[str, cc.Copula] = {OURS: copula}
        with shell.guarded():
            exact = (
                caches.maxent(tuple((key, low) for key, (low, _) in copula.targets.items()))
                if approximation
                else copula
            )
            rival = caches.with_spearman(family, round(exact.spearman_rho(), 9))
            models[rival.title] = rival

        views = Views(models, data.sample)
        views.side_by_side(with_difference=True)
        views.checks(230)
        for name in list(models)[1:]:
            gap = models[name].mutual_information() - copula.mutual_information()
            st.write(
                f"At the same Spearman's ρ, the {name} copula carries {abs(gap):.4f} nats "
                + (
                    "more information: assumptions that you did not make."
                    if gap >= 0
                    else "less information, since it need not meet your other constraints."
                )
            )
        text.show_table([summary(*each) for each in models.items()], TOOLTIPS)

        rows = []
        for key, multiplier in copula.multipliers.items():
            row = {
                "Measure": label_of(key),
                "Value": text.number(copula.values[key], 4),
                "Multiplier": text.number(multiplier, 4),
            }
            if fit:
                row["Standard error"] = text.number(fit.standard_errors[key], 4)
                row["p-value"] = text.pvalue(fit.wald_test(key).pvalue)
            rows.append(row | {"Residual": f"{abs(copula.residuals[key]):.0e}"})
        if rows:
            text.show_table(rows, TOOLTIPS)
        if fit:
            meaning = "A rank correlation of the data that resists outliers."
            text.show_figures(
                [
                    text.Figure(
                        "Gideon and Hollister's coefficient",
                        text.number(cc.gideon_hollister(data.sample)),
                        meaning,
                    )
                ]
            )
        text.show_notes(fit.notes if fit else copula.notes)
    shell.theory(THEORY)
