"""The distribution of a weighted total, by quadrature. docs/methods.md has the formulas."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..base.copula import Axis, Copula, other
from ..base.provenance import Forecast
from ..errors import InputError
from ..margins.fitted import FittedMargin, checked_levels, has_empirical_part
from ..numerics.arrays import Array, finite_log, probabilities, real_numbers
from ..numerics.quadrature import adaptive_integral
from ..numerics.roots import rising_root
from ..options import shown
from .corners import CornerView
from .probabilities import level_at
from .variables import Side, Variable

# All positions are scores: logits of the probability that a term is exceeded.
_DEEPEST, _HIGHEST = -680.0, 36.0  # about as near to 0, and to 1, as a double can be
# Panel edges, wider in the tails, where the integrand is nearly exponential in the score.
_HALF = np.array([1.5, 3.5, 6, 10, 16, 24, _HIGHEST])
_EDGES = np.r_[_DEEPEST, -480, -320, -200, -130, -85, -55, -_HALF[::-1], 0, _HALF]
# More edges near the crossing, where strong dependence makes the integrand steep.
_BESIDE_CROSSING = np.array([0.02, 0.15, 0.6, 1.5, 3.5, 7])
# Scores at which the diagonal's total is tabulated, down to a probability of 1e-100.
_GRID = np.r_[np.arange(-230.0, -40, 5), np.arange(-40, _HIGHEST + 0.1, 0.25)]
_MOST_CUTS = 120  # each break of a margin costs a panel, and an empirical one has hundreds
_SMOOTH, _ROUGH = 1e-6, 3e-4  # tolerances, for margins with up to _MOST_CUTS breaks and with more
_ROUNDING = 1e-15  # so that 0.1 + 0.2 does not exceed 0.3
_LEAST_TAIL = 1e-12  # closer to 1, a level q leaves 1 − q with under four digits
_KNOWN_SHARE = 0.5  # of the tail that an expected shortfall averages, the least within the data
_AXES: tuple[Axis, Axis] = (0, 1)


@dataclass(frozen=True)
class _Term:
    """A variable times its weight."""

    margin: FittedMargin
    weight: float

    def level(self, scores: Array) -> Array:
        if not self.weight:
            return np.zeros(np.shape(scores))
        with np.errstate(over="ignore"):
            levels = self.weight * level_at(self.margin, np.sign(self.weight) * scores)
        return np.asarray(levels.clip(-1e300, 1e300))

    def above(self, levels: Array) -> Array:
        if not self.weight:
            return np.where(levels < 0, 1.0, 0.0)
        x = levels / self.weight
        return np.asarray(self.margin.sf(x) if self.weight > 0 else self.margin.span(x)[0])

    @cached_property
    def breaks(self) -> Array:
        """The scores at which the level jumps, kinks or is flat."""
        margin, shares = self.margin, np.asarray(self.margin.breaks, dtype=float)
        if has_empirical_part(margin):
            low, high = self._body
            body = margin.data[(low <= margin.data) & (margin.data <= high)]
            shares = np.append(shares, margin.span(np.unique(body)))
        return self._scores(shares)

    @cached_property
    def cuts(self) -> Array:
        """The breaks that a quadrature follows. Of many, the atoms, thresholds and outer ones."""
        if len(self.breaks) <= _MOST_CUTS:
            return self.breaks
        ends = self._body if self.weight < 0 else self._body[::-1]  # in the order of the scores
        first, last = (_MOST_CUTS // 8 * math.isinf(end) for end in ends)
        main = self._scores(np.asarray(self.margin.breaks, dtype=float))
        return np.unique(np.r_[self.breaks[:first], self.breaks[::-1][:last], main])

    @cached_property
    def kinks(self) -> Array:
        """The levels at which `above` is not smooth."""
        ends = [self.weight * end for end in self.margin.support if np.isfinite(end)]
        return np.unique([*ends, *self.level(np.r_[self.cuts - 1e-7, self.cuts + 1e-7])])

    @property
    def _body(self) -> tuple[float, float]:
        """The levels between which a margin follows its data. A fitted tail is smooth."""
        given = self.margin.parameters
        high = given.get("upper_threshold", given.get("threshold", math.inf))
        return given.get("lower_threshold", -math.inf), high

    def _scores(self, shares: Array) -> Array:
        shares = np.unique(shares[(shares > 0) & (shares < 1) & bool(self.weight)])
        return np.sort(-np.sign(self.weight) * special.logit(shares))


class _UpperTail:
    """The probability that two terms sum to more than s, and the mean excess over it."""

    def __init__(self, copula: Copula, terms: Sequence[_Term]) -> None:
        self._terms, self._copula = terms, copula
        self._flips = terms[0].weight > 0, terms[1].weight > 0
        self._corner = CornerView(copula, self._flips)
        rough = any(len(term.breaks) > _MOST_CUTS for term in terms)
        self.tolerance = _ROUGH if rough else _SMOOTH

    @cached_property
    def sums(self) -> Array:
        """The totals along the diagonal, falling as the scores of the grid rise."""
        return self._sum(_GRID)

    def probability(self, s: float) -> float:
        """P(total > s), split at the crossing: the point of the diagonal where the total is s.

        The square in which both terms exceed that point has a formula. On each side of it lies
        a smooth integral.
        """
        if s >= self.sums[0] or s < self.sums[-1]:
            return float(s < self.sums[-1])
        crossing = self._crossing(s)
        side = np.asarray(special.expit([crossing]))
        corner = self._corner if crossing > -12 else CornerView(self._copula, self._flips, True)
        probability = float(corner.mass(side, side)[0])
        for axis in _AXES:
            edges = self._edges(axis, s, crossing)
            integrand = partial(self._integrand, axis, s, side[0], None)
            probability += adaptive_integral(
                integrand, edges[edges >= crossing], self.tolerance, probability
            )
        return min(probability, 1.0)

    def excess(self, s: float) -> float:
        """E max(total − s, 0), split between the terms.

        Each adds its mean excess over its level at the crossing, counted where total > s.
        """
        crossing, mean = self._crossing(s), 0.0
        first = float(self._terms[0].level(np.array(crossing)))
        first = first if self._terms[1].weight else s
        for axis, part in zip(_AXES, (first, s - first), strict=True):
            if self._terms[axis].weight:
                share = partial(self._integrand, axis, s, 1.0, part)
                mean += adaptive_integral(
                    share, self._edges(axis, s, crossing), self.tolerance, mean
                )
                # A very heavy tail still counts beyond _DEEPEST. Add that part as a power law.
                last, before = share(np.array([_DEEPEST, _DEEPEST + 1]))
                mean += last / np.log(before / last) if before > last > 0 else 0
        return max(mean, 0.0)

    def _integrand(
        self, axis: Axis, s: float, most: float, part: float | None, scores: Array
    ) -> Array:
        """The density of one term's score, times the probability that the other lifts the total past s.

        `most` caps the other's exceedance probability. With `part`, the result is weighted by the
        first term's excess over that level.
        """
        levels, exceedance = self._terms[axis].level(scores), special.expit(scores)
        needed = s - levels + _ROUNDING * (abs(s) + np.abs(levels))
        enough = np.minimum(self._terms[other(axis)].above(needed), most)
        values = (
            self._corner.derivative(axis, exceedance, enough) * exceedance * special.expit(-scores)
        )
        return np.asarray(values if part is None else values * (levels - part))

    def _edges(self, axis: Axis, s: float, crossing: float) -> Array:
        own, kinks = self._terms[axis], self._terms[other(axis)].kinks
        images = special.logit(own.above(s - kinks)) if len(kinks) else []
        near = crossing + np.r_[-_BESIDE_CROSSING, 0, _BESIDE_CROSSING]
        return np.unique(np.clip(np.r_[_EDGES, near, own.cuts, images], _DEEPEST, _HIGHEST))

    def _sum(self, scores: Array) -> Array:
        return np.asarray(self._terms[0].level(scores) + self._terms[1].level(scores))

    def _crossing(self, s: float) -> float:
        """The score up to which the diagonal's total exceeds s. That total may jump or be flat."""
        scores, sums, s = _GRID, self.sums, s + _ROUNDING * abs(s)
        for finer in (True, True, True, False):
            past = int(np.clip(np.count_nonzero(sums > s), 1, len(sums) - 1))
            if finer:
                scores = np.linspace(scores[past - 1], scores[past], 129)
                sums = self._sum(scores)
        return float(np.interp(s, sums[[past, past - 1]], scores[[past, past - 1]]))


