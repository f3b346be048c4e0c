"""Controls that choose a family's member, or a shape to draw from."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
import streamlit as st

import copula_core as cc
from copula_core.families.catalogue import FAMILIES, Parameter
from copula_core.families.model import ROTATIONS, ParametricCopula, reach
from copula_core.studies.truths import SHAPES, build_truth

from . import sliders, text, widgets

Control = Callable[[str, str, tuple[float, float], float, float, str], float]

DEPENDENT_FAMILIES = {name: each.title for name, each in FAMILIES.items() if each.parameters}
MAX_SHAPE_PAIRS = 2000  # shows any shape clearly, and keeps the permutation tests quick


def family_choice(key: str) -> str:
    titles = {name: family.title for name, family in FAMILIES.items()}
    return widgets.choice("Family", key, titles, "clayton", "The parametric copula family.")


def dependent_family_choice(label: str, key: str, help: str | None = None) -> str:
    return widgets.choice(label, key, DEPENDENT_FAMILIES, help=help)


def slider_of(parameter: Parameter) -> sliders.Slider:
    low, high = map(float, parameter.typical)
    step = 0.01 if high - low <= 2 else 0.05
    words = parameter.description.partition(":")[0]
    label = f"{parameter.symbol}: {words[0].lower()}{words[1:]}"
    return sliders.Slider(
        low, high, step, float(parameter.default), label=label, help=parameter.description
    )


def parameter_slider(parameter: Parameter, key: str, control: Control = sliders.slider) -> float:
    slider = slider_of(parameter)
    return control(slider.label, key, slider[:2], slider.value, slider.step, slider.help)


class Member(NamedTuple):
    """How the sliders of a family choose its member."""

    family: str
    rotation: int
    by_tau: bool = False
    prefix: str = ""

    def key(self, name: str) -> str:
        return f"{self.prefix}{self.family}_{name}"

    def at(self, values: Mapping[str, float]) -> ParametricCopula:
        names = [each.name for each in FAMILIES[self.family].parameters]
        given = {name: values[self.key(name)] for name in names[self.by_tau :]}
        if names and self.by_tau:
            tau = float(np.clip(values[self.key("tau")], *reach(self.family, "kendall", 0, given)))
            given["tau"] = -tau if self.rotation in (90, 270) else tau
        return cc.parametric(self.family, rotation=self.rotation, **given)


def live_member(family: str, by_tau: bool) -> Member:
    """Live sliders for a family's parameters, or for τ in place of the main one, and its rotation."""
    member, declared = Member(family, 0, by_tau), FAMILIES[family].parameters
    wanted = _tau_slider(member) if declared and by_tau else None
    given = {each.name: parameter_slider(each, member.key(each.name)) for each in declared[by_tau:]}
    member = member._replace(rotation=_rotation(family, "rotation"))
    if wanted is not None:
        low, high = reach(family, "kendall", 0, given)
        if not low - 1e-9 <= wanted <= high + 1e-9:
            st.caption(
                f"This family reaches τ only from {low:.3f} to {high:.3f}, so that end is shown."
            )
    return member


def simulated_member(prefix: str) -> ParametricCopula:
    """A family with plain sliders, for data to be drawn from."""
    family = family_choice(f"{prefix}family")
    member = Member(family, 0, prefix=prefix)
    values = {
        member.key(each.name): parameter_slider(each, member.key(each.name), widgets.slider)
        for each in FAMILIES[family].parameters
    }
    return member._replace(rotation=_rotation(family, f"{prefix}rotation")).at(values)


def _rotation(family: str, key: str) -> int:
    if not FAMILIES[family].rotates:
        return 0
    meaning = "Rotates the copula anticlockwise; 90° and 270° make the dependence negative."
    return widgets.segments("Rotation (°)", key, {turn: str(turn) for turn in ROTATIONS}, meaning)


def _tau_slider(member: Member) -> float:
    """τ before rotation."""
    others = FAMILIES[member.family].secondary_defaults
    low, high = reach(member.family, "kendall", 0, others)
    limits, default = (-0.95 if low < -0.01 else 0.0, 0.95), 0.5 if others or high > 0.5 else 0.2
    meaning = "The strength of dependence as a rank correlation, before any rotation."
    return sliders.slider("Kendall's τ", member.key("tau"), limits, default, 0.01, meaning)


def chosen_shape() -> cc.Sample | None:
    """Draws from a shape that correlation does not see, or None for the data."""
    shapes = {name: shape.title for name, shape in SHAPES.items()} | {"student": "Student, ρ = 0"}
    meaning = "Your data, or a simulated pattern of dependence that correlation misses."
    name = widgets.choice(
        "Data to analyse", "shape", {"data": "The chosen data"} | shapes, help=meaning
    )
    if name == "data":
        return None
    n = widgets.slider("Sample size", "shape_n", (20, MAX_SHAPE_PAIRS), 300, 20)
    if name == "student":
        spec = {
            "family": name,
            "rho": 0,
            "df": widgets.slider(
                "Degrees of freedom ν",
                "shape_df",
                (1, 30),
                2,
                1,
                "Fewer give stronger tail dependence.",
            ),
        }
    else:
        spec = {
            "shape": name,
            "noise": SHAPES[name].noise
            * widgets.slider("Noise", "noise", (0.05, 3.0), 0.5, 0.05, text.NOISE_MEANING),
        }
    return shape_sample(spec, n)


def shape_sample(spec: Mapping[str, Any], n: int) -> cc.Sample:
    return cc.Sample.from_data(*build_truth(spec).draw(n, np.random.default_rng(1)).T)
