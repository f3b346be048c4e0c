"""Long work that runs on request, with a progress bar."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import TypeVar

import streamlit as st

import copula_core as cc
from copula_core.studies.summary import StudyResult

from . import caches

_R = TypeVar("_R")
Reporter = Callable[[float], object]


def on_request(label: str, inputs: Hashable, work: Callable[..., _R]) -> _R | None:
    """A button that runs work(progress=...). Its result stays until the inputs change."""
    results: dict[str, tuple[Hashable, _R | None]] = st.session_state.setdefault("job_results", {})
    if st.button(label):
        bar, shown = st.progress(0.0), 0.0

        def progress(share: float) -> None:
            nonlocal shown
            if share - shown >= 0.02:
                shown = min(share, 1.0)
                bar.progress(shown)

        try:
            results[label] = inputs, work(progress=progress)
        finally:
            bar.empty()
    known_inputs, result = results.get(label, (None, None))
    return result if known_inputs == inputs else None


def study_result(label: str, study: cc.Study, opening: cc.Study) -> StudyResult | None:
    """A study on request. The small one that its page opens on needs no button."""
    if study == opening:
        return _opening_result(repr(study), study)
    return on_request(label, repr(study), partial(cc.run_study, study))


@caches.cached(2, "Running a small study…")
def _opening_result(description: str, _study: cc.Study) -> StudyResult:
    return cc.run_study(_study)


def stage(progress: Reporter, index: int, count: int) -> Reporter:
    """The progress of one of several equal stages."""
    return lambda share: progress((index + share) / count)
