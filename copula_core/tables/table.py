"""A file's content, and the way from it to a pair of variables."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..base.printing import summary
from ..base.sample import MIN_PAIRS, Sample
from ..errors import InputError
from ..numerics.arrays import Array
from ..options import check_choice, check_integer
from .phrases import count, listed

TRANSFORMS = {"none": "{}", "differences": "change in {}", "log-returns": "log return of {}"}

_LABEL_NAME = re.compile(
    r"(?i:(?:^|[\W_])(?:id|index|idx|key|no|nr|code|cd|zip|fips|seqn|uid)(?:$|[\W_])|^(?:#|row|rownames?|obs|unnamed.*|\.\.\.1)$)|[a-z]I[Dd]$"
)
_CALENDAR_NAME = re.compile(
    r"(?i)year|yr|yyyy|yy|jahr|année|annee|año|month|mo|mm|day|dy|dd|hh|quarter|week|hour|date|time|timestamp"
)
_YEAR_NAME = re.compile(r"(?i)year|yr|yyyy|jahr|année|annee|año")


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    r"""The data of a file, as `read_table` returns them.

    Attributes
    ----------
    frame : pandas.DataFrame
        Every column, as numbers, dates or text.
    numeric_columns : list of str
        The names that `pair` takes.
    notes : tuple of str
        Every guess that was made in reading.
    suspected_codes : tuple of float
        Values like −999 that probably mean missing: pass them to `read_table` as `missing`.
    sheets : tuple of str
        A workbook's sheets.

    References
    ----------
    McKinney (2010), *Data structures for statistical computing in Python*, for the frame.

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

    def default_pair(self) -> tuple[str, str]:
        """The first two columns of measurements, passing over labels such as row numbers.

        Returns
        -------
        tuple of str
            Their names. A lone one is named twice, to go with its own lag.
        """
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
    ) -> Sample:
        """Two columns as a Sample.

        For a transform or a lag, rows that run from newest to oldest are turned around.

        Parameters
        ----------
        x, y : str, optional
            The columns' names. By default, those of `default_pair`.
        transform : {"none", "differences", "log-returns"}
            Applied to both columns.
        lag : int, optional
            Take x this many rows before y. By default 0, or 1 for a column against itself.
        where : (str, object), optional
            Keep only the rows in which this column has this value.
        ties : {"random", "average"}
            As for `Sample.from_data`.
        seed : int
            Fixes the order of tied values.

        Returns
        -------
        Sample
            The complete pairs, with notes on what was dropped or reordered.
        """
        x, y = self._names(x, y)
        pattern = TRANSFORMS[check_choice("transform", transform, TRANSFORMS)]
        lag = int(x == y) if lag is None else check_integer("lag", lag, 0, 100_000)
        frame, notes = self.frame[list(dict.fromkeys(filter(None, [x, y, self._time_column])))], []
        if where is not None:
            if not isinstance(where, tuple | list) or len(where) != 2:
                raise InputError("where takes a column and a value: where=('species', 'Adelie').")
            frame = frame[self._matching(*where)]
            notes.append(
                f"Only the {len(frame):,} rows in which “{where[0]}” is “{where[1]}” are used."
            )
        if lag or transform != "none":
            frame = self._oldest_first(frame, notes)
        first, second = (
            _transformed(frame[name].to_numpy(float), name, transform) for name in (x, y)
        )
        if lag:
            first, second = first[:-lag], second[lag:]
        names = pattern.format(x) + (f", lag {lag}" if lag else ""), pattern.format(y)
        sample = Sample.from_data(
            pd.Series(first, name=names[0]), pd.Series(second, name=names[1]), ties, seed
        )
        return replace(sample, notes=(*notes, *sample.notes))

    @cached_property
    def _measurements(self) -> list[str]:
        """The numeric columns that are not labels. If fewer than two are clear, doubtful ones too."""
        doubts = {name: self._doubt(name) for name in self.numeric_columns}
        for most in (0, 1):
            if len(found := [name for name, doubt in doubts.items() if doubt <= most]) >= 2:
                return found
        return found or [min(doubts, key=doubts.__getitem__)]

    def _doubt(self, name: str) -> int:
        """0 for a measurement, 1 for a column that may be a label, 2 for one that is, or is useless."""
        column = self.frame[name].dropna()
        if len(column) < min(MIN_PAIRS, len(self.frame)) or column.min() == column.max():
            return 2
        start, named_as_time = column.to_numpy()[:1000], bool(_CALENDAR_NAME.fullmatch(name))
        steps = np.diff(column.to_numpy())
        ordered = bool(np.all(steps > 0) or np.all(steps < 0))
        like_years = start.min() >= 1600 and start.max() <= 2200 and bool(np.all(steps >= 0))
        if np.any(np.floor(start) != start):
            return int(named_as_time or like_years)
        if _LABEL_NAME.search(name) or named_as_time or (ordered and name in ("Column 1", "X")):
            return 2
        counts_round = np.mean(steps[:1000] == 1) > 0.8  # as months and days do
        return int(ordered or like_years or counts_round or len(np.unique(start)) == 2)

    @cached_property
    def _time_column(self) -> str | None:
        dates = (name for name, column in self.frame.items() if column.dtype.kind == "M")
        return next(dates, None) or next(filter(_YEAR_NAME.fullmatch, self.numeric_columns), None)

    def _names(self, x: str | None, y: str | None) -> tuple[str, str]:
        for name in (x, y):
            if not isinstance(name, str | None):
                first, second = self.default_pair()
                raise InputError(f"Give the columns by name: table.pair({first!r}, {second!r}).")
            if name is not None and name not in self.numeric_columns:
                problem = "is not numeric" if name in list(self.frame) else "is not a column"
                shown = ", ".join(self.numeric_columns[:12]) + ", …" * (
                    len(self.numeric_columns) > 12
                )
                raise InputError(f"“{name}” {problem}. The numeric columns are: {shown}.")
        spare = (name for name in self.default_pair() if name not in (x, y))
        x = x or next(spare, y)
        return str(x), str(y or next(spare, x))

    def _matching(self, name: str, value: object) -> pd.Series:
        column = self.frame[check_choice("column", name, self.frame)]
        if name in self.numeric_columns:
            matching = column == pd.to_numeric(value, errors="coerce")
        else:
            matching = column.astype(str) == str(value)
        if not matching.any():
            raise InputError(
                f"No row has “{value}” in “{name}”. Its values include: "
                f"{', '.join(map(str, column.dropna().unique()[:8]))}."
            )
        return matching

    def _oldest_first(self, frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
        if (name := self._time_column) is None:
            notes.append(
                "No column holds dates, so the rows are taken to run from oldest to newest."
            )
            return frame
        times = frame[name].dropna()
        if times.is_monotonic_increasing:
            return frame
        if times.is_monotonic_decreasing:
            notes.append(
                f"By “{name}” the rows run from newest to oldest, so they were turned around."
            )
            return frame.iloc[::-1]
        if times.is_unique and len(times) == len(frame):
            notes.append(f"The rows were put in order of “{name}”.")
            return frame.sort_values(name)
        notes.append(
            f"The rows are not in order of “{name}”, and were used as they stand. If the table "
            "holds several series, filter on one."
        )
        return frame

    def __repr__(self) -> str:
        others = [name for name in self.frame if name not in self.numeric_columns]
        groups = {"Numeric": self.numeric_columns, "Other": others, "Sheets": self.sheets}
        lines = [f"{kind}: {listed(names)}" for kind, names in groups.items() if names]
        rows, columns = self.frame.shape
        return summary(
            f"Table of {count(rows, 'row')} and {count(columns, 'column')}", lines, self.notes
        )


def _transformed(values: Array, name: str, transform: str) -> Array:
    if transform == "log-returns":
        if (bad := values <= 0).any():
            raise InputError(
                f"Log returns need positive values, but “{name}” has {bad.sum():,} at or below "
                f"0, such as {values[bad][0]:g}. Use differences instead."
            )
        values = np.log(values)
    if transform == "none":
        return values
    with np.errstate(invalid="ignore"):
        steps = np.diff(values)
    # Equal steps of rounded data differ in their last bits, which would hide that they are ties.
    size = np.abs(values[np.isfinite(values)]).max(initial=1e-200)
    return np.round(steps, min(13 - int(np.ceil(np.log10(size))), 300))
