"""Mutual information: from data, of a model, and beyond the Gaussian copula's (Stoica, 2014)."""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol, cast, runtime_checkable

import numpy as np
from scipy import optimize, special, stats

from ..base.copula import Copula, proper
from ..base.fitted import Fit
from ..base.notes import Kind, Note, of_kind
from ..base.printing import number, span, summary
from ..base.sample import Sample, Seed, require_density, require_sample
from ..errors import InputError
from ..families.elliptical import gaussian_information, student_excess
from ..maxent.measures import measure
from ..methods import fit
from ..options import check_choice, check_number
from .neighbours import SUBSAMPLES, neighbour_estimate

_UNITS = {"nats": 1.0, "bits": 1 / math.log(2)}
_UNEXPLAINED = 0.02  # nats: about the bias of the neighbour estimate under heavy tails
# Half the 5% critical value of a likelihood-ratio test whose null, ν = ∞, is on the boundary.
_CLEAR_GAIN = 1.35


@runtime_checkable
class _ManyColumns(Protocol):
    """A vine's copula, which this layer cannot import."""

    def _total_correlation(self) -> float: ...

    def _gaussian_information(self) -> float: ...


class _Vine(Protocol):
    @property
    def copula(self) -> _ManyColumns: ...


class Estimate(NamedTuple):
    """A value with its 95% confidence interval.

    Attributes
    ----------
    value, low, high : float
        The estimate, and the ends of its interval.
    """

    value: float
    low: float
    high: float


@dataclass(frozen=True, repr=False)
class Information:
    """The result of `mutual_information`.

    Attributes
    ----------
    estimate : float
        The mutual information, in `unit`.
    interval : tuple of float
        Its 95% confidence interval, which has no width for a model.
    linfoot : float
        The correlation of a Gaussian copula with the same information.
    correlation : float
        The correlation of the normal scores. NaN for a vine, which has a matrix of them.
    gaussian : float
        A Gaussian copula's information at that correlation, the least possible, in `unit`.
    excess : Estimate
        `estimate` minus `gaussian`, with its confidence interval, in `unit`.
    unit : str
        "nats" or "bits".
    notes : tuple of str
        What to know before relying on it.
    """

    estimate: float
    interval: tuple[float, float]
    linfoot: float
    correlation: float
    gaussian: float
    excess: Estimate
    unit: str = "nats"
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        lines = [
            f"Gaussian part: {number(self.gaussian)}"
            + f", at a normal-score correlation of {number(self.correlation)}"
            * (not math.isnan(self.correlation)),
            f"Excess over the Gaussian: {_with_interval(*self.excess)}",
            f"Linfoot's correlation: {number(self.linfoot)}",
        ]
        title = (
            f"Mutual information in {self.unit}: {_with_interval(self.estimate, *self.interval)}"
        )
        return summary(title, lines, self.notes)


class JointEntropy(NamedTuple):
    """The result of `joint_entropy`, in nats.

    Attributes
    ----------
    x, y : float
        The margins' entropies, which depend on the columns' units. NaN under heavy ties.
    copula : float
        The negative of the mutual information.
    joint : float
        The sum of the three.
    """

    x: float
    y: float
    copula: float
    joint: float

    def __repr__(self) -> str:
        parts = f"x: {number(self.x)}, y: {number(self.y)}, copula: {number(self.copula)}"
        tied = ["A margin with heavy ties has no differential entropy."] * math.isnan(self.joint)
        return summary(f"Joint entropy in nats: {number(self.joint)}", [parts], tied)


@dataclass(frozen=True, repr=False)
class StudentIdentification:
    """The result of `identify_student`.

    Attributes
    ----------
    rho : float
        The correlation, from Kendall's τ.
    excess : Estimate
        The information beyond that of a Gaussian copula with this ρ, in nats.
    df : Estimate
        The degrees of freedom: infinite where no Student copula has so small an excess, and NaN
        where the data hold dependence that no Student copula describes.
    likelihood_fit : Fit
        The Student copula by maximum likelihood, for comparison.
    notes : tuple of str
        What to know before relying on it.
    verdict : str
        What the excess and the likelihood together say about the tails.
    """

    rho: float
    excess: Estimate
    df: Estimate
    likelihood_fit: Fit
    notes: tuple[str, ...] = ()
    verdict: str = ""

    def __repr__(self) -> str:
        fitted = self.likelihood_fit.settings
        lines = [
            f"ρ: {number(self.rho)}",
            f"Degrees of freedom: {_with_interval(*self.df, decimals=1)}",
            f"Excess in nats: {_with_interval(*self.excess)}",
            f"By maximum likelihood: ρ {number(fitted['rho'])}, df {number(fitted['df'], 1)}",
        ]
        notes = dict.fromkeys(filter(None, [*self.notes, self.verdict]))
        return summary("Identification of a Student copula by its information", lines, notes)


