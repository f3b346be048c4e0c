"""The densities tab."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import copula_core as cc

from ...ui import charts, densities, text, widgets


def draw(sample: cc.Sample, fits: dict[str, cc.Fit], numbers: DeltaGenerator) -> None:
    copulas = {name: fit.copula for name, fit in fits.items()}
    sentence, display = densities.toolbar(sample)
    with sentence:
        text.show_sentence(display.sentence(copulas, _caption(list(copulas))))
    charts.stage(display.tiles(copulas, difference=True), click=display.click)
    densities.legend(display)
    if len(copulas) > 2:
        _difference(display, copulas)
    with numbers:
        rhos = [
            text.spearman(each.spearman_rho(), name)
            for name, each in ({"Sample": sample} | copulas).items()
        ]
        text.show_readouts(rhos, "Spearman's ρ")


def _caption(names: list[str]) -> str:
    if len(names) == 2:
        return f"Red marks where {names[0]} expects more pairs than {names[1]}, and blue fewer."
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
