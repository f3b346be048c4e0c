"""What the spacing of dates says: a regular record with gaps, or a list of occurrences.

All times are days since 1970 by the local clock, ascending and distinct.
"""

import numpy as np
from scipy import ndimage

from ..base.serial import lag_correlation
from ..numerics.arrays import Array

DAYS_A_YEAR = 365.25
STORM_DAYS = 3  # how long one storm lasts

# All of these are judgements.
_NEARBY = 51  # steps that show the pace, as a gauge's sampling interval may change
_NEARBY_WEEKS = 5  # that show how many readings a day has
_LATE = 1.5  # a step this many times the pace skips a reading
_ON_PACE = 0.3  # with a smaller share of steps at the pace, the dates follow no schedule
_OFTEN = 0.05  # a share of steps or of values that is more than an accident
_SHORT_GAP = 30  # days; a longer gap says nothing about how the rows were chosen
_SOME_DRY, _MOSTLY_DRY = 0.22, 0.5  # shares of absent dates that may be, and that must be, dry
_CROWDED = 0.3  # the lowest tenth of cut-off amounts spans less than this share of the lower half
_PERSISTENT = 0.6  # a lag-1 autocorrelation that flows and levels pass, and amounts of rain do not
_LONG_WEEKEND = 5.1  # days from one working day to the next, as over Easter
_HOLIDAYS = 0.08  # the largest share of weekdays on which an exchange is closed
_RARELY = 4  # a Poisson process has so long a wait in about exp(−4) of all records
_SAME_TIME = 1e-7  # days


def day_starts(months: Array) -> Array:
    """The first days of these months since January 1970."""
    return np.asarray(months.astype("M8[M]").astype("M8[D]").astype(float))


def months_of(days: Array) -> Array:
    return np.asarray(np.floor(days).astype(np.int64).astype("M8[D]").astype("M8[M]").astype(int))


