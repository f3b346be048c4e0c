import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import copula_core as cc
from copula_core.diagonal.editing import moved

T = np.array([0.1, 0.3, 0.5, 0.7, 0.9])
START = np.column_stack([T, T**2])
MOVES = st.tuples(st.integers(0, 4), st.tuples(*[st.floats(-0.5, 1.5)] * 2))


@given(st.lists(MOVES, min_size=1, max_size=6))
def test_any_drags_leave_a_diagonal_with_a_copula(moves):
    points = START
    for index, place in moves:
        points = moved(points, index, place)
    assert np.all(np.diff(points[:, 0]) > 0)
    copula = cc.maxent_from_diagonal(cc.Diagonal.from_points(*points.T))
    np.testing.assert_allclose(copula.diagonal_cdf(points[:, 0]), points[:, 1], atol=1e-9)


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        ((0.52, 0.3), (0.52, 0.3)),
        ((0.4, 0.605), (0.505, 0.5)),
        ((0.4, -0.2), (0.4, 0)),
        ((0.8, 0.1), (0.6, 0.2)),
    ],
)
def test_a_point_goes_to_the_nearest_allowed_place(place, expected):
    assert moved(START, 2, place)[2] == pytest.approx(expected)


def test_other_points_move_only_if_they_must():
    np.testing.assert_allclose(np.delete(moved(START, 2, (0.5, 0.3)), 2, 0), np.delete(START, 2, 0))
    np.testing.assert_allclose(moved(START, 2, (0.5, 0.02))[:, 1], [0.01, 0.02, 0.02, 0.42, 0.81])
