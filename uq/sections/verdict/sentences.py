"""The verdict, and each check beneath it, in words."""

import math
from typing import Any

from uq.life.checks import CRACK, DESIGN_CHECK, P5_LIFE, SN_RELIABILITY
from uq.report.numbers import number
from uq.results.result import Result
from uq.sections.crack.wording import next_step
from uq.sections.margins.page import factors_in_words

Row = dict[Any, Any]  # of the table of checks
_MOST_NAMED = 4


def name_of(row: Row) -> str:
    at = "" if math.isnan(row["angle_deg"]) else f" at {row['angle_deg']:.4g}°"
    return (
        (row["component"] or "the detail") + at + (f" on turbine {row['turbine']}" if row["turbine"] else "")
    )


def value_in_words(row: Row) -> str:
    """With a digit more where the value would round to its limit."""
    if not math.isfinite(row["value"]):
        return "n/a"
    return number(row["value"], row["mc_error"], 4 if abs(row["value"] - row["limit"]) < 0.01 else 3)


def value_and_least(row: Row) -> str:
    """Return the value at the end, with the lowest one before it where that is why the check fails."""
    least = (
        f", but {value_in_words(row | {'value': row['least']})} before" if math.isfinite(row["least"]) else ""
    )
    return value_in_words(row) + least


def sentence(result: Result, row: Row) -> str:
    """Return what one check found."""
    words = {SN_RELIABILITY: _reliability, DESIGN_CHECK: _design_check, P5_LIFE: _p5_life, CRACK: _crack}
    return words[row["check"]](result, row)


def no_margin(result: Result, row: Row) -> str:
    if row["outcome"] != "FAIL" or row["component"] not in result.given["verdict"].get(
        "without_safety_factor", ()
    ):
        return ""
    return (
        " No design.safety_factor is given, so the design is taken to have none over the loads of its class."
    )


def not_covered(result: Result) -> str:
    if not (names := result.given["verdict"]["not_assessed"]):
        return ""
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return f" It does not cover {', '.join(names[:_MOST_NAMED])}{more}."


def _opening(result: Result, row: Row) -> str:
    given = result.given["verdict"]
    plan = "The plan to run" if given["is_planned"] else "Running"
    return f"{plan} until age {given['end']:g} {'passes' if row['outcome'] == 'PASS' else 'fails'}"


def _reliability(result: Result, row: Row) -> str:
    given, basis, target = result.given["verdict"], result.given["target"][0], row["limit"]
    end, lost, note = given["end"], row["lost_at_age"], f" {row['note']}".rstrip()
    if row["note"] and row["outcome"] != "FAIL":
        return f"Uninspected, the {basis} reliability index is below its target from year {lost:g}.{note}"
    if given["age"] is not None:
        fate = f"falls below its target of {target:g} in year {lost:g}"
        fate = f"keeps its target of {target:g} in every year" if row["outcome"] == "PASS" else fate
        ending = f", and ends at {value_in_words(row)}" if math.isfinite(row["value"]) else ""
        return f"{_opening(result, row)}: the {basis} reliability index {fate}{ending}.{note}"
    if row["outcome"] != "PASS" and row["value"] >= target:
        ending = f" It ends at {value_in_words(row)} in year {end:g}." * math.isfinite(row["value"])
        fate = f"falls below its target of {target:g} in year {lost:.0f}"
        return f"The {basis} reliability index {fate}.{ending}{note}"
    if not math.isfinite(row["value"]):
        fate = f"in year {end:g} is ruled out" if row["outcome"] == "PASS" else f"by year {end:g} is certain"
        return f"Failure {fate} in this model.{note}"
    return (
        f"At the planned end, in year {end:g}, the {basis} reliability index is {value_in_words(row)}, "
        f"against a target of {target:g}.{note}"
    )


def _design_check(result: Result, row: Row) -> str:
    factors, table = {"partial_factor": 1.0}, result.tables.get("margins")
    if table is not None:
        own = (table["turbine"].fillna("") == row["turbine"]) & (
            table["channel"].fillna("") == row["component"]
        )
        factors = dict(table[own].iloc[0])
    allowed = f", where {row['limit']:.3g} is allowed" * (row["limit"] != 1)
    return (
        f"The deterministic check {'passes' if row['outcome'] == 'PASS' else 'fails'}: "
        f"{factors_in_words(result, factors)}, {name_of(row)} has a Miner sum of {value_in_words(row)} in "
        f"year {result.given['verdict']['end']:g}{allowed}."
        + " It leaves out the scatter of the resistance."
        * ("target_met" not in result.values)
    )


def _p5_life(result: Result, row: Row) -> str:
    return (
        f"{_opening(result, row)}, on the P5 of a life that leaves out the scatter of the resistance: "
        f"{value_in_words(row)} years for {name_of(row)}."
    )


def _crack(result: Result, row: Row) -> str:
    if "crack_by_year" not in result.tables:
        return str(row["note"])
    step = next_step(result, row["turbine"], row["component"])
    return f"{row['note']} Taken as given: {step}" if row["note"] else step
