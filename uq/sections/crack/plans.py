"""The next inspection, and each method's plan until the end."""

import datetime

import numpy as np
import pandas as pd

from uq.constants import SECONDS_PER_YEAR
from uq.engine.library import models
from uq.engine.run import Run
from uq.reliability.calibration import Target
from uq.reliability.cracks.outlook import Outlook
from uq.reliability.cracks.planning import Plan, plan, years_within
from uq.sections.crack.findings import columns
from uq.sections.crack.schema import Crack, DetectionCurve
from uq.sections.crack.welds import detection_of
from uq.sections.history import HISTORY

_OF_THE_LIBRARY = ("dnv-good", "dnv-normal", "dnv-bad")


def methods_of(run: Run, crack: Crack) -> dict[str, DetectionCurve]:
    if crack.methods:
        return {one.name: one.detection for one in crack.methods}
    used = {one.detection: one.age_years for one in crack.inspections if one.detection}
    if used:
        return {"as last inspected": max(used, key=lambda curve: used[curve])}
    run.out.assume(
        "No inspection method is given, so the plans are for the curves of DNV-RP-C210, second-hand."
    )
    return {name: DetectionCurve(**models()[name].values) for name in _OF_THE_LIBRARY}


def record_plans(run: Run, crack: Crack, outlook: Outlook, target: Target) -> list[Plan]:
    """Return the plan of each method; none if no inspection is due."""
    now, (due, doubtful) = outlook.age, years_within(outlook, target)
    years = int(np.ceil(target.years - now - 1e-9))
    if due < outlook.years:
        run.out.value("next_inspection_age_years", now + due, 0.5 * doubtful)
        history = run.keys_if_any(HISTORY)
        if history and history.commissioned:
            date = history.commissioned + datetime.timedelta(seconds=(now + due) * SECONDS_PER_YEAR)
            run.out.facts["next_inspection_date"] = f"{date:%Y-%m}"
    if years <= 0:
        return []
    run.out.value("needs_inspection", due < years)
    if due >= years:
        return []
    rows, curves, plans = [], [], []
    for name, curve in methods_of(run, crack).items():
        found = plan(outlook, target, detection_of(curve), years)
        plans.append(found)
        ages = now + np.arange(1.0, len(found.chances.probability) + 1)
        if found.fails_in is None:
            run.out.value(f"planned_inspections:{name}", len(found.years))
        rows.append(
            {
                "method": name,
                "half_found_mm": detection_of(curve).median,
                "keeps_target": found.fails_in is None,
                "inspections": len(found.years),
                "ages": ", ".join(f"{now + year:g}" for year in found.years),
                "close_ages": ", ".join(f"{now + year:g}" for year in found.close),
                "below_target_in_year": np.nan if found.fails_in is None else now + found.fails_in,
                "chance_of_nothing_found": found.nothing_found,
            }
        )
        inspected = np.isin(ages, now + np.array(found.years))
        curves.append(
            pd.DataFrame({"method": name, "year": ages, "inspected": inspected} | columns(found.chances))
        )
    run.out.table("inspection_plans", pd.DataFrame(rows), compare=True)
    run.out.table("inspection_plans_by_year", pd.concat(curves))
    run.out.assume(
        "A plan inspects at the end of the last whole year that keeps the target, at most once a year. "
        "It is that of the governing weld, and holds while nothing is found; "
        "it takes no credit for inspecting other welds."
    )
    return plans
