"""Choosing and fitting the margins and the copulas."""

from typing import NamedTuple

import streamlit as st

import copula_core as cc
from copula_core.base.notes import about, attributed
from copula_core.margins.defaults import margin_of
from copula_core.margins.fitted import DISTRIBUTIONS, ESTIMATORS, FittedMargin
from copula_core.methods import TABLE, describe
from copula_core.risk.ensemble import DEFAULT_COPULAS, Ensemble, method_for
from copula_core.risk.queries import usual_tail

from ...data.dataset import Dataset
from ...data.events import page_events
from ...describing import MODEL_TITLES, family_name, result_name
from ...shell import Page
from ...ui import caches, text, widgets

COPULAS = {
    name: title
    for name, title in MODEL_TITLES.items()
    if (TABLE[name].margin_tolerance if name in TABLE else name != "independence")
}
MAX_COPULAS = 5  # more curves cannot be told apart
_MAX_FOR_MARGINS = 100_000  # ten distributions on a million values take over half a minute
_RATE_MEANING = "Converts return periods from rows into years: 365.25 for daily rows."


class Models(NamedTuple):
    """The chosen models. `identity` stands for them in the keys of caches."""

    ensemble: Ensemble
    data: Dataset  # cut to this page's events
    rate: float | None  # of events a year. Without one, periods are in rows.
    identity: str

    @property
    def sample(self) -> cc.Sample:
        return self.data.whole

    @property
    def tail(self) -> str:
        return self.ensemble.tail

    @property
    def notes(self) -> list[str]:
        fits, margins = self.ensemble.fits, self.ensemble.margins
        thinned = f"The margins use a seeded random subsample of {_MAX_FOR_MARGINS:,} pairs."
        return [
            *[thinned] * (self.sample.n > _MAX_FOR_MARGINS),
            *attributed({name: fit.notes for name, fit in fits.items()}),
            *(about(f"“{margin.name}”", note) for margin in margins for note in margin.notes),
        ]


def choose(page: Page, about_periods: bool) -> Models:
    """Return periods lie in the tail of the events, if there are any, and need a rate."""
    data = page.data
    with page.controls:
        data = page_events(data)
        whole, tail = data.whole, usual_tail(data.whole)
        if whole.provenance.events is None or not about_periods:
            meaning = "High for floods and claims; low for droughts and for losses on returns."
            tails = {"upper": "High", "lower": "Low"}
            tail = widgets.segments("Bad values are", "tail", tails, meaning, tail, width="stretch")
        if (rate := whole.events_per_year) is None:
            with widgets.hidden(not about_periods):
                rate = widgets.optional_decimal(
                    "Rows a year", "rate", (0.01, 100_000.0), None, _RATE_MEANING, "Not known"
                )
    with page.more, (panel := st.expander("Margins and copulas")):
        margins = _margin_choices(whole.names)
        meaning = (
            "The first gives the answer, and the others show how much it depends on the copula."
        )
        names = widgets.several(
            "Copulas", "copulas", COPULAS, DEFAULT_COPULAS, meaning, MAX_COPULAS
        )
    if not names:
        raise cc.InputError("Choose at least one copula.")
    ensemble = _ensemble(whole, data.sample, margins, tuple(names), tail)
    for name, fit in ensemble.fits.items():
        panel.caption(f"**{name}:** {text.literal(describe(fit))}")
    identity = repr((whole.digest, data.sample.n, margins, names, rate, tail))
    return Models(ensemble, data, rate, identity)


def _margin_choices(names: tuple[str, str]) -> tuple[tuple[str, str], ...]:
    """Each column's distribution and method of estimation."""
    meaning = (
        "The marginal distribution of this column; the automatic one suits the kind of events."
    )
    distributions = [
        widgets.choice(
            f"Distribution of {text.literal(name)}", f"law_{axis}", DISTRIBUTIONS, help=meaning
        )
        for name, axis in zip(names, "xy", strict=True)
    ]
    meaning = "L-moments are more stable than maximum likelihood on short records."
    method = widgets.choice("Estimate the margins by", "margin_method", ESTIMATORS, help=meaning)
    return tuple((each, method) for each in distributions)


@caches.cached(8, "Fitting…")
def _ensemble(
    whole: cc.Sample,
    part: cc.Sample,
    margins: tuple[tuple[str, str], ...],
    copulas: tuple[str, ...],
    tail: str,
) -> Ensemble:
    fits = {}
    for name in copulas:
        method, options = method_for(name, part, tail)
        fit = caches.fit(part, method, **options)
        fits[result_name(name, fit) if name in TABLE else family_name(COPULAS[name], fit)] = fit
    return Ensemble(fits, (_margin(whole, 0, *margins[0]), _margin(whole, 1, *margins[1])), tail)


@caches.cached(16)
def _margin(sample: cc.Sample, axis: int, distribution: str, method: str) -> FittedMargin:
    return margin_of(sample.subsample(_MAX_FOR_MARGINS), axis, distribution, method)
