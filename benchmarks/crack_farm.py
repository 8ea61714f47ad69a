"""Inspection plans for 74 turbines with four welds each, all inspected once, on synthetic loads."""

import resource
import time

import numpy as np
import pandas as pd
from timing import report

import uq

TURBINES = [f"T{number:02}" for number in range(1, 75)]
RATIOS = {"door": 1.0, "flange": 0.95, "can": 0.9, "bracket": 0.85}
DETECTION = {"model": "dnv-normal"}


def study() -> dict:
    """Each turbine has 200 ten-minute records of counted cycles. Three have a known crack."""
    rng, frames = np.random.default_rng(1), []
    times = pd.date_range("2024-01-01", periods=200, freq="43h")
    for name, level in zip(TURBINES, rng.uniform(0.85, 1.1, len(TURBINES)), strict=True):
        sizes = level * rng.lognormal(0, 0.15, len(times))
        for share, count in ((1.0, 0.5), (0.5, 6), (0.25, 60)):
            frames.append(
                pd.DataFrame({"turbine": name, "time": times, "range": 60 * share * sizes, "count": count})
            )
    found = [
        {
            "age_years": 10,
            "turbine": name,
            "weld": "door",
            "found": True,
            "depth_mm": 1.0,
            "sizing_error_mm": 0.5,
        }
        for name in TURBINES[:3]
    ]
    clean = [(TURBINES[3:], list(RATIOS)), (TURBINES[:3], list(RATIOS)[1:])]
    nothing = [{"age_years": 10, "turbine": names, "weld": welds, "found": False} for names, welds in clean]
    return {
        "format": 1,
        "synthetic": True,
        "draws": 2000,
        "life_extension": {"age_years": 12, "end_age_years": 40},
        "reliability": {"model": "jcss"},
        "loads": {
            "table": pd.concat(frames),
            "columns": {"time": "time", "range": "range", "turbine": "turbine"},
            "unit": "MPa",
            "wohler_exponent": 3,
            "channels": [{"name": "tower", "detail": {"curve": {"model": "dnv-d-air"}, "thickness_mm": 40}}],
        },
        "crack": {
            "model": "jcss-air-fe",
            "threshold": 0,
            "weld_toe": {"thickness_mm": 40, "attachment_length_mm": 30},
            "welds": [{"name": name, "stress_ratio": ratio} for name, ratio in RATIOS.items()],
            "inspections": [one | {"detection": DETECTION} for one in (*found, *nothing)],
            "methods": [
                {"name": name, "detection": {"model": name}} for name in ("dnv-good", "dnv-normal", "dnv-bad")
            ],
        },
    }


if __name__ == "__main__":
    uq.run(
        {
            "format": 1,
            "crack": {
                "model": "jcss-air",
                "critical_depth_mm": 20,
                "stress_range_mpa": 50,
                "cycles_per_year": 1e4,
            },
        }
    )
    started, used = time.perf_counter(), time.process_time()
    result = uq.run(study(), cache=False)
    seconds, cores = time.perf_counter() - started, time.process_time() - used
    started = time.perf_counter()
    uq.run({key: value for key, value in study().items() if key != "crack"}, cache=False)
    without = time.perf_counter() - started
    welds = result.tables["crack_welds"]
    what = f"{len(welds)} welds, {(welds['planned_visits'] > 0).sum()} of them with a plan"
    report(what, f"{seconds:.0f} s, {cores:.0f} s of all cores", "about a minute", seconds < 75)
    report("The same study without its cracks", f"{without:.0f} s", "none", True)
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    report("Its memory", f"{gigabytes:.2f} GB", "under 2 GB", gigabytes < 2)
    errors = welds["end_probability_mc_error"] / welds["end_probability"]
    report(
        "The median Monte Carlo error of a weld's failure probability", f"{errors.median():.1%}", "none", True
    )
