"""Confidence intervals by parametric bootstrap: the whole fit, repeated on draws from itself."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..base.copula import Copula
from ..base.fitted import Fit
from ..base.printing import count, number, summary
from ..base.sample import Seed
from ..conditional.model import ConditionalFit
from ..errors import ConvergenceError, InputError
from ..margins.fitted import FittedMargin
from ..numerics.arrays import Array
from ..options import Stream, check_integer, check_seed, random_generator, shown
from ..risk.joint import JointModel
from ..workers import Pool
from .confidence import interval_around
from .diagnostics import CornerEvent
from .montecarlo import MAX_RESAMPLES, Progress
from .resamplers import Resampler, resampler_for

Fitted = Fit | FittedMargin | JointModel | ConditionalFit
Measure = Callable[[Any], ArrayLike]

FEWEST_RESAMPLES = 5  # a judgement; Student's quantile widens the interval when there are few

# The numbers that the pages and the command line give with their intervals.
HEADLINE: dict[str, tuple[str, Callable[[Copula], float]]] = {
    "kendall_tau": ("Kendall's τ", lambda copula: copula.kendall_tau()),
    "spearman_rho": ("Spearman's ρ", lambda copula: copula.spearman_rho()),
    "both_low": ("P(both < 0.05)", lambda copula: CornerEvent(0.05, 0.05).probability(copula)),
    "both_high": ("P(both > 0.95)", lambda copula: CornerEvent(0.95, 0.95).probability(copula)),
}


class Replicates(NamedTuple):
    """A quantity under the fitted model, and a row for each resample: NaN where that has none."""

    centre: Array
    values: Array
    truths: Array  # under the models that the resamples were drawn from

    def __sub__(self, other: "Replicates") -> "Replicates":
        return Replicates(*(a - b for a, b in zip(self, other, strict=True)))

    def part(self, index: int | slice) -> "Replicates":
        return Replicates(self.centre[index], self.values[:, index], self.truths[:, index])

    @property
    def answered(self) -> Array:
        missing = np.isnan(self.values) | np.isnan(self.truths)
        return np.asarray(~missing.reshape(len(missing), -1).any(axis=1))

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """From the resamples that have a value. NaN unless most do."""
        rows = self.answered
        if 2 * rows.sum() <= len(rows) or np.isnan(self.centre).any():
            return np.full_like(self.centre, np.nan), np.full_like(self.centre, np.nan)
        return interval_around(self.centre, self.values[rows], self.truths[rows], level)

    def separate_intervals(self) -> Array:
        """Two rows of ends, for numbers of which some may be missing where others are not."""
        return np.array([self.part(index).interval() for index in range(len(self.centre))]).T


@dataclass(frozen=True, eq=False, repr=False)
class Bootstrap:
    """The result of `bootstrap`.

    Attributes
    ----------
    fit : Fit, FittedMargin, JointModel or ConditionalFit
        The fit whose uncertainty this is.
    models : tuple
        The fits to the bootstrap resamples: copulas, margins, joint models or conditional fits.
    failures : int
        How many resamples could not be fitted.
    notes : tuple of str
        What to know before relying on the intervals.
    """

    fit: Fitted
    models: tuple[Any, ...]
    failures: int
    notes: tuple[str, ...] = ()
    _sources: tuple[Any, ...] = field(default=(), kw_only=True)  # each resample's true model

    def __repr__(self) -> str:
        resamples = f"with {count(len(self.models), 'resample')}"
        if not isinstance(self.fit, Fit):
            kinds = {JointModel: "joint model", ConditionalFit: "conditional fit"}
            kind = kinds.get(type(self.fit), "margin")
            return summary(f"Bootstrap of a {kind}, {resamples}", [], self.notes)
        low, high = self.interval(lambda copula: copula.spearman_rho())
        return summary(
            f'Bootstrap of a fit by "{self.fit.method}", {resamples}',
            [
                f"Spearman's ρ {number(self.fit.copula.spearman_rho())}, 95% confidence interval "
                f"{number(float(low))} to {number(float(high))}"
            ],
            self.notes,
        )

    @property
    def copulas(self) -> tuple[Copula, ...]:
        """The resamples' copulas. A margin or a conditional fit has none."""
        if isinstance(self.fit, JointModel):
            return tuple(each.copula for each in self.models)
        return self.models if isinstance(self.fit, Fit) else ()

    def interval(self, function: Measure, level: float = 0.95) -> tuple[Array, Array]:
        """A confidence interval for any number that the model gives, or for each of an array.

        Parameters
        ----------
        function : callable
            From the kind of model that was fitted to a number or an array:
            `lambda copula: copula.kendall_tau()`, `lambda joint: joint.design_event(100)`, or for
            a conditional fit `lambda model: model.at(40).kendall_tau()`.
        level : float
            The confidence level. For an array the intervals are pointwise.

        Returns
        -------
        low, high : float or ndarray
            The interval's ends.
        """
        if not callable(function):
            raise InputError("Give a function of the model: interval(lambda c: c.kendall_tau()).")
        centre = _numbers(function(self.fit.copula if isinstance(self.fit, Fit) else self.fit))
        models = {id(each): each for each in (*self._sources, *self.models)}
        try:
            found = {key: _numbers(function(each)) for key, each in models.items()}
        except InputError as error:
            raise InputError(
                f"A resample has no answer, so there is no interval. {error}"
            ) from None
        if any(each.shape != centre.shape for each in found.values()):
            raise InputError("The function must give the same shape for every resample.")
        values, truths = (
            [found[id(each)] for each in group] for group in (self.models, self._sources)
        )
        return interval_around(centre, values, truths, level)


