"""The controls with which the diagonal page chooses a diagonal."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import streamlit as st

import copula_core as cc
from copula_core.diagonal.comparison import CuadrasAuge
from copula_core.diagonal.editing import moved
from copula_core.diagonal.trivariate import ARCHIMEDEAN, TrivariateDiagonal
from copula_core.families.catalogue import FAMILIES, Parameter
from copula_core.families.model import ParametricCopula
from copula_core.numerics.arrays import Array

from ..ui import caches, live, model_controls, state, text, widgets

_KINDS = model_controls.DEPENDENT_FAMILIES | {
    "cuadras-auge": "Cuadras–Augé",
    "power": "Power",
    "piecewise": "Piecewise linear",
    "points": "Your own points",
    "data": "From the data",
}
# A pair's diagonal is valid for three variables too, but these are valid for three only.
_KINDS_3D = {
    "independence_3d": "Independence of three, t³",
    "power_3d": "Power, three variables",
    **{f"{name}_3d": f"{FAMILIES[name].title}, three variables" for name in ARCHIMEDEAN},
    "points_3d": "Your own points, three variables",
}
_PARAMETERS = {
    "power": Parameter("alpha", "α", "δ(t) is t to the power α", (1, 2), (1.02, 2), 1.26),
    "piecewise": Parameter(
        "alpha", "α", "The gap t − δ(t) in the middle", (0, 0.5), (0.02, 0.5), 0.2
    ),
    "cuadras-auge": Parameter("gamma", "γ", "Upper tail dependence", (0, 1), (0.02, 0.98), 0.5),
    "power_3d": Parameter("alpha", "α", "δ(t) is t to the power α", (1, 3), (1.02, 3), 2.5),
    **{f"{name}_3d": FAMILIES[name].parameters[0] for name in ARCHIMEDEAN},
    "frank_3d": replace(FAMILIES["frank"].parameters[0], typical=(0, 20)),
}
VIEWS = {
    "densities": "Densities",
    "samples": "Samples",
    "tails": "Tails",
    "bounds": "Bounds",
    "3d": "Three dimensions",
}

# The figures of Butucea et al.: the kind of diagonal, its parameter and the view.
_PRESETS = {
    "Figure 1: piecewise linear δ": ("piecewise", 0.2, "densities"),
    "Figure 2: its density": ("piecewise", 0.2, "densities"),
    "Figure 3: power, Gumbel θ = 3": ("gumbel", 3.0, "densities"),
    "Figure 4: FGM 0.5": ("fgm", 0.5, "densities"),
    "Figure 5: AMH 0.5": ("amh", 0.5, "densities"),
    "Figure 6: AMH −0.5": ("amh", -0.5, "densities"),
    "Figure 7: Gaussian 0.5": ("gaussian", 0.5, "densities"),
    "Figure 7: Gaussian 0.95": ("gaussian", 0.95, "densities"),
    "Figure 8: Gaussian −0.5": ("gaussian", -0.5, "densities"),
    "Figure 8: Gaussian −0.95": ("gaussian", -0.95, "densities"),
    "Figure 9: samples at −0.95": ("gaussian", -0.95, "samples"),
}
_DEFAULT_POINTS = "0.2:0.1,0.4:0.38,0.7:0.5"
_OWN_POINTS = {2: ("points", "through"), 3: ("points_3d", "through_3d")}  # the kind and its setting
_HANDLES = (0.1, 0.3, 0.5, 0.7, 0.9)  # where a smooth diagonal can be dragged


class Choice(NamedTuple):
    kind: str
    diagonal: cc.Diagonal
    original: ParametricCopula | None = None  # a family's member with this very diagonal
    points: Array | None = None  # the user's own
    singular: CuadrasAuge | None = None  # it has this diagonal too, but no density
    other: ParametricCopula | None = None  # the family to compare with, in place of the original

    @property
    def handles(self) -> Array:
        if self.points is not None:
            return self.points
        return np.column_stack([_HANDLES, self.diagonal(_HANDLES)])

    def models(self) -> dict[str, cc.Copula]:
        maxent: dict[str, cc.Copula] = {"Maximum entropy": caches.maxent_diagonal(self.diagonal)}
        member = self.other or self.original
        return maxent | ({member.title: member} if member else {})


def preset_menu() -> None:
    st.selectbox(
        "Figures of Butucea et al.",
        list(_PRESETS),
        None,
        key=state.setting("preset").widget_key,
        help="Sets the controls to reproduce a figure of the paper.",
        placeholder="Choose one",
        on_change=_apply_preset,
    )


def choose_kind(in_3d: bool) -> str:
    meaning = "Where δ(t) = C(t, t) comes from: a family, a formula, your own points or the data."
    kinds = _KINDS_3D | _KINDS if in_3d else _KINDS
    return widgets.choice("Diagonal section", "diagonal", kinds, "gaussian", meaning)


def choose_diagonal(kind: str, data: Callable[[], cc.Sample]) -> Callable[[live.Values], Choice]:
    """Draw the controls of this kind. Returns the diagonal as a function of the sliders."""
    if kind in FAMILIES:
        member = model_controls.live_member(kind, by_tau=False)
        return lambda at: _of_family(caches.kept(member.at(at)))
    if parameter := _PARAMETERS.get(kind):
        model_controls.parameter_slider(parameter, _slider_key(kind))
        return lambda at: _member(kind, at[_slider_key(kind)])
    if kind == "independence_3d":
        choice = Choice(kind, cc.Diagonal.power(3, dim=3))
    elif kind in ("points", "points_3d"):
        dim = 2 if kind == "points" else 3
        points = _through_points(_OWN_POINTS[dim][1])
        diagonal = cc.Diagonal.from_points(points[:, 0], points[:, 1], dim)
        choice = Choice(kind, diagonal, points=np.unique(points, axis=0))
    else:
        fit = caches.fit(data(), "maxent-diagonal")
        text.show_notes(fit.notes)
        choice = Choice(kind, cc.Diagonal.of(fit.copula))
    return lambda _: choice


def drag(choice: Choice, move: Any) -> None:
    """Take a dragged point. Whatever the diagonal was, it becomes the user's own."""
    with suppress(TypeError, KeyError, ValueError, IndexError):
        place, dim = (float(move["x"]), float(move["y"])), choice.diagonal.dim
        points = moved(choice.handles, int(move["index"]), place, dim)
        kind, through = _OWN_POINTS[dim]
        state.setting(through).set(_joined(points))
        state.setting("diagonal").set(kind)
        state.memory()["drags"] = move["number"]


