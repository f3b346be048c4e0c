"""Tests of the two symmetries that decide which families can fit."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.adequacy import serial_notes
from ..base.lattice import Lattice
from ..base.notes import Kind, of_kind
from ..base.printing import summary
from ..base.sample import (
    Sample,
    Seed,
    in_canonical_order,
    rank_cells,
    require_density,
)
from ..families.fitting import rank_families
from ..numerics.arrays import Array
from ..numerics.threads import single_threaded
from ..options import Stream, check_choice, check_seed, random_generator
from .montecarlo import check_resamples, monte_carlo_pvalue, pvalue_line, simulation_error

# Both sizes are judgements. The empirical copula is compared on a grid, so that the distance costs
# little at any n. Ties are broken on a lattice with four times as many intervals.
_GRID = 50
_LATTICE = 200


class _Symmetry(NamedTuple):
    title: str
    mirror: Callable[[Array], Array]  # of two rows of ranks from 0
    guides: tuple[str, ...]  # families with this symmetry, unless rotated by 90° or 270°
    holds: str
    fails: str


SYMMETRIES = {
    "exchangeable": _Symmetry(
        "Exchangeability",
        lambda ranks: ranks[::-1],
        ("gaussian", "student", "frank", "clayton", "gumbel", "joe", "bb1"),
        "Swapping the two variables changes nothing that these data can show.",
        "Swapping the two variables changes the copula. Only Tawn, a family rotated by 90° or "
        "270°, or a nonparametric estimate can fit.",
    ),
    "radial": _Symmetry(
        "Radial symmetry",
        lambda ranks: ranks.shape[1] - 1 - ranks,
        ("gaussian", "student", "frank"),
        "These data show no difference between opposite corners, so this test does not rule out "
        "Gaussian, Student, Frank or Plackett.",
        "Opposite corners differ, so Gaussian, Student, Frank and Plackett cannot fit. Try a "
        "family with unequal tails, or a nonparametric estimate.",
    ),
}


@dataclass(frozen=True, eq=False, repr=False)
class SymmetryTest:
    """The result of `symmetry_test`.

    Attributes
    ----------
    kind : str
        The symmetry that was tested.
    statistic : float
        n times the mean squared distance between the empirical copula and its mirror image.
    pvalue, pvalue_error : float
        The p-value, and its Monte Carlo standard error.
    verdict : str
        What follows for the choice of a family, at the 5% level.
    notes : tuple of str
        What to know before relying on it.
    """

    kind: str
    statistic: float
    pvalue: float
    pvalue_error: float
    verdict: str
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        lines = [pvalue_line(self.pvalue, self.pvalue_error), self.verdict]
        return summary(f"Test of {SYMMETRIES[self.kind].title.lower()}", lines, self.notes)


@single_threaded
def symmetry_test(
    sample: Sample, kind: str = "radial", resamples: int = 499, seed: Seed = 0
) -> SymmetryTest:
    """Test for radial symmetry or exchangeability, which many families assume.

    The null distribution comes from mirroring a random half of the points and ranking them again.

    Parameters
    ----------
    sample : Sample
        The data, from `Sample.from_data` or `Table.pair`.
    kind : {"radial", "exchangeable"}
        Whether c(u, v) = c(1 − u, 1 − v), or c(u, v) = c(v, u).
    resamples : int
        At least 19.
    seed : int or None
        The same int gives the same result, and None a fresh one.

    Returns
    -------
    SymmetryTest
        The `pvalue`, and a `verdict` on which families can fit.

    References
    ----------
    Beare and Seo (2020), *Randomization tests of copula symmetry*.

    Examples
    --------
    >>> import copula_core as cc
    >>> sample = cc.Sample.from_data(*cc.parametric("clayton", tau=0.5).sample(500, seed=1).T)
    >>> [cc.symmetry_test(sample, kind).pvalue < 0.05 for kind in ("radial", "exchangeable")]
    [True, False]
    """
    require_density(sample)
    symmetry = SYMMETRIES[check_choice("kind", kind, SYMMETRIES)]
    rng = random_generator(check_seed(seed), Stream.SYMMETRY)
    null = np.empty(check_resamples(resamples))
    ranks = _untied(in_canonical_order(sample), kind, rng)
    mirrored = symmetry.mirror(ranks)
    for index in range(len(null)):
        mixed = np.where(rng.random(sample.n) < 0.5, ranks, mirrored)
        null[index] = _distance((mixed + rng.random(mixed.shape)).argsort().argsort(), symmetry)
    statistic = _distance(ranks, symmetry)
    pvalue = monte_carlo_pvalue(statistic, null)
    notes = list(of_kind(Kind.SERIAL, serial_notes(sample)))
    if sample.heavy_ties:
        notes.append(
            "The ties were broken by draws from a symmetric copula, so the test cannot detect "
            "asymmetry among tied values."
        )
    verdict = symmetry.fails if pvalue <= 0.05 else symmetry.holds
    error = simulation_error(pvalue, resamples)
    return SymmetryTest(kind, statistic, pvalue, error, verdict, of_kind(Kind.TIES, notes))


def _untied(sample: Sample, kind: str, rng: np.random.Generator) -> Array:
    """Two rows of ranks. Breaking ties at random would make uneven ties look like asymmetry."""
    if not rank_cells(sample).tied:
        return np.argsort([sample.x, sample.y]).argsort()
    cells = Sample.from_data(sample.x, sample.y)
    ranked = rank_families(cells, SYMMETRIES[kind].guides, "aic")
    guide = next(each.copula for each in ranked if each.copula.rotation in (0, 180))
    return Lattice.in_scores(cells, _LATTICE).imputed(guide, rng).astype(int)


def _distance(ranks: Array, symmetry: _Symmetry) -> float:
    n = ranks.shape[1]
    size = min(n, _GRID)
    own, mirrored = (
        np.bincount(across * size + up, minlength=size**2)
        for across, up in (ranks * size // n, symmetry.mirror(ranks) * size // n)
    )
    return float(np.mean((own - mirrored).reshape(size, size).cumsum(0).cumsum(1) ** 2) / n)
