"""The present ages of parts, from a table or from the failure log."""

import re

import numpy as np

from uq.availability import Farm, PartAge
from uq.engine.run import Run
from uq.engine.tables import load_table
from uq.errors import InputError, suggest
from uq.io.table import Column
from uq.sections.availability import AVAILABILITY, ages
from uq.sections.availability.plant_keys import PartAges
from uq.sections.availability.task_keys import FailureClass
from uq.sections.availability.turbines import names_of
from uq.sections.failures import FAILURES

_KEY = "availability.part_ages"
_ROUNDING_YEARS = 1.0  # a farm's age is often given in whole years
Ages = dict[tuple[str, str], float]  # by part and turbine


def read(run: Run, farm: Farm) -> tuple[PartAge, ...]:
    if (given := run.keys(AVAILABILITY).part_ages) is None:
        return ()
    if np.any(ages.present_of(run, farm)):
        cause = "these are present ages, but the simulation starts before the present"
        raise InputError(cause, "Give start_age_years the present age.", at=_KEY)
    logged, listed = _from_log(run, farm) if given.from_log else {}, in_table(run, given)
    known = logged | listed
    places = _places(run, farm, list(dict.fromkeys(turbine for _, turbine in known)))
    oldest = np.repeat(
        [np.max(farm.age_of(kind)) for kind in farm.types], [kind.count for kind in farm.types]
    )
    later = farm.built_later or (0.0,) * farm.turbines
    for (part, turbine), age in known.items():
        # A log without first days takes a part that was never renewed to be as old as the farm.
        own = oldest[places[turbine]] - later[places[turbine]] if (part, turbine) in listed else oldest.max()
        if age > own + _ROUNDING_YEARS:
            cause = f"the {part} of turbine {turbine} is {age:g} years old, but the turbine only {own:.3g}"
            raise InputError(cause, "Give ages in years, and the farm its start_age_years.", at=_KEY)
    found = []
    for part in dict.fromkeys(part for part, _ in known):
        rows = sorted((places[turbine], age) for (name, turbine), age in known.items() if name == part)
        found.append(
            PartAge(part=part, turbines=tuple(at for at, _ in rows), years=tuple(age for _, age in rows))
        )
    counts = ", ".join(f"{one.part!r} on {len(one.turbines):,}" for one in found)
    run.out.assume(
        f"O&M: parts start with their known ages, and in working order: {counts} of {farm.turbines:,} "
        "turbines. The ages of others come from a simulated past."
    )
    return tuple(found)


def in_table(run: Run, given: PartAges) -> Ages:
    if given.table is None:
        return {}
    names = given.columns
    columns = {"turbine": Column(names.turbine, "text"), "part": Column(names.part, "text")}
    table = load_table(
        run, given, columns | {"age_years": Column(names.age_years, unit="years")}, _KEY, series=False
    )
    failures = run.keys(AVAILABILITY).failures
    parts = {
        name.casefold(): task.part or task.name
        for task in failures
        for name in (task.name, task.part or task.name)
    }
    found: Ages = {}
    for turbine, name, age in table.frame[["turbine", "part", "age_years"]].itertuples(index=False):
        if (part := parts.get(str(name).casefold())) is None:
            cause = f"in {table.label}, no failure class is or has the part {name!r}"
            remedy = f"{suggest(str(name), set(parts.values()), 'parts')} Or leave it out with only_rows."
            raise InputError(cause, remedy, at=_KEY)
        if age < 0 or found.setdefault((part, str(turbine)), float(age)) != age:
            wrong = "a negative age" if age < 0 else "two ages"
            cause = f"in {table.label}, the {part} of turbine {turbine} has {wrong}"
            raise InputError(cause, "Give the years since the present part was new, once.", at=_KEY)
    return found


