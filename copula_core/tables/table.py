"""Table: a file's data, from which a pair of variables is taken."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from ..base.printing import summary
from ..base.provenance import Provenance
from ..base.sample import Sample
from ..errors import InputError
from ..options import check_choice, check_integer
from .codes import codes_in_use
from .covariates import candidates, covariate_values
from .defaults import Obstacle, find_obstacle
from .events import EventRule, events_of
from .groups import rows_of_group
from .keys import series_columns
from .measurements import measurements
from .messages import count, listed
from .pivoting import pivot_frame
from .rates import rows_a_year
from .roles import label_columns
from .scales import is_scale, with_places, without_scales
from .steps import transform_series
from .timeline import Timeline, find_timeline

TRANSFORMS = {
    "none": "{}",
    "differences": "change in {}",
    "log-returns": "log return of {}",
    "garch": "GARCH residual of {}",
    "log-returns-garch": "GARCH residual of log return of {}",
}


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    r"""The data of a file, as `read_table` returns them.

    Attributes
    ----------
    frame : pandas.DataFrame
        Every column, as numbers, dates, text or ordered categories.
    numeric_columns : list of str
        The columns of numbers.
    pairable_columns : list of str
        The names that `pair` takes: those, and ordered categories, which count as 1, 2, 3, …
    notes : tuple of str
        Every guess that was made in reading.
    suspected_codes : tuple of float
        Values like −999 that probably mean missing: pass them to `read_table` as `missing`.
    sheets : tuple of str
        A workbook's sheets.
    tables : tuple of str
        A description of each table, if the text or sheet holds several: see `table` in `read_table`.
    name : str
        The file's name without its extension, if it was read from a path.

    Examples
    --------
    >>> import copula_core as cc
    >>> table = cc.read_table("rain,flow\n" + "".join(f"{i / 4},{i * 7 % 13}\n" for i in range(12)))
    >>> table.numeric_columns, table.pair("rain", "flow").n
    (['rain', 'flow'], 12)
    """

    frame: pd.DataFrame
    numeric_columns: list[str]
    notes: tuple[str, ...] = ()
    suspected_codes: tuple[float, ...] = ()
    sheets: tuple[str, ...] = ()
    tables: tuple[str, ...] = ()
    name: str = field(default="", kw_only=True)

    @cached_property
    def pairable_columns(self) -> list[str]:
        """The columns of numbers and of ordered categories, which `pair` takes."""
        numeric = set(self.numeric_columns)
        return [
            name
            for name, column in self.frame.items()
            if name in numeric or (is_scale(column) and column.notna().any())
        ]

    def default_pair(self) -> tuple[str, str]:
        """The first two columns of measurements, skipping keys, codes, weights, places and times.

        Returns
        -------
        tuple of str
            Their names. A lone one is named twice, to go with its own lag.

        Raises
        ------
        InputError
            If no pair is sensible, as with years across the columns. The message says what to do.
        """
        if obstacle := self._obstacle:
            turn = f"Give each series a column with table.pivot({obstacle.pivot!r}), or name"
            raise InputError(
                f"{obstacle.reason} {turn if obstacle.pivot else 'Name'} the columns to use: "
                "table.pair(x, y)."
            )
        first = self._measurements[:2]
        return first[0], first[-1]

    def pair(
        self,
        x: str | None = None,
        y: str | None = None,
        *,
        transform: str = "none",
        lag: int | None = None,
        where: tuple[str, object] | None = None,
        ties: str = "random",
        seed: int = 0,
        events: str | None = None,
        first_month: int = 1,
        threshold: float | None = None,
        gap: float | None = None,
        window: float = 0,
        by: str | None = None,
    ) -> Sample:
        """Two columns as a Sample.

        For a transform or a lag, rows that run from newest to oldest are reversed. Differences
        are taken between the rows that have both values. A difference or lag across an unusually
        long gap is dropped, and counted in a note. In a table of several stations or firms,
        differences and lags are taken within each series.

        Parameters
        ----------
        x, y : str, optional
            The columns' names. By default, those of `default_pair`.
        transform : {"none", "differences", "log-returns", "garch", "log-returns-garch"}
            Applied to both columns. "garch" gives the standardised residuals of GARCH(1,1) for
            returns, and "log-returns-garch" gives them for prices.
        lag : int, optional
            Take x this many rows or steps before y. By default 0, or 1 for a column against itself.
        where : (str, object), optional
            Keep only the rows in which this column has this value.
        ties : {"random", "average"}
            As for `Sample.from_data`.
        seed : int, numpy.random.Generator or None
            For breaking ties. The same int gives the same result, and None a fresh one.
        events : {"annual-maxima", "peaks", "annual-minima", "troughs"}, optional
            Keep only the annual maxima of x, its peaks over a threshold, its annual minima or its
            troughs below a threshold, after any transform and lag. The table must have dates.
        first_month : int
            For annual maxima and minima, the month in which a year begins.
        threshold : float, optional
            Peaks lie above it, and troughs below. By default, the most extreme that gives eight a year.
        gap : float, optional
            Values beyond the threshold that are at most this many days apart are one event.
            By default 3, or just over the step between rows if that is longer.
        window : float
            Pair each event with the maximum of y within this many days on either side, or for
            minima and troughs with its minimum. By default, with y in the same row.
        by : str, optional
            A column of numbers, dates or labels with which the dependence may vary, or "Date" for
            dates that are split over several columns. It is not transformed, and is read in the
            row of x: for a difference, the later row. Pairs without a value are dropped last.

        Returns
        -------
        Sample
            The complete pairs, with notes on what was dropped or reordered. If the table has dates
            or years, its `events_per_year` says how often they occur, also for all rows.
        """
        x, y = self._names(x, y, where is not None, by)
        pattern = TRANSFORMS[check_choice("transform", transform, TRANSFORMS)]
        lag = int(x == y) if lag is None else check_integer("lag", lag, 0, 100_000)
        rule = EventRule(events, first_month, threshold, gap, window)
        frame, notes = _rows(self, list(dict.fromkeys([x, y])), where)
        names = pattern.format(x) + (f", lag {lag}" if lag else ""), pattern.format(y)
        if lag or transform != "none":
            pair, forecasts = transform_series(
                frame, self._timeline, transform, lag, notes, self.frame
            )
        else:
            pair, forecasts = frame[[x, y]], []
        if events is None:
            first, second = pair.to_numpy(float).T
            rate, rows = rows_a_year(frame, self._timeline, notes), pair.index
        else:
            series = pair.set_axis(names, axis=1).reindex(frame.index)
            first, second, rate, threshold, rows = events_of(
                series, self._timeline, rule, notes, self.frame
            )
        sample = Sample.from_data(
            pd.Series(first, name=names[0]),
            pd.Series(second, name=names[1]),
            ties,
            seed,
            by=None if by is None else _covariate(self, by, rows, notes),
        )
        both = (forecasts[0], forecasts[-1]) if forecasts else None
        return replace(
            sample,
            notes=(*notes, *sample.notes),
            events_per_year=rate,
            provenance=Provenance(events, threshold, transform, both),
        )

    def pivot(self, by: str) -> "Table":
        r"""A long table as a wide one, with a column for each ticker or station.

        Rows are matched on their dates, and on any other keys that it takes to tell them apart,
        such as an area. Where a series lacks a row, its value is missing. A table with a column
        for each year or date is transposed, so that these become its rows.

        Parameters
        ----------
        by : str
            The column that names each row's series.

        Returns
        -------
        Table
            Columns are named like "AAA", or like "Close (AAA)" if there are several of numbers.

        Examples
        --------
        >>> import copula_core as cc
        >>> long = cc.read_table("day,ticker,close\n2024-01-02,AAA,3.5\n2024-01-02,BBB,7.5\n")
        >>> long.pivot("ticker").numeric_columns
        ['AAA', 'BBB']
        """
        notes = list(self.notes)
        frame, numeric = pivot_frame(
            self.frame,
            self.pairable_columns,
            check_choice("column", by, self.frame),
            self._timeline,
            notes,
        )
        return replace(
            self, frame=frame, numeric_columns=without_scales(frame, numeric), notes=tuple(notes)
        )

    @cached_property
    def _measurements(self) -> list[str]:
        return measurements(self.frame, self.pairable_columns, self._timeline)

    @cached_property
    def _obstacle(self) -> Obstacle | None:
        return find_obstacle(self.frame, self.pairable_columns, self._measurements, self._timeline)

    @cached_property
    def _timeline(self) -> Timeline | None:
        return find_timeline(self.frame)

    def _names(self, x: str | None, y: str | None, filtered: bool, by: object) -> tuple[str, str]:
        usual = self._measurements[:3] if x is None or y is None else []
        # `by` is no default for x or y, unless the pair needs it.
        usual = sorted(usual, key=lambda name: isinstance(by, str) and name == by)[:2]
        for name in (x, y):
            if not isinstance(name, str | None):
                first, second, *_ = *self._measurements, *self.pairable_columns, "x", "y"
                raise InputError(f"Give the columns by name: table.pair({first!r}, {second!r}).")
            if name is not None and name not in self.pairable_columns:
                problem = "is not numeric" if name in list(self.frame) else "is not a column"
                usable = self.pairable_columns
                shown = ", ".join(usable[:12]) + ", …" * (len(usable) > 12)
                raise InputError(f"“{name}” {problem}. The numeric columns are: {shown}.")
        if x is None and y is None and not (filtered and usual):
            default = self.default_pair()
            if set(default) == set(usual):
                return default
        spare = (name for name in usual if name not in (x, y))
        x = x or next(spare, y)
        return str(x), str(y or next(spare, x))

    def __repr__(self) -> str:
        others = [name for name in self.frame if name not in self.pairable_columns]
        groups = {"Numeric": self.pairable_columns, "Other": others, "Sheets": self.sheets}
        lines = [f"{kind}: {listed(names)}" for kind, names in groups.items() if names]
        rows, columns = self.frame.shape
        return summary(
            f"Table of {count(rows, 'row')} and {count(columns, 'column')}", lines, self.notes
        )


def several_columns(
    table: Table, names: Sequence[str], transform: str, where: tuple[str, object] | None
) -> tuple[pd.DataFrame, list[str]]:
    """Some columns, filtered and transformed as `Table.pair` does two, and the notes on that.

    Scales keep their labels unless they are transformed. Unordered labels are never transformed.
    """
    pattern = TRANSFORMS[check_choice("transform", transform, TRANSFORMS)]
    known = [*table.pairable_columns, *label_columns(table.frame)]
    chosen = [check_choice("column of numbers or a few labels", name, known) for name in names]
    numeric = [name for name in dict.fromkeys(chosen) if name in table.pairable_columns]
    frame, notes = _rows(table, numeric, where)
    changed = {}
    if transform != "none" and numeric and len(chosen) > 1:
        timeline = table._timeline  # noqa: SLF001
        frame, _ = transform_series(frame, timeline, transform, 0, notes, table.frame)
        changed = {name: frame[at].rename(pattern.format(name)) for at, name in enumerate(numeric)}
    own = table.frame[list(dict.fromkeys(chosen))].reset_index(drop=True).loc[frame.index]
    columns = [changed.get(name, own[name]) for name in chosen]
    return pd.concat(columns, axis=1) if columns else own, notes


def measured_columns(table: Table) -> list[str]:
    """The numeric columns that are not labels, flags or parts of a date."""
    return list(table._measurements)  # noqa: SLF001


def covariate_columns(table: Table) -> list[str]:
    """The names that make sense as `by` in `Table.pair`, best first."""
    return candidates(table.frame, measured_columns(table), table._timeline)  # noqa: SLF001


def pivot_columns(table: Table) -> list[str]:
    """The names that make sense as `by` in `Table.pivot`, best first."""
    return series_columns(table.frame, table.pairable_columns, table._timeline)  # noqa: SLF001


def _covariate(table: Table, name: str, rows: pd.Index, notes: list[str]) -> pd.Series:
    values = covariate_values(table.frame, table._timeline, name, rows, notes)  # noqa: SLF001
    if values.dtype.kind in "iuf":
        notes += codes_in_use(table.frame, values.to_frame(), table.suspected_codes)
    return values


def obstacle_to_pairing(table: Table) -> Obstacle | None:
    """Why the table has no default pair, if it has none."""
    return table._obstacle  # noqa: SLF001


def _rows(
    table: Table, names: list[str], where: tuple[str, object] | None
) -> tuple[pd.DataFrame, list[str]]:
    whole = with_places(table.frame[names])
    frame, notes = whole.reset_index(drop=True), list[str]()
    if where is not None:
        if not isinstance(where, tuple | list) or len(where) != 2:
            raise InputError("where takes a column and a value: where=('species', 'Adelie').")
        column = table.frame[check_choice("column", where[0], table.frame)]
        frame = frame[rows_of_group(column, where[1], notes).to_numpy(bool, na_value=False)]
        notes.append(
            f"Only the {count(len(frame), 'row')} in which “{where[0]}” is “{where[1]}” "
            f"{'is' if len(frame) == 1 else 'are'} used."
        )
    return frame, notes + codes_in_use(whole, frame, table.suspected_codes)
