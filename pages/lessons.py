"""Short lessons, each with one idea and one live picture."""

from urllib.parse import urlencode

import streamlit as st

from copula_app import shell
from copula_app.ui import densities, links, live, sliders, widgets
from copula_app.views.lessons import LESSONS, Choice


def chosen(choice: Choice) -> object:
    default = next(iter(choice.options))
    if isinstance(default, bool):
        return widgets.switch(choice.label, choice.key, default, choice.help)
    return widgets.choice(choice.label, choice.key, choice.options, help=choice.help)


with shell.page("lessons") as page:
    with page.picture:
        name = widgets.tabs("lesson", {key: each.tab for key, each in LESSONS.items()})
        lesson = LESSONS[name]
        slider = lesson.slider
        sentence, display = densities.toolbar(fixed_scale=lesson.scale or "uniform")
    with page.controls:
        st.subheader(lesson.idea, anchor=False)
        st.write(lesson.explanation)
        value = sliders.slider(
            slider.label,
            lesson.key,
            (slider.low, slider.high),
            slider.value,
            slider.step,
            slider.help,
        )
        option = chosen(lesson.choice) if lesson.choice else None
    with page.picture:
        live.show(
            lesson.build(option, display),
            (name, display, option),
            sentence=sentence,
            numbers=page.numbers,
            click=display.click,
        )
        if lesson.scale:
            densities.legend(display)
    with page.more:
        st.info(f"**Try it.** {lesson.exercise}")
        # Its key closes it on a change of lesson, so that no answer shows before its question.
        st.expander("Show the answer", key=f"answer_{name}").write(lesson.answer)
        query = {key: links.spelt(each) for key, each in lesson.query(value, option).items()}
        # A new window takes its state from the URL alone; in this one, earlier choices would win.
        st.link_button(
            f"Open this on the {shell.PAGES[lesson.page].menu} page",
            f"{lesson.page}?{urlencode(query, doseq=True)}",
            icon=":material/open_in_new:",
        )
