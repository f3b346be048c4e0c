"""Mutual information: from data, of a model, and beyond the Gaussian copula's (Stoica, 2014)."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import optimize, spatial, special, stats

from ..base.copula import Copula, proper
from ..base.fitted import Fit
from ..base.lattice import Lattice
from ..base.sample import Sample, in_canonical_order, rank_cells, require_density
from ..errors import InputError
from ..families.elliptical import gaussian_information, student_excess
from ..maxent.measures import measure
from ..methods import estimate, fit
from ..numerics.arrays import Array
from ..options import check_choice, check_number, random_generator

_UNITS = {"nats": 1.0, "bits": 1 / math.log(2)}
_SUBSAMPLES, _LARGEST_SUBSAMPLE = 30, 1500
_CALIBRATION_POINTS = 20_000
_IMPUTATIONS, _LATTICE_SIZE = 4, 400
_STREAM = 31

# About n exp(−I) ranks lie across a ridge. With fewer than this, neighbours reach past it.
_RESOLVED = 40


class Estimate(NamedTuple):
    """A value with its 95% interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Information:
    """`estimate`, its 95% `interval`, `gaussian` and `excess` are in `unit`.

    `gaussian` is the least information that the normal-score `correlation` allows, and `excess`
    is the rest. `linfoot` is the correlation of a Gaussian copula with the same information.
    """

    estimate: float
    interval: tuple[float, float]
    linfoot: float
    correlation: float
    gaussian: float
    excess: Estimate
    unit: str = "nats"
    notes: tuple[str, ...] = ()


class JointEntropy(NamedTuple):
    """In nats. The margins' entropies depend on the columns' units."""

    x: float
    y: float
    copula: float
    joint: float


@dataclass(frozen=True)
class StudentIdentification:
    """`df` is infinite where no Student copula has so small an excess."""

    rho: float
    excess: Estimate
    df: Estimate
    likelihood_fit: Fit
    notes: tuple[str, ...] = ()


def mutual_information(source: Sample | Copula, unit: str = "nats", seed: int = 0) -> Information:
    """The mutual information of a sample, by nearest neighbours, or of a model."""
    factor = _UNITS[check_choice("unit", unit, _UNITS)]
    notes: list[str] = []
    if isinstance(source, Copula):
        correlation = measure(proper(source), "normal_scores")
        value, errors = source.mutual_information(), np.zeros(3)
    else:
        value, correlation, _, errors, notes = _estimate(source, seed)
    gaussian = gaussian_information(min(abs(correlation), 1 - 1e-12))
    whole, excess = (
        Estimate(*(factor * max(each, 0.0) for each in _around(*pair)))
        for pair in ((value, errors[0]), (value - gaussian, errors[1]))
    )
    linfoot = math.sqrt(-math.expm1(-2 * max(value, 0.0)))
    return Information(
        whole.value, whole[1:], linfoot, correlation, factor * gaussian, excess, unit, tuple(notes)
    )


def student_information(rho: float, df: float = math.inf) -> float:
    """The mutual information of a Student copula in nats, for any df > 0. The default is the
    Gaussian.
    """
    if not -1 < check_number("rho", rho, -1, 1) < 1 or check_number("df", df, 0, math.inf) == 0:
        raise InputError("rho must lie strictly between -1 and 1, and df above 0.")
    return gaussian_information(rho) + student_excess(df)


def joint_entropy(sample: Sample, seed: int = 0) -> JointEntropy:
    """The margins' entropies, by spacings, plus the copula's. A margin with heavy ties gives NaN."""
    copula = -mutual_information(sample, seed=seed).estimate
    with np.errstate(divide="ignore"):
        x, y = (float(stats.differential_entropy(column)) for column in (sample.x, sample.y))
    x, y = (each if math.isfinite(each) else math.nan for each in (x, y))
    return JointEntropy(x, y, copula, x + y + copula)


def identify_student(sample: Sample, seed: int = 0) -> StudentIdentification:
    """ρ from Kendall's τ, and the degrees of freedom from the information in excess of that ρ's."""
    value, _, rho, errors, notes = _estimate(sample, seed)
    excess = _around(value - gaussian_information(rho), errors[2])
    if excess.high < 0:
        notes.append("The excess is negative, so no Student copula matches these data.")
    elif excess.low <= 0:
        notes.append(
            "The excess cannot be told from zero, so the degrees of freedom have no upper "
            "limit: a Gaussian copula would do."
        )
    df = Estimate(*map(_df_with_excess, (excess.value, excess.high, excess.low)))
    return StudentIdentification(
        rho, excess, df, fit(sample, "parametric", family="student"), tuple(notes)
    )


class _Found(NamedTuple):
    information: float
    correlation: float  # of the normal scores
    rho: float  # from Kendall's τ
    errors: Array  # of the information, and of its excess at each of those two
    notes: list[str]


def _estimate(sample: Sample, seed: int) -> _Found:
    require_density(sample)
    rng, notes = random_generator(seed, _STREAM), list(sample.notes)
    if sample.ties and rank_cells(sample).tied:
        found = _from_cells(replace(in_canonical_order(sample), ties="random"), rng)
    else:
        found = _from_ranks(rank_cells(sample).distinct_ranks, rng)
    if found.information > max(math.log(sample.n / _RESOLVED), 1):
        notes.append(
            f"The dependence is too tight for {sample.n:,} ranks to resolve, so read the "
            "estimate and its interval as a lower bound."
        )
    return found._replace(notes=[*notes, *found.notes])


