"""Hands the state of a life at the present to the same farm under other rules.

Tasks, parts and vessels are matched by name. A team that is out starts its visit again, and keeps its work.
"""

import math
from collections.abc import Iterator

import numpy as np

from uq.availability.engine import meters, state
from uq.availability.engine.state import NONE, State, Table
from uq.availability.farm import Farm
from uq.availability.tasks import Failure
from uq.constants import HOURS_PER_YEAR


def same_tasks(farm: Farm, past: Farm) -> list[int]:
    """For each task of the farm, its number in the past, or NONE."""
    before = {(task.name, type(task)): index for index, task in enumerate(past.tasks)}
    return [before.get((task.name, type(task)), NONE) for task in farm.tasks]


def same_vessels(farm: Farm, past: Farm) -> list[int]:
    before = {vessel.name: index for index, vessel in enumerate(past.vessels)}
    return [before.get(vessel.name, NONE) for vessel in farm.vessels]


def hand_over(past: Farm, old: State, farm: Farm, new: State) -> None:
    """Raises OverflowError if the new tables lack room."""
    tasks, now = np.array(same_tasks(farm, past), int), new.clock["start_hour"]
    # The last column stands for NONE.
    job_at = np.full((len(old.assets), len(past.tasks) + 1), NONE)
    job_at[old.jobs["asset"], old.tasks["origin"][old.jobs["task"]]] = np.arange(len(old.jobs))
    jobs = job_at[new.jobs["asset"], tasks[new.jobs["task"]]]
    by_age = new.tasks["timing"] == state.BY_AGE
    new.tasks["first_due"][by_age] = np.maximum(
        np.where(new.tasks["ongoing"], now, new.tasks["first_due"]), now
    )[by_age]
    new.tasks["ongoing"][by_age] = False
    _ages(past, old, farm, new, job_at)
    own = np.flatnonzero(jobs != NONE)
    _clocks(old, jobs[own], new, own)
    for index in own[old.jobs["owed"][jobs[own]] > 0]:
        _open_job(old, old.jobs[jobs[index]], new, new.jobs[index])
    renumbered = dict(zip(jobs[own].tolist(), own.tolist(), strict=True))
    for index, task in enumerate(farm.tasks):
        if isinstance(task, Failure):
            before = past.tasks[tasks[index]] if tasks[index] != NONE else None
            _spares(old, old.tasks[tasks[index]] if before else None, new, new.tasks[index], renumbered)
            grows = not isinstance(before, Failure) or task.stock > before.stock
            new.tasks[index]["restock_to"] = task.stock * grows
    for index, place in enumerate(same_vessels(farm, past)):
        if place != NONE:
            _charters(old, old.fleets[place], new, new.fleets[index])


def _ages(past: Farm, old: State, farm: Farm, new: State, job_at: Table) -> None:
    """A task takes the age of its part from a failure class of the past, by its own name or by the part's."""
    by_part = {task.part_name: index for index, task in enumerate(past.failures)}
    for index, task in enumerate(past.failures):
        by_part.setdefault(task.name, index)
    for task in farm.failures:
        if task.name in by_part:
            by_part.setdefault(task.part_name, by_part[task.name])
    rows = np.flatnonzero(np.array([task.part_name in by_part for task in farm.tasks])[new.jobs["task"]])
    for source, task in enumerate(past.failures):
        names = {name for name, index in by_part.items() if past.failures[index].part_name == task.part_name}
        own = rows[np.array([one.part_name in names for one in farm.tasks])[new.jobs["task"][rows]]]
        found = job_at[new.jobs["asset"][own], source]
        if task.serial is None:
            own, found = own[found != NONE], found[found != NONE]
            new.jobs["known"][own], new.jobs["born"][own] = True, old.jobs["born"][found]
            new.jobs["known_at"][own] = new.clock["start_hour"]


