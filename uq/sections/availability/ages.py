"""Where the simulation lies on the study's timeline, and how old each turbine is."""

from typing import Any

import numpy as np

from uq.availability import Farm
from uq.availability.numbers import Number
from uq.engine.run import Run
from uq.sections.availability import AVAILABILITY
from uq.sections.availability.turbines import names_of
from uq.sections.design import DESIGN, planned_end
from uq.sections.farm import FARM

MOST_YEARS = 100
_USUAL_YEARS, _LEAST_YEARS = 20.0, 0.1


def start_age(run: Run) -> Any:
    """Of the turbines whose type has no age of its own, as a value of the study."""
    section = run.keys(AVAILABILITY)
    if section.start_age_years is not None:
        return section.start_age_years
    return 0.0 if section.years == planned_end(run) else run.timeline.now


def years_of(run: Run) -> float:
    section, design = run.keys(AVAILABILITY), run.keys_if_any(DESIGN)
    if section.years is not None:
        return section.years
    own = [kind.start_age_years for kind in section.turbine_types] or [None]
    start = max(run.mean(start_age(run) if age is None else age) for age in own)
    has_end = run.timeline.age_years is not None or (
        design and "life_years" in design.model_fields_set and not start
    )
    left = planned_end(run) - start
    return float(min(left, MOST_YEARS)) if has_end and left >= _LEAST_YEARS else _USUAL_YEARS


def present_of(run: Run, farm: Farm) -> Number:
    """The present in years of the simulation. Without a present age it is the start."""
    if run.timeline.age_years is None:
        return 0.0
    return np.clip(run.timeline.age_years - farm.age, 0.0, farm.years)


def built_later(run: Run) -> tuple[float, ...] | None:
    """From the turbines' first days in `[farm]`, unless their types give ages."""
    farm, names = run.output_if_any(FARM), names_of(run)
    typed = any(kind.start_age_years is not None for kind in run.keys(AVAILABILITY).turbine_types)
    later = farm.first_ages(run.timeline) if farm else {}
    if typed or not any(age > 0 for age in later.values()):
        return None
    if not names:
        run.out.warn(
            "ages-differ",
            "The turbines of [farm] were built at different times, but their number is not "
            "availability.turbines, so all are simulated as old as the first. Make the two agree.",
        )
        return None
    return tuple(max(later.get(name, 0.0), 0.0) for name in names)


def describe(run: Run, farm: Farm) -> None:
    now, start = run.timeline.age_years, float(np.mean(farm.age))
    run.out.assume(f"O&M: the simulation runs from the farm's age {start:.3g} to {start + farm.years:.3g}.")
    if now is not None and abs(start - now) > 1e-6 and start > 0:
        run.out.warn(
            "ages-differ",
            f"The O&M simulation starts at age {start:.3g}, but the present age is {now:g}. Its prices and "
            "inflation count from that start. To start now, leave start_age_years out.",
        )
    terms = run.keys(AVAILABILITY).finance
    if now and terms and terms.capital_cost != 0 and run.keys(AVAILABILITY).start_age_years is None and start:
        run.out.warn(
            "ages-differ",
            "The capital cost is paid at the start of the O&M simulation, which is the present age of "
            f"{now:g}. For the value of the whole life, set availability.start_age_years = 0.",
        )
