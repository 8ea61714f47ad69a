"""Energy lost by turbines that run: to their own derating, and to limits of the plant in front of them."""

import numpy as np

from uq.availability.engine.blame import share_loss
from uq.availability.engine.jit import step
from uq.availability.engine.meters import DERATED_ENERGY, ENERGY, THROTTLED_ENERGY, tally
from uq.availability.engine.state import EPSILON, NONE, TURBINE, Record, State


@step
def energy_until(farm: State, kind: int, hour: float) -> float:
    position = (hour - farm.clock.first_hour) / farm.clock.energy_step
    index = int(position)
    row = np.uint64(ENERGY + kind)  # unsigned, which spares a test for negative indices
    before, after = farm.weather[row, np.uint64(index)], farm.weather[row, np.uint64(index + 1)]
    return before + (position - index) * (after - before)


@step
def energy_so_far(farm: State, kind: int) -> float:
    return energy_until(farm, kind, farm.clock.now)


@step
def _free_power(farm: State, turbine: Record, column: int) -> float:
    row = ENERGY + turbine.type
    return (farm.weather[row, column + 1] - farm.weather[row, column]) / farm.clock.energy_step


@step
def _passed(asset: Record, power: float) -> float:
    return min(power * asset.share, asset.limit * asset.rated)


@step
def _throttled_power(farm: State, substation: Record, column: int) -> float:
    """Follows the power in from the far end of each string."""
    made = arriving = on_string = 0.0
    for index in range(substation.turbines_end - 1, substation.first_turbine - 1, -1):
        turbine, section = farm.assets[index], farm.assets[farm.clock.turbines + index]
        power = 0.0 if turbine.stopped else _passed(turbine, _free_power(farm, turbine, column))
        made += power
        on_string = _passed(section, on_string + power)
        if section.heads_string:
            arriving, on_string = arriving + on_string, 0.0
    share = room = 0.0
    for index in range(substation.first_cable, substation.cables_end):
        cable = farm.assets[index]
        if not cable.stopped:
            share, room = share + cable.share / substation.cables_up, room + cable.limit * cable.rated
    return made - min(_passed(substation, arriving) * share, room)


@step
def _integrate(farm: State, index: int) -> None:
    """From `settled` to now, a column of the weather at a time."""
    clock, asset = farm.clock, farm.assets[index]
    hour, lost = asset.settled, 0.0
    if asset.kind == TURBINE and asset.limit == 1:
        possible = energy_so_far(farm, asset.type) - energy_until(farm, asset.type, hour)
        hour, lost = clock.now, (1 - asset.share) * possible
    column = int((hour - clock.first_hour + EPSILON) / clock.energy_step)
    while hour < clock.now:
        until = min(clock.first_hour + (column + 1) * clock.energy_step, clock.now)
        if asset.kind == TURBINE:
            power = _free_power(farm, asset, column)
            lost += (until - hour) * (power - _passed(asset, power))
        else:
            lost += (until - hour) * _throttled_power(farm, asset, column)
        hour, column = until, column + 1
    tally(farm, DERATED_ENERGY if asset.kind == TURBINE else THROTTLED_ENERGY, lost)
    share_loss(farm, index, lost)


@step
def settle(farm: State, index: int) -> None:
    """Books what was lost so far. Call it before any change to the asset's output."""
    asset = farm.assets[index]
    if asset.kind == TURBINE:
        if asset.throttles_now and not asset.stopped:
            _integrate(farm, index)
        asset.settled = farm.clock.now
    if asset.substation != NONE:
        substation = farm.assets[asset.substation]
        if substation.throttles > 0 and substation.cables_up > 0 and not substation.stopped:
            _integrate(farm, asset.substation)
        substation.settled = farm.clock.now
