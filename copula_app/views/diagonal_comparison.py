"""The family that the diagonal page sets beside its copula, and what can be said of the two."""

from collections.abc import Callable

import streamlit as st

import copula_core as cc
from copula_core.diagonal.comparison import member_through_middle
from copula_core.families.model import ParametricCopula, in_words

from ..ui import caches, live, text, widgets
from ..ui.model_controls import DEPENDENT_FAMILIES
from .diagonal import Choice

ChoiceAt = Callable[[live.Values], Choice]

_SAME_VALUE = 1e-6  # far below the digits that are shown, and far above the root finder's error


def choose_family(from_data: bool) -> str:
    options = {"own": "The family of δ, if it has one"}
    if from_data:
        options["best"] = "Best family"
    meaning = (
        "From data, the family is fitted to them. Otherwise its member with the same δ(½), and so "
        "the same Blomqvist's β, is drawn."
    )
    with st.expander("Compare with a family"):
        return widgets.choice(
            "Family to compare", "compare", options | DEPENDENT_FAMILIES, help=meaning
        )


def with_family(choice_at: ChoiceAt, family: str, sample: cc.Sample | None) -> ChoiceAt:
    if family == "own":
        return choice_at
    if sample:
        fit = caches.fit(sample, "parametric", **({} if family == "best" else {"family": family}))
        text.show_notes(fit.notes)
        fitted = fit.copula
        assert isinstance(fitted, ParametricCopula)
        return lambda at: choice_at(at)._replace(other=fitted)

    def matched(at: live.Values) -> Choice:
        choice = choice_at(at)
        if choice.original and choice.original.family == family:
            return choice
        return choice._replace(other=caches.kept(member_through_middle(family, choice.diagonal)))

    return matched


def sentence(choice: Choice) -> str:
    """What the densities have in common."""
    if other := choice.other:
        if choice.kind == "data":
            how = "is fitted to the same data"
        elif abs(other.cdf(0.5, 0.5) - choice.diagonal(0.5)) < _SAME_VALUE:
            how = "has the same δ(½)"
        else:
            how = "comes nearest to δ(½), but cannot reach it"
        return (
            f"{in_words(other, {})} {how}. Where its diagonal (dashed) differs from δ, it may have "
            "more entropy."
        )
    if choice.singular:
        return (
            f"Cuadras–Augé puts {choice.singular.singular_mass:.0%} of its probability on u = v, so "
            "it has no density: see Samples, Tails and Bounds. Gumbel has the same δ."
        )
    return "No copula with this diagonal has more entropy."
