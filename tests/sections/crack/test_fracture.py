"""The failure assessment diagram against a hand calculation, and against years that are drawn one by one."""

import numpy as np
import pytest
from scipy.optimize import brentq

import uq
from studies import lognormal
from uq.errors import InputError
from uq.reliability.cracks.geometry import WeldToe
from uq.reliability.cracks.kernel import magnification, plate_factors

CRACK = {
    "initial_depth_mm": 1,
    "critical_depth_mm": 40,
    "paris_c": 3e-13,
    "paris_m": 3,
    "geometry_factor": 1.12,
    "stress_range_mpa": 30,
    "cycles_per_year": 1e6,
}
STEEL = {"toughness": 2000, "largest_stress_mpa": 200, "yield_strength_mpa": 355, "residual_stress_mpa": 0}
SPEED = 3e-7 * (1.12 * 30 * np.sqrt(np.pi)) ** 3 / 2  # the yearly fall of depth^-0.5


def run(fracture, **keys):
    return uq.run({"format": 1, "draws": 100, "crack": CRACK | keys | {"fracture": STEEL | fracture}})


def life(result):
    return result.quantities["crack_remaining_life_years"].p50


def line(lr):
    return (1 - 0.14 * lr**2) * (0.3 + 0.7 * np.exp(-0.65 * lr**6))


def test_the_depth_of_fracture_is_that_of_a_hand_calculation():
    # Lr = 200 / 355 = 0.5634, so Kr may be 0.9418: K = 1,884 = 1.12 x 200 x sqrt(pi a) at a = 22.51 mm.
    assert life(run({})) == pytest.approx((1 - 22.51**-0.5) / SPEED, rel=2e-3)
    # A residual stress of 355 has chi = 1 and rho = 0.0930, so 1.12 x 555 x sqrt(pi a) = 1,698 at 2.374 mm.
    assert life(run({"residual_stress_mpa": None})) == pytest.approx((1 - 2.374**-0.5) / SPEED, rel=0.01)


def test_a_stress_beyond_the_diagram_collapses_the_weld_at_once():
    tough = {"toughness": 2e4, "largest_stress_mpa": 380}
    assert life(run(tough)) < 0.01
    assert life(run(tough | {"tensile_strength_mpa": 490})) == pytest.approx((1 - 40**-0.5) / SPEED, rel=1e-3)


def test_a_weld_toe_breaks_where_its_deepest_point_or_its_ends_reach_the_line():
    """The crack hardly grows, so the stress that breaks it is that of its first shape."""
    toe, depth, half_length = WeldToe(40, 30).packed(), 10.0, 25.0
    deep, ends, *_ = plate_factors(depth / half_length, depth / 40)
    shape = max(
        deep * magnification(toe, 2, np.log(depth / 40)), ends * magnification(toe, 2, np.log(0.15 / 40))
    )
    ligament = 1 - (depth / 40) / (1 + 40 / half_length)
    bearable = brentq(lambda s: line(s / ligament / 355) - shape * s * np.sqrt(np.pi * depth) / 2000, 1, 300)
    keys = {
        "weld_toe": {"thickness_mm": 40, "attachment_length_mm": 30},
        "aspect_ratio": 0.4,
        "geometry_factor": 1,
    }
    keys |= {"initial_depth_mm": depth, "stress_range_mpa": 1}
    lives = [life(run({"largest_stress_mpa": bearable * share}, **keys)) for share in (0.99, 1.01)]
    assert lives[0] > 100 and lives[1] < 0.01


def test_each_year_draws_its_own_largest_stress():
    fracture = {"toughness": lognormal(0.2, 2000), "largest_stress_mpa": lognormal(0.2, 150)}
    clean = [{"age_years": 8, "found": False, "detection": {"mean_mm": 10}}]
    result = run(fracture, paris_c=lognormal(0.4, 3e-13), inspections=clean)
    rng, size = np.random.default_rng(1), 300_000

    def draw(cov, mean):
        return mean * rng.lognormal(-np.log1p(cov**2) / 2, np.sqrt(np.log1p(cov**2)), size)

    speed, toughness, weights = draw(0.4, SPEED), draw(0.2, 2000), np.ones(size)
    broken, too_deep = np.zeros(size, bool), np.zeros(size, bool)
    for year in range(20):
        depth, stress = np.maximum(1 - speed * (year + rng.random(size)), 1e-3) ** -2, draw(0.2, 150)
        broken |= (1.12 * stress * np.sqrt(np.pi * depth) / toughness > line(stress / 355)) | (stress > 355)
        too_deep |= 1 - speed * (year + 1) <= 40**-0.5
        if year == 7:
            weights = ~(broken | too_deep) * np.exp(-(np.maximum(1 - 8 * speed, 1e-3) ** -2) / 10)
    failed = np.average(broken | too_deep, weights=weights)
    assert result.values["crack_failure_probability"] == pytest.approx(failed, rel=0.03)
    share = 1 - np.average(too_deep, weights=weights) / failed
    assert result.values["crack_fracture_share"] == pytest.approx(share, abs=0.02)


def test_a_toughness_for_metres_is_refused():
    with pytest.raises(InputError, match=r"by 31\.6"):
        run({"toughness": 100})
