"""The tabs that show the vine itself: its pairs, its trees and how well it predicts."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

import copula_core as cc
from copula_core.plots import vines
from copula_core.vines import latent
from copula_core.vines.edges import Edge
from copula_core.vines.model import in_brief
from copula_core.vines.pairs import pair_densities
from copula_core.vines.scoring import held_out

from ...shell import Page
from ...ui import charts, densities, jobs, state, text, widgets
from ...ui.charts import Tile
from .. import sentences
from .model import Fitted

_MAX_SHOWN = 8  # columns in the matrix, beyond which its panels are too small to read
_MAX_POINTS = 6000  # sets the size of the scatter plots, so that the browser draws them quickly
_STRONGEST = 7  # edges listed, so that they fit beside the matrix
_NONE_FOUND = "On dotted edges no dependence was found. "
SIMPLIFYING = (
    "A vine makes the simplifying assumption: how two columns depend on each other, given some "
    "others, is the same whatever values those others take."
)


def pairs(page: Page, fitted: Fitted) -> None:
    names, copula = fitted.vine.names, fitted.vine.copula
    shown, size = shown_columns(page, fitted), len(fitted.vine.margins[0].data)
    dependent = [edge for edge in copula.edges if not edge.independent]
    text.headline(sentences.dependent_edges(len(dependent), len(copula.edges), len(names), size))
    picture, beside = st.columns([5, 3], gap="medium")
    with picture:
        points = draw_pairs(fitted, shown)
    strongest = sorted(dependent, key=lambda edge: -abs(edge.copula.kendall_tau()))[:_STRONGEST]
    with beside.container(key="answers"):
        text.show_readouts(
            [
                text.Readout(
                    edge.label(names),
                    text.number(edge.copula.kendall_tau(), 2),
                    in_brief(edge.copula),
                )
                for edge in strongest
            ],
            "The strongest edges, by the model's Kendall's τ" * bool(strongest),
        )
        st.caption(SIMPLIFYING)
        if any(len(np.unique(fitted.vine.margins[each].data)) < size / 2 for each in shown):
            st.caption("Tied values and labels are spread over their ranks, in a simulated order.")
        st.caption(
            about_densities(fitted) + f" {points:,} rows of the data are shown." * (points < size)
        )


def shown_columns(page: Page, fitted: Fitted) -> list[int]:
    names = fitted.vine.names
    if len(names) <= _MAX_SHOWN:
        return list(range(len(names)))
    with page.controls:
        key, options = f"shown_{fitted.key}", {name: name for name in names}
        chosen = widgets.several("Columns shown", key, options, names[:_MAX_SHOWN], most=_MAX_SHOWN)
    if len(chosen) < 2:
        raise cc.InputError("Choose at least two columns to show.")
    return [names.index(name) for name in chosen]


def draw_pairs(fitted: Fitted, shown: list[int]) -> int:
    """Returns the number of rows drawn, which are simulated if the vine has no data."""
    with st.spinner("Simulating…"):
        images = pair_densities(fitted.vine.copula, fitted.draws, shown)
    rng = np.random.default_rng(0)
    values = fitted.draws if fitted.columns is None else fitted.columns.values
    rows = rng.permutation(values[:, shown])[: min(2 * _MAX_POINTS // len(images), 1000)]
    places = {(shown.index(a), shown.index(b)): image for (a, b), image in images.items()}
    names = [fitted.vine.names[each] for each in shown]
    drawn = vines.matrix(names, latent.placed(rows, rng), places)
    if fitted.columns is None:
        drawn["layout"]["title"]["text"] = "Simulated ranks below the diagonal, and densities above"
    charts.stage([Tile("matrix", drawn)])
    return len(rows)


def about_densities(fitted: Fitted) -> str:
    return (
        "A density of 1 means independence. Those of pairs that no edge of the first tree joins "
        f"are smoothed from {len(fitted.draws):,} simulated rows."
    )


def trees(page: Page, fitted: Fitted) -> None:
    names, copula = fitted.vine.names, fitted.vine.copula
    with page.controls:
        depths = {each: str(each) for each in range(1, copula.trees + 1)}
        meaning = "The first tree joins columns, and each later one the edges of the tree before."
        depth = widgets.choice("Tree", f"tree_{fitted.key}", depths, help=meaning)
        edges = sorted(
            (edge for edge in copula.edges if edge.tree == depth),
            key=lambda edge: -abs(edge.copula.kendall_tau()),
        )
        key, labels = f"edge{depth}_{fitted.key}", {edge: edge.label(names) for edge in edges}
        by_value = {_in_link(edge, names): edge for edge in edges}
        options = {value: labels[edge] for value, edge in by_value.items()}
        edge = by_value[widgets.choice("Edge", key, options, help="The pair copula to show.")]
    text.headline(f"{labels[edge]}: {in_brief(edge.copula)}.")
    sample = _sample(fitted, edge)
    display = densities.Display(sample=sample)
    models = {"The chosen edge": edge.copula}
    density = display.densities(models)[0]._replace(shared=False, same_axes=False, clickable=False)
    graph = Tile("tree", vines.tree(edges, names, edge), clickable=True)

    def click(place: Any) -> None:
        with suppress(TypeError, KeyError, ValueError):
            middles = vines.tree_places(edges).mean(axis=1)
            nearest = np.hypot(*(middles - [float(place["x"]), float(place["y"])]).T).argmin()
            state.setting(key).set(_in_link(edges[nearest], names))

    charts.stage([graph, density, *display.curves(models)], click=click)
    with page.numbers:
        text.show_readouts(
            [
                text.kendall(edge.copula.kendall_tau()),
                text.information(edge.copula.mutual_information()),
            ]
        )
    numbered = "; ".join(f"{place}: {name}" for place, name in enumerate(names, 1))
    st.caption(
        "Click the mark on an edge for its density. "
        + ("Dotted edges are independent. " if fitted.columns is None else _NONE_FOUND)
        + f"The nodes are sets of columns ({text.literal(numbered)}). " * (depth > 1)
        + SIMPLIFYING
    )


def prediction(page: Page, fitted: Fitted) -> None:
    if fitted.columns is None:
        raise cc.InputError("Prediction needs data to hold out.")
    work = partial(held_out, fitted.columns, fitted.vine.method, fitted.truncate)
    once = partial(jobs.shared, f"scores {fitted.identity}", work)
    try:
        table = jobs.kept("Fitting each model to half of the rows…", fitted.identity, once)
    except cc.InputError as error:
        raise cc.InputError(
            f"Half of the rows are too few to fit these models to. {error}"
        ) from None
    others = list(table.itertuples())[1:]
    verdicts = " and ".join(
        (
            "about as well as"
            if abs(row.behind) <= 2 * row.error
            else "better than"
            if row.behind > 0
            else "worse than"
        )
        + f" the {row.Index}"
        for row in others
    )
    text.headline(f"This vine predicts held-out rows {verdicts}.")
    charts.show(vines.scores(table), "scores", share=0.5)
    meaning = "The difference in held-out log-likelihood per row, ± its standard error."
    with page.numbers:
        text.show_readouts(
            [
                text.Readout(row.Index, text.with_error(row.behind, row.error), meaning)
                for row in others
            ],
            "This vine's gain over",
        )
    st.caption(
        "Each model is fitted to half of the rows and scored on the other half, both ways round. "
        "Independence has a held-out log-likelihood of 0, and higher is better."
    )


def _in_link(edge: Edge, names: Sequence[str]) -> str:
    """Released links spell an edge in this way, however the page comes to label it."""
    first, second, *given = (f"“{names[each]}”" for each in (edge.first, edge.second, *edge.given))
    return f"{first} and {second}" + f" given {', '.join(given)}" * bool(given)


def _sample(fitted: Fitted, edge: Edge) -> cc.Sample | None:
    """Only the first tree's edges join the data's own values."""
    if edge.given or fitted.columns is None:
        return None
    ends = [edge.first, edge.second]
    names = [fitted.vine.names[each] for each in ends]
    return cc.Sample.from_data(pd.DataFrame(fitted.columns.values[:, ends], columns=names))
