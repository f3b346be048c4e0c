"""The densities tab."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import copula_core as cc
from copula_core.plots.style import Figure

from ...ui import charts, densities, text, widgets

_ROW = 3


def draw(sample: cc.Sample, fits: dict[str, cc.Fit], numbers: DeltaGenerator) -> None:
    copulas = {name: fit.copula for name, fit in fits.items()}
    sentence, display = densities.toolbar(sample)
    with sentence:
        text.show_sentence(display.sentence(copulas, _caption(list(copulas))))
    squares, curves = display.densities(copulas, difference=True), display.curves(copulas)
    if len(copulas) > _ROW:
        curves[0] = curves[0]._replace(figure=_legend_beside(curves[0].figure), weight=2)
    # Two rows would be too small, so the second goes below the first screen.
    first = len(squares) if len(squares) <= _ROW + 1 else _ROW
    charts.stage([*squares[:first], *curves], click=display.click)
    if rest := squares[first:]:
        charts.stage(rest, "rest", share=0.48, click=display.click)
    densities.legend(display)
    if len(copulas) > 2:
        _difference(display, copulas)
    with numbers:
        rhos = [
            text.spearman(each.spearman_rho(), name)
            for name, each in ({"Sample": sample} | copulas).items()
        ]
        text.show_readouts(rhos, "Spearman's ρ")


def _legend_beside(figure: Figure) -> Figure:
    """For more names than fit above the curves."""
    layout = figure["layout"]
    legend = {"x": 1, "xanchor": "left", "y": 1, "yanchor": "top", "font": {"size": 11}}
    return figure | {"layout": layout | {"legend": legend, "margin": layout["margin"] | {"r": 165}}}


def _caption(names: list[str]) -> str:
    if len(names) == 2:
        return f"Red is where {names[0]} expects more pairs than {names[1]}."
    return "Bright areas are where a model expects more pairs than chance gives."


def _difference(display: densities.Display, copulas: dict[str, cc.Copula]) -> None:
    st.subheader("The difference between two", anchor=False)
    pick, picture = st.columns([1, 2])
    with pick:
        names = {name: name for name in copulas}
        first = widgets.choice("First model", "first", names)
        second = widgets.choice("Second model", "second", names, list(copulas)[1])
        st.write(_caption([first, second]) if first != second else "Choose two different models.")
    with picture:
        charts.stage([display.difference(copulas, first, second)], "difference", share=0.6)
