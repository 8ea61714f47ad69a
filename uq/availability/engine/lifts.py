"""Vessels that do one job at a time, day and night: those that stay on site, and tugs."""

import math

from uq.availability.engine import meters
from uq.availability.engine.access import calm_until
from uq.availability.engine.agenda import WORK_MAY_RESUME, schedule
from uq.availability.engine.forecast import expected_until, next_outlook, watch_weather
from uq.availability.engine.jit import step
from uq.availability.engine.meters import adjust, tally
from uq.availability.engine.state import EPSILON, NONE, READY, TOW_IN, Record, State
from uq.availability.engine.work import (
    STARTED,
    begin_work,
    board,
    cut_short,
    send_team,
    stint_hours,
    team_size,
)


@step
def _ready_vessel(farm: State, fleet: Record) -> int:
    for index in range(fleet.first_vessel, fleet.first_vessel + fleet.count):
        if farm.vessels[index].status == READY:
            return index
    return NONE


@step
def _plan_stint(farm: State, job: Record, fleet: Record, window: int, arrives: float, begins: float) -> bool:
    """Sets the work that the calm from `arrives` allows, and says whether it is forecast to be enough."""
    calm = expected_until(farm, window, arrives) - begins
    job.stint = job.gain = stint_hours(job, farm.tasks[job.task], calm, math.inf, 0.0)
    job.turned_back = False
    if job.stint < 0:
        return False
    calm = calm_until(farm, window, arrives) - begins
    if job.stint > calm + EPSILON:
        cut_short(farm, job, fleet, calm)
    return True


@step
def _watch(farm: State, fleet: Record, option: Record, lead: float) -> int:
    watch_weather(farm, fleet, option, lead)
    return meters.WEATHER


@step
def try_on_site(farm: State, index: int, option: Record) -> int:
    """It needs its limits for transit until it is in position, and those for work from its arrival."""
    job, fleet, now = farm.jobs[index], farm.fleets[option.fleet], farm.clock.now
    vessel = _ready_vessel(farm, fleet)
    if vessel == NONE:
        return meters.CHARTER_BUSY if fleet.chartered else meters.NO_VESSEL
    arrives = now + fleet.transfer_hours
    begins = arrives + fleet.positioning_hours
    can_move = expected_until(farm, fleet.window, now) + EPSILON >= begins
    # Nobody jacks up in a storm because it was not forecast.
    calm = min(calm_until(farm, fleet.window, now), calm_until(farm, option.window, arrives))
    if not (
        can_move
        and calm + EPSILON >= begins
        and _plan_stint(farm, job, fleet, option.window, arrives, begins)
    ):
        return _watch(farm, fleet, option, fleet.transfer_hours)
    if farm.crew.free < team_size(farm, fleet, job):
        return meters.NO_CREW
    board(farm, vessel, team_size(farm, fleet, job))
    send_team(farm, index, option, vessel, begins, begins)
    return STARTED


@step
def try_to_resume(farm: State, index: int) -> None:
    """A vessel that stays on site waits at its turbine for the next window."""
    job, now = farm.jobs[index], farm.clock.now
    fleet = farm.fleets[farm.vessels[job.vessel].fleet]
    if _plan_stint(farm, job, fleet, job.window, now, now):
        begin_work(farm, index)
    else:
        schedule(farm, next_outlook(farm, job.window, 0.0), WORK_MAY_RESUME, index)


@step
def try_tow(farm: State, index: int, option: Record) -> int:
    """A tug leaves port for a window that holds its whole voyage. An unforeseen storm sends it back."""
    job, fleet, now = farm.jobs[index], farm.fleets[option.fleet], farm.clock.now
    asset, inwards = farm.assets[job.asset], farm.tasks[job.task].leg == TOW_IN
    if inwards and fleet.berths <= 0:
        return meters.NO_BERTH
    vessel = _ready_vessel(farm, fleet)
    if vessel == NONE or (inwards and asset.teams > 0):
        return meters.CHARTER_BUSY if fleet.chartered else meters.NO_VESSEL
    travel, tow = fleet.travel_hours * asset.remoteness, fleet.tow_hours * asset.remoteness
    out, back = (travel, tow) if inwards else (tow, travel)
    coupling = fleet.disconnect_hours if inwards else fleet.reconnect_hours
    coupled = now + out + coupling
    calm = expected_until(farm, fleet.window, now) + EPSILON >= coupled + back
    if not (calm and expected_until(farm, option.window, now + out) + EPSILON >= coupled):
        return _watch(farm, fleet, option, out)

    there, home = now + out, coupled + back
    storm = calm_until(farm, fleet.window, now)
    at_work = max(calm_until(farm, option.window, there), there)
    storm = min(storm, at_work) if at_work + EPSILON < coupled else storm
    begins, ends = (there, home) if inwards else (now, coupled)
    job.gain, job.turned_back = 1.0, False
    if storm + EPSILON < home or calm_until(farm, option.window, there) == -math.inf:
        # The voyage is undone, which takes as long as it has lasted, or as the longest passage.
        storm = max(min(storm, home if at_work > there else there), now)
        tally(farm, fleet.meters + meters.CUT_SHORT, 1.0)
        ends = home = storm + min(storm - now, max(out, back))
        job.gain, job.turned_back, begins = 0.0, storm <= begins, min(begins, storm)
    else:
        asset.away = True
        fleet.berths += -1 if inwards else 1
        if not inwards:
            adjust(farm, fleet.meters + meters.BERTHED, -1)
    job.stint = ends - begins
    board(farm, vessel, 0)
    send_team(farm, index, option, vessel, begins, home)
    return STARTED
