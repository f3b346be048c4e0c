"""Words and numbers on a page. Whatever came from a user is shown as typed."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import streamlit as st

from copula_core import Copula

from ..describing import number as number
from ..describing import with_error as with_error

ENTROPY_MEANING = "−∫ c log c in nats. It is 0 at independence; lower means more is assumed."


class Figure(NamedTuple):
    """A number with its label in words and its tooltip."""

    label: str
    value: str
    help: str


def literal(text: str) -> str:
    """Markdown that renders as this very text."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.splitlines()))


def show_figures(figures: Iterable[Figure]) -> None:
    with st.container(horizontal=True, gap="small"):
        for label, value, tooltip in figures:
            st.metric(label, value, help=tooltip, width="content")


def show_table(
    rows: Sequence[Mapping[str, str]], tooltips: Mapping[str, str] | None = None
) -> None:
    """Rows of finished text, which a data frame shows as typed. The first column names the row."""
    columns = {
        name: st.column_config.TextColumn(
            help=(tooltips or {}).get(name),
            alignment="right"
            if index and _holds_numbers(row.get(name, "") for row in rows)
            else "left",
        )
        for index, name in enumerate(rows[0] if rows else ())
    }
    st.dataframe(
        list(rows),
        column_config=columns,
        hide_index=True,
        height="content" if len(rows) < 20 else 600,
    )


def _holds_numbers(cells: Iterable[str]) -> bool:
    return any(re.match(r"[<−\d]", cell) for cell in cells)


def significant(value: float, digits: int = 3) -> str:
    return "–" if math.isnan(value) else f"{value + 0.0:#.{digits}g}".rstrip(".").replace("-", "−")


def pvalue(value: float) -> str:
    return "< 0.0001" if value < 1e-4 else number(value, 4 if value < 0.01 else 3)


def show_notes(notes: Iterable[str]) -> None:
    for note in dict.fromkeys(notes):
        st.caption(f":material/info: {literal(note)}")


def show_error(error: Exception | str) -> None:
    st.error(literal(str(error)), icon=":material/error:")


def dependence_in_words(tau: float) -> str:
    """Kendall's τ as a sentence."""
    if abs(tau) < 0.05:
        return (
            "Neither variable tends to rise with the other, though they may depend in other ways."
        )
    strength = "weakly" if abs(tau) < 0.2 else "moderately" if abs(tau) < 0.5 else "strongly"
    direction = "rise together" if tau > 0 else "move in opposite directions"
    return f"The two variables {direction}, {strength}."


def kendall(value: float) -> Figure:
    meaning = "The chance that two pairs are in the same order, less the chance that they are not."
    return Figure("Kendall's τ", number(value), meaning)


def spearman(value: float, label: str = "Spearman's ρ") -> Figure:
    return Figure(label, number(value), "The correlation of the ranks, from −1 to 1.")


def information(value: float) -> Figure:
    meaning = "How much one variable tells about the other, in nats. It is 0 only at independence."
    return Figure("Mutual information", number(value), meaning)


def entropy(copula: Copula, label: str = "Entropy") -> Figure:
    return Figure(label, number(-copula.mutual_information(), 4), ENTROPY_MEANING)


def pairs(count: int) -> Figure:
    return Figure("Pairs n", f"{count:,}", "Rows in which both columns have a value.")
