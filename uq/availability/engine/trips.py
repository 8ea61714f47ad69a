"""Finds a team and a vessel for work in shifts: by road, by day boat, or from a vessel that stays on site."""

import math

from uq.availability.engine import meters
from uq.availability.engine.access import spell_at
from uq.availability.engine.agenda import review_by
from uq.availability.engine.forecast import watch_weather
from uq.availability.engine.jit import step
from uq.availability.engine.state import EPSILON, NONE, OUT, READY, Record, State
from uq.availability.engine.visit import passage_hours, plan_visit, port_call, set_out
from uq.availability.engine.work import STARTED, board, stint_hours

_FAIR_SHARE = 0.75  # of the work that a boat of its own would allow, for which a team shares one


@step
def _team_at_sea(farm: State, job: Record, option: Record) -> int:
    """A vessel with enough idle technicians aboard, and time for the job."""
    fleet, now, team = farm.fleets[option.fleet], farm.clock.now, farm.tasks[job.task].technicians
    for index in range(fleet.first_vessel, fleet.first_vessel + fleet.count):
        vessel = farm.vessels[index]
        if vessel.idle < team or vessel.status != OUT or vessel.teams == fleet.max_teams or vessel.recalled:
            continue
        hired = now < vessel.season_ends and (fleet.extend or now < vessel.hire_ends)
        if hired and now < vessel.shift_ends and plan_visit(farm, job, option, vessel, True) >= 0:
            return index
    return NONE


@step
def _vessel_to_board(farm: State, job: Record, option: Record, alone: float) -> int:
    """One that leaves this instant, if sharing it costs little work; or else the one that allows the most."""
    fleet, team = farm.fleets[option.fleet], farm.tasks[job.task].technicians
    best, most, planned = NONE, -0.5, NONE
    alike = fleet.rotation_hours == 0  # any vessel that is ready keeps to the plan made for an empty one
    for index in range(fleet.first_vessel, fleet.first_vessel + fleet.count):
        vessel = farm.vessels[index]
        if vessel.status == READY:
            if most >= alone - EPSILON:
                continue
            if alike:
                best, most = index, alone
                if fleet.max_teams == 1:
                    break
                continue
        else:
            room = vessel.idle if fleet.technicians > 0 else fleet.capacity - vessel.people
            leaving = vessel.status == OUT and vessel.left_at == farm.clock.now
            # Else teams that are done or turned back in no time would fill the route, or never stop coming.
            leaving &= not (fleet.routed and vessel.has_collected)
            if not (leaving and room >= team and 0 < vessel.teams < fleet.max_teams):
                continue
        stint, planned = plan_visit(farm, job, option, vessel, False), index
        if vessel.status == OUT and stint >= (alone if alone == job.remaining else _FAIR_SHARE * alone):
            return index
        if stint > most:
            best, most = index, stint
    if best != NONE and planned != NONE and planned != best:
        plan_visit(farm, job, option, farm.vessels[best], False)
    return best


@step
def _why_none_can_go(farm: State, fleet: Record) -> int:
    cause = meters.CHARTER_BUSY if fleet.chartered else meters.NO_VESSEL
    if fleet.rotation_hours > 0:
        for index in range(fleet.first_vessel, fleet.first_vessel + fleet.count):
            vessel = farm.vessels[index]
            review_by(farm.clock, port_call(fleet, vessel, farm.clock.now) + fleet.port_call_hours)
            cause = meters.PORT_CALL if vessel.status == READY else cause
    return cause


@step
def try_trip(farm: State, index: int, option: Record) -> int:
    """Starts the job, or gives the first reason why it must wait."""
    job, crew, fleet, now = farm.jobs[index], farm.crew, farm.fleets[option.fleet], farm.clock.now
    task = farm.tasks[job.task]
    review_by(farm.clock, crew.shift_changes)
    if not crew.on_shift:
        return meters.NO_SHIFT
    transit = spell_at(farm, fleet.window, now)
    review_by(farm.clock, transit.until)
    if not transit.calm:
        return meters.WEATHER
    if crew.plans_each_shift and not fleet.stays_on_site and job.ready > crew.shift_began + EPSILON:
        return meters.UNPLANNED

    vessel = NONE if fleet.returns_to_port else _team_at_sea(farm, job, option)
    at_sea = vessel != NONE
    if not at_sea:
        passage = passage_hours(farm, fleet, job)
        approach = fleet.transfer_hours if fleet.stays_on_site else passage
        left = crew.shift_changes - now - approach - fleet.positioning_hours - fleet.release_hours - passage
        if stint_hours(job, task, math.inf, left, crew.overtime_hours) < 0:
            return meters.NO_SHIFT
        empty = farm.vessels[len(farm.vessels) - 1]
        empty.rotation_began = empty.on_site_at = empty.ready_at = now
        alone = plan_visit(farm, job, option, empty, False)
        if alone < 0:
            watch_weather(farm, fleet, option, approach)
            return meters.WEATHER
        if fleet.technicians == 0 and crew.free < task.technicians:
            return meters.NO_CREW
        vessel = _vessel_to_board(farm, job, option, alone)
        if vessel == NONE:
            return _why_none_can_go(farm, fleet)
        board(farm, vessel, task.technicians)
    set_out(farm, index, option, vessel, at_sea)
    return STARTED
