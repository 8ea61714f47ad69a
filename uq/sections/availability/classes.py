"""Downtime, lost energy, lost revenue and cost, by failure class and by year."""

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.availability.accounts import LOSSES, Lives
from uq.availability.farm import Farm
from uq.availability.money import Finance
from uq.availability.weather import has_energy
from uq.engine.run import Run
from uq.sampling.statistics import interval_columns
from uq.sections.availability.finance import real_prices

NO_CLASS, BY_PLAN = "(no class)", f"({LOSSES[-1]})"
_COSTS = {"parts": "parts_cost", "vessels": "vessel_cost", "crew": "crew_cost", "fixed": "fixed_cost"}


def record(run: Run, farm: Farm, lives: Lives, terms: Finance) -> None:
    """Each is of the whole farm, and money is that of the first year."""
    names, measures = [*(task.name for task in farm.tasks), NO_CLASS, BY_PLAN], _measures(farm, lives, terms)
    whole: dict[str, object] = {"class": names}
    years = lives.by_task.shape[1]
    yearly: dict[str, object] = {"year": np.repeat(np.arange(years) + 1, len(names)), "class": names * years}
    for name, draws in measures.items():
        whole |= interval_columns(draws.sum(axis=1) / farm.years, f"{name}_")
        by_year = draws.reshape(len(draws), -1)
        yearly[f"{name}_mean"] = by_year.mean(axis=0)
        yearly[f"{name}_mc_error"] = (
            by_year.std(axis=0, ddof=1) / np.sqrt(len(draws)) if len(draws) > 1 else 0.0
        )
    run.out.table("losses_by_class", pd.DataFrame(whole), compare=True)
    run.out.table("losses_by_class_and_year", pd.DataFrame(yearly), compare=True)


def _measures(farm: Farm, lives: Lives, terms: Finance) -> dict[str, Floats]:
    """As (lives, years, classes)."""

    def of(field: str) -> Floats:
        return np.pad(lives.by_task[field], ((0, 0), (0, 0), (0, 1)))

    found = {"downtime_hours": of("downtime")}
    if has_energy(farm):
        lost = of("lost_kwh")
        lost[..., -1] = lives.by_year["forgone_kwh"]
        found["lost_mwh"] = lost / 1000
        if terms.prices is not None:
            found["lost_revenue"] = lost * real_prices(lives, terms)[..., None]
    costs = {name: of(field) for field, name in _COSTS.items()}
    return found | {"cost": np.sum(list(costs.values()), axis=0)} | costs
