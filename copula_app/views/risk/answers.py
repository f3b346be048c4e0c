"""One question's answers from every model: as a table, a sentence, a download and a report."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from copula_core.base.printing import span
from copula_core.inference.intervals import Stage
from copula_core.io.export import to_csv
from copula_core.numerics.arrays import Array
from copula_core.plots.style import Figure
from copula_core.risk import summary
from copula_core.risk.ensemble import Answers, numbers_of
from copula_core.risk.queries import Question

from ...data.dataset import Dataset
from ...shell import Page
from ...ui import caches, resampling, state, text, widgets
from ..report import Section, report
from .models import Models

_MODEL_MEANING = (
    "First the copulas on the chosen margins, then the two reference copulas, then the first "
    "copula with another plausible margin."
)
_NUMBER_MEANING = (
    "The answer under each model; “Confidence intervals” adds a 95% interval to the first."
)


@dataclass(frozen=True)
class Shown:
    models: Models
    question: Question
    stage: Stage | None = None  # of the first model's bootstrap
    exact: bool = True  # False in a slow frame of a slider, which leaves out the other margins

    @cached_property
    def answers(self) -> Answers:
        return _answers(self.models.identity, self.question.key, self.exact, self)

    @cached_property
    def intervals(self) -> dict[str, Array]:
        lead = self.models.ensemble.lead
        return {lead: self.stage.replicates.separate_intervals()} if self.stage else {}

    @property
    def sentence(self) -> str:
        return summary.sentence(self.question, self.answers, self.intervals)

    @property
    def headings(self) -> list[str]:
        return [label.removeprefix("Design event: ") for label in self.question.labels]

    @property
    def table(self) -> text.Table:
        rows = [self.row(name, values) for name, values in self.answers.every.items()]
        tooltips = {"Model": _MODEL_MEANING} | dict.fromkeys(self.headings, _NUMBER_MEANING)
        return text.Table(rows, tooltips)

    def row(self, name: str, values: Sequence[float] | Array) -> dict[str, str]:
        cells = [text.significant(each) for each in values]
        if name in self.intervals:
            cells = [
                f"{cell}\n({span(*ends)})" if np.isfinite(ends).all() else cell
                for cell, ends in zip(cells, self.intervals[name].T, strict=True)
            ]
        return {"Model": name} | dict(zip(self.headings, cells, strict=True))

    def finish(self, page: Page, topic: str, figure: Figure, cautions: Sequence[str]) -> None:
        """Show the notes, keep the answer for the report, and offer the downloads."""
        remarks = [*cautions, *self.answers.problems]
        if self.stage:
            remarks += self.stage.bootstrap.notes
            remarks += summary.failure_notes(
                {self.models.ensemble.lead: self.stage.replicates.values}
            )
        text.show_notes(each for each in remarks if each != self.sentence)
        facts = [f"{name}: {value}" for name, value in self._circumstances.items()]
        notes = [*remarks, *self.models.notes]
        section = Section(
            self.question.title, self.sentence, self.table.rows, facts, [figure], notes
        )
        data = page.data
        _asked(data)[topic, self.models.tail, self.models.sample.provenance.events] = section
        sections = report_sections(data)
        with page.more:
            widgets.download("The answers", "risk-answers.csv", self._as_csv)
            widgets.download(
                "A report in HTML",
                "risk-report.html",
                lambda: report(data.title, data.whole, sections),
                "Holds your latest answer of each kind on these data, from every tab and tail.",
            )

    @property
    def _circumstances(self) -> dict[str, str]:
        models = self.models
        rate = f"{models.rate:.4g}" if models.rate else "not known"
        return {"Data": f"{models.data.title}, {models.data.size}", "Events a year": rate} | {
            f"Margin of {axis}": f"{margin.name}: {margin.describe()}"
            for axis, margin in zip("xy", models.ensemble.margins, strict=True)
        }

    def _as_csv(self) -> str:
        table = summary.as_table(self.question, self.answers.every, self.intervals)
        known = {name.lower(): value for name, value in self._circumstances.items()}
        return to_csv(table.assign(question=self.question.title, **known))


def resampled(models: Models, question: Question) -> Stage | None:
    """The switch for the main answer's confidence interval, and its bootstrap so far."""
    lead, inputs = models.ensemble.lead, (models.identity, question.key)
    joint = {lead: models.ensemble.joint(lead)}
    return resampling.control(inputs, joint, partial(numbers_of, question)).stages.get(lead)


def places(
    widths: tuple[int, int] = (5, 3),
) -> tuple[DeltaGenerator, DeltaGenerator, DeltaGenerator]:
    """For the sentence, the picture, and the table beside it."""
    sentence = text.headline()
    picture, numbers = st.columns(widths, gap="medium")
    return sentence, picture, numbers.container(key="answers")


def report_sections(data: Dataset) -> list[Section]:
    """The latest answer of each kind that the Risk page has given on these data."""
    return list(_asked(data).values())


def _asked(data: Dataset) -> dict[Hashable, Section]:
    return state.latest("asked", data.identity, dict, "risk")


@caches.cached(512)
def _answers(models: str, question: str, exact: bool, _shown: Shown) -> Answers:
    ensemble = _shown.models.ensemble
    if not exact:
        return ensemble.copulas_answers(_shown.question)
    # A slider's frame has usually found the copulas' answers already.
    return ensemble.completed(_shown.question, replace(_shown, exact=False).answers)
