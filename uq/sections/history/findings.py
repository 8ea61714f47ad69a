"""The table of periods, and what a reader must know of when each change applies."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.sampling.statistics import interval_columns
from uq.sections.derating import DERATING
from uq.sections.history.schema import History
from uq.sections.history.spells import AS_STUDIED, Service, present_age
from uq.sections.loads import LOADS
from uq.sections.loads.support import caution_about_support
from uq.sections.scenarios import SCENARIOS


def report(run: Run, history: History, service: Service) -> None:
    age, loads = present_age(run), run.output_if_any(LOADS)
    if age and run.keys_if_any(DERATING) and not any(period.derating for period in history.periods):
        (partial(run.out.warn, "derating-starts-now") if run.past is None else run.out.assume)(
            f"[derating] starts at the present age of {age:g} years, and is not credited to the "
            "years before. If it ran earlier, give a period of [history] with derating = true."
        )
    if not history.periods:
        return
    if age is None and run.items(SCENARIOS):
        run.out.warn(
            "scenario-from-first-day",
            "Without life_extension.age_years, a scenario changes every period from the first day.",
        )
    run.out.assume("Each period's year is its mean year. Miner's rule adds them up, whatever their order.")
    run.out.table("history_periods", pd.DataFrame(_rows(service)), compare=True)
    for period in history.periods if loads else ():
        members = [
            replace(member, time=spell.time)
            for member in (loads.members if loads else ())
            for spell in service.spells[member.turbine.name]
            if spell.name == period.name != AS_STUDIED and spell.time is not None
        ]
        if members and period.operation_keys:
            caution_about_support(run, members, f"In the period {period.name!r}: ")


def _rows(service: Service) -> Iterator[dict[str, Any]]:
    for turbine, spells in service.spells.items():
        for spell, end in zip(spells, [*(later.start for later in spells[1:]), np.nan], strict=True):
            row = {"turbine": turbine, "period": spell.name, "from_age": spell.start, "to_age": end}
            row |= {"served": spell.is_past, "derated": spell.derated, "load_ratio": spell.load_ratio.mean()}
            for channel, loading in spell.loadings.items():
                dels = interval_columns(loading.del_1hz * spell.load_ratio, "del_1hz_")
                yield row | {"channel": channel, "m": loading.m} | dels
            if not spell.loadings:
                yield row
