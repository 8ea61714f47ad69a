"""The farm's conditions against those of its design, and the conditions under which the answer holds."""

import numpy as np
import pandas as pd

from uq.constants import HOURS_PER_YEAR
from uq.fatigue.states import kind_of
from uq.report.blocks import Block, Chapter, Columns, grid
from uq.report.numbers import number, percent
from uq.results.result import Result

_MOST_NAMED = 6


def _conditions(result: Result) -> pd.DataFrame:
    tables = {
        name: own.fillna({"turbine": ""}) for name, own in result.tables.items() if name.startswith("farm_")
    }
    table = tables["farm_turbines"].set_index("turbine")
    if (check := tables.get("farm_class_check")) is not None:
        table = table.join(check.groupby("turbine")["effective_15"].max())
    if (history := tables.get("farm_history")) is not None:
        hours = tables["farm_hours"]
        producing = (
            hours[hours["state"].map(kind_of) != "standstill"].groupby("turbine")["hours_per_year"].sum()
        )
        labelled = history[history["shows_states"] > 0].set_index("turbine")
        table = table.join(labelled[["stops_per_year"]].assign(producing=producing / HOURS_PER_YEAR))
    wanted = ["wind_p50", "effective_15", "shear", "density", "hub_height", "producing", "stops_per_year"]
    return table.reindex(columns=[*wanted, "turbine_type", "commissioned"]).reset_index()


def against_the_design(result: Result) -> Chapter | None:
    if "farm_turbines" not in result.tables:
        return None
    table, design = _conditions(result), result.given.get("design_conditions")
    answer = [
        "No IEC class is given, so the design's conditions are not known; its strength stands for them."
    ]
    if design:
        name, count = result.given["design_class"], len(table)
        windier = int((table["wind_p50"] > design["wind_p50"]).sum())
        answer = [f"The mean wind is above that of class {name} at {windier} of {count} turbines."]
        if (rougher := result.values.get("turbines_above_class")) is not None:
            answer.append(f"The effective turbulence is above it, at some wind, at {rougher:.0f}.")
        table = pd.concat([pd.DataFrame([design | {"turbine": f"Class {name}"}]), table])
    columns: Columns = {
        "Turbine": "turbine",
        "Type": "turbine_type",
        "First day": "commissioned",
        "Hub (m)": lambda row: "" if np.isnan(row["hub_height"]) else f"{row['hub_height']:g}",
        "Mean wind (m/s)": "wind_p50",
        "Effective turbulence at 15 m/s": lambda row: (
            percent(row["effective_15"]) if pd.notna(row["effective_15"]) else ""
        ),
        "Shear": lambda row: number(row["shear"], digits=2),
        "Density (kg/m³)": "density",
        "Time running": lambda row: "" if np.isnan(row["producing"]) else f"{row['producing']:.0%}",
        "Stops a year": lambda row: (
            "" if np.isnan(row["stops_per_year"]) else f"{row['stops_per_year']:,.0f}"
        ),
    }
    caption = "The long-term conditions of each turbine. The turbulence is that of the steepest S-N slope."
    blocks: list[Block] = [grid(caption, table.fillna({"turbine_type": "", "commissioned": ""}), columns)]
    return Chapter("Actual against design conditions", answer, blocks, is_told=True)


def validity(result: Result) -> Chapter:
    now, end = (result.given["farm_life"][key] for key in ("age_years", "end_age_years"))
    has_scada = "farm_history" in result.tables
    blocks: list[Block] = [
        "The wind stays as in the long term of this study, and no new turbine, forest or building adds "
        "turbulence.",
        f"The turbines run as {'their SCADA usually shows' if has_scada else 'the loads assume'}"
        + _periods(result, now)
        + ". More running time, more stops, uprating or another controller need a new assessment.",
        "Each component was built to its design, and has no crack, corrosion or loose bolt that the study "
        "does not state. This is a calculation; inspections must show that the structure is as it assumes.",
    ]
    if (replaced := result.tables.get("history_replacements")) is not None:
        coming = replaced[replaced["age_years"].between(now, end, "neither")].fillna("")
        blocks += [
            f"{(row['component'] or 'every component').capitalize()} is replaced at age "
            f"{row['age_years']:.3g}, on "
            f"{row['turbines'] or 'every turbine'}."
            for row in coming.head(_MOST_NAMED).to_dict("records")
        ]
    if result.facts["verdict"] == "ACTION NEEDED":
        blocks.append(
            "The campaigns of the cracks' plans are made, and each visit has the outcome that its plan "
            "assumes."
        )
    if result.alerts:
        blocks.append("Every caution on the first page is looked into, and found not to change the answer.")
    answer = ["The verdict and the remaining lives rest on these conditions."]
    return Chapter("Conditions of the answer", answer, blocks, is_told=True)


def _periods(result: Result, now: float) -> str:
    if (periods := result.tables.get("history_periods")) is None:
        return ", with no change from now"
    names = list(dict.fromkeys(periods.loc[~periods["served"], "period"]))
    derated = ", with their derating" * bool(periods.loc[~periods["served"], "derated"].any())
    listed = ", ".join(map(repr, names[:_MOST_NAMED]))
    return f", and from age {now:g} as in the period{'s' * (len(names) > 1)} {listed}{derated}"
