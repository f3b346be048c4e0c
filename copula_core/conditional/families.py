"""The families along which τ can vary: each has one member for every τ within its reach."""

from collections.abc import Mapping
from functools import cache, lru_cache
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from ..base.copula import Copula
from ..base.likelihood import Cells
from ..families.fast_loglik import LEAST_EDGE_DISTANCE, fast_copula
from ..families.model import ParametricCopula, parametric
from ..maxent.moments import maxent_from_moments
from ..numerics.arrays import Array


class TauFamily(NamedTuple):
    title: str
    family: str  # in the catalogue, or "maxent"
    reach: float  # the greatest |τ|
    rotations: tuple[int, int] = (0, 0)  # for positive and for negative τ
    others: Mapping[str, float] = MappingProxyType({})


# The keys are written in saved models.
TAU_FAMILIES: Mapping[str, TauFamily] = MappingProxyType(
    {
        "gaussian": TauFamily("Gaussian", "gaussian", 0.99),
        "student-4": TauFamily("Student, ν = 4", "student", 0.99, others={"df": 4}),
        "student-8": TauFamily("Student, ν = 8", "student", 0.99, others={"df": 8}),
        "clayton": TauFamily("Clayton", "clayton", 0.93, (0, 90)),
        "clayton-180": TauFamily("Clayton, rotated 180°", "clayton", 0.93, (180, 270)),
        "gumbel": TauFamily("Gumbel", "gumbel", 0.98, (0, 90)),
        "gumbel-180": TauFamily("Gumbel, rotated 180°", "gumbel", 0.98, (180, 270)),
        "frank": TauFamily("Frank", "frank", 0.885),
        "maxent": TauFamily("Maximum entropy, given Spearman's ρ", "maxent", 0.885),
    }
)


@lru_cache(maxsize=512)  # room for the members that every fit tabulates, and a slider's
def member(name: str, tau: float) -> Copula:
    """The family's copula with this Kendall's τ, or the nearest within its reach."""
    row = TAU_FAMILIES[name]
    tau = min(max(tau, -row.reach), row.reach)
    if row.family == "maxent":
        return maxent_from_moments({"spearman": float(np.tanh(_rho_by_tau()(np.arctanh(tau))))})
    return parametric(row.family, tau=tau, rotation=row.rotations[tau < 0], **row.others)


def log_densities(name: str, tau: float, cells: Cells) -> Array:
    """The log of a member's mean density over each cell."""
    copula = member(name, tau)
    if isinstance(copula, ParametricCopula) and cells.edge_distance >= LEAST_EDGE_DISTANCE:
        unrotated = fast_copula(copula.family, *copula.values)
        return cells.rotated_back(copula.rotation).log_densities(unrotated)
    return cells.log_densities(copula)


@cache
def _rho_by_tau() -> CubicSpline:
    """atanh ρ against atanh τ for the maximum-entropy copula, which is nearly a straight line."""
    rhos = np.array([0.2, 0.45, 0.7, 0.95, 1.2, 1.5, 1.85, 2.2, 2.5])
    taus = np.arctanh([maxent_from_moments({"spearman": r}).kendall_tau() for r in np.tanh(rhos)])
    return CubicSpline([*-taus[::-1], 0, *taus], [*-rhos[::-1], 0, *rhos])
