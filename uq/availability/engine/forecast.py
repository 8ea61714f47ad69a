"""The spells of calm as they are forecast. Past the forecast's reach, the calm is taken to last.

Each forecast is too high or too low throughout, by a share that grows with the root of the lead time.
"""

import math

import numpy as np

from uq.availability.engine.access import calm_until, is_calm, spell_at
from uq.availability.engine.agenda import review_by
from uq.availability.engine.chance import branch, normal
from uq.availability.engine.jit import inlined, step
from uq.availability.engine.state import EPSILON, Record, State, Table

FORECAST_INTERVAL = 12.0  # hours from one forecast to the next
_LEAST_FACTOR = 0.01
_ROOTS = np.sqrt(np.arange(24 * 8) / 24)  # of the days ahead, by the hour


@step
def _factor(bias: float, hours_ahead: int) -> float:
    at = np.uint64(hours_ahead)
    root = _ROOTS[at] if at < np.uint64(len(_ROOTS)) else math.sqrt(hours_ahead / 24)
    return max(1 + bias * root, _LEAST_FACTOR)


@step
def _read(clock: Record, weather: Table, window: Record, hour: float) -> None:
    """Finds the forecast spell from `hour` on, as far as this forecast will ever be read."""
    if clock.now + EPSILON >= clock.issued_at + FORECAST_INTERVAL:
        issue = math.floor((clock.now + EPSILON) / FORECAST_INTERVAL)
        clock.issued_at = issue * FORECAST_INTERVAL
        clock.bias = clock.forecast_error * normal(branch(clock.stream, issue))
    issued = int(clock.issued_at - clock.first_hour)
    last = int(min(issued + FORECAST_INTERVAL + clock.forecast_hours + 1, weather.shape[1]))
    first = int(min(hour - clock.first_hour, last - 1))
    window.issued_at, window.forecast_since, window.forecast_until = (
        clock.issued_at,
        math.floor(hour),
        math.inf,
    )
    calm = is_calm(weather, window, first, _factor(clock.bias, first - issued))
    window.forecast_calm = calm
    for column in range(first + 1, last):
        if is_calm(weather, window, column, _factor(clock.bias, column - issued)) != calm:
            window.forecast_until = clock.first_hour + column
            return


@inlined
def _forecast_at(farm: State, index: int, hour: float) -> Record:
    window, hour = farm.windows[index], hour + EPSILON
    stale = farm.clock.now + EPSILON >= window.issued_at + FORECAST_INTERVAL
    if stale or not window.forecast_since <= hour < window.forecast_until:
        _read(farm.clock, farm.weather, window, hour)
    return window


@inlined
def expected_until(farm: State, index: int, hour: float) -> float:
    """As `calm_until`, as far as anyone knows now. A storm in the present hour is known for sure."""
    clock = farm.clock
    if clock.perfect_forecast:
        return calm_until(farm, index, hour)
    reach = clock.now + clock.forecast_hours + EPSILON
    if hour < math.floor(clock.now + EPSILON) + 1 and not spell_at(farm, index, hour).calm:
        return -math.inf
    if hour > reach:
        return math.inf
    window = _forecast_at(farm, index, hour)
    if not window.forecast_calm:
        return -math.inf
    return window.forecast_until if window.forecast_until <= reach else math.inf


@step
def next_outlook(farm: State, index: int, lead: float) -> float:
    """When the weather `lead` hours ahead next changes, or the forecast of it does."""
    now = farm.clock.now
    changes = spell_at(farm, index, now + lead).until - lead
    if farm.clock.perfect_forecast:
        return changes
    window = _forecast_at(farm, index, now + lead)
    return min(changes, window.forecast_until - lead, window.issued_at + FORECAST_INTERVAL)


@step
def watch_weather(farm: State, fleet: Record, option: Record, lead: float) -> None:
    """Has dispatch look again when the outlook changes: for the passage, or for work `lead` hours later."""
    review_by(farm.clock, next_outlook(farm, fleet.window, 0.0))
    if option.window != fleet.window:
        review_by(farm.clock, next_outlook(farm, option.window, lead))
