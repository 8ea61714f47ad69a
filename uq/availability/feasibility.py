"""Refuses, before any life is run, a farm that does not fit together and work that could never be done."""

from typing import Any

import numpy as np

from uq.availability import visits
from uq.availability.farm import Farm
from uq.availability.numbers import select
from uq.availability.plant import PLANT_PARTS, PartAge, Plant
from uq.availability.resources import Vessel
from uq.availability.size import check_size
from uq.availability.storms import StormModel
from uq.availability.tasks import Failure, Servicing, Task, as_names, key_of
from uq.availability.weather import has_energy, has_hourly_wind, has_waves, mean_power, yields
from uq.errors import InputError, suggest

_SHORTEST_STORMS = 3
_ROUNDING = 1e-6


def check_farm(farm: Farm, lives: int) -> None:
    """Errors are placed by the keys of the study's section."""
    _check_types(farm)
    if farm.plant is not None:
        _check_plant(farm, farm.plant)
    for task in farm.tasks:
        _check_place(farm, task)
        _check_vessels(farm, task)
    for known in farm.part_ages:
        _check_ages(farm, known)
    check_size(farm, lives)
    shifts = np.max(farm.crew.shift_hours) * farm.crew.shifts_per_day
    cause = "the shifts of one day add up to more than 24 hours"
    _refuse(shifts > 24 + _ROUNDING, cause, "Shorten them, or lower shifts_per_day.", "crew.shift_hours")
    if isinstance(farm.weather, StormModel):
        cause = f"storms of under {_SHORTEST_STORMS} hours cannot be resolved in hourly weather"
        short = farm.weather.storm_hours < _SHORTEST_STORMS
        _refuse(short, cause, "Give their mean length in hours.", "weather.storm_hours")
    for task in farm.tasks:
        for index in farm.fleets_of(task):
            vessel = farm.fleets[index]
            _check_resources(farm, task, vessel)
            if farm.weather is not None:
                _check_weather_is_known(farm, vessel, f"vessels.{vessel.name}")
                _check_weather_is_known(farm, task, key_of(task))
    visits.check_visits(farm)


def _refuse(wrong: Any, cause: str, remedy: str, at: str | None = None) -> None:
    if np.any(wrong):
        raise InputError(cause, remedy, at=at)


def _check_types(farm: Farm) -> None:
    count = sum(kind.count for kind in farm.types)
    cause = f"the types have {count:,} turbines, and the farm has {farm.turbines:,}"
    _refuse(count != farm.turbines, cause, "Make them agree.", "turbine_types")
    productions = [farm.production_of(select(kind, 0)) for kind in farm.types]
    for kind, production in zip(farm.types, select(tuple(productions), 0), strict=True):
        at = f"turbine_types.{kind.name}"
        _refuse(kind.name in PLANT_PARTS, "this name is taken by the plant", "Choose another.", at)
        unknown = not yields(farm, production) and any(yields(farm, other) for other in productions)
        remedy = "Give it a power_curve or gross_energy_mwh."
        _refuse(unknown, "this type's energy is unknown, but that of others is known", remedy, at)
        if has_energy(farm) and production.power_curve is not None:
            idle = mean_power(farm.weather, production) == 0
            _refuse(idle, "the power curve gives no energy in this wind", "Give wind in m/s and power in kW.")


def _check_plant(farm: Farm, plant: Plant) -> None:
    cause = f"the strings hold {sum(plant.strings):,} turbines, and the farm has {farm.turbines:,}"
    _refuse(sum(plant.strings) != farm.turbines, cause, "Put each turbine on one string.", "plant.strings")
    cause = f"{plant.substations} substations share {len(plant.strings)} strings"
    _refuse(plant.substations > len(plant.strings), cause, "Give each a string or more.", "plant.substations")
    if counts := plant.strings_per_substation:
        wrong = len(counts) != plant.substations or sum(counts) != len(plant.strings)
        remedy = "Give one number for each substation, and let them add up to the strings."
        _refuse(wrong, f"this does not say how {cause}", remedy, "plant.strings_per_substation")
    if plant.export_capacity is not None:
        _refuse(
            plant.export_capacity * plant.export_cables < 1 - _ROUNDING,
            "the export cables together could not carry the rated power",
            "Give the share that one of them carries. A standing limit belongs in other_losses.",
            "plant.export_capacity",
        )


def _check_ages(farm: Farm, known: PartAge) -> None:
    parts = [task.part_name for task in farm.failures]
    if known.part not in parts:
        raise InputError(
            f"there is no part {known.part!r}", suggest(known.part, parts, "parts"), at="part_ages"
        )
    fits = len(known.turbines) == len(known.years) and all(0 <= one < farm.turbines for one in known.turbines)
    remedy = "Give one age of 0 or more for each turbine, numbered from 0."
    wrong = not fits or min(known.years, default=0) < 0
    _refuse(wrong, f"the ages of {known.part!r} do not fit the farm", remedy, "part_ages")