def mutual_information(
    source: Sample | Copula | Fit | _Vine, unit: str = "nats", seed: Seed = 0
) -> Information:
    """The mutual information ∫ c log c of a model, or of a sample by Kraskov's estimator.

    Parameters
    ----------
    source : Sample, Copula, Fit or Vine
        The data or the model. A fit stands for its copula. A vine gives its total correlation, the
        mutual information of all its columns.
    unit : {"nats", "bits"}
        The unit of the result.
    seed : int or None
        The same int gives the same result, and None a fresh one.

    Returns
    -------
    Information
        The `estimate`, its `interval`, and its split into a `gaussian` part and an `excess`.

    References
    ----------
    Stoica (2014) for the split into a Gaussian part and an excess. That paper calls the mutual
    information the mutual efficiency.

    Examples
    --------
    >>> import copula_core as cc
    >>> round(cc.mutual_information(cc.parametric("gaussian", rho=0.6)).linfoot, 6)
    0.6
    """
    model = source if isinstance(source, Copula) else getattr(source, "copula", source)
    if isinstance(model, _ManyColumns):
        return _of_many_columns(model, unit)
    source = source.copula if isinstance(source, Fit) else source
    if not isinstance(source, Copula):
        require_sample(source)
    factor = _UNITS[check_choice("unit", unit, _UNITS)]
    notes: list[str] = []
    if isinstance(source, Copula):
        correlation = measure(proper(source), "normal_scores")
        value, errors = source.mutual_information(), np.zeros(3)
    else:
        value, correlation, _, errors, notes = neighbour_estimate(cast(Sample, source), seed)
    gaussian = gaussian_information(min(abs(correlation), 1 - 1e-12))
    whole, excess = (
        Estimate(*(factor * max(each, 0.0) for each in _around(*pair)))
        for pair in ((value, errors[0]), (value - gaussian, errors[1]))
    )
    return Information(
        whole.value,
        whole[1:],
        _linfoot(value),
        correlation,
        factor * gaussian,
        excess,
        unit,
        of_kind(Kind.DATA, notes),
    )


def _of_many_columns(copula: _ManyColumns, unit: str) -> Information:
    factor, nats = _UNITS[check_choice("unit", unit, _UNITS)], copula._total_correlation()  # noqa: SLF001
    # The Gaussian part is a lower bound, which only the error of its integration can exceed.
    value, gaussian = factor * nats, factor * min(copula._gaussian_information(), nats)  # noqa: SLF001
    excess = Estimate(*[value - gaussian] * 3)
    note = "This is the total correlation: the mutual information of all the vine's columns."
    return Information(
        value, (value, value), _linfoot(nats), math.nan, gaussian, excess, unit, (note,)
    )


def _linfoot(information: float) -> float:
    return math.sqrt(-math.expm1(-2 * max(information, 0.0)))


def student_information(rho: float, df: float = math.inf) -> float:
    """The mutual information of a Student copula, in closed form.

    Parameters
    ----------
    rho : float
        The correlation, strictly between −1 and 1.
    df : float
        The degrees of freedom, above 0. The default gives the Gaussian copula.

    Returns
    -------
    float
        In nats: −½ log(1 − ρ²), plus an excess that depends on `df` alone.

    References
    ----------
    Stoica (2014), who calls the mutual information the mutual efficiency.

    Examples
    --------
    >>> import copula_core as cc
    >>> round(cc.student_information(0.6), 4)
    0.2231
    """
    if not -1 < check_number("rho", rho, -1, 1) < 1 or check_number("df", df, 0, math.inf) == 0:
        raise InputError("rho must lie strictly between -1 and 1, and df above 0.")
    return gaussian_information(rho) + student_excess(df)


