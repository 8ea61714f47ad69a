"""Lays a farm's lives out as the engine's tables, in their state before anything has happened."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from uq.availability.engine import meters, state
from uq.availability.engine.state import NONE, State, Table
from uq.availability.farm import Farm
from uq.availability.numbers import Number
from uq.availability.packing import assets, fleets, tasks
from uq.availability.packing.tables import from_columns, from_rows, stream
from uq.availability.weather import Weather
from uq.constants import HOURS_PER_YEAR


class Layout(NamedTuple):
    """Each table has a first axis for the lives: laid out one by one, they would keep the threads waiting."""

    tables: State
    weather: Weather

    def life(self, index: int) -> State:
        """Its weather lasts until the next life is asked for."""
        return State._make([*(table[index] for table in self.tables[:-1]), self.weather.rows(index)])


def first_meters(farm: Farm) -> tuple[int, int]:
    """Of the tasks and of the fleets."""
    first = meters.FARM_METERS + len(farm.types) * meters.TYPE_METERS
    return first, first + len(farm.tasks) * meters.TASK_METERS


def lay_out(farm: Farm, seeds: Sequence[int], log_entries: int = 0) -> Layout:
    lives, windows, (first_task, first_fleet) = len(seeds), tasks.Windows(), first_meters(farm)
    weather = Weather(farm, [stream(seed, "weather") for seed in seeds])
    task_rows, options = tasks.task_rows(farm, windows, first_task, meters.TASK_METERS)
    task_table = from_rows(state.TASK, lives, task_rows)
    task_streams = _streams(seeds, [f"task {task.name}" for task in farm.tasks])
    task_table["stream"] = task_streams[:, task_table["origin"][0]]
    seasons = [fleets.season_rows(farm, vessel.charter) for vessel in farm.fleets]
    fleet_table = _fleet_table(farm, seeds, windows, [len(rows) for rows in seasons], first_fleet)
    asset_table = assets.asset_table(farm, weather.rated)
    jobs = assets.job_table(farm, asset_table)
    vessels, stops = fleets.vessel_table(farm, fleet_table)
    orders = sum(
        farm.units_of(task) + row["reorder_at"] + 2
        for task, row in zip(farm.failures, task_rows, strict=False)
        if np.any(task.lead_hours)
    )
    tables = State(
        clock=from_rows(state.CLOCK, lives, [_clock(farm, seeds, weather)])[:, 0],
        crew=from_rows(state.CREW, lives, [fleets.crew_row(farm.crew)])[:, 0],
        assets=asset_table,
        holds=np.zeros((*asset_table.shape, len(meters.CAUSES)), np.int16),
        tasks=task_table,
        options=from_rows(state.OPTION, lives, options),
        jobs=jobs,
        queues=from_columns(state.QUEUE, lives, 2 * len(task_rows), first=NONE),
        orders=from_columns(state.ORDER, lives, orders, next=np.arange(orders) + 1),
        windows=from_rows(state.WINDOW, lives, [_window(farm, *limits) for limits in windows]),
        fleets=fleet_table,
        vessels=vessels,
        stops=from_columns(state.SPAN, lives, stops),
        seasons=from_rows(state.SPAN, lives, [row for rows in seasons for row in rows]),
        # At most one event is pending for each job, vessel, order and stop on a route.
        agenda=from_columns(state.EVENT, lives, jobs.shape[1] + vessels.shape[1] + orders + stops + 1),
        arisings=from_columns(state.EVENT, *asset_table.shape),
        meters=_meters(farm, task_table, fleet_table),
        log=from_columns(state.ENTRY, lives, log_entries),
        weather=None,
    )
    return Layout(tables, weather)


def _streams(seeds: Sequence[int], names: list[str]) -> Table:
    return np.array([[stream(seed, name) for name in names] for seed in seeds], np.uint64)


def _clock(farm: Farm, seeds: Sequence[int], weather: Weather) -> tasks.Row:
    start = -farm.warm_up * HOURS_PER_YEAR
    foreseen = (farm.forecast_hours == math.inf) & (farm.forecast_error == 0)
    return {
        "start_hour": start,
        "now": start,
        "review_at": start,
        "end_hour": farm.hours,
        "first_hour": weather.first_hour,
        "energy_step": weather.step,
        "turbines": farm.turbines,
        "finish_begun_work": farm.finish_begun_work,
        "forecast_hours": farm.forecast_hours,
        "forecast_error": farm.forecast_error,
        "perfect_forecast": farm.weather is None or foreseen,
        "issued_at": -math.inf,
        "stream": _streams(seeds, ["forecast"])[:, 0],
    }


def _fleet_table(
    farm: Farm, seeds: Sequence[int], windows: tasks.Windows, seasons: list[int], first_meter: int
) -> Table:
    table = from_rows(state.FLEET, len(seeds), [fleets.fleet_row(vessel, windows) for vessel in farm.fleets])
    table["season"][:, 1:] = np.cumsum(seasons[:-1])
    table["first_vessel"] = table["count"].cumsum(axis=1) - table["count"]
    table["meters"] = first_meter + np.arange(len(seasons)) * meters.FLEET_METERS
    table["stream"][:, : len(farm.vessels)] = _streams(seeds, [f"vessel {one.name}" for one in farm.vessels])
    return table


def _window(farm: Farm, wave: Number, wind: Number) -> tasks.Row:
    limited = farm.weather is not None and np.minimum(wave, wind) < math.inf
    spell = {"since": -math.inf, "until": np.where(limited, -math.inf, math.inf), "calm": True}
    return {"max_wave_height": wave, "max_wind_speed": wind, "issued_at": -math.inf} | spell


def _meters(farm: Farm, task_table: Table, fleet_table: Table) -> Table:
    of_tasks, of_fleets = task_table[0], fleet_table[0]
    levels = np.zeros(of_fleets["meters"][-1] + meters.FLEET_METERS)
    gross = meters.FARM_METERS + np.arange(len(farm.types)) * meters.TYPE_METERS + meters.GROSS_ENERGY
    levels[gross] = [kind.count for kind in farm.types]
    levels[of_tasks["meters"] + meters.ON_SHELF] = of_tasks["shelf"]
    levels[of_fleets["meters"] + meters.HIRED] = of_fleets["on_hire"]
    return from_columns(state.METER, len(task_table), len(levels), level=levels)
