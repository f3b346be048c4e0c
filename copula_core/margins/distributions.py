"""The distribution functions behind a margin. Each tail is computed from its own side."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy import special, stats

from ..base.margins import DataMargin, kernel_bandwidth
from ..numerics.arrays import Array, blocks

_KERNELS = 400  # a density is a sum over this many quantiles, so its cost does not grow with n
_LARGE_TIE = 0.02  # of the values. Only such ties are breaks, so that there are at most 50.


class Distribution(Protocol):
    def pdf(self, x: Array) -> Array: ...
    def cdf(self, x: Array) -> Array: ...
    def sf(self, x: Array) -> Array: ...
    def ppf(self, q: Array) -> Array: ...
    def isf(self, p: Array) -> Array: ...


class Scaled:
    """location + scale · Z, with a scale of either sign. Z is SciPy's, whose `freeze` is slow."""

    def __init__(self, standard: Any, location: float, scale: float, *shapes: float) -> None:
        self._z, self._location, self._scale, self._shapes = standard, location, scale, shapes

    def pdf(self, x: Array) -> Array:
        return self._at(self._z.pdf, x) / abs(self._scale)

    def cdf(self, x: Array) -> Array:
        return self._at(self._z.cdf if self._scale > 0 else self._z.sf, x)

    def sf(self, x: Array) -> Array:
        return self._at(self._z.sf if self._scale > 0 else self._z.cdf, x)

    def ppf(self, q: Array) -> Array:
        return self._level(self._z.ppf if self._scale > 0 else self._z.isf, q)

    def isf(self, p: Array) -> Array:
        return self._level(self._z.isf if self._scale > 0 else self._z.ppf, p)

    def _at(self, function: Any, x: Array) -> Array:
        return np.asarray(function((x - self._location) / self._scale, *self._shapes))

    def _level(self, function: Any, q: Array) -> Array:
        return np.asarray(self._location + self._scale * function(q, *self._shapes))


class ScaledStudent(Scaled):
    """Student's t. SciPy's overflows far in the tails, so there a power of z is used."""

    _FAR = 1e9  # the power's relative error is of order 1 / z², and so is rounding from here on

    def __init__(self, location: float, scale: float, df: float) -> None:
        super().__init__(stats.t, location, scale, df)
        self._df = df
        self._log_factor = (df / 2 - 1) * np.log(df) - special.betaln(df / 2, 0.5)

    def cdf(self, x: Array) -> Array:
        return self._beyond((self._location - x) / self._scale)

    def sf(self, x: Array) -> Array:
        return self._beyond((x - self._location) / self._scale)

    def ppf(self, q: Array) -> Array:
        return self._location - self._scale * self._distance(q)

    def isf(self, p: Array) -> Array:
        return self._location + self._scale * self._distance(p)

    def _beyond(self, z: Array) -> Array:
        power = np.exp(self._log_factor - self._df * np.log(z))
        return np.asarray(np.where(z > self._FAR, power, special.stdtr(self._df, -z)))

    def _distance(self, p: Array) -> Array:
        tail = np.minimum(p, 1 - p)
        power = np.exp((self._log_factor - np.log(tail)) / self._df)
        distance = np.where(power > self._FAR, power, -special.stdtrit(self._df, tail))
        return np.asarray(np.where(p > 0.5, -distance, distance))


@dataclass(frozen=True)
class Exponentiated:
    """The distribution of a variable whose logarithm follows `logs`."""

    logs: Distribution

    def pdf(self, x: Array) -> Array:
        return np.where((x <= 0) | (x == np.inf), 0, self.logs.pdf(np.log(x)) / x)

    def cdf(self, x: Array) -> Array:
        return self.logs.cdf(np.log(np.maximum(x, 0)))

    def sf(self, x: Array) -> Array:
        return self.logs.sf(np.log(np.maximum(x, 0)))

    def ppf(self, q: Array) -> Array:
        return np.exp(self.logs.ppf(q))

    def isf(self, p: Array) -> Array:
        return np.exp(self.logs.isf(p))


@dataclass(frozen=True)
class Mirrored:
    """The distribution of minus a continuous variable."""

    of: Distribution

    def pdf(self, x: Array) -> Array:
        return self.of.pdf(-x)

    def cdf(self, x: Array) -> Array:
        return self.of.sf(-x)

    def sf(self, x: Array) -> Array:
        return self.of.cdf(-x)

    def ppf(self, q: Array) -> Array:
        return -self.of.isf(q)

    def isf(self, p: Array) -> Array:
        return -self.of.ppf(p)


