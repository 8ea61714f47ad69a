"""The first page speaks of the load that governs, over the periods that the study gives."""

import pandas as pd
import pytest

import uq
from studies import lognormal, rayleigh_share, warned

EDGES = [3, 7, 11, 15, 19, 25]
TOWER = [3000, 6000, 9000, 10000, 12000]
RUNS = pd.DataFrame({"u": [5, 9, 13, 17, 22] * 2, "tower": TOWER * 2, "blade": [1, 2, 2.6, 3, 3.4] * 2})
SCATTER = {"miner_sum": lognormal(0.3), "load_factor": lognormal(0.1)}


def study(channels, **sections):
    loads = {"table": RUNS, "rows": "simulations", "columns": {"wind_speed": "u"}, "n_eq": 600}
    loads |= {"wohler_exponent": 4, "wind_bins": EDGES, "channels": channels}
    return {"format": 1, "draws": 200, "site": {"mean_wind_speed": 8.5}, "loads": loads} | sections


def derated(channels, ratios, **sections):
    derating = {"derated_power_kw": 600, "wind_range": [11, 15], "del_ratios": ratios}
    ages = {"age_years": 14, "end_age_years": 25}
    own = {"derating": derating, "reliability": SCATTER, "life_extension": ages}
    return uq.run(study(channels, turbine={"model": "vestas-v52", "cut_in": 3}, **own, **sections))


def damage_left(dels, ratio, m):
    damage = [rayleigh_share(*EDGES[at : at + 2], 8.5) * own**m for at, own in enumerate(dels)]
    return 1 - damage[2] * (1 - ratio**m) / sum(damage)


def test_the_gain_of_derating_is_that_of_the_governing_channel():
    channels = [
        {"name": "tower", "design_del_1hz": 20000},
        {"name": "blade", "wohler_exponent": 10, "design_del_1hz": 3.8},
    ]
    summary = derated(channels, {"tower": 0.7, "blade": 1.15}).summary()
    gain = 1 / damage_left([1, 2, 2.6, 3, 3.4], 1.15, 10) - 1
    assert "For blade, derating" in summary
    assert f"by {100 * gain:.1f}" in summary


def test_derating_that_ends_is_credited_with_its_own_years():
    periods = [{"name": "derated", "from_age": "now", "derating": True}, {"name": "normal", "from_age": 16}]
    result = derated([{"name": "tower", "design_del_1hz": 10500}], [0.7], history={"periods": periods})
    years = 2 * (1 - damage_left(TOWER, 0.7, 4))
    assert f"runs for 2 years in all. That changes the life by {years:+.2f} years" in result.summary()


def test_no_design_check_is_said_to_pass_while_one_fails():
    channels = [
        {"name": "tower", "design_del_1hz": 7000, "reliability": SCATTER},
        {"name": "blade", "wohler_exponent": 10, "design_del_1hz": 9},
    ]
    result = uq.run(study(channels))
    damage = sum(rayleigh_share(*EDGES[at : at + 2], 8.5) * own**4 for at, own in enumerate(TOWER))
    assert damage / 7000**4 == pytest.approx(1.12, abs=0.005)
    assert "deterministic check passes" not in result.summary()
    assert "tower has a Miner sum of 1.12" in result.summary()


def test_a_scenario_is_told_that_the_periods_replace_its_count_of_events():
    own = study(
        [{"name": "tower", "design_del_1hz": 10500}],
        life_extension={"age_years": 14},
        history={"periods": [{"name": "later", "from_age": "now", "events": {"trip": 9}}]},
        scenarios=[{"name": "more", "set": {"loads.events.trip.per_year": 50}}],
    )
    own["loads"]["events"] = [{"name": "trip", "per_year": 5, "dels": {"tower": 9000}, "n_eq": 600}]
    assert warned(uq.run(own), "every coming period gives that event its own count")
