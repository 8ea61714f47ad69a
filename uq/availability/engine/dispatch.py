"""Who goes where. After each event, waiting jobs are started in order of urgency until none can be."""

import math

from uq.availability.engine import meters
from uq.availability.engine.access import update_shift
from uq.availability.engine.charters import count_backups, review_charter
from uq.availability.engine.jit import inlined, step
from uq.availability.engine.lifts import try_on_site, try_tow
from uq.availability.engine.output import book
from uq.availability.engine.queues import block, dequeue, lacks_resources, ready_queue
from uq.availability.engine.state import NONE, TOW_IN, Record, State
from uq.availability.engine.trips import try_trip
from uq.availability.engine.work import STARTED

# The ranks of tasks by default. Where it is the rule, work that has begun goes before a stopped turbine.
SERVICE, RUNNING_FAULT, DERATING_FAULT, STOPPING_FAULT, PLANT_FAULT = range(5)
_BEGUN = 0.5


@step
def _rank(farm: State, task: Record, job: Record) -> float:
    if job.begun and farm.clock.finish_begun_work:
        return max(task.rank, STOPPING_FAULT) + _BEGUN
    return max(task.rank, STOPPING_FAULT) if farm.clock.now >= job.due + task.overdue_hours else task.rank


@step
def _is_more_urgent(queue: Record, other: Record, listed_later: bool) -> bool:
    """By rank, then the oldest, then one that has begun."""
    if queue.rank != other.rank:
        return queue.rank > other.rank
    if queue.due != other.due:
        return queue.due < other.due
    return queue.begun if listed_later else not other.begun


@inlined
def _line_up(farm: State, front: int, index: int) -> int:
    """Puts a task's queue in the line that starts at `front`, unless it is empty. Gives the new front."""
    queue = ready_queue(farm, index)
    if queue.first == NONE:
        return front
    job = farm.jobs[queue.first]
    queue.rank, queue.due, queue.begun = _rank(farm, farm.tasks[index], job), job.due, job.begun
    before, after = NONE, front
    while after != NONE and _is_more_urgent(farm.queues[after], queue, after > index):
        before, after = after, farm.queues[after].next
    queue.next = after
    if before == NONE:
        return index
    farm.queues[before].next = index
    return front


@step
def _try_option(farm: State, index: int, option: Record) -> int:
    fleet = farm.fleets[option.fleet]
    if fleet.on_hire == 0:
        if fleet.committed > 0:
            return meters.MOBILISATION
        return meters.OUT_OF_SEASON if fleet.out_of_season else meters.NOT_CALLED
    if fleet.tows:
        return try_tow(farm, index, option)
    return try_on_site(farm, index, option) if fleet.keeps_no_shifts else try_trip(farm, index, option)


@step
def _try_to_start(farm: State, index: int) -> int:
    """Starts the job with the first fleet that can go; or gives the reason of the first that is on hire."""
    job = farm.jobs[index]
    task = farm.tasks[job.task]
    if task.leg <= TOW_IN and farm.assets[job.asset].away:
        dequeue(farm, index)
        book(farm, job, meters.TOWING)
        job.parked = True
        return STARTED
    reason, on_hire = STARTED, False
    for place in range(task.first_option, task.options_end):
        fleet = farm.fleets[farm.options[place].fleet]
        if fleet.count == 0 or (farm.options[place].backup and fleet.on_hire == 0):
            continue
        cause = _try_option(farm, index, farm.options[place])
        if cause == STARTED:
            return STARTED
        hired = fleet.on_hire > 0
        if reason == STARTED or (hired and not on_hire):
            reason, on_hire = cause, hired
    return reason


@step
def _hold_back_rivals(farm: State, waiting: Record, cause: int) -> None:
    """No end of shift brings an endless crew home together, so small teams could starve a large one."""
    for index in range(len(farm.tasks)):
        task = farm.tasks[index]
        rival = not task.blocked
        for place in range(task.first_option, task.options_end):
            fleet = farm.fleets[farm.options[place].fleet]
            shared = cause == meters.NO_CREW and not fleet.own_crew and fleet.technicians == 0
            for own in range(waiting.first_option, waiting.options_end):
                shared |= farm.options[own].fleet == farm.options[place].fleet
            rival &= shared and fleet.on_hire > 0
        if rival:
            block(farm, task, cause)


@step
def _start_jobs(farm: State) -> None:
    update_shift(farm.crew, farm.clock.now)
    front = NONE
    for index in range(len(farm.tasks)):
        farm.tasks[index].blocked = False
        front = _line_up(farm, front, index)
    while front != NONE:
        index, task, queue = front, farm.tasks[front], ready_queue(farm, front)
        front = queue.next
        if task.blocked:
            continue
        cause = _try_to_start(farm, queue.first)
        if cause == STARTED:
            front = _line_up(farm, front, index)
            continue
        block(farm, task, cause)
        if farm.crew.endless and lacks_resources(cause):
            _hold_back_rivals(farm, task, cause)


@step
def dispatch(farm: State) -> None:
    farm.clock.review_at = math.inf
    dispatched = False
    while True:
        queued = 0
        for index in range(len(farm.fleets)):
            queued += farm.fleets[index].queued
            if farm.fleets[index].chartered:
                review_charter(farm, index, dispatched)
        if dispatched:
            return
        if queued > 0:
            _start_jobs(farm)
        if not farm.clock.has_backups:
            return
        count_backups(farm)
        dispatched = True
