"""The sweep tab of the families, moments and diagonal pages."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress

import numpy as np
import streamlit as st

import copula_core as cc
from copula_core.plots.style import Figure
from copula_core.plots.sweep import sweep

from . import caches
from .charts import show

TAB = "Sweep"
_FRAMES = 21

Models = Callable[[float], Mapping[str, cc.Copula]]


def draw(
    key: Hashable, symbol: str, limits: tuple[float, float], current: float, models: Models
) -> None:
    """`key` must hold everything that `models` depends on."""
    values = np.linspace(*limits, _FRAMES).round(3) + 0.0
    nearest = float(values[np.abs(values - current).argmin()])
    figure, count = _figure(repr(key), symbol, tuple(values.tolist()), nearest, models)
    show(figure, "sweep", 500)
    st.caption(
        f"The {count} frames were computed once, so this slider moves in your browser alone. The "
        "colours stay fixed."
        + (" Values that are impossible here are left out." if count < _FRAMES else "")
    )


@caches.cached(8, "Computing the frames…")
def _figure(
    key: str, symbol: str, values: tuple[float, ...], start: float, _models: Models
) -> tuple[Figure, int]:
    frames = {}
    for value in values:
        with suppress(cc.InputError):
            frames[value] = _models(value)
    if len(frames) < 2:
        raise cc.InputError(f"The other settings leave {symbol} too narrow a range to sweep.")
    return sweep(symbol, frames, start), len(frames)
