"""The scales on which a copula is drawn."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ..base.copula import Copula
from ..base.margins import (
    AxisGrid,
    DataMargin,
    ExponentialMargin,
    Margin,
    NormalMargin,
    UniformMargin,
)
from ..base.sample import Sample
from ..numerics.arrays import Array

GRID_SIZE = 61


@dataclass(frozen=True)
class Scale:
    """A pair of margins, with the names of their axes."""

    margins: tuple[Margin, Margin]
    axes: tuple[str, str]

    @classmethod
    def of_data(cls, sample: Sample) -> Self:
        return cls((DataMargin(sample.x), DataMargin(sample.y)), sample.names)

    @cached_property
    def grids(self) -> tuple[AxisGrid, AxisGrid]:
        return self.margins[0].grid(GRID_SIZE), self.margins[1].grid(GRID_SIZE)

    @property
    def ranges(self) -> list[tuple[float, float]]:
        return [(float(grid.x[0]), float(grid.x[-1])) for grid in self.grids]

    def density(self, copula: Copula) -> Array:
        """The joint density on these margins, as an image: rows follow v and columns u."""
        across, up = self.grids
        return np.asarray(
            copula.pdf(across.cdf[:, None], up.cdf).T * across.density * up.density[:, None]
        )

    def place(self, points: Array) -> tuple[Array, Array]:
        """Where rows of (u, v) fall on this scale."""
        return self.margins[0].ppf(points[:, 0]), self.margins[1].ppf(points[:, 1])


UNIFORM = Scale((UniformMargin(), UniformMargin()), ("u", "v"))
NORMAL = Scale((NormalMargin(), NormalMargin()), ("Normal score of u", "Normal score of v"))
EXPONENTIAL = Scale((ExponentialMargin(), ExponentialMargin()), ("Exponential x", "Exponential y"))
