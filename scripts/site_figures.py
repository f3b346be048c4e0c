"""The site's lessons and its gallery of families, drawn by the dashboard's own code."""

import html
import textwrap
from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

from plotly.offline import get_plotlyjs

from copula_app.ui import animations
from copula_app.ui.densities import Display
from copula_app.ui.model_controls import Member, slider_of
from copula_app.views import families
from copula_app.views.lessons import LESSONS, Lesson
from copula_core.families import writing
from copula_core.families.catalogue import FAMILIES
from copula_core.families.model import ROTATIONS
from copula_core.plots.style import Figure

_FOLDER, _LIBRARY = "animations", "plotly.min.js"


class _Animation(NamedTuple):
    name: str
    title: str
    figure: Figure

    @property
    def path(self) -> str:
        return f"{_FOLDER}/{self.name}.html"

    def embedded(self) -> str:
        """In a frame, which docs/site.js loads when the reader gets near it."""
        layout = self.figure["layout"]
        return (
            f'<iframe class="animation" data-src="{self.path}" title="{html.escape(self.title)}" '
            f'style="aspect-ratio: {layout["width"]:.0f} / {layout["height"]:.0f}">'
            "</iframe>"
        )


def files() -> Iterator[tuple[str, str]]:
    """Each animation's page, and the one copy of plotly.js that they share."""
    yield f"{_FOLDER}/{_LIBRARY}", get_plotlyjs()
    for group in (*map(_of_lesson, LESSONS), *map(_of_family, FAMILIES)):
        for each in group.values():
            yield each.path, animations.page(each.figure, each.title, _LIBRARY)


@cache
def _of_lesson(name: str) -> dict[str, _Animation]:
    """One for each option of the lesson's choice, by its label."""
    lesson, found = LESSONS[name], {}
    options = lesson.choice.options if lesson.choice else {None: ""}
    for option, label in options.items():
        build = lesson.build(option, Display(lesson.scale or "uniform"))
        figure = animations.over(build, {lesson.key: lesson.slider}, lesson.key)
        found[_tab(lesson, label)] = _Animation(
            f"lesson-{name}-{label.lower()}".rstrip("-"), lesson.idea, figure
        )
    return found


def _tab(lesson: Lesson, option: str) -> str:
    return f"{lesson.choice.label}: {option.lower()}" if lesson.choice else ""


@cache
def _of_family(name: str) -> dict[str, _Animation]:
    """One for each of the family's parameters, by its slider's label."""
    family, member = FAMILIES[name], Member(name, 0)
    sliders = {member.key(each.name): slider_of(each) for each in family.parameters}
    build = partial(families.scene, member, Display())
    return {
        slider.label: _Animation(
            f"family-{key}", f"The {family.title} copula", animations.over(build, sliders, key)
        )
        for key, slider in sliders.items()
    }


def _in_tabs(group: dict[str, _Animation]) -> list[str]:
    if len(group) == 1:
        return [each.embedded() for each in group.values()]
    return [f'=== "{label}"\n\n    {each.embedded()}' for label, each in group.items()]


def _lessons() -> str:
    parts = []
    for number, (name, lesson) in enumerate(LESSONS.items(), 1):
        parts += [
            f"## {number}. {lesson.idea}",
            lesson.explanation,
            *_in_tabs(_of_lesson(name)),
            f"**Try it.** {lesson.exercise}",
            f'??? question "Show the answer"\n\n{textwrap.indent(lesson.answer, "    ")}',
        ]
    return "\n\n".join(parts)


def _families() -> str:
    parts = []
    for name, family in FAMILIES.items():
        parts += [f"## {family.title} (`{name}`)", *_in_tabs(_of_family(name)), writing.entry(name)]
    return "\n\n".join([*parts, "## Rotations", *map(writing.rotation, ROTATIONS[1:])])


# What stands in place of each marker in the manual's Markdown.
SECTIONS = {"<!-- lessons -->": _lessons, "<!-- families -->": _families}
