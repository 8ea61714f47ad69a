"""The next inspection, the plans, and the crack's reliability over time."""

from typing import Any

import numpy as np
import pandas as pd

from uq.report.blocks import Block, Chapter, Chart, Grid, grid
from uq.report.labels import plain_label
from uq.report.numbers import number, percent, statistic, value
from uq.results.result import Result
from uq.sections.crack import figures
from uq.sections.crack.campaigns_page import campaigns
from uq.sections.crack.wording import next_step

_ENDLESS = 1000.0


def build(result: Result) -> Chapter:
    tables, blocks = result.tables, list[Block]()
    if "crack_by_year" not in tables:
        answer = ["The crack model cannot explain the inspections, so it gives no probability and no plan."]
        key_figures = {}
    else:
        answer = [next_step(result), *_probability(result), *_fracture(result), _life(result)]
        key_figures = _key_figures(result)
        caption = (
            f"The reliability of {result.facts['governing_weld']}. "
            "Past years are as they looked then, from its own "
            "inspections. Years whose probability is too small to resolve are left out."
        )
        blocks.append(Chart(caption, lambda figure: figures.over_time(figure, result), 3.6, leads=True))
    if "inspection_campaigns" in tables:
        blocks.append(campaigns(result))
    if (plans := tables.get("inspection_plans")) is not None:
        blocks.append(_plans(result, plans))
        # A monitored crack is mostly too safe for its years to be resolved, which leaves no curve.
        if tables["inspection_plans_by_year"]["beta"].notna().mean() > 0.5:
            caption = f"Each method's plan for {result.facts['governing_weld']}. A dot is a visit."
            blocks.append(Chart(caption, lambda figure: figures.plans(figure, result), 3.6))
    if "scenario_crack_welds" in tables:
        blocks.append(_scenarios(result))
    if "sweep_crack_welds" in tables:
        blocks.append(_sweeps(result))
    if _has_welds(result):
        blocks.append(_welds(result))
    if "crack_inspections" in tables:
        shown = {"Weld": "weld", "Age": lambda row: f"{row['age']:g}", "Outcome": "outcome"}
        blocks.append(grid("The inspections so far.", tables["crack_inspections"], shown | _HALF_FOUND))
    if "crack_inputs" in tables:
        blocks.append(_inputs(result))
    blocks += [*_calibration(result), *_tests(result)]
    return Chapter("Cracks and inspections", answer, blocks, key_figures=key_figures, is_told=True)


def _key_figures(result: Result) -> dict[str, str]:
    given, values = result.given["crack"], result.values
    found = {"Weld that is due first": result.facts["governing_weld"]} if _has_welds(result) else {}
    suffix = _of_the_end(result)
    if f"crack_cumulative_beta{suffix}" in values:
        name = f"crack_failure_probability{suffix}"
        label = f"Crack failure by age {given['end']:g}, with no further inspection"
        found[label] = _with_error(values[name], result.value_errors[name])
    return found


def _of_the_end(result: Result) -> str:
    """The suffix of the values at the planned end, which have none if that is the design life."""
    return ":planned_end" * ("crack_failure_probability:planned_end" in result.values)


def _has_welds(result: Result) -> bool:
    return len(result.tables.get("crack_welds", ())) > 1


_HALF_FOUND: dict[str, Any] = {"Depth found half the time (mm)": "half_found_mm"}


def _probability(result: Result) -> list[str]:
    given, values = result.given["crack"], result.values
    suffix = _of_the_end(result)
    if given["end"] <= given["age"]:
        return []
    name, bare = f"crack_failure_probability{suffix}", "crack_failure_probability:uninspected"
    if f"crack_cumulative_beta{suffix}" not in values and values[name] < 0.5:
        return [f"Its failure by age {given['end']:g} is too rare to resolve."]
    against = (
        f", against {value(result, bare)} with no evidence at all" if bare in values and not suffix else ""
    )
    return [
        f"With no further inspection it fails by age {given['end']:g} with a probability of "
        f"{_with_error(values[name], result.value_errors[name])}{against}."
    ]


def _fracture(result: Result) -> list[str]:
    if (share := result.values.get("crack_fracture_share")) is None:
        return []
    return [f"Of those failures, {share:.0%} would not have come without fracture."]


def _with_error(probability: float, error: float) -> str:
    if np.isnan(probability):
        return "too small to resolve"
    return number(probability, error) + (f" ± {number(error, digits=1)}" if error else "")


def _life(result: Result) -> str:
    life = result.quantities["crack_remaining_life_years"]
    low, middle = (
        f"over {_ENDLESS:,.0f} years" if getattr(life, name) >= _ENDLESS else statistic(life, name)
        for name in ("p05", "p50")
    )
    age = result.given["crack"]["age"]
    return f"From age {age:g}, its remaining life has a P5 of {low} and a median of {middle}."


