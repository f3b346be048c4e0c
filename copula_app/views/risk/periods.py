"""The tab of return periods."""

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

import copula_core as cc
from copula_core.io.export import to_csv
from copula_core.plots import risk
from copula_core.risk import queries
from copula_core.risk.joint import KINDS, period_unit

from ...shell import Page
from ...ui import caches, live, sliders, state, widgets
from ...ui.charts import Tile
from . import answers
from .models import Models

_STOPS = (2, 3, 5, 7, 10, 15, 20, 30, 50, 75, 100, 150, 200, 300, 500, 1000, 2000, 5000, 10_000)
_KIND_MEANING = (
    "An event counts if it passes both levels (AND), at least one (OR), or lies anywhere beyond "
    "the copula's level curve through the point (Kendall)."
)
_KIND_CAPTIONS = {
    "and": "An AND return period is the mean time between events that pass both levels.",
    "or": "An OR return period is the mean time between events that pass at least one level.",
    "kendall": "A Kendall return period is the mean time between events anywhere beyond the curve.",
}


def curves(
    models: dict[str, cc.JointModel], period: float, kind: str, rate: float | None, tail: str
) -> dict[str, risk.Curve]:
    """A model that has no such curve gets an empty one, and so keeps its colour."""
    found = dict.fromkeys(models, risk.Curve(np.empty(0), np.empty(0), (np.nan, np.nan)))
    for name, model in models.items():
        with suppress(cc.InputError):
            event = model.design_event(period, kind, rate, tail=tail)
            found[name] = risk.Curve(*model.period_curve(period, kind, rate, tail=tail), event)
    return found


def draw(page: Page, models: Models) -> None:
    ensemble, sample, rate, tail = models.ensemble, models.sample, models.rate, models.tail
    with page.controls:
        period, kind = _controls(rate)
    longest = 10.0 ** max(np.ceil(np.log10(3 * period)), 3)
    behind = _backdrop(models.identity, kind, longest, models)
    point = _point(behind)

    def question(period: float) -> queries.Question:
        if point:
            return queries.periods(sample, point, kind, rate, tail)
        return queries.design_event(sample, period, kind, rate, tail)

    with page.controls:
        shown = answers.Shown(models, question(period), answers.resampled(models, question(period)))
    sentence, picture, numbers = answers.places()

    def scene(at: live.Values, exact: bool) -> live.Scene:
        # A frame leaves out no answer, so that at the slider's stops the page finds them all cached.
        period = float(at["period"])
        found = _curves(models.identity, period, kind, models)
        title = f"{queries.period_name(period, rate)} {KINDS[kind]} curves"
        drawn = risk.period_curves(behind, found, f"{title}, with their design events ◆")
        now = shown if exact else answers.Shown(models, question(period))
        if point:
            drawn = risk.with_point(drawn, *point)
        elif now.stage:
            drawn = risk.with_cloud(drawn, now.stage.replicates.values)
        return live.Scene([Tile("periods", drawn, clickable=True)], now.sentence, table=now.table)

    with picture:
        inputs = models.identity, kind, point, longest
        drawn = live.show(scene, inputs, sentence=sentence, numbers=numbers, click=_click)
    st.caption(
        f"{_KIND_CAPTIONS[kind]} The design event is the most likely point on a curve. The shaded "
        f"bands are the return periods under “{ensemble.lead}”. Click a point to see its "
        "return period."
    )
    with numbers:
        if point:
            widgets.clear_point("point")
        place = point or shown.answers.main
        about = ensemble.cautions if point else partial(ensemble.design_cautions, kind=kind)
        cautions = about(*place) if np.isfinite(place).all() else []
        shown.finish(page, "point" if point else "design", drawn.tiles[0].figure, cautions)
    with page.more:
        widgets.download("The curves", "risk-curves.csv", lambda: _as_csv(models, period, kind))


def _controls(rate: float | None) -> tuple[float, str]:
    if rate is None:
        st.caption(
            "These data have no dates, so periods are in rows. For years, fill in “Rows a year”."
        )
    label, meaning = f"Return period, in {period_unit(rate)}s", "The mean time between such events."
    period = sliders.slider(label, "period", (2.0, 1e4), 100.0, 1.0, meaning, stops=_STOPS)
    kind = widgets.segments("Kind of return period", "kind", KINDS, _KIND_MEANING, width="stretch")
    return period, kind


@caches.cached(256)
def _curves(identity: str, period: float, kind: str, _models: Models) -> dict[str, risk.Curve]:
    return curves(_models.ensemble.models, period, kind, _models.rate, _models.tail)


@caches.cached(16)
def _backdrop(identity: str, kind: str, longest: float, _models: Models) -> risk.Backdrop:
    lead = _models.ensemble.models[_models.ensemble.lead]
    return risk.backdrop(lead, _models.sample, kind, _models.rate, longest, _models.tail)


def _click(place: Any) -> None:
    with suppress(TypeError, KeyError, ValueError):
        state.setting("point").set(f"{float(place['x']):.6g},{float(place['y']):.6g}")


def _point(behind: risk.Backdrop) -> tuple[float, float] | None:
    """The point that was clicked, if it lies in this picture."""
    x, y = widgets.point("point") or (np.nan, np.nan)
    (left, right), (bottom, top) = behind.ranges
    return (x, y) if left <= x <= right and bottom <= y <= top else None


def _as_csv(models: Models, period: float, kind: str) -> str:
    found = _curves(models.identity, period, kind, models)
    rows = [
        (name, period, kind, x, y)
        for name, curve in found.items()
        for x, y in zip(curve.x, curve.y, strict=True)
    ]
    x, y = models.sample.names
    table = pd.DataFrame(rows, columns=["model", "period", "kind", f"x: {x}", f"y: {y}"])
    return to_csv(table.assign(unit=f"{period_unit(models.rate)}s", tail=models.tail))
