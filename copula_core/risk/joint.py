"""A copula on two margins, and its answers in the data's own units."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..base.copula import MAX_DRAWS, Copula, headline, proper
from ..base.fitted import Fit
from ..base.notes import about
from ..base.printing import number, summary
from ..base.provenance import TAILS, Forecast, Provenance
from ..base.sample import Sample, require_sample
from ..errors import InputError
from ..margins.defaults import margin_of
from ..margins.fitted import FittedMargin, as_margin, empirical_margin
from ..numerics.arrays import Array, inside, probabilities
from ..options import called_as, check_choice, check_integer, check_number, random_generator, shown
from .cautions import cautions
from .periods import POINTS
from .probabilities import (
    Span,
    box_probability,
    conditional_quantile,
    probability_given_interval,
    probability_given_value,
    quantile_within,
)
from .tails import JointTail
from .total import Total
from .variables import Interval, Variable, is_interval

KINDS = {"kendall": "Kendall", "and": "AND", "or": "OR"}
RATES = (1e-6, 1e9)  # events a year: wide enough for one in a million years, or 30 a second

_USAGE = (
    "cc.JointModel(copula, sample), cc.JointModel(fit), or "
    "cc.JointModel(copula, margins=(first, second))"
)
_AFTER_GARCH = "Levels are GARCH residuals; a total is of the next period's returns"
_MOST_EVENTS = 1e10  # in one period. Beyond it, a fitted surface's rounding would show.


class JointModel:
    """A copula on two margins: fitted distributions, SciPy's, or a sample's empirical ones.

    An empirical margin does not extrapolate beyond the observed range, and a tied value stands for its
    whole interval of ranks. Every answer describes the distribution that `sample` draws from.

    Parameters
    ----------
    copula : Copula or Fit
        The dependence.
    sample : Sample, optional
        The data, which give the names, the events a year, and empirical margins unless `margins`
        is given. For a fit, its own by default.
    margins : "auto" or pair, optional
        "auto" fits margins that suit how the sample's events were picked. A pair gives the
        distributions of x and y: each a name that `fit_margin` takes, a result of `fit_margin`, or
        a frozen continuous distribution of SciPy's.

    References
    ----------
    Salvadori, De Michele and Durante (2011), for the most likely design event.

    Examples
    --------
    >>> import copula_core as cc
    >>> sample = cc.Sample.from_data(range(1, 100), [*range(51, 100), *range(1, 51)])
    >>> model = cc.JointModel(cc.parametric("independence"), sample)
    >>> round(float(model.both_exceed(50, 90)), 6)
    0.05
    >>> round(float(model.return_period(50, 90)), 6)
    20.0
    """

    @called_as(_USAGE)
    def __init__(
        self,
        copula: Copula | Fit,
        sample: Sample | None = None,
        *,
        margins: Sequence[Any] | str | None = None,
    ) -> None:
        notes, self._fit = None, copula if isinstance(copula, Fit) else None
        if isinstance(copula, Fit):
            sample = copula.sample if sample is None else sample
            notes = copula.notes if sample is copula.sample else None
            copula = copula.copula
        if not isinstance(copula, Copula):
            raise InputError(
                f"Expected a copula or a fit first, not {shown(copula)}. Call {_USAGE}."
            )
        if sample is not None:
            require_sample(sample)
        first, second = _margins(margins, sample)
        names = (first.name or "x", second.name or "y") if sample is None else sample.names
        if notes is None:
            notes = () if sample is None else sample.notes
        for name, margin in zip(names, (first, second), strict=True):
            notes += tuple(about(f"“{name}”", note) for note in margin.notes)
        self._x, self._y = Variable(first, names[0], 0), Variable(second, names[1], 1)
        self._source, self._copula, self._notes = copula, proper(copula), notes
        self._rate = None if sample is None else sample.events_per_year
        self._sample = sample
        provenance = Provenance() if sample is None else sample.provenance
        self._tail, self._forecasts = provenance.tail, provenance.forecasts
        self._tails: dict[str, JointTail] = {}

    @classmethod
    def _restored(
        cls,
        copula: Copula,
        margins: Sequence[FittedMargin],
        names: tuple[str, str],
        notes: tuple[str, ...],
        events_per_year: float | None,
        tail: str = "upper",
        forecasts: tuple[Forecast, Forecast] | None = None,
    ) -> Self:
        model = cls(copula, margins=margins)
        model._x, model._y = replace(model._x, name=names[0]), replace(model._y, name=names[1])
        model._notes, model._rate = notes, events_per_year
        model._tail, model._forecasts = tail, forecasts
        return model

    def __repr__(self) -> str:
        first, second = self.margins
        empirical = first.distribution == second.distribution == "empirical"
        paired = empirical and len(first.data) == len(second.data)
        return summary(
            "Joint model" + f" on the margins of {len(first.data):,} pairs" * paired,
            [
                f"{headline(self._source)}; Kendall's τ {number(self._copula.kendall_tau())}",
                *(
                    f"“{name}” from {margin.data[0]:g} to {margin.data[-1]:g}"
                    if empirical
                    else f"“{name}”: {margin.describe()}"
                    for name, margin in zip(self.names, self.margins, strict=True)
                ),
                *([f"Events a year: {self._rate:.4g}"] if self._rate else []),
                *(["Return periods are of low values"] if self._tail == "lower" else []),
                *([_AFTER_GARCH] if self._forecasts else []),
            ],
            self._notes,
        )

    @property
    def copula(self) -> Copula:
        """The dependence."""
        return self._source

    @property
    def margins(self) -> tuple[FittedMargin, FittedMargin]:
        """The distributions of x and y."""
        return self._x.margin, self._y.margin

    @property
    def names(self) -> tuple[str, str]:
        """The names of x and y."""
        return self._x.name, self._y.name

    @property
    def notes(self) -> tuple[str, ...]:
        """What was dropped, guessed or doubtful in the data, the fit and the margins."""
        return self._notes

    @property
    def events_per_year(self) -> float | None:
        """The sample's rate of events, if it has one."""
        return self._rate

    @property
    def tail(self) -> str:
        """The default tail of return periods: "lower" for annual minima or troughs, else "upper"."""
        return self._tail

    @property
    def forecasts(self) -> tuple[Forecast, Forecast] | None:
        """After GARCH, the next period's `mean` and `volatility` of each series."""
        return self._forecasts

    def probability(
        self,
        x: ArrayLike | Interval | None = None,
        y: ArrayLike | Interval | None = None,
        *,
        given_x: ArrayLike | Interval | None = None,
        given_y: ArrayLike | Interval | None = None,
    ) -> Array:
        """A joint or conditional probability, which stays accurate in every tail.

        All four arguments follow one rule. A tuple or list is an interval (low, high): above `low`
        and up to `high`, with None for an open end. A number is a value, and a NumPy array is
        several values. Values and the ends of intervals broadcast.

        Parameters
        ----------
        x, y : (low, high), float or ndarray, optional
            The event. A value needs a probability of its own, as a count or a repeated zero has.
        given_x, given_y : (low, high), float or ndarray, optional
            A condition on one variable. The event is then about the other.

        Returns
        -------
        ndarray or float
            A probability for each event.

        Examples
        --------
        >>> import copula_core as cc
        >>> from scipy.stats import norm
        >>> model = cc.JointModel(cc.parametric("gaussian", rho=0.5), margins=(norm(), norm()))
        >>> round(float(model.probability(x=(0, None), given_y=(0, None))), 4)
        0.6667
        """
        for letter, event, given in (("x", x, given_x), ("y", y, given_y)):
            if event is not None and given is not None:
                raise InputError(f"Give {letter} or given_{letter}, not both.")
        if given_x is not None and given_y is not None:
            raise InputError("Give given_x or given_y, not both.")
        if given_x is not None:
            return self._conditional(self._x, given_x, self._y.event(y))[()]
        if given_y is not None:
            return self._conditional(self._y, given_y, self._x.event(x))[()]
        return box_probability(self._copula, self._x.event(x), self._y.event(y))[()]

    def chance(
        self,
        x: Interval | None = None,
        y: Interval | None = None,
        given_x: ArrayLike | Interval | None = None,
    ) -> Array:
        """The earlier form of `probability`, in which a list for `given_x` is several values.

        Parameters
        ----------
        x, y : (low, high), optional
            Intervals, as for `probability`.
        given_x : array_like or (low, high), optional
            Values of x, or an interval of it as a tuple.

        Returns
        -------
        ndarray or float
            A probability for each event.
        """
        for variable, interval in ((self._x, x), (self._y, y)):
            variable.ends(interval)  # refuses a value
        if isinstance(given_x, list):
            given_x = self._x.levels(given_x)
        return self.probability(x, y, given_x=given_x)

    def both_exceed(self, x: ArrayLike, y: ArrayLike) -> Array:
        """P(X > x and Y > y).

        Parameters
        ----------
        x, y : array_like
            Levels in the data's units, within the range of any empirical margin.

        Returns
        -------
        ndarray
            A probability for each pair of levels.
        """
        return np.asarray(self.probability((self._x.levels(x), None), (self._y.levels(y), None)))

    def exceeds_given(self, y: ArrayLike, given_x: ArrayLike) -> Array:
        """P(Y > y | X = given_x).

        Parameters
        ----------
        y : array_like
            Levels of y.
        given_x : array_like
            Values of x.

        Returns
        -------
        ndarray
            A probability for each pair of arguments.
        """
        above = self._y.levels(y), None
        return np.asarray(self.probability(y=above, given_x=self._x.levels(given_x)))

    def quantile_given(self, q: ArrayLike, given_x: ArrayLike) -> Array:
        """The least y with P(Y ≤ y | X = given_x) ≥ q.

        Parameters
        ----------
        q : array_like
            Probabilities.
        given_x : array_like
            Values of x.

        Returns
        -------
        ndarray
            Quantiles in the units of y.
        """
        q, span = probabilities(q, "q"), self._x.margin.span(self._x.given(given_x))
        return self._y.margin.ppf(conditional_quantile(self._copula, q, *span))

    def sample(
        self, n: int, seed: int | np.random.Generator | None = None, given_x: float | None = None
    ) -> Array:
        """Random pairs in the data's units.

        Parameters
        ----------
        n : int
            The number of draws.
        seed : int or numpy.random.Generator, optional
            The same int gives the same result, and None a fresh one.
        given_x : float, optional
            A value of x that all the rows share.

        Returns
        -------
        ndarray of shape (n, 2)
            Rows of (x, y).
        """
        first, second = self.margins
        if given_x is None:
            u, v = self._copula.sample(n, seed).T
            return np.column_stack([first.ppf(u), second.ppf(v)])
        if (x := self._x.given(given_x)).size != 1:
            raise InputError(f"given_x must be one number, not {x.size:,}.")
        n = check_integer("The number of draws", n, 0, MAX_DRAWS)
        place, q = inside(random_generator(seed).random((2, n)))
        u = quantile_within(self._copula, place, *first.span(x.ravel()))
        v = self._copula.conditional_ppf(q, given_u=u)
        return np.column_stack([np.full(n, x.item()), second.ppf(v)])

    def return_period(
        self,
        x: ArrayLike,
        y: ArrayLike,
        kind: str = "and",
        events_per_year: float | None = None,
        *,
        tail: str | None = None,
    ) -> Array:
        """The mean time in years between events beyond (x, y).

        Parameters
        ----------
        x, y : array_like
            Levels in the data's units.
        kind : {"and", "or", "kendall"}
            Both levels are passed; either is; or the event has a longer OR period than (x, y).
        events_per_year : float, optional
            By default the sample's. With neither, the period is in rows of the data, not years.
        tail : {"upper", "lower"}, optional
            Whether a level is passed by a value above it, as in a flood, or by one at or below it,
            as in a drought. By default the model's `tail`.

        Returns
        -------
        ndarray or float
            A period for each pair of levels, infinite if the model rules the event out.
        """
        rate, x, y = self._yearly(events_per_year), self._x.levels(x), self._y.levels(y)
        probability = self._joint_tail(tail).probability(x, y, check_choice("kind", kind, KINDS))
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray(1 / (rate * probability))[()]

    def period_curve(
        self,
        period: float,
        kind: str = "and",
        events_per_year: float | None = None,
        points: int = POINTS,
        *,
        tail: str | None = None,
    ) -> tuple[Array, Array]:
        """The levels that share a return period.

        Parameters
        ----------
        period : float
            In years.
        kind, events_per_year, tail
            As for `return_period`.
        points : int
            How many. They gather at the curve's bend.

        Returns
        -------
        x, y : ndarray
            The curve, in the order of rising x.
        """
        count, kind = check_integer("points", points, 2, 100_000), check_choice("kind", kind, KINDS)
        probability = self._per_event(period, events_per_year)
        return self._joint_tail(tail).curve(probability, kind).points(count)

    def design_event(
        self,
        period: float,
        kind: str = "and",
        events_per_year: float | None = None,
        *,
        tail: str | None = None,
    ) -> tuple[float, float]:
        """The point of highest joint density, in the data's units, on a period's curve.

        Parameters
        ----------
        period : float
            In years.
        kind, events_per_year, tail
            As for `return_period`.

        Returns
        -------
        x, y : float
            The most likely event with that period.
        """
        probability = self._per_event(period, events_per_year)
        return self._joint_tail(tail).design_event(probability, check_choice("kind", kind, KINDS))

    def total(self, weights: ArrayLike = (1, 1)) -> Total:
        """The distribution of a weighted sum of x and y.

        After GARCH it is that of the next period's sum, in the returns' own units: each return is
        its forecast mean plus its forecast volatility times a residual.

        Parameters
        ----------
        weights : pair of float
            Of any sign. Negate both to study the lower tail, as for losses on returns.

        Returns
        -------
        Total
            With `cdf(s)`, `sf(s)`, `value_at_risk(q)` and `expected_shortfall(q)`.
        """
        return Total(self._copula, (self._x, self._y), weights, self._forecasts)

    def cautions(self, x: float, y: float, *, tail: str | None = None) -> tuple[str, ...]:
        """Why an answer about events beyond (x, y) may rest on the model more than on the data.

        Parameters
        ----------
        x, y : float
            Levels in the data's units.
        tail : {"upper", "lower"}, optional
            As for `return_period`.

        Returns
        -------
        tuple of str
            A sentence for each reason.
        """
        return cautions(self._joint_tail(tail), x, y)

    def _conditional(self, variable: Variable, given: Any, event: Span) -> Array:
        if not is_interval(given):
            span = Span.at(variable.margin, variable.given(given))
            return probability_given_value(self._copula, variable.axis, span, event)
        span = variable.event(given)
        found = probability_given_interval(self._copula, variable.axis, span, event)
        if np.isnan(found).any():
            raise InputError(f"The condition on “{variable.name}” has probability 0 in this model.")
        return found

    def _joint_tail(self, tail: str | None) -> JointTail:
        tail = self._tail if tail is None else check_choice("tail", tail, TAILS)
        if tail not in self._tails:
            self._tails[tail] = JointTail(self._copula, (self._x, self._y), tail == "upper")
        return self._tails[tail]

    def _yearly(self, given: float | None) -> float:
        if given is None:
            return self._rate or 1.0
        return check_number("events_per_year", given, *RATES)

    def _per_event(self, period: float, events_per_year: float | None) -> float:
        """The probability that one event is as rare as the period."""
        rate = self._yearly(events_per_year)
        events = rate * check_number("The period", period, -np.inf, np.inf)
        unit = period_unit(events_per_year or self._rate)
        if events <= 1 + 1e-9:
            raise InputError(
                f"The period must be longer than the time between events, which is {1 / rate:.4g} "
                f"in {unit}s, not {period:g}."
            )
        if events > _MOST_EVENTS:
            raise InputError(f"The period must be at most {_MOST_EVENTS / rate:,.0f} {unit}s.")
        return 1 / events


