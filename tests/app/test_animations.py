"""The animations that the download menu offers."""

import threading

import pytest

import copula_core as cc
from copula_app.ui import animations, charts, scenes, widgets
from copula_app.ui.sliders import Slider
from copula_core.plots import style

from .support import live_sliders, opened


def steps(figure):
    (slider,) = figure["layout"]["sliders"]
    return [each["label"] for each in slider["steps"]], slider["active"]


def line(at, exact):
    if at["a"] < 0:
        raise cc.InputError("There is no such model.")
    drawn = style.figure([style.line([0, 1], [at["a"], at["b"]], None, "red")], "", ("x", "y"))
    return scenes.Scene([charts.strip("line", drawn)], "<i>A sentence</i>")


OTHER = {"b": Slider(0, 9, 1, 7)}


@pytest.mark.parametrize(
    ("slider", "reach", "labels", "active"),
    [
        (Slider(1, 4, 1, 3), None, "1 2 3 4", 2),
        (Slider(-2, 2, 1, 1), None, "0 1 2", 1),
        (Slider(0.0, 9.0, 0.1, 0.25), (0.05, 0.42), "0.1 0.2 0.25 0.3 0.4", 2),
        (Slider(2.0, 1e4, 1.0, 30.0, (10, 100)), None, "10 30 100", 1),
        (Slider(365.0, 366.0, 1.0, 366.0, box="date"), None, "1971-01-01 1971-01-02", 1),
    ],
)
def test_frames_lie_at_round_values_that_have_a_model(slider, reach, labels, active):
    figure = animations.over(line, OTHER | {"a": slider}, "a", reach and (lambda key: reach))
    assert steps(figure) == (labels.split(), active)
    assert list(figure["data"][0]["y"]) == [slider.value, 7]


def test_the_page_holds_its_library_and_shows_text_as_typed():
    figure = animations.over(line, OTHER | {"a": Slider(1, 4, 1, 3, label="<b>")}, "a")
    page = animations.page(figure, "</title><script>")
    assert "<title>&lt;/title&gt;&lt;script&gt;</title>" in page
    assert figure["layout"]["annotations"][0]["text"] == "&lt;i&gt;A sentence&lt;/i&gt;"
    assert "plotly.js v" in page


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "query"),
    [
        ("families", {"family": "student", "surface": "true"}),
        ("moments", {}),
        ("diagonal", {"view": "tails"}),
        ("splines", {"data.example": "okun"}),
        ("information", {"view": "Changing the margins"}),
        ("change", {}),
        ("risk", {"copulas": "Frank family"}),
        ("vine", {"view": "What if"}),
    ],
)
def test_every_slider_of_a_page_has_an_animation_that_needs_no_run(page, query, monkeypatch):
    """Streamlit makes a download in a thread that cannot see the window's state."""
    offered, made = {}, []
    monkeypatch.setattr(
        widgets, "download", lambda _, name, make, *rest: offered.update({name: make})
    )
    monkeypatch.setattr(animations, "_MOST_STEPS", 3)
    monkeypatch.setattr(animations, "page", lambda figure, title: style.to_plotly(figure))
    sliders = live_sliders(opened(page, query))
    makers = [
        make
        for name, make in offered.items()
        if name.startswith(page) and "report" not in name and name.endswith(".html")
    ]
    monkeypatch.setattr("copula_app.ui.state._window", None)
    thread = threading.Thread(target=lambda: made.extend(make() for make in makers))
    thread.start()
    thread.join()
    assert len(made) == len(sliders) > 0
    for figure in made:
        assert len(figure.frames) == len(figure.layout.sliders[0].steps) > 1
        assert figure.frames[0].data
