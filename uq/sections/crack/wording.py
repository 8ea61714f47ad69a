"""What to do next about the welds, in words."""

from typing import Any

import pandas as pd

from uq.report.numbers import number, percent
from uq.results.result import Result

_MOST_AGES = 8


def next_step(result: Result, turbine: str = "", label: str = "") -> str:
    """Return the next visit and the plan. The weld that is named leads, if no plan can keep its target."""
    welds = result.tables["crack_welds"]
    lost = welds[~welds["keeps_target"]] if "keeps_target" in welds else welds[:0]
    if len(lost):
        name = label + f" on turbine {turbine}" * bool(turbine)
        name = name if name in set(lost["name"]) else lost["name"].iloc[0]
        others = f" The same holds for {_counted(len(lost) - 1, 'more weld')}." * (len(lost) > 1)
        return (
            f"No method keeps the target of {name} until age {result.given['crack']['end']:g}, even with an "
            f"inspection every year.{others} {_next(result)}"
        )
    return " ".join([_next(result), *_plan(result)])


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _ages(ages: pd.Series) -> str:
    own = sorted(set(ages))
    if len(own) > _MOST_AGES:
        return f"from age {own[0]:g} to {own[-1]:g}"
    return "at age " + ", ".join(f"{age:g}" for age in own)


def _next(result: Result) -> str:
    given, name, values = result.given["crack"], result.facts["governing_weld"], result.values
    target = f"its {given['target'][0]} beta at {given['target'][1]:g}"
    if "next_inspection_age_years" not in values or values.get("needs_inspection") == 0:
        until = given["end"] if "needs_inspection" in values else result.tables["crack_by_year"]["year"].max()
        others = ", as every other weld keeps its own" * (len(result.tables["crack_welds"]) > 1)
        return f"With no further inspection, {name} keeps {target} or more until age {until:g}{others}."
    age, date = values["next_inspection_age_years"], result.facts.get("next_inspection_date")
    visits = result.tables.get("inspection_campaigns")
    first = (
        next(iter(visits[visits["name"] == name].to_dict("records")), None) if visits is not None else None
    )
    task, then = _task(name, first)
    if "crack_makes_up" in result.given:
        target = "the target of its S-N check"
    if age == given["age"]:
        return f"{task} now, at age {age:g}: otherwise it cannot keep {target} in the coming year.{then}"
    doubt = round(2 * result.value_errors["next_inspection_age_years"])
    close = f" Monte Carlo error could move that by {_counted(doubt, 'year')}." * bool(doubt)
    return f"{task} by age {age:g}{f' ({date})' if date else ''} to keep {target}.{then}{close}"


def _task(name: str, visit: Any) -> tuple[str, str]:
    if visit is None or visit["action"] == "inspect":
        return f"Inspect {name}", ""
    if visit["action"] == "repair":
        return f"Repair the known crack in {name}", ""
    return (
        f"Measure the known crack in {name}",
        f" Repair it then if it reads {visit['act_at_mm']:g} mm or more.",
    )


def _plan(result: Result) -> list[str]:
    end, visits = result.given["crack"]["end"], result.tables.get("inspection_campaigns")
    if visits is None:
        return _plan_of_earlier_releases(result)
    looks, repairs = (visits[(visits["action"] == "repair") == is_repair] for is_repair in (False, True))
    methods = " and ".join(
        name if name == "as last inspected" else f"by {name}" for name in looks["method"].unique()
    )
    if (count := visits["name"].nunique()) > 1:
        work = [f"{_counted(len(looks), 'inspection')} ({methods})"] * bool(len(looks))
        work += [_counted(len(repairs), "repair")] * bool(len(repairs))
        known = visits.loc[visits["action"] != "inspect", "name"].nunique()
        return [
            f"Running until age {end:g} takes {' and '.join(work)} of {count:,} welds, in "
            f"{_counted(visits['age'].nunique(), 'campaign')} {_ages(visits['age'])}."
            + f" That includes the monitoring or repair of {_counted(known, 'known crack')}."
            * bool(known),
            f"On average {number(result.values['expected_changes_of_plan'], digits=2)} of those welds show "
            "a crack that their plan does not assume, and need a repair and a new plan.",
        ]
    work = [f"a repair {_ages(repairs['age'])}"] if len(repairs) else []
    work += [f"{_counted(len(looks), 'inspection')} ({methods}), {_ages(looks['age'])}"] if len(looks) else []
    outcomes = {"inspect": "nothing new is found", "monitor": "each reading is below its limit"}
    assumed = " and ".join(outcomes[action] for action in looks["action"].unique())
    chance = percent(visits["chance_as_assumed"].prod(), digits=2)
    condition = f" That is if {assumed}, which has a chance of {chance}." if assumed else ""
    condition += " A crack that is found is repaired, and needs more visits." * bool(
        visits["follow_up_ages"].fillna("").astype(bool).any()
    )
    return [f"Running until age {end:g} takes {', and '.join(work)}.{condition}"]


def _plan_of_earlier_releases(result: Result) -> list[str]:
    """Their results plan only the governing weld."""
    if (plans := result.tables.get("inspection_plans")) is None:
        return []
    end, good = result.given["crack"]["end"], plans[plans["keeps_target"]]
    if good.empty:
        return [f"No method keeps the target until age {end:g}, even with an inspection every year."]
    best = good.loc[good["inspections"].idxmin()]
    method = best["method"] if best["method"] == "as last inspected" else f"by {best['method']}"
    others = int((result.tables["crack_welds"]["next_inspection_age"] < end).sum()) - 1
    return [
        f"If nothing is found, running until age {end:g} takes "
        f"{_counted(int(best['inspections']), 'inspection')} ({method}), at age {best['ages']}."
        + f" That plan leaves out {_counted(others, 'more weld')} due before the end."
        * (others > 0)
    ]
