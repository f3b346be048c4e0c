"""Which numeric columns are measurements, and which are keys, codes, weights, places or times."""

import re
from collections.abc import Sequence
from enum import IntEnum

import numpy as np
import pandas as pd

from ..base.sample import MIN_PAIRS
from ..numerics.arrays import Array
from .scales import is_scale, without_scales
from .timeline import Timeline, as_numbers, names_a_part, reversals

_LABEL_NAME = re.compile(
    r"(?i:(?:^|[\W_])(?:id|index|idx|key|no|nr|code|cd|zip|fips|seqn|uid)(?:$|[\W_])|^(?:#|row|rownames?|obs|unnamed.*|\.\.\.1)$)|[a-z]I[Dd]$"
)
_TIME_NAME = re.compile(r"(?i)week|date|time|timestamp|decimal.(?:date|year)")
# These names also match measurements, such as "HUMID" and "air quality", so values are checked too.
_SOURCE_NAME = re.compile(r"(?i)id$|station|stn|site|source|gauge")
_FLAG_NAME = re.compile(r"(?i)^q[cn]?_|_q[cf]?$|^q[cn]$|flag|quality|status")

# The patterns below are matched with a name's words, in lower case and with one space between.
_KEY = re.compile(
    r"gvkey|perm(?:no|co)|cusip|cik|(?:h?sic|naics|nace|isco|gics)(?: ?(?:cd|h|\d+))?|.*code"
    r"|(?:sdmv ?)?(?:psu|stra(?:ta|tum)?)|serial|pernum"
    r"|(?:respondent|subject|participant|patient|person|household|hh|firm|case|record)(?: ?id)?"
    r"|(?:respondent|subject|patient|case|record|serial|policy|account|id) ?(?:no|num|number)"
)
_CATEGORY = re.compile(
    r"(?:.* )?(?:marital|marstat|marst|sex|gender|race|ethnicity|religion|region|state|county"
    r"|country|province|district|occupation|industry|sector|species|type|category|group|cluster)"
    r"(?: status| \d+)?|riagendr|ridreth \d|ridstatr|dmdmartl"
)
# "Weight", "wt" and "wgt" on their own are as often the weight of a body.
_SAMPLING_WEIGHT = re.compile(
    r"wt ?[a-z]+ \d+ (?:yr|y|d)|wt(?:int|mec|saf|dr|ssall|ssnr|fa|finl).*|(?:pw|w)gtp(?: \d+)?"
    r"|(?:.* )?(?:sampling|sample|samp|survey|svy|design|final|fnl|person|per|household|hh|llcp"
    r"|replicate|asec|psp|pop|population) ?(?:weight|wght|wgt|wt)s?(?: \d+)?|(?:p|d|an) ?weight"
)
_ANY_WEIGHT = re.compile(r"weight|wght|wgt|\bwt\b")
_LATITUDE = re.compile(r"\b(?:lat|latitude|breite)\b")
_LONGITUDE = re.compile(r"\b(?:lon|lng|longitude)\b")
_GRID = re.compile(r"\b(?:easting|northing|utm ?[xyen]|[xy] ?coord(?:inate)?|coords? [xy])\b")
_YEAR = re.compile(r"year|\byr|\byob\b")
_CLOCK = re.compile(r"time|tm$|hhmm|hrmn")
_SCALE_POINTS = 11  # as in a rating from 0 to 10
_STUDIED_VALUES = 1000


class _Role(IntEnum):
    """From the best column for a pair to the worst."""

    MEASUREMENT = 0
    SCALE = 1
    CATEGORY = 2
    MAYBE_LABEL = 3
    YES_OR_NO = 4
    LABEL = 5


def measurements(
    frame: pd.DataFrame, numeric: Sequence[str], timeline: Timeline | None
) -> list[str]:
    """The numeric columns that are not labels. Uncertain ones are added if needed for a pair."""
    parts = timeline.columns if timeline and len(timeline.columns) > 1 else ()
    skipped, restarts = {*parts, *coordinates(frame, numeric)}, _restarts(timeline, len(frame))
    roles = {name: _role(frame[name], name, restarts) for name in numeric if name not in skipped}
    if _Role.YES_OR_NO in roles.values():  # which is a better partner than a row number
        roles = {
            name: role
            for name, role in roles.items()
            if role != _Role.MAYBE_LABEL or not _counts(frame[name])
        }
    for worst in list(_Role)[:-1]:
        if len(found := [name for name, role in roles.items() if role <= worst]) >= 2:
            return found
    return [name for name in found if roles[name] <= _Role.SCALE or not _counts(frame[name])]


def certain_measurements(frame: pd.DataFrame, numeric: Sequence[str]) -> list[str]:
    return [name for name in numeric if _role(frame[name], name, None) <= _Role.SCALE]


def coordinates(frame: pd.DataFrame, numeric: Sequence[str]) -> list[str]:
    """Latitudes, longitudes and grid references. "Long" counts only beside a latitude."""
    numeric = without_scales(frame, numeric)
    words = {name: _words(name) for name in numeric}
    north = [
        name
        for name in numeric
        if _LATITUDE.search(words[name])
        and (frame[name].abs().median() <= 90 or "latitude" in words[name])
    ]
    return north + [
        name
        for name, each in words.items()
        if _LONGITUDE.search(each) or _GRID.search(each) or (north and "long" in each.split())
    ]


