"""Six short lessons, each with one idea and one live picture."""

import streamlit as st

from copula_app import shell, widgets
from copula_app.lessons import LESSONS

with shell.page("lessons"):
    lesson = LESSONS[widgets.tabs("lesson", list(LESSONS))]
    words, picture = st.columns([1, 2.3], gap="medium")
    with words:
        st.subheader(lesson.idea, anchor=False)
        st.write(lesson.explanation)
        st.info(f"**Try it.** {lesson.exercise}")
        name, state = lesson.draw(picture)
    page = shell.PAGES[name]
    picture.page_link(
        page.script,
        label=f"Open this on the {page.menu} page",
        icon=":material/arrow_forward:",
        query_params=state,
    )
