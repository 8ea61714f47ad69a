"""Waves and yaw errors from a side that was not simulated."""

import numpy as np
import pandas as pd
import pytest

import uq
from tests.load_sets import Runs, at_angle, study_of
from tests.studies import rayleigh_share, warned

SITE = {"mean_wind_speed": 10, "weibull_shape": 2}


@pytest.fixture
def runs(tmp_path):
    return Runs(tmp_path)


def run(runs, condition, simulated, case, **loads):
    rows = [(runs.write(f"{own}.csv", 10, (300 + 20 * abs(own), 1000)), 10, own) for own in simulated]
    listed = runs.table(rows, ("file", "wind_speed", condition), "runs.csv")
    cases = [{"name": "sea", "runs": listed} | case]
    return uq.run(study_of({"cases": cases, "wind_bins": [3, 25]} | (loads or {"channel": "Mx"}), site=SITE))


def scatter(name, shares):
    return {
        "scatter": pd.DataFrame({"wind_speed": 10, name: list(shares), "probability": list(shares.values())})
    }


def side_side(runs, shares):
    rates = (share * runs.rate(f"{own}.csv", load=lambda frame: frame["Mx"]) for own, share in shares.items())
    return (rayleigh_share(3, 25) * sum(rates)) ** 0.25


def test_waves_take_the_mirrored_or_the_opposite_run(runs):
    seen = scatter("misalignment", {0: 0.3, 30: 0.1, -30: 0.2, 270: 0.15, 150: 0.15, 180: 0.1})
    result = run(runs, "misalignment", (0, 30, 90), seen)
    assert result.quantities["del_1hz"].mean == pytest.approx(side_side(runs, {0: 0.4, 30: 0.45, 90: 0.15}))
    assert warned(result, "from the opposite side") and not result.alerts


def test_waves_far_from_any_run_say_how_far(runs):
    result = run(runs, "misalignment", (0, 30), scatter("misalignment", {0: 0.7, -60: 0.2, 90: 0.1}))
    assert any("30.0% of the time of sea, the waves are 30 to 60°" in text for text in result.alerts)


def test_a_yaw_error_takes_the_mirrored_run_or_else_the_nearest(runs):
    result = run(runs, "yaw_error", (0, 8), {"yaw_error_shares": {-8: 0.2, 0: 0.5, 8: 0.1, -20: 0.2}})
    assert result.quantities["del_1hz"].mean == pytest.approx(side_side(runs, {0: 0.5, 8: 0.5}))
    assert any("takes the nearest, which is 12° away in yaw" in text for text in result.alerts)


@pytest.mark.parametrize("yaw_errors", [(0, 8), (-8, 0, 8)])
def test_a_mirror_turns_the_yaw_error_and_the_waves_together(runs, yaw_errors):
    rows = [(runs.write(f"{own}.csv", 10, (600 + 30 * own, 1000)), 10, own, 60) for own in yaw_errors]
    listed = runs.table(rows, ("file", "wind_speed", "yaw_error", "misalignment"), "runs.csv")
    case = {"name": "sea", "runs": listed, "yaw_error_shares": {-8: 0.1, 0: 0.5, 8: 0.4}}
    loads = {"cases": [case | scatter("misalignment", {-60: 1.0})], "wind_bins": [3, 25], "channel": "Mx"}
    result = uq.run(study_of(loads, site=SITE))
    if -8 in yaw_errors:
        assert result.quantities["del_1hz"].mean == pytest.approx(side_side(runs, {8: 0.1, 0: 0.5, -8: 0.4}))
    assert any("40.0% of the time" in text and "16° away in yaw" in text for text in result.alerts) != (
        -8 in yaw_errors
    )


def test_a_ring_exchanges_its_points_and_an_oblique_point_gets_a_caution(runs):
    seen, ring = scatter("misalignment", {60: 0.7, -60: 0.3}), {"name": "ring", "moments": ["Mx", "My"]}
    result = run(runs, "misalignment", (60,), seen, channels=[ring | {"angles": 12}])
    rates = [
        sum(
            share * runs.rate("60.csv", load=at_angle(own))
            for own, share in ((angle, 0.7), (180 - angle, 0.3))
        )
        for angle in range(0, 180, 30)
    ]
    assert result.quantities["del_1hz"].mean == pytest.approx((rayleigh_share(3, 25) * max(rates)) ** 0.25)
    point = run(runs, "misalignment", (60,), seen, channels=[ring | {"angle_deg": 45}])
    assert not result.alerts and any("a run that is 120° away" in text for text in point.alerts)


def test_a_ring_with_an_axial_force_is_mirrored_about_its_fore_aft_moment(runs):
    seen, ring = (
        scatter("misalignment", {60: 0.6, -60: 0.4}),
        {"name": "ring", "axial_force": "Fz", "angles": 12},
    )
    ring |= {"cross_section": {"modulus_m3": 1.0, "area_m2": 1.0}}
    orders = [{"moments": ["Mx", "My"]}, {"moments": ["My", "Mx"], "fore_aft": "My"}]
    assumed, given = (
        run(Runs(runs.folder), "misalignment", (60,), seen, channels=[ring | own]) for own in orders
    )
    runs.write("60.csv", 10, (1500, 1000))

    def rate(angle):
        return runs.rate("60.csv", load=lambda frame: (at_angle(angle)(frame) + frame["Fz"]) / 1000)

    exact = max(0.6 * rate(angle) + 0.4 * rate(180 - angle) for angle in range(0, 360, 30))
    for result in (assumed, given):
        assert result.quantities["del_1hz"].mean == pytest.approx((rayleigh_share(3, 25) * exact) ** 0.25)
    assert "fore-aft-assumed" in assumed.warning_codes and not given.alerts


def test_one_run_for_a_wide_range_of_heights_says_what_it_misses(runs):
    heights = {1.2: 0.3, 2: 0.45, 2.45: 0.25}
    wide = {1: 0.35, 2: 0.3, 3: 0.35}
    missing = 1 - 2**4 / np.dot(list(wide.values()), np.array(list(wide)) ** 4)
    assert warned(run(runs, "wave_height", (2,), scatter("wave_height", wide)), f"by about {missing:.0%}")
    narrow = run(runs, "wave_height", tuple(heights), scatter("wave_height", heights))
    assert "wave-classes-wide" not in narrow.warning_codes
