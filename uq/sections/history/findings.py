"""The table of periods, and what a reader must know of when each change applies."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.life.damage import LoadHistory
from uq.life.timeline import studied_operation
from uq.sampling.statistics import interval_columns
from uq.sections.derating import DERATING
from uq.sections.design import planned_end
from uq.sections.history.dates import describe_dates
from uq.sections.history.schema import History
from uq.sections.loads import LOADS
from uq.sections.loads.support import caution_about_support
from uq.sections.scenarios import SCENARIOS


def report(run: Run, history: History, found: LoadHistory) -> None:
    age, loads = run.timeline.age_years, run.output_if_any(LOADS)
    if age and run.keys_if_any(DERATING) and not any(period.derating for period in history.periods):
        (partial(run.out.warn, "derating-starts-now") if run.past is None else run.out.assume)(
            f"[derating] starts at the present age of {age:g} years, and is not credited to the "
            "years before. If it ran earlier, give a period of [history] with derating = true."
        )
    if loads and run.past is None:
        describe_dates(run, loads)
    _describe_replacements(run, found)
    if not history.periods:
        return
    if age is None and run.items(SCENARIOS) and any(period.from_age for period in run.timeline.periods):
        run.out.warn(
            "scenario-from-first-day",
            "Without life_extension.age_years, a scenario changes every period from the first day.",
        )
    run.out.assume("Each period's year is its mean year. Miner's rule adds them up, whatever their order.")
    run.out.table("history_periods", pd.DataFrame(_rows(found)), compare=True)
    for period in run.timeline.periods if loads else ():
        members = [
            replace(member, time=lived.totals.time)
            for member in (loads.members if loads else ())
            for lived in found.periods[member.turbine.name]
            if lived.name == period.name
        ]
        # The loads themselves have cautioned about the first operation.
        if members and period._operation.moves_time and period._operation != studied_operation(run.timeline):
            caution_about_support(run, members, f"In the period {period.name!r}: ")


def _describe_replacements(run: Run, found: LoadHistory) -> None:
    timeline = run.timeline
    if found.first_ages:
        run.out.assume(
            "Ages count from the first day of the farm. A turbine that came later does no damage before its "
            "own."
        )
    if not timeline.replacements:
        return
    rows = [
        {
            "component": one.component or "",
            "turbines": ", ".join(one.turbines or ()),
            "age_years": one.age_years,
        }
        for one in timeline.replacements
    ]
    run.out.table("history_replacements", pd.DataFrame(rows), compare=True)
    run.out.assume("A part that replaces another has the same design, and starts without damage.")
    end = planned_end(run)
    for number, one in enumerate(timeline.replacements, 1):
        if one.age_years >= end:
            text = f"history.replacements.{number} has no effect: it is not before the planned end."
            run.out.warn("key-without-effect", text)
    if any(timeline.now < one.age_years < end for one in timeline.replacements):
        run.out.assume(
            "A part that is still to be replaced must hold until then. If it does, the life is that of the "
            "new part. The index at the planned end is always the new part's."
        )


def _rows(found: LoadHistory) -> Iterator[dict[str, Any]]:
    for turbine, periods in found.periods.items():
        for period, end in zip(periods, [*(later.start for later in periods[1:]), np.nan], strict=True):
            row = {"turbine": turbine, "period": period.name, "from_age": period.start, "to_age": end}
            row |= {
                "served": period.is_past,
                "derated": period.derated,
                "load_ratio": period.load_ratio.mean(),
            }
            for channel, loading in period.loadings.items():
                dels = interval_columns(loading.del_1hz * period.load_ratio, "del_1hz_")
                yield row | {"channel": channel, "m": loading.m} | dels
            if not period.loadings:
                yield row
