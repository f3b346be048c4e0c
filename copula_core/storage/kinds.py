"""The stored classes, one row each.

The tags and field names are the format: they stay as they are when classes change.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..base.copula import Copula
from ..base.margins import SmoothedQuantiles
from ..base.mixture import Mixture
from ..base.provenance import TAILS, Forecast
from ..conditional.families import TAU_FAMILIES
from ..conditional.model import ConditionalFit
from ..diagonal import sections
from ..diagonal.model import DiagonalCopula, MultivariateDiagonalCopula
from ..families.elementary import Frank
from ..families.model import ParametricCopula, parametric
from ..margins import atoms
from ..margins.fitted import ESTIMATORS, FittedMargin
from ..margins.specification import ROLES
from ..maxent import features
from ..maxent.kendall import OwnConcordance
from ..maxent.moments import MomentCopula
from ..maxent.named import MEASURES
from ..maxent.problem import BaseMeasure
from ..maxent.surface import SplineAxis, SplineSurface
from ..maxent.tilted import Tilted
from ..numerics.arrays import frozen
from ..numerics.panels import Panels
from ..risk.joint import RATES, JointModel, restored
from ..sieve.basis import Basis
from ..sieve.model import SplineCopula
from ..smoothers.beta import EmpiricalBeta
from ..smoothers.kernels import BANDWIDTHS, Kernel, KernelEstimate
from ..vines.copula import VineCopula
from ..vines.edges import MAX_COLUMNS, Edge
from ..vines.kinds import LABEL_TYPES, MAX_DECIMALS, NUMBER_TYPES, ColumnKind
from ..vines.model import Vine
from . import checks, conditional, limits
from .fields import (
    Field,
    array,
    boolean,
    choice,
    finite,
    fraction,
    label,
    name_or,
    named_numbers,
    number,
    optional,
    pairs,
    part,
    require,
    sequence,
    size,
    text,
    unbounded,
)

# What the outermost object of a file may be.
Model = (
    Vine
    | VineCopula
    | JointModel
    | FittedMargin
    | ConditionalFit
    | Copula
    | MultivariateDiagonalCopula
)

# These sizes, and those in the table, leave room for whatever the library fits.
_MAX_NODES = 2200  # twice the most that the maximum-entropy solver uses on an axis
_MAX_KNOTS = 200  # a fit's grid has at most 50 cells
_MAX_DEGREE = 64  # a Bernstein fit's order is at most 30
_MAX_FEATURES = 64  # a fit has at most 12 targets
_MAX_PARTS = 5000
_MAX_GROUPS = 100  # a fit has at most 30
_MAX_POSITIONS = 1000  # a curve is tabulated at 121
_MAX_FUNCTIONS = _MAX_KNOTS + _MAX_DEGREE + 1


class StoredKind(NamedTuple):
    """How one class is stored."""

    stored: type
    fields: Mapping[str, Field]  # by their names in the file, in the order of the class's own
    check: Callable[[Any], None] | None = None  # what the fields must satisfy together
    # What it adds to the cost of its fields.
    cost: Callable[[limits.Values, limits.Cost], limits.Cost] = limits.plain
    build: Callable[..., Any] | None = None  # if not the class itself
    # Later fields, with the JSON that their absence means. They are written only if they differ
    # from it, so that earlier releases still read whatever they can represent.
    defaults: Mapping[str, Any] = {}


def _parametric(family: str, rotation: int, parameters: dict[str, Any]) -> ParametricCopula:
    copula = parametric(family, rotation=rotation, **parameters)
    require(copula.parameters.keys() == parameters.keys(), "its parameters are not its family's")
    return copula


def _forecasts(value: Any) -> Any:
    found = sequence(sequence(finite, 2, 2), 2, 2)(value)
    require(all(volatility > 0 for _, volatility in found), "must have positive volatilities")
    return found


def _joint(*fields: Any) -> JointModel:
    *others, forecasts = fields
    return restored(*others, forecasts and tuple(Forecast(*each) for each in forecasts))


_copula, _diagonal = part(Copula), part(sections.Diagonal)
_feature, _panels = part(features.Feature), part(Panels)
_measure, _margin = name_or(_feature), name_or(part(SmoothedQuantiles))
_degree, _dim = size(0, _MAX_DEGREE), size(2, sections.MAX_DIMENSION)
_edges = sequence(finite, 2, _MAX_NODES + 1)
_coefficients = array(_MAX_FUNCTIONS, _MAX_FUNCTIONS)
_column = size(0, MAX_COLUMNS - 1)

KINDS: Mapping[str, StoredKind] = {
    "vine": StoredKind(
        Vine,
        {
            "copula": part(VineCopula),
            "margins": sequence(part(FittedMargin), 2, MAX_COLUMNS),
            "method": text,
            "notes": sequence(text, 0, 2000),
            "kinds": sequence(part(ColumnKind), 0, MAX_COLUMNS),
            "at_least": sequence(sequence(_column, 2, 2), 0, MAX_COLUMNS**2 // 2),
        },
        checks.vine,
        defaults={"kinds": [], "at_least": []},
    ),
    "column-kind": StoredKind(
        ColumnKind,
        {
            "dtype": choice((*NUMBER_TYPES, *LABEL_TYPES)),
            "decimals": optional(size(0, MAX_DECIMALS)),
            "counts": boolean,
            "labels": sequence(label, 0, limits.MAX_VALUES),
            "codes": sequence(finite, 0, limits.MAX_VALUES),
            "ordered": boolean,
        },
        checks.column_kind,
        defaults={"decimals": None, "counts": False, "labels": [], "codes": [], "ordered": True},
    ),
    "vine-copula": StoredKind(
        VineCopula,
        {"dim": size(2, MAX_COLUMNS), "edges": sequence(part(Edge), 1, MAX_COLUMNS**2 // 2)},
        checks.vine_copula,
    ),
    "edge": StoredKind(
        Edge,
        {
            "first": _column,
            "second": _column,
            "given": sequence(_column, 0, MAX_COLUMNS - 2),
            "copula": _copula,
        },
        checks.edge,
    ),
    "joint": StoredKind(
        JointModel,
        {
            "copula": _copula,
            "margins": sequence(part(FittedMargin), 2, 2),
            "names": sequence(text, 2, 2),
            "notes": sequence(text, 0, 300),
            "events_per_year": optional(number(*RATES)),
            "tail": choice(TAILS),
            "forecasts": optional(_forecasts),
        },
        build=_joint,
        defaults={"tail": "upper", "forecasts": None},
    ),
    "conditional": StoredKind(
        ConditionalFit,
        {
            "name": text,
            "kind": choice(("number", "date", "label")),
            "labels": sequence(text, 0, _MAX_GROUPS),
            "method": text,
            "options": pairs(text, conditional.option, 20),
            "copulas": sequence(_copula, 0, _MAX_GROUPS),
            "families": sequence(choice(TAU_FAMILIES), 0, len(TAU_FAMILIES)),
            "weights": pairs(text, fraction, 100),
            "grid": array(_MAX_POSITIONS),
            "taus": array(len(TAU_FAMILIES), _MAX_POSITIONS),
            "errors": array(_MAX_POSITIONS),
            "notes": sequence(text, 0, 2000),
        },
        build=conditional.build,
    ),
    "margin": StoredKind(
        FittedMargin,
        {
            "law": text,
            "parameters": pairs(text, finite, 10),
            "name": text,
            "data": lambda value: frozen(sequence(finite, 0, limits.MAX_VALUES)(value)),
            "zero_share": fraction,
            "loglik": optional(finite),
            "candidates": pairs(text, finite, 20),
            "notes": sequence(text, 0, 100),
            "automatic": boolean,
            "method": choice(("likelihood", "l-moments")),
            "asked_method": choice(ESTIMATORS),
            "other_atoms": pairs(finite, fraction, atoms.MOST),
            "role": choice(("", *ROLES)),
        },
        checks.margin,
        defaults={
            "method": "likelihood",
            "asked_method": "auto",
            "other_atoms": {"type": "mapping", "items": []},
            "role": "",
        },
    ),
    "parametric": StoredKind(
        ParametricCopula,
        {"family": text, "rotation": number(0, 270), "parameters": named_numbers},
        build=_parametric,
    ),
    "spline": StoredKind(
        SplineCopula,
        {
            "bases": sequence(part(Basis), 2, 2),
            "weights": _coefficients,
            "uniform_margins": boolean,
        },
        checks.spline,
    ),
    "basis": StoredKind(
        Basis,
        {"degree": _degree, "knots": sequence(fraction, 0, _MAX_KNOTS)},
        checks.basis,
        limits.basis,
    ),
    "mixture": StoredKind(
        Mixture,
        {"parts": sequence(_copula, 1, _MAX_PARTS), "weights": sequence(fraction, 1, _MAX_PARTS)},
        checks.mixture,
    ),
    "empirical-beta": StoredKind(
        EmpiricalBeta,
        {"partners": array(limits.MAX_VALUES)},
        checks.empirical_beta,
        limits.empirical_beta,
    ),
    "kernel-estimate": StoredKind(
        KernelEstimate,
        {"kernel": part(Kernel), "points": array(513, 2000)},  # 2 × n, or binned on 513 × 513
        checks.kernel_estimate,
        limits.kernel_estimate,
    ),
    "kernel": StoredKind(
        Kernel,
        {
            "edge": choice(("naive", "mirror", "local-linear")),
            "bandwidth": number(*BANDWIDTHS),
            "shrink": boolean,
            "box": boolean,
        },
        checks.kernel,
    ),
    "moments": StoredKind(
        MomentCopula,
        {
            "density": _copula,
            "targets": pairs(_measure, sequence(unbounded, 2, 2), _MAX_FEATURES),
            "multipliers": pairs(_measure, finite, _MAX_FEATURES),
            "values": pairs(_measure, finite, _MAX_FEATURES),
            "status": text,
            "notes": sequence(text, 0, 100),
        },
        checks.moments,
    ),
    "frank": StoredKind(Frank, {"theta": number(-1500, 1500)}),
    "tilted": StoredKind(
        Tilted,
        {
            "base": part(BaseMeasure),
            "features": sequence(_feature, 0, _MAX_FEATURES),
            "multipliers": sequence(finite, 0, _MAX_FEATURES),
            "panels": _panels,
            "potentials": array(2, _MAX_NODES),
            "uniform_margins": boolean,
        },
        checks.tilted,
        limits.tilted,
    ),
    "base-measure": StoredKind(
        BaseMeasure,
        {
            "prior": optional(_copula),
            "nested": optional(_copula),
            "b0": finite,
            "tilt": optional(_feature),
        },
    ),
    "panels": StoredKind(
        Panels, {"edges": _edges, "in_scores": boolean, "order": size(1, 32)}, checks.panels
    ),
    "spline-surface": StoredKind(
        SplineSurface,
        {"axis": part(SplineAxis), "coefficients": _coefficients},
        checks.spline_surface,
    ),
    "spline-axis": StoredKind(
        SplineAxis,
        {"cells": size(1, 64), "degree": _degree, "reach": optional(number(0.1, 7))},
        cost=limits.spline_axis,
    ),
    "measure": StoredKind(features.Feature, {"name": choice(MEASURES)}, build=MEASURES.__getitem__),
    "monomial": StoredKind(features.Monomial, {"i": finite, "j": finite}),
    "quadrant": StoredKind(features.Quadrant, {"a": fraction, "b": fraction}),
    "pearson": StoredKind(features.Pearson, {"x": _margin, "y": _margin}),
    "smoothed-margin": StoredKind(
        SmoothedQuantiles, {"quantiles": sequence(finite, 321, 321)}, checks.smoothed_margin
    ),
    "concordance": StoredKind(features.Concordance, {"copula": _copula}, cost=limits.concordance),
    "own-concordance": StoredKind(
        OwnConcordance,
        {"panels": _panels, "values": array(_MAX_NODES, _MAX_NODES)},
        checks.own_concordance,
        limits.own_concordance,
    ),
    "from-diagonal": StoredKind(
        DiagonalCopula, {"diagonal": _diagonal}, checks.from_diagonal, limits.from_diagonal
    ),
    "from-diagonal-multivariate": StoredKind(
        MultivariateDiagonalCopula,
        {"diagonal": _diagonal, "dim": size(3, sections.MAX_DIMENSION)},
        checks.from_diagonal,
        limits.from_diagonal,
    ),
    "power-diagonal": StoredKind(
        sections.PowerDiagonal, {"alpha": finite, "dim": _dim}, checks.power_diagonal
    ),
    "gaussian-diagonal": StoredKind(
        sections.GaussianDiagonal, {"rho": finite}, checks.gaussian_diagonal
    ),
    "spline-diagonal": StoredKind(
        sections.SplineDiagonal,
        {
            "edges": _edges,
            "gaps": sequence(fraction, 2, _MAX_NODES + 2),
            "degree": size(1, 2),
            "dim": _dim,
        },
        checks.spline_diagonal,
        limits.spline_diagonal,
    ),
    "copula-diagonal": StoredKind(
        sections.CopulaDiagonal, {"copula": _copula}, checks.copula_diagonal, limits.copula_diagonal
    ),
    "block-diagonal": StoredKind(
        sections.BlockDiagonal,
        {"edges": _edges, "parts": sequence(_diagonal, 1, _MAX_NODES)},
        checks.block_diagonal,
        limits.block_diagonal,
    ),
}