class Stage(NamedTuple):
    """A bootstrap after some of its resamples, and its measure's values in them."""

    bootstrap: Bootstrap
    replicates: Replicates

    @property
    def done(self) -> int:
        return len(self.replicates.values)


def bootstrap(
    fit: Fitted,
    resamples: int = 200,
    seed: Seed = 0,
    *,
    workers: int | None = 1,
    progress: Progress = None,
) -> Bootstrap:
    """Confidence intervals for any fitted model, by parametric bootstrap.

    Each resample is drawn from the fitted model, and is fitted with the same choices left to the
    data: of family, grid, penalty, distribution and threshold. A copula's resamples get the data's
    pattern of ties, and a conditional fit's keep each row's value of `by`. The intervals assume
    that the model is right, so they leave out the bias of a misspecified one.

    Parameters
    ----------
    fit : Fit, FittedMargin, JointModel or ConditionalFit
        From `fit`, `fit_conditional` or `fit_margin`, or a joint model of fitted parts.
    resamples : int
        The number of bootstrap resamples, at least 5.
    seed : int or None
        The same int gives the same result, and None a fresh one.
    workers : int or None
        The number of processes, which does not change the result. None takes one for each core
        if the work is long.
    progress : callable, optional
        Called with the share of the work that is done.

    Returns
    -------
    Bootstrap
        Its `interval` gives the confidence interval of any function of the model.

    Examples
    --------
    >>> import copula_core as cc
    >>> sample = cc.Sample.from_data(*cc.parametric("clayton", tau=0.5).sample(200, seed=1).T)
    >>> spread = cc.bootstrap(cc.fit(sample, "parametric", family="clayton"), resamples=40)
    >>> low, high = spread.interval(lambda copula: copula.kendall_tau())
    >>> bool(0.4 < low < 0.5 < high < 0.6)
    True
    """
    for stage in stages(fit, _nothing, resamples, seed, workers):
        if progress:
            progress(stage.done / resamples)
    if len(stage.bootstrap.models) < max(resamples / 2, 2):
        raise ConvergenceError(
            f"{stage.bootstrap.failures} of the {resamples} resamples could not be fitted, so there "
            "are no intervals."
        )
    return stage.bootstrap


def stages(
    fit: Fitted,
    measure: Measure,
    resamples: int,
    seed: Seed,
    workers: int | None,
    kept: int = MAX_RESAMPLES,
) -> Generator[Stage, None, None]:
    """`bootstrap` after each resample, for callers that show its results as they come.

    The workers also take `measure` of each resample, and closing the generator ends them. Only the
    first `kept` models are kept, since a model can be large.
    """
    resampler = resampler_for(fit)
    total = check_integer("resamples", resamples, FEWEST_RESAMPLES, MAX_RESAMPLES)
    work, caveats = partial(_resample, resampler, measure, check_seed(seed)), resampler.caveats()
    centre = _numbers(measure(resampler.model))
    truths = np.array([measure(each) for each in resampler.sources], dtype=float)
    truths = truths[np.arange(total) % len(truths)]
    values, failures = np.full(truths.shape, np.nan), 0
    models: tuple[Any, ...] = ()
    sources: tuple[Any, ...] = ()
    with Pool(workers, total) as pool:
        for index, result in enumerate(pool.in_order(work, range(total))):
            if result is None:
                failures += 1
            else:
                model, values[index] = result
                if len(models) < kept:
                    models += (model,)
                    sources += (resampler.sources[index % len(resampler.sources)],)
            done = index + 1
            notes = (*_on_failures(failures, done), *caveats)
            yield Stage(
                Bootstrap(fit, models, failures, notes, _sources=sources),
                Replicates(centre, values[:done], truths[:done]),
            )


def _resample(
    resampler: Resampler, measure: Measure, seed: int, index: int
) -> tuple[Any, ArrayLike] | None:
    """None if the fit fails. Each index has random numbers of its own."""
    source = resampler.sources[index % len(resampler.sources)]
    try:
        model = resampler.resample(source, random_generator(seed, Stream.BOOTSTRAP, index))
    except InputError:
        return None
    return model, measure(model)


def _nothing(model: object) -> Sequence[float]:
    return ()


def _on_failures(failures: int, resamples: int) -> list[str]:
    note = (
        f"{failures} of the {resamples} resamples could not be fitted and "
        f"{'is' if failures == 1 else 'are'} left out, so the intervals may be too narrow."
    )
    return [note] if failures else []


def _numbers(value: object) -> Array:
    try:
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"The function must give numbers, not {shown(value)}.") from None