class Truncated:
    """A continuous distribution, given that it lies between two bounds."""

    def __init__(self, whole: Distribution, low: float, high: float) -> None:
        self._whole, self._low, self._high = whole, low, high
        from_low, self._above = whole.sf(np.array([low, high]))
        self._below, self._mass = whole.cdf(np.array(low)), from_low - self._above

    def pdf(self, x: Array) -> Array:
        return np.where((x <= self._low) | (x >= self._high), 0, self._whole.pdf(x) / self._mass)

    def cdf(self, x: Array) -> Array:
        if self._below > 0.5:
            return 1 - self.sf(x)
        share = np.clip((self._whole.cdf(x) - self._below) / self._mass, 0, 1)
        return np.where(x >= self._high, 1, share)

    def sf(self, x: Array) -> Array:
        return np.asarray(np.clip((self._whole.sf(x) - self._above) / self._mass, 0, 1))

    def ppf(self, q: Array) -> Array:
        if self._below > 0.5:
            return self.isf(1 - q)
        return self._level(self._whole.ppf, self._below, q, 0)

    def isf(self, p: Array) -> Array:
        return self._level(self._whole.isf, self._above, p, 1)

    def _level(self, function: Any, start: Any, share: Array, side: int) -> Array:
        level = np.clip(function(np.minimum(start + share * self._mass, 1)), self._low, self._high)
        # Rounding must neither miss a bound nor end an unbounded tail.
        ends = np.clip(self._whole.ppf(np.array([0.0, 1.0])), self._low, self._high)
        return np.asarray(
            np.where(share == 0, ends[side], np.where(share == 1, ends[1 - side], level))
        )


def truncated(whole: Distribution, low: float, high: float) -> Distribution:
    return whole if np.isinf([low, high]).all() else Truncated(whole, low, high)


class WithAtoms:
    """Some values have probabilities of their own, and `rest` shares out what is left."""

    def __init__(self, rest: Distribution, atoms: Mapping[float, float]) -> None:
        self._rest = rest
        self._levels, self._shares = np.array(sorted(atoms.items()), dtype=float).T
        self._weight = 1 - self._shares.sum()
        # The probability of the atoms before each one, and of those from it on.
        self._before = np.r_[0, np.cumsum(self._shares)]
        self._onward = np.r_[np.cumsum(self._shares[::-1])[::-1], 0]
        self._starts, self._ends = self.span(self._levels)
        self._beyond = self.sf(self._levels)

    def pdf(self, x: Array) -> Array:
        return np.asarray(self._weight * self._rest.pdf(x))

    def span(self, x: Array) -> tuple[Array, Array]:
        before, through = span(self._rest, x)
        return (
            self._weight * before + self._before[np.searchsorted(self._levels, x, "left")],
            self._weight * through + self._before[np.searchsorted(self._levels, x, "right")],
        )

    def cdf(self, x: Array) -> Array:
        return self.span(x)[1]

    def sf(self, x: Array) -> Array:
        atoms = self._onward[np.searchsorted(self._levels, x, "right")]
        return np.asarray(self._weight * self._rest.sf(x) + atoms)

    def ppf(self, q: Array) -> Array:
        passed = np.searchsorted(self._ends, q)
        level = self._rest.ppf(np.clip((q - self._before[passed]) / self._weight, 0, 1))
        at_atom = q >= np.r_[self._starts, np.inf][passed]
        return np.where(at_atom, np.r_[self._levels, 0][passed], level)

    def isf(self, p: Array) -> Array:
        passed = np.searchsorted(-self._beyond, -p)
        level = self._rest.isf(np.clip((p - self._onward[passed]) / self._weight, 0, 1))
        tops = np.where(self._starts == 0, 1, self._beyond + self._shares)
        return np.where(p <= np.r_[tops, -1][passed], np.r_[self._levels, 0][passed], level)

    def breaks(self) -> Array:
        inner = self._weight * breaks(self._rest)
        passed = np.searchsorted(self._starts - self._before[:-1], inner)
        ends = np.where(self._beyond == 0, 1, self._ends)
        return np.asarray(np.r_[self._starts, ends, inner + self._before[passed]])


class Empirical:
    """The data's own distribution, on the whole line."""

    def __init__(self, values: Array) -> None:
        self._values, self._margin = values, DataMargin(values)

    def span(self, x: Array) -> tuple[Array, Array]:
        low, high = self._values[[0, -1]]
        before, through = self._margin.span(np.clip(x, low, high))
        return np.where(x > high, 1, before * (x >= low)), through * (x >= low)

    def cdf(self, x: Array) -> Array:
        return self.span(x)[1]

    def sf(self, x: Array) -> Array:
        return 1 - self.cdf(x)

    def ppf(self, q: Array) -> Array:
        return self._margin.ppf(q)

    def isf(self, p: Array) -> Array:
        return self._margin.ppf(1 - p)

    def breaks(self) -> Array:
        levels, counts = np.unique(self._values, return_counts=True)
        return np.ravel(self.span(levels[counts >= max(2, _LARGE_TIE * len(self._values))]))

    def pdf(self, x: Array) -> Array:
        centres, width, mass = self._kernels
        flat, density = np.ravel(x), np.empty(np.size(x))
        for part in blocks(len(flat), 1000):
            density[part] = np.exp(-0.5 * ((flat[part, None] - centres) / width) ** 2).mean(axis=1)
        return np.asarray(density.reshape(np.shape(x)) * mass / (width * np.sqrt(2 * np.pi)))

    def smoothed_cdf(self, x: float) -> float:
        """The integral of `pdf`."""
        centres, width, mass = self._kernels
        return float(mass * special.ndtr((x - centres) / width).mean())

    @cached_property
    def _kernels(self) -> tuple[Array, float, float]:
        """The kernels' centres, bandwidth and total mass. An atom at zero is left out."""
        values = self._values[count_zeros(self._values) :]
        centres = thinned(values, _KERNELS)
        width = kernel_bandwidth(centres, len(centres), self._values)
        return centres, width, len(values) / len(self._values)


