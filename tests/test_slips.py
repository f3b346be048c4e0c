"""Natural slips work, or get a short InputError that shows the right call."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import copula_core as cc
from copula_core.options import called_as

COPULA = cc.parametric("clayton", theta=2)
POINTS = COPULA.sample(200, seed=1)
X, Y = POINTS.T
PAIR = pd.DataFrame({"rain": X, "flow": Y})
FRAME = pd.DataFrame({"site": "a", "rain": X, "flow": Y})
TABLE = cc.Table(FRAME, ["rain", "flow"])
SAMPLE = cc.Sample.from_data(X, Y)
FIT = cc.fit(SAMPLE, "parametric", family="clayton")
BY_NAME = "cc.Sample.from_data(frame['rain'], frame['flow'])"

SLIPS = [
    (lambda: cc.fit(X, Y), "cc.Sample.from_data(x, y)"),
    (lambda: cc.fit(list(X), list(Y)), "cc.Sample.from_data(x, y)"),
    (lambda: cc.fit(PAIR.rain, PAIR.flow), "cc.Sample.from_data(x, y)"),
    (lambda: cc.fit(X, Y, "spline"), "cc.fit(cc.Sample.from_data(x, y)"),
    (lambda: cc.fit(FRAME), BY_NAME),
    (lambda: cc.fit(POINTS), "data[:, 0], data[:, 1]"),
    (lambda: cc.fit(POINTS.T), "data[0], data[1]"),
    (lambda: cc.fit(TABLE), "table.pair('rain', 'flow')"),
    (lambda: cc.fit(FIT), "fit.sample"),
    (lambda: cc.fit(COPULA), "copula.sample("),
    (lambda: cc.fit("data.csv"), "cc.read_table("),
    (lambda: cc.fit(SAMPLE, "Gumbel"), 'cc.fit(sample, "parametric", family="gumbel")'),
    (lambda: cc.fit(SAMPLE, COPULA), 'family="clayton"'),
    (lambda: cc.fit(SAMPLE, family="gumbel"), 'cc.fit(sample, "parametric", family='),
    (lambda: cc.fit(SAMPLE, Y), "ndarray of shape (200,)"),
    (lambda: cc.fit(SAMPLE, "spline", degree=X), "whole number"),
    (lambda: cc.fit(SAMPLE, "spline", knots=["a"] * 500), "list of numbers"),
    (lambda: cc.fit(SAMPLE, "parametric", rotation=X), "0, 90, 180 or 270"),
    (lambda: cc.fit(SAMPLE, "x" * 5000), "Choose from"),
    (lambda: cc.Sample(X, Y), "cc.Sample.from_data(x, y)"),
    (lambda: cc.Sample.from_data(X), "cc.Sample.from_data(x, y)"),
    (lambda: cc.Sample.from_data(FRAME), BY_NAME),
    (lambda: cc.Sample.from_data(FRAME, "rain", "flow"), BY_NAME),
    (lambda: cc.Sample.from_data(TABLE), "table.pair("),
    (lambda: cc.Sample.from_data(X, Y, X), "Choose from: random"),
    (lambda: cc.Sample.from_data(["a" * 5000] * 200, Y), "not numeric"),
    (lambda: cc.JointModel(SAMPLE, COPULA), "cc.JointModel(copula, sample)"),
    (lambda: cc.JointModel(COPULA), "cc.JointModel(copula, sample)"),
    (lambda: cc.JointModel(COPULA, X, Y), "cc.JointModel(copula, sample)"),
    (lambda: cc.JointModel(COPULA, FRAME), BY_NAME),
    (lambda: cc.dumps(FIT), "cc.dumps(fit.copula)"),
    (lambda: cc.dumps(COPULA, "model.json"), "write_text(cc.dumps(copula))"),
    (lambda: cc.loads("model.json"), "read_text()"),
    (lambda: cc.loads(Path("model.json")), "read_text()"),
    (lambda: cc.loads(io.StringIO("{}")), "read_text()"),
    (lambda: cc.parametric("clayton", 2), 'cc.parametric("clayton", theta=2)'),
    (lambda: cc.parametric("clayton", theta=X), "must be a number"),
    (lambda: cc.parametric("independence", tau=X), "must be a number"),
    (lambda: COPULA.pdf(POINTS), "copula.pdf(*points.T)"),
    (lambda: COPULA.conditional_cdf(0.5, 0.5), "given_u=u"),
    (lambda: COPULA.sample(10, random_state=0), "seed=0"),
    (lambda: COPULA.sample(POINTS), "whole number"),
]


@pytest.mark.parametrize(("slip", "way_out"), SLIPS, ids=[way_out for _, way_out in SLIPS])
def test_a_slip_gets_a_short_way_out(slip, way_out):
    with pytest.raises(cc.InputError) as refusal:
        slip()
    message = str(refusal.value)
    assert way_out in message
    assert len(message) < 350
    assert f"{X[0]:.10f}"[:6] not in message


@pytest.mark.parametrize("data", [PAIR, POINTS])
def test_two_columns_in_one_object_make_a_sample(data):
    assert np.array_equal(cc.Sample.from_data(data).v, SAMPLE.v)
    assert np.array_equal(cc.Sample.from_uniform(data).v, Y)


def test_a_frame_lends_its_names():
    assert cc.Sample.from_data(PAIR).names == ("rain", "flow")


def test_a_joint_model_takes_a_fit():
    expected = cc.JointModel(FIT.copula, SAMPLE).both_exceed(0.7, 0.8)
    assert cc.JointModel(FIT, SAMPLE).both_exceed(0.7, 0.8) == expected
    assert cc.JointModel(FIT).both_exceed(0.7, 0.8) == expected


def test_a_fit_points_to_its_copula():
    with pytest.raises(AttributeError, match=r"fit\.copula\.pdf"):
        FIT.pdf(0.5, 0.5)


def test_a_fault_inside_a_function_is_not_blamed_on_the_call():
    with pytest.raises(TypeError, match="has no len"):
        called_as("size(items)")(lambda items: len(items))(3)
