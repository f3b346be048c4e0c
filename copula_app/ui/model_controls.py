"""Controls that choose a family's member, or a shape to draw from."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import streamlit as st

import copula_core as cc
from copula_core.families.catalogue import FAMILIES, Parameter
from copula_core.families.model import ROTATIONS, ParametricCopula, reach
from copula_core.studies.truths import SHAPES, build_truth

from . import widgets


def family_choice(key: str) -> str:
    titles = {name: family.title for name, family in FAMILIES.items()}
    return widgets.choice("Family", key, titles, "clayton")


def dependent_family_choice(label: str, key: str, help: str | None = None) -> str:
    """Any family but independence."""
    titles = {name: family.title for name, family in FAMILIES.items() if family.parameters}
    return widgets.choice(label, key, titles, help=help)


def parameter_slider(parameter: Parameter, key: str) -> float:
    low, high = map(float, parameter.typical)
    step = 0.01 if high - low <= 2 else 0.05
    return widgets.slider(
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
        rotation = widgets.segments("Rotation (°)", f"{prefix}rotation", turns, meaning)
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
    wanted = widgets.slider("Kendall's τ", key, limits, default, 0.01, meaning)
    tau = min(max(wanted, low), high)
    if abs(tau - wanted) > 1e-9:
        st.caption(f"This family reaches τ from {low:.3f} to {high:.3f}, so {tau:.3f} is shown.")
    return -tau if rotation in (90, 270) else tau


def shape_or_data(data: cc.Sample) -> cc.Sample:
    """The chosen data, or draws from a shape that correlation does not see."""
    shapes = {name: shape.title for name, shape in SHAPES.items()} | {"student": "Student, ρ = 0"}
    name = widgets.choice("Look at", "shape", {"data": "The chosen data"} | shapes)
    if name == "data":
        return data
    n = widgets.slider("Pairs", "shape_n", (20, 2000), 300, 20)
    if name == "student":
        spec = {
            "family": name,
            "rho": 0,
            "df": widgets.slider("ν", "shape_df", (1, 30), 2, 1, "Degrees of freedom"),
        }
    else:
        spec = {
            "shape": name,
            "noise": SHAPES[name].noise * widgets.slider("Noise", "noise", (0.05, 3.0), 0.5, 0.05),
        }
    return shape_sample(spec, n)


def shape_sample(spec: Mapping[str, Any], n: int) -> cc.Sample:
    return cc.Sample.from_data(*build_truth(spec).draw(n, np.random.default_rng(1)).T)
