"""Tiny synthetic tables and time series, in which every column varies enough for its keys to matter."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from synthetic_farm import memory, noisy_del, rayleigh

POWER_CURVE = [[3, 0], [6, 300], [9, 1100], [12, 2000], [25, 2000]]
THRUST_CURVE = [[3, 0.85], [10, 0.75], [14, 0.35], [25, 0.08]]
WINDS = (5, 10, 15, 21)
START = "2021-01-01"


def _rng(seed=0):
    return np.random.default_rng(seed)


def _ten_minutes(turbine, seed, count=1440):
    rng = _rng(seed)
    wind = rayleigh(memory(count, 8, _rng(1)), 10.5) * rng.uniform(0.96, 1.04, count) + 0.3
    sigma = 0.14 * (0.75 * wind + 3.8) * rng.lognormal(0, 0.25, count)
    runs = (wind > 3) & (wind < 25)
    kind = np.repeat(rng.choice(5, count // 3, p=[0.76, 0.06, 0.06, 0.06, 0.06]), 3)
    odd, derated, stopped, brief = (kind == number for number in range(1, 5))
    share = np.select(
        [odd, derated | brief, stopped], [rng.uniform(0, 0.01, count), rng.uniform(0.4, 1, count), 0], 1
    )
    state = np.select([~runs | stopped, derated, brief], ["standstill", "derated", "event"], "operating")
    direction = (200 + 90 * memory(count, 8, _rng(2))) % 360
    return pd.DataFrame(
        {
            "time": pd.date_range(START, periods=count, freq="10min"),
            "turbine": turbine,
            "wind": wind,
            "low_wind": wind * rng.uniform(0.85, 0.95, count),
            "spinner": wind
            * (1 - 0.35 * wind / 8 * np.exp(-((wind / 8) ** 2)))
            * rng.normal(0.9, 0.005, count),
            "sigma": sigma,
            "power": np.interp(wind, *np.transpose(POWER_CURVE)) * runs * share * rng.normal(1, 0.01, count),
            "rpm": np.minimum(6 + wind, 16) * runs * np.where(kind > 0, rng.uniform(0.2, 1, count), 1),
            "pitch": np.maximum(wind - 12, 0) * 1.5 + (kind > 0) * rng.uniform(0, 25, count),
            "direction": direction,
            "set_point": np.where(stopped, rng.uniform(0, 500, count), 2000),
            "yaw_error": rng.normal(0, 6, count),
            "state": state,
            "tower": noisy_del(wind, sigma, rng)
            * np.select([state == own for own in ("standstill", "derated", "event")], [0.2, 0.8, 1.6], 1),
        }
    )


@cache
def farm_records():
    """Ten days of two turbines, with all that a mast, a SCADA or a gauge could log."""
    return pd.concat([_ten_minutes("A", 3), _ten_minutes("B", 4)], ignore_index=True)


def records():
    return farm_records().query("turbine == 'A'").drop(columns="turbine")


@cache
def years_of_wind(years=3, step="1h"):
    time = pd.date_range("2019", str(2019 + years), freq=step, inclusive="left")
    score = memory(len(time), 12, _rng(5))
    waves = rayleigh(0.8 * score + 0.6 * memory(len(time), 12, _rng(6)), 1.3)
    return pd.DataFrame({"time": time, "wind": rayleigh(score, 9) + 0.1, "waves": waves + 0.05})


def weather():
    """Two years, the second with short gaps and a long one."""
    table = years_of_wind(2)
    return table[(table.index < 9000) | ((table.index % 400 > 1) & (table.index // 200 != 60))]


def scada_within_the_reference():
    table = years_of_wind(3, "6h").iloc[:1400]
    wind = table["wind"] * _rng().normal(1.1, 0.03, len(table))
    return table.assign(wind=wind, sigma=0.15 * wind, state="operating")


@cache
def simulated_dels(count=160):
    rng = _rng(7)
    wind = np.linspace(3.1, 24.9, count)
    sigma = np.exp(rng.uniform(np.log(0.04), np.log(0.45), count)) * (0.75 * wind + 3.8)
    more = {
        "shear": rng.uniform(0, 0.4, count),
        "density": rng.uniform(1, 1.4, count),
        "yaw_error": rng.uniform(-20, 20, count),
    }
    dels = (
        noisy_del(wind, sigma, rng)
        * (1 + more["shear"])
        * more["density"]
        * (1 + more["yaw_error"] / 100)
        / 1.45
    )
    return pd.DataFrame({"wind": wind, "sigma": sigma, "tower": dels, "state": "operating"} | more).round(4)


def simulated_states():
    """Production, idling and stops: a stop does more damage than production, and idling less."""
    rows = simulated_dels()
    others = [
        rows[::4].assign(state=state, tower=rows["tower"] * ratio)
        for state, ratio in (("standstill", 0.2), ("event", 1.6))
    ]
    return pd.concat([rows, *others], ignore_index=True)


def counted_cycles():
    rows = farm_records().iloc[:120].loc[lambda table: table.index.repeat(2), ["time", "wind"]]
    rng, size = _rng(8), len(rows)
    ranges, means = rng.uniform(5, 30, size).round(2), rng.uniform(10, 60, size).round(2)
    return rows.reset_index(drop=True).assign(
        range=ranges, mean=means, count=rng.integers(5, 50, size).astype(float)
    )


def as_levels(cycles):
    levels = {"from": cycles["mean"] - cycles["range"] / 2, "to": cycles["mean"] + cycles["range"] / 2}
    return cycles.drop(columns=["range", "mean"]).assign(**levels)


def spectrum():
    return pd.DataFrame(
        {"range": [10.5, 20.5, 40.5, 80.5], "mean": [30.0, 40, 50, 60], "cycles": [4e6, 5e5, 5e4, 4e3]}
    )


def layout():
    """A row for each turbine and sector."""
    turbines = pd.DataFrame(
        {
            "turbine": ["A", "B", "C"], "east": [0.5, 400.5, 100.5], "north": [0.5, 100.5, 500.5],
            "rotor_diameter": 80.0, "mean_wind_speed": [8.0, 8.5, 9.0], "weibull_shape": 2.1,
            "reference_intensity": 0.13, "shear": 0.2, "density": 1.22,
        }
    )  # fmt: skip
    sectors = pd.DataFrame({"sector": [0.0, 90, 180, 270], "share": [1.0, 2, 3, 6]})
    return turbines.merge(sectors, how="cross")


def case_table():
    rows = [
        (f"runs/u{wind}_t{level}_y0_s1.csv", 1000.5 - 35 * wind, None, "DLC 1.2", wind, "operating")
        for wind in WINDS
        for level in (8, 14, 24)
    ]
    rows += [
        ("idle/u10.csv", 800.5, None, "DLC 6.4", 10, "standstill"),
        ("stop.csv", None, 50.0, "DLC 4.1", 10, "operating"),
    ]
    return pd.DataFrame(rows, columns=["file", "hours_per_year", "per_year", "case", "wind_speed", "state"])


def sea_runs():
    rows = [
        (f"runs/u{wind}_t{level}_y{yaw}_s{seed}.csv", wind, height, period, angle)
        for wind in (5, 15)
        for level, height in ((8, 1), (24, 3))
        for yaw, period in ((0, 5), (8, 9))
        for seed, angle in ((1, 0), (2, 60))
    ]
    return pd.DataFrame(rows, columns=["file", "wind_speed", "wave_height", "wave_period", "misalignment"])


def sea_states(count=120):
    spans = {
        "wind_speed": (3, 25),
        "wave_height": (0.5, 3.5),
        "wave_period": (4, 10),
        "misalignment": (0, 60),
        "probability": (1, 9),
    }
    return pd.DataFrame(
        {name: _rng(seed).uniform(*span, count) for seed, (name, span) in enumerate(spans.items())}
    ).round(3)


def del_ratios():
    return pd.DataFrame(
        {"low": [3.0, 10.5, 16.5], "high": [10.5, 16.5, 25.0], "ratio": [0.9, 0.8, 0.7], "channel": "tower"}
    )


def specimens(count=24, fatigue_limit=0):
    ranges = np.tile([80.5, 120.5, 180.5, 260.5], count // 4)
    cycles = np.minimum(
        10
        ** (12.5 - 3 * np.log10(ranges - fatigue_limit) - fatigue_limit / 75 + _rng(9).normal(0, 0.2, count)),
        7e6,
    ).round()
    return pd.DataFrame(
        {"range": ranges, "cycles": cycles, "ended": np.where(cycles < 7e6, "failure", "run-out")}
    )


def crack_paths():
    cycles = np.linspace(0, 2e5, 8)
    rates = 2.5e-13 * _rng(10).lognormal(0, 0.15, 18) * (100 * np.sqrt(np.pi)) ** 3
    paths = [
        pd.DataFrame(
            {"specimen": f"S{number}", "cycles": cycles, "depth": (2**-0.5 - rate * cycles / 2) ** -2}
        )
        for number, rate in enumerate(rates)
    ]
    return pd.concat(paths, ignore_index=True).round(4)


def failure_counts():
    rng = _rng(11)
    rows = [
        (
            category,
            failures,
            20,
            float(age),
            age - 1.0,
            2010 + age,
            kind,
            "north",
            failures * rng.uniform(10, 40),
        )
        for kind in ("geared", "direct")
        for category, rate in (("Pitch", 0.4), ("Generator", 0.15), ("Grid", 0.2))
        for age in range(1, 6)
        for failures in [1 + rng.poisson(20 * rate * age**0.4)]
    ]
    names = ["category", "failures", "turbines", "age", "start_age", "year", "type", "cohort", "downtime"]
    return pd.DataFrame(rows, columns=names).round(2)


def failure_log(count=60):
    rng = _rng(12)
    time = pd.Timestamp(START) + pd.to_timedelta(np.arange(count) * 4 + 1, "h")
    hours = rng.uniform(0.5, 3, count).round(1)
    labels = {"turbine": rng.choice(["A", "B"], count), "category": rng.choice(["Pitch", "Generator"], count)}
    return pd.DataFrame(
        {"time": time, "end": time + pd.to_timedelta(hours * 60, "min").round("min"), "hours": hours} | labels
    )


def part_ages():
    return pd.DataFrame(
        {"turbine": list("ABCDEF"), "part": "gearbox", "age_years": [0.1, 1.4, 0.3, 2.2, 0.6, 1.9]}
    )


def logged_turbines():
    dates = {"commissioned": "2018-03-02", "observed_from": "2020-12-01", "observed_to": "2021-02-03"}
    return pd.DataFrame(
        {"turbine": ["A", "B", "C"], "type": "geared"}
        | {name: pd.Timestamp(day) for name, day in dates.items()}
    )


def simulation(wind, intensity, scale=1.0, seed=0, seconds=60):
    """The load grows with the wind and with its deviation, and has a tensile mean."""
    rng, time = _rng([seed, wind]), np.arange(2 * seconds + 1) / 2
    gusts, sigma = rng.normal(size=len(time)), intensity * (0.75 * wind + 3.8)
    size = scale * wind**0.3 * sigma**0.8
    loads = {
        name: mean + size * factor * rng.normal(size=len(time))
        for name, mean, factor in (
            ("tower [MPa]", 40, 1),
            ("Mx [kN m]", 0, 400),
            ("My [kN m]", 9000, 1000),
            ("Fz [kN]", -3000, 100),
        )
    }
    winds = {
        "Wind [m/s]": wind + sigma * (gusts - gusts.mean()) / gusts.std(),
        "Lee [m/s]": 0.7 * wind + 0.1 * gusts,
    }
    return pd.DataFrame({"Time [s]": time} | winds | loads).round(3)


@cache
def fast_series():
    """Two hours at 0.2 Hz around midnight, with storms, gauges, and one window that is not quite full."""
    count, rng = 1440, _rng(13)
    angle = np.arange(count) / 40
    bending = {
        f"g{bearing}": 100 * np.cos(np.radians(bearing - 30)) + rng.normal(0, 20, count)
        for bearing in (0, 120, 240)
    }
    table = pd.DataFrame(
        {
            "time": pd.date_range("2021-01-01 23:00", periods=count, freq="5s"),
            "wind": 23 + 4 * np.sin(angle) * np.sin(angle / 7) + rng.normal(0, 1.5, count),
            "lee": 20 + rng.normal(0, 1, count),
            "tower": 40 + rng.normal(0, 5, count) + 10 * np.sin(angle / 3),
            "blade": 40 + rng.normal(0, 9, count),
            "heat": 12 + 8 * np.sin(angle), "shade": 8 + 3 * np.cos(angle),
            "heading": 200 + 10 * np.sin(angle / 9),
        }
        | bending
    )  # fmt: skip
    return table.drop(index=range(300, 303))


def write_files(folder: Path) -> None:
    """What a study cannot take as a DataFrame."""
    files = {
        f"runs/u{wind}_t{level}_y{yaw}_s{seed}.csv": simulation(
            wind, level / 100, 1 + yaw / 40, seed + level + yaw
        )
        for wind in WINDS
        for level in (8, 14, 24)
        for yaw in (0, 8)
        for seed in (1, 2)
    }
    files |= {f"idle/u{wind}.csv": simulation(wind, 0.14, 0.2) for wind in (2, *WINDS, 28)}
    files |= {f"stops/u{wind}.csv": simulation(wind, 0.14, 3) for wind in WINDS}
    files |= {"stop.csv": simulation(10, 0.14, 4), "fast.csv": fast_series(), "sea_runs.csv": sea_runs()}
    files |= {"half_of_sea_runs.csv": sea_runs()[::2], "short.csv": fast_series()[:600]}
    for name, table in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        table.to_csv(folder / name, index=False)
    (folder / "broken.csv").write_text("no series\n")
