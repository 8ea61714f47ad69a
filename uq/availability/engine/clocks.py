"""When work next arises: by chance, by the calendar, or at an age. A renewal turns a part's clocks back."""

import math

import numpy as np

from uq.availability.engine.agenda import cancel_work, schedule_work
from uq.availability.engine.chance import ARRIVAL, branch, exponential
from uq.availability.engine.jit import step
from uq.availability.engine.state import BY_AGE, BY_CALENDAR, BY_CHANCE, NONE, Record, State, Table
from uq.constants import HOURS_PER_YEAR


@step
def stream_of(task: Record, job: Record, occurrence: int, purpose: int) -> np.uint64:
    return branch(branch(branch(task.stream, job.number), occurrence), purpose)


@step
def _time_failure(task: Record, job: Record, now: float) -> None:
    age = job.expected / task.rho
    if task.beta != 1:
        age **= 1 / task.beta
    job.strikes_at = max(job.born + age * HOURS_PER_YEAR, now)


@step
def draw_next(task: Record, job: Record, now: float) -> None:
    """A failure is the next point of a Poisson process with mean function rho * age**beta, by inversion.

    In each round of a service the assets fall due one after another, evenly over the campaign.
    """
    job.draws += 1
    if task.once:
        job.strikes_at, job.defect_at = job.defect_at, math.inf
        return
    if task.timing == BY_CHANCE:
        job.expected += exponential(stream_of(task, job, job.draws, ARRIVAL))
        _time_failure(task, job, now)
        return
    if task.timing == BY_CALENDAR:
        hour = task.first_due + job.round * task.interval + task.campaign * job.phase
        job.round += 1
    else:
        hour = max(job.born + task.at_age, now, -math.inf if task.ongoing else task.first_due)
    job.strikes_at = hour if hour < task.last_due else math.inf


@step
def _start_clock(task: Record, job: Record, now: float) -> None:
    if task.timing == BY_CHANCE:
        job.expected = task.rho * ((now - job.born) / HOURS_PER_YEAR) ** task.beta
    if job.hazard_left > 0:
        job.expected, job.hazard_left = job.expected + job.hazard_left, 0.0
        _time_failure(task, job, now)
    else:
        draw_next(task, job, now)


@step
def _soonest(jobs: Table, asset: Record) -> float:
    soonest, asset.next_job = math.inf, NONE
    for index in range(asset.first_job, asset.jobs_end):
        if jobs[index].strikes_at < soonest:
            soonest, asset.next_job = jobs[index].strikes_at, index
    return soonest


@step
def schedule_next(farm: State, index: int) -> None:
    schedule_work(farm, _soonest(farm.jobs, farm.assets[index]), index)


@step
def _turn_back(tasks: Table, jobs: Table, asset: Record, part: int, share: float, now: float) -> None:
    """Kijima's second model: the part keeps the rest of its age. One that awaits renewal stays as it is."""
    for index in range(asset.first_job, asset.jobs_end):
        job = jobs[index]
        task = tasks[job.task]
        if task.part != part or task.timing == BY_CALENDAR or task.once or (job.known and now < job.known_at):
            continue
        job.born = now - (1 - share) * (now - job.born)  # in this form rounding never makes the age negative
        if task.timing == BY_CHANCE and task.beta == 1 and job.strikes_at < math.inf:
            # A constant rate keeps its next failure, from which the later ones count on.
            job.expected = task.rho * (job.strikes_at - job.born) / HOURS_PER_YEAR
        elif not (job.owed > 0 and task.renewal > 0):
            _start_clock(task, job, now)


@step
def renew(farm: State, job: Record, share: float) -> None:
    _turn_back(
        farm.tasks, farm.jobs, farm.assets[job.asset], farm.tasks[job.task].part, share, farm.clock.now
    )
    cancel_work(farm, job.asset)
    schedule_next(farm, job.asset)


@step
def wind_up(farm: State, index: int) -> None:
    """Starts an asset's clocks. A renewed part of unknown age first lives through its past, without waits."""
    asset, start = farm.assets[index], farm.clock.start_hour
    for place in range(asset.first_job, asset.jobs_end):
        job = farm.jobs[place]
        task = farm.tasks[farm.tasks[job.task].origin]
        since = asset.born if task.has_history else max(start, asset.born)
        if not job.known:
            job.born = asset.born
        elif task.timing != BY_CALENDAR:
            since = job.known_at
        if task.timing == BY_CALENDAR:
            since = start if farm.clock.resumed else since
            skipped = math.ceil((since - task.first_due - task.campaign * job.phase) / task.interval)
            job.round = max(skipped, math.ceil(asset.born / task.interval) if task.ongoing else 0)
        _start_clock(task, job, since)
        if job.owed > 0 and task.renewal > 0 and task.timing != BY_CALENDAR:
            job.strikes_at = math.inf
    while _soonest(farm.jobs, asset) < start:
        job = farm.jobs[asset.next_job]
        task, then = farm.tasks[job.task], job.strikes_at
        if task.timing != BY_AGE:
            draw_next(task, job, then)
        if task.renewal > 0:
            _turn_back(farm.tasks, farm.jobs, asset, task.part, task.renewal, then)
    schedule_next(farm, index)
