"""The controls with which the diagonal page chooses a diagonal."""

import math
from typing import NamedTuple

import pandas as pd
import streamlit as st

import copula_core as cc
from copula_core.families.catalogue import FAMILIES, Parameter
from copula_core.families.model import ParametricCopula

from ..ui import caches, model_controls, sweeps, text, widgets

_FAMILIES = ("gaussian", "gumbel", "clayton", "frank", "joe", "fgm", "amh")
_KINDS = {name: FAMILIES[name].title for name in _FAMILIES} | {
    "power": "Power",
    "piecewise": "Piecewise linear",
    "points": "Your own points",
    "data": "From the data",
}
_PARAMETERS = {name: FAMILIES[name].parameters[0] for name in _FAMILIES} | {
    "power": Parameter("alpha", "α", "δ(t) is t to the power α", (1, 2), (1.02, 2), 1.26),
    "piecewise": Parameter(
        "alpha", "α", "The gap t − δ(t) in the middle", (0, 0.5), (0.02, 0.5), 0.2
    ),
}
VIEWS = ("Densities", sweeps.TAB, "Samples", "Tails", "Bounds", "Three dimensions")

# The paper's figures: the kind of diagonal, its parameter and the view.
_PRESETS = {
    "Figure 1: piecewise linear δ": ("piecewise", 0.2, "Densities"),
    "Figure 2: its density": ("piecewise", 0.2, "Densities"),
    "Figure 3: power, Gumbel θ = 3": ("gumbel", 3.0, "Densities"),
    "Figure 4: FGM 0.5": ("fgm", 0.5, "Densities"),
    "Figure 5: AMH 0.5": ("amh", 0.5, "Densities"),
    "Figure 6: AMH −0.5": ("amh", -0.5, "Densities"),
    "Figure 7: Gaussian 0.5": ("gaussian", 0.5, "Densities"),
    "Figure 7: Gaussian 0.95": ("gaussian", 0.95, "Densities"),
    "Figure 8: Gaussian −0.5": ("gaussian", -0.5, "Densities"),
    "Figure 8: Gaussian −0.95": ("gaussian", -0.95, "Densities"),
    "Figure 9: samples at −0.95": ("gaussian", -0.95, "Samples"),
}
_OPENING_POINTS = "0.2:0.1,0.4:0.38,0.7:0.5"


class Choice(NamedTuple):
    kind: str
    diagonal: cc.Diagonal
    original: ParametricCopula | None = None  # a family's member with this very diagonal
    value: float = 0.0  # of its parameter

    def models(self) -> dict[str, cc.Copula]:
        twin: dict[str, cc.Copula] = {"Maximum entropy": caches.twin(self.diagonal)}
        return twin | ({self.original.title: self.original} if self.original else {})


def preset_menu() -> None:
    st.selectbox(
        "The paper's figures",
        list(_PRESETS),
        None,
        key="preset",
        placeholder="Choose one",
        on_change=_apply_preset,
    )


def choose_diagonal(sample: cc.Sample) -> Choice:
    kind = widgets.choice("Diagonal", "diagonal", _KINDS)
    if parameter := _PARAMETERS.get(kind):
        return _member(kind, model_controls.parameter_slider(parameter, _slider_key(kind)))
    if kind == "points":
        return Choice(kind, _through_points())
    fit = caches.fit(sample, "maxent-diagonal")
    text.show_notes(fit.notes)
    return Choice(kind, cc.Diagonal.of(fit.copula))


def sweep(choice: Choice) -> None:
    if not (parameter := _PARAMETERS.get(choice.kind)):
        raise cc.InputError("This diagonal has no parameter to sweep. Choose a family.")
    sweeps.draw(
        choice.kind,
        parameter.symbol,
        parameter.typical,
        choice.value,
        lambda value: _member(choice.kind, value).models(),
    )


def _member(kind: str, value: float) -> Choice:
    if kind == "piecewise":
        return Choice(kind, cc.Diagonal.piecewise_linear(value), value=value)
    if kind == "power":
        return Choice(
            kind,
            cc.Diagonal.power(value),
            cc.parametric("gumbel", theta=1 / math.log2(value)),
            value,
        )
    original = caches.kept(cc.parametric(kind, rotation=0, **{_PARAMETERS[kind].name: value}))
    return Choice(kind, cc.Diagonal.of(original), original, value)


def _slider_key(kind: str) -> str:
    return f"{kind}_{_PARAMETERS[kind].name}"


def _apply_preset() -> None:
    state = st.session_state
    if state["preset"] is not None:
        kind, value, view = _PRESETS[state["preset"]]
        state.update(
            {"diagonal": _KINDS[kind], _slider_key(kind): value, "view": view, "preset": None}
        )


def _through_points() -> cc.Diagonal:
    """An editable table, mirrored in the URL as t:δ pairs."""
    state = st.session_state
    if "point_editor" not in state:  # the editor keeps edits relative to the table it opened on
        state["opening_points"] = _parse(
            st.query_params.get("through", state.get("through", _OPENING_POINTS))
        )
    column = st.column_config.NumberColumn(step=0.001)
    table = st.data_editor(
        state["opening_points"],
        key="point_editor",
        num_rows="dynamic",
        hide_index=True,
        column_config={"t": column, "δ(t)": column},
    )
    st.caption("Straight lines join (0, 0), these points and (1, 1). Incomplete rows wait.")
    t, delta = table.dropna().to_numpy(dtype=float).T
    state["through"] = ",".join(f"{a:g}:{b:g}" for a, b in zip(t, delta, strict=True))
    if st.query_params.get("through", _OPENING_POINTS) != state["through"]:
        st.query_params["through"] = state["through"]
    return cc.Diagonal.from_points(t, delta)


def _parse(pairs: str) -> pd.DataFrame:
    try:
        return pd.DataFrame(
            [pair.split(":") for pair in pairs.split(",")[:50]], columns=["t", "δ(t)"]
        ).astype(float)
    except ValueError:
        return _parse(_OPENING_POINTS)
