"""The Vine page and the command, given a correlation matrix in place of data."""

import io
import json

import pandas as pd
import pytest

from .support import checked, choose, dataset, figures, opened, press, words

CHAIN = "a, 1\nb, 0.6, 1\nc, ?, 0.5, 1"
IMPOSSIBLE = "a, 1\nb, 0.9, 1\nc, -0.9, 0.9, 1\nd, 0, 0, 0, 1"
START = {"start": "correlations"}


@pytest.mark.slow
def test_the_example_fills_every_tab_and_leaves_the_data_alone():
    app = opened("vine", {"edge_method": "checkerboard"})
    before = dataset(app).identity
    choose(app, "Start from", "Correlations")
    assert "5 given correlations and 1 filled in" in words(app)
    assert "Materials and Delay" in words(app)
    for view, figure in {"trees": "tree", "what-if": "shift_1"}.items():
        assert figure in figures(opened("vine", START | {"view": view}))
    app.text_area[0].set_value(CHAIN)
    assert "of 3 variables" in words(checked(app))
    assert dataset(choose(app, "Start from", "Data")).identity == before


@pytest.mark.slow
def test_the_marked_tab_is_the_one_shown_after_a_change_of_source():
    app = opened("vine", START | {"matrix": CHAIN, "view": "trees", "edge_method": "checkerboard"})
    for source in ("Data", "Correlations"):
        assert "tree" in figures(choose(app, "Start from", source))
        assert app.session_state["vine__view"] == "Trees"


@pytest.mark.slow
def test_a_refused_matrix_is_replaced_by_the_nearest():
    app = opened("vine", START | {"matrix": IMPOSSIBLE})
    assert "“a”" in app.error[0].value
    assert "“d”" not in app.error[0].value
    assert not press(app, "nearest matrix").error
    assert "of 4 variables" in words(app)
    assert app.text_area[0].value != IMPOSSIBLE


@pytest.mark.slow
def test_an_upload_replaces_the_matrix_only_if_it_is_one():
    app = opened("vine", START | {"matrix": "1\n0.3 1"})
    for content, refused in ((CHAIN, False), ("x,y\n1,2\n3,4\n5,6", True)):
        app.file_uploader[0].set_value(("m.csv", content.encode(), "text/csv"))
        assert bool(checked(app).error) == refused
        assert app.text_area[0].value == CHAIN


@pytest.mark.slow
def test_the_command_saves_a_vine_with_the_stated_margins(run, tmp_path):
    (file := tmp_path / "m.txt").write_text(CHAIN)
    flags = "--correlations", "--distribution", "b=normal:100,15", "--save", tmp_path / "v.json"
    assert "Gaussian copula" in run("vine", file, *flags)[1]
    result = json.loads(run("vine", file, *flags, "--json")[1])
    assert [each["given"] for each in result["correlations"]] == [0.6, None, 0.5]
    assert result["entropy"] > result["gaussian_entropy"]
    rows = pd.read_csv(io.StringIO(run("sample", tmp_path / "v.json", "-n", 4000)[1]))
    assert (rows["b"].mean(), rows["b"].std()) == pytest.approx((100, 15), abs=1)
    assert rows.corr("spearman").loc["a", "b"] == pytest.approx(0.6, abs=0.04)


@pytest.mark.parametrize(
    ("matrix", "flags", "cause"),
    [
        ("a,1,0.5\nb,0.3,1", ["--correlations"], "b, 0.4, 1"),
        (CHAIN, ["--correlations", "--truncate", "1"], "--truncate is for data"),
        (CHAIN, ["--correlations", "--distribution", "z=normal:0,1"], "“z”"),
        (CHAIN, ["--correlations", "--distribution", "a=normal:x"], "takes numbers"),
        (CHAIN, ["--distribution", "a=normal:0,1"], "goes with --correlations"),
    ],
)
def test_the_command_refuses_in_one_line(run, tmp_path, matrix, flags, cause):
    (file := tmp_path / "m.txt").write_text(matrix)
    status, _, err = run("vine", file, *flags)
    assert (status, err.count("\n")) == (2, 1)
    assert cause in err