class Tail(NamedTuple):
    threshold: float
    beyond: Distribution  # of the values beyond the threshold


class Spliced:
    """The data between two thresholds, and fitted tails beyond them. Either may be absent."""

    def __init__(self, values: Array, lower: Tail | None, upper: Tail | None) -> None:
        self._low = lower.threshold if lower else -np.inf
        self._high = upper.threshold if upper else np.inf
        self._below = float(np.mean(values < self._low))
        self._above = float(np.mean(values > self._high))
        self._share = 1 - self._above - self._below
        self._lower, self._upper, self._whole = lower, upper, Empirical(values)
        self._body = Empirical(values[(values >= self._low) & (values <= self._high)])
        self._zero_share = count_zeros(values) / len(values)

    def span(self, x: Array) -> tuple[Array, Array]:
        before, through = self._body.span(x)
        return self._cumulative(x, before), self._cumulative(x, through)

    def cdf(self, x: Array) -> Array:
        return self._cumulative(x, self._body.cdf(x))

    def sf(self, x: Array) -> Array:
        total = self._share * self._body.sf(x)
        if self._upper:
            total = total + self._above * self._upper.beyond.sf(x)
        if self._lower:
            total = np.where(x < self._low, 1 - self._below * self._lower.beyond.cdf(x), total)
        return total

    def ppf(self, q: Array) -> Array:
        return self._level(q, 1 - q, q < self._below, q > 1 - self._above)

    def isf(self, p: Array) -> Array:
        return self._level(1 - p, p, p > 1 - self._below, p < self._above)

    def breaks(self) -> Array:
        inner = self._body.breaks()
        inner = self._below + self._share * inner[(inner > 0) & (inner < 1)]
        return np.asarray(np.r_[self._below, inner, 1 - self._above])

    def pdf(self, x: Array) -> Array:
        smoothed = self._whole.smoothed_cdf(self._high) - self._whole.smoothed_cdf(self._low)
        weight = max(self._share - self._zero_share, 0) / max(smoothed, 1e-12)
        density = weight * self._whole.pdf(x)
        if self._upper:
            density = np.where(x > self._high, self._above * self._upper.beyond.pdf(x), density)
        if self._lower:
            density = np.where(x < self._low, self._below * self._lower.beyond.pdf(x), density)
        return density

    def _cumulative(self, x: Array, in_body: Array) -> Array:
        total = self._share * in_body
        if self._lower:
            total = total + self._below * self._lower.beyond.cdf(x)
        if self._upper:
            total = np.where(x > self._high, 1 - self._above * self._upper.beyond.sf(x), total)
        return total

    def _level(self, q: Array, p: Array, in_lower: Array, in_upper: Array) -> Array:
        level = self._body.ppf(np.clip((q - self._below) / self._share, 0, 1))
        if self._upper:
            level = np.where(
                in_upper, self._upper.beyond.isf(np.minimum(p / self._above, 1)), level
            )
        if self._lower:
            level = np.where(
                in_lower, self._lower.beyond.ppf(np.minimum(q / self._below, 1)), level
            )
        return level


def span(distribution: Distribution, x: Array) -> tuple[Array, Array]:
    """P(X < x) and P(X ≤ x)."""
    if isinstance(distribution, Empirical | Spliced | WithAtoms):
        return distribution.span(x)
    through = np.asarray(distribution.cdf(x), dtype=float)
    return through, through


def breaks(distribution: Distribution) -> Array:
    """The probabilities at which the quantile function kinks or jumps."""
    if isinstance(distribution, Empirical | Spliced | WithAtoms):
        return distribution.breaks()
    return np.empty(0)


def thinned(values: Array, most: int) -> Array:
    """A copy of at most so many of the sorted values, at evenly spaced ranks."""
    count = min(len(values), most)
    return np.asarray(values[((np.arange(count) + 0.5) * len(values) / count).astype(int)])


def count_zeros(values: Array, least: int = 2) -> int:
    """The size of the atom at zero in sorted values: none, unless zero is their repeated minimum."""
    count = int(np.searchsorted(values, 0, "right")) if values[0] == 0 else 0
    return count if count >= least else 0
