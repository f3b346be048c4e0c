"""Bootstrap confidence intervals of a density: bands, marks, ranges and playable resamples."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import streamlit as st

import copula_core as cc
from copula_core.base.notes import attributed
from copula_core.base.printing import span
from copula_core.inference.intervals import HEADLINE, Replicates, Stage
from copula_core.numerics.arrays import Array
from copula_core.plots.scales import Scale
from copula_core.plots.sections import SECTION_POINTS
from copula_core.plots.uncertainty import MARK_POINTS, with_band, with_marks

from . import resampling, sliders, text
from .charts import Tile
from .live import Scene, Values

# Where each quantity lies in the vector that `measures` gives.
_HEADLINE_PLACES = {key: place for place, key in enumerate(HEADLINE)}
_SECTION = slice(len(HEADLINE), len(HEADLINE) + len(SECTION_POINTS))
_MARKS = slice(_SECTION.stop, None)
_MEANING = "The model's value, with its 95% confidence interval from a parametric bootstrap."
_TAILS_MEANING = "P(both < 0.05) minus P(both > 0.95), with its 95% confidence interval."


@dataclass(frozen=True)
class Intervals:
    """Some models' bootstrap results so far. With none, it leaves every picture as it is."""

    stages: Mapping[str, Stage] = field(default_factory=dict)
    finished: bool = False

    def __repr__(self) -> str:
        return f"Intervals(finished={self.finished})"

    def played(self, models: Mapping[str, cc.Copula], at: Values) -> dict[str, cc.Copula]:
        """The models, or the resample of each that the slider is at."""
        index = int(at.get("resample", 0))
        return dict(models) | {
            name: stage.bootstrap.models[index - 1]
            for name, stage in self.stages.items()
            if self.finished and 0 < index <= len(stage.bootstrap.models)
        }

    def tail_difference(self, name: str) -> tuple[float, float, float] | None:
        """The lower corner's probability minus the upper's, and its confidence interval."""
        if name not in self._usable:
            return None
        difference = self._lower_less_upper(name)
        low, high = difference.interval()
        return float(difference.centre), float(low), float(high)

    def scene(
        self, scene: Scene, names: Sequence[str], scale: Scale, at: Values, exact: bool
    ) -> Scene:
        """A scene with its intervals. `names` are its models, in the order of their tiles."""
        index = int(at.get("resample", 0))
        if not self._usable or not (exact or index):
            return scene
        words = f"Bootstrap resample {index}: the estimate from another sample of the same size."
        numbers = {
            name if len(self.stages) > 1 else "The model": self._readouts(name)
            for name in self._usable
        }
        return replace(
            scene,
            tiles=[self.marked(tile, names, scale) for tile in scene.tiles],
            sentence=words if index else scene.sentence,
            numbers={**numbers, **scene.numbers},
        )

    def marked(self, tile: Tile, names: Sequence[str], scale: Scale) -> Tile:
        drawn = tile.figure
        for index, name in enumerate(names):
            if name in self._usable and tile.name == "diagonal":
                drawn = with_band(drawn, index, *self._of(name, _SECTION).interval())
            elif name in self._usable and tile.name == f"density_{index}":
                low, high = self._of(name, _MARKS).interval()
                drawn = with_marks(drawn, scale, low > 1 + 1e-9, high < 1 - 1e-9, "white")
        if tile.name == "difference" and len({*names[:2]} & {*self._usable}) == 2:
            low, high = (self._of(names[0], _MARKS) - self._of(names[1], _MARKS)).interval()
            drawn = with_marks(drawn, scale, low > 1e-9, high < -1e-9, "black")
        return tile._replace(figure=drawn)

    @property
    def notes(self) -> list[str]:
        return attributed({name: stage.bootstrap.notes for name, stage in self.stages.items()})

    @property
    def _usable(self) -> list[str]:
        """The models of which most resamples could be fitted."""
        return [name for name, each in self.stages.items() if each.replicates.answered.mean() > 0.5]

    def _of(self, name: str, quantity: str | slice) -> Replicates:
        place = _HEADLINE_PLACES[quantity] if isinstance(quantity, str) else quantity
        return self.stages[name].replicates.part(place)

    def _lower_less_upper(self, name: str) -> Replicates:
        return self._of(name, "both_low") - self._of(name, "both_high")

    def _readouts(self, name: str) -> list[text.Readout]:
        found = [(label, self._of(name, key), _MEANING) for key, (label, _) in HEADLINE.items()]
        tails = self._lower_less_upper(name)
        return [
            text.Readout(
                label, text.number(float(each.centre)), meaning, _between(*each.interval())
            )
            for label, each, meaning in (*found, ("Lower − upper tail", tails, _TAILS_MEANING))
        ]


def control(fits: Mapping[str, cc.Fit], settings: Hashable = ()) -> Intervals:
    """The switch for the intervals of these fits. `settings` identifies their options."""
    fits = {name: fit for name, fit in fits.items() if fit.method}
    inputs = tuple((name, fit.sample.digest) for name, fit in fits.items()), settings
    uncertainty = Intervals(*resampling.control(inputs, fits, measures))
    if not uncertainty.stages:
        return uncertainty
    if uncertainty.finished:
        meaning = "Play to see how the density varies between resamples; 0 is the estimate itself."
        sliders.slider("Bootstrap resample", "resample", (0, resampling.PLAYED), 0, 1, meaning)
    st.caption(
        "\\+ and − mark where a density is significantly above or below 1"
        + ", or a difference is significant" * (len(fits) > 1)
        + ". Marks and bands are pointwise at 95%, so a few marks may be false positives."
    )
    text.show_notes(uncertainty.notes)
    return uncertainty


def _between(low: Array, high: Array) -> str:
    return span(float(low), float(high), text.number)


def measures(copula: cc.Copula) -> Array:
    numbers = [function(copula) for _, function in HEADLINE.values()]
    return np.concatenate(
        [numbers, copula.diagonal_pdf(SECTION_POINTS), copula.pdf(*MARK_POINTS.T)]
    )
