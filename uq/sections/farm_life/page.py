"""Which turbine and component ends first."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from uq.reliability.calibration import LATEST_YEAR
from uq.report.blocks import Block, Chapter, Chart, Columns, Grid, grid
from uq.report.charts import Figure
from uq.report.farms import is_one_table
from uq.report.maps import farm_map
from uq.report.numbers import number, percent
from uq.results.result import Result
from uq.sections.farm_life.components_page import every_component, scope
from uq.sections.farm_life.conditions_page import against_the_design, validity
from uq.sections.farm_life.wording import FAR_YEARS, MEANING, remaining


def build(result: Result) -> list[Chapter]:
    table, end = result.tables["farm_life"], result.given["farm_life"]["end_age_years"]
    measured, is_farm = "unmeasured_remaining_p50" in table, is_one_table(result)
    if len(table) == 1 and not measured:
        return []
    has_beta = bool(table.loc[table["limits"], "years_until_target"].notna().all())
    if "remaining_years" not in table:
        table = table.assign(remaining_years=table["years_until_target" if has_beta else "remaining_p05"])
    limits = table[table["limits"]].assign(other=~table.get("decides", table["limits"]))
    limits = limits.sort_values(["remaining_years", "other", "remaining_p05"], kind="stable")
    blocks: list[Block] = [MEANING]
    if "east" in limits and limits["east"].notna().sum() > 1:
        caption = "Each turbine by its weakest component. Ringed ones do not reach the planned end."
        blocks.append(Chart(caption, partial(_map, limits), 4.2, leads=True))
    if len(limits) < len(table) or not is_farm:
        blocks.append(_limits(limits, has_beta, end))
    blocks += [every_component(result, end)] if is_farm else []
    if "farm_failure_probability" in result.values:
        blocks += _any_failure(result, end)
    if measured:
        blocks.append(
            _measuring(table, list(limits["turbine"]), "years_until_target" if has_beta else "remaining_p50")
        )
    answer, key_figures = _answer(result, limits, has_beta, end), _key_figures(result, limits, end)
    life = Chapter("The farm's life", answer, blocks, key_figures=key_figures, is_told=bool(key_figures))
    return (
        [life, *filter(None, (scope(result), against_the_design(result), validity(result)))]
        if is_farm
        else [life]
    )


def _key_figures(result: Result, limits: pd.DataFrame, end: float) -> dict[str, str]:
    if len(limits) == 1:
        return {}
    short, first, figures = (
        f"{result.values['turbines_losing_target']:.0f} of {len(limits)}",
        limits.iloc[0],
        {},
    )
    if is_one_table(result) and "age_years" in result.given:
        figures["Remaining life of the first to end"] = (
            f"{remaining(first)} years, for {first['channel']} on turbine {first['turbine']}"
        )
    figures[f"Turbines that fall short before age {end:g}"] = short
    if (chance := result.values.get(key := "farm_failure_probability")) is not None:
        figures[f"Chance that any component fails before age {end:g}"] = percent(
            chance, result.value_errors[key], 2
        )
    return figures


def _when(row: Any) -> str:
    if np.isnan(years := row["years_until_target"]):
        return "n/a"
    if years >= min(FAR_YEARS, LATEST_YEAR):
        return f"over {FAR_YEARS} years away"
    return (
        f"{row['target_lost_year']:.0f}"
        if "target_lost_year" in row
        else f"year {row['target_lost_age']:.4g}"
    )


def _answer(result: Result, limits: pd.DataFrame, has_beta: bool, end: float) -> list[str]:
    first, values = limits.iloc[0], result.values
    name = first["channel"] + (f" on turbine {first['turbine']}" if first["turbine"] else "")
    when = f"it loses its target {'' if _when(first).startswith('over') else 'in '}{_when(first)}"
    short = f"{values['turbines_losing_target']:.0f} of {len(limits)} turbines fall short before age {end:g}"
    if not has_beta or first["remaining_years"] < first["years_until_target"]:
        when = f"it has {remaining(first)} years left"
    sentences = [f"The first to end is {name}: {when}" + (f", and {short}." if len(limits) > 1 else ".")]
    if (chance := values.get("farm_failure_probability")) is not None:
        error = result.value_errors["farm_failure_probability"]
        sentences.append(
            f"The chance that any component fails before age {end:g} is {percent(chance, error, 2)}."
        )
    key = "years_gained_by_measuring" + ("" if has_beta else ":median_life")
    if (gain := values.get(key)) is not None:
        what = "until the first target is lost" if has_beta else "of the shortest median life"
        table = result.tables["farm_life"]
        # A target that is already lost counts as 0 years, however long ago that was.
        least = " or more" * bool(
            table[["years_until_target", "unmeasured_years_until_target"]].eq(0).any(axis=None)
        )
        sentences.append(
            f"Measuring {'gained' if gain >= 0 else 'lost'} {abs(gain):,.0f} years{least} {what}."
        )
    return sentences


def _map(limits: pd.DataFrame, figure: Figure) -> None:
    shown = limits.assign(
        value=limits["remaining_years"].clip(upper=FAR_YEARS), marked=~limits["keeps_target"]
    )
    farm_map(figure, shown, "Remaining life (years)")


def _limits(limits: pd.DataFrame, has_beta: bool, end: float) -> Grid:
    columns: Columns = {"Turbine": "turbine", "Limited by": "channel", "Remaining life (years)": remaining}
    columns |= {"Target lost in": _when} if has_beta else {}
    columns[f"Holds until {end:g}"] = "keeps_target"
    return grid("Remaining life by turbine, the first to end first.", limits, columns, every_row=True)


def _any_failure(result: Result, end: float) -> list[Block]:
    key, sharing = "farm_failure_probability", result.given["farm_sharing"]
    cases = {
        "The likeliest component alone": ":worst_alone",
        "Any component, as modelled": "",
        "Any component, if they shared nothing": ":independent",
    }
    rows = [
        [text, percent(result.values[key + case], result.value_errors[key + case], 2)]
        for text, case in cases.items()
    ]
    fitted = "response_validation" in result.tables
    shared = "; ".join(["the weather", *["the load response and its bias"] * fitted, *sharing["shared"]])
    own = "; ".join(["its conditions", *["its deviation from the response"] * fitted, *sharing["own"]])
    blocks: list[Block] = [
        Grid(f"The chance of a fatigue failure from now until age {end:g}.", ["Failure of", "Chance"], rows),
        f"Shared by the turbines: {shared}. Each turbine's own: {own}. "
        f"The expected number of failures is {number(result.values['farm_expected_failures'], digits=2)}.",
    ]
    if len(table := result.tables["farm_sharing"]):
        columns = {
            "Component": "channel",
            "Shared by the turbines": lambda row: f"{row['shared']:z.0%}",
            "Each turbine's own": lambda row: f"{1 - row['shared']:z.0%}",
        }
        blocks.append(grid("The variance of the logarithm of each component's life.", table, columns))
    return blocks


def _measuring(table: pd.DataFrame, turbines: list[str], column: str) -> Grid:
    least = table.groupby("turbine")[[f"unmeasured_{column}", column]].min().loc[turbines]
    rows = [
        [str(name), f"{before:,.0f}", f"{after:,.0f}", f"{after - before:+z,.0f}"]
        for name, (before, after) in zip(least.index, least.to_numpy(), strict=True)
    ]
    what = (
        "Years until each turbine loses a target"
        if column == "years_until_target"
        else "Each turbine's shortest median life"
    )
    return Grid(
        f"{what}, on the same draws.",
        ["Turbine", "Simulations alone", "With the measurements", "Years gained"],
        rows,
    )
