import numpy as np
import pytest

from copula_core.inference.independence.departure import Departure
from copula_core.plots.independence import departure_map


@pytest.mark.parametrize("largest", [1, 1.2, 2, 9])
def test_the_colour_bar_is_white_at_one_and_never_negative(largest):
    density = np.array([[largest, 1], [1, 1]])
    cells = departure_map(Departure(density, density > 1))["data"][0]
    white = next(place for place, tint in cells["colorscale"] if tint == "#f7f7f7")
    assert cells["zmin"] + white * (cells["zmax"] - cells["zmin"]) == pytest.approx(1)
    assert 0 <= cells["zmin"] < 1 <= largest <= cells["zmax"]


def test_a_star_lies_on_its_own_cell():
    marked = np.array([[False, True], [False, False]])  # low u, high v
    stars = departure_map(Departure(1.0 + marked, marked))["data"][1]
    places = np.column_stack([stars["x"], stars["y"]])
    assert places[~np.isnan(places[:, 0])].tolist() == [[0.25, 0.75]]
