"""MkDocs hooks that turn the repository's Markdown into a site, so that it needs no markup for one."""

import html
import inspect
import re
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

import copula_core as cc

ROOT = Path(__file__).parent.parent
_BESIDE_DOCS = (
    "README.md",
    "CHANGELOG.md",
    "CONTRIBUTING.md",
    "CITATION.cff",
    "LICENSE",
    "assets/**/*.*",
)
_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """The site has docs/ at its top, with the files from beside it and the API reference."""
    for path in (each for pattern in _BESIDE_DOCS for each in ROOT.glob(pattern)):
        name = "index.md" if path == ROOT / "README.md" else path.relative_to(ROOT).as_posix()
        files.append(File.generated(config, name, abs_src_path=str(path)))
    files.append(File.generated(config, "api.md", content=_reference()))
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    return re.sub(r"\]\((docs/|\.\./)", "](", markdown.replace("](../README.md", "](index.md"))


def on_page_content(content: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """Formulas become MathML, which browsers draw with no script."""

    def drawn(found: re.Match[str]) -> str:
        display = "block" if found[1] == "div" else "inline"
        return convert(html.unescape(found[2]), display=display)

    return _FORMULA.sub(drawn, content)


def _reference() -> str:
    public = [getattr(cc, name) for name in cc.__all__ if callable(getattr(cc, name))]
    sections = {
        "Functions": [each for each in public if not inspect.isclass(each)],
        "Classes": [each for each in public if inspect.isclass(each)],
        "What the functions return": _results(),
    }
    lines = ["# API reference", "Import the functions and classes from `copula_core` itself."]
    for title, members in sections.items():
        lines += [f"## {title}", *(f"::: {each.__module__}.{each.__name__}" for each in members)]
    return "\n\n".join(lines)


def _results() -> list[type]:
    """The package's own classes that public functions return, and those that these hold."""
    from copula_core.risk.total import Total
    from copula_core.vines.copula import VineCopula

    functions = (getattr(cc, name) for name in cc.__all__ if name.islower())
    returned = {inspect.signature(each).return_annotation for each in functions}
    own = [
        each
        for each in returned | {Total, VineCopula}
        if inspect.isclass(each)
        and each.__module__.startswith("copula_core.")
        and each.__name__ not in cc.__all__
    ]
    return sorted(own, key=lambda each: each.__name__)
