"""Runs farm lives: one by one, in batches for workers, or with an event log."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from uq.arrays import Floats
from uq.availability.accounts import Lives
from uq.availability.energy import Production
from uq.availability.engine.jit import kernel
from uq.availability.engine.loop import live
from uq.availability.engine.meters import LOG_EVENTS, WAVE, WIND
from uq.availability.engine.state import State
from uq.availability.farm import Farm
from uq.availability.feasibility import check_farm
from uq.availability.numbers import Number, select, side_by_side
from uq.availability.packing import lay_out
from uq.availability.packing.handover import hand_over, same_tasks, same_vessels
from uq.availability.plant import PLANT_PARTS
from uq.availability.resources import Crew
from uq.availability.settling import settle
from uq.availability.size import jobs_per_life
from uq.availability.storms import StormModel
from uq.constants import HOURS_PER_YEAR
from uq.errors import InputError

_JOBS_PER_BATCH = 150_000  # about a tenth of a second
_MOST_PER_BATCH = 50
_ROOMS = (1, 8, 64, 512)
_LEAST_YEARS = 0.1
T = TypeVar("T")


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


def _with_room(attempt: Callable[[int], T]) -> T:
    """The engine's lists have fixed lengths. A life gives the same numbers in longer ones."""
    for room in _ROOMS:
        try:
            return attempt(room)
        except OverflowError as error:
            full = error
    remedy = "Check the rates and lead times of faults that let a turbine run, and the times of the vessels."
    raise InputError(f"so much work piles up in a life that {full}", remedy)


class _Part:
    """The years of a batch's lives that one farm's rules hold for, and what is measured in them."""

    def __init__(self, farm: Farm, seeds: list[int], room: int, entries: int, end: Number = None) -> None:
        self.farm, self.layout = farm, lay_out(farm, seeds, entries, room)
        if end is not None:
            self.layout.tables.clock["end_hour"] = end * HOURS_PER_YEAR
        lives, meters = self.layout.tables.meters.shape
        self.readings = np.empty((lives, 1 + math.ceil(12 * farm.years - 1e-9), meters))
        self.access = np.ones((lives, len(farm.vessels)))
        self.limits = side_by_side([limit for vessel in farm.vessels for limit in vessel.limits], lives)

    def run(self, index: int, before: "tuple[Farm, State] | None" = None) -> State:
        state = self.layout.life(index)
        if before is not None:
            hand_over(*before, self.farm, state)
        live(state, self.readings[index])
        if self.farm.weather is not None:
            first, hours = -self.layout.weather.first_hour[index], math.ceil(self.farm.hours)
            _shares_within(state.weather, first, hours, self.limits[index], self.access[index])
        return state

    def settle(self, opens: bool = True, closes: bool = True) -> Lives:
        tables = self.layout.tables
        span = np.maximum(tables.clock["start_hour"], 0), tables.clock["end_hour"]
        return settle(self.farm, self.readings, tables.meters["level"], self.access, span, opens, closes)


def _run(farm: Farm, seeds: list[int], room: int, entries: int = 0) -> list[_Part]:
    """The past, if the farm has one, and its own years."""
    own = _Part(farm, seeds, room, entries)
    if farm.past is None:
        for index in range(len(seeds)):
            own.run(index)
        return [own]
    years = farm.years if np.any(farm.present) else _LEAST_YEARS
    past = _Part(replace(farm.past, years=years), seeds, room, entries, end=farm.present)
    for index in range(len(seeds)):
        own.run(index, (past.farm, past.run(index)))
    return [past, own]


def run_batch(batch: Batch) -> Lives:
    farm = batch.farm
    *past, own = _with_room(lambda room: _run(farm, batch.seeds, room))
    if not (past and np.any(farm.present)):
        return own.settle()
    places = same_tasks(farm, past[0].farm), same_vessels(farm, past[0].farm)
    return own.settle(opens=False).after(past[0].settle(closes=False), *places)


def compile_engine() -> None:
    """Compiles the kernels, or loads them from where they are kept."""
    production = Production(power_curve=((4, 0), (12, 1)), weibull_scale=9.0, weibull_shape=2.0)
    weather = StormModel(accessibility=0.5)
    farm = Farm(turbines=1, years=0.1, crew=Crew(technicians=1), weather=weather, production=production)
    run_batch(Batch(farm, [0]))


def _logged(farm: Farm, seed: int, entries: int) -> State:
    return _with_room(lambda room: _run(farm, [seed], room, entries))[-1].layout.life(0)


@kernel()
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
