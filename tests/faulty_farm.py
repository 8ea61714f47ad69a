"""A synthetic farm whose whole life is simulated, with faults planted in its SCADA.

It shares no code with uq. Its truth is the damage of every year of every turbine. The study sees the last two
years before now, and a reference series of the fifteen before now.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import gamma, log_ndtr, ndtr, ndtri

M, DIAMETER, INTENSITY = 4, 100.0, 0.12
AGE, DESIGN_LIFE, YEARS, HOURS = 15, 28, 45, 8766
BUILT = pd.Timestamp("2009-01-01")
PLACES = {"A": (0, 0), "B": (400, 0), "C": (800, 100), "D": (100, 600), "E": (550, 650)}
SCATTER = {"miner_sum": 0.3, "sn_constant": 0.4, "load_factor": 0.05}
IN_STATE = {"operating": 1.0, "derated": 0.8, "event": 1.5, "standstill": 0.0}
KINDS = ("offset", "jump", "step", "drift", "zeros", "frozen", "shift", "outage", "derating", "replaced")


def true_del(wind, sigma):
    return sigma**0.8 * wind**0.2 * (1 + 0.15 * np.exp(-(((wind - 11) / 4) ** 2)))


def memory(size, steps, rng):
    kept = np.exp(-1 / steps)
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], rng.standard_normal(size + 2000))[2000:]


def sigma_at(name, wind, direction, rng):
    """Lognormal ambient turbulence, and Frandsen's wakes."""
    distance = np.full(len(wind), np.inf)
    for other in PLACES.keys() - {name}:
        east, north = (np.array(PLACES[other]) - PLACES[name]) / DIAMETER
        upwind = np.abs((direction - np.degrees(np.arctan2(east, north)) + 180) % 360 - 180) < 10.8
        distance = np.where(upwind, np.minimum(distance, np.hypot(east, north)), distance)
    mean = INTENSITY * (0.75 * wind + 3.8)
    variance = np.log1p((1.4 * INTENSITY / mean) ** 2)
    ambient = mean * np.exp(np.sqrt(variance) * rng.standard_normal(len(wind)) - variance / 2)
    wake = wind / (1.5 + 0.8 * distance / np.sqrt(np.minimum(1, 7 / wind)))
    return np.hypot(ambient, np.where((wind > 3) & (wind < 25), wake, 0))


def simulations(rng):
    frames = []
    for state, count in (("operating", 500), ("event", 150), ("derated", 150)):
        wind = rng.uniform(3, 25, count)
        sigma = np.exp(rng.uniform(np.log(0.03), np.log(0.3), count)) * (0.75 * wind + 5.6)
        scatter = np.exp(0.04 * rng.standard_normal(count) - M * 0.04**2 / 2)
        dels = IN_STATE[state] * true_del(wind, sigma) * scatter
        frames.append(pd.DataFrame({"u": wind, "s": sigma, "state": state, "tower": dels}))
    return pd.concat(frames, ignore_index=True)


@dataclass
class Planted:
    turbine: str
    kind: str
    first_day: int  # of the records
    last_day: int
    size: float


