"""Two columns of data, turned into points on the unit square."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from ..errors import InputError
from ..numerics.arrays import Array, frozen, probabilities
from ..options import check_choice, check_integer, check_seed
from .columns import column_name, paired
from .ranks import Levels, RankCells, break_ties

Seed: TypeAlias = int | np.random.Generator | np.random.RandomState

MIN_PAIRS = 10

# The chance that two uniform columns are said not to be.
_FALSE_ALARM = 1e-4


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
    def from_data(
        cls,
        x: ArrayLike,
        y: ArrayLike,
        ties: str = "random",
        seed: Seed = 0,
        *,
        align: str | None = None,
    ) -> Self:
        """Rank two columns as rank / (n + 1), after dropping incomplete pairs.

        Tied values get their ranks in a random order that depends on the seed but not on the
        order of the rows, or with ties="average" share their mean rank.

        Two pandas Series are paired by label if their lengths differ or their labels are merely
        in another order. Other unequal indexes are paired by position, with a warning.
        align="index" or align="position" settles the matter.
        """
        check_choice("way to treat ties", ties, ("random", "average"))
        names = (column_name(x, "x"), column_name(y, "y"))
        x, y, notes = _complete_pairs(x, y, names, align)
        levels, seed = (Levels.of(x), Levels.of(y)), check_seed(seed)
        if ties == "average":
            ranks = np.array([each.midranks[each.of_point] for each in levels])
        else:
            ranks = break_ties(levels, seed) + 1
        u, v = (frozen(each / (len(x) + 1)) for each in ranks)
        cells = RankCells(levels, u, v)
        notes += [*_tie_notes(cells, names, ties), *_perfection_notes(cells, names)]
        return cls(u, v, frozen(x), frozen(y), names, ties, tuple(notes))

    @classmethod
    def from_uniform(cls, u: ArrayLike, v: ArrayLike, *, align: str | None = None) -> Self:
        """Take values whose margins are known to be uniform on [0, 1], without ranking."""
        names = (column_name(u, "u"), column_name(v, "v"))
        x, y, notes = _complete_pairs(u, v, names, align)
        x, y = frozen(probabilities(x, names[0])), frozen(probabilities(y, names[1]))
        notes += [*_uniformity_notes(x, names[0]), *_uniformity_notes(y, names[1])]
        if on_edge := sum(np.count_nonzero((column == 0) | (column == 1)) for column in (x, y)):
            notes.append(
                f"{on_edge:,} of the values were exactly 0 or 1, where many densities are zero "
                "or infinite. They were moved just inside."
            )
        sample = cls(_off_ends(x), _off_ends(y), x, y, names, None)
        return replace(sample, notes=(*notes, *_perfection_notes(rank_cells(sample), names)))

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
        return 0.0 if self._cells.constant else float(np.corrcoef(self._cells.midranks)[0, 1])

    @cached_property
    def _kendall_tau(self) -> float:
        if self._cells.constant:
            return 0.0
        return float(stats.kendalltau(self.x, self.y, method="asymptotic").statistic)

    @cached_property
    def _cells(self) -> RankCells:
        return RankCells((Levels.of(self.x), Levels.of(self.y)), self.u, self.v)

    @property
    def heavy_ties(self) -> bool:
        """Whether ties hide enough of the ranks to be worth a note."""
        return self.ties is not None and self._cells.notably_tied

    @cached_property
    def digest(self) -> str:
        """A fingerprint of the content, for caches."""
        content = hashlib.blake2b(repr((self.names, self.ties, self.notes)).encode())
        for column in (self.u, self.v, self.x, self.y):
            content.update(np.ascontiguousarray(column).data)
        return content.hexdigest()

    def subsample(self, size: int, seed: Seed = 0) -> "Sample":
        """At most `size` rows, drawn without regard to their order, and ranked again."""
        if self.n <= check_integer("size", size, MIN_PAIRS, 2**62):
            return self
        return reranked(self, self._cells.random_rows(size, check_seed(seed)))


def rank_cells(sample: Sample) -> RankCells:
    """The library's way to a sample's ranks, which stay off the public surface."""
    return sample._cells  # noqa: SLF001


def in_canonical_order(sample: Sample) -> Sample:
    """The same sample in an order in which even the rounding of sums ignores how rows were arranged."""
    return _rows(sample, rank_cells(sample).canonical_order)


def reranked(sample: Sample, rows: Array | slice) -> Sample:
    """Some rows as a sample in their own right, with ties broken as in the whole."""
    part = _rows(sample, rows)
    if sample.ties is None:
        return part
    u, v = (frozen(stats.rankdata(column) / (part.n + 1)) for column in (part.u, part.v))
    return replace(part, u=u, v=v)


def _rows(sample: Sample, rows: Array | slice) -> Sample:
    u, v, x, y = (frozen(column[rows]) for column in (sample.u, sample.v, sample.x, sample.y))
    return replace(sample, u=u, v=v, x=x, y=y)


def require_sample(sample: object) -> None:
    if not isinstance(sample, Sample):
        raise InputError("Expected a Sample. Make one with Sample.from_data(x, y).")


def require_density(sample: Sample) -> None:
    """Refuse anything but a sample whose copula can have a density."""
    require_sample(sample)
    if notes := _perfection_notes(rank_cells(sample), sample.names):
        raise InputError(notes[0])


def _tie_notes(cells: RankCells, names: tuple[str, str], ties: str) -> list[str]:
    if not cells.notably_tied:
        return []
    counts = " and ".join(
        f"“{name}” has {len(levels.counts):,} distinct values"
        for name, levels in zip(names, cells.levels, strict=True)
        if levels.tied
    )
    meaning = "stands for its whole span of ranks" if ties == "random" else "has its average rank"
    return [f"Heavy ties: {counts} in {cells.n:,} pairs. Each tied value {meaning}."]


def _perfection_notes(cells: RankCells, names: tuple[str, str]) -> list[str]:
    note = (
        f"The dependence is perfect: “{names[1]}” is a monotone function of "
        f"“{names[0]}”, so no copula density exists. Choose another pair of columns."
    )
    return [note] if cells.perfect else []


def _uniformity_notes(column: Array, name: str) -> list[str]:
    """Kolmogorov's distance from the uniform, against the Dvoretzky–Kiefer–Wolfowitz bound."""
    n = len(column)
    distance = np.abs(np.sort(column) - (np.arange(n) + 0.5) / n).max() + 0.5 / n
    if 2 * np.exp(-2 * n * distance**2) > _FALSE_ALARM / 2:
        return []
    return [
        f"“{name}” is not uniform: its distribution function is off by up to {distance:.2g}, "
        "which a fit would mistake for dependence. Use Sample.from_data, which ranks the columns."
    ]


def _complete_pairs(
    first: ArrayLike, second: ArrayLike, names: tuple[str, str], align: str | None
) -> tuple[Array, Array, list[str]]:
    x, y, notes = paired(first, second, names, align)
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
    return x, y, [*notes, note] if dropped else notes


def _off_ends(column: Array) -> Array:
    """0 and 1 moved inward by half a rank, or less where that would pass another value."""
    distances = np.minimum(column, 1 - column)
    step = max(distances[distances > 0].min(initial=1 / (len(column) + 1)) / 2, 1e-16)
    return frozen(np.select([column == 0, column == 1], [step, 1 - step], column))
