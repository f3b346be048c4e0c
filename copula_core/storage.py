"""Models as JSON text. docs/library.md describes the format.

The tags and field names below are the format: they stay as they are when classes change.
"""

import dataclasses
import hashlib
import json
import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from .base.copula import Copula
from .base.margins import SmoothedQuantiles
from .base.mixture import Mixture
from .diagonal import sections
from .diagonal.model import DiagonalCopula, MultivariateDiagonalCopula
from .errors import InputError
from .families.elementary import Frank
from .families.model import ParametricCopula, parametric
from .maxent import features
from .maxent.kendall import OwnConcordance
from .maxent.moments import MomentCopula
from .maxent.named import MEASURES
from .maxent.problem import BaseMeasure
from .maxent.surface import SplineAxis, SplineSurface
from .maxent.tilted import Tilted
from .numerics.panels import Panels
from .options import called_as, shown
from .sieve.basis import Basis
from .sieve.model import SplineCopula
from .smoothers.beta import EmpiricalBeta
from .smoothers.kernels import Kernel, KernelEstimate

FORMAT, VERSION = "copula-explorer-model", 1
_MOST_CHARACTERS = 64_000_000

# For each tag, the class and the stored names of its fields, in their order.
_TYPES: Mapping[str, tuple[type, tuple[str, ...]]] = {
    "spline": (SplineCopula, ("bases", "weights", "uniform_margins")),
    "basis": (Basis, ("degree", "knots")),
    "mixture": (Mixture, ("parts", "weights")),
    "empirical-beta": (EmpiricalBeta, ("partners",)),
    "kernel-estimate": (KernelEstimate, ("kernel", "points")),
    "kernel": (Kernel, ("edge", "bandwidth", "shrink", "box")),
    "moments": (MomentCopula, ("density", "targets", "multipliers", "values", "status", "notes")),
    "frank": (Frank, ("theta",)),
    "tilted": (
        Tilted,
        ("base", "features", "multipliers", "panels", "potentials", "uniform_margins"),
    ),
    "base-measure": (BaseMeasure, ("prior", "nested", "b0", "tilt")),
    "panels": (Panels, ("edges", "in_scores", "order")),
    "spline-surface": (SplineSurface, ("axis", "coefficients")),
    "spline-axis": (SplineAxis, ("cells", "degree", "reach")),
    "monomial": (features.Monomial, ("i", "j")),
    "quadrant": (features.Quadrant, ("a", "b")),
    "pearson": (features.Pearson, ("x", "y")),
    "smoothed-margin": (SmoothedQuantiles, ("quantiles",)),
    "concordance": (features.Concordance, ("copula",)),
    "own-concordance": (OwnConcordance, ("panels", "values")),
    "from-diagonal": (DiagonalCopula, ("diagonal",)),
    "from-diagonal-multivariate": (MultivariateDiagonalCopula, ("diagonal", "dim")),
    "power-diagonal": (sections.PowerDiagonal, ("alpha", "dim")),
    "gaussian-diagonal": (sections.GaussianDiagonal, ("rho",)),
    "spline-diagonal": (sections.SplineDiagonal, ("edges", "gaps", "degree", "dim")),
    "copula-diagonal": (sections.CopulaDiagonal, ("copula",)),
    "block-diagonal": (sections.BlockDiagonal, ("edges", "parts")),
}
_TAGS = {kind: tag for tag, (kind, _) in _TYPES.items()}
_MEASURE_NAMES = {id(feature): name for name, feature in MEASURES.items()}

# Sizes that no model of ours exceeds, so that a file cannot ask for unbounded memory.
_LIMITS = {"degree": 64, "order": 32, "cells": 64, "dim": sections.MAX_DIMENSION}
_MOST_NODES, _MOST_KNOTS = 2200, 200


@called_as("Path(name).write_text(cc.dumps(copula)) to save a file")
def dumps(model: Copula | MultivariateDiagonalCopula) -> str:
    """A built-in model as JSON text, which `loads` turns back into exactly the same model.

    Parameters
    ----------
    model : Copula
        Any model that does not depend on your own Python code. For a fit, pass `fit.copula`.

    Returns
    -------
    str
        JSON with a format version and a checksum. It holds no code.

    References
    ----------
    Bray (2017), RFC 8259, for JSON. docs/library.md describes the fields.

    Examples
    --------
    >>> import copula_core as cc
    >>> gumbel = cc.parametric("gumbel", theta=2)
    >>> cc.loads(cc.dumps(gumbel)) == gumbel
    True
    """
    if not isinstance(model, Copula | MultivariateDiagonalCopula):
        raise InputError(
            f"Only a copula can be saved, not {shown(model)}. For a fit, call cc.dumps(fit.copula)."
        )
    content = _encode(model)
    return json.dumps(
        {"format": FORMAT, "version": VERSION, "sha256": _checksum(content), "model": content}
    )


