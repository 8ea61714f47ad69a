"""A visit from start to end: the team sets out, works and is collected, and the vessel comes free."""

import math

from uq.availability.engine import agenda, meters
from uq.availability.engine.agenda import schedule
from uq.availability.engine.jit import step
from uq.availability.engine.jobs import finish
from uq.availability.engine.meters import adjust, note, note_at, tally
from uq.availability.engine.output import book, hold, restate
from uq.availability.engine.queues import dequeue, enqueue, make_ready
from uq.availability.engine.state import (
    BY_CHANCE,
    EPSILON,
    NONE,
    OUT,
    READY,
    RETURNING,
    TOW_IN,
    Record,
    State,
)

STARTED = NONE  # in place of a cause of waiting


@step
def stint_hours(job: Record, task: Record, calm: float, shift: float, overtime: float) -> float:
    """How long to work, given the hours that weather and shift leave at the turbine; negative to stay away.

    Overtime is worked only on a job that it finishes, or that may not be interrupted.
    """
    with_overtime = min(calm, shift + overtime)
    if job.remaining <= with_overtime + EPSILON:
        return job.remaining
    hours = min(calm, shift) if task.interruptible else with_overtime
    return hours if hours + EPSILON >= task.least_hours else -1.0


@step
def cut_short(farm: State, job: Record, fleet: Record, hours: float) -> None:
    """The weather leaves only `hours` at the turbine. Less than a visit's least work is in vain."""
    if hours < job.stint:
        tally(farm, fleet.meters + meters.CUT_SHORT, 1.0)
        job.stint, job.turned_back = max(hours, 0.0), hours <= EPSILON
        task = farm.tasks[job.task]
        job.gain = 0.0 if task.all_at_once or job.turned_back or hours + EPSILON < task.least_hours else hours


@step
def board(farm: State, index: int, team: int) -> None:
    """Takes a team from the port onto a vessel that is ready, or is leaving this instant.

    A vessel with technicians of its own has them all aboard.
    """
    vessel = farm.vessels[index]
    fleet = farm.fleets[vessel.fleet]
    joining = team if fleet.technicians == 0 else 0
    farm.crew.free -= joining
    if vessel.status == READY:
        vessel.status, vessel.shift_ends = OUT, math.inf if fleet.keeps_no_shifts else farm.crew.shift_changes
        vessel.left_at = vessel.back_at = vessel.ready_at = farm.clock.now
        joining += fleet.technicians
        adjust(farm, fleet.meters + meters.BUSY, 1)
        tally(farm, fleet.meters + meters.TRIPS, 1.0)
        note(farm, meters.LOG_LEAVES, NONE, NONE, index)
    vessel.people += joining
    vessel.idle += joining
    adjust(farm, meters.CREW_AWAY, 0 if fleet.crew_in_rate else joining)


@step
def team_size(farm: State, fleet: Record, job: Record) -> int:
    return 0 if fleet.own_crew else farm.tasks[job.task].technicians


@step
def send_team(farm: State, index: int, option: Record, vessel_index: int, begins: float, back: float) -> None:
    """The job is worked on from `begins`, and keeps the vessel out until `back` at least."""
    dequeue(farm, index)
    job, vessel, fleet = farm.jobs[index], farm.vessels[vessel_index], farm.fleets[option.fleet]
    job.vessel, job.window, job.meter, job.sent_at = vessel_index, option.window, option.meter, farm.clock.now
    vessel.idle -= team_size(farm, fleet, job)
    vessel.teams += 1
    fleet.teams += 1
    farm.assets[job.asset].teams += 1
    vessel.back_at = max(vessel.back_at, back)
    book(farm, job, meters.POSITIONING if fleet.keeps_no_shifts else meters.TRAVEL)
    note(farm, meters.LOG_SENT, job.asset, job.task, vessel_index)
    schedule(farm, begins, agenda.WORK_BEGINS, index)


@step
def begin_work(farm: State, index: int) -> None:
    job = farm.jobs[index]
    if not job.turned_back:
        towing = farm.fleets[farm.vessels[job.vessel].fleet].tows
        cause = meters.REPAIR_WORK if farm.tasks[job.task].timing == BY_CHANCE else meters.SERVICING_WORK
        cause = meters.TOWING if towing else cause
        note(farm, meters.LOG_TOW_BEGINS if towing else meters.LOG_BEGINS, job.asset, job.task, job.vessel)
        book(farm, job, cause)
        hold(farm, job, cause)
        restate(farm, job.asset)
        job.begun, job.at_work, job.begins = True, not towing, farm.clock.now
    schedule(farm, farm.clock.now + job.stint, agenda.WORK_ENDS, index)


