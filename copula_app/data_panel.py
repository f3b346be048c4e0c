"""The sidebar in which the user chooses the data that every page then uses."""

import os
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import streamlit as st

import copula_core as cc
from copula_core.families.model import ParametricCopula

from . import widgets
from .examples import EXAMPLES, example_table
from .paths import FILE_VARIABLE
from .text import literal, show_error, show_notes

# How many pairs the pages fit to. The first keeps them quick; the user may ask for more.
_FITTING_SIZES = (5_000, 20_000, 100_000)
_SOURCES = {"example": "Example", "file": "File", "simulate": "Simulate"}


@dataclass(frozen=True)
class Dataset:
    """The chosen pair, with the table it came from or the copula it was drawn from."""

    title: str
    whole: cc.Sample
    recipe: str  # Python that makes `sample` again
    table: cc.Table | None = None
    truth: ParametricCopula | None = None
    fitting_size: int = _FITTING_SIZES[0]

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


class _Upload(NamedTuple):
    name: str
    table: cc.Table


def data_panel() -> Dataset:
    """Draw the panel. If its input is bad, say why and keep the data from before."""
    state = st.session_state
    if "opened" not in state:
        state["opened"] = True
        if path := os.environ.get(FILE_VARIABLE):
            _load(Path(path).name, Path(path))
    with st.sidebar:
        st.file_uploader(
            "Upload your data",
            key="uploader",
            on_change=_receive,
            help="The file stays in memory, for this window only.",
        )
        source = widgets.segments(
            "Data to use", "data", _SOURCES, width="stretch", on_change=_forget_problem
        )
        problem = state.get("upload_problem")
        try:
            {"example": _example, "file": _file, "simulate": _simulation}[source]()
        except cc.InputError as error:
            problem = problem or str(error)
        if "dataset" not in state:
            table = example_table("body")
            _choose("default", lambda: _pair(EXAMPLES["body"].title, table, *table.default_pair()))
        dataset = _with_fitting_size(state["dataset"])
    with st.container():
        if problem:
            show_error(f"{problem} Still showing “{dataset.title}”.")
    return dataset


def _forget_problem() -> None:
    st.session_state.pop("upload_problem", None)


def _receive() -> None:
    _forget_problem()
    if (file := st.session_state["uploader"]) is not None:
        _load(file.name, file.getvalue())


def _load(name: str, source: Path | bytes) -> None:
    try:
        table = cc.read_table(source)
        table.default_pair()
    except cc.InputError as error:
        st.session_state["upload_problem"] = f"“{name}”: {error}"
    else:
        st.session_state["upload"] = _Upload(name, table)
        st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1
        st.session_state["data"] = _SOURCES["file"]


def _example() -> None:
    name = widgets.choice("Example", "example", {key: each.title for key, each in EXAMPLES.items()})
    st.caption(EXAMPLES[name].description)
    _columns(EXAMPLES[name].title, example_table(name), name)


def _file() -> None:
    if (upload := st.session_state.get("upload")) is None:
        raise cc.InputError(
            "Upload a file in the sidebar. A shared link does not carry its data, so the file "
            "must be uploaded again."
        )
    st.caption(f"Using {literal(upload.name)}")
    _columns(upload.name, upload.table, f"file{st.session_state['uploads']}")
    show_notes(upload.table.notes)


def _columns(title: str, table: cc.Table, key: str) -> None:
    names, defaults = {name: name for name in table.numeric_columns}, table.default_pair()
    x = widgets.choice("First column (x)", f"{key}_x", names, defaults[0])
    y = widgets.choice("Second column (y)", f"{key}_y", names, defaults[1])
    _choose((key, x, y), lambda: _pair(title, table, x, y, key not in EXAMPLES))


def _pair(title: str, table: cc.Table, x: str, y: str, from_file: bool = False) -> Dataset:
    sample = cc.Sample.from_data(table.frame[x], table.frame[y])
    if from_file:
        columns = f"frame = cc.read_table({title!r}).frame\nx, y = frame[{x!r}], frame[{y!r}]"
    else:
        columns = f"x = {sample.x.tolist()}\ny = {sample.y.tolist()}"
    return Dataset(title, sample, f"{columns}\nsample = cc.Sample.from_data(x, y)", table)


def _simulation() -> None:
    truth = widgets.family_member(widgets.family_choice("sim_family"), "sim_")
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
