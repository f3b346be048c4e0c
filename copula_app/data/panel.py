"""The panel in which the user chooses the data that every page then uses."""

import html
import zlib
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import copula_core as cc
from copula_core.base.serial import volatility_clusters
from copula_core.families.model import ParametricCopula
from copula_core.tables.ordering import listed_by
from copula_core.tables.pivoting import series_columns

from ..ui import caches, model_controls, widgets
from ..ui.text import literal, show_error
from . import uploads
from .desk import Reading
from .events import event_controls, suited_kind
from .examples import EXAMPLES, example_table
from .pairing import TRANSFORMS, pair_controls

# How many pairs the pages fit to. The first keeps them quick; the user may ask for more.
_FITTING_SIZES = (5_000, 20_000, 100_000)
_SOURCES = {"example": "Example", "file": uploads.FILE_SOURCE, "simulate": "Simulate"}
_WITH_GARCH = {"none": "garch", "log-returns": "log-returns-garch"}


@dataclass(frozen=True)
class Dataset:
    """The chosen pair, with the table it came from or the copula it was drawn from."""

    title: str
    whole: cc.Sample
    recipe: str  # Python that makes `sample` again
    table: cc.Table | None = None
    truth: ParametricCopula | None = None
    transform_key: str = ""  # of the control that takes differences or returns
    fitting_size: int = _FITTING_SIZES[0]
    transform: str = "none"
    where: tuple[str, str] | None = None

    @property
    def size(self) -> str:
        n, rate = self.whole.n, self.whole.events_per_year
        return (
            f"{n:,} pairs"
            if rate is None
            else f"{n:,} events, {rate:.{1 if rate >= 1 else 2}f}".removesuffix(".0") + " a year"
        )

    @cached_property
    def calming_transform(self) -> str | None:
        """The GARCH transform to offer, if the pair clusters in volatility."""
        if not self.transform_key or self.whole.events_per_year is not None:
            return None
        remedy = _WITH_GARCH.get(self.transform)
        return remedy if remedy and volatility_clusters(self.whole) else None

    @cached_property
    def row_order(self) -> str:
        """The kind of `RowOrder`. A table's other columns can show that it is no time series."""
        kind = caches.order_of_rows(self.whole).kind
        if kind in ("stationary", "trending") and self.table is not None and not self.where:
            return "sorted" if listed_by(self.table.frame, self.whole.names) else kind
        return kind

    @property
    def full_recipe(self) -> str:
        thinning = f"\nsample = sample.subsample({self.fitting_size})"
        return self.recipe + thinning * (self.whole.n > self.fitting_size)

    @cached_property
    def sample(self) -> cc.Sample:
        """The pairs that models are fitted to."""
        part = self.whole.subsample(self.fitting_size)
        if part is self.whole:
            return part
        note = f"Models use a seeded random subsample of {part.n:,} of the {self.whole.n:,} pairs."
        return replace(part, notes=(*part.notes, note))


def data_panel(page: str, messages: DeltaGenerator) -> Dataset:
    """A summary of the data, and a way to change them. On bad input the data from before stay."""
    summary, problem = st.container(), ""
    events_place = st.container() if page == "risk" else None
    uploads.uploader(page)
    with st.expander("Change the data", expanded=page == "home"):
        source = widgets.segments(
            "Data to use", "data", _SOURCES, width="stretch", label_visibility="collapsed"
        )
        try:
            if source == "example":
                _example(page, events_place)
            elif source == "file":
                _file(page, events_place)
            else:
                _simulation()
        except cc.InputError as error:
            problem = str(error)
        if "dataset" not in st.session_state:
            name = _first_example(page)
            choices = {"events": "peaks"} if name == "waves" else {}
            _choose(
                "default", lambda: _pair(EXAMPLES[name].title, example_table(name), choices, None)
            )
        dataset = _with_fitting_size(st.session_state["dataset"])
        uploads.paste_box(page)
    names, title = html.escape(" × ".join(dataset.whole.names)), html.escape(dataset.title)
    lines = f"<b>{names}</b><small>{dataset.size} · {title}</small>"
    summary.html(f'<p class="summary">{f"<b>{title}</b>" if page == "vine" else lines}</p>')
    with messages:
        if problem:
            show_error(f"{problem} Still showing “{dataset.title}”.")
        else:
            _offer_garch(dataset)
        if source == "file":
            uploads.first_rows(page)
            with st.container(horizontal=True):
                uploads.offer_missing_codes()
                _offer_pivot()
    return dataset


def use_transform(dataset: Dataset, transform: str) -> None:
    """Set the panel's own control, from a callback."""
    st.session_state[dataset.transform_key] = TRANSFORMS[transform]


def _offer_garch(dataset: Dataset) -> None:
    if transform := dataset.calming_transform:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(
                "Calm and wild spells alternate in these data, which can pass for tail dependence."
            )
            st.button("Use GARCH residuals", on_click=use_transform, args=(dataset, transform))


def _first_example(page: str) -> str:
    return {"risk": "waves", "vine": "penguins"}.get(page, "body")


