"""Runs farm lives: one by one, in batches for workers, or with an event log."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numba
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from uq.arrays import Floats
from uq.availability.accounts import Lives, settle
from uq.availability.energy import Production
from uq.availability.engine.loop import live
from uq.availability.engine.meters import LOG_EVENTS, WAVE, WIND
from uq.availability.engine.state import State
from uq.availability.farm import Farm
from uq.availability.feasibility import check_farm
from uq.availability.numbers import select, side_by_side
from uq.availability.packing import Layout, lay_out
from uq.availability.plant import PLANT_PARTS
from uq.availability.resources import Crew
from uq.availability.size import jobs_per_life
from uq.availability.storms import StormModel

_JOBS_PER_BATCH = 150_000  # about a tenth of a second
_MOST_PER_BATCH = 50


class Batch(NamedTuple):
    farm: Farm
    seeds: list[int]


def simulate(farm: Farm, seeds: Sequence[int]) -> Lives:
    """One life for each seed. Farms that are run on the same seeds share their failures and weather.

    >>> from uq.availability import Crew, Failure, Farm
    >>> fault = Failure(name="fault", rho=8.766, hours=100)  # one in 1,000 hours
    >>> farm = Farm(turbines=20, years=10, crew=Crew(technicians=40, shift_hours=24), failures=(fault,))
    >>> print(f"{simulate(farm, range(50)).availability.mean():.2f}")
    0.91
    """
    check_farm(farm, len(seeds))
    return Lives.join([run_batch(batch) for batch in batches(farm, seeds)])


def batches(farm: Farm, seeds: Sequence[int]) -> list[Batch]:
    rows = len(farm.tasks) * (farm.turbines + 12 * farm.years)  # of jobs and readings, which take memory
    size = int(np.clip(_JOBS_PER_BATCH / (1 + np.mean(jobs_per_life(farm)) + rows), 1, _MOST_PER_BATCH))
    size = min(size, math.ceil(len(seeds) / 8))
    spans = [slice(start, min(start + size, len(seeds))) for start in range(0, len(seeds), size)]
    return [Batch(select(farm, span), [int(seed) for seed in seeds[span]]) for span in spans]


def run_batch(batch: Batch) -> Lives:
    farm, lives = batch.farm, len(batch.seeds)
    layout = lay_out(farm, batch.seeds)
    readings, access = _blank_readings(farm, layout), np.ones((lives, len(farm.vessels)))
    limits = side_by_side([limit for vessel in farm.vessels for limit in vessel.limits], lives)
    for index in range(lives):
        state = layout.life(index)
        live(state, readings[index])
        if farm.weather is not None:
            first = -layout.weather.first_hour[index]
            _shares_within(state.weather, first, math.ceil(farm.hours), limits[index], access[index])
    return settle(farm, readings, layout.tables.meters["level"], access)


def compile_engine() -> None:
    """Compiles the kernels, or loads them from Numba's cache."""
    production = Production(power_curve=((4, 0), (12, 1)), weibull_scale=9.0, weibull_shape=2.0)
    weather = StormModel(accessibility=0.5)
    farm = Farm(turbines=1, years=0.1, crew=Crew(technicians=1), weather=weather, production=production)
    run_batch(Batch(farm, [0]))


def _blank_readings(farm: Farm, layout: Layout) -> Floats:
    lives, meters = layout.tables.meters.shape
    return np.empty((lives, 1 + math.ceil(12 * farm.years - 1e-9), meters))


def _logged(farm: Farm, seed: int, entries: int) -> State:
    layout = lay_out(farm, [seed], entries)
    live(state := layout.life(0), _blank_readings(farm, layout)[0])
    return state


@numba.njit(cache=True, nogil=True)
def _shares_within(weather: Floats, first: int, hours: int, limits: Floats, shares: Floats) -> None:
    """`limits` holds a wave height and a wind speed for each of the `shares`."""
    wave, wind = weather[WAVE, first : first + hours], weather[WIND, first : first + hours]
    for index in range(len(shares)):
        count, waves, winds = 0, limits[2 * index], limits[2 * index + 1]
        for hour in range(len(wave)):
            count += (wave[hour] <= waves) & (wind[hour] <= winds)
        shares[index] = count / hours


def event_log(farm: Farm, seed: int) -> pd.DataFrame:
    """Everything that happens in one life of a farm of plain numbers. Turbines count from 1.

    The warm-up has negative hours. A farm with a plant has the further column `plant`.
    """
    state = _logged(farm, seed, entries=_logged(farm, seed, 0).clock["logged"])
    log = state.log[np.argsort(state.log["hour"].round(6), kind="stable")]
    tasks = [farm.tasks[origin].name for origin in state.tasks["origin"]]
    on_turbine = (log["asset"] >= 0) & (log["asset"] < farm.turbines)
    vessels = [f"{fleet.name} {number + 1}" for fleet in farm.fleets for number in range(fleet.count)]

    def named(column: str, names: Sequence[str]) -> NDArray[np.object_]:
        return np.array([*names, ""], dtype=object)[log[column]]  # NONE picks the last

    frame = pd.DataFrame(
        {
            "hour": log["hour"],
            "event": named("what", LOG_EVENTS),
            "turbine": pd.Series(log["asset"] + 1, dtype="Int64").where(on_turbine),
            "task": named("task", tasks),
            "vessel": named("vessel", vessels),
        }
    )
    if (plant := farm.plant) is None:
        return frame
    parts = [f"{part[:-1]} {number + 1}" for part in PLANT_PARTS for number in range(plant.count(part))]
    return frame.assign(plant=named("asset", [""] * farm.turbines + parts))
