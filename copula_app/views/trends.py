"""The warning about columns that trend, with the buttons that remove the trend."""

import streamlit as st

from copula_core.base.serial import near_random_walks

from ..data.dataset import Dataset


def trend_warning(data: Dataset, consequence: str) -> None:
    if data.row_order == "trending":
        cause = "Both columns trend"
    elif data.row_order == "stationary" and near_random_walks(data.whole):
        cause = "Both columns may trend, as random walks do"
    else:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(f"{cause}, so {consequence}.")
        if not data.can_transform:
            return
        st.button("Use differences", on_click=data.use_transform, args=("differences",))
        if min(data.whole.x.min(), data.whole.y.min()) > 0:
            st.button("Use returns", on_click=data.use_transform, args=("log-returns",))
