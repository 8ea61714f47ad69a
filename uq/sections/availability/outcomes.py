"""The quantities of each life, and the links for later stages."""

import numpy as np

from uq.arrays import Floats, ratio
from uq.availability.accounts import Lives
from uq.availability.farm import Farm
from uq.availability.money import Finance
from uq.availability.weather import has_energy
from uq.engine.run import Run
from uq.errors import InputError
from uq.sections.availability import AVAILABILITY, finance, past


def headlines(run: Run, farm: Farm, lives: Lives, terms: Finance) -> dict[str, Floats]:
    found = _of_operation(farm, lives)
    if run.keys(AVAILABILITY).finance is not None:
        present = finance.present_values(farm, lives, terms)
        shown = [name for name in ("net_present_value", "levelised_cost") if name in present] or present
        found |= {name: present[name] for name in shown}
    return found


def _of_operation(farm: Farm, lives: Lives) -> dict[str, Floats]:
    if not has_energy(farm):
        return {"availability": lives.availability, "farm_cost_per_year": lives.total("cost") / farm.years}
    if not np.all(lives.net_kwh > 0):
        raise InputError(
            "the farm produces no energy", "Check the power curve, the wind, other_losses and the periods."
        )
    return {
        "availability": lives.availability,
        "energy_availability": 1 - lives.total("lost_kwh") / lives.total("gross_kwh"),
        "cost_per_kwh": lives.total("cost") / lives.net_kwh,
    }


def servicing_done(farm: Farm, lives: Lives) -> Floats:
    """The share of the services that fell due; 1 if none did."""
    left, done = (jobs[:, len(farm.failures) :].sum(axis=1) for jobs in (lives.jobs_left, lives.jobs_done))
    return ratio(done, done + left, otherwise=1.0)


def share(run: Run, farm: Farm, lives: Lives) -> None:
    """For one turbine and year. The energy is that before any curtailment or derating by plan."""
    turbine_years = lives.turbine_years
    links = {
        "standstill_share": 1 - lives.availability,
        "stops_per_year": lives.stops / turbine_years,
        "annual_cost": lives.total("cost") / turbine_years,
    }
    if has_energy(farm):
        links["annual_energy_mwh"] = lives.net_kwh / 1000 / turbine_years
    for name, mean in links.items():
        coming = past.from_now(run, farm, f"availability.{name}", mean)
        run.share(f"availability.{name}", np.minimum(coming, 1.0) if name == "standstill_share" else coming)


def record(run: Run, farm: Farm, lives: Lives, terms: Finance) -> None:
    section, repairs = run.keys(AVAILABILITY), len(farm.failures)
    money, turbine_years = section.currency, lives.turbine_years
    on_turbines = np.array([not task.on_plant for task in farm.failures], bool)
    left, cost = lives.jobs_left, lives.total("cost") / farm.years
    found = headlines(run, farm, lives, terms)
    headline = set(found)
    found |= finance.present_values(farm, lives, terms) if section.finance else {}
    found |= {
        "farm_cost_per_year": cost,
        "stops_per_year": lives.stops / turbine_years,
        "repairs_per_year": lives.jobs_raised[:, :repairs][:, on_turbines].sum(axis=1) / turbine_years,
        "servicing_done": servicing_done(farm, lives),
        "servicing_backlog": left[:, repairs:].sum(axis=1),
        "repair_backlog": left[:, :repairs].sum(axis=1),
    }
    if has_energy(farm):
        found["farm_energy_per_year"] = lives.net_kwh / farm.years / 1000
        found["lost_energy_per_year"] = lives.losses.sum(axis=1) / farm.years / 1000
        found |= finance.yearly_revenue(farm, lives, terms)
    else:
        run.out.warn(
            "no-energy",
            "Energy and cost per kWh are not computed. They need availability.gross_energy_mwh, "
            "or turbine.power_curve with wind from [site] or from the weather table.",
        )
    described = {
        "availability": ("share", "Time-based availability"),
        "energy_availability": ("share", "Energy-based availability"),
        "cost_per_kwh": (f"{money}/kWh", "O&M cost per kWh"),
        "farm_cost_per_year": (money, "O&M cost of the farm a year"),
        "farm_energy_per_year": ("MWh", "Net energy of the farm a year"),
        "lost_energy_per_year": ("MWh", "Energy lost a year"),
        "lost_revenue_per_year": (money, "Revenue lost a year"),
        "net_revenue_per_year": (money, "Revenue less O&M cost a year"),
        "net_present_value": (money, "Net present value"),
        "levelised_cost": (f"{money}/kWh", "Levelised cost"),
        "levelised_om_cost": (f"{money}/kWh", "Levelised O&M cost"),
        "present_om_cost": (money, "Present value of the O&M cost"),
        "stops_per_year": ("", "Stops of a turbine a year"),
        "repairs_per_year": ("", "Failures of a turbine a year"),
        "servicing_done": ("share", "Share of servicing done"),
        "servicing_backlog": ("", "Services owed at the end"),
        "repair_backlog": ("", "Repairs open at the end"),
    }
    for name, (unit, label) in described.items():
        if name in found:
            run.out.quantity(name, found[name], unit, label, headline=name in headline)
