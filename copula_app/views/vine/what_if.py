"""The tab that sets some columns and shows how the others shift."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import streamlit as st

import copula_core as cc
from copula_core.base.columns import as_label
from copula_core.io.export import to_csv
from copula_core.margins.fitted import FittedMargin
from copula_core.numerics.arrays import Array
from copula_core.plots import vines
from copula_core.plots.style import Figure
from copula_core.vines.kinds import Label, for_export
from copula_core.vines.model import kinds_of

from ...shell import Page
from ...ui import caches, live, sliders, text, widgets
from ...ui.charts import Tile
from .. import sentences
from .model import Fitted

_DRAWS = 2000  # puts a median within about one percentile, and is quick enough for a slider
_MAX_SHOWN = 12  # panels that stay readable on one screen
_MAX_LIVE_EDGES = 30  # with more, frames take too long to compute ahead
_MODES = {"at": "At", "above": "At least", "below": "At most"}
_VERBS = {"at": "is", "above": "is at least", "below": "is at most"}


class _Choice(NamedTuple):
    mode: str
    label: Label | None = None  # a number comes from its live slider instead


class _Response(NamedTuple):
    """How one column responds to a condition."""

    figure: Figure
    readout: text.Readout
    shift: float  # in probability
    medians: tuple[float, float] | None = None  # conditional and unconditional; labels have none
    change: str = ""  # of a label's share, in words


def draw(page: Page, fitted: Fitted) -> dict[str, Any]:
    """Returns the conditions in force."""
    vine, options = fitted.vine, dict(enumerate(fitted.vine.names))
    with page.controls:
        names, key = {name: name for name in vine.names}, f"set_{fitted.key}"
        meaning = "The columns whose values you fix, to see how the others respond."
        picked = widgets.several(
            "Condition on", key, names, vine.names[:1], meaning, most=len(names) - 1
        )
        chosen = [vine.names.index(name) for name in picked]
        choices = {place: _controls(fitted, place) for place in chosen}
    others, kinds = [place for place in options if place not in chosen], kinds_of(vine)
    usual = {
        place: kinds[place].rounded(vine.margins[place].ppf(fitted.draws[:, place]))
        for place in others
    }

    def value(place: int, at: live.Values) -> Any:
        mode, label = choices[place]
        if label is not None:
            return label
        number = at[_key(fitted, place)]
        if kinds[place].decimals == 0 and mode == "at":  # the slider's box takes any number
            return float(kinds[place].rounded(np.array(number)))
        return number

    def conditions(at: live.Values) -> dict[str, Any]:
        values = {place: value(place, at) for place in chosen}
        return {
            options[place]: {"at": each, "above": (each, None), "below": (None, each)}[
                choices[place].mode
            ]
            for place, each in values.items()
        }

    def scene(at: live.Values, exact: bool) -> live.Scene:
        rows = _rows(fitted.identity, conditions(at), fitted)
        responses = {
            place: (_shares if kinds[place].labels else _medians)(
                fitted, place, usual[place], rows[options[place]], bool(chosen)
            )
            for place in others
        }
        said = " and ".join(
            f"{options[place]} {_VERBS[mode]} "
            + (f"{value(place, at):g}" if label is None else as_label(label))
            for place, (mode, label) in choices.items()
        )
        numeric = [place for place in others if not kinds[place].labels]
        moved = max(numeric or others, key=lambda place: responses[place].shift)
        if medians := responses[moved].medians:
            shift = responses[moved].shift
            sentence = sentences.median_shift(said, options[moved], medians, shift, len(numeric))
        else:
            sentence = f"If {said}, {responses[moved].change}."
        groups = {
            "Conditional medians": [each.readout for each in responses.values() if each.medians],
            "Conditional shares": [each.readout for each in responses.values() if not each.medians],
        }
        return live.Scene(
            [Tile(f"shift_{place}", responses[place].figure) for place in others[:_MAX_SHOWN]],
            sentence if chosen else "Choose a column to condition on.",
            {title: readouts for title, readouts in groups.items() if readouts},
        )

    sentence = text.headline()
    quick = sum(not edge.independent for edge in vine.copula.edges) <= _MAX_LIVE_EDGES
    inputs = fitted.identity, choices
    live.show(scene, inputs, sentence=sentence, numbers=page.numbers, reserve=60, frames=quick)
    st.caption(
        "Grey: the unconditional distribution. Blue: the conditional one. Both are simulated, and "
        "curves are scaled to the same height."
        + " Bars show the share of each label." * any(kinds[place].labels for place in others)
        + f" The first {_MAX_SHOWN} columns are drawn." * (len(others) > _MAX_SHOWN)
    )
    given = conditions(live.values())
    text.show_notes(_rows(fitted.identity, given, fitted).attrs["notes"])
    return given


def offer_downloads(page: Page, fitted: Fitted, given: dict[str, Any]) -> None:
    with page.more:
        count = widgets.whole_number("Rows to simulate", "rows", (1, 100_000), 1000)
        widgets.download(
            "Simulated rows" + ", under the condition" * bool(given),
            "vine-simulated.csv",
            lambda: to_csv(for_export(fitted.vine.sample(count, 0, given), kinds_of(fitted.vine))),
        )
        widgets.download("The model as JSON", "vine-model.json", lambda: cc.dumps(fitted.vine))


def _medians(fitted: Fitted, place: int, usual: Array, drawn: pd.Series, given: bool) -> _Response:
    margin, values = fitted.vine.margins[place], drawn.to_numpy(float)
    medians = float(np.median(values)), float(np.median(usual))
    readout = text.Readout(
        margin.name,
        text.significant(medians[0], 4),
        "The conditional median, with the unconditional one beside it.",
        f"from {text.significant(medians[1], 4)}",
    )
    figure = vines.shift(margin.name, usual, values if given else None)
    return _Response(figure, readout, abs(np.subtract(*margin.cdf(medians))), medians)


def _shares(fitted: Fitted, place: int, usual: Array, drawn: pd.Series, given: bool) -> _Response:
    margin = fitted.vine.margins[place]
    labels = kinds_of(fitted.vine)[place].labels_in(margin.data)
    before = np.array([np.mean(usual == code) for code in labels])
    now = np.array([(drawn == label).mean() for label in labels.values()])
    names, most = [as_label(label) for label in labels.values()], int(now.argmax())
    readout = text.Readout(
        margin.name,
        f"{now[most]:.0%} {names[most]}",
        "The most common label under the condition, with its unconditional share beside it.",
        f"from {before[most]:.0%}",
    )
    change = (
        f"the most common label of {margin.name} is {names[most]}, in {now[most]:.0%} of rows "
        f"against {before[most]:.0%} without the condition"
    )
    figure = vines.label_shares(margin.name, names, before, now if given else None)
    return _Response(figure, readout, float(np.abs(now - before).max()), change=change)


def _controls(fitted: Fitted, place: int) -> _Choice:
    margin, kind, key = (
        fitted.vine.margins[place],
        kinds_of(fitted.vine)[place],
        _key(fitted, place),
    )
    label = None
    if kind.labels:
        labels = {each: as_label(each) for each in kind.labels_in(margin.data).values()}
        meaning = "The label that this column is conditioned on."
        label = widgets.choice(text.literal(margin.name), key, labels, help=meaning)
    else:
        _slider(margin, key)
    if not kind.ordered:
        return _Choice("at", label)
    mode = widgets.segments(
        text.literal(margin.name),
        f"{key}_mode",
        _MODES,
        "Condition on exactly this value, or on all values above or below it.",
        label_visibility="collapsed",
        width="stretch",
    )
    return _Choice(mode, label)


def _slider(margin: FittedMargin, key: str) -> None:
    """It stops at values that occur, so that a discrete column gets its own levels."""
    shares = np.append(np.linspace(0, 1, 21), 0.85)
    if len(margin.data):
        values = np.quantile(margin.data, shares, method="nearest")
    else:
        values = np.array([float(f"{each:.4g}") for each in margin.ppf(shares.clip(0.01, 0.99))])
    stops, default = np.unique(values[:-1]).tolist(), float(values[-1])
    span = stops[-1] - stops[0]
    reach = 0 if margin.distribution == "empirical" or not len(margin.data) else span
    limits = stops[0] - reach, stops[-1] + reach
    meaning = "The value that this column is conditioned on."
    sliders.slider(margin.name, key, limits, default, span / 100, meaning, stops=tuple(stops))


def _key(fitted: Fitted, place: int) -> str:
    return f"given{place}_{fitted.key}"


@caches.cached(32, "Simulating…")
def _rows(identity: str, given: dict[str, Any], _fitted: Fitted) -> pd.DataFrame:
    return _fitted.vine.sample(_DRAWS, 0, given)