def _from_cells(sample: Sample, rng: np.random.Generator) -> _Found:
    """Tied points are placed within their cells by a Gaussian copula, which adds the least."""
    gaussian = estimate(sample, "parametric", family="gaussian")
    lattice = Lattice.in_scores(sample, _LATTICE_SIZE)
    count = _IMPUTATIONS if sample.heavy_ties and sample.n <= _CALIBRATION_POINTS else 1
    draws = [_from_ranks(lattice.imputed(gaussian.copula, rng), rng) for _ in range(count)]
    value, correlation, rho = np.mean([each[:3] for each in draws], axis=0).tolist()
    errors, notes = np.mean([each.errors for each in draws], axis=0), []
    # The imputed points pass for data, so the doubt that the ties leave in ρ is added.
    fitted, doubt = gaussian.settings["rho"], np.nan_to_num(gaussian.standard_errors["rho"])
    lost = max((doubt / (1 - fitted**2)) ** 2 - 1 / sample.n, 0)
    errors[0] = math.sqrt(errors[0] ** 2 + fitted**2 * lost)
    if sample.heavy_ties:
        hidden = gaussian_information(fitted) - gaussian.loglik / sample.n
        notes.append(
            f"The data show about {max(value - hidden, 0):.3f} nats between the tied levels. That "
            "is a lower bound for the underlying quantities: the estimate adds what a Gaussian "
            "copula holds within the ties."
        )
    return _Found(value, correlation, rho, errors, notes)


def _from_ranks(ranks: Array, rng: np.random.Generator) -> _Found:
    n, ranks = ranks.shape[1], ranks[:, np.argsort(ranks[0])]
    neighbours = int(np.clip(round(n**0.3), 2, 8))
    value, correlation = _kraskov(ranks, neighbours)
    # Kraskov's estimate is corrected by its bias for Gaussian samples of this size and correlation.
    rho = min(abs(correlation), 1 - 1e-9)
    if n <= _CALIBRATION_POINTS:
        normals = rng.normal(size=(min(_CALIBRATION_POINTS // n, 40), 2, n))
        twins = [np.array([x, rho * x + math.sqrt(1 - rho**2) * y]) for x, y in normals]
        # Each twin is judged against its own correlation, which takes out most of its noise.
        value -= float(
            np.mean([_kraskov(each, neighbours)[0] - _own_information(each) for each in twins])
        )

    # Subsamples, since a bootstrap would repeat points and so break the neighbour distances.
    size, replicas = min(n // 2, _LARGEST_SUBSAMPLE), []
    for _ in range(_SUBSAMPLES):
        part = ranks[:, rng.choice(n, size, replace=False)]
        part_value, part_correlation = _kraskov(part, min(neighbours, size - 1))
        baselines = (
            gaussian_information(min(abs(each), 0.999999))
            for each in (0, part_correlation, _elliptical_rho(*part))
        )
        replicas.append([part_value - baseline for baseline in baselines])
    errors = np.std(replicas, axis=0, ddof=1) * math.sqrt(size / (n - size))
    return _Found(value, correlation, _elliptical_rho(*ranks), errors, [])


def _own_information(pair: Array) -> float:
    """An almost unbiased estimate for a sample that is known to be bivariate normal."""
    return float(
        gaussian_information(min(abs(np.corrcoef(pair)[0, 1]), 1 - 1e-12))
        - 0.5 / (pair.shape[1] - 2)
    )


def _kraskov(pair: Array, neighbours: int) -> tuple[float, float]:
    """Kraskov, Stögbauer and Grassberger's first estimator on normal scores, and their correlation."""
    n = pair.shape[1]
    levels = special.ndtri(np.arange(1, n + 1) / (n + 1))
    scores = levels[pair.argsort().argsort()]
    radii = spatial.KDTree(scores.T).query(scores.T, [neighbours + 1], p=np.inf)[0][:, 0] - 1e-11
    counts = np.searchsorted(levels, scores + radii) - np.searchsorted(levels, scores - radii)
    value = special.digamma(neighbours) + special.digamma(n) - special.digamma(counts).sum() / n
    return float(value), float(scores[0] @ scores[1] / (levels @ levels))


def _elliptical_rho(u: Array, v: Array) -> float:
    return math.sin(
        math.pi
        / 2
        * float(np.clip(stats.kendalltau(u, v, method="asymptotic").statistic, -0.99999, 0.99999))
    )


def _around(value: float, error: float) -> Estimate:
    reach = float(special.stdtrit(_SUBSAMPLES - 1, 0.975) * error)
    return Estimate(value, value - reach, value + reach)


def _df_with_excess(excess: float) -> float:
    if excess <= student_excess(1e4):
        return math.inf
    return math.exp(
        optimize.brentq(
            lambda log_df: student_excess(math.exp(log_df)) - excess, -40, math.log(1e4)
        )
    )
