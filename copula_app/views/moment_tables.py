"""The numbers and tables of the moments page."""

import math
from collections.abc import Mapping
from contextlib import suppress

import streamlit as st

import copula_core as cc
from copula_core.base.copula import headline
from copula_core.base.printing import count
from copula_core.inference.diagnostics import CornerEvent
from copula_core.maxent.formula import latex
from copula_core.maxent.moment_fit import MomentFit
from copula_core.maxent.moments import MomentCopula, base_of
from copula_core.maxent.named import KENDALL, label_of
from copula_core.maxent.problem import BaseMeasure

from ..ui import text, widgets
from ..ui.guards import guarded
from .sentences import LEVEL

MAXENT = "Maximum entropy"
_TOOLTIPS = {
    "Entropy": text.ENTROPY_MEANING,
    "Kendall's τ": text.KENDALL_MEANING,
    **{
        f"Both in {tail} {share}": f"The probability that both variables are in their {tail} {share}."
        for tail in ("lowest", "top")
        for share in ("10%", "1%")
    },
    "Value": "The measure's value under the maximum-entropy copula.",
    "Lagrange multiplier": "The constraint's coefficient λ in the log density.",
    "Standard error": "The multiplier's standard error, allowing for the use of ranks.",
    "p-value": "The Wald test of whether the multiplier is zero.",
    "Residual": "How far the copula's value lies from the constraint's target.",
}


def _summary(name: str, copula: cc.Copula) -> dict[str, str]:
    row = {
        "Model": name,
        "Entropy": text.entropy(copula).value,
        "Kendall's τ": text.number(copula.kendall_tau()),
    }
    for share in (0.1, 0.01):
        for tail, level in (("lowest", share), ("top", 1 - share)):
            probability = CornerEvent(level, level).probability(copula)
            row[f"Both in {tail} {share:.0%}"] = text.significant(probability)
    return row


def _constraint(key: object, copula: MomentCopula, fit: MomentFit | None) -> dict[str, str]:
    row = {
        "Measure": label_of(key),
        "Value": text.number(copula.values[key], 4),
        "Lagrange multiplier": text.number(copula.multipliers[key], 4),
    }
    if fit:
        row["Standard error"] = text.number(fit.standard_errors[key], 4)
        row["p-value"] = "–"
        with suppress(cc.InputError):  # the joint test below the table gives the reason
            row["p-value"] = text.pvalue(fit.wald_test(key).pvalue)
    return row | {"Residual": f"{abs(copula.residuals[key]):.0e}"}


def sentence(models: Mapping[str, cc.Copula], base: BaseMeasure) -> str:
    if base.b0:
        moved = "away from" if base.b0 > 0 else "toward"
        return (
            f"This copula meets your constraints, and moves probability {moved} where the nested "
            "copula is dense."
        )
    if base.prior is not None:
        return "Of all the copulas that meet your constraints, this one is closest to the prior."
    if len(models) < 2:
        return "This copula meets your constraints and assumes nothing else."
    (_, maxent), (name, matched) = models.items()
    gap = matched.mutual_information() - maxent.mutual_information()
    if abs(gap) < 5e-5:
        return (
            "At the same Spearman's ρ, the two copulas have the same mutual information to four "
            "decimals."
        )
    more = "more mutual information, from assumptions that you did not make."
    less = "less mutual information, since it need not meet your other constraints."
    start = f"At the same Spearman's ρ, the other copula ({name}) carries {abs(gap):.4f} nats"
    return f"{start} {more if gap > 0 else less}"


def numbers(models: Mapping[str, cc.Copula]) -> dict[str, list[text.Readout]]:
    meaning = "The probability that both variables are in their top 1%; independence gives 0.0001."
    return {
        "Entropy": [text.entropy(model, name) for name, model in models.items()],
        "Both in the top 1%": [
            text.Readout(
                name, text.significant(CornerEvent(0.99, 0.99).probability(model)), meaning
            )
            for name, model in models.items()
        ],
    }


def show_tables(
    models: Mapping[str, cc.Copula], copula: MomentCopula, fit: MomentFit | None
) -> None:
    text.show_table([_summary(*each) for each in models.items()], _TOOLTIPS)
    if copula.targets:
        text.show_table([_constraint(key, copula, fit) for key in copula.targets], _TOOLTIPS)
    if fit and fit.standard_errors:
        with guarded():
            _show_joint_test(fit)
    st.latex(latex(copula))
    st.caption(" ".join(_symbols(copula)))


def _show_joint_test(fit: MomentFit) -> None:
    keys = {
        key if isinstance(key, str) else type(key).__name__.lower(): key
        for key in fit.standard_errors
    }
    names = list(keys)
    if len(names) == 1:  # the table has its test, or else this raises the reason why not
        fit.wald_test(keys[names[0]])
        return
    meaning = "A joint Wald test of whether all of these multipliers are zero."
    labels = {name: label_of(key) for name, key in keys.items()}
    tested = widgets.several("Test multipliers together", "tested", labels, names[1:], meaning)
    if not tested:
        return
    test = fit.wald_test([keys[name] for name in tested])
    if math.isnan(test.pvalue):
        st.write("There is no Wald test, since the multipliers have no standard errors.")
        return
    finding = "evidence" if test.pvalue <= LEVEL else "no evidence"
    subject = "this constraint" if len(tested) == 1 else "at least one of these constraints"
    st.write(
        f"Wald test: χ² = {text.number(test.statistic, 2)} on {count(len(tested), 'degree')} of "
        f"freedom, {text.p_equals(test.pvalue)}. At the {LEVEL:.0%} level there is {finding} "
        f"that {subject} is needed."
    )


def _symbols(copula: MomentCopula) -> list[str]:
    """What the formula's letters stand for."""
    base = base_of(copula)
    parts = ["$c$ is the copula's density, and $f$ and $g$ keep its margins uniform."]
    if not copula.exact_margins:
        parts = [
            r"$c$ is the density. The $\psi_k$ are the smoothed cells, whose coefficients keep its "
            "margins roughly uniform."
        ]
    for index, key in enumerate(copula.multipliers, 1):
        if key == KENDALL:
            parts.append("$C$ is its own distribution function.")
        elif isinstance(key, cc.Concordance):
            parts.append(f"$C_{index}$ is the reference copula ({headline(key.copula)}).")
        elif isinstance(key, cc.Pearson):
            parts.append(
                r"$F$, $\mu$ and $\sigma$ are each margin's distribution function, mean and "
                "standard deviation."
            )
        elif key == "normal_scores":
            parts.append(r"$\Phi$ is the standard normal distribution function.")
    if base.prior is not None:
        parts.append(f"$c_0$ is the prior's density ({headline(base.prior)}).")
    if base.b0 and base.nested is not None:
        parts.append(rf"$\tilde c$ is the nested copula's density ({headline(base.nested)}).")
    return parts
