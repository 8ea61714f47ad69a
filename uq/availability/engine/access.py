"""When work is possible: the shifts, and the spells of calm."""

import math

import numpy as np

from uq.availability.engine.jit import inlined, step
from uq.availability.engine.meters import WAVE, WIND
from uq.availability.engine.state import EPSILON, Record, State, Table


@step
def update_shift(crew: Record, now: float) -> None:
    """Brings `on_shift`, `shift_began` and `shift_changes` up to date."""
    if now < crew.shift_changes:
        return
    day = math.floor((now + EPSILON - crew.start_hour) / 24)
    day_starts = crew.start_hour + 24 * day
    shift = math.floor((now + EPSILON - day_starts) / crew.shift_hours)
    crew.on_shift = shift < crew.shifts_per_day and day % 7 < crew.days_per_week
    crew.shift_began = day_starts + shift * crew.shift_hours
    crew.shift_changes = day_starts + ((shift + 1) * crew.shift_hours if crew.on_shift else 24)


@step
def is_calm(weather: Table, window: Record, column: int, factor: float) -> bool:
    at = np.uint64(column)  # unsigned, which spares a test for negative indices
    wave, wind = weather[WAVE, at] * factor, weather[WIND, at] * factor
    return (wave <= window.max_wave_height) & (wind <= window.max_wind_speed)


@step
def _find_spell(weather: Table, first_hour: float, window: Record, hour: float) -> None:
    columns = weather.shape[1]
    column = int(min(hour - first_hour, columns - 1))
    calm = is_calm(weather, window, column, 1.0)
    window.since, window.calm = first_hour + column, calm
    while column < columns and is_calm(weather, window, column, 1.0) == calm:
        column += 1
    window.until = first_hour + column if column < columns else math.inf


@inlined
def spell_at(farm: State, index: int, hour: float) -> Record:
    """The window, set to the spell around `hour`. An hour without data holds infinity: a storm."""
    window = farm.windows[index]
    if not window.since <= hour + EPSILON < window.until:
        _find_spell(farm.weather, farm.clock.first_hour, window, hour + EPSILON)
    return window


@inlined
def calm_until(farm: State, index: int, hour: float) -> float:
    """When the calm at `hour` will end; minus infinity if there is none."""
    window = spell_at(farm, index, hour)
    return window.until if window.calm else -math.inf


@step
def end_of_calm_hours(farm: State, index: int, start: float, hours: float, unbroken: bool) -> float:
    """When so many hours of calm will have passed after `start`: in all, or in one spell."""
    while start < math.inf:
        window = spell_at(farm, index, start)
        if window.calm:
            if start + hours <= window.until + EPSILON:
                break
            hours -= 0.0 if unbroken else window.until - start
        start = window.until
    return start + hours
