import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from uq.errors import InputError
from uq.wind import effective_turbulence
from uq.wind.wakes import Neighbours, added_sigma

# Distance, thrust coefficient, and the added intensity of STF2017TurbulenceModel in PyWake 2.6.20.
PYWAKE = [
    (4, 0.8, 0.196939219336461),
    (7, 0.8, 0.12884953550742653),
    (3, 0.3, 0.17001654631512264),
    (9.5, 0.05, 0.028178354011879788),
    (5, 1.0, 0.18181818181818182),
]


@pytest.mark.parametrize(("distance", "thrust", "intensity"), PYWAKE)
def test_wake_term_matches_recorded_pywake_values(distance, thrust, intensity):
    assert added_sigma(12.0, distance, thrust) == pytest.approx(12 * intensity, rel=1e-12)


@pytest.mark.slow
def test_layout_matches_pywake():
    from py_wake.turbulence_models.stf import IECWeight, STF2017TurbulenceModel

    offsets = np.array([[0, 4.0], [0.5, 8], [5, -1], [-6, -6], [-11, 0]])
    rose = np.array([0.4, 0.1, 0.2, 0.3])
    angles = np.radians(np.arange(0.025, 360, 0.05))
    along = offsets @ [np.sin(angles), np.cos(angles)]
    across = offsets @ [np.cos(angles), -np.sin(angles)]
    added = STF2017TurbulenceModel(weight_function=IECWeight()).calc_added_turbulence(
        WS_ilk=None,
        dw_ijlk=along[:, None, :, None],
        cw_ijlk=across[:, None, :, None],
        D_src_il=np.ones((5, 1)),
        TI_ilk=None,
        ct_ilk=np.full((5, 1, 1), 0.8),
    )
    weights = rose[np.round(np.degrees(angles) / 90).astype(int) % 4]
    theirs = np.average(np.hypot(added.max(axis=0).ravel(), 0.1) ** 4, weights=weights) ** 0.25
    assert Neighbours.in_layout(offsets, rose).effective_sigma(1, 0.1, 0.8, 4) == pytest.approx(
        theirs, rel=1e-3
    )


def test_eight_neighbours_by_hand():
    waked = (10 / (1.5 + 0.8 * 4 / 0.8**0.5)) ** 2 + 1.4**2
    expected = (0.52 * 1.4**4 + 0.48 * waked**2) ** 0.25
    assert effective_turbulence(10, 1.4, thrust=0.8, distances=[4] * 8, m=4) == pytest.approx(expected)


def test_a_square_grid_is_four_near_and_four_diagonal_neighbours():
    grid = 6.0 * np.array([(x, y) for x in range(-2, 3) for y in range(-2, 3) if x or y])
    found = Neighbours.in_layout(grid)
    np.testing.assert_allclose([found.distances, found.probabilities], [[6, 6 * 2**0.5], [0.24, 0.24]])


def test_a_wake_comes_from_where_the_wind_does():
    east = np.array([[5.0, 0]])
    assert Neighbours.in_layout(east, [0, 1, 0, 0]).probabilities == pytest.approx([21.6 / 90])
    assert Neighbours.in_layout(east, [0, 0, 0, 1]).probabilities == pytest.approx([0])


@given(st.floats(0, 30), st.floats(0.01, 5), st.floats(0, 1), st.floats(1, 15), st.floats(1, 14))
def test_wakes_never_lower_turbulence_and_end_at_ten_diameters(wind, sigma, thrust, distance, m):
    effective = effective_turbulence(wind, sigma, thrust=thrust, distances=[distance] * 8, m=m)
    assert effective >= sigma * (1 - 1e-12)
    if distance > 10 or thrust == 0:
        assert effective == pytest.approx(sigma)


def test_impossible_neighbours_are_refused():
    with pytest.raises(InputError, match="up to 16"):
        effective_turbulence(10, 1, thrust=0.8, distances=[4] * 17, m=4)