def loads(text: str | bytes) -> Any:
    """The model that `dumps` saved. A damaged or newer file is refused.

    Parameters
    ----------
    text : str or bytes
        The JSON itself. For a file, pass `Path(name).read_text()`.

    Returns
    -------
    Copula
        Or the model of `maxent_from_diagonal`, if it has more than two dimensions.

    References
    ----------
    Bray (2017), RFC 8259, for JSON. docs/library.md describes the fields.

    Examples
    --------
    >>> import copula_core as cc
    >>> cc.loads(cc.dumps(cc.parametric("gumbel", theta=2)))
    parametric('gumbel', theta=2.0, rotation=0)
    """
    if not isinstance(text, str | bytes | bytearray) or _is_file_name(text):
        raise InputError(
            f"loads takes a model's JSON text, not {shown(text)}. For a file, call "
            "cc.loads(Path(name).read_text())."
        )
    try:
        document = json.loads(text) if len(text) <= _MOST_CHARACTERS else None
    except (TypeError, ValueError, RecursionError):
        raise InputError("The model file is damaged or is not JSON. Save it again.") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("This is not a model file of Copula Explorer.")
    version = document.get("version")
    if type(version) is int and version > VERSION:
        raise InputError(
            f"The model file has format version {version}, and this release reads up to "
            f"{VERSION}. Install a newer Copula Explorer."
        )
    try:
        if version != VERSION or _checksum(document["model"]) != document["sha256"]:
            raise ValueError("its content does not match its checksum or version")
        with np.errstate(all="ignore"):
            return _checked(_decode(document["model"]))
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        ArithmeticError,
        RecursionError,
    ) as error:
        raise InputError(
            f"The model file is damaged ({str(error)[:200]}). Save it again."
        ) from None


def _is_file_name(text: object) -> bool:
    return isinstance(text, str) and bool(re.fullmatch(r'[^{\["\n]{1,500}\.[A-Za-z]+', text))


def _checksum(content: object) -> str:
    return hashlib.sha256(
        json.dumps(content, sort_keys=True, separators=(",", ":")).encode()
    ).hexdigest()


def _encode(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return {"type": "number", "text": repr(value)}
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, tuple):
        return [_encode(each) for each in value]
    if isinstance(value, np.ndarray):
        return {"type": "array", "values": value.tolist()}
    if isinstance(value, Mapping):
        return {"type": "mapping", "items": _encode(tuple(value.items()))}
    if isinstance(value, ParametricCopula):
        return {
            "type": "parametric",
            "family": value.family,
            "rotation": value.rotation,
            "parameters": value.parameters,
        }
    if id(value) in _MEASURE_NAMES:
        return {"type": "measure", "name": _MEASURE_NAMES[id(value)]}
    if (tag := _TAGS.get(type(value))) is None:
        raise InputError(
            f"This model depends on your own Python code (a {type(value).__name__}), which a file "
            "cannot hold safely. Keep the script that builds it instead."
        )
    members = (_encode(getattr(value, each.name)) for each in dataclasses.fields(value))
    return {"type": tag} | dict(zip(_TYPES[tag][1], members, strict=True))


def _decode(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_decode, value))
    if not isinstance(value, dict):
        return value
    match value["type"]:
        case "number":
            return float(value["text"])
        case "array":
            return np.array(value["values"], dtype=float)
        case "mapping":
            return dict(_decode(value["items"]))
        case "parametric":
            return parametric(value["family"], rotation=value["rotation"], **value["parameters"])
        case "measure":
            return MEASURES[value["name"]]
    kind, names = _TYPES[value["type"]]
    oversized = any(value.get(name, 0) > limit for name, limit in _LIMITS.items())
    nodes = (len(value.get("edges", ())) - 1) * value.get("order", 1)
    if oversized or nodes > _MOST_NODES or len(value.get("knots", ())) > _MOST_KNOTS:
        raise ValueError("a size is past its limit")
    return kind(*(_decode(value[name]) for name in names))


def _checked(model: Any) -> Any:
    if isinstance(model, MultivariateDiagonalCopula):
        probe = model.pdf(np.linspace(0.3, 0.6, model.dim))
    elif isinstance(model, Copula):
        t = np.array([0.1, 0.45, 0.8])
        probe = model.pdf(t[:, None], t) + model.cdf(t[:, None], t)
    else:
        raise ValueError("it holds no copula")
    if not np.isfinite(probe).all():
        raise ValueError("its density is not finite")
    return model
