"""The only Python that reaches into Streamlit's internals.

Each use is a refinement. If a later Streamlit has moved what it needs, the page says so and goes on.
"""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st


def release_uploads(file_ids: Iterable[str]) -> None:
    """Streamlit would keep its own copy of every upload until the window closes."""
    with _or_else("replaced uploads stay in memory until this window is closed"):
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        context = get_script_run_ctx()
        assert context is not None
        for file_id in file_ids:
            context.uploaded_file_mgr.remove_file(context.session_id, file_id)  # type: ignore[attr-defined]


def keep_uploads_in_memory(size: int) -> None:
    """The server would otherwise spill any upload over 1 MB into a temporary file."""
    with _or_else("large uploads may pass through a temporary file"):
        from starlette.formparsers import MultiPartParser

        MultiPartParser.spool_max_size = max(MultiPartParser.spool_max_size, size)


def only_a_fragment_runs() -> bool:
    with _or_else("a control may jump back while work goes on in the background"):
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        context = get_script_run_ctx()
        return bool(context and context.fragment_ids_this_run)
    return False


@contextmanager
def outside_a_run() -> Iterator[None]:
    """With no page to show its spinner on, a cached function would log a warning at each call."""
    logger = logging.getLogger("streamlit.runtime.scriptrunner_utils.script_run_context")
    silence = logging.Filter("no record has this name")
    logger.addFilter(silence)
    try:
        yield
    finally:
        logger.removeFilter(silence)


@contextmanager
def _or_else(consequence: str) -> Iterator[None]:
    try:
        yield
    except (ImportError, AttributeError, TypeError):
        st.toast(f"With this version of Streamlit ({st.__version__}), {consequence}.")
