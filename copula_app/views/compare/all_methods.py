"""The tab that shows every method at once, best first, and fills in as they finish."""

from collections.abc import Generator
from contextlib import suppress
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

import copula_core as cc
from copula_core.inference import comparison
from copula_core.inference.comparison import Comparison, Model, Scored
from copula_core.methods import TABLE
from copula_core.plots import density, multiples
from copula_core.workers import Pool

from ...shell import Page
from ...ui import background, caches, charts, densities, formulas, state, text, widgets
from ...ui.charts import Tile
from . import models, ranking

_METHODS = {row.title: name for name, row in TABLE.items()}
# The order of work, by the time taken on 1,000 pairs. The methods not named come between.
_QUICK = ("tll", "checkerboard", "naive-kernel", "maxent")
_SLOW = ("empirical-beta", "parametric", "auto")
_QUEUE = [
    TABLE[name].title
    for name in (*_QUICK, *(each for each in TABLE if each not in _QUICK + _SLOW), *_SLOW)
]
_NONE = "none"


def draw(sample: cc.Sample, page: Page) -> None:
    with page.controls:
        titles = {_NONE: "None"} | {name: row.title for name, row in TABLE.items()}
        method = widgets.choice(
            "Enlarge", "enlarged", titles, help="Show one method's estimate in full."
        )
    enlarged = None if method == _NONE else titles[method]
    done = _finished(sample)
    if enlarged and enlarged not in done:
        done.update([_scored(sample, enlarged)])
    so_far = {title: done[title] for title in _QUEUE if title in done}
    waiting = [title for title in _QUEUE if title not in so_far]
    result = comparison.rank(sample, so_far)
    if enlarged is None:
        _overview(sample, result, waiting, page)
    else:
        _one(sample, result, enlarged, page)
    if waiting:
        # The overview shows the progress itself, from the results.
        _, ended = background.follow(id(done), partial(_work, sample, done), lambda _: None)
        if ended:  # while this run was drawing
            st.rerun()


@caches.cached(4)
def _finished(sample: cc.Sample) -> dict[str, Scored]:
    """The results so far, by title. Windows with the same data fill and read one dictionary."""
    return {}


def _scored(sample: cc.Sample, title: str) -> tuple[str, Scored]:
    model: Model = _METHODS[title], {}
    scored = comparison.cross_validate(sample, model, comparison.attempt(sample, model))
    comparison.rank(sample, {title: scored})  # the model keeps its integrals, for the page
    return title, scored


def _work(sample: cc.Sample, done: dict[str, Scored]) -> Generator[None, None, None]:
    waiting = [title for title in _QUEUE if title not in done]
    yield from [None] * (len(_QUEUE) - len(waiting))
    with Pool(None, len(waiting)) as pool:
        for title, scored in pool.as_finished(partial(_scored, sample), waiting):
            done[title] = scored
            yield


def _overview(sample: cc.Sample, result: Comparison, waiting: list[str], page: Page) -> None:
    sentence, display = densities.toolbar(sample, scale_only=True)
    with sentence:
        if waiting:
            ready = len(_QUEUE) - len(waiting)
            st.progress(ready / len(_QUEUE), f"{ready} of {len(_QUEUE)} done. Now: {waiting[0]}")
        else:
            text.show_sentence(result.verdict)
    charts.stage(_tiles(result, waiting, display), click=_enlarge)
    with page.numbers:
        st.caption(
            "Click a density to enlarge it. Each method has its default settings, and all share "
            "one colour scale."
        )
        st.caption(
            "Below each is its **held-out log-likelihood** per point, ± its standard error. "
            "Higher is better, and independence has 0."
        )
        for error, failed in result.table[result.table["error"] != ""].groupby("error"):
            text.show_error(f"{', '.join(failed['model'])}: {error}")
    if not waiting:
        text.show_table(ranking.rows(result), ranking.TOOLTIPS)
        st.caption(ranking.METHOD)
        text.show_notes(result.notes)


def _tiles(result: Comparison, waiting: list[str], display: densities.Display) -> list[Tile]:
    """A tile for every method from the start, so that none changes size as the others come."""
    images = {title: display.scale.density(fit.copula) for title, fit in result.fits.items()}
    levels = density.ContourLevels.shared(images.values()) if images else None
    figures = {}
    for place, row in enumerate(result.table.itertuples(), 1):
        title = row.model if row.error else f"{place}. {row.model}"
        failure = "Could not be scored" if row.model in images else "Could not be fitted"
        below = failure if row.error else text.with_error(row.score, row.score_se)
        figures[row.model] = (
            multiples.panel(images[row.model], display.scale, levels, title, below)
            if levels and row.model in images
            else multiples.blank(title, below)
        )
    figures |= {title: multiples.blank(title, "Waiting…") for title in waiting}
    return [
        Tile(
            f"method_{_METHODS[title]}",
            figure,
            "inset",
            shared=title in images,
            clickable=title in images,
        )
        for title, figure in figures.items()
    ]


def _enlarge(place: Any) -> None:
    with suppress(TypeError, KeyError):
        _show(str(place["name"]).removeprefix("method_"))


def _show(method: str) -> None:
    state.setting("enlarged").set(method)


def _one(sample: cc.Sample, result: Comparison, title: str, page: Page) -> None:
    fit, table = result.fits.get(title), result.table
    row = table[table["model"] == title].iloc[0]
    sentence, display = densities.toolbar(sample)
    with sentence.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.button("Back", icon=":material/arrow_back:", on_click=_show, args=(_NONE,))
        if fit:
            words = (
                "Bright areas are where the estimate expects more pairs than under independence."
            )
            text.show_sentence(display.sentence({title: fit.copula}, words))
    if fit:
        charts.stage(display.tiles({title: fit.copula}), click=display.click)
        densities.legend(display)
        text.show_notes(fit.notes)
        formulas.show({title: fit})
    if row["error"]:
        with page.controls:
            text.show_error(f"{title}: {row['error']}")
    with page.numbers:
        st.caption(TABLE[_METHODS[title]].description)
        if not row["error"]:
            text.show_readouts(_readouts(result, row))
        if fit:
            models.show_descriptions({title: fit})


def _readouts(result: Comparison, row: "pd.Series[Any]") -> list[text.Readout]:
    index, scored = result.table["model"].tolist().index(row["model"]), len(result.table)
    place = f"{index + 1} of {scored}" + " so far" * (scored < len(_METHODS))
    cells = ranking.rows(result)[index]
    return [
        text.Readout("Rank", place, "The method's place by held-out log-likelihood."),
        *(
            text.Readout(label, cells[label], ranking.TOOLTIPS[label])
            for label in ("Held-out log-likelihood", "Difference from the best")
        ),
        text.kendall(row["tau"]),
        text.spearman(row["rho"]),
    ]
