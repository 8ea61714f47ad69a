"""A limit on the power, against the capped curve in a Rayleigh wind."""

import re

import numpy as np
import pandas as pd
import pytest

import uq
from studies import lognormal, records, records_study

CURVE = [[3, 0], [12, 2000], [25, 2000]]


def mwh(mean_wind, most_kw):
    speeds = np.arange(0.005, 25, 0.01)
    shares = 0.01 * np.pi / 2 * speeds / mean_wind**2 * np.exp(-np.pi / 4 * (speeds / mean_wind) ** 2)
    return 8.766 * shares @ np.minimum(np.interp(speeds, *zip(*CURVE, strict=True)), most_kw)


def limited(limit, weather, mean_wind):
    """One turbine, whose fault is never repaired."""
    fault = {"name": "converter", "serial": {"share": 1, "after_years": 0}, "power_limit": limit}
    farm = {"turbines": 1, "years": 3, "crew": {"technicians": 2}, "weather": weather}
    return {
        "availability": farm | {"failures": [fault | {"hours": 1, "lead_hours": 50_000}]},
        "turbine": {"power_curve": CURVE},
        "site": {"mean_wind_speed": mean_wind},
    }


@pytest.mark.parametrize("limit", [0.2, 0.5])
def test_a_limit_cuts_the_sites_wind_and_not_the_weather_tables(limit):
    time = pd.date_range("2001-01-01", "2002-12-31 23:00", freq="h")
    wind = 6 / 0.886 * np.random.default_rng(0).weibull(2, len(time))
    weather = {
        "table": pd.DataFrame({"time": time, "wind": wind}),
        "columns": {"time": "time", "wind_speed": "wind"},
    }
    result = uq.run({"format": 1, "draws": 8} | limited(limit, weather, 9))
    assert result.quantities["farm_energy_per_year"].mean == pytest.approx(mwh(9, 2000 * limit), rel=0.015)


def test_the_run_bounds_what_derating_and_a_limit_take_twice():
    wind = 9 * np.random.default_rng(1).weibull(2, 3000)
    study = records_study(records(2 + wind, wind=wind), draws=30, design={"del_1hz": 40.0})
    study |= limited(0.5, {"accessibility": 0.9}, 8) | {"reliability": {"miner_sum": lognormal(0.1)}}
    result = uq.run(study | {"derating": {"derated_power_kw": 1000, "del_ratios": [0.8]}})
    text = result.warnings[result.warning_codes.index("derating-overlaps")]
    most = 1 + float(re.search(r"([\d.]+)% higher", text)[1]) / 100
    assert most * result.quantities["farm_energy_per_year"].mean == pytest.approx(mwh(8, 1000), rel=0.03)