@dataclass
class Farm:
    scada: pd.DataFrame
    reference: pd.DataFrame
    simulations: pd.DataFrame
    yearly: dict[str, np.ndarray]  # the mean of DEL^m in each year of each turbine's life
    planted: list[Planted] = field(default_factory=list)

    def replaced_at(self, turbine):
        return next((one.size for one in self.planted if (one.kind, one.turbine) == ("replaced", turbine)), 0)

    def design_life_del(self, turbine):
        return self.yearly[turbine][:DESIGN_LIFE].mean() ** (1 / M)

    def remaining_years(self, turbine, design_del):
        """The years from now with an annual beta of 3.3, under the damage that each year really brings."""
        miner, constant, load = (np.log1p(cov**2) for cov in SCATTER.values())
        spread = np.sqrt(miner + constant + M**2 * load)
        middle = 2 * np.sqrt(constant) + M * load / 2 - miner / 2
        yearly = np.where(np.arange(YEARS) >= self.replaced_at(turbine), self.yearly[turbine], 0)
        # A stormy year is no trend, so the years to come count with their mean.
        damage = yearly[:AGE].sum() + np.arange(300) * yearly[AGE:].mean()
        failed = ndtr((np.log(damage / DESIGN_LIFE / design_del**M) - middle) / spread)
        return int(np.argmax(-ndtri(np.diff(failed) / (1 - failed[:-1])) < 3.3))

    def study(self, design_del, end_age, draws=400, deviation=True):
        columns = {"turbine": "turbine", "wind_speed": "u", "direction": "d", "power": "p", "state": "state"}
        reference = {"table": self.reference, "columns": {"wind_speed": "u", "direction": "d"}}
        layout = pd.DataFrame(
            [(name, *at) for name, at in PLACES.items()], columns=["turbine", "east", "north"]
        )
        runs = {"table": self.simulations, "columns": {"wind_speed": "u", "wind_std": "s", "state": "state"}}
        replaced = [one for one in self.planted if one.kind == "replaced"]
        return {
            "format": 1,
            "synthetic": True,
            "draws": draws,
            "turbine": {"rotor_diameter": DIAMETER},
            "farm": {"table": layout.assign(reference_intensity=INTENSITY)},
            "scada": {
                "table": self.scada,
                "columns": columns | ({"wind_std": "s"} if deviation else {}),
                "reference": reference,
            },
            "load_response": {"simulations": runs | {"n_eq": 600}},
            "loads": {"channels": [{"name": "tower", "wohler_exponent": M, "design_del_1hz": design_del}]},
            "design": {"life_years": DESIGN_LIFE},
            "reliability": {
                name: {"dist": "lognormal", "mean": 1, "cov": cov} for name, cov in SCATTER.items()
            },
            "history": {
                "commissioned": BUILT.to_pydatetime(),
                "replacements": [
                    {"component": "tower", "turbines": [one.turbine], "age_years": one.size}
                    for one in replaced
                ],
            },
            "life_extension": {"age_years": AGE, "end_age_years": end_age},
        }


def plant(kinds, rng, days):
    """One fault of each kind, on a turbine and at a time of its own."""
    sizes = {
        "offset": (15, 90), "jump": (12, 60), "step": (0.05, 0.15), "drift": (0.05, 0.12), "shift": (1, 2.49),
        "replaced": (3, 11),
    }  # fmt: skip
    planted = []
    for kind in kinds:
        first, size = int(rng.uniform(0.15, 0.7) * days), rng.uniform(*sizes.get(kind, (1, 1)))
        last = days - 1 if kind in ("offset", "jump", "step", "drift") else first + int(rng.uniform(20, 100))
        size = round(size) if kind in ("shift", "replaced") else size
        size *= 1 if kind == "replaced" else rng.choice([-1, 1])
        planted.append(
            Planted(str(rng.choice(list(PLACES))), kind, first * (kind != "offset"), last, float(size))
        )
    return planted


def _states(wind, stopped, derated, beside=1):
    runs = (wind > 3) & (wind < 25) & ~stopped
    state = np.where(runs, np.where(derated & (wind > 9), "derated", "operating"), "standstill")
    edge = runs & ~(np.roll(runs, beside) & np.roll(runs, -beside))
    return state, np.where(
        edge, IN_STATE["event"], np.select([state == own for own in IN_STATE], list(IN_STATE.values()))
    )


def _own_wind(hourly, level, rng):
    """Ten-minute records, with the gusts that all turbines share already in `hourly`."""
    return np.maximum(level * hourly * np.exp(0.03 * rng.standard_normal(len(hourly))), 0.05)


