"""Lays a farm's lives out as the engine's tables, in their state before anything has happened."""

import math
from collections.abc import Sequence
from dataclasses import replace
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


def first_meters(farm: Farm) -> tuple[int, int, int]:
    """Of the tasks, of the fleets and of the attendances."""
    tasks = meters.FARM_METERS + len(farm.types) * meters.TYPE_METERS
    fleets = tasks + len(farm.tasks) * meters.TASK_METERS
    return tasks, fleets, fleets + len(farm.fleets) * meters.FLEET_METERS


def lay_out(farm: Farm, seeds: Sequence[int], log_entries: int = 0, room: int = 1) -> Layout:
    """`room` enlarges the lists whose length cannot be known. A farm with a past starts at its present."""
    if farm.past is not None:
        farm = replace(farm, warm_up_years=0.0)
    start = (-farm.warm_up if farm.past is None else farm.present) * HOURS_PER_YEAR
    lives, windows = len(seeds), tasks.Windows()
    first_task, first_fleet, first_attendance = first_meters(farm)
    weather = Weather(farm, [stream(seed, "weather") for seed in seeds])
    task_rows, options = tasks.task_rows(farm, windows, first_task, first_attendance)
    task_table = from_rows(state.TASK, lives, task_rows)
    task_streams = _streams(seeds, [f"task {task.name}" for task in farm.tasks])
    task_table["stream"] = task_streams[:, task_table["origin"][0]]
    seasons = [fleets.season_rows(farm, vessel.charter) for vessel in farm.fleets]
    fleet_table = _fleet_table(farm, seeds, windows, [len(rows) for rows in seasons], first_fleet)
    asset_table = assets.asset_table(farm, weather.rated, start)
    jobs = assets.job_table(farm, asset_table)
    assets.set_known_ages(farm, jobs, asset_table)
    assets.set_defects(farm, jobs, asset_table, seeds, start)
    vessels, stops = fleets.vessel_table(farm, fleet_table, room)
    orders = room * (_most_orders(farm) + (_most_orders(farm.past) if farm.past else 0))
    clock = _clock(farm, seeds, weather, start) | {"has_backups": any(row["backup"] for row in options)}
    tables = State(
        clock=from_rows(state.CLOCK, lives, [clock])[:, 0],
        crew=from_rows(state.CREW, lives, [fleets.crew_row(farm.crew)])[:, 0],
        assets=asset_table,
        holds=np.zeros((*asset_table.shape, len(meters.CAUSES)), np.int16),
        tasks=task_table,
        options=from_rows(state.OPTION, lives, options),
        jobs=jobs,
        queues=from_columns(state.QUEUE, lives, len(task_rows), first=NONE),
        orders=from_columns(state.ORDER, lives, orders, next=np.arange(orders) + 1),
        needs=from_columns(state.NEED, lives, orders, next=np.arange(orders) + 1),
        windows=from_rows(state.WINDOW, lives, [_window(farm, *limits) for limits in windows]),
        fleets=fleet_table,
        vessels=vessels,
        stops=from_columns(state.SPAN, lives, stops),
        seasons=from_rows(state.SPAN, lives, [row for rows in seasons for row in rows]),
        # At most one event is pending for each job, task, vessel, order and stop on a route.
        agenda=from_columns(
            state.EVENT, lives, jobs.shape[1] + len(task_rows) + vessels.shape[1] + orders + stops + 1
        ),
        arisings=from_columns(state.EVENT, *asset_table.shape),
        meters=_meters(farm, task_table, fleet_table),
        log=from_columns(state.ENTRY, lives, log_entries),
        weather=None,
    )
    return Layout(tables, weather)


def _most_orders(farm: Farm) -> int:
    """Enough unless faults that let their turbines run pile up."""
    ordered = [task for task in farm.failures if np.any(task.lead_hours)]
    return sum(farm.units_of(task) + max(task.stock, task.reorder_at or 0) + 2 for task in ordered)


def _streams(seeds: Sequence[int], names: list[str]) -> Table:
    return np.array([[stream(seed, name) for name in names] for seed in seeds], np.uint64)


def _clock(farm: Farm, seeds: Sequence[int], weather: Weather, start: Number) -> tasks.Row:
    foreseen = (farm.forecast_hours == math.inf) & (farm.forecast_error == 0)
    return {
        "start_hour": start,
        "now": start,
        "review_at": start,
        "end_hour": farm.hours,
        "resumed": farm.past is not None,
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
    table = from_columns(state.METER, len(task_table), first_meters(farm)[2] + len(farm.attendances))
    gross = meters.FARM_METERS + np.arange(len(farm.types)) * meters.TYPE_METERS + meters.GROSS_ENERGY
    table["level"][:, gross] = [kind.count for kind in farm.types]
    first = task_table["meters"][0]
    table["level"][:, first + meters.ON_SHELF] = table["total"][:, first + meters.STOCK] = task_table["shelf"]
    table["level"][:, fleet_table["meters"][0] + meters.HIRED] = fleet_table["on_hire"]
    return table