def _example(page: str, events_place: DeltaGenerator | None) -> None:
    """Until the user chooses, a page opens on its own example, whatever another has shown."""
    state, first = st.session_state, _first_example(page)
    if any(each == "example" or each.startswith("body_") for each in st.query_params):
        state["example_chosen"] = True
        first = first if "example" in st.query_params else "body"
    if first != "body" and "example" in state and not state.get("example_chosen"):
        state["example"] = EXAMPLES[first].title
    titles = {key: each.title for key, each in EXAMPLES.items()}
    name = widgets.choice("Example", "example", titles, first)
    st.caption(EXAMPLES[name].description)
    table = example_table(name)
    choices = pair_controls(table, name, page != "vine")
    x, y = table.default_pair()
    if name != "body" or choices != {"x": x, "y": y, "transform": "none", "lag": 0}:
        state["example_chosen"] = True
    if page != "vine":
        choices |= _events(table, name, choices, "peaks" if name == "waves" else "", events_place)
    _choose((name, repr(choices)), lambda: _pair(EXAMPLES[name].title, table, choices, None, name))


def _events(
    table: cc.Table, key: str, pair: dict[str, Any], start: str, place: DeltaGenerator | None
) -> dict[str, Any]:
    if suited_kind(table) is None:
        return {}
    with place or st.container():
        return event_controls(key, table.numeric_columns.index(pair["x"]), start)


def _file(page: str, events_place: DeltaGenerator | None) -> None:
    """Only the risk page has a place for events, and only there does a series start on them."""
    reading, problem = uploads.reading_panel()
    if reading is not None:
        reading = _widened(reading)
        key = _key_of(reading.table)
        choices = pair_controls(reading.table, key, page != "vine")
        # Who has chosen returns is after the risk of every row.
        starts = events_place is not None and choices["transform"] == "none"
        start = (starts and suited_kind(reading.table)) or ""
        if page != "vine":
            choices |= _events(reading.table, key, choices, start, events_place)
        _choose(
            (reading.key, repr(choices)),
            lambda: _pair(reading.name, reading.table, choices, reading.recipe, key),
        )
    if problem:
        raise cc.InputError(problem)


def _key_of(table: cc.Table) -> str:
    """Choices carry over to a file with the same columns, and start afresh for any other."""
    return f"file{zlib.crc32(repr(list(table.frame)).encode()):x}"


def _widened(reading: Reading) -> Reading:
    """Offer a long file as one column for each ticker or station."""
    state = st.session_state
    if state.get("long_file", (None,))[0] != reading.key:
        state["long_file"] = reading.key, series_columns(reading.table), {}
    _, names, wide = state["long_file"]
    if not names:
        return reading
    key, options = f"{_key_of(reading.table)}_pivot", {name: name for name in names}
    if not (by := widgets.choice("One column for each", key, {"": "(keep the rows)"} | options)):
        state["pivot_offer"] = key, names[0]
        return reading
    if by not in wide:
        wide[by] = reading.table.pivot(by)
    recipe = f"{reading.recipe}.pivot({by!r})"
    return Reading(reading.name, recipe, wide[by], f"{reading.key} by {by}")


def _offer_pivot() -> None:
    if offer := st.session_state.pop("pivot_offer", None):
        key, name = offer
        meaning = "The file holds several series, one below the other."
        st.button(
            f"Make one column for each {literal(name)}",
            help=meaning,
            on_click=st.session_state.update,
            args=({key: name},),
        )


def _pair(
    title: str,
    table: cc.Table,
    choices: dict[str, Any],
    reading: str | None,
    key: str = "",
) -> Dataset:
    """`reading` is the Python that makes the table from the user's own files."""
    sample = table.pair(**choices)
    if reading is None:
        recipe = (
            "import pandas as pd\n\n"
            f"x = pd.Series({sample.x.tolist()}, name={sample.names[0]!r})\n"
            f"y = pd.Series({sample.y.tolist()}, name={sample.names[1]!r})\n"
            "sample = cc.Sample.from_data(x, y)"
        )
        if (rate := sample.events_per_year) is not None:
            recipe = f"import dataclasses\n{recipe}\n"
            recipe += f"sample = dataclasses.replace(sample, events_per_year={rate!r})"
    else:
        arguments = ", ".join(f"{name}={value!r}" for name, value in choices.items())
        recipe = f"{reading}\nsample = table.pair({arguments})"
    return Dataset(
        title,
        sample,
        recipe,
        table,
        transform_key=key and f"{key}_transform",
        transform=choices.get("transform", "none"),
        where=choices.get("where"),
    )


def _simulation() -> None:
    truth = model_controls.simulated_member("sim_")
    left, right = st.columns(2)
    with left:
        n = widgets.whole_number("Pairs n", "sim_n", (10, 100_000), 500)
    with right:
        seed = widgets.whole_number(
            "Seed", "sim_seed", (0, 1_000_000), 1, "The same seed gives the same draws."
        )
    recipe = f"sample = cc.Sample.from_data(*cc.{truth!r}.sample({n}, seed={seed}).T)"
    title = f"Draws from {truth.title}"
    _choose(
        (truth, n, seed),
        lambda: Dataset(title, cc.Sample.from_data(*truth.sample(n, seed).T), recipe, truth=truth),
    )


def _choose(key: Hashable, build: Callable[[], Dataset]) -> None:
    """Make these the session's data, unless they already are. They are never shared."""
    if st.session_state.get("dataset_key") != key:
        st.session_state["dataset"] = build()
        st.session_state["dataset_key"] = key


def _with_fitting_size(dataset: Dataset) -> Dataset:
    if dataset.whole.n > _FITTING_SIZES[0]:
        sizes = {size: str(size) for size in _FITTING_SIZES}
        size = widgets.choice("Most pairs to fit to", "fit_pairs", sizes, help="More is slower.")
        if size != dataset.fitting_size:
            dataset = st.session_state["dataset"] = replace(dataset, fitting_size=size)
    return dataset
