"""What one window has chosen, and the link that holds it.

Every control has a `Setting` with one owner: the data panel, or the page that draws it. A widget
only shows its setting, so nothing is lost when Streamlit drops the widget, and two pages cannot
share a key. The link is read on arrival and written after each run. Its data are read only when
the window opens, so that Back, Forward and the menu never change them.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar, cast

import streamlit as st

from . import links
from .links import DATA, Link

_T = TypeVar("_T")

# The browser may still send a link from a few runs ago, which must not undo what came after it.
_RECENT_LINKS = 8

_owner: ContextVar[str] = ContextVar("owner", default="")


@dataclass
class _Window:
    page: str = ""
    values: dict[str, Link] = field(default_factory=lambda: defaultdict(dict))  # by owner
    memory: dict[str, dict[str, Any]] = field(default_factory=lambda: defaultdict(dict))
    link: Link = field(default_factory=dict)  # of the controls that this run has drawn
    known_links: deque[Link] = field(default_factory=lambda: deque(maxlen=_RECENT_LINKS))
    changed: bool = False  # since the last whole run began


class Setting(NamedTuple):
    owner: str
    key: str

    @property
    def widget_key(self) -> str:
        return f"{self.owner}__{self.key}"

    @property
    def texts(self) -> list[str] | None:
        """The value as a link spells it, or None while nobody has chosen one."""
        return _window().values[self.owner].get(self.key)

    @property
    def text(self) -> str | None:
        return texts[-1] if (texts := self.texts) else None

    def set(self, value: object) -> None:
        """Choose a value, or a list of them."""
        window = _window()
        window.values[self.owner][self.key], window.changed = links.spelt(value), True

    def clear(self) -> None:
        window = _window()
        window.values[self.owner].pop(self.key, None)
        window.changed = True

    def show(self, value: object, default: object) -> None:
        """Put the value in force into the link, unless it is the default."""
        link, key = _window().link, links.data_key(self.key) if self.owner == DATA else self.key
        if value == default:
            link.pop(key, None)
        else:
            link[key] = links.spelt(value)


def setting(key: str) -> Setting:
    """The setting with this key of the page or, inside `owned_by_data`, of the data."""
    return Setting(_owner.get() or _window().page, key)


def memory(owner: str = "") -> dict[str, Any]:
    """The owner's storage for what no link holds, such as work in progress."""
    window = _window()
    return window.memory[owner or _owner.get() or window.page]


def latest(name: str, inputs: object, make: Callable[[], _T], owner: str = "") -> _T:
    """The result of `make`, kept in the owner's memory until the inputs change.

    Give a table as a weak reference, so that it can be freed.
    """
    kept = memory(owner)
    if (entry := kept.get(name)) is None or entry[0] != inputs:
        entry = kept[name] = inputs, make()
    return cast(_T, entry[1])


@contextmanager
def owned_by_data() -> Iterator[None]:
    token = _owner.set(DATA)
    try:
        yield
    finally:
        _owner.reset(token)


def current_page() -> str:
    return _window().page


def begin(page: str) -> None:
    """Start a run of the whole page, and take in a link that is not the window's own."""
    window, given = _window(), _address()
    opening = not window.page
    if page != window.page:
        window.known_links.clear()
    if given not in window.known_links:
        data, controls = links.read(page, given)
        window.values[page] |= controls
        if opening:
            window.values[DATA] |= data
        window.known_links.append(given)
    window.page, window.link, window.changed = page, {}, False


def write_link() -> None:
    window = _window()
    if window.link not in window.known_links:
        window.known_links.append(dict(window.link))
    if window.link != _address():
        st.query_params.from_dict(window.link)


def page_is_behind() -> bool:
    """Whether a control has changed since the last whole run began.

    The browser sends changes of one moment together, and if one was a fragment's, only that reruns.
    """
    return _window().changed


def _address() -> Link:
    """The link that the browser shows."""
    return {key: st.query_params.get_all(key) for key in st.query_params}


def _window() -> _Window:
    if "window" not in st.session_state:
        st.session_state["window"] = _Window()
    window: _Window = st.session_state["window"]
    return window
