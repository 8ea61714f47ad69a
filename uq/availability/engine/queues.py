"""Jobs that wait, oldest first, and the cause their downtime is booked under."""

from uq.availability.engine import meters
from uq.availability.engine.agenda import review_by
from uq.availability.engine.jit import inlined, step
from uq.availability.engine.meters import adjust
from uq.availability.engine.output import book
from uq.availability.engine.state import NONE, Record, State, Table


@step
def ready_queue(farm: State, task: int) -> Record:
    return farm.queues[task]


@step
def _goes_before(job: Record, other: Record) -> bool:
    """Of two that fell due together, one that has begun keeps its place."""
    if job.due != other.due:
        return job.due < other.due
    return job.begun if job.begun != other.begun else job.asset < other.asset


@step
def insert(jobs: Table, queue: Record, index: int) -> None:
    """A new job belongs at the back and an interrupted one near the front, so the search is short."""
    job = jobs[index]
    before, after = NONE, queue.first
    if after != NONE and _goes_before(jobs[queue.last], job):
        before, after = queue.last, NONE
    while after != NONE and _goes_before(jobs[after], job):
        before, after = after, jobs[after].next
    job.next = after
    if before == NONE:
        queue.first = index
    else:
        jobs[before].next = index
    if after == NONE:
        queue.last = index


@step
def remove(jobs: Table, queue: Record, index: int) -> None:
    if queue.first == index:
        queue.first = jobs[index].next
        return
    before = queue.first
    while jobs[before].next != index:
        before = jobs[before].next
    jobs[before].next = jobs[index].next
    if queue.last == index:
        queue.last = before


@step
def lacks_resources(cause: int) -> bool:
    return (cause == meters.NO_CREW) | (cause == meters.NO_VESSEL) | (cause == meters.CHARTER_BUSY)


@step
def _once_begun(cause: int) -> int:
    if cause == meters.NO_SHIFT:
        return meters.END_OF_SHIFT
    return meters.ABANDONED if cause == meters.WEATHER else cause


@inlined
def _book_waiting(farm: State, task: Record, fresh: int, resumed: int) -> None:
    if task.books:
        adjust(farm, task.cause, fresh)
        adjust(farm, _once_begun(task.cause), resumed)
    if lacks_resources(task.cause):
        adjust(farm, task.meters + meters.SHORT, fresh + resumed)
    elif task.cause == meters.NOT_CALLED or task.cause == meters.OUT_OF_SEASON:
        adjust(farm, task.meters + meters.UNCALLED, fresh + resumed)


@step
def _count(farm: State, job: Record, change: int) -> None:
    task, job.queued = farm.tasks[job.task], change > 0
    for index in range(task.first_option, task.options_end):
        farm.fleets[farm.options[index].fleet].queued += change * farm.options[index].weight
    fresh, resumed = (0, change) if job.begun else (change, 0)
    task.fresh, task.resumed = task.fresh + fresh, task.resumed + resumed
    _book_waiting(farm, task, fresh, resumed)


@step
def enqueue(farm: State, index: int) -> None:
    job = farm.jobs[index]
    book(farm, job, NONE)
    task, queue = farm.tasks[job.task], ready_queue(farm, job.task)
    insert(farm.jobs, queue, index)
    # A job that joins others which only wait for time to pass changes nothing, unless it may call a vessel.
    timed = (
        (task.cause == meters.NO_SHIFT) | (task.cause == meters.WEATHER) | (task.cause == meters.UNPLANNED)
    )
    if queue.first == index or task.may_charter or not timed:
        review_by(farm.clock, farm.clock.now)
    _count(farm, job, 1)


@step
def make_ready(farm: State, index: int) -> None:
    farm.jobs[index].ready = farm.clock.now
    enqueue(farm, index)


@step
def dequeue(farm: State, index: int) -> None:
    remove(farm.jobs, ready_queue(farm, farm.jobs[index].task), index)
    _count(farm, farm.jobs[index], -1)


@step
def block(farm: State, task: Record, cause: int) -> None:
    """All jobs of a task wait for the same thing, so their downtime moves to the new cause together."""
    task.blocked = True
    if cause != task.cause:
        _book_waiting(farm, task, -task.fresh, -task.resumed)
        task.cause = cause
        _book_waiting(farm, task, task.fresh, task.resumed)
