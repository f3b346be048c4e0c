"""Two columns of data, turned into points on the unit square."""

import hashlib
import zlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .arrays import Array, frozen, probabilities
from .errors import InputError
from .options import check_choice, check_integer, random_generator

MIN_PAIRS = 10

# Ties are heavy when they hide this share of a column's rank variance (the sum of the cubed
# shares of its tied values): about 30 equal levels, or one value in a tenth of the rows.
_HEAVY_TIES = 1e-3

_TIES_STREAM, _SUBSAMPLE_STREAM, _FOLDS_STREAM = 1, 2, 3


class RankSpan(NamedTuple):
    """For each value, the shares of its column that lie below it and at or below it."""

    low: Array
    high: Array


@dataclass(frozen=True, eq=False, repr=False)
class Sample:
    """Complete pairs as pseudo-observations `u` and `v`, in the order of the caller's rows.

    `x` and `y` are the same pairs in their own units. `ties` is "random" or "average" for
    ranked data, and None where the margins were known.
    """

    u: Array
    v: Array
    x: Array
    y: Array
    names: tuple[str, str]
    ties: str | None
    notes: tuple[str, ...] = ()

    @classmethod
    def from_data(cls, x: ArrayLike, y: ArrayLike, ties: str = "random", seed: int = 0) -> Self:
        """Rank two columns as rank / (n + 1), after dropping incomplete pairs.

        Tied values get their ranks in a random order that depends on the seed but not on the
        order of the rows, or with ties="average" share their mean rank.
        """
        check_choice("way to treat ties", ties, ("random", "average"))
        names = (_name(x, "x"), _name(y, "y"))
        x, y, notes = _complete_pairs(x, y, names)
        u, v = _pseudo_observations(x, y, ties, seed)
        sample = cls(u, v, frozen(x), frozen(y), names, ties)
        return replace(sample, notes=(*notes, *sample._tie_notes(), *sample._perfection_notes()))

    @classmethod
    def from_uniform(cls, u: ArrayLike, v: ArrayLike) -> Self:
        """Take values whose margins are known to be uniform on [0, 1], without ranking."""
        names = (_name(u, "u"), _name(v, "v"))
        x, y, notes = _complete_pairs(u, v, names)
        x, y = frozen(probabilities(x, names[0])), frozen(probabilities(y, names[1]))
        if on_edge := sum(np.count_nonzero((column == 0) | (column == 1)) for column in (x, y)):
            notes.append(
                f"{on_edge:,} of the values were exactly 0 or 1, where many densities are zero "
                "or infinite. They were moved just inside."
            )
        sample = cls(_off_ends(x), _off_ends(y), x, y, names, None)
        return replace(sample, notes=(*notes, *sample._perfection_notes()))

    @property
    def n(self) -> int:
        return len(self.u)

    def __repr__(self) -> str:
        return f"Sample({self.names[0]!r}, {self.names[1]!r}, n={self.n})"

    def kendall_tau(self) -> float:
        """Kendall's τ-b of the values as given, ties included."""
        return self._kendall_tau

    def spearman_rho(self) -> float:
        """Spearman's ρ of the values as given, ties included."""
        return float(np.corrcoef([span.low + span.high for span in self._spans])[0, 1])

    @cached_property
    def _kendall_tau(self) -> float:
        return float(stats.kendalltau(self.x, self.y, method="asymptotic").statistic)

    @cached_property
    def _spans(self) -> tuple[RankSpan, RankSpan]:
        return _rank_span(self.x), _rank_span(self.y)

    @cached_property
    def _ranks(self) -> Array:
        """Distinct ranks from 0, in two rows. Ties that are left fall in a fixed random order."""
        return _distinct_ranks(self.u, self.v, 0)

    @cached_property
    def heavy_ties(self) -> bool:
        """Whether ties hide enough of the ranks to weaken the dependence that a fit sees."""
        if self.ties is None:
            return False
        hidden = max(np.mean((high - low) ** 2) for low, high in self._spans) - self.n**-2.0
        return bool(hidden >= _HEAVY_TIES)

    @property
    def _uses_rectangles(self) -> bool:
        """Whether likelihoods are those of the points' rank rectangles."""
        return self.ties == "random" and self.heavy_ties

    @cached_property
    def _perfect(self) -> bool:
        """Whether one column is a strictly monotone function of the other."""
        order = np.argsort(self.x)
        x_steps, y_steps = np.diff(self.x[order]) > 0, np.sign(np.diff(self.y[order]))
        return bool(np.all(y_steps == x_steps) or np.all(-y_steps == x_steps))

    @cached_property
    def digest(self) -> str:
        """A fingerprint of the content, for caches."""
        content = hashlib.blake2b(repr((self.names, self.ties, self.notes)).encode())
        for column in (self.u, self.v, self.x, self.y):
            content.update(np.ascontiguousarray(column).data)
        return content.hexdigest()

    @cached_property
    def _canonical_order(self) -> Array:
        """An order of the points that does not depend on the order of the rows."""
        return np.lexsort((self.v, self.u))

    def _rows(self, rows: Array) -> Self:
        """Some rows, with the pseudo-observations and rank spans they have in the whole."""
        u, v, x, y = (frozen(column[rows]) for column in (self.u, self.v, self.x, self.y))
        part = replace(self, u=u, v=v, x=x, y=y)
        vars(part)["heavy_ties"] = self.heavy_ties
        vars(part)["_spans"] = tuple(RankSpan(low[rows], high[rows]) for low, high in self._spans)
        return part

    def _reranked(self, rows: Array | slice) -> Self:
        """Some rows as a sample in their own right, with ties broken as in the whole."""
        u, v, x, y = (frozen(column[rows]) for column in (self.u, self.v, self.x, self.y))
        if self.ties is not None:
            u, v = (frozen(stats.rankdata(column) / (len(column) + 1)) for column in (u, v))
        return replace(self, u=u, v=v, x=x, y=y)

    def _shuffled(self, seed: int, stream: int) -> Array:
        return self._canonical_order[random_generator(seed, stream).permutation(self.n)]

    def subsample(self, size: int, seed: int = 0) -> Self:
        """At most `size` rows, drawn without regard to their order, and ranked again."""
        if self.n <= check_integer("size", size, MIN_PAIRS, 2**62):
            return self
        return self._reranked(np.sort(self._shuffled(seed, _SUBSAMPLE_STREAM)[:size]))

    def _folds(self, count: int, seed: int = 0) -> Array:
        """The number of each point's cross-validation fold."""
        folds = np.empty(self.n, dtype=int)
        folds[self._shuffled(seed, _FOLDS_STREAM)] = np.arange(self.n) % count
        return folds

    def _tie_notes(self) -> list[str]:
        counts = [
            f"“{name}” has {distinct:,} distinct values"
            for name, column in zip(self.names, (self.x, self.y), strict=True)
            if (distinct := len(np.unique(column))) < self.n
        ]
        if not counts:
            return []
        remedy = "were broken at random" if self.ties == "random" else "share their average rank"
        kind = "Heavy ties" if self.heavy_ties else "Ties"
        return [f"{kind} {remedy}: {' and '.join(counts)} in {self.n:,} pairs."]

    def _perfection_notes(self) -> list[str]:
        return [_perfection_message(self)] if self._perfect else []


