"""The tab of questions in the data's own units."""

import numpy as np
import streamlit as st

import copula_core as cc
from copula_core.numerics.arrays import Array
from copula_core.plots.diagnostics import quantile_curves

from ...ui import guards, text, widgets
from ...ui.charts import show


@guards.fragment
def draw(sample: cc.Sample, fits: dict[str, cc.Fit]) -> None:
    models = {name: cc.JointModel(fit.copula, sample) for name, fit in fits.items()}
    (x_name, y_name), (left, right) = sample.names, st.columns(2)
    with left:
        x = level(x_name, "level_x", sample.x)
    with right:
        y = level(y_name, "level_y", sample.y)
    both = {name: float(model.both_exceed(x, y)) for name, model in models.items()}
    given = {name: float(model.exceeds_given(y, x)) for name, model in models.items()}
    observed = np.mean((sample.x > x) & (sample.y > y))
    text.show_table(
        [
            {"The chance that": "Both exceed their levels"}
            | _shown(both | {"In the data": float(observed)}),
            {"The chance that": "y exceeds its level, with x at its own"}
            | _shown(given)
            | {"In the data": "–"},
        ]
    )
    st.write(
        f"The models put the chance that both exceed between {text.significant(min(both.values()))} "
        f"and {text.significant(max(both.values()))}. That spread is the model risk."
    )
    show(quantile_curves(models, sample), "quantiles", 380)


def level(name: str, key: str, values: Array) -> float:
    """A level within a column's range. Its key holds the range, since other data have another."""
    limits = float(values.min()), float(values.max())
    default = float(np.quantile(values, 0.9, method="nearest"))
    default = float(values[values < limits[1]].max()) if default == limits[1] else default
    return widgets.decimal(
        f"Level of {text.literal(name)}", f"{key}_{limits[0]:.3g}_{limits[1]:.3g}", limits, default
    )


def _shown(chances: dict[str, float]) -> dict[str, str]:
    return {name: text.significant(chance) for name, chance in chances.items()}
