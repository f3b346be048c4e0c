"""The controls with which the moments page gathers its constraints."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, cast

import streamlit as st

import copula_core as cc
from copula_core.base.sample import rank_cells
from copula_core.errors import ConvergenceError
from copula_core.maxent.named import KENDALL, MEASURES, label_of
from copula_core.maxent.problem import BaseMeasure

from ..ui import caches, sliders, text, widgets
from .moment_variants import family_member

Targets = tuple[tuple[Any, float], ...]

_DEFAULTS: Targets = (("spearman", 0.5),)
_MEANINGS = {
    "spearman": text.SPEARMAN_MEANING,
    "kendall": "How much more often two pairs agree in order than disagree.",
    "blomqvist": "How much more often both lie on the same side of their medians than not.",
    "gini": "How much closer the points lie to the main diagonal than to the other one.",
    "normal_scores": "The correlation once both margins are made normal.",
    "blest_1": "A rank correlation that gives more weight to small u.",
    "blest_2": "A rank correlation that gives more weight to small v.",
    "blest_3": "A rank moment that stresses large values of both, and is 7/15 at independence.",
    "blest_4": "A rank moment that falls as the dependence rises, and is 1/60 at independence.",
    "pearson": "The ordinary correlation, which depends on the margins.",
    "quadrant": "The probability that both variables lie below a given quantile.",
    "monomial": "The mean of a product of powers of the ranks.",
    "concordance": "How much more often a pair agrees than disagrees in order with a pair drawn "
    "from a reference copula.",
}
_LABELS = {name: label_of(name) for name in _MEANINGS if name in (*MEASURES, KENDALL)} | {
    "pearson": "Pearson's r",
    "quadrant": "Corner probability",
    "monomial": "Product moment",
    "concordance": "Concordance with a family",
}
_LIMITS = {"blest_3": (0.0, 1.0), "quadrant": (0.0, 0.5), "monomial": (0.0, 0.35)}


def chosen_measures() -> list[str]:
    meaning = "The dependence measures whose values the copula must match."
    return widgets.several("Constraints", "measures", _LABELS, ["spearman"], meaning, most=6)


def measure_key(name: str, data: Callable[[], cc.Sample]) -> Any:
    """The library's key for a measure, with controls for whatever defines it."""
    if name == "quadrant":
        level = widgets.slider("Corner size", "corner", (0.05, 0.5), 0.1, 0.05, _MEANINGS[name])
        return cc.Quadrant(level, level)
    if name == "monomial":
        return cc.Monomial(
            *(
                widgets.whole_number(
                    f"Power of {each}",
                    f"power_{each}",
                    (1, 6),
                    3,
                    f"The exponent of {each} in the product moment.",
                )
                for each in "uv"
            )
        )
    if name == "concordance":
        return cc.Concordance(family_member("reference copula", "reference", "clayton"))
    if name == "pearson":
        options = {"normal": "Normal", "exponential": "Exponential", "data": "The data's own"}
        margins = widgets.choice(
            "Margins for Pearson's r", "r_margins", options, help=_MEANINGS[name]
        )
        return cc.Pearson(data().x, data().y) if margins == "data" else cc.Pearson(margins, margins)
    return name


def keys_by_slider(
    names: list[str], data: Callable[[], cc.Sample], base: BaseMeasure
) -> dict[str, Any]:
    """A slider for each measure, with its feasible range given those above. Returns their keys."""
    keys, targets = {}, cast(Targets, ())
    for name in names:
        key = keys[name] = measure_key(name, data)
        fine = name.startswith("blest") or name in (*_LIMITS, "concordance")
        step, decimals = (0.001, 3) if fine else (0.01, 2)
        default = round(_unconstrained_value(key, _DEFAULTS, BaseMeasure()), decimals)
        limits = _LIMITS.get(name, (-0.99, 0.99))
        value = sliders.slider(
            label_of(key), name, limits, default, step, _MEANINGS[name], not targets
        )
        st.caption(_feasible_text(key, targets, base))
        targets += ((key, value),)
    return keys


def keys_for_data(names: list[str], sample: cc.Sample, base: BaseMeasure) -> list[Any]:
    """The measures to take from the data, each with its feasible range given those above."""
    targets: Targets = ()
    for name in names:
        key = measure_key(name, lambda: sample)
        value = cc.measure(sample, key)
        ties = " with ties spread evenly" * rank_cells(sample).tied
        found = f"**{label_of(key)} is {text.number(value)}{ties}.**"
        st.caption(f"{found} {_feasible_text(key, targets, base)}")
        targets += ((key, value),)
    st.caption("With none chosen, BIC picks how many of Chu and Satchell's moments to use.")
    return [key for key, _ in targets]


def reach(name: str, keys: dict[str, Any], at: Mapping[str, float]) -> tuple[float, float]:
    """A slider's feasible range given the others, less its ends, where solving gets slow."""
    if name not in keys:
        return -math.inf, math.inf
    others = tuple((key, at[each]) for each, key in keys.items() if each != name)
    low = high = at[name]
    if name == KENDALL:
        return (low - 0.05, high + 0.05) if others else (-1, 1)
    with suppress(cc.InputError):
        low, high = _range(keys[name], others)
    inset = (high - low) / (20 if others else 100)
    return low + inset, high - inset


@caches.cached(256, "Finding the feasible range…")
def _range(key: Any, given: Targets) -> tuple[float, float]:
    if not given and key == "spearman":  # known, so the first view need not solve for it
        return -1.0, 1.0
    return cc.feasible_range(key, {each: value for each, value in given if each != KENDALL})


@caches.cached(256)
def _unconstrained_value(key: Any, given: Targets, base: BaseMeasure) -> float:
    return cc.measure(caches.maxent(given, None, base), key)


def _feasible_text(key: Any, given: Targets, base: BaseMeasure) -> str:
    try:
        unconstrained = (
            f"Unconstrained, it would be {text.number(_unconstrained_value(key, given, base))}."
        )
        if key == KENDALL:
            return unconstrained
        low, high = _range(key, given)
    except ConvergenceError:
        return "The measures above lie too near the edge of what is possible."
    except cc.InputError:
        return "The measures above cannot be met."
    return f"Feasible from {text.number(low)} to {text.number(high)}. {unconstrained}"
