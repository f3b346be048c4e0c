"""Choosing the columns, and fitting their vine."""

import hashlib
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import streamlit as st

import copula_core as cc
from copula_core.base.columns import as_label
from copula_core.numerics.arrays import Array
from copula_core.tables.roles import label_columns
from copula_core.tables.scales import is_scale
from copula_core.tables.table import measured_columns, several_columns
from copula_core.vines.columns import Columns, usable_columns
from copula_core.vines.edges import MAX_COLUMNS
from copula_core.vines.fitting import EXACT_METHODS
from copula_core.vines.model import Vine, kinds_of
from copula_core.vines.pairs import even_draws

from ...data.dataset import Dataset
from ...shell import Page
from ...ui import jobs, links, state, widgets
from ...ui.jobs import Reporter

_FIRST_COLUMNS = 6  # chosen at first: their 15 edges keep the first fit short
_MOST_MISSING = 0.05  # of a default column of labels, since its gaps drop whole rows
_CHECKED_ROWS = 2000  # simulated to see how often they break an inequality of the data
_MARGINS = {"empirical": "Empirical", "auto": "Parametric"}


@dataclass(frozen=True, eq=False)
class Fitted:
    vine: Vine
    columns: Columns | None  # None for a vine that was not fitted to data
    truncate: int | None
    notes: tuple[str, ...]
    key: str  # for the controls that depend on these columns
    identity: str  # a digest of the data and the settings, for caches

    @cached_property
    def draws(self) -> Array:
        return even_draws(self.vine.copula)


def choose(page: Page) -> Fitted:
    data = page.data
    table = data.any_table
    with page.controls:
        key, labelled = (
            f"columns_{links.short_key(table.pairable_columns)}",
            label_columns(table.frame),
        )
        names = widgets.several(
            "Columns",
            key,
            {name: name for name in (*table.pairable_columns, *labelled)},
            _first_columns(data, labelled, state.setting(key)),
            f"Two to {MAX_COLUMNS} columns; the time to fit grows with the square of their number.",
            MAX_COLUMNS,
        )
    with page.more, st.expander("Method and margins"):
        meaning = "The estimator of the bivariate copula on each edge of the vine."
        method = widgets.choice("Pair-copula method", "edge_method", EXACT_METHODS, help=meaning)
        meaning = (
            "The number of trees to fit; deeper ones are taken to be independent, to save time."
        )
        depths = {None: "All"} | {each: str(each) for each in (1, 2, 3, 5, 10)}
        truncate = widgets.choice("Truncation level", "trees", depths, help=meaning)
        margins = widgets.segments(
            "Margins",
            "margins",
            _MARGINS,
            "Empirical margins stay within the observed values, and parametric ones extrapolate.",
        )
    if len(names) < 2:
        raise cc.InputError("Choose at least two columns.")
    page.uses_columns(data, [name for name in names if name not in labelled])
    origin = (data.source.key, data.source.version) if data.source else data.identity
    inputs = origin, data.transform, data.where, data.fitting_size
    work = partial(_fit, data, table, names, method, truncate, margins)
    with page.picture:
        return jobs.kept("Fitting the edges…", (*inputs, *names, method, truncate, margins), work)


def _first_columns(data: Dataset, labelled: list[str], chosen: state.Setting) -> list[str]:
    """Measurements and then labels. Links from before labels were offered keep their columns."""
    table = data.any_table
    measured = measured_columns(table)[:_FIRST_COLUMNS]
    scales = [name for name in table.pairable_columns if is_scale(table.frame[name])]
    labels = [
        name
        for name in (*scales, *labelled)
        if name not in measured
        and table.frame[name].nunique() > 1
        and table.frame[name].isna().mean() <= _MOST_MISSING
        and not (data.where and data.where[0] == name)
    ]
    first = [*measured, *labels][:_FIRST_COLUMNS]
    if (released := state.setting(links.MEASUREMENTS_ONLY)).texts:
        released.clear()
        if first != measured and chosen.texts is None:
            chosen.set(measured)
    return first


def _fit(
    data: Dataset,
    table: cc.Table,
    names: list[str],
    method: str,
    truncate: int | None,
    margins: str,
    progress: Reporter,
) -> Fitted:
    frame, notes = several_columns(table, names, data.transform, data.where)
    columns = usable_columns(frame, categories=True, keep=list(frame))
    notes += columns.notes
    rows = np.arange(len(columns.values))
    if len(rows) > (size := data.fitting_size):
        notes.append(
            f"The vine uses a seeded random subsample of {size:,} of the {len(rows):,} rows."
        )
        rows = np.sort(np.random.default_rng(0).permutation(len(rows))[:size])
    columns, settings = columns.subset(rows), (method, truncate, margins)
    content = columns.values.tobytes() + repr((columns.names, columns.kinds, settings)).encode()
    identity = hashlib.sha256(content).hexdigest()
    work = partial(cc.fit_vine, columns, method, truncate=truncate, margins=margins)
    vine = jobs.shared(identity, work, progress)
    notes += [*vine.notes, *_code_notes(vine)]
    if vine.at_least:
        broken = vine.sample(_CHECKED_ROWS, 0).attrs["notes"]
        notes += [f"Without a condition, {note}" for note in broken]
    return Fitted(vine, columns, truncate, tuple(notes), links.short_key(vine.names), identity)


def _code_notes(vine: Vine) -> list[str]:
    """What the axes of ordered labels show. The vine's own notes cover unordered ones."""
    return [
        f"On axes, “{margin.name}” is coded as "
        + ", ".join(
            f"{code:g} for {as_label(label)}" for code, label in kind.labels_in(margin.data).items()
        )
        + "."
        for margin, kind in zip(vine.margins, kinds_of(vine), strict=True)
        if kind.labels and kind.ordered
    ]