@step
def pause(farm: State, job: Record) -> None:
    task = farm.tasks[job.task]
    paused = meters.REPAIR_PAUSED if task.timing == BY_CHANCE else meters.SERVICING_PAUSED
    hold(farm, job, paused if job.begun and not task.restarts else NONE)
    restate(farm, job.asset)


@step
def _return_to_site(farm: State, asset: Record) -> None:
    asset.away = False
    for index in range(asset.first_job, asset.jobs_end):
        if farm.jobs[index].parked:
            farm.jobs[index].parked = False
            enqueue(farm, index)


@step
def collect_team(farm: State, index: int, vessel_index: int) -> None:
    job, vessel = farm.jobs[index], farm.vessels[vessel_index]
    fleet = farm.fleets[vessel.fleet]
    vessel.teams -= 1
    fleet.teams -= 1
    vessel.idle += team_size(farm, fleet, job)
    vessel.ready_at, vessel.has_collected = farm.clock.now + fleet.release_hours, True
    if not fleet.returns_to_port:
        agenda.review_by(farm.clock, farm.clock.now)


@step
def end_work(farm: State, index: int) -> bool:
    """Says whether the team is back with its vessel."""
    job = farm.jobs[index]
    task, vessel = farm.tasks[job.task], job.vessel
    fleet = farm.fleets[farm.vessels[vessel].fleet]
    job.remaining -= 0.0 if fleet.tows else job.gain
    done = job.gain > 0 if fleet.tows else job.remaining == 0 and not job.turned_back
    what = meters.LOG_TURNED_BACK if job.turned_back or fleet.tows else meters.LOG_INTERRUPTED
    if done:
        what = meters.LOG_TOW_ENDS if fleet.tows else meters.LOG_DONE
    # Even work that takes no time has used its vessel.
    tally(farm, job.meter, farm.clock.now - job.sent_at + EPSILON)
    job.sent_at, job.at_work = farm.clock.now, False
    note(farm, what, job.asset, job.task, vessel)
    if not done or task.then != NONE:
        pause(farm, job)
    if not done and fleet.keeps_no_shifts and not fleet.tows:
        book(farm, job, meters.ABANDONED)
        schedule(farm, farm.clock.now, agenda.WORK_MAY_RESUME, index)
        return False

    farm.assets[job.asset].teams -= 1
    # A team that takes no further job needs no event for its collection.
    collected = not fleet.routed or fleet.returns_to_port or job.collected_at <= farm.clock.now + EPSILON
    if fleet.routed:
        note_at(farm, job.collected_at, meters.LOG_COLLECTED, job.asset, job.task, vessel)
    if collected:
        collect_team(farm, index, vessel)
    else:
        schedule(farm, job.collected_at, agenda.TEAM_COLLECTED, index + len(farm.jobs) * vessel)
    if not done:
        enqueue(farm, index)
    elif task.then != NONE:
        adjust(farm, fleet.meters + meters.BERTHED, 1 if task.leg == TOW_IN else 0)
        job.task = task.then
        make_ready(farm, index)
    else:
        if fleet.tows:
            _return_to_site(farm, farm.assets[job.asset])
        finish(farm, index)
    return collected


@step
def go_home_if_idle(farm: State, index: int) -> None:
    vessel = farm.vessels[index]
    if vessel.teams == 0:
        vessel.status = RETURNING
        schedule(farm, max(vessel.back_at, vessel.ready_at), agenda.VESSEL_FREE, index)


@step
def free_vessel(farm: State, index: int) -> None:
    vessel = farm.vessels[index]
    fleet = farm.fleets[vessel.fleet]
    paid = 0 if fleet.crew_in_rate else vessel.people
    tally(farm, meters.OVERTIME, paid * max(farm.clock.now - vessel.shift_ends, 0.0))
    adjust(farm, meters.CREW_AWAY, -paid)
    adjust(farm, fleet.meters + meters.BUSY, -1)
    note(farm, meters.LOG_FREE, NONE, NONE, index)
    agenda.review_by(farm.clock, farm.clock.now)
    farm.crew.free += vessel.people if fleet.technicians == 0 else 0
    vessel.status, vessel.people, vessel.idle, vessel.stops = READY, 0, 0, 0
    vessel.recalled = vessel.has_collected = False
