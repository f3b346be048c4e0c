"""Digests of what a function or another object would do, equal from one process to the next."""

import dis
import functools
import hashlib
import importlib
import site
import sys
import sysconfig
import types
from collections.abc import Iterator, Mapping
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

_PACKAGE = Path(__file__).resolve().parents[1]
_MAX_OBJECTS = 1_000_000
# What these give a function cannot be seen in its code.
_BLIND_NAMES = {"eval", "exec", "globals", "open", "environ", "getenv", "import_module"}
_BOOKKEEPING = {
    *("__dict__", "__weakref__", "__doc__", "__module__", "__annotations__", "__slotnames__"),
    *("__dataclass_fields__", "__dataclass_params__", "__firstlineno__", "__static_attributes__"),
    *("__orig_bases__", "__parameters__", "__abstractmethods__", "_abc_impl", "__slots__"),
    *("__annotate_func__", "__annotations_cache__"),
}


class Fingerprint(NamedTuple):
    digest: str
    unseen: tuple[str, ...]  # the parts that the digest says nothing about


def fingerprint(value: object) -> Fingerprint:
    """Covers code, constants, defaults, closures, the globals used and the state of instances.

    What an installed library defines counts by its name, so an upgrade does not strand a journal.
    """
    reader = _Reader()
    try:
        digest = reader.digest(value)
    except RecursionError:
        return Fingerprint("", ("too much data",))
    return Fingerprint(digest, tuple(sorted(reader.unseen)))


class _Reader:
    def __init__(self) -> None:
        self.unseen: set[str] = set()
        # Each object is held, or its id could pass to another.
        self._known: dict[int, tuple[object, str]] = {}
        self._depth = 0

    def digest(self, value: Any) -> str:
        if isinstance(value, np.number | np.bool_ | np.str_):
            value = value.item()
        if type(value) is float and value.is_integer():
            value = int(value)
        if value is None or type(value) in (bool, int, float, complex, str, bytes):
            return hex(value) if type(value) is int else repr(value)
        if id(value) not in self._known:
            if len(self._known) > _MAX_OBJECTS:
                raise RecursionError
            self._known[id(value)] = value, f"<cycle {self._depth}>"
            self._depth += 1
            text = ",".join([self.digest(part) for part in self._parts(value)])
            self._depth -= 1
            self._known[id(value)] = value, hashlib.sha256(text.encode()).hexdigest()
        return self._known[id(value)][1]

    def _parts(self, value: Any) -> list[Any]:
        if type(value) in (list, tuple):
            return ["sequence", *value]
        if type(value) in (set, frozenset):
            return ["set", *sorted(map(self.digest, value))]
        if type(value) in (dict, types.MappingProxyType):
            return ["mapping", *value.items()]
        if type(value) is np.ndarray:
            if value.dtype.hasobject:
                return ["array", value.tolist()]
            return [str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).digest()]
        if name := _library_name(value):
            return ["library", name]
        match value:
            case types.FunctionType():
                return self._function(value)
            case types.CodeType():
                return _code(value)
            case types.MethodType():
                return ["method", value.__func__, value.__self__]
            case functools.partial():
                return [type(value), value.func, value.args, _sorted(value.keywords)]
            case staticmethod() | classmethod():
                return [type(value), value.__func__]
            case property():
                return ["property", value.fget, value.fset]
            case functools.cached_property():
                return ["property", value.func]
            case types.MemberDescriptorType():
                return ["slot", value.__name__]
            case types.ModuleType():
                return ["module", _sorted({k: v for k, v in vars(value).items() if k[:2] != "__"})]
            case type():
                own = {k: v for k, v in vars(value).items() if k not in _BOOKKEEPING}
                return ["class", value.__bases__, _sorted(own)]
        return self._instance(value)

    def _function(self, function: types.FunctionType) -> list[Any]:
        steps = list(_instructions(function.__code__))
        names = {step.argval for step in steps if step.opcode in dis.hasname}
        self.unseen |= names & _BLIND_NAMES
        used = {
            step.argval: function.__globals__[step.argval]
            for step in steps
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in function.__globals__
        }
        for name, cell in zip(
            function.__code__.co_freevars, function.__closure__ or (), strict=True
        ):
            try:
                used[f"free {name}"] = cell.cell_contents
            except ValueError:
                used[f"free {name}"] = "<unbound>"
        for name in (step.argval for step in steps if step.opname == "IMPORT_NAME"):
            try:
                used[f"import {name}"] = importlib.import_module(name)
            except Exception:  # a relative import, or one that the function guards
                self.unseen.add(f"import {name}")
        return [
            function.__code__,
            function.__defaults__,
            _sorted(function.__kwdefaults__ or {}),
            _sorted({k: v for k, v in vars(function).items() if k not in _BOOKKEEPING}),
            _sorted({name: _narrowed(each, names, ()) for name, each in used.items()}),
        ]

    def _instance(self, value: Any) -> list[Any]:
        """Its class and what pickling would keep, less the values that it has merely cached."""
        kind = type(value)
        if hasattr(kind, "cache_info") and hasattr(value, "__wrapped__"):
            return ["cached", value.__wrapped__]
        if value is np.random.random.__self__:  # type: ignore[attr-defined]
            return ["NumPy's shared generator, which every SciPy law holds"]
        try:
            recipe = value.__reduce_ex__(4)
            if isinstance(recipe, str):
                return [kind, recipe]
            build, arguments, state, items, pairs = (*recipe, None, None, None)[:5]
            contents = [list(items or ()), list(pairs or ())]
        except Exception:  # locks, files, generators and objects of compiled libraries
            self.unseen.add(kind.__name__)
            return [kind, getattr(value, "__dict__", None)]
        if isinstance(state, dict) and all(isinstance(name, str) for name in state):
            state = _sorted(
                {
                    name: each
                    for name, each in state.items()
                    if not isinstance(getattr(kind, name, None), functools.cached_property)
                }
            )
        return [kind, build, arguments, state or None, contents]


