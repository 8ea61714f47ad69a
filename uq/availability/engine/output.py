"""Whether an asset runs, at what output, and under which cause a turbine's standstill is booked."""

from uq.availability.engine import meters
from uq.availability.engine.blame import book_standstill, culprit, own_culprit
from uq.availability.engine.jit import step
from uq.availability.engine.losses import energy_so_far, settle
from uq.availability.engine.meters import adjust, advance, note, tally
from uq.availability.engine.state import ARRAY_CABLE, BY_CHANCE, EXPORT_CABLE, NONE, TURBINE, Record, State

# Of several holds on a turbine, the first is booked. A fault that stops it goes before them all.
_HOLDS = (
    meters.TOWING,
    meters.REPAIR_WORK,
    meters.SERVICING_WORK,
    meters.REPAIR_PAUSED,
    meters.SERVICING_PAUSED,
    meters.ARRAY_OUT,
    meters.SUBSTATION_OUT,
    meters.EXPORT_OUT,
)


@step
def _count_stopped(farm: State, turbine: Record, change: int, kwh: float) -> None:
    first = meters.FARM_METERS + turbine.type * meters.TYPE_METERS
    adjust(farm, first + meters.STOPPED, change)
    meter = meters.CUT_OFF_ENERGY if turbine.cause >= meters.ARRAY_OUT else meters.STOPPED_ENERGY
    advance(farm.meters[first + meter], kwh, change)
    if turbine.cause != NONE:
        adjust(farm, turbine.cause, change)


@step
def _restate_turbine(farm: State, index: int) -> None:
    turbine, cause = farm.assets[index], NONE
    if turbine.held > 0 and not turbine.failed:
        for cause in _HOLDS:
            if farm.holds[index, cause] > 0:
                break
    stopped = turbine.failed or cause != NONE
    blamed = culprit(farm, index, cause) if stopped else NONE
    if blamed == turbine.blamed and cause == turbine.cause:
        return
    kwh = energy_so_far(farm, turbine.type)
    book_standstill(farm, turbine, kwh)
    if turbine.stopped:
        _count_stopped(farm, turbine, -1, kwh)
    turbine.cause, turbine.blamed = cause, blamed
    if stopped:
        _count_stopped(farm, turbine, 1, kwh)
    if stopped != turbine.stopped:
        settle(farm, index)
        turbine.stopped = stopped
        tally(farm, meters.STOPS, 1.0 if stopped else 0.0)
        note(farm, meters.LOG_STOPS if stopped else meters.LOG_RESTARTS, index, NONE, NONE)


@step
def _recount_throttles(farm: State, asset: Record) -> None:
    throttles = asset.share < 1 or asset.limit < 1 or (asset.kind == EXPORT_CABLE and asset.stopped)
    if asset.kind != TURBINE:
        farm.assets[asset.substation].throttles += int(throttles) - int(asset.throttles_now)
    asset.throttles_now = throttles


@step
def _restate_plant(farm: State, index: int) -> None:
    """A part that is out cuts off the turbines behind it; an export cable only if it was the last."""
    asset = farm.assets[index]
    stopped = asset.failed or asset.held > 0
    blamed = own_culprit(farm, asset, NONE)
    if blamed == asset.blamed:
        return
    settle(farm, index)
    change = int(stopped) - int(asset.stopped)
    asset.stopped, asset.blamed = stopped, blamed
    _recount_throttles(farm, asset)
    if change != 0:
        note(farm, meters.LOG_OUT if stopped else meters.LOG_RESTORED, index, NONE, NONE)
    if asset.kind == EXPORT_CABLE:
        substation = farm.assets[asset.substation]
        substation.cables_up -= change
        if substation.cables_up != (0 if stopped else 1):
            return
    for turbine in range(asset.first_turbine, asset.turbines_end):
        farm.holds[turbine, meters.ARRAY_OUT + asset.kind - ARRAY_CABLE] += change
        farm.assets[turbine].held += change
        _restate_turbine(farm, turbine)


@step
def restate(farm: State, index: int) -> None:
    """Books a change in what holds an asset still."""
    if index < farm.clock.turbines:
        _restate_turbine(farm, index)
    else:
        _restate_plant(farm, index)


@step
def hold(farm: State, job: Record, cause: int) -> None:
    """Keeps the job's asset still for this cause, or with NONE lets it go. Follow it with `restate`."""
    asset = farm.assets[job.asset]
    if job.hold != NONE:
        farm.holds[job.asset, job.hold] -= 1
        asset.held, asset.held_by = asset.held - 1, NONE
    job.hold = cause if farm.tasks[job.task].stop_for_work else NONE
    if job.hold != NONE:
        farm.holds[job.asset, cause] += 1
        asset.held, asset.held_by = asset.held + 1, farm.tasks[job.task].origin


@step
def book(farm: State, job: Record, cause: int) -> None:
    """Says what a repair outside its queue waits for. It counts only if the fault has stopped a turbine."""
    if farm.tasks[job.task].books:
        if job.cause != NONE:
            adjust(farm, job.cause, -1)
        if cause != NONE:
            adjust(farm, cause, 1)
        job.cause = cause


@step
def rerate(farm: State, index: int) -> None:
    """The shares of the open classes of fault multiply, and their lowest limit holds."""
    settle(farm, index)
    asset = farm.assets[index]
    asset.share = asset.limit = 1.0
    for place in range(asset.first_job, asset.jobs_end):
        job = farm.jobs[place]
        task, job.derates = farm.tasks[job.task], 0.0
        if job.owed > 0 and task.timing == BY_CHANCE and not task.stops:
            job.derates = 1 - min(task.share, task.limit)
            asset.share, asset.limit = asset.share * task.share, min(asset.limit, task.limit)
    _recount_throttles(farm, asset)
