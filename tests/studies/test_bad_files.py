"""Set STUDY_FUZZ to a number of cases to fuzz for longer."""

import json
import os
import random
import shutil
import subprocess
import sys
import tomllib
from contextlib import suppress

import pytest
import tomli_w

import copula_core as cc

from ..support import ROOT
from .support import STORED, execute

CASES = int(os.environ.get("STUDY_FUZZ", 45))
TEXT = """
sizes = [12]
replications = 2
resamples = 19
level = 0.1
seed = 1
null_sets = 1
margins = "ranks"
grid = "inner"
measures = ["grid"]
truths = [
    { label = "A", family = "frank", theta = 2, rotation = 90 },
    { mixture = [{ weight = 0.5, family = "fgm", theta = 0.5 }] },
    { fold = { family = "gaussian", rho = 0.5 } },
    { ripple = 0.5 },
]
methods = [{ method = "checkerboard", grid = 2 }, { label = "K", statistic = "kendall" }]
"""
ODD_VALUES = [
    *(0, -1, 1, 2.0, 0.5, 1e308, float("nan"), float("inf"), 2**63, 10**400, True, False),
    *("", "x", "\0", "spline", "circle", "independence", "kl", "known", [], [[]], [1, 2], ["x"]),
    *({}, [{}], {"family": "frank"}, {"object": 1}, tomllib.loads("a = 2020-01-01")["a"]),
]
KEYS = [
    "label",
    "family",
    "tau",
    "weight",
    "mixture",
    "fold",
    "shape",
    "noise",
    "method",
    "statistic",
    "grid",
    "knots",
    "version",
]


def mutated(value, rng):
    """With one value replaced, dropped or added, at any depth."""
    if not isinstance(value, dict | list) or not value or rng.random() < 0.08:
        return rng.choice(ODD_VALUES)
    value = value.copy()
    key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
    if (action := rng.random()) < 0.1:
        del value[key]
    elif action < 0.25 and isinstance(value, dict):
        value[rng.choice(KEYS)] = rng.choice(ODD_VALUES)
    else:
        value[key] = mutated(value[key], rng)
    return value


def damaged(content, rng):
    content = bytearray(content)
    filled = [index for index, byte in enumerate(content) if byte]
    for _ in range(rng.choice([1, 1, 2, 8])):
        content[rng.choice(filled)] = rng.choice([rng.randrange(256), *b'09[{."\0'])
    return bytes(content[: rng.randrange(len(content))] if rng.random() < 0.1 else content)


@pytest.mark.slow
def test_a_mutated_study_file_gives_a_result_or_a_refusal():
    results = 0
    for seed in range(3 * CASES):
        rng, settings = random.Random(seed), tomllib.loads(TEXT)
        part = rng.choice(["truths", "methods", None, "bytes"])
        if part == "bytes":
            text = damaged(TEXT.encode(), rng).decode(errors="replace")
        else:
            changed = {part: mutated(settings[part], rng)} if part else mutated(settings, rng)
            text = tomli_w.dumps(settings | changed if isinstance(changed, dict) else {})
        with suppress(cc.InputError):
            study = cc.study_from_toml(text)
            if study.total <= 40 and seed % 3 == 0:
                results += not cc.run_study(study).table.empty
    assert results


@pytest.mark.slow
@pytest.mark.parametrize("name", ["study-v1.journal", "study-v2.journal"])
def test_a_damaged_journal_gives_a_whole_result_or_a_refusal(name, journal):
    study = cc.study_from_toml((STORED / "study-v1.toml").read_text())
    results = 0
    for seed in range(CASES):
        rng = random.Random(seed)
        shutil.copy(STORED / name, journal)
        if seed % 3 == 0:
            journal.write_bytes(damaged(journal.read_bytes(), rng))
        elif seed % 3 == 1:
            [(text,)] = execute(journal, "SELECT json FROM settings")
            text = json.dumps(mutated(json.loads(text), rng), default=str)
            execute(journal, "UPDATE settings SET json = ?", text)
        else:
            column = rng.choice(["truth", "n", "method", "measured", "errors", "failure"])
            [(text,)] = execute(journal, "SELECT measured FROM outcomes WHERE rowid = 1")
            text = json.dumps(mutated(json.loads(text), rng), default=str)
            value = rng.choice([text, text, text.encode(), 0.5, 3, ""])
            execute(journal, f"UPDATE outcomes SET {column} = ? WHERE rowid = 1", value)
        with suppress(cc.InputError):
            table = cc.run_study(study, journal=journal).table
            assert table["value"].notna().all()
            results += 1
    assert results


def listed(item, count):
    return "[" + ",".join(item.replace("#", str(index + 10)) for index in range(count)) + "]"


def study_text(truths=1, sizes=1, methods=1, truth="{ripple=0,label='#'}"):
    return (
        f"truths={listed(truth, truths)}\nsizes={listed('#', sizes)}\n"
        + "methods="
        + listed("{method='auto',label='#'}", methods)
    )


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="Caps the address space")
def test_explosive_study_files_are_refused_under_a_memory_cap(tmp_path):
    parts = listed("{weight=1,family='joe',tau=0.5}", 20_000)
    cases = [
        ("a=" + "[" * 100_000, "16 levels"),
        ("a=" + "{a=" * 100 + "1" + "}" * 100, "16 levels"),
        ("a" + ".a" * 400_000 + "=1", "16 levels"),
        ("[a" + " . 'a'" * 100_000 + "]", "16 levels"),
        ("seed=0x" + "f" * 900_000, "64 bits"),
        ("seed=" + "9" * 900_000, "limit"),
        ("sizes=[" + "1," * 100_001 + "]", "100,000"),
        (study_text(truth=f"{{ripple=0,label='{'x' * 5001}'}}"), "limit is 5,000"),
        (study_text(truths=501), "limit is 500"),
        (study_text(truth=f"{{mixture={parts}}}"), "limit is 500"),
        (study_text(methods=501), "limit is 500"),
        (study_text(400, 400, 400), "limit is 10,000"),
        ("replications=1000000\n" + study_text(10, 10), "limit is 20,000,000"),
        ("", "1,000,000 bytes"),
    ]
    for index, (text, _) in enumerate(cases):
        (tmp_path / f"{index}.toml").write_text(text)
    os.truncate(tmp_path / f"{index}.toml", 4 * 10**9)
    commands = [["study", f"{index}.toml"] for index in range(len(cases))]
    commands.append(["study", "spline-table-11", "--replications", "1000000"])
    script = (
        "import resource; from copula_app.cli import main\n"
        "resource.setrlimit(resource.RLIMIT_DATA, (1_500_000_000,) * 2)\n"
        f"for command in {commands}: assert main(command) == 2"
    )
    run = subprocess.run(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    limits = [*(limit for _, limit in cases), "limit is 20,000,000"]
    for line, limit in zip(run.stderr.splitlines(), limits, strict=True):
        assert limit in line


def test_settings_that_expand_without_end_are_refused():
    doubled, endless = [0.5], []
    for _ in range(12):
        doubled = [doubled] * 10
    endless.append(endless)
    for knots in (doubled, endless, range(10**30)):
        with pytest.raises(cc.InputError, match="the limit is"):
            cc.Study([{"ripple": 0}], [20], [{"method": "spline", "knots": knots}])
