"""Refuses work whose shortest visit fits no shift, charter or weather window."""

import dataclasses
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uq.arrays import Floats
from uq.availability.engine.meters import WAVE, WIND
from uq.availability.farm import Farm, work_limits
from uq.availability.numbers import select
from uq.availability.record import WeatherRecord
from uq.availability.resources import Crew, Limits, Vessel
from uq.availability.storms import StormModel
from uq.availability.tasks import Task, key_of
from uq.availability.weather import Weather
from uq.errors import InputError

_TRIAL_YEARS = 30  # of the storm model, searched for a window
_ROUNDING = 1e-6


def check_visits(farm: Farm) -> None:
    hardest: dict[int, list[tuple[int, int]]] = {}
    for place, task in enumerate(farm.tasks):
        for index in farm.fleets_of(task):
            vessel = farm.fleets[index]
            _check_time(farm, vessel, task)
            if farm.weather is not None and (vessel.has_limits or task.has_limits):
                for life in _hardest_lives(farm, vessel, task):
                    hardest.setdefault(life, []).append((place, index))
    for life, pairs in hardest.items():
        plain = select(farm, life)
        spells = cache(partial(_calm_spells, *_all_weather(plain)))  # tasks share their vessels' limits
        for place, index in pairs:
            _check_windows(plain, spells, plain.fleets[index], plain.tasks[place])


def _at_turbine(vessel: Vessel, task: Task) -> Any:
    """The shortest stay that makes progress."""
    if vessel.tow:
        return np.maximum(vessel.tow.disconnect_hours, vessel.tow.reconnect_hours)
    return (
        vessel.positioning_hours + task.least_hours + (0 if vessel.round_the_clock else vessel.release_hours)
    )


def visit_hours(farm: Farm, vessel: Vessel, task: Task) -> Any:
    """The shortest visit that makes progress on the farthest turbine."""
    farthest = max(farm.remoteness or (1.0,))
    if vessel.tow:
        return _at_turbine(vessel, task) + (vessel.travel_hours + vessel.tow.hours) * farthest
    if vessel.round_the_clock or vessel.stays_on_site:
        return _at_turbine(vessel, task) + vessel.transfer_hours
    return _at_turbine(vessel, task) + 2 * vessel.travel_hours * farthest


def _shift_hours(crew: Crew, task: Task) -> Any:
    """The longest a team may be away. Overtime counts only for work that one visit finishes."""
    one_visit = task.hours == task.least_hours
    return np.where(crew.endless, np.inf, crew.shift_hours + one_visit * crew.overtime_hours)


def _check_time(farm: Farm, vessel: Vessel, task: Task) -> None:
    visit, charter = visit_hours(farm, vessel, task), vessel.charter
    if vessel.tow or not vessel.round_the_clock:
        remedy = "Lengthen the shift, shorten the travel, or let the work be interrupted."
        on_shift = task.least_hours if vessel.tow else visit
        _require_room(task, on_shift, _shift_hours(farm.crew, task), "a shift allows", remedy)
    if vessel.rotation_days:
        on_site = 24 * vessel.rotation_days - vessel.port_call_hours
        _require_room(task, visit, on_site, "a rotation allows", "Raise rotation_days.")
    sailing = (vessel.round_the_clock or vessel.stays_on_site) * (not vessel.tow) * vessel.travel_hours
    if charter and charter.seasons:
        season = 24 * max(end - first for first, end in charter.seasons) - sailing
        _require_room(task, visit, season, "its season allows", "Lengthen charter.seasons.")
    if charter and not charter.extend and not charter.scheduled:
        remedy = "Raise charter.days, or set extend = true."
        # Even work that takes no time needs a hire that lasts, or the vessel is called again without end.
        _require_room(
            task, np.maximum(visit, 2 * _ROUNDING), 24 * charter.days - sailing, "its charter allows", remedy
        )


def _require_room(task: Task, visit: Any, room: Any, what: str, remedy: str) -> None:
    visit, room = np.broadcast_arrays(np.atleast_1d(visit), room)
    worst = int(np.argmax(visit - room))
    if visit[worst] > room[worst] + _ROUNDING:
        some = " in some draws" if (visit <= room).any() else ""
        raise InputError(
            f"this work can never be done{some}: the shortest visit takes {visit[worst]:.4g} hours with "
            f"travel, and {what} {max(room[worst], 0):.4g}",
            remedy,
            at=key_of(task),
        )


def _hardest_lives(farm: Farm, vessel: Vessel, task: Task) -> Iterator[int]:
    lowest = [*vessel.transit_limits, *work_limits(task, vessel), -visit_hours(farm, vessel, task)]
    if isinstance(farm.weather, StormModel):
        lowest += [farm.weather.accessibility, farm.weather.storm_hours]
    yield from sorted({int(np.argmin(values)) for values in lowest})


def _all_weather(farm: Farm) -> tuple[Floats, Floats]:
    """The waves and wind that the farm can meet."""
    if isinstance(record := farm.weather, WeatherRecord):
        hours = record.used_hours()
        wave, wind = (
            np.zeros(len(hours)) if row is None else row[hours] for row in (record.wave, record.wind)
        )
        return wave, wind
    rows = Weather(dataclasses.replace(farm, years=_TRIAL_YEARS, warm_up_years=0), seeds=[0]).rows(0)
    return rows[WAVE], rows[WIND]


def _calm_spells(wave: Floats, wind: Floats, max_wave: float, max_wind: float) -> NDArray[np.intp]:
    """A row of their starts and one of their ends."""
    calm = (wave <= max_wave) & (wind <= max_wind)
    return np.flatnonzero(np.diff(calm, prepend=False, append=False)).reshape(-1, 2).T


def _longest_on_shift(starts: NDArray[np.intp], ends: NDArray[np.intp], crew: Crew, away: float) -> float:
    """A spell's best shift is the one under way when it starts, or else the first to start inside it."""
    longest = 0.0
    for shift in range(crew.shifts_per_day):
        first = crew.start_hour + shift * crew.shift_hours
        under_way = first + 24 * np.floor((starts - first) / 24)
        for begins in (under_way, under_way + 24):
            hours = np.minimum(ends, begins + away) - np.maximum(starts, begins)
            longest = max(longest, hours[starts < begins + crew.shift_hours].max(initial=0.0))
    return longest


def _check_windows(farm: Farm, spells: Callable[..., NDArray[np.intp]], vessel: Vessel, task: Task) -> None:
    visit, stay = visit_hours(farm, vessel, task), _at_turbine(vessel, task)
    needs: list[tuple[Limits, float]] = [(vessel.transit_limits, visit), (work_limits(task, vessel), stay)]
    if vessel.round_the_clock and not vessel.tow and needs[0][0] != needs[1][0]:
        sailing = vessel.has_transit_limits * bool(vessel.charter) * vessel.travel_hours
        needs[0] = vessel.transit_limits, max(visit - task.least_hours, sailing)
    for (max_wave, max_wind), hours in needs:
        starts, ends = spells(float(max_wave), float(max_wind))
        if vessel.keeps_no_shifts or farm.crew.endless:
            longest = float((ends - starts).max(initial=0))
        else:
            longest = _longest_on_shift(starts, ends, farm.crew, float(_shift_hours(farm.crew, task)))
        what = f"the longest weather window for {vessel.name!r} is"
        remedy = "Check the limits and the weather's units, or let the work be interrupted."
        _require_room(task, max(hours, 2 * _ROUNDING), longest, what, remedy)
