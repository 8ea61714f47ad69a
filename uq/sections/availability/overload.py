"""Warns of work that waits too long, and names what it waits for."""

import numpy as np
from numpy.typing import NDArray

from uq.availability.accounts import Lives
from uq.availability.engine import meters
from uq.availability.farm import Farm
from uq.availability.tasks import as_names
from uq.engine.run import Run
from uq.sections.availability.outcomes import servicing_done

_ENOUGH_SERVICING = 0.9
_TOLERATED_LIVES = 0.05  # the share of lives that may be overloaded without a warning
_BLAMED_SHARE = 0.05  # of the waiting, below which a lack of crews and vessels explains nothing
_BUSY_SHARE = 0.1  # of the life, below which a vessel's queue is only that of a batch that came together
_LONG_WAIT_DAYS = 180
_PROMPT_DAYS = 14  # services that are open for less, on average, have only just fallen due
_QUEUES = {
    meters.NO_CREW: "free technicians",
    meters.NO_VESSEL: "a free vessel",
    meters.CHARTER_BUSY: "a chartered vessel that is busy",
    meters.NO_BERTH: "a berth",
}


def warn(run: Run, farm: Farm, lives: Lives) -> None:
    _of_servicing(run, farm, lives)
    _of_repairs(run, farm, lives)
    _of_charters(run, farm, lives)


def _of_servicing(run: Run, farm: Farm, lives: Lives) -> None:
    done = servicing_done(farm, lives)
    due, waited, short, uncalled = (
        hours[:, len(farm.failures) :].sum()
        for hours in (
            lives.jobs_raised,
            lives.jobs_open_hours,
            lives.jobs_short_hours,
            lives.jobs_uncalled_hours,
        )
    )
    # Services that are owed on top of a late one stand in no queue.
    queued = min(waited, lives.stops.size * farm.hours * sum(map(farm.units_of, farm.servicing)))
    finding = (
        f"less than {_ENOUGH_SERVICING:.0%} of the servicing is done ({done.mean():.0%} on average). "
        "Servicing left undone costs no downtime and no materials here, "
        "so availability and cost are flattered."
    )
    if uncalled > queued / 2:
        heading, remedy = "Servicing waits for a charter", "Look at its batch and seasons."
    elif short > _BLAMED_SHARE * queued and waited > due * min(24 * _PROMPT_DAYS, farm.hours / 5):
        heading, remedy = "Resources are overloaded", "Add crews, vessels or shifts, or give overdue_days."
    else:
        heading, remedy = "Servicing is left undone", "It falls due too late, or waits for the weather."
    _if_common(run, done < _ENOUGH_SERVICING, heading, f"{finding} {remedy}")


def _of_repairs(run: Run, farm: Farm, lives: Lives) -> None:
    queueing = lives.downtime[:, list(_QUEUES)]
    chartered = [bool(vessel.charter) for vessel in farm.vessels]
    busiest = lives.vessel_busy_hours[:, chartered].max(axis=1, initial=0.0)
    queueing[:, list(_QUEUES).index(meters.CHARTER_BUSY)] *= busiest > _BUSY_SHARE * farm.hours
    attended = lives.downtime[:, [meters.REPAIR_WORK, meters.TRAVEL, meters.POSITIONING, meters.TOWING]]
    overloaded = queueing.sum(axis=1) > np.maximum(
        attended.sum(axis=1), _BLAMED_SHARE * lives.total("downtime")
    )
    wanted = list(_QUEUES.values())[int(queueing.mean(axis=0).argmax())]
    finding = f"repairs queue for longer than their work and travel take, mostly for {wanted}."
    _if_common(run, overloaded, "Resources are overloaded", finding)
    for index, task in enumerate(farm.failures):
        left = lives.jobs_left[:, index]
        piling = (left > 5) & (left > lives.jobs_done[:, index])
        if not np.all(task.stops) and lives.jobs_short_hours[:, index].any():
            finding = f"most faults of {task.name!r} are never repaired, and so cost no work or downtime."
            _if_common(run, piling, "Resources are overloaded", finding)


def _of_charters(run: Run, farm: Farm, lives: Lives) -> None:
    for vessel in farm.vessels:
        own = [vessel.name == next(iter(as_names(task.vessel)), "") for task in farm.failures]
        waited, jobs = (
            of[:, : len(own)][:, own].sum() for of in (lives.jobs_uncalled_hours, lives.jobs_raised)
        )
        if vessel.charter and waited > 24 * _LONG_WAIT_DAYS * jobs:
            waits = f"Repairs wait {waited / 24 / max(jobs, 1):,.0f} days on average for {vessel.name!r}"
            if vessel.charter.batch > 1 and not vessel.charter.scheduled:
                cause = (
                    f"its batch of {vessel.charter.batch} rarely fills. Lower it, or shorten max_wait_days."
                )
            elif np.any(vessel.charter.stopped_share) and not vessel.charter.scheduled:
                cause = "its stopped_share is rarely reached. Lower it, or shorten max_wait_days."
            else:
                cause = "its seasons are far apart."
            run.out.warn("long-waits", f"{waits}: {cause}")


def _if_common(run: Run, lives: NDArray[np.bool_], heading: str, finding: str) -> None:
    share = lives.mean()
    if share > _TOLERATED_LIVES:
        which = "every life" if share == 1 else f"{min(share, 0.99):.0%} of the lives"
        run.out.warn("overloaded", f"{heading}: in {which}, {finding}", size=share)
