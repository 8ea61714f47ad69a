"""From the engine's monthly readings to the hours, energy and money of each life."""

import numpy as np

from uq.arrays import Floats, ratio
from uq.availability.accounts import COSTS, PERIOD, SHARE, Lives, named
from uq.availability.engine import meters
from uq.availability.engine.loop import HOURS_PER_MONTH
from uq.availability.farm import Farm
from uq.availability.numbers import Number, column, side_by_side
from uq.availability.packing import first_meters
from uq.availability.resources import Vessel
from uq.constants import HOURS_PER_YEAR


def _vessel_prices(vessel: Vessel) -> list[Number]:
    """For an hour on hire, an hour in use, a mobilisation, and an hour of a turbine at the quay."""
    return [
        vessel.cost_per_day / 24,
        vessel.cost_per_hour,
        vessel.charter.mobilisation_cost if vessel.charter else 0,
        vessel.tow.berth_cost_per_day / 24 if vessel.tow else 0,
    ]


def _task_costs(farm: Farm, tasks: Floats, prices: Floats) -> Floats:
    """(lives, months, tasks, 4): parts, materials, holding and stock.

    A fault pays for its part when it occurs. What is ordered beyond that is stock.
    """
    is_repair = np.arange(len(farm.tasks)) < len(farm.failures)
    holding = tasks[..., meters.ON_SHELF] * column(column(farm.holding_share)) / HOURS_PER_YEAR
    counts = [
        tasks[..., meters.PARTS_USED],
        tasks[..., meters.DONE] * ~is_repair,
        holding,
        tasks[..., meters.STOCK],
    ]
    return np.stack(counts, axis=-1) * prices[:, None, :, None]


def _monthly_costs(
    farm: Farm, hours: Floats, staffed: Floats, used: Floats, task_costs: Floats, vessel_costs: Floats
) -> Floats:
    """(lives, months, COSTS)."""
    crew = farm.crew
    per_technician = (
        crew.salary * crew.shifts_per_day / HOURS_PER_YEAR + crew.wage_per_shift_hour * crew.duty_share
    )
    worked = used[..., meters.CREW_AWAY] - used[..., meters.OVERTIME]
    of_tasks, of_vessels = (np.moveaxis(costs.sum(axis=2), -1, 0) for costs in (task_costs, vessel_costs))
    costs = [
        *of_tasks[:-1],
        staffed * column(per_technician) + worked * column(crew.wage_per_hour_worked),
        used[..., meters.OVERTIME] * column(crew.wage_per_overtime_hour),
        *of_vessels[:-1],
        hours * column(farm.fixed_cost_per_year) / HOURS_PER_YEAR,
        of_vessels[-1],
        of_tasks[-1],
    ]
    return np.stack(costs, axis=2)