def _clocks(old: State, before: Table, new: State, own: Table) -> None:
    """Each part has as much hazard left until its next failure as it had, under whatever law."""
    jobs = old.jobs[before]
    tasks, now = old.tasks[jobs["task"]], new.clock["start_hour"]
    awaits_renewal = (jobs["owed"] > 0) & (tasks["renewal"] > 0)
    runs = (tasks["timing"] == state.BY_CHANCE) & ~tasks["once"] & ~awaits_renewal
    runs &= new.jobs["known"][own] & ~new.tasks["once"][new.jobs["task"][own]]
    spent = tasks["rho"] * (np.maximum(now - jobs["born"], 0) / HOURS_PER_YEAR) ** tasks["beta"]
    new.jobs["hazard_left"][own] = np.where(runs, np.maximum(jobs["expected"] - spent, 1e-12), 0.0)
    new.jobs["draws"][own] = jobs["draws"] - ~runs  # starting a clock draws once


def _open_job(old: State, before: Table, new: State, job: Table) -> None:
    for name in ("owed", "due", "remaining", "begun", "remote", "resetting"):
        job[name] = before[name]
    job["parts"] = before["parts"] + (not (before["lacks_part"] or before["resetting"]))
    if before["at_work"]:
        job["remaining"] -= min(before["gain"], new.clock["start_hour"] - before["begins"])
    leg, task = old.tasks[before["task"]]["leg"], new.tasks[job["task"]]
    if leg > state.TOW_IN and task["leg"] == state.TOW_IN:  # the turbine is in port
        job["task"] = task["then"] + (leg == state.TOW_OUT)
        tug = new.fleets[new.options[task["first_option"]]["fleet"]]
        new.assets[job["asset"]]["away"] = True
        tug["berths"] -= 1
        new.meters[tug["meters"] + meters.BERTHED]["level"] += 1


def _listed(table: Table, index: int) -> Iterator[Table]:
    while index != NONE:
        yield table[index]
        index = table[index]["next"]


def _next_row(new: State, table: Table, count: str) -> Table:
    if new.clock[count] == len(table):
        raise OverflowError("the list of orders is full")
    new.clock[count] += 1
    return table[new.clock[count] - 1]


def _spares(old: State, before: Table | None, new: State, task: Table, renumbered: dict[int, int]) -> None:
    """Parts that the new rules want on the shelf have yet to be ordered."""
    for name in ("shelf", "position", "orders"):
        task[name] = 0 if before is None else before[name]
    for order in _listed(old.orders, NONE if before is None else before["first_order"]):
        row = _next_row(new, new.orders, "open_orders")
        row["task"], row["arrives_at"], row["quantity"] = (
            task["origin"],
            order["arrives_at"],
            order["quantity"],
        )
    for need in _listed(old.needs, NONE if before is None else before["first_need"]):
        if need["job"] in renumbered:
            row = _next_row(new, new.needs, "open_needs")
            row["job"], row["since"] = renumbered[need["job"]], need["since"]
        else:
            task["position"] += 1
    new.meters[task["meters"] + meters.ON_SHELF]["level"] = task["shelf"]
    new.meters[task["meters"] + meters.STOCK]["total"] = task["position"]


def _charters(old: State, before: Table, new: State, fleet: Table) -> None:
    if not (before["chartered"] and fleet["chartered"]):
        return
    now = new.clock["start_hour"]
    fleet["calls"] = before["calls"]
    fleet["call_by"] = (
        before["call_by"] - before["max_wait_hours"] + fleet["max_wait_hours"]
        if before["call_by"] < math.inf
        else math.inf
    )
    hired = old.vessels[before["first_vessel"] :][: before["count"]]
    hired = hired[hired["status"] != state.OFF_HIRE]
    for was, vessel in zip(hired, new.vessels[fleet["first_vessel"] :][: fleet["count"]], strict=False):
        for name in ("hire_starts", "hire_ends", "season_ends", "rotation_began"):
            vessel[name] = was[name]
        vessel["hire_starts"] = max(was["hire_starts"], now)
        vessel["status"] = state.MOBILISING if was["status"] == state.MOBILISING else state.READY
        fleet["committed"] += 1
        fleet["on_hire"] += vessel["status"] == state.READY
    new.meters[fleet["meters"] + meters.HIRED]["level"] = fleet["on_hire"]