def require_sample(sample: object) -> None:
    if not isinstance(sample, Sample):
        raise InputError("Expected a Sample. Make one with Sample.from_data(x, y).")


def require_density(sample: Sample) -> None:
    """Refuse anything but a sample whose copula can have a density."""
    require_sample(sample)
    if sample._perfect:
        raise InputError(_perfection_message(sample))


def _perfection_message(sample: Sample) -> str:
    return (
        f"The dependence is perfect: “{sample.names[1]}” is a monotone function of "
        f"“{sample.names[0]}”, so no copula density exists. Choose another pair of columns."
    )


def _name(column: object, fallback: str) -> str:
    name = getattr(column, "name", None)
    return fallback if name is None else str(name)


def _numbers(column: ArrayLike, name: str) -> Array:
    if np.iscomplexobj(column):
        raise InputError(f"“{name}” holds complex numbers, which have no order.")
    try:
        values = np.ma.filled(np.ma.asarray(column).astype(float), np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"“{name}” is not numeric ({error}). Choose a numeric column.") from None
    if values.ndim != 1:
        raise InputError(f"“{name}” must be a single column, but it has shape {values.shape}.")
    return np.asarray(values)


def _complete_pairs(
    first: ArrayLike, second: ArrayLike, names: tuple[str, str]
) -> tuple[Array, Array, list[str]]:
    x, y = _numbers(first, names[0]), _numbers(second, names[1])
    if len(x) != len(y):
        raise InputError(
            f"“{names[0]}” has {len(x):,} values and “{names[1]}” has {len(y):,}. "
            "The columns must have the same length."
        )
    complete = np.isfinite(x) & np.isfinite(y)
    x, y = x[complete], y[complete]
    if len(x) < MIN_PAIRS:
        raise InputError(
            f"“{names[0]}” and “{names[1]}” have {len(x)} complete pairs, "
            f"and at least {MIN_PAIRS} are needed."
        )
    for name, column in zip(names, (x, y), strict=True):
        if column.min() == column.max():
            raise InputError(
                f"“{name}” is constant (always {column[0]:g}), so it has no ranks. "
                "Choose another column."
            )
    dropped = len(complete) - len(x)
    note = f"Dropped {dropped:,} of {len(complete):,} pairs with a missing or infinite value."
    return x, y, [note] if dropped else []


