"""Steps one input through its values."""

from typing import Any

import pandas as pd

from uq.engine.findings import one_of_a_kind
from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.results.notices import Notice
from uq.sections.sweeps import SWEEPS
from uq.sections.sweeps.schema import Sweep
from uq.study.comparison import paired_rows
from uq.study.loading import LoadedStudy
from uq.study.variations import Variation, changes_nothing, headline, plan_variation

SweepPlan = list[tuple[Sweep, list[tuple[Variation, list[Notice]]]]]


def plan_sweeps(base: Run, loaded: LoadedStudy) -> SweepPlan:
    return [
        (sweep, [plan_variation(base, loaded, step, f"sweeps.{sweep.name}") for step in sweep.steps])
        for sweep in base.items(SWEEPS)
    ]


def run_sweeps(base: Run, plan: SweepPlan) -> None:
    rows, reference, tables = [], headline(base), dict[str, list[pd.DataFrame]]()
    for sweep, steps in plan:
        for name in sweep.show:
            if name not in reference:
                remedy = suggest(name, reference, "headline quantities")
                raise InputError(f"{name!r} is no headline quantity", remedy, at=f"sweeps.{sweep.name}.show")
        warned, idle = [], True
        with base.machine.progress(f"Sweep: {sweep.name}", len(steps)) as advance:
            for number, (value, (variation, warnings)) in enumerate(zip(sweep.values, steps, strict=True), 1):
                run, label = variation.run(base, report=False), _label(value, number)
                idle = idle and changes_nothing(run)
                step = {"sweep": sweep.name, "step": label, "value": _position(value)}
                rows += [step | row for row in paired_rows(headline(run), reference)]
                for name in sorted(run.out.compared_tables):
                    tables.setdefault(name, []).append(
                        run.out.tables[name].assign(sweep=sweep.name, step=label)
                    )
                new = [
                    text
                    for text in dict.fromkeys([*(notice.text for notice in warnings), *run.out.warnings])
                    if text not in base.out.warnings
                ]
                warned += [
                    (label, Notice("in-a-sweep", f"At {label} in the sweep {sweep.name!r}: {text}"))
                    for text in new
                ]
                advance(1)
        if idle and len(steps) > 1:
            base.out.warn(
                "variation-without-effect",
                f"The sweep {sweep.name!r} has no effect on any quantity that is sampled.",
            )
        base.out.repeat(one_of_a_kind(warned, "at"))
    for name, parts in tables.items():
        base.out.table(f"sweep_{name}", pd.concat(parts))
    if rows:
        base.out.given["sweeps"] = {sweep.name: sweep.show for sweep, _ in plan}
        base.out.table("sweeps", pd.DataFrame(rows))


def _position(value: Any) -> float:
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else float("nan")


def _label(value: Any, number: int) -> str:
    if isinstance(value, float):
        return f"{value:g}"
    return str(value) if isinstance(value, str | int) else f"step {number}"
