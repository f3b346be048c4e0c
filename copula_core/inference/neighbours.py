"""The nearest-neighbour (Kraskov) estimate of mutual information, with its standard errors."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import spatial, special, stats

from ..base.lattice import Lattice
from ..base.sample import Sample, Seed, in_canonical_order, rank_cells, require_density
from ..families.elliptical import gaussian_information, student_excess
from ..methods import estimate
from ..numerics.arrays import Array
from ..options import Stream, random_generator

# These sizes are judgements, which trade Monte Carlo error for time.
SUBSAMPLES, _LARGEST_SUBSAMPLE = 30, 1500  # 30 give a standard error to within about 13%
_CALIBRATION_POINTS = 20_000  # simulated to measure the bias; a larger sample is not corrected
_ENOUGH_FOR_AN_ERROR = 10  # simulated samples, for their spread to serve as a standard error
_IMPUTATIONS, _LATTICE_SIZE = 4, 400  # placements of tied points, and the lattice that they use

# Strong dependence puts the points in a band about n exp(−I) ranks wide. If that is under this
# many, a point's neighbourhood is wider than the band, and the estimate is too low.
_RESOLVED = 40


class NeighbourEstimate(NamedTuple):
    information: float
    correlation: float  # of the normal scores
    rho: float  # from Kendall's τ
    errors: Array  # standard errors of the information, and of its excess at each correlation
    notes: list[str]


def neighbour_estimate(sample: Sample, seed: Seed, df: float | None = None) -> NeighbourEstimate:
    """With `df`, the bias is that for a Student copula with these degrees of freedom."""
    require_density(sample)
    rng, notes = random_generator(seed, Stream.NEIGHBOURS), list(sample.notes)
    if sample.ties and rank_cells(sample).tied:
        found = _from_cells(replace(in_canonical_order(sample), ties="random"), rng, df)
    else:
        found = _from_ranks(rank_cells(sample).distinct_ranks, rng, df)
    if found.information > max(math.log(sample.n / _RESOLVED), 1):
        notes.append(
            f"The dependence is too strong for {sample.n:,} ranks to resolve, so read the "
            "estimate and its interval as a lower bound."
        )
    return found._replace(notes=[*notes, *found.notes])


def _from_cells(sample: Sample, rng: np.random.Generator, df: float | None) -> NeighbourEstimate:
    """Ties are broken by draws from a Gaussian copula, which adds the least information."""
    gaussian = estimate(sample, "parametric", family="gaussian")
    lattice = Lattice.in_scores(sample, _LATTICE_SIZE)
    count = _IMPUTATIONS if sample.heavy_ties and sample.n <= _CALIBRATION_POINTS else 1
    draws = [_from_ranks(lattice.imputed(gaussian.copula, rng), rng, df) for _ in range(count)]
    value, correlation, rho = np.mean([each[:3] for each in draws], axis=0).tolist()
    errors, notes = np.mean([each.errors for each in draws], axis=0), []
    # Those errors treat imputed ranks as observed, so add the variance of ρ that the ties cause.
    fitted, rho_error = gaussian.settings["rho"], np.nan_to_num(gaussian.standard_errors["rho"])
    lost = max((rho_error / (1 - fitted**2)) ** 2 - 1 / sample.n, 0)
    errors[0] = math.sqrt(errors[0] ** 2 + fitted**2 * lost)
    if sample.heavy_ties:
        hidden = gaussian_information(fitted) - gaussian.loglik / sample.n
        notes.append(
            f"The data show about {max(value - hidden, 0):.3f} nats between the tied levels. That "
            "is a lower bound for the underlying quantities: the estimate adds what a Gaussian "
            "copula holds within the ties."
        )
    return NeighbourEstimate(value, correlation, rho, errors, notes)


def _from_ranks(ranks: Array, rng: np.random.Generator, df: float | None) -> NeighbourEstimate:
    n, ranks = ranks.shape[1], ranks[:, np.argsort(ranks[0])]
    neighbours = int(np.clip(round(n**0.3), 2, 8))
    value, correlation = _kraskov(ranks, neighbours)
    rho, deviations = _elliptical_rho(*ranks), np.zeros(0)
    # Kraskov's estimate is corrected by its bias for simulated samples of this size and correlation.
    if n <= _CALIBRATION_POINTS and df is not None:
        deviations = _student_errors(rho, df, n, neighbours, rng)
        value -= float(deviations.mean())
    elif n <= _CALIBRATION_POINTS:
        simulated = _normal_samples(correlation, min(_CALIBRATION_POINTS // n, 40), n, rng)
        # The information at each sample's own correlation is a control variate for its noise.
        value -= float(
            np.mean([_kraskov(each, neighbours)[0] - _own_information(each) for each in simulated])
        )

    # Subsamples, since a bootstrap would repeat points and so break the neighbour distances.
    size, replicas = min(n // 2, _LARGEST_SUBSAMPLE), []
    for _ in range(SUBSAMPLES):
        part = ranks[:, rng.choice(n, size, replace=False)]
        part_value, part_correlation = _kraskov(part, min(neighbours, size - 1))
        baselines = (
            gaussian_information(min(abs(each), 0.999999))
            for each in (0, part_correlation, _elliptical_rho(*part))
        )
        replicas.append([part_value - baseline for baseline in baselines])
    errors = np.std(replicas, axis=0, ddof=1) * math.sqrt(size / (n - size))
    if len(deviations):
        # Under heavy tails the subsamples vary too little, and the correction adds noise of its own.
        spread = deviations.std(ddof=1) if len(deviations) >= _ENOUGH_FOR_AN_ERROR else 0
        errors[2] = max(errors[2], spread) * math.sqrt(1 + 1 / len(deviations))
    return NeighbourEstimate(value, correlation, rho, errors, [])


def _normal_samples(correlation: float, count: int, n: int, rng: np.random.Generator) -> Array:
    rho, normals = min(abs(correlation), 1 - 1e-9), rng.normal(size=(count, 2, n))
    normals[:, 1] = rho * normals[:, 0] + math.sqrt(1 - rho**2) * normals[:, 1]
    return normals


def _student_errors(
    rho: float, df: float, n: int, neighbours: int, rng: np.random.Generator
) -> Array:
    """The errors of the uncorrected excess in samples from a Student copula."""
    count = min(2 * _CALIBRATION_POINTS // n, SUBSAMPLES)
    samples = _normal_samples(rho, count, n, rng) / np.sqrt(rng.chisquare(df, (count, 1, n)))
    excesses = [
        _kraskov(each, neighbours)[0] - gaussian_information(_elliptical_rho(*each))
        for each in samples
    ]
    return np.asarray(np.subtract(excesses, student_excess(df)))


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
