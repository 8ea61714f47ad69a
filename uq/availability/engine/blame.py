"""Which task a standstill or a loss of energy is booked to."""

from uq.availability.engine import meters
from uq.availability.engine.jit import step
from uq.availability.engine.meters import tally
from uq.availability.engine.state import EXPORT_CABLE, NONE, TURBINE, Record, State


@step
def own_culprit(farm: State, asset: Record, cause: int) -> int:
    """The fault that stops the asset, or else the work that holds it: for this cause, if any does."""
    if asset.failed:
        return asset.failed_by
    if asset.held == 1 and asset.held_by != NONE:
        return asset.held_by
    found = NONE
    for index in range(asset.first_job, asset.jobs_end):
        job = farm.jobs[index]
        if job.hold != NONE and (found == NONE or job.hold == cause):
            found = farm.tasks[job.task].origin
    return found


@step
def culprit(farm: State, index: int, cause: int) -> int:
    """Of a stopped turbine. One that is cut off takes that of the part of the plant that is out."""
    turbine = farm.assets[index]
    if cause < meters.ARRAY_OUT:
        return own_culprit(farm, turbine, cause)
    part = turbine.substation
    if cause == meters.EXPORT_OUT:
        part = farm.assets[part].first_cable
    elif cause == meters.ARRAY_OUT:
        part = farm.clock.turbines + index
        while not farm.assets[part].stopped:
            part -= 1
    return farm.assets[part].blamed


@step
def book_standstill(farm: State, turbine: Record, kwh: float) -> None:
    """Up to now, when a turbine of its type could have made `kwh` in all."""
    if turbine.stopped:
        first = farm.tasks[turbine.blamed].meters
        tally(farm, first + meters.DOWNTIME, farm.clock.now - turbine.blamed_at)
        tally(farm, first + meters.LOST, kwh - turbine.blamed_kwh)
    turbine.blamed_at, turbine.blamed_kwh = farm.clock.now, kwh


@step
def share_loss(farm: State, index: int, kwh: float) -> None:
    """Among the faults that limit a turbine or a substation's plant, by the share that each takes away."""
    is_turbine = farm.assets[index].kind == TURBINE
    first, end = (index, index + 1) if is_turbine else (farm.clock.turbines, len(farm.assets))
    total, each = 0.0, 0.0
    for _ in range(2):  # the first round adds the weights up, and books nothing
        for place in range(first, end):
            asset = farm.assets[place]
            if not (asset.throttles_now and (is_turbine or asset.substation == index)):
                continue
            if asset.kind == EXPORT_CABLE and asset.stopped:
                weight = 1 / (farm.assets[index].cables_end - farm.assets[index].first_cable)
                total += weight
                tally(farm, farm.tasks[asset.blamed].meters + meters.LOST, each * weight)
                continue
            for row in range(asset.first_job, asset.jobs_end):
                job = farm.jobs[row]
                total += job.derates
                tally(farm, farm.tasks[job.task].meters + meters.LOST, each * job.derates)
        each = kwh / total if total > 0 else 0.0
