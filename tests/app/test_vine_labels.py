"""Columns of labels on the Vine page."""

import numpy as np
import pytest

from ..vines.support import normal_rows
from .support import checked, choose, control, figures, opened, upload, words

pytestmark = pytest.mark.slow
QUICK = {"edge_method": "checkerboard", "trees": "1"}


def test_the_species_is_a_default_column_and_a_condition():
    app = opened("vine", QUICK | {"view": "what-if"})
    assert figures(app)["shift_4"]["layout"]["xaxis"]["ticktext"] == [
        "Adelie",
        "Chinstrap",
        "Gentoo",
    ]
    choose(choose(app, "Condition on", ["Species"]), "Species", "Gentoo")
    assert "If Species is Gentoo, the median of" in words(app)
    assert "If Species is Gentoo" in words(opened("vine", app.query_params))


@pytest.mark.parametrize(
    "link",
    [
        {"view": "What if"},
        {"given0_c42bfc2e_mode": "At least"},
        {"example": "Penguin bills"},
    ],
)
def test_links_from_before_labels_keep_their_four_columns(link):
    app = opened("vine", QUICK | link)
    for each in (checked(app), opened("vine", app.query_params)):
        assert len(control(each, "Columns").value) == 4


def test_a_scale_is_conditioned_on_by_its_labels():
    frame = normal_rows(200)[["a", "b"]].round(2)
    frame["b"] = np.array(["low", "medium", "high"])[np.digitize(frame["b"], [-0.5, 0.5])]
    app = upload(opened("vine", QUICK | {"view": "what-if"}), "mine.csv", frame)
    assert "the most common label of b is high" in words(app)
    choose(choose(app, "Condition on", ["b"]), "b", "medium")
    assert "If b is medium" in words(app)
