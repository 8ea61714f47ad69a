"""The table of when to go, and what to do there."""

from typing import Any

import pandas as pd

from uq.report.blocks import Grid
from uq.report.numbers import number, percent
from uq.results.result import Result

_MOST_LISTED, _MOST_TURBINES = 40, 12  # visits with a row each; turbines that one row names


def campaigns(result: Result) -> Grid:
    table = result.tables["inspection_campaigns"].fillna({"turbine": "", "date": "", "follow_up_ages": ""})
    if len(table) <= _MOST_LISTED:
        caption = (
            "When to go, and what to do. The chance is that of the outcome which the plan assumes, given its "
            "earlier ones: nothing is found, or the reading is below its limit. Otherwise repair the weld, "
            "keep its later visits, and add those of the last column."
        )
        rows = [
            [
                _when(row),
                row["name"],
                _task(row),
                "" if row["action"] == "repair" else percent(row["chance_as_assumed"], digits=2),
                _follow_ups(row["follow_up_ages"]),
            ]
            for row in table.to_dict("records")
        ]
        return Grid(
            caption, ["By age", "Weld", "Task", "Chance as assumed", "After a repair, also at age"], rows
        )
    caption = (
        "When to go, and what to do. The last column is the number of welds that are expected to show a "
        "crack which their plan does not assume. The table inspection_campaigns has a row for each visit, "
        "with the follow-up inspections that a weld needs if it is repaired then."
    )
    rows = [
        [
            _when(own.iloc[0]),
            f"{len(own):,}",
            _work(own),
            number((1 - own["chance_as_assumed"]).sum(), digits=2),
        ]
        for _, own in table.groupby("age")
    ]
    return Grid(caption, ["By age", "Welds", "Tasks", "Expected findings"], rows)


def _when(row: Any) -> str:
    return f"{row['age']:g}" + f" ({row['date']})" * bool(row["date"])


def _follow_ups(ages: object) -> str:
    """A column of single ages comes back from its file as numbers."""
    return f"{ages:g}" if isinstance(ages, float) else str(ages)


def _task(row: Any) -> str:
    if row["action"] == "repair":
        return "Repair the known crack"
    if row["action"] == "monitor":
        return f"Measure; repair from {row['act_at_mm']:g} mm"
    return f"Inspect ({row['method']})"


def _work(visits: pd.DataFrame) -> str:
    rows, tasks = visits.to_dict("records"), dict[tuple[str, str], list[str]]()
    for row in rows:
        turbine = str(row["turbine"])
        tasks.setdefault((_task(row), row["name"].removesuffix(f" on turbine {turbine}")), []).append(turbine)

    def where(turbines: list[str]) -> str:
        if len(turbines) > _MOST_TURBINES:
            return f" on {len(turbines):,} turbines"
        return f" on {', '.join(turbines)}" * any(turbines)

    by_task: dict[str, list[str]] = {}
    for (task, weld), turbines in sorted(tasks.items()):
        by_task.setdefault(task, []).append(weld + where(turbines))
    return ". ".join(f"{task}: {'; '.join(welds)}" for task, welds in by_task.items())
