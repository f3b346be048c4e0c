"""Controls whose values live in the URL and survive a change of page.

Keys and option labels appear in shared links, so they are part of the public surface.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np
import streamlit as st
from streamlit.errors import StreamlitAPIException

import copula_core as cc
from copula_core.families.catalogue import FAMILIES, Parameter
from copula_core.families.model import ROTATIONS, ParametricCopula, reach
from copula_core.studies.truths import SHAPES, build_truth

_T = TypeVar("_T")
_Number = TypeVar("_Number", int, float)

IN_URL: dict[str, Any] = {"bind": "query-params", "persist_state": "session"}


def slider(
    label: str,
    key: str,
    limits: tuple[_Number, _Number],
    default: _Number,
    step: _Number,
    help: str | None = None,
    **extra: Any,
) -> _Number:
    value: _Number = st.slider(
        label, limits[0], limits[1], default, step, key=key, help=help, **IN_URL, **extra
    )
    return value


def whole_number(
    label: str, key: str, limits: tuple[int, int], default: int, help: str | None = None
) -> int:
    value: int | None = st.number_input(label, *limits, default, key=key, help=help, **IN_URL)
    return default if value is None else value  # an empty value in a URL clears the field


def decimal(label: str, key: str, limits: tuple[float, float], default: float) -> float:
    step = 10.0 ** math.floor(math.log10(min(abs(default) or 1, limits[1] - limits[0]) / 10))
    value: float | None = st.number_input(
        label, limits[0], limits[1], default, step, "%g", key, **IN_URL
    )
    return default if value is None else value  # an empty value in a URL clears the field


def word_label(word: str) -> str:
    """An option's word, as a label."""
    return {"aic": "AIC", "bic": "BIC", "cv": "Cross-validation", "auto": "Automatic"}.get(
        word, word.title()
    )


def switch(
    label: str, key: str, default: bool = False, help: str | None = None, **extra: Any
) -> bool:
    return st.toggle(label, default, key=key, help=help, **IN_URL, **extra)


def choice(
    label: str,
    key: str,
    options: Mapping[_T, str],
    default: _T | None = None,
    help: str | None = None,
) -> _T:
    """One of the options, from a drop-down list of their labels."""
    values, labels = list(options), list(options.values())
    index = 0 if default is None else values.index(default)
    return values[labels.index(st.selectbox(label, labels, index, key=key, help=help, **IN_URL))]


def segments(
    label: str, key: str, options: Mapping[_T, str], help: str | None = None, **extra: Any
) -> _T:
    """One of a few options, from a row of buttons. The first is the default."""
    values, labels = list(options), list(options.values())
    chosen = st.segmented_control(
        label,
        labels,
        default=labels[0],
        required=True,
        wrap=True,
        key=key,
        help=help,
        **IN_URL,
        **extra,
    )
    return values[labels.index(chosen) if chosen in labels else 0]


def tabs(key: str, labels: Sequence[str]) -> str:
    """The open tab's label. The caller draws that view alone, so the others cost nothing."""
    drawn = st.tabs(labels, key=key, bind="query-params")
    return next((label for label, tab in zip(labels, drawn, strict=True) if tab.open), labels[0])


def several(
    label: str,
    key: str,
    options: Mapping[_T, str],
    default: Sequence[_T],
    help: str | None = None,
    most: int | None = None,
) -> list[_T]:
    """Some of the options, in the order in which they were picked."""
    by_label = {shown: value for value, shown in options.items()}
    chosen = st.multiselect(
        label,
        list(by_label),
        [options[each] for each in default],
        key=key,
        help=help,
        max_selections=most,
        select_all=False,
        wrap=True,
        **IN_URL,
    )
    return [by_label[each] for each in dict.fromkeys(chosen)]


def family_choice(key: str, default: str = "clayton", label: str = "Family") -> str:
    return choice(label, key, {name: family.title for name, family in FAMILIES.items()}, default)


def parameter_slider(parameter: Parameter, key: str) -> float:
    low, high = map(float, parameter.typical)
    step = 0.01 if high - low <= 2 else 0.05
    return slider(
        parameter.symbol, key, (low, high), float(parameter.default), step, parameter.description
    )


def family_member(family: str, prefix: str = "", by_tau: bool = False) -> ParametricCopula:
    """Sliders for a family's parameters, or for τ in place of the main one, and its rotation."""
    declared = FAMILIES[family].parameters
    main_slot = st.container()
    others = {
        each.name: parameter_slider(each, f"{prefix}{family}_{each.name}") for each in declared[1:]
    }
    rotation = 0
    if FAMILIES[family].rotates:
        turns = {turn: str(turn) for turn in ROTATIONS}
        meaning = "Turns the square anticlockwise. A quarter turn makes the dependence negative."
        rotation = segments("Rotation (°)", f"{prefix}rotation", turns, meaning)
    with main_slot:
        if declared and by_tau:
            others["tau"] = _tau_slider(family, rotation, others, f"{prefix}{family}_tau")
        elif declared:
            others[declared[0].name] = parameter_slider(
                declared[0], f"{prefix}{family}_{declared[0].name}"
            )
    return cc.parametric(family, rotation=rotation, **others)


def _tau_slider(family: str, rotation: int, others: Mapping[str, float], key: str) -> float:
    """τ before rotation. The slider's range is fixed, since a change of range would reset it."""
    low, high = reach(family, "kendall", 0, others)
    limits, default = (-0.95 if low < -0.01 else 0.0, 0.95), 0.5 if others or high > 0.5 else 0.2
    meaning = "Strength of dependence, before any rotation"
    wanted = slider("Kendall's τ", key, limits, default, 0.01, meaning)
    tau = min(max(wanted, low), high)
    if abs(tau - wanted) > 1e-9:
        st.caption(f"This family reaches τ from {low:.3f} to {high:.3f}, so {tau:.3f} is shown.")
    return -tau if rotation in (90, 270) else tau


def shape_or_data(data: cc.Sample) -> cc.Sample:
    """The chosen data, or draws from a shape that correlation does not see."""
    shapes = {name: shape.title for name, shape in SHAPES.items()} | {"student": "Student, ρ = 0"}
    name = choice("Look at", "shape", {"data": "The chosen data"} | shapes)
    if name == "data":
        return data
    n = slider("Pairs", "shape_n", (20, 2000), 300, 20)
    if name == "student":
        spec = {
            "family": name,
            "rho": 0,
            "df": slider("ν", "shape_df", (1, 30), 2, 1, "Degrees of freedom"),
        }
    else:
        spec = {
            "shape": name,
            "noise": SHAPES[name].noise * slider("Noise", "noise", (0.05, 3.0), 0.5, 0.05),
        }
    return shape_sample(spec, n)


def shape_sample(spec: Mapping[str, Any], n: int) -> cc.Sample:
    return cc.Sample.from_data(*build_truth(spec).draw(n, np.random.default_rng(1)).T)


def drop_non_finite_parameters() -> None:
    """NaN in a URL passes Streamlit's range checks, and infinity crashes its whole-number controls."""
    for name in list(st.query_params):
        with suppress(ValueError, StreamlitAPIException):
            if not all(math.isfinite(float(each)) for each in st.query_params.get_all(name)):
                del st.query_params[name]
                st.rerun()  # controls read the URL as it was when the run began
