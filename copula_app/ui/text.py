"""Words and numbers on a page. Whatever came from a user is shown as typed."""

import html
import re
from bisect import bisect
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from copula_core import Copula
from copula_core.base.printing import number as number
from copula_core.base.printing import pvalue_text
from copula_core.base.printing import significant as significant
from copula_core.base.printing import with_error as with_error
from copula_core.inference.montecarlo import at_floor

ENTROPY_MEANING = "−∫ c log c in nats, which is 0 at independence and falls as dependence grows."
INFORMATION_MEANING = (
    "How much one variable tells about the other: ∫ c log c, which is 0 only at independence."
)
KENDALL_MEANING = (
    "A rank correlation from −1 to 1: the probability that two observations are concordant minus "
    "the probability that they are discordant."
)
SPEARMAN_MEANING = "The correlation of the ranks, from −1 to 1."
NOISE_MEANING = "How far the points scatter around the shape."
UNIFORM_MARGINS_MEANING = (
    "Constrains both margins to be exactly uniform, so that the estimate is a true copula."
)
# Arrows, dashes, links and emoji are made from the text after its escapes are gone. Only a span of
# its own, which `:color[]` gives, keeps one of their marks apart from the rest.
_PUNCTUATION = re.compile(
    r"(?P<apart>(?<=[-<>~])[-=>]|(?<=www)\.|:(?=\S)|@)|[!-/:-@\[-`{-~]", re.IGNORECASE
)


class Readout(NamedTuple):
    """A number with its label in words and its tooltip."""

    label: str
    value: str
    help: str
    interval: str = ""


class Table(NamedTuple):
    """Rows of finished text, and a tooltip for each column."""

    rows: Sequence[Mapping[str, str]]
    tooltips: Mapping[str, str]

    @property
    def texts(self) -> dict[str, str]:
        """Each cell, by the name under which a held slider finds it."""
        return {
            f"{index}/{name}": cell
            for index, row in enumerate(self.rows)
            for name, cell in row.items()
        }


def literal(text: str) -> str:
    """Markdown that renders as this very text."""

    def escaped(mark: re.Match[str]) -> str:
        return f":color[\\{mark[0]}]" if mark["apart"] else f"\\{mark[0]}"

    return _PUNCTUATION.sub(escaped, " ".join(text.splitlines()).strip())


def show_sentence(sentence: str) -> None:
    st.html(f'<p class="sentence" data-live="sentence">{html.escape(sentence)}</p>')


def headline(sentence: str = "") -> DeltaGenerator:
    """Draw the sentence above a picture, or return its place for a live picture to fill."""
    place = st.container(key="sentence")
    if sentence:
        with place:
            show_sentence(sentence)
    return place


def show_readouts(readouts: Iterable[Readout], heading: str = "") -> None:
    show_groups({heading: list(readouts)})


def show_groups(groups: Mapping[str, Sequence[Readout]]) -> None:
    """Numbers under their headings. A held slider finds each by its heading and label."""
    parts = []
    for heading, readouts in groups.items():
        rows = "".join(
            f'<div class="readout" title="{html.escape(tooltip)}"><dt>{html.escape(label)}</dt>'
            + f"<small>{html.escape(interval)}</small>" * bool(interval)
            + f'<dd data-live="{html.escape(f"{heading}/{label}")}">{html.escape(value)}</dd></div>'
            for label, value, tooltip, interval in readouts
        )
        parts.append(f"<h4>{html.escape(heading)}</h4>" * bool(heading) + f"<dl>{rows}</dl>")
    if parts:
        st.html(f'<div class="readouts">{"".join(parts)}</div>')


def show_table(
    rows: Sequence[Mapping[str, str]], tooltips: Mapping[str, str] | None = None, live: bool = False
) -> None:
    """Rows of finished text, shown as typed. The first column names the row."""
    kinds = {
        name: "number" if index and _holds_numbers(row.get(name, "") for row in rows) else "words"
        for index, name in enumerate(rows[0] if rows else ())
    }

    def line(tag: str, cells: Mapping[str, str], titles: Mapping[str, str], row: int = -1) -> str:
        return "".join(
            f'<{tag} class="{kind}"'
            + (f' title="{html.escape(titles[name])}"' if name in titles else "")
            + f' data-live="{html.escape(f"{row}/{name}")}"' * (live and row >= 0)
            + f">{html.escape(cells.get(name, ''))}</{tag}>"
            for name, kind in kinds.items()
        )

    head = line("th", {name: name for name in kinds}, tooltips or {})
    body = "".join(f"<tr>{line('td', row, {}, index)}</tr>" for index, row in enumerate(rows))
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    st.html(f'<div class="rows">{table}</div>')


def _holds_numbers(cells: Iterable[str]) -> bool:
    return any(re.match(r"[<≤−\-\d]", cell) for cell in cells)


class Simulated(Protocol):
    """The result of a test by resampling."""

    @property
    def pvalue(self) -> float: ...

    @property
    def pvalue_error(self) -> float: ...


def pvalue(test: Simulated | float, with_its_error: bool = False) -> str:
    """The smallest p-value that a simulation can give is an upper bound, with no error."""
    if isinstance(test, float | int):
        return pvalue_text(test)
    if at_floor(test.pvalue, test.pvalue_error):
        return pvalue_text(test.pvalue, bound=True)
    shown = pvalue_text(test.pvalue)
    error = number(test.pvalue_error, len(shown.partition(".")[2]))
    return f"{shown} ± {error}" if with_its_error else shown


def p_equals(test: Simulated | float, with_its_error: bool = False) -> str:
    """As in "p = 0.198" or "p ≤ 0.001"."""
    shown = pvalue(test, with_its_error)
    return f"p = {shown}" if shown[0].isdigit() else f"p {shown}"


def show_notes(notes: Iterable[str]) -> None:
    for note in dict.fromkeys(notes):
        st.caption(f":material/info: {literal(note)}")


def show_error(error: Exception | str) -> None:
    st.error(literal(str(error)), icon=":material/error:")


def dependence_in_words(tau: float) -> str:
    """Kendall's τ as a sentence."""
    if not _strength(tau):
        return (
            "Neither variable tends to rise with the other, though they may depend in other ways."
        )
    direction = "rise together" if tau > 0 else "move in opposite directions"
    return f"The two variables {direction}, {_strength(tau)}ly."


def strength(tau: float) -> str:
    """Kendall's τ as a short finding, in Markdown."""
    if not _strength(tau):
        return "**No overall rise or fall**"
    direction = "rising" if tau > 0 else "falling"
    return f"**{_strength(tau).title()}** and {direction} (τ = {number(tau, 2)})"


def _strength(tau: float) -> str:
    """By τ to two decimals, so that the word agrees with the number that is shown."""
    return ("", "weak", "moderate", "strong")[bisect([0.05, 0.2, 0.5], round(abs(tau), 2))]


def kendall(value: float) -> Readout:
    return Readout("Kendall's τ", number(value), KENDALL_MEANING)


def spearman(value: float, label: str = "Spearman's ρ") -> Readout:
    return Readout(label, number(value), SPEARMAN_MEANING)


def information(value: float) -> Readout:
    return Readout(
        "Mutual information",
        number(value),
        "In nats, how much one variable tells about the other, which is 0 only at independence.",
    )


def entropy(copula: Copula, label: str = "Entropy") -> Readout:
    return Readout(label, number(-copula.mutual_information(), 4), ENTROPY_MEANING)


def pairs(count: int) -> Readout:
    return Readout("Sample size", f"{count:,}", "Rows in which both columns have a value.")