def period_unit(events_per_year: float | None) -> str:
    """Without a rate of events, nothing turns rows into years."""
    return "row" if events_per_year is None else "year"


# The rest of the library reaches into a model through these functions, which keeps its API small.


def sample_of(model: JointModel) -> Sample | None:
    """The pairs that the model was made with. A file does not hold them."""
    return model._sample


def fit_behind(model: JointModel) -> Fit | None:
    """The fit that the model was made with, if any, which a bootstrap repeats."""
    return model._fit  # noqa: SLF001


def with_parts(model: JointModel, copula: Copula, margins: Sequence[FittedMargin]) -> JointModel:
    """A model of the same variables, events and forecasts."""
    return restored(
        copula, margins, model.names, (), model.events_per_year, model.tail, model.forecasts
    )


def with_margins(model: JointModel, margins: Sequence[FittedMargin], tail: str) -> JointModel:
    """The same copula on other margins. They share a tail's Kendall table, which is slow to fill."""
    other = JointModel(model.copula, sample_of(model), margins=margins)
    other._joint_tail(tail).kendall = model._joint_tail(tail).kendall  # noqa: SLF001
    return other


def restored(*fields: Any) -> JointModel:
    """The model whose copula, margins, names, notes, rate, tail and forecasts a file holds."""
    return JointModel._restored(*fields)  # noqa: SLF001


def _margins(given: Sequence[Any] | str | None, sample: Sample | None) -> list[FittedMargin]:
    pair = (given, given) if given is None or isinstance(given, str) else given
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise InputError(f'margins must be "auto" or a pair of distributions, not {shown(given)}.')
    if sample is None:
        if given is None or any(isinstance(each, str) for each in pair):
            raise InputError(f"A copula needs a sample for its margins. Call {_USAGE}.")
        return [as_margin(each) for each in pair]
    if given is None:
        return list(map(empirical_margin, (sample.x, sample.y), sample.names))
    return [
        margin_of(sample, axis, each) if isinstance(each, str) else as_margin(each)
        for axis, each in enumerate(pair)
    ]
