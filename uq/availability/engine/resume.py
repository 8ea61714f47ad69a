"""Takes up the open jobs, orders and charters that a life has inherited from the years before it."""

from uq.availability.engine import agenda, meters
from uq.availability.engine.agenda import schedule
from uq.availability.engine.jit import step
from uq.availability.engine.jobs import attend, show_fault
from uq.availability.engine.meters import adjust
from uq.availability.engine.spares import await_part, expect_delivery
from uq.availability.engine.state import BY_CHANCE, MOBILISING, TOW_IN, State
from uq.availability.engine.work import pause


@step
def resume(farm: State) -> None:
    clock = farm.clock
    for index in range(clock.open_orders):
        order = farm.orders[index]
        expect_delivery(farm, farm.tasks[order.task], order.arrives_at, order.quantity)
    for index in range(clock.open_needs):
        need = farm.needs[index]
        await_part(farm, farm.tasks[farm.tasks[farm.jobs[need.job].task].origin], need.job, need.since)
    for index in range(len(farm.tasks)):
        if farm.tasks[index].origin == index:
            schedule(farm, clock.now, agenda.RESTOCK, index)
    for index in range(len(farm.vessels)):
        if farm.vessels[index].status == MOBILISING:
            schedule(farm, farm.vessels[index].hire_starts, agenda.VESSEL_HIRED, index)
    # A turbine that is in port has that job done first.
    for in_port in (True, False):
        for index in range(len(farm.jobs)):
            job = farm.jobs[index]
            task = farm.tasks[job.task]
            if job.owed == 0 or (task.leg > TOW_IN) != in_port:
                continue
            adjust(farm, task.meters + meters.OPEN, job.owed)
            attend(farm, index, 0.0)
            if task.timing == BY_CHANCE:
                show_fault(farm, job, task, job.owed)
            pause(farm, job)