def _check_place(farm: Farm, task: Task) -> None:
    names, at = as_names(task.applies_to), f"{key_of(task)}.applies_to"
    known = [*(kind.name for kind in farm.turbine_types), *PLANT_PARTS]
    for name in names:
        if name not in known:
            raise InputError(f"there is no turbine type or plant {name!r}", suggest(name, known), at=at)
    _refuse(task.on_plant and len(names) > 1, "a task is for one part of the plant", "Split it.", at)
    _refuse(task.on_plant and not farm.plant, "the farm has no plant", "Add [availability.plant].", at)
    if isinstance(task, Servicing) and task.at_age_years is not None:
        cause = "work that falls due at an age must make its part younger"
        _refuse(task.renewal <= 0, cause, "Give a renewal above 0.", f"{key_of(task)}.renewal")
    if isinstance(task, Failure):
        cause = "a fault that stops the output cannot let it run during the work"
        _refuse(
            task.stops & (not task.stop_for_work), cause, "Remove this key.", f"{key_of(task)}.stop_for_work"
        )


def _check_vessels(farm: Farm, task: Task) -> None:
    vessels, names, at = {v.name: v for v in farm.vessels}, as_names(task.vessel), f"{key_of(task)}.vessel"
    for name in names:
        if name not in vessels:
            raise InputError(f"there is no vessel {name!r}", suggest(name, vessels, "vessels"), at=at)
    _refuse(len(set(names)) < len(names), "a vessel is named twice", "Name it once.", at)
    if any(vessels[name].tow for name in names):
        _refuse(len(names) > 1, "a tug cannot be one of several vessels", "Name it alone.", at)
        _refuse(task.on_plant, "only turbines can be towed", "Name another vessel.", at)
    charters = [vessels[name].charter for name in names]
    late = (charter and charter.seasons and charter.first_year - 1 >= farm.years for charter in charters)
    if names and all(late):
        cause = f"{task.name!r} can never be done: this vessel's first season lies after the life"
        raise InputError(cause, "Give an earlier year.", at=f"vessels.{names[0]}.charter.first_year")
    if names and not any(vessels[name].count for name in names):
        cause = f"{task.name!r} can never be done: it needs this vessel, and there are none"
        raise InputError(cause, "Give 1 or more.", at=f"vessels.{names[0]}.count")


def _check_resources(farm: Farm, task: Task, vessel: Vessel) -> None:
    needs = f"this work can never be done: it needs {task.technicians} technicians"
    at, crew = f"{key_of(task)}.technicians", farm.crew.technicians
    if vessel.technicians and not vessel.keeps_no_shifts:
        cause = f"{needs}, and {vessel.name!r} has {vessel.technicians}"
        _refuse(task.technicians > vessel.technicians, cause, "Raise its technicians.", at)
    else:
        ashore = vessel.tow is not None or not vessel.brings_crew
        _refuse(
            ashore and task.technicians > crew,
            f"{needs}, and a shift has {crew}",
            "Raise crew.technicians.",
            at,
        )
        cause = f"{needs}, and {vessel.name!r} carries {vessel.capacity}"
        crowded = task.technicians > vessel.capacity and not vessel.tow
        _refuse(crowded, cause, "Raise its capacity, or use another vessel.", at)
    charter = vessel.charter
    if charter and not charter.scheduled and len(as_names(task.vessel)) == 1:
        users = [other for other in farm.tasks if vessel.name in as_names(other.vessel)]
        kinds = {kind.name: kind.count for one in users if not one.on_plant for kind in farm.types_of(one)}
        most = sum(kinds.values()) + sum(farm.units_of(one) for one in users if one.on_plant)
        _refuse(
            (charter.batch > most) & np.isinf(charter.max_wait_days),
            "the vessel is never called: "
            f"it waits for {charter.batch} jobs on {most} turbines or other parts",
            "Lower the batch, or give max_wait_days.",
            f"vessels.{vessel.name}.charter.batch",
        )


def _check_weather_is_known(farm: Farm, limited: Vessel | Task, at: str) -> None:
    source = "Add [site]" if isinstance(farm.weather, StormModel) else "Name weather.columns.wind_speed"
    what = "vessel" if isinstance(limited, Vessel) else "task"
    for key, known, limit, lacks, remedy in (
        ("max_wave_height", has_waves(farm), "wave", "waves", "Name weather.columns.wave_height"),
        ("max_wind_speed", has_hourly_wind(farm), "wind", "wind", source),
    ):
        for name in (key, f"transit_{key}"):
            cause = f"this {what} has a {limit} limit, but the weather has no {lacks}"
            given = getattr(limited, name, None) is not None
            _refuse(given and not known, cause, f"{remedy}, or remove the limit.", f"{at}.{name}")