def make_farm(seed, kinds=(), recorded_years=2):
    rng = np.random.default_rng(seed)
    hours = np.arange(YEARS * HOURS)
    season = 1 + 0.15 * np.cos(2 * np.pi * hours / HOURS)
    weather = memory(len(hours), 20, rng)
    level = season * np.exp(0.035 * rng.standard_normal(YEARS)).repeat(HOURS) * 8 / gamma(1.5)
    wind, direction = level * np.sqrt(-log_ndtr(-weather)), 265 + 55 * memory(len(hours), 30, rng)
    past = slice(0, AGE * HOURS)
    blurred = 0.95 * weather[past] + np.sqrt(1 - 0.95**2) * memory(AGE * HOURS, 6, rng)
    reference = pd.DataFrame(
        {
            "time": BUILT + pd.to_timedelta(hours[past], "h"),
            "u": 0.9 * level[past] * np.sqrt(-log_ndtr(-blurred)),
            "d": (direction[past] + rng.normal(0, 3) + 10 * memory(AGE * HOURS, 12, rng)) % 360,
        }
    )
    recorded = slice((AGE - recorded_years) * HOURS, AGE * HOURS)
    rows = 6 * recorded_years * HOURS
    gusts = np.exp(0.05 * rng.standard_normal(rows))
    day, time = (
        np.arange(rows) // 144,
        BUILT + pd.to_timedelta(recorded.start * 60 + 10 * np.arange(rows), "min"),
    )
    farm = Farm(pd.DataFrame(), reference, simulations(rng), {}, plant(kinds, rng, rows // 144))
    frames = []
    for name in PLACES:
        own, exposure = (
            [one for one in farm.planted if one.turbine == name],
            np.exp(0.025 * rng.standard_normal()),
        )

        def during(kind, own=own):
            return np.any(
                [(day >= one.first_day) & (day <= one.last_day) for one in own if one.kind == kind]
                or [day < 0],
                axis=0,
            )

        u = _own_wind(wind[recorded].repeat(6) * gusts, exposure, rng)
        d = (direction[recorded].repeat(6) + 4 * rng.standard_normal(rows)) % 360
        s, faults = sigma_at(name, u, d, rng), (rng.random(rows // 36 + 1) < 0.03).repeat(36)[:rows]
        state, factor = _states(u, faults | during("outage"), during("derating"))
        happened = ((factor * true_del(u, s)) ** M).reshape(recorded_years, -1).mean(axis=1)
        farm.yearly[name] = _other_years(name, wind, direction, exposure, rng)
        farm.yearly[name][AGE - recorded_years : AGE] = happened
        power = 2000 * np.minimum(
            (u * np.exp(0.03 * rng.standard_normal(rows)) / 11.5) ** 3, np.where(state == "derated", 0.5, 1)
        )
        frame = pd.DataFrame(
            {
                "time": time,
                "turbine": name,
                "u": u,
                "s": s,
                "d": d,
                "p": power * (state != "standstill"),
                "state": state,
            }
        )
        frames.append(_as_logged(frame, own, day))
    farm.scada = pd.concat(frames, ignore_index=True)
    return farm


def _other_years(name, wind, direction, exposure, rng):
    """One record of each hour stands for it. A stop of six hours starts in 3% of all six hours."""
    count = len(wind)
    winds = [_own_wind(wind * np.exp(0.05 * rng.standard_normal(count)), exposure, rng) for _ in range(3)]
    before, u, after = ((own > 3) & (own < 25) for own in winds)
    s = sigma_at(name, winds[1], (direction + 4 * rng.standard_normal(count)) % 360, rng)
    edge = ~(before & after) | (rng.random(count) < 2 * 0.03 / 36)
    damage = 0.97 * u * (np.where(edge, IN_STATE["event"], 1) * true_del(winds[1], s)) ** M
    return damage.reshape(YEARS, HOURS).mean(axis=1)


def _as_logged(frame, planted, day):
    for one in planted:
        rows = (day >= one.first_day) & (day <= one.last_day)
        if one.kind in ("offset", "jump"):
            frame.loc[rows, "d"] = (frame.loc[rows, "d"] + one.size) % 360
        elif one.kind in ("step", "drift"):
            share = (day[rows] - one.first_day) / (one.last_day - one.first_day) if one.kind == "drift" else 1
            frame.loc[rows, ["u", "s"]] = frame.loc[rows, ["u", "s"]].mul(1 + one.size * share, axis=0)
        elif one.kind == "shift":
            frame.loc[rows, "time"] += pd.Timedelta(hours=one.size)
    for one in planted:
        rows = (day >= one.first_day) & (day <= one.last_day)
        if one.kind == "zeros":
            frame.loc[rows, "s"] = 0.0
        elif one.kind == "frozen":
            frame.loc[rows, "u"] = frame.loc[rows, "u"].iloc[0]
    return frame.drop_duplicates("time").sort_values("time")


def matches(one, finding, start):
    """Whether a row of scada_findings is that planted fault. `start` is the first day of the records."""
    family = {"offset": "north", "jump": "north", "step": "anemometer", "drift": "anemometer"}
    if finding["turbine"] != one.turbine or not (
        finding["finding"] == one.kind or family.get(one.kind) == finding["kind"]
    ):
        return False
    first, last = ((pd.Timestamp(finding[key]) - start).days for key in ("start", "end"))
    return first <= one.last_day + 10 and last >= one.first_day - 10
