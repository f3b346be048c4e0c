"""The panel in which the user chooses the data that every page then uses."""

import html
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import copula_core as cc
from copula_core.tables.table import pivot_columns

from ..ui import links, model_controls, state, widgets
from ..ui.text import literal, show_error, show_notes
from . import uploads
from .dataset import FITTING_SIZES, Dataset, Source, identity_of
from .examples import EXAMPLES, example_table
from .pairing import TRANSFORMS, pair_controls
from .session_files import Reading

_SOURCES = {"example": "Example", uploads.FILE: "File", "simulate": "Simulate"}


class Needs(NamedTuple):
    """What a page needs of the data panel."""

    example: str = "body"  # for a window that first meets data on this page
    paired: bool = True  # False if the page chooses its own columns
    unfolded: bool = False


def data_panel(needs: Needs, messages: DeltaGenerator) -> Dataset:
    """A heading that names the data, and a way to change them. On bad input the data before stay."""
    with state.owned_by_data():
        heading, problem = st.container(key="data_heading"), ""
        if state.setting("example").texts is None:
            state.setting("example").set(needs.example)  # so that the next page keeps it
        uploads.uploader()
        with st.expander("Change the data", expanded=needs.unfolded):
            source = widgets.segments(
                "Data to use", "source", _SOURCES, width="stretch", label_visibility="collapsed"
            )
            try:
                {"example": _example, uploads.FILE: _file, "simulate": _simulation}[source](needs)
            except cc.InputError as error:
                problem = str(error)
            if "dataset" not in state.memory():
                _choose_plain_example(needs.example)
            dataset = _with_fitting_size(state.memory()["dataset"])
            uploads.paste_box()
        heading.html(_heading(dataset, needs.paired))
        with messages:
            if problem:
                show_error(f"{problem} Still showing “{dataset.title}”.")
            elif needs.paired:
                _offer_garch(dataset)
            if source == uploads.FILE:
                _offer_pivot(needed=bool(problem))
                uploads.first_rows()
    return dataset


def _heading(dataset: Dataset, paired: bool) -> str:
    """A pair's names say how it was transformed."""
    details = [dataset.size, dataset.title] if paired else []
    if dataset.where:
        details.append("{} = {}".format(*dataset.where))
    if not paired and dataset.transform != "none":
        details.append(TRANSFORMS[dataset.transform])
    name = " × ".join(dataset.whole.names) if paired else dataset.title
    small = f"<small>{html.escape(' · '.join(details))}</small>" * bool(details)
    return f'<p class="summary"><b>{html.escape(name)}</b>{small}</p>'


def _offer_garch(dataset: Dataset) -> None:
    if transform := dataset.garch_transform:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info("These data show volatility clustering, which can pass for tail dependence.")
            st.button("Use GARCH residuals", on_click=dataset.use_transform, args=(transform,))


def _example(needs: Needs) -> None:
    titles = {key: each.title for key, each in EXAMPLES.items()}
    name = widgets.choice("Example", "example", titles, needs.example)
    st.caption(EXAMPLES[name].description)
    _choose_pair(_example_source(name), needs, EXAMPLES[name].events)


def _example_source(name: str) -> Source:
    return Source(EXAMPLES[name].title, example_table(name), name)


def _choose_plain_example(name: str) -> None:
    """For a window whose link names data that cannot be had."""
    source, events = _example_source(name), EXAMPLES[name].events
    choices = dict(zip("xy", source.table.default_pair(), strict=True))
    choices |= {"events": events} if events else {}
    state.memory()["dataset"] = Dataset.paired(source, choices)


def _file(needs: Needs) -> None:
    reading, problem = uploads.reading_panel()
    if reading is not None:
        reading = _widened(reading)
        key = _key_of(reading.table)
        _choose_pair(Source(reading.name, reading.table, key, reading.key, reading.recipe), needs)
    if problem:
        raise cc.InputError(problem)


def _choose_pair(source: Source, needs: Needs, events: str | None = None) -> None:
    choices = pair_controls(source, needs.paired, events)
    _choose(identity_of(source, choices), lambda: Dataset.paired(source, choices))


def _key_of(table: cc.Table) -> str:
    """What the user chose carries over to a file with the same columns, and to no other."""
    return f"file{links.short_key(list(table.frame))}"


def _widened(reading: Reading) -> Reading:
    """Offer a long file, or one with years across, as one column for each series."""
    names = state.latest("pivot_columns", reading.key, lambda: pivot_columns(reading.table))
    wide: dict[str, cc.Table] = state.latest("pivots", reading.key, dict)
    if not names:
        return reading
    key, options = f"{_key_of(reading.table)}_pivot", {name: name for name in names}
    meaning = "Pivot a long file, or one with years across, into a column for each value."
    options = {"": "(keep the rows)"} | options
    if not (by := widgets.choice("One column for each", key, options, help=meaning)):
        state.memory()["pivot_offer"] = state.setting(key), names[0]
        return reading
    if by not in wide:
        wide[by] = reading.table.pivot(by)
    show_notes(wide[by].notes[len(reading.table.notes) :])
    recipe = f"{reading.recipe}.pivot({by!r})"
    return Reading(reading.name, recipe, wide[by], f"{reading.key} by {by}")


def _offer_pivot(needed: bool) -> None:
    if offer := state.memory().pop("pivot_offer", None):
        setting, name = offer
        meaning = "The file holds several series in its rows. This gives each its own column."
        label = f"Make one column for each {literal(name)}"
        st.button(
            label,
            help=meaning,
            on_click=setting.set,
            args=(name,),
            type="primary" if needed else "secondary",
        )


def _simulation(needs: Needs) -> None:
    truth = model_controls.simulated_member("sim_")
    left, right = st.columns(2)
    with left:
        n = widgets.whole_number("Sample size", "sim_n", (10, 100_000), 500)
    with right:
        seed = widgets.whole_number(
            "Seed", "sim_seed", (0, 1_000_000), 1, "The same seed gives the same draws."
        )
    draws = f"sample = cc.Sample.from_data(*cc.{truth!r}.sample({n}, seed={seed}).T)"

    def simulate() -> Dataset:
        sample = cc.Sample.from_data(*truth.sample(n, seed).T)
        return Dataset(f"Draws from {truth.title}", sample, draws, truth=truth, draws=draws)

    _choose(draws, simulate)


def _choose(identity: Hashable, build: Callable[[], Dataset]) -> None:
    """Make these the window's data, unless they already are. They are never shared."""
    memory = state.memory()
    if "dataset" not in memory or memory["dataset"].identity != identity:
        dataset = build()
        state.memory()["dataset"] = dataset  # asked anew, which ends a run that was overtaken


def _with_fitting_size(dataset: Dataset) -> Dataset:
    if dataset.whole.n > FITTING_SIZES[0]:
        sizes = {size: str(size) for size in FITTING_SIZES}
        meaning = "Larger data are fitted on a random subsample of this size, which is faster."
        size = widgets.choice("Most pairs to fit to", "fit_pairs", sizes, help=meaning)
        if size != dataset.fitting_size:
            dataset = state.memory()["dataset"] = replace(dataset, fitting_size=size)
    return dataset