def _pseudo_observations(x: Array, y: Array, ties: str, seed: int) -> list[Array]:
    check_integer("seed", seed, 0, 2**64 - 1)
    ranks = stats.rankdata([x, y], axis=1) if ties == "average" else _distinct_ranks(x, y, seed) + 1
    return [frozen(each / (len(x) + 1)) for each in ranks]


def _distinct_ranks(x: Array, y: Array, seed: int) -> Array:
    """Ranks from 0 in two rows, with ties in a random order that ignores the order of the rows."""
    n = len(x)
    levels = np.array(
        [np.unique(column, return_inverse=True)[1] for column in (x, y)], dtype=np.int64
    )
    tied = levels.max(axis=1) < n - 1
    if not tied.any():
        return levels
    pairs = levels[0] * n + levels[1]
    by_value = np.argsort(pairs, kind="stable")
    # The pattern of ranks joins the seed. One fixed pair of shuffles has some chance correlation,
    # which it would lend to every data set, and so bias every test made with the default seed.
    rng = random_generator(seed, _TIES_STREAM, zlib.crc32(pairs[by_value].astype("<i8").data))
    for ranks in (levels[axis] for axis in np.flatnonzero(tied)):
        shuffled = by_value[rng.permutation(n)]
        ranks[shuffled[np.argsort(ranks[shuffled], kind="stable")]] = np.arange(n)
    return levels


def _rank_span(column: Array) -> RankSpan:
    _, level, counts = np.unique(column, return_inverse=True, return_counts=True)
    at_or_below = np.cumsum(counts)
    return RankSpan((at_or_below - counts)[level] / len(column), at_or_below[level] / len(column))


def _off_ends(column: Array) -> Array:
    """0 and 1 moved inward by half a rank, or less where that would pass another value."""
    distances = np.minimum(column, 1 - column)
    step = max(distances[distances > 0].min(initial=1 / (len(column) + 1)) / 2, 1e-16)
    return frozen(np.select([column == 0, column == 1], [step, 1 - step], column))
