"""From the engine's monthly readings to the hours, energy and money of each life."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from uq.arrays import Floats
from uq.availability.engine import meters
from uq.availability.engine.loop import HOURS_PER_MONTH
from uq.availability.farm import Farm
from uq.availability.numbers import Number, column, side_by_side
from uq.availability.packing import first_meters
from uq.availability.resources import Vessel
from uq.constants import HOURS_PER_YEAR

COSTS = (
    "spare parts",
    "servicing materials",
    "stock holding",
    "crew",
    "overtime",
    "vessel hire",
    "vessel running",
    "mobilisation",
    "fixed",
    "berths",
)
LOSSES = ("turbines stopped", "turbines derated", "cut off by the plant", "limited by the plant")
PERIOD = np.dtype([(name, float) for name in ("turbine_hours", "downtime", "gross_kwh", "lost_kwh", "cost")])


@dataclass(frozen=True)
class Lives:
    """Totals of whole farm lives. The first axis of every array is the life.

    `by_year` and `by_month` (January to December, over all years) have the fields of PERIOD. The second axis
    of `downtime` follows CAUSES, of `losses` (kWh) LOSSES, of `costs` COSTS, of `type_*` the farm's types, of
    `jobs_*` its tasks and of `vessel_*` its vessels. Hours of downtime are turbine-hours, and those of the
    crew are technician-hours. Jobs are `short` of a busy crew or vessel, or wait for an `uncalled` charter.
    """

    by_year: NDArray[np.void]
    by_month: NDArray[np.void]
    downtime: Floats
    losses: Floats
    costs: Floats
    stops: Floats
    type_downtime: Floats
    type_gross_kwh: Floats
    crew_hours: Floats
    duty_hours: Floats
    overtime_hours: Floats
    jobs_raised: Floats
    jobs_done: Floats
    jobs_left: Floats
    jobs_open_hours: Floats
    jobs_short_hours: Floats
    jobs_uncalled_hours: Floats
    vessel_hired_hours: Floats
    vessel_busy_hours: Floats
    vessel_trips: Floats
    vessel_calls: Floats
    vessel_cut_short: Floats
    vessel_costs: Floats
    vessel_access: Floats

    def total(self, field: str) -> Floats:
        return self.by_year[field].sum(axis=1)

    @property
    def availability(self) -> Floats:
        return 1 - self.total("downtime") / self.total("turbine_hours")

    @property
    def net_kwh(self) -> Floats:
        return self.total("gross_kwh") - self.total("lost_kwh")

    @staticmethod
    def join(parts: Sequence["Lives"]) -> "Lives":
        return Lives(
            **{name: np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0])}
        )


def _vessel_prices(vessel: Vessel) -> list[Number]:
    """For an hour on hire, an hour in use, a mobilisation, and an hour of a turbine at the quay."""
    return [
        vessel.cost_per_day / 24,
        vessel.cost_per_hour,
        vessel.charter.mobilisation_cost if vessel.charter else 0,
        vessel.tow.berth_cost_per_day / 24 if vessel.tow else 0,
    ]


def _monthly_costs(
    farm: Farm, hours: Floats, staffed: Floats, used: Floats, tasks: Floats, vessel_costs: Floats
) -> Floats:
    """(lives, months, COSTS). A part is paid for when its failure occurs, and a service when it is done."""
    crew, repairs = farm.crew, len(farm.failures)
    prices = side_by_side([task.part_cost for task in farm.tasks], len(used))[:, None]
    per_technician = (
        crew.salary * crew.shifts_per_day / HOURS_PER_YEAR + crew.wage_per_shift_hour * crew.duty_share
    )
    worked = used[..., meters.CREW_AWAY] - used[..., meters.OVERTIME]
    of_vessels = np.moveaxis(vessel_costs.sum(axis=2), -1, 0)
    costs = [
        (tasks[..., meters.PARTS_USED] * prices)[..., :repairs].sum(axis=2),
        (tasks[..., meters.DONE] * prices)[..., repairs:].sum(axis=2),
        (tasks[..., meters.ON_SHELF] * prices).sum(axis=2) * column(farm.holding_share) / HOURS_PER_YEAR,
        staffed * column(per_technician) + worked * column(crew.wage_per_hour_worked),
        used[..., meters.OVERTIME] * column(crew.wage_per_overtime_hour),
        *of_vessels[:-1],
        hours * column(farm.fixed_cost_per_year) / HOURS_PER_YEAR,
        of_vessels[-1],
    ]
    return np.stack(costs, axis=2)


def _periods(monthly: Floats) -> tuple[NDArray[np.void], NDArray[np.void]]:
    lives, months, fields = monthly.shape
    years = np.pad(monthly, ((0, 0), (0, -months % 12), (0, 0))).reshape(lives, -1, 12, fields)
    return years.sum(axis=2).view(PERIOD)[..., 0], years.sum(axis=1).view(PERIOD)[..., 0]


def settle(farm: Farm, readings: Floats, levels: Floats, access: Floats) -> Lives:
    """The accounts of each life, from its meters' readings and last `levels`.

    `access` is the share of its hours within each vessel's limits.
    """
    used = np.diff(readings, axis=1)
    (lives, months, _), (first_task, first_fleet) = used.shape, first_meters(farm)
    hours = np.tile(np.minimum(farm.hours - HOURS_PER_MONTH * np.arange(months), HOURS_PER_MONTH), (lives, 1))
    types = used[..., meters.FARM_METERS : first_task].reshape(lives, months, -1, meters.TYPE_METERS)
    tasks = used[..., first_task:first_fleet].reshape(lives, months, len(farm.tasks), meters.TASK_METERS)
    fleets = used[..., first_fleet:].reshape(lives, months, -1, meters.FLEET_METERS)
    vessels = fleets[:, :, : len(farm.vessels)]
    paid = vessels[..., [meters.HIRED, meters.BUSY, meters.CALLS, meters.BERTHED]]
    prices = side_by_side([price for vessel in farm.vessels for price in _vessel_prices(vessel)], lives)
    vessel_costs = paid * prices.reshape(paid[:, :1].shape)
    aboard = np.array([0 if vessel.keeps_no_shifts else vessel.technicians for vessel in farm.vessels])
    staffed = hours * farm.crew.technicians + (vessels[..., meters.HIRED] * aboard).sum(axis=2)
    costs = _monthly_costs(farm, hours, staffed, used, tasks, vessel_costs)
    stopped, gross, of_stopped, of_cut_off = np.moveaxis(types.sum(axis=2), -1, 0)
    lost = np.stack(
        [of_stopped, used[..., meters.DERATED_ENERGY], of_cut_off, used[..., meters.THROTTLED_ENERGY]], axis=1
    )
    by_year, by_month = _periods(
        np.stack([hours * farm.turbines, stopped, gross, lost.sum(axis=1), costs.sum(axis=2)], axis=2)
    )
    total = readings[:, -1] - readings[:, 0]
    of_types, of_tasks, of_vessels = (table.sum(axis=1) for table in (types, tasks, vessels))
    return Lives(
        by_year=by_year,
        by_month=by_month,
        downtime=total[:, : len(meters.CAUSES)],
        losses=lost.sum(axis=2),
        costs=costs.sum(axis=1),
        stops=total[:, meters.STOPS],
        type_downtime=of_types[..., meters.STOPPED],
        type_gross_kwh=of_types[..., meters.GROSS_ENERGY],
        crew_hours=total[:, meters.CREW_AWAY],
        duty_hours=staffed.sum(axis=1) * farm.crew.duty_share,
        overtime_hours=total[:, meters.OVERTIME],
        jobs_raised=of_tasks[..., meters.RAISED],
        jobs_done=of_tasks[..., meters.DONE],
        jobs_left=levels[:, first_task + meters.OPEN : first_fleet : meters.TASK_METERS].copy(),
        jobs_open_hours=of_tasks[..., meters.OPEN],
        jobs_short_hours=of_tasks[..., meters.SHORT],
        jobs_uncalled_hours=of_tasks[..., meters.UNCALLED],
        vessel_hired_hours=of_vessels[..., meters.HIRED],
        vessel_busy_hours=of_vessels[..., meters.BUSY],
        vessel_trips=of_vessels[..., meters.TRIPS],
        vessel_calls=of_vessels[..., meters.CALLS],
        vessel_cut_short=of_vessels[..., meters.CUT_SHORT],
        vessel_costs=vessel_costs.sum(axis=1).sum(axis=2),
        vessel_access=access,
    )
