"""Where a Pareto tail starts, and whether another distribution describes that tail as well.

Everything here is about the upper tail of sorted values. For the lower, pass their mirror image.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from ..numerics.arrays import Array
from . import likelihood
from .catalogue import pareto_family
from .diagnostics import scarcity
from .distributions import Distribution

# The lowest threshold leaves the top tenth, or of a short record up to a quarter. A long record is
# asked about rarer events, so there it leaves at most a multiple of √n.
_SHARE, _SHORT_SHARE, _SHORT_COUNT, _ROOTS = 0.1, 0.25, 50, 3
_LEAST_COUNT = 25  # above a higher one
# The 5% and 25% points of χ² for a tail's three parameters: share, scale and shape. Raising a
# threshold needlessly costs less than giving up a family, so it needs less evidence.
_AGAINST_FAMILY, _AGAINST_THRESHOLD = 7.81, 4.11


class Candidate(NamedTuple):
    """The generalised Pareto fit above one threshold."""

    threshold: float
    exceedances: Array
    fit: likelihood.ParameterFit

    def rejects(
        self, distribution: Distribution, count: int, critical: float = _AGAINST_FAMILY
    ) -> bool:
        """A likelihood-ratio test of a distribution of `count` values, censored at the threshold."""
        above = len(self.exceedances)
        below = count - above
        own = self.fit.loglik + special.xlogy([above, below], [above / count, below / count]).sum()
        other = np.log(distribution.pdf(self.exceedances)).sum()
        other += special.xlogy(below, distribution.cdf(np.array(self.threshold)))
        return not 2 * (own - other) < critical


def candidates(x: Array) -> list[Candidate]:
    """Rising thresholds, each exceeded half as often as the last, down to about √n / 2 times."""
    count = max(
        min(_SHARE * len(x), _ROOTS * math.sqrt(len(x))), min(_SHORT_SHARE * len(x), _SHORT_COUNT)
    )
    tried: list[Candidate] = []
    while not tried or count >= max(_LEAST_COUNT, math.sqrt(len(x)) / 2):
        level = x[-round(count) - 1]
        above = x[x > level]
        if scarcity(above, "values"):
            break
        # Halfway to the next value, since a rounded value stands for those on both sides of it.
        threshold = float(level + (above[0] - level) / 2)
        if not tried or threshold > tried[-1].threshold:
            tried.append(Candidate(threshold, above, likelihood.pareto(above - threshold)))
        count /= 2
    return tried


def lowest_stable(tried: list[Candidate]) -> float:
    """The lowest threshold whose fit no higher one rejects. The highest serves only as a test."""
    for index, candidate in enumerate(tried[:-2]):
        tail = pareto_family(candidate.threshold, False).distribution(*candidate.fit.values)
        count, higher = len(candidate.exceedances), tried[index + 1 :]
        if not any(each.rejects(tail, count, _AGAINST_THRESHOLD) for each in higher):
            return candidate.threshold
    return tried[-2:][0].threshold