def annual_start(days: Array) -> int | None:
    """If there is one row a year, a month in which such years begin."""
    if not 0.5 < np.median(np.diff(days)) / DAYS_A_YEAR < _LATE:
        return None
    months = months_of(days)
    likeliest_first = (1, 10, *range(2, 10), 11, 12)
    return next((m for m in likeliest_first if np.diff((months - m + 1) // 12).all()), None)


def at_fixed_hours(days: Array) -> bool:
    """Whether there are several readings a day, most of them repeated a day later."""
    if np.median(np.diff(days)) > 0.75:
        return False
    following = days[np.minimum(np.searchsorted(days, days + 1 - _SAME_TIME), len(days) - 1)]
    return bool(np.mean(np.abs(following - days - 1) < _SAME_TIME) > 0.5)


def whole_days(days: Array) -> tuple[Array, Array]:
    """The dates of readings at fixed hours, and the share of its readings that each has."""
    dates, counts = np.unique(np.floor(days), return_counts=True)
    # The schedule of a week is the times of day that recur in it.
    weeks = np.unique(dates // 7, return_inverse=True)[1]
    clock = np.round(days % 1 * 86400).astype(np.int64)
    slots, uses = np.unique(np.repeat(weeks, counts) * 10**6 + clock, return_counts=True)
    scheduled = np.bincount(slots[uses > 1] // 10**6, minlength=weeks[-1] + 1)
    usual = ndimage.median_filter(scheduled, _NEARBY_WEEKS, mode="mirror")
    return dates, counts / np.maximum(usual[weeks], counts)


def pace_of(steps: Array) -> Array:
    """The scheduled step near each step: a lower quartile, since gaps only lengthen steps."""
    if len(steps) < _NEARBY:
        return np.full(len(steps), np.quantile(steps, 0.25, method="higher"))
    quartile = ndimage.percentile_filter(np.pad(steps, _NEARBY, "reflect"), 25, _NEARBY)
    before, after = (
        quartile[_NEARBY + shift :][: len(steps)] for shift in (-(_NEARBY // 2), _NEARBY // 2)
    )
    return np.asarray(np.maximum(before, after))


def weekday(days: Array) -> Array:
    """0 for Monday."""
    return np.asarray((np.floor(days).astype(np.int64) + 3) % 7)


def open_weekdays(days: Array) -> Array:
    """From Monday on, whether a daily record has rows on that day of the week."""
    counts = np.bincount(weekday(days), minlength=7)
    daily = len(days) >= 10 and 0.75 < np.quantile(np.diff(days), 0.25) < _LATE
    return np.asarray((counts > _OFTEN * counts.max()) | (not daily))


def scheduled_lengths(days: Array) -> Array:
    """The time that each row stands for: until the next row, or one step before a gap."""
    steps = np.diff(days)
    if not (week := open_weekdays(days)).all():
        return _working_lengths(days, week.tolist())
    pace = pace_of(steps)
    kept = steps <= _LATE * pace
    last = np.median(steps[kept][-_NEARBY:])
    return np.append(np.where(kept, steps, pace), last)


def _working_lengths(days: Array, week: list[bool]) -> Array:
    """Weekends are no gaps. Nor are holidays, unless there are too many to be holidays."""
    dates = np.floor(days).astype(np.int64).astype("M8[D]")
    lengths = (np.busday_offset(dates, 1, "backward", week) - dates).astype(float)
    steps = np.diff(days)
    short = steps <= _LONG_WEEKEND
    weekdays = np.busday_count(dates[:-1], dates[1:], week)[short].sum()
    holidays = short.sum() >= (1 - _HOLIDAYS) * weekdays
    lengths[:-1] = np.where(short & holidays, steps, np.minimum(steps, lengths[:-1]))
    return np.asarray(lengths)


def is_list(days: Array, values: Array, filtered: bool, blanks: bool) -> bool:
    """Whether rows are there only when something happened, as with wet days or storms.

    `filtered` says that the other dates were filtered out, and `blanks` that they are blank rows.
    """
    steps = np.diff(days)
    pace = pace_of(steps)
    late = steps > _LATE * pace
    if late.mean() < _OFTEN:
        return False
    if filtered:
        return True
    if not open_weekdays(days).all():
        return False
    if np.mean(np.abs(steps / pace - 1) < 0.15) < _ON_PACE:
        return True
    columns = [kept for each in values.T if len(kept := each[np.isfinite(each)])]
    if any(map(_has_dry_days, columns[:1])):
        return False
    short = steps <= np.maximum(_SHORT_GAP, 5 * pace)
    absent = 1 - pace[short].sum() / steps[short].sum()
    cut_off = any(map(_is_cut_off, columns)) and not any(map(_has_dry_days, columns))
    return bool((cut_off and absent > _SOME_DRY) or (absent > _MOSTLY_DRY and not blanks))


def _has_dry_days(values: Array) -> bool:
    """Many zeros show that a day on which nothing happened has its row."""
    return bool(np.mean(np.abs(values) < 1e-9) > _OFTEN)


def _is_cut_off(values: Array) -> bool:
    """Amounts that were kept for passing some level crowd against it, with no lower tail."""
    least, low, middle = np.quantile(values, [0, 0.1, 0.5])
    crowded = least >= 0 and low - least < _CROWDED * (middle - least)
    return bool(crowded and lag_correlation(values / values.max()) < _PERSISTENT)


def list_waits(days: Array) -> tuple[Array, Array]:
    """The observed part of each wait in a list, and which waits are breaks in the record.

    A break is too long for a Poisson process of storms, and much longer than a usual dry season.
    """
    steps = np.diff(days)
    every_other_year = min(int(steps.sum() / DAYS_A_YEAR / 2), len(steps) // 2)
    dry_season = np.sort(steps)[-1 - every_other_year]
    apart = steps > STORM_DAYS
    between_storms = steps[apart] if apart.sum() > every_other_year else steps
    poisson_limit = np.mean(between_storms) * (np.log(len(days)) + _RARELY)
    breaks = steps > max(poisson_limit, dry_season + DAYS_A_YEAR / 2)
    return np.where(breaks, dry_season, steps), breaks
