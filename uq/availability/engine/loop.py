"""The event loop. Whatever may let a waiting job start asks for a review, which calls dispatch."""

from uq.availability.engine import agenda, charters, clocks, jobs, lifts, losses, meters, spares, work
from uq.availability.engine.blame import book_standstill
from uq.availability.engine.dispatch import dispatch
from uq.availability.engine.jit import kernel, step
from uq.availability.engine.reference import by_reference
from uq.availability.engine.resume import resume
from uq.availability.engine.state import NONE, State, Table
from uq.constants import HOURS_PER_YEAR

HOURS_PER_MONTH = HOURS_PER_YEAR / 12


@step
def _handle(farm: State, kind: int, subject: int) -> int:
    """Gives the vessel that has just taken a team back aboard, if any."""
    if kind == agenda.WORK_ARISES:
        jobs.arise(farm, subject)
    elif kind == agenda.WORK_BEGINS:
        work.begin_work(farm, subject)
    elif kind == agenda.WORK_ENDS:
        return farm.jobs[subject].vessel if work.end_work(farm, subject) else NONE
    elif kind == agenda.VESSEL_FREE:
        work.free_vessel(farm, subject)
    elif kind == agenda.TEAM_COLLECTED:
        vessel, job = divmod(subject, len(farm.jobs))
        work.collect_team(farm, job, vessel)
        return vessel
    elif kind == agenda.WORK_MAY_RESUME:
        lifts.try_to_resume(farm, subject)
    elif kind == agenda.RESET_ENDS:
        jobs.end_reset(farm, subject)
    elif kind == agenda.PARTS_ARRIVE:
        spares.receive_parts(farm, subject)
    elif kind == agenda.RESTOCK:
        spares.restock(farm, farm.tasks[subject], farm.tasks[subject].restock_to)
    else:
        charters.begin_hire(farm, subject)
    return NONE


@step
def _run_until(farm: State, hour: float) -> None:
    clock = farm.clock
    while True:
        next_event = agenda.next_hour(farm)
        clock.now = min(next_event, clock.review_at, hour)
        if clock.now == hour:
            return
        relieved = NONE
        if clock.now == next_event:
            kind, subject = agenda.take_next(farm)
            relieved = _handle(farm, kind, subject)
            # Jobs that arise at one instant are ranked together, after the last of them.
            if kind == agenda.WORK_ARISES:
                continue
        if clock.review_at == clock.now:
            dispatch(farm)
        if relieved != NONE:
            work.go_home_if_idle(farm, relieved)


@step
def _read_meters(farm: State, readings: Table) -> None:
    for index in range(len(farm.assets)):
        losses.settle(farm, index)
        if index < farm.clock.turbines and farm.assets[index].stopped:
            book_standstill(farm, farm.assets[index], losses.energy_so_far(farm, farm.assets[index].type))
    types = farm.weather.shape[0] - meters.ENERGY
    by_type = meters.FARM_METERS, meters.FARM_METERS + types * meters.TYPE_METERS
    for index in range(len(farm.meters)):
        reading = farm.clock.now
        if by_type[0] <= index < by_type[1]:
            kind, place = divmod(index - meters.FARM_METERS, meters.TYPE_METERS)
            reading = reading if place == meters.STOPPED else losses.energy_so_far(farm, kind)
        meters.advance(farm.meters[index], reading, 0)
        readings[index] = farm.meters[index].total


@kernel(_nrt=False)
def live(state: State, readings: Table) -> None:
    """Runs one life. The rows of `readings` get the meters at its start and at the end of each month."""
    farm = by_reference(state)  # type: ignore[call-arg]
    for index in range(len(farm.assets)):
        clocks.wind_up(farm, index)
    if farm.clock.resumed:
        resume(farm)
    for month in range(len(readings)):
        _run_until(farm, min(max(month * HOURS_PER_MONTH, farm.clock.start_hour), farm.clock.end_hour))
        _read_meters(farm, readings[month])
