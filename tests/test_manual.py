"""The manual's examples run, and its links and lists are whole."""

import re
import shlex
import shutil

import pytest

import copula_core as cc
from copula_app.cli import main

from .support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
    )


def commands(page):
    return [
        line
        for block in examples(page, "sh")
        for line in block.splitlines()
        if line.startswith("copula-explorer ")
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [each for each in PAGES if examples(each, "python") or commands(each)],
    ids=lambda page: page.name,
)
def test_examples_run(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "assets" / "examples", tmp_path / "assets" / "examples")
    monkeypatch.chdir(tmp_path)
    exec("\n".join(examples(page, "python")), {})
    for line in commands(page):
        assert main(shlex.split(line)[1:]) == 0, line
    for text in examples(page, "toml"):
        assert cc.run_study(cc.study_from_toml(text)).table["failed"].sum() == 0
    assert capsys.readouterr().out


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [each for each in targets if not (page.parent / each).exists()] == []


def test_the_manual_names_every_page_method_and_public_function():
    assert all(f"docs/{page.name}" in PAGES[0].read_text("utf-8") for page in PAGES[1:])
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    functions = [name for name in cc.__all__ if name.islower()]
    assert [name for name in (*cc.METHODS, *functions) if name not in manual] == []
