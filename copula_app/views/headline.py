"""The sentence above a picture that has no choice of scale."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ..ui import text


def headline(sentence: str = "") -> DeltaGenerator:
    """Draw the sentence, or return its place for a live picture to fill."""
    place = st.container(key="sentence")
    if sentence:
        with place:
            text.show_sentence(sentence)
    return place
