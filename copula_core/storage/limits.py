"""The limits on a model file, and what each kind of model counts against them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError

MOST_CHARACTERS = 64_000_000
MOST_VALUES = 8_000_000
MOST_ITEMS = 1_000_000  # lists, objects and texts, each of which outweighs a number
MOST_LEVELS = 32
MOST_BYTES = 1_000_000_000
MOST_WORK = 400_000_000
MOST_QUADRATURE_NODES = 25_000_000

Values = Mapping[str, Any]


class LimitError(InputError):
    """A model that may be sound, but is too large. The message completes "It has …"."""


class Cost(NamedTuple):
    """What a model takes, reckoned from its file. A step is one plain formula at one point."""

    memory: float = 0  # bytes, once its tables are all made
    steps: float = 0  # to evaluate it at a point
    work: float = 0  # steps to build and check it
    objects: int = 0

    def plus(self, other: "Cost") -> "Cost":
        return Cost(*map(sum, zip(self, other, strict=True)))  # type: ignore[arg-type]


def check_count(count: float, most: int, what: str) -> None:
    if count > most:
        raise LimitError(f"{count:,.0f} {what}, and the limit is {most:,}")


def check_text(text: str | bytes | bytearray) -> None:
    """Bound what the JSON parser would build, by counting its punctuation."""

    def count(mark: str) -> int:
        return text.count(mark) if isinstance(text, str) else text.count(mark.encode())

    check_count(len(text), MOST_CHARACTERS, "characters")
    check_count(count(","), MOST_VALUES, "values")
    check_count(count("[") + count("{") + count('"') // 2, MOST_ITEMS, "lists, objects and texts")


def check_cost(total: Cost, largest: float) -> None:
    """While a part's tables are being made, they take their own room again."""
    if total.memory + largest > MOST_BYTES:
        raise LimitError(f"parts that need more memory than the limit of {MOST_BYTES / 1e9:g} GB")
    if total.work > MOST_WORK:
        raise LimitError(f"parts that take more steps to check than the limit of {MOST_WORK:,}")


def plain(values: Values, inside: Cost) -> Cost:
    return Cost()


def basis(values: Values, inside: Cost) -> Cost:
    size, nodes = len(values["knots"]) + values["degree"] + 1, values["degree"] + 2
    return Cost(memory=8 * size * (3 * size + 2 * nodes), steps=values["degree"] / 4)


def spline_axis(values: Values, inside: Cost) -> Cost:
    return basis({"knots": range(values["cells"]), "degree": values["degree"]}, inside)


def empirical_beta(values: Values, inside: Cost) -> Cost:
    n = len(values["partners"])
    return Cost(memory=32 * n, steps=n / 300)


def kernel_estimate(values: Values, inside: Cost) -> Cost:
    kernel = values["kernel"].values
    graded = 2 * min(np.ceil(0.2 / kernel["bandwidth"]) + 2, 32)
    panels = 48 if kernel["shrink"] or kernel["box"] else graded
    return Cost(memory=3 * _table(panels, 16), steps=values["points"].shape[1] / 100)


def tilted(values: Values, inside: Cost) -> Cost:
    panels = values["panels"].values
    count, order = 2 * (len(panels["edges"]) - 1), panels["order"]
    kinked = any(feature.kinked for feature in values["features"])
    while kinked and count * order < 1000:
        count *= 2
    points = (count * order) ** 2 + (8 * count + 400) ** 2 / (4 if values["uniform_margins"] else 1)
    return Cost(memory=3 * _table(count, order), work=points * (inside.steps + 1))


def concordance(values: Values, inside: Cost) -> Cost:
    """A distribution function may itself be an integral."""
    return Cost(steps=10 * inside.steps)


def own_concordance(values: Values, inside: Cost) -> Cost:
    panels = values["panels"].values
    return Cost(memory=_table(len(panels["edges"]) - 1, panels["order"]))


def from_diagonal(values: Values, inside: Cost) -> Cost:
    return Cost(memory=50_000, steps=inside.steps, work=20_000 * (inside.steps + 1))


def spline_diagonal(values: Values, inside: Cost) -> Cost:
    """Each touch of the identity starts a block with tables of its own."""
    cells, blocks = len(values["edges"]), values["gaps"].count(0)
    return Cost(memory=1000 * cells + 20_000 * blocks, work=500 * cells + 50_000 * blocks)


def copula_diagonal(values: Values, inside: Cost) -> Cost:
    """Its value and its slope call the copula three times, which compounds with nesting."""
    return Cost(steps=2 * inside.steps)


def block_diagonal(values: Values, inside: Cost) -> Cost:
    """Every block's table visits every part."""
    return Cost(memory=20_000 * inside.objects, work=10_000 * inside.objects * inside.steps)


def _table(panels: float, order: int) -> float:
    return 8 * (panels * (order + 1)) ** 2
