"""MkDocs hooks that turn the repository's Markdown into a site, so that it needs no markup for one."""

import html
import re
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

import copula_core as cc
from copula_core.vines.copula import VineCopula
from scripts import site_figures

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

# The sections of the API reference. A test fails if a public name is in none.
API_GROUPS = {
    "Read and prepare data": ["read_table", "join", "Table", "Sample"],
    "Fit a copula": [
        "fit",
        "METHODS",
        "Fit",
        "Copula",
        "TailDependence",
        "MarginalDensities",
        "parametric",
        "ParametricCopula",
        "empirical_cdf",
    ],
    "Compare models and quantify uncertainty": [
        "compare",
        "Comparison",
        "goodness_of_fit",
        "GoodnessOfFit",
        "symmetry_test",
        "SymmetryTest",
        "constancy_test",
        "ConstancyTest",
        "bootstrap",
        "Bootstrap",
    ],
    "Test independence": ["independence_test", "IndependenceTest", "screen_pairs", "Screening"],
    "Measure dependence and information": [
        "measure",
        "gideon_hollister",
        "mutual_information",
        "Information",
        "joint_entropy",
        "JointEntropy",
        "student_information",
        "identify_student",
        "StudentIdentification",
    ],
    "Maximum entropy from moments": [
        "maxent_from_moments",
        "MomentCopula",
        "MomentFit",
        "WaldTest",
        "feasible_range",
        "Range",
        "Concordance",
        "Monomial",
        "Pearson",
        "Quadrant",
        "UserFeature",
        "MECC",
    ],
    "Maximum entropy from a diagonal section": [
        "maxent_from_diagonal",
        "Diagonal",
        "DiagonalCopula",
        "MultivariateDiagonalCopula",
        "bertino_cdf",
        "fredricks_nelsen_cdf",
        "mayor_torrens_cdf",
        "extreme_probability",
        "gaussian_tail_ratio",
    ],
    "Marginal distributions and risk": ["fit_margin", "FittedMargin", "JointModel", "Total"],
    "Dependence that varies": ["fit_conditional", "ConditionalFit"],
    "More than two variables": [
        "fit_vine",
        "maxent_from_correlations",
        "Vine",
        "VineCopula",
        "MatrixError",
    ],
    "Plot, save and load": ["plot", "animate", "dumps", "loads"],
    "Simulation studies": ["Study", "study_from_toml", "run_study", "StudyResult"],
    "Errors": ["InputError"],
}
_UNEXPORTED = {"VineCopula": VineCopula}  # no call returns it, but it is `Vine.copula`


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """The site is docs/, the files from beside it, the API reference and the animations."""
    for path in (each for pattern in _BESIDE_DOCS for each in ROOT.glob(pattern)):
        name = "index.md" if path == ROOT / "README.md" else path.relative_to(ROOT).as_posix()
        files.append(File.generated(config, name, abs_src_path=str(path)))
    files.append(File.generated(config, "api.md", content=_reference()))
    for name, content in site_figures.files():
        files.append(File.generated(config, name, content=content))
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    for marker, section in site_figures.SECTIONS.items():
        if marker in markdown:
            markdown = markdown.replace(marker, section())
    return re.sub(r"\]\((docs/|\.\./)", "](", markdown.replace("](../README.md", "](index.md"))


def on_page_content(content: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """Formulas become MathML, which browsers draw with no script."""

    def drawn(found: re.Match[str]) -> str:
        display = "block" if found[1] == "div" else "inline"
        return convert(html.unescape(found[2]), display=display)

    return _FORMULA.sub(drawn, content)


def _reference() -> str:
    lines = ["# API reference", "Import the functions and classes from `copula_core` itself."]
    for title, names in API_GROUPS.items():
        lines += [f"## {title}", *(_entry(name) for name in names)]
    return "\n\n".join(lines)


def _entry(name: str) -> str:
    """The mkdocstrings directive for a public name, or for an attribute's class."""
    thing = _UNEXPORTED.get(name) or getattr(cc, name)
    path = f"{thing.__module__}.{thing.__name__}" if callable(thing) else f"copula_core.{name}"
    return f"::: {path}\n    options:\n      inherited_members: true"