def _plans(result: Result, plans: pd.DataFrame) -> Grid:
    def verdict(row: Any) -> str:
        return "yes" if row["keeps_target"] else f"no, not in year {row['below_target_in_year']:g}"

    def ages(row: Any) -> str:
        close = str(row["close_ages"]).split(", ")
        return ", ".join(
            age + "*" * (age in close) for age in str(row["ages"]).split(", ") if age not in ("", "nan")
        )

    caption = (
        f"The methods side by side, each as late as {result.facts['governing_weld']} allows. Monte Carlo "
        "error could move an age marked *, and the later ones."
    )
    shown: dict[str, Any] = {"Keeps the target": verdict, "Inspections": "inspections", "At ages": ages}
    if "repair_age" in plans and plans["repair_age"].notna().any():
        shown["Repair at age"] = lambda row: "" if pd.isna(row["repair_age"]) else f"{row['repair_age']:g}"
    chance = "chance_as_assumed" if "chance_as_assumed" in plans else "chance_of_nothing_found"
    shown["Chance of the assumed outcomes"] = lambda row: percent(row[chance], digits=2)
    return grid(caption, plans, {"Method": "method"} | _HALF_FOUND | shown)


def _of_a_weld(result: Result) -> dict[str, Any]:
    given = result.given["crack"]
    shown: dict[str, Any] = {
        "Weld": "name",
        "Inspections so far": "inspections",
        "Visit by age": lambda row: "not due" if pd.isna(age := row["next_inspection_age"]) else f"{age:g}",
    }
    if "planned_visits" in result.tables.get("crack_welds", ()):
        shown["Visits planned"] = lambda row: (
            f"{row['planned_visits']:g}" if row["keeps_target"] else "none suffice"
        )
    if given["end"] > given["age"]:
        shown["Fails by the end, with no further inspection"] = lambda row: _with_error(
            row["end_probability"], row["end_probability_mc_error"]
        )
    return shown


def _welds(result: Result) -> Grid:
    table = result.tables["crack_welds"].sort_values(["next_inspection_age", "end_beta"])
    return grid("Every weld, given the inspections of all of them.", table, _of_a_weld(result))


def _scenarios(result: Result) -> Grid:
    parts = [result.tables["scenario_crack_welds"]]
    if "crack_welds" in result.tables:
        parts.insert(0, result.tables["crack_welds"].assign(scenario="base study"))
    table = pd.concat(parts)
    caption = "The governing weld in each scenario. Other stresses begin at the present age."
    return grid(caption, table[table["governs"]], {"Scenario": "scenario"} | _of_a_weld(result))


def _sweeps(result: Result) -> Grid:
    table, shown = (
        result.tables["sweep_crack_welds"],
        {"Sweep": "sweep", "Step": lambda row: str(row["step"])},
    )
    return grid(
        "The governing weld at each step of a sweep.", table[table["governs"]], shown | _of_a_weld(result)
    )


def _inputs(result: Result) -> Grid:
    shown: dict[str, Any] = {"Input": lambda row: plain_label(row["input"])}
    shown |= {"Shared": "shared"} if _has_welds(result) else {}
    if "importance" in (table := result.tables["crack_inputs"]) and table["importance"].notna().any():
        shown["Share in the failures"] = lambda row: f"{row['importance']:.0%}"
    shown |= {"Median before": "median_before"}
    if not result.given["crack"]["age"]:
        return grid("The uncertain inputs of the crack model.", result.tables["crack_inputs"], shown)
    shown |= {
        "Median after": "median_after",
        "As a percentile of before": lambda row: f"{100 * row['percentile']:.0f}",
        "Scatter left": lambda row: f"{row['scatter_left']:.0%}",
    }
    caption = f"What the evidence has changed, for {result.facts['governing_weld']}."
    return grid(caption, result.tables["crack_inputs"], shown)


def _calibration(result: Result) -> list[Block]:
    if "crack_calibration" not in result.tables:
        return []
    caption = (
        "The crack model without inspections, calibrated to the S-N model: "
        f"the input {plain_label(result.given['crack']['calibrated'])!r} "
        f"has a median of {value(result, 'crack_calibrated_median')} and a CoV of "
        f"{value(result, 'crack_calibrated_cov', digits=2)}. The betas differ by at most "
        f"{result.values['crack_calibration_gap']:.2f}."
    )
    return [Chart(caption, lambda figure: figures.calibration(figure, result.tables["crack_calibration"]))]


def _tests(result: Result) -> list[Block]:
    if (table := result.tables.get("crack_growth_tests")) is None:
        return []
    caption = (
        f"Paris's law from {len(table)} specimens: m = {value(result, 'paris_m')}, and a median C of "
        f"{value(result, 'paris_c_median')}. "
        f"Left out in turn, {value(result, 'paris_coverage', 'share', 2)} of "
        "them have a life inside the 90% interval that the others predict."
    )
    return [Chart(caption, lambda figure: figures.left_out(figure, table))]
