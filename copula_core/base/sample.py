"""Two columns of data, turned into pseudo-observations on the unit square."""

import hashlib
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from ..errors import InputError
from ..numerics.arrays import Array, frozen, probabilities
from ..options import called_as, check_choice, check_integer, check_seed, shown
from .columns import (
    as_covariate,
    as_floats,
    as_label,
    column_name,
    matching_rows,
    two_columns,
    way_to_sample,
)
from .notes import Kind, Note
from .printing import number, summary
from .provenance import Provenance
from .ranks import Levels, RankCells, break_ties

Seed: TypeAlias = int | np.random.Generator | np.random.RandomState | None

MIN_PAIRS = 10  # a judgement: with fewer, no estimate or test says anything useful

# The probability of a note that uniform columns are not uniform. It is small so that simulations
# with thousands of samples seldom see one.
_FALSE_ALARM = 1e-4


@dataclass(frozen=True, eq=False, repr=False)
class Sample:
    """Complete pairs as points on the unit square. Make one with `from_data` or `from_uniform`.

    Attributes
    ----------
    u, v : ndarray
        The pseudo-observations, in the order of the caller's rows.
    x, y : ndarray
        The same pairs in their own units.
    names : tuple of str
        The two columns' names.
    ties : {"random", "average", None}
        How ties were ranked, or None where the margins were known.
    notes : tuple of str
        What was dropped, and what to know about the data.
    events_per_year : float or None
        How often the pairs occur, if they come from a table with dates: see `Table.pair`.
    provenance : named tuple
        The `events`, `threshold` and `transform` with which `Table.pair` made it, and after GARCH the
        `forecasts` of the next step's mean and volatility.
    by : ndarray or None
        Each pair's number, date or label, if one was given: see `fit_conditional`.
    by_name : str
        The name of that column.

    Examples
    --------
    >>> import copula_core as cc
    >>> cc.Sample.from_data(range(12), [1, 0, 3, 2, 5, 4, 7, 6, 9, 8, None, None])
    Sample of 10 pairs: “x” and “y”
      Kendall's τ 0.778, Spearman's ρ 0.939
      Note: Dropped 2 of 12 pairs with a missing or infinite value.
    """

    u: Array
    v: Array
    x: Array
    y: Array
    names: tuple[str, str]
    ties: str | None
    notes: tuple[str, ...] = ()
    events_per_year: float | None = None
    provenance: Provenance = field(default_factory=Provenance)
    by: Array | None = None
    by_name: str = ""
    _by_order: tuple[str, ...] = ()  # of ordered categories

    @classmethod
    def from_data(
        cls,
        x: ArrayLike,
        y: ArrayLike | None = None,
        ties: str = "random",
        seed: Seed = 0,
        *,
        align: str | None = None,
        by: ArrayLike | None = None,
    ) -> Self:
        """Make the pseudo-observations rank / (n + 1), after dropping incomplete pairs.

        Parameters
        ----------
        x, y : array_like
            Numbers, dates or ordered categories. Without `y`, `x` is a frame or an array of
            exactly two columns.
        ties : {"random", "average"}
            Tied values get their ranks in a random order that depends on the seed but not on the
            order of the rows, or share their mean rank.
        seed : int or None
            For breaking ties. The same int gives the same result, and None a fresh one.
        align : {"index", "position"}, optional
            How two pandas Series are paired. By default it is by label if their lengths differ or
            their labels are merely in another order. Other unequal indexes are paired by
            position, with a warning.
        by : array_like, optional
            A number, date or label for each value of `x`, with which the dependence may vary.
            Text, booleans and categories are labels. A Series is matched as `y` is, and a pair
            without a value is dropped.

        Returns
        -------
        Sample
            Of at least 10 pairs.

        Examples
        --------
        >>> import copula_core as cc
        >>> sample = cc.Sample.from_data(range(19), [5, *range(6, 19), *range(5)])
        >>> sample.v[:3].tolist()
        [0.3, 0.35, 0.4]
        """
        x, y = two_columns(x, y)
        check_choice("way to treat ties", ties, ("random", "average"))
        names = (column_name(x, "x"), column_name(y, "y"))
        x, y, notes, third = _complete_pairs(x, y, names, align, by)
        levels, seed = (Levels.of(x), Levels.of(y)), check_seed(seed)
        if ties == "average":
            ranks = np.array([each.midranks[each.of_point] for each in levels])
        else:
            ranks = break_ties(levels, seed) + 1
        u, v = (frozen(each / (len(x) + 1)) for each in ranks)
        cells = RankCells(levels, u, v)
        notes += [*_tie_notes(cells, names, ties), *_perfection_notes(cells, names)]
        return cls(
            u,
            v,
            frozen(x),
            frozen(y),
            names,
            ties,
            tuple(notes),
            by=third.values,
            by_name=third.name,
            _by_order=third.order,
        )

    @classmethod
    def from_uniform(
        cls, u: ArrayLike, v: ArrayLike | None = None, *, align: str | None = None
    ) -> Self:
        """Take values whose margins are known to be uniform on [0, 1], without ranking.

        Parameters
        ----------
        u, v : array_like
            Values in [0, 1]. Without `v`, `u` is a frame or an array of exactly two columns.
        align : {"index", "position"}, optional
            As in `from_data`.

        Returns
        -------
        Sample
            With a note if a column is clearly not uniform.

        Examples
        --------
        >>> import copula_core as cc
        >>> cc.Sample.from_uniform(cc.parametric("frank", theta=3).sample(50, seed=0)).n
        50
        """
        u, v = two_columns(u, v)
        names = (column_name(u, "u"), column_name(v, "v"))
        x, y, notes, _ = _complete_pairs(u, v, names, align)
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
        """The number of complete pairs."""
        return len(self.u)

    def __repr__(self) -> str:
        rate = self.events_per_year
        rows = "events" if self.provenance.events else "pairs"
        if rate is not None:
            rows += f", {rate:.3g} a year" if rate < 100 else f", {rate:,.0f} a year"
        by = "" if self.by is None else f", by “{self.by_name}”"
        return summary(
            f"Sample of {self.n:,} {rows}: “{self.names[0]}” and “{self.names[1]}”{by}",
            [
                f"Kendall's τ {number(self.kendall_tau())}, Spearman's ρ {number(self.spearman_rho())}"
            ],
            self.notes,
        )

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
        if self.events_per_year is not None:
            content.update(repr(self.events_per_year).encode())
        if self.provenance != Provenance():
            content.update(repr(self.provenance).encode())
        for column in (self.u, self.v, self.x, self.y):
            content.update(np.ascontiguousarray(column).data)
        if self.by is not None:
            content.update(repr((self.by_name, self._by_order, self.by.dtype.str)).encode())
            labels = self.by.dtype == object
            content.update(repr(self.by.tolist()).encode() if labels else self.by.tobytes())
        return content.hexdigest()

    def subsample(self, size: int, seed: Seed = 0) -> "Sample":
        """Some rows, drawn without regard to their order, and ranked again.

        Parameters
        ----------
        size : int
            The most rows to keep; at least 10.
        seed : int or None
            For the choice of rows. The same int gives the same result, and None a fresh one.

        Returns
        -------
        Sample
            This very one, if it has no more than `size` rows.
        """
        if self.n <= check_integer("size", size, MIN_PAIRS, 2**62):
            return self
        return reranked(self, self._cells.random_rows(size, check_seed(seed)))