def names_categories(name: str) -> bool:
    """Whether numbers under this name, such as "region", are codes without an order."""
    return bool(_CATEGORY.fullmatch(_words(name)))


def _words(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced)).lower()


def _role(whole_column: pd.Series, name: str, restarts: Array | None) -> _Role:
    if is_scale(whole_column):
        levels = whole_column.nunique()
        return _Role.SCALE if levels > 2 else _Role.YES_OR_NO if levels == 2 else _Role.LABEL
    values = whole_column.dropna().to_numpy(float)
    if len(values) < max(1, min(MIN_PAIRS, len(whole_column))) or values.min() == values.max():
        return _Role.LABEL
    start, words = values[:_STUDIED_VALUES], _words(name)
    named_as_time = bool(_TIME_NAME.fullmatch(name)) or names_a_part(name)
    if _is_sampling_weight(values, words):
        return _Role.LABEL
    with np.errstate(invalid="ignore"):
        steps = np.diff(values)
    ordered = bool(np.all(steps > 0) or np.all(steps < 0))
    like_years = start.min() >= 1600 and start.max() <= 2200 and bool(np.all(steps >= 0))
    doubtful = like_years or _describes_its_series(steps, restarts)
    if np.any(np.floor(values) != values):
        return _Role.MAYBE_LABEL if named_as_time or doubtful else _Role.MEASUREMENT
    distinct = np.unique(start)
    # The words of a survey question, as in "I have no time", say nothing about its answers.
    question = len(words.split()) > 3 and np.ptp(values) < _SCALE_POINTS
    if (
        named_as_time
        or (not question and _is_identifier(name, words, ordered))
        or _is_source_or_flag(values, steps, name)
        or _holds_years(values, words)
        or _holds_clock_times(distinct, words)
    ):
        return _Role.LABEL
    cycles = np.mean(steps[:_STUDIED_VALUES] == 1) > 0.8  # counts up and restarts, as months do
    if ordered or doubtful or cycles:
        return _Role.MAYBE_LABEL
    nominal = not question and _CATEGORY.fullmatch(words) and len(distinct) <= len(start) / 2
    return _Role.CATEGORY if nominal or len(distinct) == 2 else _Role.MEASUREMENT


def _counts(column: pd.Series) -> bool:
    """Whether the column numbers the rows or the times, in steps of one size."""
    if is_scale(column):
        return False
    steps = np.diff(column.dropna().to_numpy(float))
    return bool(np.allclose(steps, steps[:1], rtol=0.02, atol=0))


def _is_identifier(name: str, words: str, ordered: bool) -> bool:
    """By its name, or as the unnamed row numbers that pandas and R write."""
    named = _LABEL_NAME.search(name) or _KEY.fullmatch(words)
    return bool(named) or (ordered and name in ("Column 1", "X"))


def _is_source_or_flag(values: Array, steps: Array, name: str) -> bool:
    counts = pd.Series(values).value_counts().to_numpy()
    changes = np.count_nonzero(steps)
    if _SOURCE_NAME.search(name) and changes < min(2 * len(counts), len(values) / 5):
        return True
    # A rating of quality spreads over its scale, where a flag mostly says that all is well.
    rating = "quality" in name.lower() and values.max() <= 5 and counts[0] < 0.7 * len(values)
    if _FLAG_NAME.search(name) and len(counts) <= 4 and not rating:
        return True
    return bool(len(counts) <= 4 and counts[0] >= 0.85 * len(values))


def _is_sampling_weight(values: Array, words: str) -> bool:
    """By a name that surveys use, or as a weight that was scaled to a mean of 1."""
    if _SAMPLING_WEIGHT.fullmatch(words):
        return True
    return bool(_ANY_WEIGHT.search(words) and values.min() >= 0 and abs(values.mean() - 1) < 0.005)


def _holds_years(values: Array, words: str) -> bool:
    if _YEAR.search(words) and np.mean((values >= 1500) & (values <= 2100)) > 0.9:
        return True
    return bool(values.min() >= 1900 and values.max() <= 2050)


def _holds_clock_times(distinct: Array, words: str) -> bool:
    """Times like 1553 for 15:53: many different values, of which none ends in 60 to 99."""
    times = distinct[distinct != 9999]
    if not len(times) or times[0] < 0 or times[-1] > 2400 or np.any(times % 100 >= 60):
        return False
    later = times[times >= 100]
    if _CLOCK.search(words):
        return len(later) >= 12
    return len(later) >= 25 and len(np.unique(later // 100)) >= 6 and np.any(later % 50).item()


def _restarts(timeline: Timeline | None, rows: int) -> Array | None:
    """Where the dates start again, in a table of series that stand one below the other."""
    if timeline is None or len(timeline.times) != rows:
        return None
    restarts = reversals(as_numbers(timeline.times))
    return restarts if 0 < restarts.sum() <= rows / 4 else None


def _describes_its_series(steps: Array, restarts: Array | None) -> bool:
    """Whether a column changes only from one station or firm to the next, as an altitude does."""
    return restarts is not None and len(steps) == len(restarts) and not steps[~restarts].any()
