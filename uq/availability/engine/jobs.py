"""A job from the failure, or from falling due, until it is done."""

import math

from uq.availability.engine import meters
from uq.availability.engine.agenda import RESET_ENDS, review_by, schedule
from uq.availability.engine.chance import DURATION, REMOTE, exponential, lognormal, uniform
from uq.availability.engine.clocks import draw_next, renew, schedule_next, stream_of
from uq.availability.engine.jit import step
from uq.availability.engine.meters import adjust, note, tally
from uq.availability.engine.output import book, hold, rerate, restate
from uq.availability.engine.queues import dequeue
from uq.availability.engine.spares import claim_part, take_part
from uq.availability.engine.state import BY_AGE, BY_CALENDAR, BY_CHANCE, NONE, Record, State


@step
def _open(farm: State, index: int, due: float, is_new: bool) -> None:
    """A fault that has waited behind another has had its reset, and claimed its part."""
    job = farm.jobs[index]
    task, occurrence = farm.tasks[job.task], job.draws - job.owed
    job.due, job.begun = due, False
    stream = stream_of(task, job, occurrence, DURATION)
    if task.exponential:
        job.remaining = task.hours * exponential(stream)
    else:
        job.remaining = lognormal(stream, task.hours, task.hours_cov)
    job.resetting = is_new and task.remote_share > 0
    job.remote = job.resetting and _is_cleared_remotely(task, job)
    if task.timing != BY_CHANCE:
        job.parts += 1
    attend(farm, index, task.remote_hours)


@step
def attend(farm: State, index: int, reset_hours: float) -> None:
    """Faults that stop the same asset are repaired one after another."""
    job = farm.jobs[index]
    if farm.tasks[job.task].stops:
        asset = farm.assets[job.asset]
        job.behind = asset.in_hand != NONE
        if job.behind:
            return
        asset.in_hand, asset.failed_by = index, farm.tasks[job.task].origin
    if job.resetting:
        book(farm, job, meters.RESETTING)
        schedule(farm, farm.clock.now + reset_hours, RESET_ENDS, index)
    else:
        take_part(farm, index)


@step
def _is_cleared_remotely(task: Record, job: Record) -> bool:
    """Of the fault that has just occurred."""
    return task.remote_share > 0 and uniform(stream_of(task, job, job.draws - 1, REMOTE)) < task.remote_share


@step
def _give_way(farm: State, job: Record) -> bool:
    """A replacement by age yields to a failure that will renew its part. Says whether `job` has to."""
    asset, task = farm.assets[job.asset], farm.tasks[job.task]
    for index in range(asset.first_job, asset.jobs_end):
        other = farm.jobs[index]
        its_task = farm.tasks[other.task]
        if its_task.part != task.part or other.owed == 0:
            continue
        if task.timing == BY_AGE and its_task.timing == BY_CHANCE and its_task.renewal > 0:
            return True
        if task.timing == BY_CHANCE and its_task.timing == BY_AGE and other.queued and not other.begun:
            dequeue(farm, index)
            review_by(farm.clock, farm.clock.now)
            other.owed = 0
            tally(farm, its_task.meters + meters.RAISED, -1.0)
            adjust(farm, its_task.meters + meters.OPEN, -1)
            note(farm, meters.LOG_WITHDRAWN, job.asset, other.task, NONE)
    return False


@step
def show_fault(farm: State, job: Record, task: Record, change: int) -> None:
    if task.stops:
        asset = farm.assets[job.asset]
        asset.faults += change
        asset.failed = asset.faults > 0
        if asset.in_hand == NONE:
            asset.failed_by = task.origin
    elif task.share < 1 or task.limit < 1:
        rerate(farm, job.asset)


@step
def arise(farm: State, asset_index: int) -> None:
    """What stands still does not fail. Its failure is passed over, so later ones keep their times.

    A serial defect is there all the same. A late service is not forgiven: the next is owed on top of it. So
    is a further fault that does not stop its asset, unless the part awaits its renewal.
    """
    asset = farm.assets[asset_index]
    index = asset.next_job
    job = farm.jobs[index]
    task = farm.tasks[farm.tasks[job.task].origin]
    draw_next(task, job, farm.clock.now)
    passed_over = task.timing == BY_CHANCE and asset.stopped and not task.once
    if task.renewal > 0 and task.timing != BY_CALENDAR and not passed_over:
        job.strikes_at = math.inf
        passed_over = _give_way(farm, job)
    schedule_next(farm, asset_index)
    if passed_over:
        return
    is_fault = task.timing == BY_CHANCE
    tally(farm, task.meters + meters.RAISED, 1.0)
    note(farm, meters.LOG_FAILURE if is_fault else meters.LOG_DUE, asset_index, task.origin, NONE)
    if job.owed > 0 and _is_cleared_remotely(task, job):
        tally(farm, task.meters + meters.DONE, 1.0)
        note(farm, meters.LOG_RESET, asset_index, task.origin, NONE)
        return
    job.owed += 1
    adjust(farm, task.meters + meters.OPEN, 1)
    if is_fault:
        show_fault(farm, job, task, 1)
        restate(farm, asset_index)
        if job.owed > 1 or task.remote_share == 0:
            claim_part(farm, index)
    if job.owed == 1:
        _open(farm, index, farm.clock.now, True)


@step
def finish(farm: State, index: int) -> None:
    job = farm.jobs[index]
    book(farm, job, NONE)
    hold(farm, job, NONE)
    job.task = farm.tasks[job.task].origin
    task = farm.tasks[job.task]
    asset = farm.assets[job.asset]
    job.owed -= 1
    if task.stops:
        asset.in_hand = NONE
    tally(farm, task.meters + meters.DONE, 1.0)
    adjust(farm, task.meters + meters.OPEN, -1)
    if task.timing == BY_CHANCE:
        show_fault(farm, job, task, -1)
    restate(farm, job.asset)
    if task.renewal > 0:
        renew(farm, job, 0.0 if job.remote else task.renewal)
    if job.owed > 0:
        _open(farm, index, job.due + task.interval if task.timing == BY_CALENDAR else farm.clock.now, False)
    if task.stops and asset.failed:
        for other in range(asset.first_job, asset.jobs_end):
            if farm.jobs[other].behind:
                attend(farm, other, farm.tasks[farm.jobs[other].task].remote_hours)
        restate(farm, job.asset)


@step
def end_reset(farm: State, index: int) -> None:
    job = farm.jobs[index]
    job.resetting = False
    if job.remote:
        note(farm, meters.LOG_RESET, job.asset, job.task, NONE)
        finish(farm, index)
    else:
        claim_part(farm, index)
        take_part(farm, index)
