"""The home page's picture, and what it says in words."""

from typing import NamedTuple

import streamlit as st

import copula_core as cc
from copula_core.inference.independence.testing import IndependenceTest
from copula_core.plots import points

from ..data.dataset import Dataset
from ..shell import PAGES
from ..ui import caches, live, text
from ..ui.charts import Tile
from ..ui.densities import Display
from ..ui.intervals import Intervals
from . import change_data, findings

ESTIMATE = "Estimated copula density"


class Finding(NamedTuple):
    words: str
    page: str
    query: dict[str, str | list[str]]


def scene(
    data: Dataset,
    fit: cc.Fit,
    display: Display,
    uncertainty: Intervals,
    at: live.Values,
    exact: bool,
) -> live.Scene:
    whole, models = data.whole, uncertainty.played({ESTIMATE: fit.copula}, at)
    tiles = display.tiles(models, exact)
    if exact and not display.corner:
        tiles += [
            Tile("data", points.raw_scatter(whole), "inset"),
            Tile("ranks", points.rank_scatter(whole), "inset"),
        ]
    words = findings.picture(whole.names, _test(data))
    numbers = {
        "The sample": [text.kendall(whole.kendall_tau()), text.spearman(whole.spearman_rho())]
    }
    plain = live.Scene(tiles, display.sentence({"the estimate": models[ESTIMATE]}, words), numbers)
    return uncertainty.scene(plain, [ESTIMATE], display.scale, at, exact)


def show_findings(data: Dataset, fit: cc.Fit, uncertainty: Intervals) -> None:
    """Call it after the picture is drawn, so that the test for a change does not delay that."""
    for finding in _findings(data, fit, uncertainty):
        _show(finding)
    dated = None if data.row_order == "trending" else change_data.test_over_time(data)
    if dated and (words := findings.change(dated[1])):
        _show(Finding(words, "change", {"column": dated[0]}))


def _show(finding: Finding) -> None:
    st.page_link(PAGES[finding.page].script, label=finding.words, query_params=finding.query)


def _test(data: Dataset) -> IndependenceTest | None:
    if data.row_order == "trending":
        return None
    return caches.default_test(data.whole, data.fitting_size, data.row_order)


def _findings(data: Dataset, fit: cc.Fit, uncertainty: Intervals) -> list[Finding]:
    if (test := _test(data)) is None:
        return [Finding("**No verdict** while both columns trend", "independence", {})]
    verdict = Finding(findings.verdict(test), "independence", {})
    if not findings.is_dependent(test):
        return [verdict]
    best = findings.best_family(fit)
    models = ["auto", best.family]
    return [
        verdict,
        Finding(text.strength(data.whole.kendall_tau()), "information", {}),
        Finding(
            findings.tails(fit, uncertainty.tail_difference(ESTIMATE)),
            "compare",
            {"view": "diagnostics", "models": models},
        ),
        Finding(best.words, "compare", {"view": "densities", "models": models}),
    ]
