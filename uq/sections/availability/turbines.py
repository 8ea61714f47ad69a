"""Which simulated turbine is which of `[farm]`, and what each yields."""

from itertools import accumulate, pairwise

import numpy as np

from uq.arrays import Floats, ratio
from uq.availability.accounts import Lives
from uq.engine.run import Run
from uq.sections.availability import AVAILABILITY
from uq.sections.farm import FARM
from uq.sections.farm.yields import yield_ratios
from uq.sections.turbine import TURBINE


def names_of(run: Run) -> list[str]:
    """Those of `[farm]`, if it has the simulated turbines. They go to the types that it names for them."""
    farm, section = run.output_if_any(FARM), run.keys(AVAILABILITY)
    turbines = list(farm.turbines) if farm else []
    if len(turbines) != section.turbines or not all(one.name for one in turbines):
        return []
    places = [kind.name for kind in section.turbine_types for _ in range(kind.count)]
    if sorted(places) == sorted(one.turbine_type or "" for one in turbines):
        turbines.sort(key=lambda one: places.index(one.turbine_type or ""))
    return [one.name for one in turbines]


def names_by_type(run: Run) -> list[list[str]]:
    """Empty unless there are types, and their turbines have names."""
    names, counts = names_of(run), [kind.count for kind in run.keys(AVAILABILITY).turbine_types]
    if len(names) != sum(counts):
        return []
    return [names[first:end] for first, end in pairwise(accumulate(counts, initial=0))]


def in_own_winds(run: Run) -> dict[str, Floats]:
    """Each turbine's gross energy over that in the site's wind, under its own type's curve."""
    kinds, usual = run.keys(AVAILABILITY).turbine_types, run.keys(TURBINE).power_curve
    found = yield_ratios(run, usual or next(filter(None, (kind.power_curve for kind in kinds)), None))
    for kind, names in zip(kinds, names_by_type(run) if found else [], strict=False):
        if kind.power_curve:
            own = yield_ratios(run, kind.power_curve)
            found |= {name: own[name] for name in names}
    return found


def yields_of(run: Run, lives: Lives, winds: dict[str, Floats]) -> dict[str, Floats]:
    """What each turbine makes beside the others: its type's yield, shared out by their own `winds`."""
    power, found = ratio(lives.type_gross_kwh, lives.type_hours), dict(winds)
    for at, names in enumerate(names_by_type(run) if power.any() else []):
        own = np.array([winds.get(name, 1.0) * np.ones(run.size) for name in names])
        found |= dict(zip(names, power[:, at] * ratio(own, own.mean(axis=0), 1.0), strict=True))
    return found
