"""One parametric bootstrap resample of a fit, a margin, a joint model or a conditional fit."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from ..base.copula import Copula
from ..base.fitted import Fit, options_of
from ..base.notes import Kind, has_kind
from ..base.sample import Sample
from ..base.serial import row_order
from ..conditional.fitting import fit_conditional
from ..conditional.model import ConditionalFit
from ..errors import InputError
from ..margins.catalogue import SCIPY
from ..margins.fitted import FittedMargin
from ..methods import TABLE, estimate
from ..numerics.arrays import Array, inside
from ..risk.joint import JointModel, fit_behind, with_parts
from .conditional_draws import ConditionalDraws
from .resampling import coupled_draws, tied_like

_IMPROPER = "This estimate is not a proper copula, so its intervals are rough."
_SERIAL = (
    "The rows are not independent: neighbours resemble each other, as in a time series. "
    "The intervals assume independent rows, and so are too narrow."
)


class Resampler(Protocol):
    model: Any  # of the data, in the form that a function of a resample takes
    sources: tuple[Any, ...]  # the models that resamples are drawn from, in turn

    def resample(self, source: Any, rng: np.random.Generator) -> Any:
        """The whole fit, repeated on draws from a source."""

    def caveats(self) -> list[str]: ...


def resampler_for(fitted: object) -> Resampler:
    if isinstance(fitted, Fit) and fitted.method in TABLE:
        return _OfFit(fitted)
    if isinstance(fitted, FittedMargin) and _was_fitted(fitted):
        return _OfMargin(fitted)
    if isinstance(fitted, JointModel) and (
        _repeatable_fit(fitted) or any(map(_was_fitted, fitted.margins))
    ):
        return _OfJointModel(fitted)
    if isinstance(fitted, ConditionalFit):
        return _OfConditionalFit(fitted)
    raise InputError(
        "A bootstrap repeats a fit, so it needs the result of cc.fit, cc.fit_conditional or "
        "cc.fit_margin, or a JointModel that is made of such: cc.bootstrap(cc.fit(sample))."
    )


def sources_of(fit: Fit) -> tuple[Copula, ...]:
    """The models that resamples are drawn from, in turn.

    On a small sample `auto` favours a parametric family, and resamples from that family cannot
    show the resulting bias. So every second resample comes from a nonparametric estimate.
    """
    if fit.method == "auto":
        with suppress(InputError):
            return fit.copula, estimate(fit.sample, "maxent-spline").copula
    return (fit.copula,)


class _OfFit:
    def __init__(self, fit: Fit) -> None:
        self._fit, self.model, self.sources = fit, fit.copula, sources_of(fit)

    def resample(self, source: Copula, rng: np.random.Generator) -> Copula:
        return _refitted(self._fit, coupled_draws(source, self._fit.sample.n, rng), rng)

    def caveats(self) -> list[str]:
        return _on_serial_dependence(self._fit.sample) + _on_improper_copulas([self.model])


class _OfMargin:
    def __init__(self, margin: FittedMargin) -> None:
        self.model, self.sources = margin, (margin,)

    def resample(self, source: FittedMargin, rng: np.random.Generator) -> FittedMargin:
        return source.refitted(source.ppf(inside(rng.random(len(source.data)))))

    def caveats(self) -> list[str]:
        return []


class _OfJointModel:
    """Margins and copula are fitted to the same draws, so their errors are dependent as in the data."""

    def __init__(self, joint: JointModel) -> None:
        self._fit, self.model = _repeatable_fit(joint), joint
        others = sources_of(self._fit)[1:] if self._fit else ()
        self.sources = (joint, *(with_parts(joint, each, joint.margins) for each in others))

    def resample(self, source: JointModel, rng: np.random.Generator) -> JointModel:
        pairs = self._fit.sample.n if self._fit else 0
        draws = coupled_draws(
            source.copula, max(pairs, *(len(m.data) for m in source.margins)), rng
        )
        margins = [
            each.refitted(each.ppf(levels[: len(each.data)])) if _was_fitted(each) else each
            for each, levels in zip(source.margins, draws.T, strict=True)
        ]
        copula = _refitted(self._fit, draws[:pairs], rng) if self._fit else source.copula
        return with_parts(source, copula, margins)

    def caveats(self) -> list[str]:
        notes = [
            f"The margin of “{name}” was not fitted to data, so the intervals take it as known."
            for name, margin in zip(self.model.names, self.model.margins, strict=True)
            if not _was_fitted(margin)
        ]
        if self._fit is None:
            return [*notes, "The copula came without its fit, so the intervals take it as known."]
        return notes + _on_serial_dependence(self._fit.sample)


class _OfConditionalFit:
    """Each row keeps its value of `by`, and is drawn from the copula at that value."""

    def __init__(self, fit: ConditionalFit) -> None:
        if fit.sample is None or fit.adjusted is None:
            raise InputError(
                "A bootstrap needs the data, and a loaded or resampled conditional fit has none. "
                "Fit it again: cc.bootstrap(cc.fit_conditional(sample))."
            )
        self.model, self._adjusted = fit, fit.adjusted
        self._draws = ConditionalDraws(fit, fit.sample, fit.adjusted)
        self.sources: tuple[ConditionalFit, ...] = (fit,)
        if fit.groups and fit.method == "auto":
            others = tuple(sources_of(each)[-1] for each in fit.groups.values())
            taus = np.array([[each.kendall_tau() for each in others]])
            self.sources += (replace(fit, _copulas=others, _taus=taus),)
        self._copulas = [self._draws.copulas_of(each) for each in self.sources]

    def resample(self, source: ConditionalFit, rng: np.random.Generator) -> ConditionalFit:
        fit, sample = self.model, self._draws.sample(self._copulas[self.sources.index(source)], rng)
        again = fit_conditional(sample, fit.method, **fit.options)
        if again.covariate.labels != fit.covariate.labels:
            raise InputError("A group of the resample could not be fitted.")
        # Without their rows, hundreds of resamples take little memory.
        return replace(again, covariate=fit.covariate, sample=None, adjusted=None, groups={})

    def caveats(self) -> list[str]:
        fit = self.model
        serial = row_order(self._adjusted).serial or has_kind(fit.notes, Kind.SERIAL)
        notes = [_SERIAL] if serial else []
        if fit.constant:
            notes.append(
                f"The fit is constant in “{fit.covariate.name}”, and so is the copula that the "
                "resamples come from. The intervals do not allow for a change too small to detect."
            )
        return notes + _on_improper_copulas(self._copulas[0])


def _was_fitted(margin: FittedMargin) -> bool:
    return len(margin.data) > 0 and not margin.distribution.startswith(SCIPY)


def _repeatable_fit(joint: JointModel) -> Fit | None:
    fit = fit_behind(joint)
    return fit if fit and fit.method in TABLE else None


def _refitted(fit: Fit, draws: Array, rng: np.random.Generator) -> Copula:
    again = tied_like(fit.sample, draws, int(rng.integers(2**32)))
    return estimate(again, fit.method, **options_of(fit)).copula


def _on_serial_dependence(sample: Sample) -> list[str]:
    return [_SERIAL] if row_order(sample).serial else []


def _on_improper_copulas(copulas: list[Copula]) -> list[str]:
    return [] if all(each.exact_margins for each in copulas) else [_IMPROPER]
