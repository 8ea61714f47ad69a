"""Spare parts: a shelf for each failure class, refilled when shelf plus orders less needs runs low.

Every fault claims a part when it occurs. Deliveries go to the faults in the order of their claims.
"""

import math

from uq.availability.engine.agenda import PARTS_ARRIVE, review_by, schedule
from uq.availability.engine.chance import DELIVERY, branch, lognormal
from uq.availability.engine.jit import step
from uq.availability.engine.meters import LOG_PART, NO_PART, ON_SHELF, PARTS_USED, STOCK, adjust, note, tally
from uq.availability.engine.output import book
from uq.availability.engine.queues import make_ready
from uq.availability.engine.state import NONE, Record, State


@step
def _count_awaiting(farm: State, task: Record, change: int) -> None:
    for index in range(task.first_option, task.options_end):
        farm.fleets[farm.options[index].fleet].awaiting_parts += change


@step
def expect_delivery(farm: State, task: Record, hour: float, quantity: int) -> None:
    """The task's orders are listed by their arrival."""
    index = farm.clock.spare_order
    if index == len(farm.orders):
        raise OverflowError("the list of orders is full")
    order = farm.orders[index]
    farm.clock.spare_order = order.next
    before, after = NONE, task.first_order
    while after != NONE and farm.orders[after].arrives_at <= hour:
        before, after = after, farm.orders[after].next
    order.task, order.next, order.arrives_at, order.quantity = task.origin, after, hour, quantity
    if before == NONE:
        task.first_order = index
    else:
        farm.orders[before].next = index
    schedule(farm, hour, PARTS_ARRIVE, task.origin)


@step
def await_part(farm: State, task: Record, job: int, since: float) -> None:
    index = farm.clock.spare_need
    if index == len(farm.needs):
        raise OverflowError("the list of faults that wait for a part is full")
    need = farm.needs[index]
    farm.clock.spare_need = need.next
    need.job, need.since, need.next = job, since, NONE
    if task.first_need == NONE:
        task.first_need = index
    else:
        farm.needs[task.last_need].next = index
    task.last_need = index
    _count_awaiting(farm, task, 1)
    review_by(farm.clock, farm.clock.now)


@step
def restock(farm: State, task: Record, least: int) -> None:
    while task.lead_hours > 0 and (task.position <= task.reorder_at or task.position < least):
        task.position += task.order_quantity
        tally(farm, task.meters + STOCK, float(task.order_quantity))
        task.orders += 1
        lead = lognormal(branch(branch(task.stream, DELIVERY), task.orders), task.lead_hours, task.lead_cov)
        expect_delivery(farm, task, farm.clock.now + lead, task.order_quantity)


@step
def claim_part(farm: State, index: int) -> None:
    job = farm.jobs[index]
    task = farm.tasks[farm.tasks[job.task].origin]
    tally(farm, task.meters + PARTS_USED, 1.0)
    if task.lead_hours == 0 and task.shelf == 0:
        job.parts += 1
        return
    if task.shelf > 0:
        task.shelf -= 1
        job.parts += 1
        adjust(farm, task.meters + ON_SHELF, -1)
    else:
        await_part(farm, task, index, farm.clock.now)
    task.position -= 1
    tally(farm, task.meters + STOCK, -1.0)
    restock(farm, task, 0)


@step
def take_part(farm: State, index: int) -> None:
    """The open repair is ready if a part that was claimed for its asset is at hand."""
    job = farm.jobs[index]
    job.lacks_part = job.parts == 0
    if job.lacks_part:
        book(farm, job, NO_PART)
    else:
        job.parts -= 1
        make_ready(farm, index)


@step
def receive_parts(farm: State, task_index: int) -> None:
    task, clock = farm.tasks[task_index], farm.clock
    index = task.first_order
    order = farm.orders[index]
    task.first_order = order.next
    order.next, clock.spare_order = clock.spare_order, index
    review_by(clock, clock.now)
    parts = order.quantity
    while parts > 0 and task.first_need != NONE:
        parts -= 1
        index = task.first_need
        need = farm.needs[index]
        task.first_need = need.next
        need.next, clock.spare_need = clock.spare_need, index
        _count_awaiting(farm, task, -1)
        job = farm.jobs[need.job]
        job.parts += 1
        note(farm, LOG_PART, job.asset, task_index, NONE)
        if job.lacks_part:
            take_part(farm, need.job)
    task.shelf += parts
    adjust(farm, task.meters + ON_SHELF, parts)


@step
def parts_expected(farm: State, task: Record, notice: float) -> tuple[int, float, float]:
    """The faults whose parts arrive within `notice`; when the first of them does, and since when it waits."""
    count, used, need, order = 0, 0, task.first_need, task.first_order
    if need == NONE:
        return 0, math.inf, math.inf
    first, since = farm.orders[order].arrives_at, farm.needs[need].since
    while need != NONE:
        if farm.orders[order].arrives_at - notice > farm.clock.now:
            review_by(farm.clock, farm.orders[order].arrives_at - notice)
            break
        count, used, need = count + 1, used + 1, farm.needs[need].next
        if used == farm.orders[order].quantity:
            used, order = 0, farm.orders[order].next
    return count, first, since
