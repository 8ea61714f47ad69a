"""The engine's tasks, the fleets that can do each, and the weather they need."""

import math
from typing import Any

import numpy as np

from uq.availability.engine import dispatch, meters, state
from uq.availability.engine.loop import HOURS_PER_MONTH
from uq.availability.engine.state import NONE
from uq.availability.farm import Farm, work_limits
from uq.availability.numbers import Number
from uq.availability.resources import Limits, Vessel
from uq.availability.tasks import Failure, Servicing, Task
from uq.constants import HOURS_PER_YEAR

Row = dict[str, Any]
_SHORTEST_STINT = 0.01  # hours; every visit makes progress
_BEFORE_ALL = 1e6  # the rank of a turbine that is ready to leave its berth


class Windows(list[Limits]):
    """Numbers the pairs of limits. In each life, pairs that are equal get the same number."""

    def of(self, limits: Limits) -> Number:
        index: Number = len(self)
        for at, (wave, wind) in reversed(list(enumerate(self))):
            index = np.where((wave == limits[0]) & (wind == limits[1]), at, index)
        if np.any(index == len(self)):
            self.append(limits)
        return index


def task_rows(
    farm: Farm, windows: Windows, first_meter: int, first_attendance: int
) -> tuple[list[Row], list[Row]]:
    """The tasks and their options. Work done in port has two more legs, after all the farm's own tasks."""
    parts = [task.part_name for task in farm.tasks]
    renewed: dict[str, Any] = {}
    for task in farm.tasks:
        renewed[task.part_name] = renewed.get(task.part_name, False) | (task.renewal > 0)
    fleets, attendances = farm.fleets, {pair: place for place, pair in enumerate(farm.attendances)}
    rows: list[Row] = []
    legs: list[Row] = []
    options: list[Row] = []

    def offered(origin: int, choices: list[int], weight: int = 1) -> Row:
        task, backups = farm.tasks[origin], _backups(fleets, choices)
        for index in choices:
            limits = fleets[index].limits if index == len(fleets) - 1 else work_limits(task, fleets[index])
            options.append(
                {
                    "fleet": index,
                    "window": windows.of(limits),
                    "weight": weight * (index not in backups),
                    "backup": index in backups,
                    "meter": first_attendance + attendances[origin, index],
                }
            )
        hired = any(fleets[index].charter for index in choices)
        return {
            "first_option": len(options) - len(choices),
            "options_end": len(options),
            "may_charter": hired,
        }

    for index, task in enumerate(farm.tasks):
        choices = farm.fleets_of(task)
        row = _common(task) | (_failure(task) if isinstance(task, Failure) else _servicing(task, farm))
        row |= {
            "origin": index,
            "meters": first_meter + index * meters.TASK_METERS,
            "rank": _rank(farm, task),
        }
        row |= {"part": parts.index(task.part_name), "has_history": renewed[task.part_name]}
        row |= offered(index, choices)
        if (tug := fleets[choices[0]]).tow:
            row |= {"leg": state.TOW_IN, "then": len(farm.tasks) + len(legs)}
            row |= {"restarts": False, "stop_for_work": True}
            legs.append(
                row | {"leg": state.AT_QUAY, "then": row["then"] + 1} | offered(index, [len(fleets) - 1])
            )
            full_batch = tug.charter.batch if tug.charter else 1
            back = {"leg": state.TOW_OUT, "then": NONE, "rank": _BEFORE_ALL}
            legs.append(row | back | offered(index, choices, full_batch))
        rows.append(row)
    return rows + legs, options


def _backups(fleets: tuple[Vessel, ...], choices: list[int]) -> list[int]:
    """The fleets that are hired on demand, but for the first if the task has no others."""
    real = [index for index in choices if fleets[index].count]
    on_demand = [index for index in real if (charter := fleets[index].charter) and not charter.scheduled]
    return on_demand[1:] if on_demand == real else on_demand


def _rank(farm: Farm, task: Task) -> Number:
    if task.urgency is not None:
        return task.urgency
    if not farm.repairs_first:
        return dispatch.STOPPING_FAULT
    if not isinstance(task, Failure):
        return dispatch.SERVICE
    limiting = np.where(task.stops, dispatch.STOPPING_FAULT, dispatch.DERATING_FAULT)
    harmless = np.minimum(*task.output) == 1
    return np.where(harmless, dispatch.RUNNING_FAULT, dispatch.PLANT_FAULT if task.on_plant else limiting)


def _common(task: Task) -> Row:
    least = task.least_hours
    return {
        "hours": task.hours,
        "hours_cov": task.hours_cov,
        "exponential": task.exponential,
        "interruptible": least < task.hours,
        "all_at_once": not task.interruptible,
        "least_hours": np.maximum(least, _SHORTEST_STINT),
        "technicians": task.technicians,
        "renewal": task.renewal,
        "stop_for_work": task.stop_for_work,
        "then": NONE,
        "first_order": NONE,
        "first_need": NONE,
    }


def _failure(task: Failure) -> Row:
    refill = max(task.stock - task.order_quantity, -1)
    stock = np.where(task.lead_hours, task.stock, 0)
    return {
        "timing": state.BY_CHANCE,
        "once": task.serial is not None,
        "rho": task.rho,
        "beta": task.beta,
        "share": task.output[0],
        "limit": task.output[1],
        "stops": task.stops,
        "books": not task.on_plant and task.stops,
        "restarts": task.restart_between_visits,
        "overdue_hours": math.inf,
        "remote_share": task.remote_share,
        "remote_hours": task.remote_hours,
        "lead_hours": task.lead_hours,
        "lead_cov": task.lead_cov,
        "shelf": stock,
        "position": stock,
        "order_quantity": task.order_quantity,
        "reorder_at": refill if task.reorder_at is None else task.reorder_at,
    }


def _servicing(task: Task, farm: Farm) -> Row:
    assert isinstance(task, Servicing)
    by_age = task.at_age_years is not None
    interval = HOURS_PER_YEAR / np.where(task.per_year, task.per_year, 1.0)
    return {
        "timing": state.BY_AGE if by_age else state.BY_CALENDAR,
        "at_age": task.at_age_years * HOURS_PER_YEAR if by_age else 0.0,
        "interval": interval,
        "campaign": np.minimum(task.campaign_months * HOURS_PER_MONTH, interval),
        "first_due": _first_round(task, farm, interval) + (task.start_month - 1) * HOURS_PER_MONTH,
        "last_due": np.where(task.per_year, task.last_year * HOURS_PER_YEAR, -math.inf),
        "ongoing": task.first_year is None,
        "restarts": task.restart_between_visits,
        "overdue_hours": 24 * task.overdue_days,
    }


def _first_round(task: Servicing, farm: Farm, interval: Number) -> Number:
    """The first hour of its year. Rounds that are years apart count from age 0, or a new one from now."""
    is_new = farm.past is not None and all(one.name != task.name for one in farm.past.servicing)
    present = np.ceil(farm.present - (task.start_month - 1) / 12 - 1e-9).clip(0)
    if task.first_year is not None:
        return (
            np.maximum(task.first_year - 1, present * is_new * (interval > HOURS_PER_YEAR)) * HOURS_PER_YEAR
        )
    since, years = present if is_new else -np.round(farm.age), np.round(interval / HOURS_PER_YEAR, 9)
    apart = (interval > HOURS_PER_YEAR) & (task.at_age_years is None)
    return np.where(apart, since % years * HOURS_PER_YEAR, 0.0)
