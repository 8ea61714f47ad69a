"""Vessels hired on demand or by the calendar: when to call one, and when to let it go."""

import math

from uq.availability.engine import meters
from uq.availability.engine.access import end_of_calm_hours, spell_at
from uq.availability.engine.agenda import VESSEL_FREE, VESSEL_HIRED, review_by, schedule
from uq.availability.engine.chance import branch, lognormal
from uq.availability.engine.jit import step
from uq.availability.engine.meters import adjust, note, tally
from uq.availability.engine.spares import parts_expected
from uq.availability.engine.state import EPSILON, MOBILISING, NONE, OFF_HIRE, READY, RETURNING, Record, State


@step
def _parts_nearly_here(farm: State, fleet_index: int) -> tuple[int, float, float]:
    """The repairs whose parts arrive by the time a vessel called now would, as in `parts_expected`."""
    count, first, since = 0, math.inf, math.inf
    for task_index in range(len(farm.tasks)):
        task = farm.tasks[task_index]
        for place in range(task.first_option, task.options_end):
            if farm.options[place].fleet == fleet_index and not farm.options[place].backup:
                own, arrives, known = parts_expected(farm, task, farm.fleets[fleet_index].mobilisation_hours)
                count += own
                if own > 0 and arrives < first:
                    first, since = arrives, known
    return count, first, since


@step
def _call(farm: State, fleet: Record, booked: float, earliest: float) -> None:
    index, season = fleet.first_vessel, farm.seasons[fleet.season]
    while farm.vessels[index].status != OFF_HIRE:
        index += 1
    vessel = farm.vessels[index]
    vessel.status, vessel.season_ends = MOBILISING, season.end
    fleet.committed += 1
    fleet.calls += 1
    fleet.call_by = math.inf
    tally(farm, fleet.meters + meters.CALLS, 1.0)
    note(farm, meters.LOG_CALLED, NONE, NONE, index)
    wait = lognormal(branch(fleet.stream, fleet.calls), fleet.mobilisation_hours, fleet.mobilisation_cov)
    vessel.hire_starts = max(booked + wait, earliest, season.start)
    schedule(farm, vessel.hire_starts, VESSEL_HIRED, index)


@step
def begin_hire(farm: State, index: int) -> None:
    """The hire starts in port. A vessel that stays on site first sails there."""
    vessel, now = farm.vessels[index], farm.clock.now
    fleet = farm.fleets[vessel.fleet]
    vessel.hire_ends = min(now + fleet.hire_hours, vessel.season_ends)
    fleet.on_hire += 1
    adjust(farm, fleet.meters + meters.HIRED, 1)
    note(farm, meters.LOG_ON_HIRE, NONE, NONE, index)
    review_by(farm.clock, now)
    vessel.status = READY
    if fleet.stays_on_site:
        arrives = now + fleet.travel_hours
        if fleet.waits_to_sail:
            arrives = end_of_calm_hours(farm, fleet.window, now, fleet.travel_hours, True)
        vessel.status, vessel.rotation_began = RETURNING, arrives
        adjust(farm, fleet.meters + meters.BUSY, 1)
        schedule(farm, arrives, VESSEL_FREE, index)


@step
def _end_hires(farm: State, fleet: Record, needed: bool) -> None:
    now = farm.clock.now
    for index in range(fleet.first_vessel, fleet.first_vessel + fleet.count):
        vessel = farm.vessels[index]
        if vessel.status != READY:
            continue
        if now < vessel.hire_ends:
            review_by(farm.clock, vessel.hire_ends)
        elif needed and fleet.extend and now < vessel.season_ends:
            review_by(farm.clock, vessel.season_ends)
        else:
            vessel.status = OFF_HIRE
            fleet.on_hire -= 1
            fleet.committed -= 1
            adjust(farm, fleet.meters + meters.HIRED, -1)
            note(farm, meters.LOG_OFF_HIRE, NONE, NONE, index)


@step
def _may_call(farm: State, fleet: Record) -> bool:
    """Only for a hire that starts in a season, and whose shortest length fits it."""
    now = farm.clock.now
    while True:
        season = farm.seasons[fleet.season]
        first_call, last_call = season.start - fleet.mobilisation_hours, season.end - fleet.mobilisation_hours
        if now < last_call and (fleet.scheduled or now <= max(last_call - fleet.hire_hours, first_call)):
            break
        fleet.season += 1
    fleet.out_of_season = now < first_call
    review_by(farm.clock, first_call if fleet.out_of_season else last_call)
    return not fleet.out_of_season


