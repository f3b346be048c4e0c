"""Whether a journal holds a given study, and under which labels."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, NamedTuple

from ..errors import InputError
from .fingerprints import fingerprint
from .spelling import Spec, by_name, meaning, plain, whole, without_reprs
from .study import Study, label_of

_LABELLED = ("truths", "methods")


class Match(NamedTuple):
    """A study as its journal knows it. A truth's label is part of its seed, so it has to stay."""

    plan: Study  # with the journal's labels, in the caller's order
    shown: Mapping[tuple[str, str], str]  # the label for the results, by kind and journal's label
    unproven: Mapping[str, str]  # the methods that may have changed unseen, and why


def record(study: Study) -> Spec:
    """The settings for a journal: every label written out, and objects by their fingerprints."""
    settings: Spec = plain(
        {each.name: getattr(study, each.name) for each in fields(study)},
        lambda each: {"object": fingerprint(each)._asdict()},
    )
    for kind in _LABELLED:
        for spec, saved in zip(getattr(study, kind), settings[kind], strict=True):
            saved["label"] = label_of(spec)
    return settings


def from_version_1(
    saved: Spec, study: Study, truths: Sequence[str], methods: Sequence[str]
) -> Spec:
    """Version 1 kept labels only in the rows. Here they are in the order of first appearance."""
    labelled: Spec = without_reprs(saved)
    spelt = {_bare(label): label for label in reversed([*truths, *study.labelled_truths])}
    for spec, raw in zip(labelled["truths"], saved["truths"], strict=True):
        label = label_of(raw if "label" in raw else spec)
        # JSON has turned tuples into lists and dropped NumPy's types, which a label may show.
        exact = "label" in raw or label in truths
        spec["label"] = label if exact else spelt.get(_bare(label), label)
    guesses = [label_of(raw) for raw in saved["methods"]]
    for index, spec in enumerate(labelled["methods"]):
        # A task's rows were written in the order of the methods.
        is_lost = guesses[index] not in methods and len(methods) >= len(guesses)
        found = is_lost and methods[index] not in guesses
        spec["label"] = methods[index] if found else guesses[index]
    return labelled


def match(study: Study, recorded: Spec, saved: Spec, version: int, path: object) -> Match:
    """Refuses a study that differs from the saved one in more than spelling."""
    now = recorded if version > 1 else without_reprs(plain(vars(study), by_name))
    labels = {kind: _paired(kind, now[kind], recorded[kind], saved[kind]) for kind in _LABELLED}
    changed = [
        name
        for name in recorded
        if (not labels[name] if name in labels else _setting(now[name]) != _setting(saved[name]))
    ]
    if changed:
        code = " A function's code, and the values that it uses, count too."
        raise InputError(
            f"{path} holds a study with different settings ({', '.join(changed)}). "
            "Restore them to resume it, or choose another output."
            + code
            * ("methods" in changed and bool(_objects(recorded["methods"])))
        )
    pinned: dict[str, Any] = {}
    shown: dict[tuple[str, str], str] = {}
    for kind in _LABELLED:
        pairs = list(zip(getattr(study, kind), labels[kind], strict=True))
        pinned[kind] = [{**spec, "label": label} for spec, label in pairs]
        names = [label_of(spec) if "label" in spec else label for spec, label in pairs]
        if len(set(names)) < len(names):
            names = [label_of(spec) for spec, _ in pairs]
        shown |= {(kind, label): name for label, name in zip(labels[kind], names, strict=True)}
    unproven = {}
    for entrant, spec, label in zip(
        study.entrants, recorded["methods"], labels["methods"], strict=True
    ):
        objects = _objects(spec)
        # Of other objects, version 1 kept the fields, which have been compared.
        by_fields = not callable(entrant.method) and _has_only_fields(entrant.options)
        if objects and version == 1 and not by_fields:
            unproven[label] = "the journal is too old to record its code"
        elif unseen := sorted({part for each in objects for part in each["unseen"]}):
            unproven[label] = f"part of it cannot be compared ({', '.join(unseen)})"
    return Match(replace(study, **pinned), shown, unproven)


def _paired(kind: str, now: list[Spec], labelled: list[Spec], saved: list[Spec]) -> list[str]:
    """The saved label of each entry, or none if the two lists differ in more than order."""
    free = {str(spec["label"]): meaning(kind, spec) for spec in saved}
    wanted = [meaning(kind, spec) for spec in now]
    if sorted(wanted) != sorted(free.values()):
        return []
    # Among equal entries, one that has kept its label keeps its results.
    kept = {
        index: spec["label"]
        for index, spec in enumerate(labelled)
        if free.get(spec["label"]) == wanted[index]
    }
    for index, each in enumerate(wanted):
        if index not in kept:
            taken = set(kept.values())
            kept[index] = next(key for key in free if free[key] == each and key not in taken)
    return [kept[index] for index in range(len(now))]


def _has_only_fields(options: Spec) -> bool:
    others: list[object] = []
    plain(options, others.append)
    return all(map(is_dataclass, others))


def _setting(value: object) -> str:
    return json.dumps(sorted(set(whole(value))) if isinstance(value, list) else whole(value))


def _objects(value: object) -> list[Spec]:
    if isinstance(value, dict):
        found = value.get("object")
        is_mark = isinstance(found, dict) and isinstance(found.get("unseen"), tuple)
        return [value["object"]] if is_mark else _objects(list(value.values()))
    return [each for item in value for each in _objects(item)] if isinstance(value, list) else []


def _bare(label: str) -> str:
    return re.sub(r"np\.\w+|[][(),]", "", label)