Sample.__init__ = called_as("cc.Sample.from_data(x, y)")(Sample.__init__)  # type: ignore[method-assign]


def rank_cells(sample: Sample) -> RankCells:
    """A sample's ranks, for use within the library. They are not a public attribute."""
    return sample._cells  # noqa: SLF001


def in_canonical_order(sample: Sample) -> Sample:
    """The sample sorted by its ranks, so that not even rounding depends on the order of the rows."""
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
    by = None if sample.by is None else _read_only(sample.by[rows])
    return replace(sample, u=u, v=v, x=x, y=y, by=by)


def _read_only(values: Array) -> Array:
    copy = values.copy()
    copy.flags.writeable = False
    return copy


def require_sample(sample: object) -> None:
    """Raise an InputError for anything but a Sample, which shows how to make one."""
    if not isinstance(sample, Sample):
        raise InputError(
            f"Expected a Sample, not {shown(sample)}. Get one first: {way_to_sample(sample)}."
        )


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
    meaning = "stands for an interval of ranks" if ties == "random" else "has its average rank"
    return [
        Note(f"Heavy ties: {counts} in {cells.n:,} pairs. Each tied value {meaning}.", Kind.TIES)
    ]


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


class _By(NamedTuple):
    values: Array | None = None
    name: str = ""
    order: tuple[str, ...] = ()