def _member(kind: str, value: float) -> Choice:
    if kind == "piecewise":
        return Choice(kind, cc.Diagonal.piecewise_linear(value))
    if kind == "power":
        return Choice(kind, cc.Diagonal.power(value), _gumbel_with_power(value))
    if kind == "cuadras-auge":
        singular = CuadrasAuge(value)
        return Choice(kind, singular.diagonal, _gumbel_with_power(2 - value), singular=singular)
    if kind == "power_3d":
        return Choice(kind, cc.Diagonal.power(value, dim=3))
    return Choice(kind, TrivariateDiagonal(cc.parametric(kind.removesuffix("_3d"), theta=value)))


def _of_family(member: ParametricCopula) -> Choice:
    return Choice(member.family, cc.Diagonal.of(member), member)


def _gumbel_with_power(alpha: float) -> ParametricCopula:
    return caches.kept(cc.parametric("gumbel", theta=1 / math.log2(alpha)))


def _slider_key(kind: str) -> str:
    parameter = _PARAMETERS.get(kind) or FAMILIES[kind].parameters[0]
    return f"{kind}_{parameter.name}"


def _apply_preset() -> None:
    menu = state.setting("preset").widget_key
    if (name := st.session_state[menu]) is not None:
        kind, value, view = _PRESETS[name]
        for key, each in {"diagonal": kind, "view": view, _slider_key(kind): value}.items():
            state.setting(key).set(each)
        for key in ("rotation", "compare"):
            state.setting(key).clear()
        st.session_state[menu] = None


def _through_points(key: str) -> Array:
    """An editable table, which a link holds as t:δ pairs."""
    memory, through = state.memory(), state.setting(key)
    editor = f"point_editor{key.removeprefix('through')}{memory.get('drags', '')}"
    if editor not in st.session_state:  # the editor keeps edits relative to the table it opened on
        memory["opening_points"] = _parse(through.text or _DEFAULT_POINTS)
    column = st.column_config.NumberColumn(step=0.001)
    with st.popover("Type the points", width="stretch"):
        table = st.data_editor(
            memory["opening_points"],
            key=editor,
            num_rows="dynamic",
            hide_index=True,
            column_config={"t": column, "δ(t)": column},
        )
        st.caption(
            "Straight lines join (0, 0), these points and (1, 1). Incomplete rows are ignored."
        )
    points: Array = table.dropna().to_numpy(dtype=float)
    if (joined := _joined(points)) != (through.text or _DEFAULT_POINTS):
        through.set(joined)
    through.show(joined, _DEFAULT_POINTS)
    return points


def _joined(points: Array) -> str:
    return ",".join(f"{t:.12g}:{delta:.12g}" for t, delta in points.round(12))


def _parse(pairs: str) -> pd.DataFrame:
    try:
        return pd.DataFrame(
            [pair.split(":") for pair in pairs.split(",")[:50]], columns=["t", "δ(t)"]
        ).astype(float)
    except ValueError:
        return _parse(_DEFAULT_POINTS)
