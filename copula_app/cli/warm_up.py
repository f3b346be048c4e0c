"""Home's imports and its first results, prepared while the browser starts."""

import gc
import importlib
import inspect
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ..paths import FILE_VARIABLE

# The server gives up the interpreter at every read and write, and by default waits 5 ms for it.
_SWITCH_SECONDS = 0.0005


def start(longest_wait: float = 3) -> threading.Thread:
    """Call this once Streamlit is imported: two threads must not import one package at once."""
    thread = threading.Thread(target=_prepare, args=(longest_wait,), name="warm-up", daemon=True)
    thread.start()
    return thread


@contextmanager
def lasting_objects() -> Iterator[None]:
    """Keep the garbage collector from scanning imported modules, which hold almost no garbage."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _prepare(longest_wait: float) -> None:
    usual = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_SECONDS)
    try:
        with lasting_objects():
            _await_server(longest_wait)
            importlib.import_module("copula_core")
        if FILE_VARIABLE not in os.environ:
            _analyse_opening_example()
        inspect.stack()  # indexes every module's file, as Streamlit's first element would
    finally:
        sys.setswitchinterval(usual)


def _await_server(seconds: float) -> None:
    """The threads share one interpreter, and no browser can begin before the server listens."""
    from streamlit import runtime

    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        if runtime.exists() and runtime.get_instance().state is not runtime.RuntimeState.INITIAL:
            return
        time.sleep(0.01)


def _analyse_opening_example() -> None:
    """A page that asks for these results meanwhile waits for them in the cache."""
    from ..data.examples import EXAMPLES, example_table
    from ..ui import caches

    @caches.cached(1)  # a cache within a cache shows no spinner, which would need a window
    def analyse() -> None:
        sample = example_table(next(iter(EXAMPLES))).pair()
        caches.fit(sample, "auto")
        caches.default_test(sample, sample.n, caches.order_of_rows(sample).kind)

    analyse()
