"""Breakdowns of the lives. Each column of means has its Monte Carlo error beside it."""

from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from uq.arrays import Floats, ratio
from uq.availability.accounts import COSTS, LOSSES, Lives
from uq.availability.engine.meters import CAUSES
from uq.availability.farm import Farm
from uq.availability.tasks import as_names
from uq.availability.weather import has_energy
from uq.constants import HOURS_PER_YEAR
from uq.engine.run import Run
from uq.sampling.statistics import interval_columns, with_error

# P90 is the level that nine lives in ten do better than: a low quantile of a gain, a high one of a cost.
_P90_QUANTILES = {
    "availability": 0.1,
    "energy_availability": 0.1,
    "farm_energy_per_year": 0.1,
    "net_revenue_per_year": 0.1,
    "net_present_value": 0.1,
    "levelised_cost": 0.9,
    "levelised_om_cost": 0.9,
    "present_om_cost": 0.9,
    "cost_per_kwh": 0.9,
    "farm_cost_per_year": 0.9,
    "lost_energy_per_year": 0.9,
    "lost_revenue_per_year": 0.9,
    "stops_per_year": 0.9,
    "repairs_per_year": 0.9,
}


def record(run: Run, farm: Farm, lives: Lives) -> None:
    for name, quantile in _P90_QUANTILES.items():
        if name in run.out.sampled:
            p90 = with_error(partial(_quantile, level=quantile), run.out.sampled[name].draws)
            run.out.value(f"p90:{name}", *p90)
    if lives.duty_hours.all():
        out_on_work = (lives.crew_hours - lives.overtime_hours) / lives.duty_hours
        run.out.value("crew_utilisation", *with_error(np.mean, out_on_work))
    hours = lives.downtime / lives.turbine_years[:, None]
    run.out.table("downtime_by_cause", _breakdown("cause", CAUSES, hours, "hours_"), compare=True)
    costs = _breakdown("category", COSTS, lives.costs / farm.years, "cost_")
    # Without that last row, an earlier release's result reruns to the same table.
    run.out.table("cost_by_category", costs if lives.costs[:, -1].any() else costs[:-1], compare=True)
    run.out.table("maintenance_tasks", _tasks(farm, lives))
    run.out.table("availability_by_year", _periods(farm, lives.by_year, "year"))
    run.out.table("availability_by_month", _periods(farm, lives.by_month, "month"))
    if has_energy(farm):
        lost = _breakdown("cause", LOSSES, lives.losses / 1000 / farm.years, "mwh_")
        run.out.table("energy_lost_by_cause", lost, compare=True)
    if farm.turbine_types:
        run.out.table("availability_by_type", _types(farm, lives), compare=True)
    if farm.vessels:
        run.out.table("vessel_use", _vessels(farm, lives), compare=True)


def _quantile(draws: Floats, level: float) -> float:
    return float(np.quantile(draws, level))


def _means(**columns: Floats) -> dict[str, Floats]:
    found: dict[str, Floats] = {}
    for name, draws in columns.items():
        summary = interval_columns(draws)
        found |= {name: summary["mean"], f"{name}_mc_error": summary["mc_error"]}
    return found


def _breakdown(heading: str, names: tuple[str, ...], parts: Floats, prefix: str) -> pd.DataFrame:
    """`share` is of the mean total."""
    shares = _means(share=ratio(parts, parts.sum(axis=1).mean()))
    return pd.DataFrame({heading: names} | interval_columns(parts, prefix) | shares)


def _tasks(farm: Farm, lives: Lives) -> pd.DataFrame:
    """`per_turbine_year` is for one of the turbines, cables or substations that the task is for."""
    kinds = ["repair"] * len(farm.failures) + ["servicing"] * len(farm.servicing)
    unit_years = np.empty(lives.jobs_raised.shape)
    for at, task in enumerate(farm.tasks):
        hours = lives.type_hours[:, [kind in farm.types_of(task) for kind in farm.types]].sum(axis=1)
        unit_years[:, at] = farm.units_of(task) * farm.years if task.on_plant else hours / HOURS_PER_YEAR
    means = _means(
        per_turbine_year=lives.jobs_raised / unit_years,
        done=ratio(lives.jobs_done, lives.jobs_done + lives.jobs_left, otherwise=1.0),
        hours_open=ratio(lives.jobs_open_hours, lives.jobs_raised.mean(axis=0)),
        mean_backlog=lives.jobs_open_hours / farm.hours,
        end_backlog=lives.jobs_left,
    )
    where = {"applies_to": [", ".join(as_names(task.applies_to)) or "turbines" for task in farm.tasks]}
    return pd.DataFrame({"task": [task.name for task in farm.tasks], "kind": kinds} | means | where)


def _types(farm: Farm, lives: Lives) -> pd.DataFrame:
    counts = np.array([kind.count for kind in farm.types])
    columns = {"type": [kind.name for kind in farm.types], "turbines": counts}
    columns |= interval_columns(1 - lives.type_downtime / lives.type_hours, "availability_")
    if has_energy(farm):
        columns |= _means(gross_mwh=lives.type_gross_kwh / 1000 / (lives.type_hours / HOURS_PER_YEAR))
    return pd.DataFrame(columns)


def _vessels(farm: Farm, lives: Lives) -> pd.DataFrame:
    """A year, for all vessels of a type together."""
    means = _means(
        accessibility=lives.vessel_access,
        days_on_hire=lives.vessel_hired_hours / 24 / farm.years,
        hours_in_use=lives.vessel_busy_hours / farm.years,
        in_use=ratio(lives.vessel_busy_hours, lives.vessel_hired_hours.mean(axis=0)),
        trips=lives.vessel_trips / farm.years,
        mobilisations=lives.vessel_calls / farm.years,
        cost=lives.vessel_costs / farm.years,
        cut_short=lives.vessel_cut_short / farm.years,
    )
    return pd.DataFrame({"vessel": [vessel.name for vessel in farm.vessels]} | means)


def _periods(farm: Farm, periods: NDArray[np.void], heading: str) -> pd.DataFrame:
    """Costs and energy are those of one such year or month. A life under a year lacks the later months."""
    periods = periods[:, periods["turbine_hours"][0] > 0]
    repeats = np.ones(1)
    if heading == "month":
        repeats = np.ceil(farm.years - np.arange(periods.shape[1]) / 12 - 1e-9)
    availability = 1 - periods["downtime"] / periods["turbine_hours"]
    columns = {heading: np.arange(1, periods.shape[1] + 1)} | interval_columns(availability, "availability_")
    columns["availability_p90"] = np.quantile(availability, 0.1, axis=0)
    columns |= interval_columns(periods["cost"] / repeats, "cost_")
    if has_energy(farm):
        left = periods["gross_kwh"] - periods["lost_kwh"]
        net = left - periods["forgone_kwh"]
        columns |= interval_columns(ratio(left, periods["gross_kwh"], otherwise=1.0), "energy_availability_")
        columns |= interval_columns(net / 1000 / repeats, "energy_mwh_")
    return pd.DataFrame(columns)
