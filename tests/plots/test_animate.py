import base64

import numpy as np
import pandas as pd
import pytest

import copula_core as cc
from copula_core.plots import style
from copula_core.plots.animation import Frame, animation, value_labels

THETAS = [0.5, 2, 4, 8]


def clayton(theta):
    return cc.parametric("clayton", theta=theta)


def clayton_density(u, v, theta):
    return (1 + theta) * (u * v) ** (-1 - theta) * (u**-theta + v**-theta - 1) ** (-2 - 1 / theta)


def numbers(values):
    if isinstance(values, dict):
        return np.frombuffer(base64.b64decode(values["bdata"]), values["dtype"])
    return np.asarray(values, dtype=float)


@pytest.fixture(scope="module")
def moving():
    return cc.animate(clayton, THETAS, label="θ")


def test_each_frame_has_the_density_and_the_cross_section_at_its_value(moving):
    contour, _, section = moving.data
    u, t = numbers(contour.x)[5:-5], numbers(section.x)
    for theta, frame in zip(THETAS, moving.frames, strict=True):
        assert frame.traces == (0, 2)
        image = numbers(frame.data[0].z).reshape(71, 71)[5:-5, 5:-5]
        assert image == pytest.approx(clayton_density(u, u[:, None], theta), rel=1e-5)
        assert numbers(frame.data[1].y) == pytest.approx(clayton_density(t, t, theta))


def test_the_slider_and_the_buttons_lead_to_the_frames(moving):
    (slider,), (menu,) = moving.layout.sliders, moving.layout.updatemenus
    assert slider.currentvalue.prefix == "θ = "
    assert [step.label for step in slider.steps] == ["0.5", "2", "4", "8"]
    assert [step.args[0][0] for step in slider.steps] == [frame.name for frame in moving.frames]
    assert [button.label for button in menu.buttons] == ["Play", "Pause"]


def test_levels_and_axes_are_fixed_and_suit_all_frames(moving):
    for frame in moving.frames:
        assert not frame.layout.to_plotly_json()
        assert frame.data[0].to_plotly_json().keys() == {"type", "z"}
    assert moving.data[0].contours == cc.plot(clayton(4)).data[0].contours
    low, high = moving.layout.yaxis2.range
    assert low == 0
    assert 1 < high / clayton_density(0.5, 0.5, 8) < 3


def test_several_models_share_levels_and_fits_show_their_data():
    sample = cc.Sample.from_data(*clayton(2).sample(100, seed=1).T)

    def models(grid):
        return {"Truth": clayton(2), f"Grid {grid}": cc.fit(sample, "spline", degree=1, grid=grid)}

    moving = cc.animate(models, range(2, 5), scale="normal")
    truth, estimate = moving.data[:2]
    assert truth.contours == estimate.contours
    assert truth.x[0] < -2
    assert "Data ± 2 s.e." in [trace.name for trace in moving.data]
    assert all(0 not in frame.traces for frame in moving.frames)
    assert [frame.layout.annotations[1].text for frame in moving.frames] == [
        f"Grid {grid}" for grid in (2, 3, 4)
    ]


def test_a_trace_or_a_panel_that_a_frame_lacks_is_hidden_there():
    def chart(*heights):
        lines = [style.line([0, 1], [0, each], "A", "red") for each in heights]
        return style.figure(lines, "Lines", ("x", "y"))

    frames = [Frame(0, {}, {"a": chart(1)}), Frame(1, {}, {"a": chart(1, 5), "b": chart(2)})]
    drawn = animation(frames, "k")
    assert [trace["visible"] for trace in drawn["data"]] == [True, False, False]
    assert drawn["frames"][1]["traces"] == [1, 2]
    assert all(trace["visible"] for trace in drawn["frames"][1]["data"])
    assert drawn["layout"]["yaxis"]["range"] == pytest.approx([-0.2, 5.2])


def test_joined_panels_keep_their_shape_their_marks_and_a_readable_logarithmic_axis():
    def frame(width, least):
        square = style.square_figure([style.dots([0], [0])], "Square", ("x", "y"), (0, width))
        curve = style.line([0, 1], [1, least], None, "red")
        mark = {"type": "line", "x0": 0, "x1": 1, "y0": 0, "y1": 1, "yref": "y domain"}
        tail = style.figure([curve], "Tail", ("x", "y"), y={"type": "log"}, shapes=[mark])
        return Frame(width, {"square": square}, {"tail": tail})

    layout = animation([frame(1, 0.1), frame(2, 1e-5), frame(4, 1e-300)], "k")["layout"]
    assert (layout["xaxis"]["range"], layout["yaxis"]["scaleratio"]) == ([0, 4], 4)
    assert layout["yaxis2"]["range"][0] == pytest.approx(-5.2)
    assert [(each["xref"], each["yref"]) for each in layout["shapes"]] == [("x2", "y2 domain")]


def test_users_text_stays_text():
    moving = cc.animate(lambda name: {name: clayton(2)}, ["<b>a</b>", "$b$"], "</script>")
    slider = moving.layout.sliders[0]
    assert slider.currentvalue.prefix == "&lt;/script&gt; = "
    assert [step.label for step in slider.steps] == ["&lt;b&gt;a&lt;/b&gt;", "&#36;b&#36;"]
    assert "<b>a" not in moving.to_html(include_plotlyjs=False)


@pytest.mark.parametrize(
    ("values", "labels"),
    [
        (np.arange(-0.3, 0.15, 0.1), ["-0.3", "-0.2", "-0.1", "0", "0.1"]),
        ([1 / 3, 1 / 3, 20_000], ["0.3333", "0.3333", "20000"]),
        ([2000.25, 2000.5], ["2000.25", "2000.5"]),
        ([1e-15, 2e-15], ["1e-15", "2e-15"]),
        (pd.date_range("2020", periods=2, freq="YS"), ["2020-01-01", "2021-01-01"]),
    ],
)
def test_labels_are_short_and_tell_the_values_apart(values, labels):
    assert value_labels(list(values)) == labels


@pytest.mark.parametrize(
    ("model", "values", "message"),
    [
        (clayton(2), [1, 2], "a function from a value to a model"),
        (clayton, 3, "values must be a list"),
        (clayton, "12", "values must be a list"),
        (clayton, [1], "2 to 200"),
        (clayton, iter(int, 1), "2 to 200"),
        (clayton, [1, -5], "At θ = -5: .*theta"),
        (lambda theta: None, [1, 2], "At θ = 1: The function returned None"),
    ],
)
def test_bad_input_is_named(model, values, message):
    with pytest.raises(cc.InputError, match=message):
        cc.animate(model, values, "θ")