def _complete_pairs(
    first: ArrayLike,
    second: ArrayLike,
    names: tuple[str, str],
    align: str | None,
    by: ArrayLike | None = None,
) -> tuple[Array, Array, list[str], _By]:
    x, y = as_floats(first, names[0]), as_floats(second, names[1])
    size = len(x)
    rows, partners, notes = matching_rows(first, second, (size, len(y)), names, align)
    complete = np.isfinite(x[rows]) & np.isfinite(y[partners])
    rows = rows[complete]
    x, y = x[rows], y[partners[complete]]
    _require_ranks(x, y, names)
    if dropped := len(complete) - len(x):
        text = f"Dropped {dropped:,} of {len(complete):,} pairs with a missing or infinite value."
        notes.append(Note(text, Kind.DATA))
    if by is None:
        return x, y, notes, _By()

    name = column_name(by, "by")
    values, order = as_covariate(by, name)
    # If only y has an index, x is in y's order, so that index serves for both.
    lead = int(isinstance(second, pd.Series) and not isinstance(first, pd.Series))
    own, others, matched = matching_rows(
        (first, second)[lead],
        by,
        (size, len(values)),
        (names[lead], name),
        align if isinstance(by, pd.Series) else None,
    )
    beside = np.full(size, None, dtype=values.dtype)
    beside[own] = values[others]
    known = _has_value(beside[rows], name)
    x, y = x[known], y[known]
    _require_ranks(x, y, names)
    if dropped := len(known) - len(x):
        text = f"Dropped {dropped:,} of {len(known):,} pairs without a value of “{name}”."
        matched.append(Note(text, Kind.DATA))
    return x, y, notes + matched, _By(_read_only(beside[rows[known]]), name, order)


def _has_value(by: Array, name: str) -> Array:
    """The rows with a usable value, which must be enough and not all alike."""
    known = np.asarray(~pd.isna(by) if by.dtype == object else np.isfinite(by))
    if known.sum() < MIN_PAIRS:
        raise InputError(
            f"“{name}” has a value for {known.sum()} of the {len(by):,} complete pairs, "
            f"and at least {MIN_PAIRS} are needed."
        )
    if np.all(by[known] == (only := by[known][0])):
        raise InputError(
            f"“{name}” is “{as_label(only)}” for every pair, so nothing can vary with it. "
            "Choose another column."
        )
    return known


def _require_ranks(x: Array, y: Array, names: tuple[str, str]) -> None:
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


def _off_ends(column: Array) -> Array:
    """0 and 1 moved inward by half a rank, or less where that would pass another value."""
    distances = np.minimum(column, 1 - column)
    step = max(distances[distances > 0].min(initial=1 / (len(column) + 1)) / 2, 1e-16)
    return frozen(np.select([column == 0, column == 1], [step, 1 - step], column))
