"""The next inspection, the plans, and the crack's reliability over time."""

from typing import Any

import numpy as np
import pandas as pd

from uq.report.blocks import Block, Chapter, Chart, Grid, grid
from uq.report.labels import plain_label
from uq.report.numbers import number, percent, statistic, value
from uq.results.result import Result
from uq.sections.crack import figures

_ENDLESS = 1000.0


def build(result: Result) -> Chapter:
    tables, blocks = result.tables, list[Block]()
    if "crack_by_year" not in tables:
        answer = ["The crack model cannot explain the inspections, so it gives no probability and no plan."]
        key_figures = {}
    else:
        answer = [_next(result), *_plan(result), *_probability(result), _life(result)]
        key_figures = _key_figures(result)
        caption = (
            f"The reliability of {result.facts['governing_weld']}. "
            "Past years are as they looked then, from its own "
            "inspections. Years whose probability is too small to resolve are left out."
        )
        blocks.append(Chart(caption, lambda figure: figures.over_time(figure, result), 3.6, leads=True))
    if (plans := tables.get("inspection_plans")) is not None:
        blocks.append(_plans(plans))
        caption = "Each method's plan, if nothing is found. A dot is an inspection."
        blocks.append(Chart(caption, lambda figure: figures.plans(figure, result), 3.6))
    if "scenario_crack_welds" in tables:
        blocks.append(_scenarios(result))
    if _has_welds(result):
        blocks.append(_welds(result))
    if "crack_inspections" in tables:
        shown = {"Weld": "weld", "Age": lambda row: f"{row['age']:g}", "Outcome": "outcome"}
        blocks.append(grid("The inspections so far.", tables["crack_inspections"], shown | _HALF_FOUND))
    if "crack_inputs" in tables:
        blocks.append(_inputs(result))
    blocks += [*_calibration(result), *_tests(result)]
    return Chapter("Cracks and inspections", answer, blocks, key_figures=key_figures, is_told=True)


def next_step(result: Result) -> str:
    """Return the next inspection, and the shortest plan that keeps the target."""
    return " ".join([_next(result), *_plan(result)])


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


def _next(result: Result) -> str:
    given, name, values = result.given["crack"], result.facts["governing_weld"], result.values
    target = f"its {given['target'][0]} beta at {given['target'][1]:g}"
    if "next_inspection_age_years" not in values or values.get("needs_inspection") == 0:
        until = given["end"] if "needs_inspection" in values else result.tables["crack_by_year"]["year"].max()
        return f"With no further inspection, {name} keeps {target} or more until age {until:g}."
    age, date = values["next_inspection_age_years"], result.facts.get("next_inspection_date")
    if age == given["age"]:
        return f"Inspect or repair {name} now, at age {age:g}: it cannot keep {target} in the coming year."
    close = " Monte Carlo error could move that by a year." * bool(
        result.value_errors["next_inspection_age_years"]
    )
    return f"Inspect {name} by age {age:g}{f' ({date})' if date else ''} to keep {target}.{close}"


def _plan(result: Result) -> list[str]:
    if (plans := result.tables.get("inspection_plans")) is None:
        return []
    end, good = result.given["crack"]["end"], plans[plans["keeps_target"]]
    if good.empty:
        return [f"No method keeps the target until age {end:g}, even with an inspection every year."]
    best = good.loc[good["inspections"].idxmin()]
    count = f"{best['inspections']} inspection{'s' * int(best['inspections'] > 1)}"
    method = best["method"] if best["method"] == "as last inspected" else f"by {best['method']}"
    return [
        f"If nothing is found, running until age {end:g} takes {count} ({method}), at age {best['ages']}."
    ]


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


def _plans(plans: pd.DataFrame) -> Grid:
    def verdict(row: Any) -> str:
        return "yes" if row["keeps_target"] else f"no, not in year {row['below_target_in_year']:g}"

    def ages(row: Any) -> str:
        close = str(row["close_ages"]).split(", ")
        return ", ".join(age + "*" * (age in close) for age in str(row["ages"]).split(", "))

    caption = "The methods side by side. Monte Carlo error could move an age marked *, and the later ones."
    shown = {"Keeps the target": verdict, "Inspections": "inspections", "At ages": ages}
    shown["Chance that nothing is found"] = lambda row: percent(row["chance_of_nothing_found"], digits=2)
    return grid(caption, plans, {"Method": "method"} | _HALF_FOUND | shown)


def _of_a_weld(result: Result) -> dict[str, Any]:
    given = result.given["crack"]
    shown: dict[str, Any] = {
        "Weld": "name",
        "Inspections": "inspections",
        "Inspect by age": lambda row: "not due" if pd.isna(age := row["next_inspection_age"]) else f"{age:g}",
    }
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


def _inputs(result: Result) -> Grid:
    shown: dict[str, Any] = {"Input": lambda row: plain_label(row["input"])}
    shown |= {"Shared": "shared"} if _has_welds(result) else {}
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
