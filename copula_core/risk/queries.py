"""The questions that the risk page and the command put to several joint models at once."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..base.printing import roughly, significant
from ..base.returns import holds_returns
from ..base.sample import Sample
from ..margins.fitted import FittedMargin
from ..tables.table import TRANSFORMS
from .joint import KINDS, JointModel, period_unit

# Only known units move behind a number, since "Close (AAA)" names a series and not a unit.
_NAME_AND_UNIT = re.compile(
    r"(.+) \((%|[mck]?m|ft|in|[mk]?g|s|min|h|days|years|°[CF]|[hk]Pa|m/s|km/h|mph|m[³3]/s|cfs)\)"
)


class Quantity(NamedTuple):
    """What a sentence calls a number, and its unit."""

    name: str = "it"
    unit: str = ""

    @classmethod
    def of_column(cls, sample: Sample, axis: int) -> "Quantity":
        in_own_unit = sample.provenance.transform in ("none", "differences")
        found = _NAME_AND_UNIT.fullmatch(sample.names[axis]) if in_own_unit else None
        return cls(found[1], found[2]) if found else cls(sample.names[axis])

    def amount(self, value: float) -> str:
        shown = (
            roughly(value)
            if self.unit in ("years", "rows") and value >= 1e6
            else significant(value)
        )
        return f"{shown}{' ' * (self.unit != '%')}{self.unit}".rstrip()


class Question(NamedTuple):
    """`parts` maps labels to a function that gives their numbers. The first is the main answer."""

    title: str  # states it whole, for downloads
    key: str  # its exact arguments, for caches
    parts: Mapping[tuple[str, ...], Callable[[JointModel], Iterable[float]]]
    answer: Callable[[Sequence[float]], str]  # one model's numbers as a sentence
    subject: Quantity = Quantity()  # of the main answer

    @property
    def labels(self) -> list[str]:
        return [label for labels in self.parts for label in labels]


def usual_tail(sample: Sample) -> str:
    """That of the events, and for returns the lower one."""
    return "lower" if holds_returns(sample) else sample.provenance.tail


def period_name(period: float, rate: float | None) -> str:
    return f"{period:,g}-year" if rate else f"Once-in-{period:,g}-rows"


def design_event(
    sample: Sample, period: float, kind: str, rate: float | None, tail: str
) -> Question:
    every = period_name(period, rate)
    title = f"{every} design event ({KINDS[kind]}{', low values' * (tail == 'lower')})"

    def levels(model: JointModel) -> list[float]:
        event = model.design_event(period, kind, rate, tail=tail)
        return list(map(_attainable, model.margins, event))

    return Question(
        title,
        repr((period, kind, rate, tail)),
        {tuple(f"Design event: {name}" for name in sample.names): levels},
        lambda numbers: f"{title}: {', '.join(_levels(sample, numbers))}.",
        Quantity.of_column(sample, 0),
    )


def periods(
    sample: Sample, point: tuple[float, float], first: str, rate: float | None, tail: str
) -> Question:
    def of(kind: str) -> Callable[[JointModel], Iterable[float]]:
        return lambda model: [float(model.return_period(*point, kind, rate, tail=tail))]

    length = Quantity(unit=f"{period_unit(rate)}s")
    passed = _levels(sample, point, _side(tail))
    where = (" or " if first == "or" else " and ").join(passed)

    def answer(numbers: Sequence[float]) -> str:
        if numbers[0] == math.inf:
            return f"This model rules out {where}, so its {KINDS[first]} return period is infinite."
        return f"The {KINDS[first]} return period of {where} is {length.amount(numbers[0])}."

    parts: dict[tuple[str, ...], Callable[[JointModel], Iterable[float]]] = {
        (f"{KINDS[kind]} period, in {length.unit}",): of(kind) for kind in (first, *KINDS)
    }
    title = f"Return periods of {', '.join(passed)}"
    return Question(title, repr((point, first, rate, tail)), parts, answer, length)


def probabilities(sample: Sample, point: tuple[float, float], tail: str) -> Question:
    side, x = _side(tail), point[0]
    of_x, of_y = ((each, None) if tail == "upper" else (None, each) for each in point)
    event = " and ".join(_levels(sample, point, side))
    one = "row" if sample.provenance.events is None else "event"
    return Question(
        f"Probability of {event} in one {one}",
        repr((point, tail)),
        {
            (f"Both {side} their levels",): lambda model: [float(model.probability(of_x, of_y))],
            (f"y {side}, if x is {side}",): lambda model: [
                float(model.probability(y=of_y, given_x=of_x))
            ],
            (f"y {side}, if x is at its level",): lambda model: [
                float(model.probability(y=of_y, given_x=x))
            ],
        },
        lambda numbers: f"In one {one}, the probability of {event} is {significant(numbers[0])}.",
    )


def observed_shares(sample: Sample, point: tuple[float, float], tail: str) -> list[float]:
    """What the data give for the labels of `probabilities`."""
    x, y = (
        (each > at) == (tail == "upper")
        for each, at in zip((sample.x, sample.y), point, strict=True)
    )
    return [float(np.mean(x & y)), float(np.mean(y[x])) if x.any() else math.nan, math.nan]


def value_at_risk(
    sample: Sample, weights: tuple[float, float], level: float, tail: str
) -> Question:
    """The answers are values of the weighted sum itself, so a loss on returns is negative."""
    sign, of_losses = loss_sign(tail), loss_weights(weights, tail)
    step = " for the next step" * (sample.provenance.forecasts is not None)
    title = f"{100 * level:g}% value at risk of {weighted_sum(sample, weights)}{step}"
    is_loss = tail == "lower" and holds_returns(sample)

    def measures(model: JointModel) -> Iterator[float]:
        """One by one, since a value at risk exists where the expected shortfall may not."""
        losses = model.total(of_losses)
        yield sign * float(losses.value_at_risk(level))
        yield sign * float(losses.expected_shortfall(level))

    def answer(numbers: Sequence[float]) -> str:
        loss = f", a loss of {significant(-numbers[0])}" * (is_loss and numbers[0] < 0)
        beyond = f"The sum is {'lower' if tail == 'lower' else 'higher'} with probability"
        return f"{title}: {significant(numbers[0])}{loss}. {beyond} {100 * (1 - level):.4g}%."

    return Question(
        f"{title}, where {'low' if tail == 'lower' else 'high'} values are bad",
        repr((weights, level, tail)),
        {("Value at risk", "Expected shortfall"): measures},
        answer,
    )


def loss_sign(tail: str) -> int:
    return -1 if tail == "lower" else 1


def loss_weights(weights: tuple[float, float], tail: str) -> tuple[float, float]:
    """The weights of a sum whose high values are the bad ones."""
    return loss_sign(tail) * weights[0], loss_sign(tail) * weights[1]


def weighted_sum(sample: Sample, weights: tuple[float, float]) -> str:
    """After GARCH it is a sum of the returns themselves, and not of their residuals."""
    residual = TRANSFORMS["garch"].format("") * (sample.provenance.forecasts is not None)
    terms = [
        ("− " if weight < 0 else "+ ")
        + f"{abs(weight):g} × " * (abs(weight) != 1)
        + name.removeprefix(residual)
        for name, weight in zip(sample.names, weights, strict=True)
        if weight
    ]
    return re.sub(r"^\+ |(?<=^−) ", "", " ".join(terms))


def _side(tail: str) -> str:
    return "above" if tail == "upper" else "below"


def _levels(sample: Sample, values: Sequence[float], side: str = "") -> list[str]:
    columns = (Quantity.of_column(sample, axis) for axis in (0, 1))
    return [
        " ".join(filter(None, [each.name, side, each.amount(value)]))
        for each, value in zip(columns, values, strict=True)
    ]


def _attainable(margin: FittedMargin, level: float) -> float:
    """A continuous distribution that was fitted to counts stands for their whole numbers."""
    data = margin.data
    are_counts = 0 < 2 * len(np.unique(data)) <= len(data) and (data % 1 == 0).all()
    return float(np.round(level)) if are_counts else level