@step
def _enough_are_stopped(farm: State, fleet: Record) -> bool:
    """Not every stop brings a review, so this looks again in an hour."""
    if fleet.stopped_share == 0:
        return True
    stopped = 0.0
    for kind in range(farm.weather.shape[0] - meters.ENERGY):
        stopped += farm.meters[meters.FARM_METERS + kind * meters.TYPE_METERS + meters.STOPPED].level
    review_by(farm.clock, farm.clock.now + 1)
    return stopped + EPSILON >= fleet.stopped_share * farm.clock.turbines


@step
def review_charter(farm: State, fleet_index: int, dispatched: bool) -> None:
    """One vessel is called for each full batch of jobs, or once the first has waited long enough.

    It waits on hire for a part only while that is cheaper than another mobilisation. A backup is called only
    after the other vessels have been `dispatched`.
    """
    fleet, now = farm.fleets[fleet_index], farm.clock.now
    waiting, coming, first_part, known = fleet.queued + fleet.wanted, 0, math.inf, math.inf
    if fleet.awaiting_parts > 0 and not fleet.wait_for_parts:
        coming, first_part, known = _parts_nearly_here(farm, fleet_index)
    if fleet.on_hire > 0:
        _end_hires(
            farm, fleet, waiting > 0 or (coming > 0 and first_part - now <= fleet.idle_hours + EPSILON)
        )
    demand = waiting + coming
    if demand == 0 and not fleet.scheduled:
        fleet.call_by = math.inf
        return
    if fleet.wanted > 0 and not dispatched:
        return
    if fleet.committed == 0:
        fleet.call_by = min(fleet.call_by, now + fleet.max_wait_hours)
    if not _may_call(farm, fleet):
        return
    booked = earliest = now
    if waiting == 0 and coming > 0 and not fleet.scheduled:
        earliest = first_part
        # The part's date was known, so this hire was booked while the last one still ran.
        if fleet.batch == 1 and fleet.stopped_share == 0 and fleet.committed == 0:
            booked = min(max(known, first_part - fleet.mobilisation_hours), now)
    while fleet.committed < fleet.count:
        full = demand + fleet.teams >= fleet.batch * (fleet.committed + 1)
        if not (fleet.scheduled or now >= fleet.call_by or (full and _enough_are_stopped(farm, fleet))):
            break
        _call(farm, fleet, booked, earliest)
        booked = now
    review_by(farm.clock, fleet.call_by)


@step
def _would_help(farm: State, task: Record, option: Record) -> bool:
    """Whether the backup has what the task's other vessels lack."""
    fleet, cause = farm.fleets[option.fleet], task.cause
    if cause == meters.NO_CREW:
        return fleet.own_crew or fleet.technicians > 0
    if cause != meters.WEATHER:
        busy = (cause == meters.NO_VESSEL) | (cause == meters.CHARTER_BUSY)
        return busy | (cause == meters.PORT_CALL) | (cause == meters.OUT_OF_SEASON)
    helps = True
    for place in range(task.first_option, task.options_end):
        other = farm.options[place]
        if other.backup and other.fleet != option.fleet:
            continue
        calm = True
        for window in (farm.fleets[other.fleet].window, other.window):
            spell = spell_at(farm, window, farm.clock.now)
            review_by(farm.clock, spell.until)
            calm &= spell.calm
        helps &= calm == other.backup
    return helps


@step
def count_backups(farm: State) -> None:
    """A backup is wanted from when it would help a task until that task's queue is cleared."""
    for index in range(len(farm.fleets)):
        farm.fleets[index].wanted = 0
    for index in range(len(farm.tasks)):
        task = farm.tasks[index]
        waiting, is_next = task.fresh + task.resumed, True
        for place in range(task.first_option, task.options_end):
            option = farm.options[place]
            if option.backup:
                fleet = farm.fleets[option.fleet]
                option.wanted = waiting > 0 and (
                    option.wanted or (is_next and _would_help(farm, task, option))
                )
                fleet.wanted += waiting * option.wanted
                is_next &= not option.wanted or fleet.out_of_season or fleet.on_hire == fleet.count
