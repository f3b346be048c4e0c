"""What a Dask worker runs, and its check that it has the same code as the study's own process."""

import functools
import hashlib
import pickle
import sys
from collections.abc import Callable
from importlib import metadata
from pathlib import Path
from typing import Any

from .fingerprints import fingerprint
from .replication import run_task
from .study import Study, Task

_LIBRARIES = ("numpy", "scipy", "pyvinecopulib")


def _source_digest() -> str:
    root, digest = Path(__file__).parents[1], hashlib.sha256()
    for name in sorted(path.relative_to(root).as_posix() for path in root.rglob("[!.]*.py")):
        digest.update(name.encode() + (root / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


# Taken on import, since a worker may outlive an upgrade of its files.
SOURCE = _source_digest()


def environment(study: Study) -> dict[str, str]:
    """What else the numbers depend on."""
    return {
        "version of Python": "{}.{}".format(*sys.version_info),
        **{f"version of {name}": metadata.version(name) for name in _LIBRARIES},
        "definition of the study's methods": fingerprint(study.methods).digest,
    }


def entry_point() -> Callable[..., Any]:
    """A nested function travels by value, so it runs even where this package is missing.

    It returns a task's outcomes, or a text that says why the worker is unfit.
    """
    source = SOURCE

    def replicate(parcel: bytes, task: object) -> object:
        import importlib

        try:
            importlib.import_module("copula_core")
        except Exception as error:
            return f"cannot import copula_core ({error})"
        try:
            remote = importlib.import_module("copula_core.studies.remote")
        except ImportError:
            return "has another release of copula_core"
        if source != remote.SOURCE:
            return "has other code in copula_core"
        return remote.serve(parcel, task)

    return replicate


def serve(parcel: bytes, task: tuple[str, int, int, int] | None) -> object:
    """With no task, only the check."""
    study = _unpacked(parcel)
    if isinstance(study, str):
        return study
    return [] if task is None else run_task(study, Task(*task))[1]


@functools.lru_cache(4)
def _unpacked(parcel: bytes) -> Study | str:
    """The parcel is from `cluster.py` in the study's own process, as all that Dask runs is."""
    try:
        _, expected, packed = pickle.loads(parcel)
        study: Study = pickle.loads(packed)
    except Exception as error:
        return f"cannot load the study's methods ({error})"
    for name, value in environment(study).items():
        if value != expected[name]:
            return f"has another {name}"
    return study
