"""Several plausible copulas and margins, to which one question is put."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import special

from ..base.copula import Copula
from ..base.fitted import Fit
from ..base.notes import Kind, about, kind_of
from ..base.sample import Sample
from ..errors import InputError
from ..families.catalogue import FAMILIES
from ..families.model import parametric
from ..margins.defaults import plausible_margins
from ..margins.fitted import FittedMargin
from ..numerics.arrays import Array
from .bounds import Comonotone
from .joint import JointModel, with_margins
from .queries import Quantity, Question

DEFAULT_COPULAS = ("auto", "maxent", "gumbel")
REFERENCE_COPULAS: Mapping[str, Copula] = {
    "Independence": parametric("independence"),
    "Perfect dependence": Comonotone(),
}
# The kinds of caution that only the first model gives, and those that concern a value at risk.
_OF_THE_RECORD = Kind.BEYOND_RECORD, Kind.JOINTLY_BEYOND_RECORD
_OF_A_TOTAL = Kind.BEYOND_RECORD, Kind.NO_TAIL_DEPENDENCE

# For each model, a number for each label of a question: NaN where it has none.
Numbers: TypeAlias = dict[str, Array]


class Answers(NamedTuple):
    numbers: Numbers  # of each copula, on the chosen margins
    other_margins: Numbers  # of the first copula, with one margin replaced
    problems: list[str]  # why some of `numbers` are missing

    @property
    def main(self) -> list[float]:
        return list(next(iter(self.numbers.values())).tolist())

    @property
    def every(self) -> Numbers:
        return self.numbers | self.other_margins


def method_for(name: str, sample: Sample, tail: str) -> tuple[str, dict[str, Any]]:
    """The method and options that fit a copula which the user named, for a question about a tail.

    Whoever names a family with one dependent tail means that dependence for the tail in question.
    Left to a short record, the rotation would often put it in the other.
    """
    if name not in FAMILIES:
        return name, {}
    options: dict[str, Any] = {"family": name}
    if FAMILIES[name].rotates and sample.kendall_tau() >= 0:
        typical: dict[str, Any] = {each.name: each.default for each in FAMILIES[name].parameters}
        tails = parametric(name, **typical).tail_dependence()
        if bool(tails.upper_right) != bool(tails.lower_left):
            options["rotation"] = 0 if bool(tails.upper_right) == (tail == "upper") else 180
    return "parametric", options


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Fits by name, of which the first gives the main answer, and the margins that they share."""

    fits: Mapping[str, Fit]
    margins: tuple[FittedMargin, FittedMargin]
    tail: str = "upper"

    @property
    def lead(self) -> str:
        """The name of the first fit."""
        return next(iter(self.fits))

    @cached_property
    def models(self) -> dict[str, JointModel]:
        sample = self.fits[self.lead].sample
        copulas = {name: fit.copula for name, fit in self.fits.items()} | dict(REFERENCE_COPULAS)
        return {
            name: JointModel(each, sample, margins=self.margins) for name, each in copulas.items()
        }

    @cached_property
    def _with_other_margins(self) -> dict[str, JointModel]:
        sample, models = self.fits[self.lead].sample, {}
        for axis, margin in enumerate(self.margins):
            for title, other in plausible_margins(margin).items():
                margins = (self.margins[0], other) if axis else (other, self.margins[1])
                name = f"Margin of {Quantity.of_column(sample, axis).name}: {title}"
                models[name] = with_margins(self.models[self.lead], margins, self.tail)
        return models

    def answers(self, question: Question) -> Answers:
        return self.completed(question, self.copulas_answers(question))

    def copulas_answers(self, question: Question) -> Answers:
        """The numbers of the other margins are NaN until they are `completed`."""
        problems: list[str] = []
        numbers = {name: _ask(each, question, problems) for name, each in self.models.items()}
        others = dict.fromkeys(self._with_other_margins, np.full(len(question.labels), np.nan))
        return Answers(numbers, others, list(dict.fromkeys(problems)))

    def completed(self, question: Question, answers: Answers) -> Answers:
        models = self._with_other_margins
        others = {name: numbers_of(question, each) for name, each in models.items()}
        return answers._replace(other_margins=others)

    def total_tails(self, weights: tuple[float, float]) -> tuple[Array, Numbers]:
        """Values of a weighted sum through its upper tail, and each model's survival function."""
        sums = {name: model.total(weights) for name, model in self.models.items()}
        widest = sums["Perfect dependence" if weights[0] * weights[1] > 0 else "Independence"]
        values = []
        for level in special.expit(np.linspace(-1, 10, 23)):
            with suppress(InputError):  # beyond the end of a margin's data
                values.append(float(widest.value_at_risk(level)))
        if not values:
            widest.value_at_risk(0.5)  # which says why
        places = np.unique(values)
        return places, {name: each.sf(places) for name, each in sums.items()}

    def cautions(self, x: float, y: float) -> list[str]:
        """Cautions about passing (x, y). One about tail dependence names the models it concerns."""
        found: dict[str, list[str]] = {}
        for name in self.fits:
            for caution in self.models[name].cautions(x, y, tail=self.tail):
                if name == self.lead or kind_of(caution) not in _OF_THE_RECORD:
                    found.setdefault(caution, []).append(name)
        return [
            about("; ".join(names), caution)
            if kind_of(caution) is Kind.NO_TAIL_DEPENDENCE
            else caution
            for caution, names in found.items()
        ]

    def design_cautions(self, x: float, y: float, kind: str = "and") -> list[str]:
        """Cautions about a design event, which need not be extreme in both variables."""
        names, upper = self.models[self.lead].names, self.tail == "upper"
        spans = [np.ravel(each.span(at)) for each, at in zip(self.margins, (x, y), strict=True)]
        beyond = [1 - high if upper else low for low, high in spans]
        advice = " For an event that is extreme in both, take the Kendall period." * (
            kind != "kendall"
        )
        lopsided = [
            f"The design event lies on an arm of the curve, where “{name}” is "
            f"{'below' if upper else 'above'} its median.{advice}"
            for name, share in zip(names, beyond, strict=True)
            if share > 0.5 and min(beyond) < 0.05
        ]
        capped = [
            f"“{name}” reaches its {'highest' if upper else 'lowest'} value, {level:g}, in "
            f"{high - low:.0%} of the events, so its levels cannot tell rarer events apart."
            for name, level, share, (low, high) in zip(names, (x, y), beyond, spans, strict=True)
            if share < 1e-12 and high - low >= 0.01
        ]
        return [*lopsided, *(capped or self.cautions(x, y))]

    def total_cautions(self, level: float) -> list[str]:
        """Cautions about a value at risk, which a sum can pass without both variables doing so."""
        share = level if self.tail == "upper" else 1 - level
        cautions = self.cautions(*(float(each.ppf(share)) for each in self.margins))
        return [each for each in cautions if kind_of(each) in _OF_A_TOTAL]

    def joint(self, name: str) -> JointModel:
        """A model that knows its fit, so that a bootstrap can repeat it."""
        return JointModel(self.fits[name], margins=self.margins)


def numbers_of(question: Question, model: JointModel) -> Array:
    """NaN where the model has no answer."""
    return _ask(model, question, [])


def _ask(model: JointModel, question: Question, problems: list[str]) -> Array:
    numbers: list[float] = []
    for labels, part in question.parts.items():
        end = len(numbers) + len(labels)
        try:
            numbers.extend(part(model))
        except InputError as error:
            numbers += [np.nan] * (end - len(numbers))
            problems.append(str(error))
    return np.array(numbers)
