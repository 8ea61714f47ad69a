"""A small synthetic farm whose loads follow a known law."""

import numpy as np
import pandas as pd

PLACES = {"T1": (0, 0), "T2": (450, 0), "T3": (900, 150)}
GUSTINESS = {"T1": 1.0, "T2": 1.3, "T3": 1.15}


def true_del(wind, std):
    return 100 * std**0.8 * wind**0.2


def long_term(frame):
    """The DEL of these records at m = 4, where only those in operation do damage."""
    return np.mean(np.where(frame["state"] == "Run", true_del(frame["wind"], frame["std"]), 0) ** 4) ** 0.25


def scada(days=20, start="2023-01-20"):
    rng = np.random.default_rng(3)
    time = pd.date_range(start, periods=144 * days, freq="10min")
    wind, direction = (9 * rng.weibull(2, len(time))).clip(0.5, 24).round(2), rng.uniform(0, 360, len(time))
    common = {"wind": wind, "direction": direction.round(), "state": np.where(wind > 3, "Run", "Stop")}
    common["power"] = (2000 * np.clip((wind - 3) / 9, 0, 1) ** 2).round(1)
    stds = {
        name: own * (0.4 + 0.08 * wind) * rng.lognormal(0, 0.2, len(time)) for name, own in GUSTINESS.items()
    }
    frames = [
        pd.DataFrame({"time": time, "turbine": name, "std": stds[name].round(2)} | common) for name in PLACES
    ]
    return pd.concat(frames, ignore_index=True)


def layout(**more):
    east, north = np.transpose(list(PLACES.values()))
    return pd.DataFrame(
        {"Name": list(PLACES), "Easting": east, "Northing": north, "Rotor diameter": 90} | more
    )


def simulations(factor=1.0):
    rng = np.random.default_rng(4)
    wind = rng.uniform(3, 25, 200)
    std = (0.4 + 0.08 * wind) * np.exp(rng.uniform(-0.8, 1.0, 200))
    dels = factor * true_del(wind, std) * rng.lognormal(0, 0.02, 200)
    return pd.DataFrame({"wind": wind, "sigma": std, "Tower DEL m4 [kNm]": dels})


def gauges(records, turbine):
    rows = records[(records["turbine"] == turbine) & (records["state"] == "Run")]
    noise = np.random.default_rng(5).lognormal(0, 0.03, len(rows))
    return pd.DataFrame(
        {"time": rows["time"], "DEL tower [kNm]": true_del(rows["wind"], rows["std"]) * noise}
    )


def reanalysis(first="2019", last="2024"):
    time = pd.date_range(first, last, freq="3h")
    u, v = np.random.default_rng(6).normal(1, 6, (2, len(time))).round(2)
    return pd.DataFrame({"valid_time": time, "latitude": 48.5, "longitude": 5.5, "u100": u, "v100": v})
