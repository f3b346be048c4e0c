"""Long work that runs on request, with a progress bar."""

import time
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any, TypeVar, cast

import streamlit as st

import copula_core as cc
from copula_core.studies.summary import StudyResult

from . import caches

_R = TypeVar("_R")
Reporter = Callable[[float], object]

# Streamlit stops an abandoned run only when it draws, so a slow job's bar is redrawn by the clock.
_REDRAW_SECONDS = 0.2


def on_request(label: str, inputs: Hashable, work: Callable[..., _R]) -> _R | None:
    """A button that runs work(progress=...). Its result stays until the inputs change."""
    if st.button(label):
        _run(label, inputs, work, None)
    known_inputs, result = _results().get(label, (None, None))
    return result if known_inputs == inputs else None


def kept(label: str, inputs: Hashable, work: Callable[..., _R]) -> _R:
    """As `on_request`, but it runs without a button, and the label is its progress bar's."""
    if _results().get(label, (None, None))[0] != inputs:
        _run(label, inputs, work, label)
    return cast(_R, _results()[label][1])


def shared(key: str, work: Callable[..., _R], progress: Reporter) -> _R:
    """One result for all windows. A Streamlit cache cannot hold work that draws its progress."""
    slot = _slot(key)
    if not slot:
        slot.append(work(progress=progress))
    return cast(_R, slot[0])


@caches.cached(8)
def _slot(key: str) -> list[object]:
    return []


def _run(label: str, inputs: Hashable, work: Callable[..., object], text: str | None) -> None:
    bar, drawn = st.progress(0.0, text), time.monotonic()

    def progress(share: float) -> None:
        nonlocal drawn
        if time.monotonic() - drawn >= _REDRAW_SECONDS:
            drawn = time.monotonic()
            bar.progress(min(share, 1.0), text)

    try:
        _results()[label] = inputs, work(progress=progress)
    finally:
        bar.empty()


def _results() -> dict[str, tuple[Hashable, Any]]:
    results: dict[str, tuple[Hashable, Any]] = st.session_state.setdefault("job_results", {})
    return results


def study_result(
    label: str, study: cc.Study, opening: cc.Study, workers: int | None = 1
) -> StudyResult | None:
    """A study on request. The small one that its page opens on needs no button."""
    if study == opening:
        return _opening_result(repr(study), study)
    return on_request(label, repr(study), partial(cc.run_study, study, workers=workers))


@caches.cached(2, "Running a small study…")
def _opening_result(description: str, _study: cc.Study) -> StudyResult:
    return cc.run_study(_study)
