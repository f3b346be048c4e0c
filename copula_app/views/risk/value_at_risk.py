"""The tab of the value at risk of a weighted sum."""

import streamlit as st

import copula_core as cc
from copula_core.base.returns import holds_returns
from copula_core.plots import risk
from copula_core.plots.style import Trace
from copula_core.risk import queries

from ...shell import Page
from ...ui import caches, live, sliders, state, text, widgets
from ...ui.charts import strip
from . import answers
from .models import Models

_WEIGHTS = "weight_x", "weight_y"
_LEVELS = (0.5, 0.75, 0.9, 0.95, 0.975, 0.99, 0.995, 0.998, 0.999, 0.9995, 0.9999)


def draw(page: Page, models: Models) -> None:
    sample, tail = models.sample, models.tail
    with page.controls:
        weights = _weights(sample)
        meaning = "The weighted sum is no worse than its value at risk with this probability."
        level = sliders.slider(
            "Confidence level", "level", (0.5, 0.9999), 0.99, 0.0001, meaning, stops=_LEVELS
        )
    if weights is None:
        _ask_for_weights(sample)
        return
    question = queries.value_at_risk(sample, weights, level, tail)
    with page.controls:
        shown = answers.Shown(models, question, answers.resampled(models, question))
    losses = queries.loss_weights(weights, tail)
    tails, axis = _tails(models.identity, losses, models), queries.weighted_sum(sample, weights)
    sentence, picture, numbers = answers.places()

    def scene(at: live.Values, exact: bool) -> live.Scene:
        asked = queries.value_at_risk(sample, weights, at["level"], tail)
        now = shown if exact else answers.Shown(models, asked, exact=False)
        title = f"The {tail} tail of the sum"
        figure = risk.total_figure(
            tails, at["level"], title=title, axis=axis, lower=tail == "lower"
        )
        return live.Scene([strip("total", figure)], now.sentence, table=now.table)

    with picture:
        drawn = live.show(scene, (models.identity, weights), sentence=sentence, numbers=numbers)
    st.caption(
        "Each curve crosses the horizontal line at its value at risk. The expected shortfall is the "
        "mean of the sum beyond that."
        + " After GARCH, both use the forecast mean and volatility of the step after the last row, "
        "and are in the units of the returns." * (sample.provenance.forecasts is not None)
    )
    with numbers:
        cautions = models.ensemble.total_cautions(level) if min(weights) > 0 else []
        shown.finish(page, "total", drawn.tiles[0].figure, cautions)


def _weights(sample: cc.Sample) -> tuple[float, float] | None:
    """None until the user gives one, since the columns may have units that cannot be added."""
    first, second = (
        widgets.optional_decimal(
            f"Weight of {text.literal(queries.weighted_sum(sample, alone))}",
            key,
            (-1e6, 1e6),
            help="This variable's coefficient in the sum, such as 0.6 for 60% of a portfolio.",
            empty="1",
        )
        for alone, key in zip([(1, 0), (0, 1)], _WEIGHTS, strict=True)
    )
    if first is None and second is None:
        return None
    return 1.0 if first is None else first, 1.0 if second is None else second


def _ask_for_weights(sample: cc.Sample) -> None:
    def weigh(each: float) -> None:
        for key in _WEIGHTS:
            state.setting(key).set(each)

    if holds_returns(sample):
        text.headline("Give the weights of a portfolio to see its value at risk.")
        st.button("Half in each", on_click=weigh, args=(0.5,))
        return
    text.headline(
        "A sum of {} and {} means something only if their weights put them in one unit. "
        "Give the weights to see its value at risk.".format(*sample.names)
    )
    st.button("They have the same unit: add them", on_click=weigh, args=(1.0,))


@caches.cached(16, "Integrating…")
def _tails(identity: str, weights: tuple[float, float], _models: Models) -> list[Trace]:
    return risk.total_tails(*_models.ensemble.total_tails(weights))