class Total:
    """The distribution of a·X + b·Y, as `JointModel.total` gives it. Its risk is in the upper tail.

    After GARCH, X and Y are the next period's returns, in their own units: each is its forecast
    mean plus its forecast volatility times a residual. A question that reaches past the data, into
    a tail that was not fitted, is refused.

    Attributes
    ----------
    weights : tuple of float
        a and b.
    """

    def __init__(
        self,
        copula: Copula,
        variables: Sequence[Variable],
        weights: ArrayLike,
        forecasts: Sequence[Forecast] | None = None,
    ) -> None:
        pair = real_numbers(weights, "The weights", "two numbers")
        if pair.shape != (2,) or not np.isfinite(pair).all() or not pair.any():
            raise InputError(
                f"The weights must be two finite numbers, not both 0. Got {shown(weights)}."
            )
        self.weights, self._names = tuple(pair.tolist()), [each.name for each in variables]
        self._is_forecast = forecasts is not None
        means, scales = np.transpose(forecasts or [Forecast(0.0, 1.0)] * 2)
        self._shift, margins = float(pair @ means), [each.margin for each in variables]
        self._upper, self._lower = (
            _UpperTail(copula, list(map(_Term, margins, (sign * pair * scales).tolist())))
            for sign in (1, -1)
        )
        used = [(each, w > 0) for each, w in zip(variables, self.weights, strict=True) if w]
        self._raising = [each.side(upper) for each, upper in used]  # the tails that raise the total
        self._top = _least_known(self._raising)
        self._bottom = _least_known([each.side(not upper) for each, upper in used])
        self._quantiles: dict[float, float] = {}

    def __repr__(self) -> str:
        (a, b), (x, y) = self.weights, self._names
        when = ", in the next period's returns, from GARCH forecasts" * self._is_forecast
        return f"Total {a:g} × “{x}” {'−' if b < 0 else '+'} {abs(b):g} × “{y}”{when}"

    def known_range(self) -> tuple[float, float]:
        """The range of q that has a value at risk: (0, 1), unless a margin ends with its data."""
        return self._bottom.least_probability, 1 - self._top.least_probability

    def cdf(self, s: ArrayLike) -> Array:
        """P(total ≤ s)."""
        totals = checked_levels(s, "A total") - self._shift
        finite = totals[np.isfinite(totals)]
        if self._bottom.least_probability and np.any(-finite > self._lower.sums[0]):
            raise self._bottom.refusal("This total lies", "a higher total")
        return _each(lambda s: self._probabilities(s)[0], totals)

    def sf(self, s: ArrayLike) -> Array:
        """P(total > s), which stays accurate far in the tail, unlike 1 − cdf."""
        totals = checked_levels(s, "A total") - self._shift
        reach = self._upper.sums[0] + 1e-12 * (abs(self._upper.sums[0]) + abs(self._shift))
        if self._top.least_probability and np.any(np.isfinite(totals) & (totals > reach)):
            raise self._top.refusal("This total lies", "a lower total")
        return _each(lambda s: self._probabilities(s)[1], totals)

    def value_at_risk(self, q: ArrayLike) -> Array:
        """The least s with P(total ≤ s) ≥ q."""
        return self._shift + _each(self._quantile, self._known(q, "The value at risk", 1))

    def expected_shortfall(self, q: ArrayLike) -> Array:
        """The mean of the values at risk from q to 1: the mean total in the worst 1 − q."""
        for side in self._raising:
            if not side.margin.has_mean(side.upper):
                raise InputError(
                    f"The expected shortfall is infinite: the {'upper' if side.upper else 'lower'} "
                    f"tail of “{side.name}” ({side.margin.title}) is too heavy to have a mean. The "
                    "value at risk still exists."
                )

        def shortfall(q: float) -> float:
            s = self._quantile(q)
            return self._shift + s + self._upper.excess(s) / (1 - q)

        return _each(shortfall, self._known(q, "The expected shortfall", 1 - _KNOWN_SHARE))

    def _known(self, values: ArrayLike, answer: str, unknown_share: float) -> Array:
        """The levels, unless more than a share of their tail lies past the end of a margin's data."""
        q, subject = _confidence_levels(values), f"{answer} at this level rests on events"
        if np.any(q > (highest := 1 - self._top.least_probability / unknown_share) + _ROUNDING):
            raise self._top.refusal(subject, f"a level up to {_rounded_down(highest)}")
        if np.any(q < self._bottom.least_probability - _ROUNDING):
            raise self._bottom.refusal(subject, "a higher level")
        return q

    def _probabilities(self, s: float) -> tuple[float, float]:
        """P(total ≤ s) and P(total > s). A small one is never found as a complement."""
        if (above := self._upper.probability(s)) < 0.99 or not np.isfinite(s):
            return 1 - above, above
        # The step back counts an atom at s, which the mirrored tail would leave out.
        below = self._lower.probability(-s - max(16 * _ROUNDING * abs(s), 1e-290))
        return (below, 1 - below) if abs(below + above - 1) < 1e-3 else (1 - above, above)

    def _quantile(self, q: float) -> float:
        """Solved for the crossing's score, in which even a heavy tail is nearly straight."""
        if q in self._quantiles:
            return self._quantiles[q]
        scores, sums, goal = -_GRID[::-1], self._upper.sums[::-1], special.logit(q)

        def residual(z: Array, rows: Array) -> Array:
            below, above = finite_log(np.array(self._probabilities(np.interp(z[0], scores, sums))))
            return np.array([below - above - goal])

        tolerance = 1e-9 if self._upper.tolerance == _SMOOTH else 1e-7
        low, high = special.logit([q / 2, (1 + q) / 2]) + np.array([-3, 3])
        root, _ = rising_root(residual, np.array([goal]), low, high, tolerance)
        return self._quantiles.setdefault(q, float(np.interp(root[0], scores, sums)))


def _least_known(sides: Sequence[Side]) -> Side:
    return max(sides, key=lambda side: side.least_probability)


def _rounded_down(level: float) -> str:
    """Rounded down, to two digits of its distance from 1."""
    digits = 1 - int(np.floor(np.log10(1 - level)))
    return f"{np.floor(level * 10**digits) / 10**digits:.{digits}f}"


def _each(function: Callable[[float], float], values: Array) -> Array:
    results: Array = np.reshape([function(float(each)) for each in values.flat], values.shape)
    return results[()]


def _confidence_levels(values: ArrayLike) -> Array:
    q = probabilities(values, "The level q")
    if np.any(np.minimum(q, 1 - q) < _LEAST_TAIL / 2):
        raise InputError(
            f"The level q must stay {_LEAST_TAIL:g} or more from 0 and 1, as 0.99 does."
        )
    return q
