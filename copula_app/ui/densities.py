"""The three views of a density: contours, diagonal cross-section and margin check."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import streamlit as st

import copula_core as cc
from copula_core.numerics.arrays import Array
from copula_core.plots import density, points, scales, sections

from . import widgets
from .charts import PANEL_HEIGHT, show


class _Display(NamedTuple):
    scale: scales.Scale
    points: Array | None = None
    in_3d: bool = False


def _display_options(sample: cc.Sample | None) -> _Display:
    options = {"uniform": "Uniform", "normal": "Normal scores", "exponential": "Exponential"}
    with st.container(horizontal=True, vertical_alignment="center"):
        if sample is None:
            name = widgets.segments("Scale", "scale", options, label_visibility="collapsed")
        else:
            name = widgets.segments(
                "Scale", "data_scale", options | {"data": "Original"}, label_visibility="collapsed"
            )
        overlay = (
            points.rank_points(sample) if sample and widgets.switch("Points", "points") else None
        )
        in_3d = widgets.switch("3-D", "surface")
    if sample and overlay is not None and len(overlay) < sample.n:
        st.caption(f"{len(overlay):,} of the {sample.n:,} points are shown.")
    return _Display(scales.Scale.named(name, sample), overlay, in_3d)


class Views:
    """Views of some models on one scale and one set of levels, after controls for that scale."""

    def __init__(
        self,
        models: Mapping[str, cc.Copula],
        sample: cc.Sample | None = None,
        fixed_scale: scales.Scale | None = None,
    ) -> None:
        self.models = models
        self.scale, self.points, self.in_3d = (
            _Display(fixed_scale) if fixed_scale else _display_options(sample)
        )
        self.images = {name: self.scale.density(model) for name, model in models.items()}
        self.levels = density.Levels.shared(self.images.values())

    def density(self, name: str, height: int = PANEL_HEIGHT) -> None:
        image, key = self.images[name], f"density_{list(self.models).index(name)}"
        if self.in_3d:
            show(density.surface(image, self.scale, self.levels, name), f"{key}_3d", height)
        else:
            show(density.contour(image, self.scale, self.levels, name, self.points), key, height)

    def difference(self, first: str, second: str, height: int = PANEL_HEIGHT) -> None:
        image = self.images[first] - self.images[second]
        show(density.difference(image, self.scale, "First minus second"), "difference", height)

    def diagonal(self, height: int = PANEL_HEIGHT) -> None:
        show(sections.diagonal_section(self.models), "diagonal", height)

    def margins(self, height: int = PANEL_HEIGHT) -> None:
        show(sections.margin_check(self.models), "margins", height)

    def side_by_side(
        self, with_difference: bool = False, first: Callable[[int], None] | None = None
    ) -> None:
        """Every model's density, at most three to a row. Two may be followed by their difference."""
        panels: list[Callable[[int], None]] = [first] if first else []
        panels += [partial(self.density, name) for name in self.models]
        if with_difference and len(panels) == 2:
            ours, theirs = self.models
            panels.append(partial(self.difference, ours, theirs))
        across = 2 if len(panels) in (1, 2, 4) else 3
        for start in range(0, len(panels), across):
            for column, panel in zip(st.columns(across), panels[start:], strict=False):
                with column:
                    panel(PANEL_HEIGHT if across == 2 else 245)

    def checks(self, height: int = 250) -> None:
        """The cross-section beside the margin check."""
        left, right = st.columns(2)
        with left:
            self.diagonal(height)
        with right:
            self.margins(height)
        st.caption(
            "u and v are the two variables' ranks, scaled from 0 to 1. A copula density of 1 "
            "means independence."
        )
