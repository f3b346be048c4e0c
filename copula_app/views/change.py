"""The Change page's two pictures: a density that follows a slider, and groups side by side."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Literal

import numpy as np

import copula_core as cc
from copula_core.base.covariate import Covariate
from copula_core.numerics.arrays import Array
from copula_core.plots import sections
from copula_core.plots.conditional import tau_curve

from ..ui import caches, live, sliders, text, widgets
from ..ui.charts import Tile, strip
from ..ui.densities import Display
from .change_verdict import Estimate, Summary, verdict

_CURVE_POINTS = 161
_YEAR = 365  # days
_LEAST_STEPS = 200  # of the slider
_MOST_GROUPS = 3  # side by side, which leaves room for their difference
_LEAST_WEIGHT = 1.3  # of three strips in a row, so that their titles fit on a small laptop
_TITLE = "Copula density at the slider"
_INTERVAL = "95% interval"
_INTERVAL_MEANING = "An approximate 95% confidence interval for Kendall's τ."
_DENSITY_MEANING = "A copula density of 2 means twice as many pairs as under independence."


class Curve:
    """Dependence along a number or a date. Making one draws its slider."""

    def __init__(
        self, fit: cc.ConditionalFit, test: cc.ConstancyTest | None, display: Display
    ) -> None:
        self._fit, self._test, self._display = fit, test, display
        positions = fit.covariate.positions
        self._ends = float(positions.min()), float(positions.max())
        self._grid = np.linspace(*self._ends, _CURVE_POINTS)
        self._estimates = _estimates(fit, self._grid)
        self._summary = _summary(fit, self._estimates)
        self._draw_slider()

    @property
    def caption(self) -> str:
        return (
            "u and v are the two variables' ranks, scaled from 0 to 1, once any drift in their "
            f"margins is taken out. {_DENSITY_MEANING} Drag the slider, or press its play button."
        )

    def scene(self, at: live.Values, exact: bool) -> live.Scene:
        fit, position = self._fit, float(np.clip(at["position"], *self._ends))
        models = {_TITLE: fit.at(fit.covariate.value(position))}
        images, heights = self._extent if exact else ((), None)
        diagonal, *others = self._display.curves(models, exact)
        if heights:
            diagonal.figure["layout"]["yaxis"]["range"] = heights
        tiles = [
            *_unclickable(self._display.densities(models, levels_for=images)),
            strip("tau", tau_curve(fit, position), 2.2),
            diagonal._replace(weight=1.2),
            *others,
        ]
        here, summary = _estimates(fit, [position])[0], self._summary
        overall = [
            text.Readout(f"{which} τ", each.shown, text.KENDALL_MEANING, each.place)
            for which, each in (("Lowest", summary.lowest), ("Highest", summary.highest))
            if not summary.is_flat
        ]
        numbers = {
            "At the slider": [
                text.Readout("Kendall's τ", here.shown, text.KENDALL_MEANING),
                text.Readout(_INTERVAL, here.interval, _INTERVAL_MEANING),
            ],
            "All rows": [*overall, *_overall(fit, self._test)],
        }
        return live.Scene(tiles, verdict(summary, self._test), numbers)

    @cached_property
    def _extent(self) -> tuple[list[Array], list[float]]:
        taus = [each.tau for each in self._estimates]
        positions = tuple(self._grid[[np.argmin(taus), np.argmax(taus)]].tolist())
        assert self._fit.sample is not None
        return _extremes(self._fit.sample, positions, self._display.scale_name, self._fit)

    def _draw_slider(self) -> None:
        covariate, (first, last) = self._fit.covariate, self._ends
        digits = -math.floor(math.log10((last - first) / _LEAST_STEPS))
        step = 10.0**-digits
        low, high = (
            round(count * step, digits)
            for count in (math.ceil(first / step), math.floor(last / step))
        )
        box: Literal["number", "date", "datetime-local"] = "number"
        if covariate.kind == "date":
            box = "date" if step >= 1 else "datetime-local"
        middle = min(max(round(float(np.median(covariate.positions)), digits), low), high)
        meaning = "The value at which the density is drawn."
        sliders.slider(covariate.name, "position", (low, high), middle, step, meaning, box=box)


@caches.cached(16)
def _extremes(
    sample: cc.Sample, positions: tuple[float, ...], scale: str, _fit: cc.ConditionalFit
) -> tuple[list[Array], list[float]]:
    """The densities at the lowest and highest τ, and an axis for their cross-sections.

    With these, the colours and the axis suit the whole of the slider's range.
    """
    models = [_fit.at(_fit.covariate.value(each)) for each in positions]
    ranges = [sections.diagonal_section({"": each})["layout"]["yaxis"]["range"] for each in models]
    return [Display(scale).scale.density(each) for each in models], max(ranges)


class Groups:
    """Dependence by group. Making one draws the choice of groups, if there are more than two."""

    def __init__(
        self, fit: cc.ConditionalFit, test: cc.ConstancyTest | None, display: Display
    ) -> None:
        self._fit, self._test, self._display = fit, test, display
        self._estimates = _estimates(fit, range(len(fit.covariate.labels)))
        self._summary = _summary(fit, self._estimates)
        self._shown = self._chosen_groups()

    @property
    def caption(self) -> str:
        return (
            "u and v are the two variables' ranks within each group, scaled from 0 to 1. "
            f"{_DENSITY_MEANING} The difference is between the groups shown that have the highest "
            "and the lowest τ. Dots mark the fitted τ, with 95% confidence intervals, and diamonds "
            "the sample's own."
        )

    def scene(self, at: live.Values, exact: bool) -> live.Scene:
        fit, display, covariate = self._fit, self._display, self._fit.covariate
        codes = {each.place: code for code, each in enumerate(self._estimates)}
        models = {name: fit.at(covariate.value(codes[name])) for name in self._shown}
        tiles = _unclickable(display.densities(models))
        if len(models) > 1:
            by_tau = sorted(models, key=lambda name: self._estimates[codes[name]].tau)
            tiles.append(display.difference(models, by_tau[-1], by_tau[0]))
        taus = tau_curve(fit)
        taus["layout"]["showlegend"] = False  # it would fill a low strip, so the caption explains
        curves = [
            each._replace(weight=max(each.weight, _LEAST_WEIGHT)) for each in display.curves(models)
        ]
        tiles += [strip("tau", taus, 1.5), *curves]
        sizes = np.bincount(covariate.positions.astype(int), minlength=len(codes))
        rows = [
            {"Group": each.place, "n": f"{size:,}", "τ": each.shown, _INTERVAL: each.interval}
            for each, size in zip(self._estimates, sizes, strict=True)
        ]
        tooltips = {
            "n": "The number of pairs in the group.",
            "τ": f"Kendall's τ of the fitted copula. {text.KENDALL_MEANING}",
            _INTERVAL: _INTERVAL_MEANING,
        }
        return live.Scene(
            tiles,
            verdict(self._summary, self._test),
            {"All rows": _overall(fit, self._test)},
            table=text.Table(rows, tooltips),
        )

    def _chosen_groups(self) -> list[str]:
        names = [each.place for each in self._estimates]
        if len(names) <= 2:
            return names
        by_tau = [each.place for each in sorted(self._estimates, key=lambda each: each.tau)]
        default = names if len(names) <= _MOST_GROUPS else [by_tau[0], by_tau[-1]]
        meaning = f"Up to {_MOST_GROUPS} to draw side by side, while the test uses all groups."
        options = {name: name for name in names}
        return (
            widgets.several("Groups to draw", "groups", options, default, meaning, _MOST_GROUPS)
            or default
        )


def _estimates(fit: cc.ConditionalFit, positions: Iterable[float]) -> list[Estimate]:
    covariate, places = fit.covariate, list(positions)
    values = [covariate.value(each) for each in places]
    span = float(np.ptp(covariate.positions))
    columns = places, fit.kendall_tau(values), *fit.tau_interval(values)
    return [
        Estimate(_roughly(covariate, place, span), float(tau), float(low), float(high))
        for place, tau, low, high in zip(*columns, strict=True)
    ]


def _roughly(covariate: Covariate, position: float, span: float) -> str:
    """In a long record, a smooth curve does not date its peak to the day."""
    if covariate.kind != "date" or span < _YEAR:
        return covariate.shown(position)
    return str(np.datetime_as_string(covariate.value(position), "Y" if span > 10 * _YEAR else "M"))


def _summary(fit: cc.ConditionalFit, estimates: Sequence[Estimate]) -> Summary:
    by_tau = sorted(estimates, key=lambda each: each.tau)
    return Summary(fit.covariate.kind, fit.covariate.name, by_tau[0], by_tau[-1])


def _overall(fit: cc.ConditionalFit, test: cc.ConstancyTest | None) -> list[text.Readout]:
    assert fit.sample is not None
    meaning = "Kendall's τ of all rows together, which ignores the third column."
    readouts = [text.Readout("Pooled τ", text.number(fit.sample.kendall_tau(), 2), meaning)]
    if test:
        meaning = "From the test that the copula is constant; below 0.05 is evidence of a change."
        readouts.append(text.Readout("p-value", text.pvalue(test), meaning))
    return [*readouts, text.pairs(fit.sample.n)]


def _unclickable(tiles: Iterable[Tile]) -> list[Tile]:
    return [each._replace(clickable=False) for each in tiles]
