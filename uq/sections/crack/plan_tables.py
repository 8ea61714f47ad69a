"""The next inspection, each weld's plans, and the table of when to go and what to inspect."""

import datetime
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from uq.constants import SECONDS_PER_YEAR
from uq.engine.run import Run
from uq.reliability.cracks.planning import Plan
from uq.sections.crack.assessment import Cracks
from uq.sections.crack.findings import columns, place_columns
from uq.sections.crack.places import Place
from uq.sections.history import HISTORY


def record_plans(run: Run, cracks: Cracks, governing: Place) -> None:
    now, (due, doubt) = cracks.model.now, cracks.due(governing)
    if due < cracks.outlooks[governing].years:
        run.out.value("next_inspection_age_years", now + due, doubt / 2)
        if date := _month(run, now + due):
            run.out.facts["next_inspection_date"] = date
    if cracks.years:
        run.out.value("needs_inspection", due < cracks.years)
    if not cracks.plans:
        return
    _record_methods(run, now, cracks.plans[governing])
    rows = [place_columns(place) | _row(now, own) for place, plans in cracks.plans.items() for own in plans]
    run.out.table("weld_plans", pd.DataFrame(rows))
    _record_campaigns(run, cracks)
    run.out.assume(
        "A weld is visited no later than the end of the last whole year that keeps its target, and at most "
        "once a year. A visit comes earlier where that saves a campaign and adds no visit. A plan takes no "
        "credit for inspecting other welds.",
        "A crack that is found is repaired. That weld is likely a fast one, so it then also takes the "
        "follow-up inspections, which keep the target on average over the repaired welds. Enter each "
        "finding and run again, to get that weld's own plan.",
    )
    if cracks.raised:
        run.out.assume(
            "Where an S-N check fails, the visits are timed so that their credit makes up for it. That asks "
            "more of the crack than its own target."
        )
    if governing in cracks.raised:
        run.out.given["crack_makes_up"] = True
    if weak := [place.name for place, own in cracks.chosen.items() if not own.follow_ups_suffice]:
        run.out.warn(
            "repair-not-enough",
            f"If a crack is found in {weak[0]}{f' or {len(weak) - 1} more' * (len(weak) > 1)}, a repair and "
            "an inspection every year would not keep its target. It would then need lower loads or a "
            "better detail.",
        )
    if any(visit.action != "inspect" for own in cracks.chosen.values() for visit in own.visits):
        run.out.assume(
            "No plan counts on missing a known crack. It is measured at each visit, and repaired if it reads "
            "the stated depth or more; the next visit is timed for a crack that reads just below. A repair "
            "is planned once the readings would likelier than not have called for one, or if no sizing "
            "error is known."
        )


def _month(run: Run, age: float) -> str:
    history = run.keys_if_any(HISTORY)
    if not (history and history.commissioned):
        return ""
    return f"{history.commissioned + datetime.timedelta(seconds=age * SECONDS_PER_YEAR):%Y-%m}"


def _listed(numbers: Iterable[float]) -> str:
    return ", ".join(f"{number:g}" for number in numbers)


def _row(now: float, plan: Plan) -> dict[str, Any]:
    looks = [visit for visit in plan.visits if visit.action != "repair"]
    searches = [visit.chance for visit in looks if visit.action == "inspect"]
    readings = [visit for visit in looks if visit.action == "monitor"]
    return {
        "method": plan.method.name,
        "half_found_mm": plan.method.detection.median,
        "keeps_target": plan.fails_in is None,
        "inspections": len(looks),
        "ages": _listed(now + visit.year for visit in looks),
        "close_ages": _listed(now + visit.year for visit in looks if visit.is_close),
        "below_target_in_year": np.nan if plan.fails_in is None else now + plan.fails_in,
        "chance_of_nothing_found": np.prod(searches) if searches else np.nan,
        "monitored_ages": _listed(now + visit.year for visit in readings),
        "act_at_mm": _listed(visit.act_at for visit in readings),
        "repair_age": next((now + visit.year for visit in plan.visits if visit.action == "repair"), np.nan),
        "chance_as_assumed": plan.as_assumed,
    }


def _record_methods(run: Run, now: float, plans: list[Plan]) -> None:
    """Of the governing weld alone, each at its latest ages."""
    rows, curves = [_row(now, own) for own in plans], []
    for own, row in zip(plans, rows, strict=True):
        if own.fails_in is None:
            run.out.value(f"planned_inspections:{own.method.name}", row["inspections"])
        ages = now + np.arange(1.0, len(own.chances.probability) + 1)
        by_year = {
            "method": own.method.name,
            "year": ages,
            "inspected": np.isin(ages, now + np.array(own.years)),
        }
        curves.append(pd.DataFrame(by_year | columns(own.chances)))
    run.out.table("inspection_plans", pd.DataFrame(rows), compare=True)
    run.out.table("inspection_plans_by_year", pd.concat(curves))


def _record_campaigns(run: Run, cracks: Cracks) -> None:
    now, holding = (
        cracks.model.now,
        {place: own for place, own in cracks.chosen.items() if own.fails_in is None},
    )
    rows = [
        {"age": now + visit.year, "date": _month(run, now + visit.year)}
        | place_columns(place)
        | {"action": visit.action, "method": own.method.name, "act_at_mm": visit.act_at}
        | {"chance_as_assumed": visit.chance}
        | {
            "follow_up_ages": _listed(
                now + year for year in own.follow_ups if year > visit.year and visit.action != "repair"
            )
        }
        for place, own in holding.items()
        for visit in own.visits
    ]
    if not rows:
        return
    table = pd.DataFrame(rows).sort_values("age", kind="stable")
    run.out.table("inspection_campaigns", table, compare=True)
    repairs = int((table["action"] == "repair").sum())
    run.out.value("inspection_campaigns", table["age"].nunique())
    run.out.value("campaign_inspections", len(table) - repairs)
    run.out.value("campaign_repairs", repairs)
    run.out.value("expected_changes_of_plan", sum(1 - own.as_assumed for own in holding.values()), None)