def _code(code: types.CodeType) -> list[Any]:
    """Without its name, file and line numbers. In code, 4 and 4.0 are not the same."""
    constants = [
        each if isinstance(each, types.CodeType | frozenset | Integral) else repr(each)
        for each in code.co_consts
    ]
    counts = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount
    return [
        *(code.co_code, code.co_exceptiontable, constants, code.co_names, code.co_freevars),
        counts,
        code.co_varnames[: code.co_argcount + code.co_kwonlyargcount],
    ]


def _instructions(code: types.CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for each in code.co_consts:
        if isinstance(each, types.CodeType):
            yield from _instructions(each)


def _narrowed(value: object, names: set[str], within: tuple[object, ...]) -> object:
    """A user's module as the attributes that a function names, or whole if it names none."""
    if not isinstance(value, types.ModuleType) or _library_name(value) or "getattr" in names:
        return value
    if value in within:
        return value.__name__
    named = {name: vars(value)[name] for name in sorted(names & vars(value).keys())}
    return {name: _narrowed(each, names, (*within, value)) for name, each in named.items()} or value


def _sorted(named: Mapping[str, Any]) -> list[tuple[str, Any]]:
    return [(name, named[name]) for name in sorted(named)]


def _library_name(value: object) -> str | None:
    """The name under which Python, an installed library or this package holds the value."""
    if isinstance(value, types.ModuleType):
        return value.__name__ if _is_library(value) else None
    home, name = getattr(value, "__module__", None), getattr(value, "__qualname__", None)
    if not isinstance(home, str) or not isinstance(name, str) or home not in sys.modules:
        return None
    found: object = sys.modules[home]
    for part in name.split("."):
        found = getattr(found, part, None)
    if found is not value or not _is_library(sys.modules[home]):
        return None
    # This package's modules may move between releases.
    return (
        f"{home.partition('.')[0]}:{name}" if home.startswith("copula_core.") else f"{home}:{name}"
    )


def _is_library(module: types.ModuleType) -> bool:
    if module.__name__ == "__main__":
        return False
    if file := vars(module).get("__file__"):
        return _is_installed(file)
    return module.__name__.partition(".")[0] in sys.stdlib_module_names


@functools.lru_cache(1024)
def _is_installed(file: str) -> bool:
    folders = [str(_PACKAGE), sysconfig.get_path("stdlib"), site.getusersitepackages()]
    return any(
        Path(file).resolve().is_relative_to(Path(folder).resolve())
        for folder in (*folders, *site.getsitepackages())
    )