def joint_entropy(sample: Sample, seed: Seed = 0) -> JointEntropy:
    """The differential entropy of the pair: the margins' entropies plus the copula's.

    The margins' are estimated from the spacings of their order statistics.

    Parameters
    ----------
    sample : Sample
        The data. A margin with heavy ties gives NaN.
    seed : int or None
        The same int gives the same result, and None a fresh one.

    Returns
    -------
    JointEntropy
        `x`, `y`, `copula` and their sum `joint`, in nats.

    References
    ----------
    Stoica (2014), who calls the mutual information the mutual efficiency.

    Examples
    --------
    >>> import copula_core as cc
    >>> sample = cc.Sample.from_data(*cc.parametric("clayton", tau=0.5).sample(200, seed=1).T)
    >>> entropy = cc.joint_entropy(sample)
    >>> entropy.joint < entropy.x + entropy.y
    True
    """
    require_sample(sample)
    copula = -mutual_information(sample, seed=seed).estimate
    with np.errstate(divide="ignore"):
        x, y = (float(stats.differential_entropy(column)) for column in (sample.x, sample.y))
    x, y = (each if math.isfinite(each) else math.nan for each in (x, y))
    return JointEntropy(x, y, copula, x + y + copula)


def identify_student(sample: Sample, seed: Seed = 0) -> StudentIdentification:
    """Identify a Student copula by its mutual information.

    ρ comes from Kendall's τ. The degrees of freedom come from the excess: the sample's mutual
    information minus that of a Gaussian copula with this ρ.

    Parameters
    ----------
    sample : Sample
        The data, from `Sample.from_data` or `Table.pair`.
    seed : int or None
        The same int gives the same result, and None a fresh one.

    Returns
    -------
    StudentIdentification
        `rho`, `df` and `excess` with their intervals, and a `likelihood_fit` to compare.

    References
    ----------
    Stoica (2014), who calls the mutual information the mutual efficiency.

    Examples
    --------
    >>> import copula_core as cc
    >>> draws = cc.parametric("student", rho=0.6, df=3).sample(500, seed=1)
    >>> found = cc.identify_student(cc.Sample.from_data(*draws.T))
    >>> found.df.low < 3 < found.df.high
    True
    """
    require_density(sample)
    student = fit(sample, "parametric", family="student")
    value, _, rho, errors, notes = neighbour_estimate(sample, seed, student.settings["df"])
    excess = _around(value - gaussian_information(rho), errors[2])
    df = Estimate(*map(_df_with_excess, (excess.value, excess.high, excess.low)))
    # Any dependence adds to the excess. It identifies ν only if a Student copula explains it all.
    held = student.copula.mutual_information()
    if excess.low > 0 and _around(value - held, max(errors[0], errors[2])).low > _UNEXPLAINED:
        df = Estimate(math.nan, math.nan, math.nan)
        verdict = (
            f"No Student copula fits these data: they hold {number(value, 2)} nats of information, "
            f"and the best Student copula only {number(held, 2)}."
        )
    else:
        gain = student.loglik - fit(sample, "parametric", family="gaussian").loglik
        verdict = _tail_verdict(excess, gain > _CLEAR_GAIN)
    if not math.isfinite(df.high):
        notes.append(Note(verdict, Kind.VERDICT))
    return StudentIdentification(rho, excess, df, student, of_kind(Kind.DATA, notes), verdict)


def _tail_verdict(excess: Estimate, heavy_by_likelihood: bool) -> str:
    if excess.high < 0:
        return (
            "The excess is negative, and no Student copula has a negative one: either the tails "
            "are lighter than a Gaussian copula's, or this sample is unusual."
        )
    if excess.low > 0 and heavy_by_likelihood:
        return (
            "The excess is clearly above zero, and the likelihood agrees that the tails are "
            "heavier than a Gaussian copula's."
        )
    if excess.low > 0:
        return (
            "The excess is above zero, but the likelihood finds no heavier tails than a Gaussian "
            "copula's, so these data cannot tell whether the tails cause it."
        )
    return "The excess cannot be told from zero, so the degrees of freedom have no upper limit" + (
        ". The likelihood, which is more sensitive, does find heavier tails than a Gaussian copula's."
        if heavy_by_likelihood
        else ": these data cannot tell a Student copula from a Gaussian one."
    )


def _with_interval(value: float, low: float, high: float, decimals: int = 3) -> str:
    show = partial(number, decimals=decimals)
    return show(value) + (
        f" (95% confidence interval {span(low, high, show)})" if low < high else ""
    )


def _around(value: float, error: float) -> Estimate:
    reach = float(special.stdtrit(SUBSAMPLES - 1, 0.975) * error)
    return Estimate(value, value - reach, value + reach)


def _df_with_excess(excess: float) -> float:
    if excess <= student_excess(1e4):
        return math.inf
    return math.exp(
        optimize.brentq(
            lambda log_df: student_excess(math.exp(log_df)) - excess, -40, math.log(1e4)
        )
    )