def _from_log(run: Run, farm: Farm) -> Ages:
    fit, at = run.output_if_any(FAILURES), f"{_KEY}.from_log"
    if fit is None or not fit.inputs.record.is_log:
        raise InputError("the study has no failure log", "Give failures.log, or a table of ages.", at=at)
    record, now = fit.inputs.record, float(np.mean(farm.age))
    windows = record.windows.groupby("turbine").agg(start=("start", "min"), end=("end", "max"))
    if record.has_ages and (last := windows["end"].max()) > np.max(farm.age) + _ROUNDING_YEARS:
        cause = f"the log runs until age {last:.3g}, but the simulation starts at age {now:.3g}"
        raise InputError(
            cause, "Give the present age, as life_extension.age_years or start_age_years.", at=at
        )
    since_log = max(now - windows["end"].max(), 0.0) if record.has_ages else 0.0
    renewals: dict[str, dict[str, float]] = {}
    for given, task in zip(run.keys(AVAILABILITY).failures, farm.failures, strict=True):
        if np.any(task.renewal) and not task.on_plant:
            for name in [name for name in record.subassemblies if _is_of(given, name)]:
                renewals.setdefault(task.part_name, {})[name] = float(np.mean(task.renewal))
    if not renewals:
        remedy = f"Give a class a renewal, and the name of one of: {', '.join(record.subassemblies)}."
        raise InputError("no logged failure renews a part", remedy, at=at)
    renewed = (task.part_name for task in farm.failures if np.any(task.renewal) and not task.on_plant)
    if unlogged := [repr(part) for part in dict.fromkeys(renewed) if part not in renewals]:
        run.out.warn(
            "part-ages-assumed",
            f"The failure log has no failure of {', '.join(unlogged)}, so any ages that no table gives come "
            "from a simulated past with renewals. If none was ever renewed, give the turbines' ages in a "
            "table.",
        )
    has_own_ages = farm.built_later or any(kind.start_age_years is not None for kind in farm.types)
    if (
        record.has_ages
        and not has_own_ages
        and (youngest := windows["end"].min() + since_log) < now - _ROUNDING_YEARS
    ):
        run.out.warn(
            "ages-differ",
            f"In the failure log some turbines are only {youngest:.3g} years old, but all are simulated as "
            f"{now:.3g}, except for the parts that it dates. Give their first days in [farm].",
        )
    found, events = {}, dict(list(record.events.sort_values("age").groupby("turbine")))
    unseen = 0
    for turbine, (start, end) in windows.iterrows():
        own = events.get(turbine, record.events[:0])
        for part, shares in renewals.items():
            born = first = 0.0 if record.has_ages else end - now
            for name, age in own[["subassembly", "age"]].itertuples(index=False):
                born += shares.get(name, 0.0) * (age - born)
            unseen += born == first and start - first > _ROUNDING_YEARS
            found[part, str(turbine)] = max(float(end + since_log - born), 0.0)
    if unseen:
        run.out.warn(
            "part-ages-assumed",
            f"The failure log begins after the first day, and shows no renewal of {unseen:,} parts. They are "
            "taken to be as old as their turbines. Give those that were replaced earlier in a table.",
        )
    if since_log > _ROUNDING_YEARS:
        text = f"The failure log ends {since_log:.1f} years before the start. No part is taken to be newer."
        run.out.warn("part-ages-assumed", text)
    return found


def _is_of(given: FailureClass, subassembly: str) -> bool:
    if given.fitted:
        return given.fitted.endswith(f".{subassembly}")
    return subassembly.casefold() in (given.name.casefold(), (given.part or "").casefold())


def _places(run: Run, farm: Farm, labels: list[str]) -> dict[str, int]:
    """Each turbine's place among the simulated ones."""
    if (names := names_of(run)) and set(labels) <= set(names):
        return {label: names.index(label) for label in labels}
    if all(label.isdecimal() and 1 <= int(label) <= farm.turbines for label in labels):
        return {label: int(label) - 1 for label in labels}
    for label in (label for label in labels if names and label not in names):
        raise InputError(f"[farm] has no turbine {label!r}", suggest(label, names, "turbines"), at=_KEY)
    if len(labels) > farm.turbines or (len(labels) < farm.turbines and len(farm.types) > 1):
        cause = f"there are ages for {len(labels):,} named turbines, and the farm has {farm.turbines:,}"
        raise InputError(cause, "Number them from 1, or keep this farm's with only_turbines.", at=_KEY)

    def natural(label: str) -> list[str]:
        return [piece.zfill(20) if piece.isdecimal() else piece for piece in re.split(r"(\d+)", label)]

    return {label: place for place, label in enumerate(sorted(labels, key=natural))}
