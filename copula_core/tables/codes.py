"""Numbers like −999 that probably stand for a missing value."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..numerics.arrays import Array
from .messages import count


def codes_in_use(whole: pd.DataFrame, used: pd.DataFrame, codes: Sequence[float]) -> list[str]:
    """A note for each of a table's suspected codes in the rows and columns that are used."""
    return [
        f"“{name}” has {code:.10g} in {count(times, 'row')}. It probably means missing, but was "
        "used as a number, which distorts the results. Name it as a missing-value code."
        for name in used
        for code in codes
        if (times := int((used[name] == code).sum()))
        and stands_apart(code, whole[name].to_numpy(float))
    ]


def stands_apart(code: float, values: Array) -> bool:
    """Whether a value is far outside the others, or alone in being negative."""
    rest = np.isfinite(values) & (values != code)
    low, high = values.min(where=rest, initial=np.inf), values.max(where=rest, initial=-np.inf)
    gap, spread = max(low - code, code - high), high - low
    if spread <= 0:  # nothing was measured, or only one value
        return bool(code <= -99 and low >= 0)
    return bool(
        (gap > spread and abs(code) > 10) or code < 0 <= low or (code < -10 and gap > spread / 2)
    )
