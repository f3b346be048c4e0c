"""The manual's examples run, and its links and lists are whole."""

import re
import shlex
import shutil
import tomllib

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
    monkeypatch.setattr("plotly.io.show", lambda figure: print(figure.layout.title))
    exec("\n".join(examples(page, "python")), {})
    for line in commands(page):
        assert main(shlex.split(line)[1:]) == 0, line
    for text in examples(page, "toml"):
        assert cc.run_study(cc.study_from_toml(text)).table["failed"].sum() == 0
    printed = capsys.readouterr().out
    assert printed
    for text in examples(page, "text"):
        assert text in printed


def test_the_tutorial_s_command_copies_the_example_files(tmp_path, monkeypatch):
    (command,) = examples(ROOT / "docs" / "tutorial.md", "sh")
    monkeypatch.chdir(tmp_path)
    exec(shlex.split(command)[-1], {})
    penguins = "assets/examples/penguins.csv"
    assert (tmp_path / penguins).read_bytes() == (ROOT / penguins).read_bytes()


@pytest.mark.parametrize("page", sorted({*PAGES, *ROOT.glob("*.md")}), ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [each for each in targets if not (page.parent / each).exists()] == []


def test_the_manual_names_every_page_method_and_public_function():
    assert all(f"docs/{page.name}" in PAGES[0].read_text("utf-8") for page in PAGES[1:])
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    functions = [name for name in cc.__all__ if name.islower()]
    assert [name for name in (*cc.METHODS, *functions) if name not in manual] == []


def test_the_citation_and_the_changelog_have_the_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
    assert f"\n## {version}\n" in (ROOT / "CHANGELOG.md").read_text("utf-8")
