"""Models as JSON text. docs/library.md describes the format, and `kinds.py` lists its classes."""

import hashlib
import json
import re
from typing import Any

import numpy as np

from ..errors import InputError
from ..numerics.threads import single_threaded
from ..options import called_as, shown
from . import checks, tree
from .fields import require
from .kinds import Model
from .limits import ModelTooLarge, check_text

FORMAT, VERSION = "copula-explorer-model", 1

# What a model's class may raise when it is built from invalid numbers.
_INVALID = (ValueError, LookupError, TypeError, ArithmeticError)


@called_as("Path(name).write_text(cc.dumps(copula)) to save a file")
def dumps(model: Model) -> str:
    """A built-in model as JSON text, which `loads` turns back into exactly the same model.

    Parameters
    ----------
    model : Copula, JointModel, FittedMargin, ConditionalFit or Vine
        Any model that does not depend on your own Python code. For a fit, pass `fit.copula`.
        A conditional fit is saved without its data.

    Returns
    -------
    str
        JSON with a format version and a checksum. It holds no code. A model that `loads` would
        refuse is refused here. docs/library.md describes the fields.

    Examples
    --------
    >>> import copula_core as cc
    >>> gumbel = cc.parametric("gumbel", theta=2)
    >>> cc.loads(cc.dumps(gumbel)) == gumbel
    True
    """
    if not isinstance(model, Model):
        raise InputError(
            f"Only a model can be saved, not {shown(model)}. For a fit, call cc.dumps(fit.copula)."
        )
    try:
        content = tree.encode(model)
    except RecursionError:
        raise InputError(f"The model cannot be saved: it has {tree.TOO_DEEP}.") from None
    text = json.dumps(
        {"format": FORMAT, "version": VERSION, "sha256": _checksum(content), "model": content}
    )
    try:
        check_text(text)
        _built(tree.parse(content))
    except ModelTooLarge as error:
        raise InputError(f"The model is too large to save: it has {error}.") from None
    except _INVALID as error:
        raise InputError(f"The model is not valid, so it is not saved ({error}).") from None
    return text


def loads(text: str | bytes) -> Any:
    """The model that `dumps` saved. A damaged, oversized or newer file is refused.

    Parameters
    ----------
    text : str or bytes
        The JSON itself. For a file, pass `Path(name).read_text()`.

    Returns
    -------
    Copula, JointModel, FittedMargin, ConditionalFit or Vine
        Or the model of `maxent_from_diagonal`, if it has more than two dimensions.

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
        return _opened(_document(text))
    except ModelTooLarge as error:
        raise InputError(f"The model file is too large: it has {error}.") from None


def _document(text: str | bytes | bytearray) -> dict[str, Any]:
    check_text(text)
    try:
        document = json.loads(text)
    except RecursionError:
        raise InputError(f"The model file is damaged: it has {tree.TOO_DEEP}.") from None
    except ValueError:
        raise InputError("The model file is damaged or is not JSON. Save it again.") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("This is not a model file of Copula Explorer.")
    version = document.get("version")
    if type(version) is int and version > VERSION:
        raise InputError(
            f"The model file has format version {version}, and this release reads up to "
            f"{VERSION}. Install a newer Copula Explorer."
        )
    return document


def _opened(document: dict[str, Any]) -> Any:
    try:
        # Parse first: that bounds the size of the text that the checksum writes out.
        root = tree.parse(document.get("model"))
        require(
            document.get("version") == VERSION
            and _checksum(document["model"]) == document.get("sha256"),
            "its content does not match its checksum or version",
        )
        document.clear()  # free its memory before the model is built
        return _built(root)
    except ModelTooLarge:
        raise
    except _INVALID as error:
        raise InputError(
            f"The model file is damaged ({str(error)[:200]}). Save it again."
        ) from None


@single_threaded
def _built(root: tree.Node) -> Any:
    with np.errstate(all="ignore"):
        model = tree.build(root)
        checks.usable(model)
    return model


def _is_file_name(text: object) -> bool:
    return isinstance(text, str) and bool(re.fullmatch(r'[^{\["\n]{1,500}\.[A-Za-z]+', text))


def _checksum(content: object) -> str:
    return hashlib.sha256(
        json.dumps(content, sort_keys=True, separators=(",", ":")).encode()
    ).hexdigest()