def _in_years(monthly: Floats) -> Floats:
    """(lives, months, ...) as (lives, years, 12, ...)."""
    padding = [(0, 0), (0, -monthly.shape[1] % 12), *[(0, 0)] * (monthly.ndim - 2)]
    padded = np.pad(monthly, padding) if padding[1][1] else monthly
    return padded.reshape(len(monthly), padded.shape[1] // 12, 12, *monthly.shape[2:])


def _shared_out(cost: Floats, use: Floats) -> Floats:
    """Each year's cost by that year's use, or else by the life's. A last column takes what nobody used."""
    use = np.where(use.any(axis=2, keepdims=True), use, use.sum(axis=1, keepdims=True))
    use = np.concatenate([use, ~use.any(axis=2, keepdims=True)], axis=2)
    return cost[..., None] * use / use.sum(axis=2, keepdims=True)


def _by_task(
    farm: Farm, tasks: Floats, parts: Floats, vessels: Floats, costs: Floats, hours: Floats
) -> Floats:
    """From yearly sums. The cost of vessels and crew goes by the `hours` that they give to each task."""
    shape = *tasks.shape[:2], len(farm.tasks)
    table, manned = np.zeros((*shape[:2], shape[2] + 1, len(SHARE.names or ()))), np.zeros(shape)
    table[:, :, :-1, :3] = np.stack([tasks[..., meters.DOWNTIME], tasks[..., meters.LOST], parts], axis=-1)
    of_vessels, fleets = np.zeros((len(farm.vessels), *shape)), farm.fleets
    for place, (task, fleet) in enumerate(farm.attendances):
        if fleet < len(farm.vessels):
            of_vessels[fleet, ..., task] = hours[..., place]
        if not fleets[fleet].brings_crew:
            manned[..., task] += hours[..., place] * farm.tasks[task].technicians
    for index, use in enumerate(of_vessels):
        table[..., 3] += _shared_out(vessels[..., index], use)
    table[..., 4] = _shared_out(costs[..., COSTS.index("crew")] + costs[..., COSTS.index("overtime")], manned)
    table[:, :, -1, 5] = costs[..., COSTS.index("fixed")]
    return table


def _share_built(farm: Farm, edges: Floats) -> Floats:
    """Of each type's turbines, between the hours of `edges`, as (lives, months, types)."""
    if farm.built_later is None:
        return np.ones((1, 1, len(farm.types)))
    later = np.split(np.array(farm.built_later), np.cumsum([kind.count for kind in farm.types])[:-1])
    shares = []
    for kind, own in zip(farm.types, later, strict=True):
        first_hours = (own - np.reshape(farm.age_of(kind), (-1, 1)))[:, None] * HOURS_PER_YEAR
        standing = np.diff(np.maximum(edges[..., None], first_hours), axis=1).mean(axis=2)
        shares.append(ratio(standing, np.broadcast_to(np.diff(edges), standing.shape), 1.0))
    return np.stack(shares, axis=2)


def settle(
    farm: Farm,
    readings: Floats,
    levels: Floats,
    access: Floats,
    span: tuple[Floats, Floats],
    opens: bool,
    closes: bool,
) -> Lives:
    """The accounts of each life over a `span` of hours, from its meters' readings and last `levels`.

    `access` is the share of its hours within each vessel's limits. The span that `opens` the life buys the
    stock, and the one that `closes` it sells what is left.
    """
    used = np.diff(readings, axis=1)
    (lives, months, _), (first_task, first_fleet, first_attendance) = used.shape, first_meters(farm)
    edges = np.clip(HOURS_PER_MONTH * np.arange(months + 1), *map(column, span))
    hours = np.diff(edges)
    types = used[..., meters.FARM_METERS : first_task].reshape(lives, months, -1, meters.TYPE_METERS)
    built = _share_built(farm, edges)
    types[..., meters.GROSS_ENERGY] *= built
    tasks = used[..., first_task:first_fleet].reshape(lives, months, len(farm.tasks), meters.TASK_METERS)
    fleets = used[..., first_fleet:first_attendance].reshape(lives, months, -1, meters.FLEET_METERS)
    vessels = fleets[:, :, : len(farm.vessels)]
    paid = vessels[..., [meters.HIRED, meters.BUSY, meters.CALLS, meters.BERTHED]]
    prices = side_by_side([price for vessel in farm.vessels for price in _vessel_prices(vessel)], lives)
    vessel_costs = paid * prices.reshape(paid[:, :1].shape)
    aboard = np.array([0 if vessel.keeps_no_shifts else vessel.technicians for vessel in farm.vessels])
    staffed = hours * farm.crew.technicians + (vessels[..., meters.HIRED] * aboard).sum(axis=2)

    prices = side_by_side([task.part_cost for task in farm.tasks], lives)
    task_costs = _task_costs(farm, tasks, prices)
    held = (
        readings[:, [0, -1], first_task + meters.STOCK : first_fleet : meters.TASK_METERS] * prices[:, None]
    )
    bought, sold = opens * held[:, 0], closes * held[:, 1] * column(farm.resale_share)
    stock = np.column_stack([bought.sum(axis=1), _in_years(task_costs[..., -1]).sum(axis=(2, 3))]).cumsum(
        axis=1
    )
    task_costs[:, 0, :, -1] += bought
    task_costs[:, -1, :, -1] -= sold
    costs = _monthly_costs(farm, hours, staffed, used, task_costs, vessel_costs)

    stopped, gross, of_stopped, of_cut_off = np.moveaxis(types.sum(axis=2), -1, 0)
    derated, throttled, none = used[..., meters.DERATED_ENERGY], used[..., meters.THROTTLED_ENERGY], 0 * gross
    lost = np.stack([of_stopped, derated, of_cut_off, throttled, none], axis=1)
    type_hours = np.broadcast_to(
        hours[..., None] * built * [kind.count for kind in farm.types], types.shape[:3]
    )
    periods = [type_hours.sum(axis=2), stopped, gross, lost.sum(axis=1), none, costs.sum(axis=2)]
    by_month = _in_years(np.stack(periods, axis=2))
    monthly = tasks, task_costs.sum(axis=3), vessel_costs.sum(axis=3), costs, used[..., first_attendance:]
    by_task = _by_task(farm, *(_in_years(table).sum(axis=2) for table in monthly))
    total = readings[:, -1] - readings[:, 0]
    of_types, of_tasks, of_vessels = (table.sum(axis=1) for table in (types, tasks, vessels))
    return Lives(
        by_year=named(by_month.sum(axis=2), PERIOD),
        of_the_past=np.zeros((lives, by_month.shape[1]), PERIOD),
        by_month=named(by_month.sum(axis=1), PERIOD),
        by_task=named(by_task, SHARE),
        stock=stock,
        stock_sold=sold.sum(axis=1),
        downtime=total[:, : len(meters.CAUSES)],
        losses=lost.sum(axis=2),
        costs=costs.sum(axis=1),
        stops=total[:, meters.STOPS],
        type_hours=type_hours.sum(axis=1),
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
