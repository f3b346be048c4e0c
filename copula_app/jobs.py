"""Long work that runs on request, with a progress bar."""

from collections.abc import Callable, Hashable
from typing import TypeVar

import streamlit as st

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


def stage(progress: Reporter, index: int, count: int) -> Reporter:
    """The progress of one of several equal stages."""
    return lambda share: progress((index + share) / count)
