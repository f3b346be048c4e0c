"""Six short lessons, each with one idea and one live picture."""

from urllib.parse import urlencode

import streamlit as st

from copula_app import shell
from copula_app.ui import widgets
from copula_app.views.lessons import LESSONS

with shell.page("lessons"):
    lesson = LESSONS[widgets.tabs("lesson", list(LESSONS))]
    words, picture = st.columns([1, 2.3], gap="medium")
    with words:
        st.subheader(lesson.idea, anchor=False)
        st.write(lesson.explanation)
        st.info(f"**Try it.** {lesson.exercise}")
        name, state = lesson.draw(picture)
    # A new window takes its state from the URL alone; in this one, earlier choices would win.
    picture.link_button(
        f"Open this on the {shell.PAGES[name].menu} page",
        f"{name}?{urlencode(state)}",
        icon=":material/open_in_new:",
    )
