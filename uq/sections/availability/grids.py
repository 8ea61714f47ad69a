"""The tables of the availability section."""

from collections.abc import Callable
from typing import Any

from uq.report.blocks import Columns, Grid, grid
from uq.report.numbers import digits_for, interval, number, percent, statistic, value, with_unit
from uq.results.result import Result

Cell = Callable[[Any], str]
_SUMMARY = (
    "availability", "energy_availability", "cost_per_kwh", "farm_cost_per_year", "farm_energy_per_year",
    "lost_energy_per_year", "lost_revenue_per_year", "net_revenue_per_year", "repairs_per_year",
    "stops_per_year",
)  # fmt: skip


def _mean(column: str, unit: str = "") -> Cell:
    return lambda row: with_unit(row[column], unit, row[f"{column}_mc_error"])


def _interval(prefix: str) -> dict[str, Cell]:
    def cell(name: str) -> Cell:
        # In a normal sample, P5 and P95 have about twice the error of the mean.
        return lambda row: number(row[prefix + name], row[f"{prefix}mc_error"] * (1 if name == "mean" else 2))

    return {"Mean": cell("mean"), "P5": cell("p05"), "P95": cell("p95"), "Share": _mean("share", "share")}


def summary(result: Result) -> Grid:
    caption = "Averages over a farm's life. P90 is the level that nine lives in ten do better than."
    return _quantities(result, caption, _SUMMARY)


def money(result: Result) -> Grid:
    names = ("net_present_value", "present_om_cost", "levelised_cost", "levelised_om_cost")
    return _quantities(
        result, "Values at the start of the life. A levelised cost is for a discounted kWh.", names
    )


def _quantities(result: Result, caption: str, names: tuple[str, ...]) -> Grid:
    rows = []
    for name in names:
        if (quantity := result.quantities.get(name)) is not None:
            shown = "share" if quantity.unit == "share" else ""
            label = quantity.label if shown or not quantity.unit else f"{quantity.label} ({quantity.unit})"
            centre = [statistic(quantity, which, unit=False) for which in ("mean", "p50")]
            rows.append([label, *centre, value(result, f"p90:{name}", shown, digits_for(quantity))])
    return Grid(caption, ["Quantity", "Mean", "P50", "P90"], rows)


def unknown_and_chance(result: Result) -> Grid:
    caption = (
        "Shares of the variance. Better data can remove the unknown part, but not the part that is chance. "
        "An estimate may stray past 0 or 100% by about its error."
    )
    columns: Columns = {
        "Quantity": lambda row: result.quantities[row["quantity"]].label,
        "Unknown inputs": lambda row: percent(row["unknown"], row["mc_error"]),
        "Chance": lambda row: percent(row["chance"], row["mc_error"]),
        "Monte Carlo error": lambda row: percent(row["mc_error"], digits=1) if row["mc_error"] else "exact",
    }
    return grid(caption, result.tables["unknown_and_chance"], columns)


def downtime(result: Result) -> Grid:
    frame = result.tables["downtime_by_cause"].query("hours_mean > 0")
    caption = "Downtime by cause, in hours per turbine and year."
    return grid(caption, frame, {"Cause": "cause"} | _interval("hours_"))


def lost_energy(result: Result) -> Grid:
    frame = result.tables["energy_lost_by_cause"].query("mwh_mean > 0")
    return grid("The farm's lost energy, in MWh a year.", frame, {"Cause": "cause"} | _interval("mwh_"))


def types(result: Result) -> Grid:
    frame = result.tables["availability_by_type"]
    columns: Columns = {"Type": "type", "Turbines": "turbines"}
    columns["Availability by time"] = lambda row: interval(row, "availability_", "share")
    if "gross_mwh" in frame:
        columns["Possible energy of one (MWh a year)"] = _mean("gross_mwh")
    return grid("The types of turbine: the median, with P5 to P95.", frame, columns)


def costs(result: Result) -> Grid:
    frame = result.tables["cost_by_category"].query("abs(cost_mean) > 1e-6")
    caption = f"The farm's O&M cost, in {result.facts['currency']} a year."
    return grid(caption, frame, {"Category": "category"} | _interval("cost_"))


def classes(result: Result) -> Grid:
    frame, money = result.tables["losses_by_class"], result.facts["currency"]
    headings = {
        "downtime_hours": "Downtime (turbine-hours)",
        "lost_mwh": "Lost energy (MWh)",
        "lost_revenue": "Lost revenue",
        "cost": "O&M cost",
        "parts_cost": "Of which parts",
        "vessel_cost": "Vessels",
        "crew_cost": "Crew",
    }
    shown = [name for name in headings if frame.get(f"{name}_mean", frame["cost_mean"] * 0).any()]
    columns: Columns = {"Class": "class"} | {headings[name]: _interval(f"{name}_")["Mean"] for name in shown}
    caption = (
        f"The farm's mean year by class, with money in {money}. Vessels and crew are shared out by the hours "
        "that they give to each class. Fixed costs and unused vessels belong to none."
    )
    return grid(caption, frame[frame[[f"{name}_mean" for name in shown]].abs().gt(1e-6).any(axis=1)], columns)


def tasks(result: Result) -> Grid:
    caption = "The work, as means. A job is open from the failure, or from falling due, until it is done."
    places = len(set(result.tables["maintenance_tasks"].get("applies_to", ())))
    columns: Columns = {
        "Task": "task",
        "Kind": "kind",
        **({"On": "applies_to"} if places > 1 else {}),
        "A year on each" if places > 1 else "Per turbine-year": _mean("per_turbine_year"),
        "Done": _mean("done", "share"),
        "Hours open": _mean("hours_open"),
        "Mean backlog": _mean("mean_backlog"),
        "Backlog at the end": _mean("end_backlog"),
    }
    return grid(caption, result.tables["maintenance_tasks"], columns)


def vessels(result: Result) -> Grid:
    caught = any(result.tables["vessel_use"].get("cut_short", ()))
    return grid(
        "Vessel use a year, for all vessels of a type together. On site, a trip is a spell of work.",
        result.tables["vessel_use"],
        {
            "Vessel": "vessel",
            "Weather within limits": _mean("accessibility", "share"),
            "Days on hire": _mean("days_on_hire"),
            "Hours in use": _mean("hours_in_use"),
            "Trips": _mean("trips"),
            **({"Visits cut short": _mean("cut_short")} if caught else {}),
            "Mobilisations": _mean("mobilisations"),
            f"Cost ({result.facts['currency']})": _mean("cost"),
        },
    )
