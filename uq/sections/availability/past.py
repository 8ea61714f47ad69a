"""A scenario starts now: until then its farm was run as the base study's."""

from dataclasses import is_dataclass, replace
from typing import Any

import numpy as np

from uq.availability import Farm
from uq.availability.money import Finance
from uq.availability.numbers import column
from uq.availability.plant import PLANT_PARTS
from uq.availability.tasks import Task, as_names
from uq.engine.run import Run
from uq.sections.availability import AVAILABILITY
from uq.sections.availability.ages import present_of

# What a life that starts now may differ in, and still have come to the present in the same way.
_PRICES = "part_cost cost_per_day cost_per_hour mobilisation_cost berth_cost_per_day fixed_cost_per_year"
_PAY = "salary wage_per_shift_hour wage_per_hour_worked wage_per_overtime_hour holding_share resale_share"
_ENERGY = "years gross_energy_mwh other_losses wind_gain power_curve cut_out"
_ONLY_COUNTED = frozenset(f"{_PRICES} {_PAY} {_ENERGY}".split())


def alike(one: Any, other: Any, but: frozenset[str] = frozenset()) -> bool:
    if one is other:
        return True
    if is_dataclass(one) and type(one) is type(other):
        return all(
            alike(own, vars(other).get(name, own), but) for name, own in vars(one).items() if name not in but
        )
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(alike(*pair, but) for pair in zip(one, other, strict=True))
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return np.array_equal(one, other)
    return bool(one == other)


def with_its_past(run: Run, farm: Farm) -> Farm:
    """What the farm is built of, and its ages, hold from the first day."""
    before = run.past and run.past.output_if_any(AVAILABILITY)
    if not before:
        _warn_of_backdating(run, farm)
        return farm
    past, present = _built_like(before.farm, farm), present_of(run, farm)
    if not np.any(farm.age + present) or alike(past, farm, frozenset() if np.any(present) else _ONLY_COUNTED):
        return farm
    run.out.assume(
        "O&M: a scenario starts at the present, from the parts, open jobs, stock, orders and charters that "
        "the base study has then."
    )
    _warn_of_tasks_that_are_over(run, past, farm, float(np.mean(present)))
    return replace(farm, past=past, present=present)


def _warn_of_tasks_that_are_over(run: Run, past: Farm, farm: Farm, present: float) -> None:
    ends = {task.name: task.last_year for task in farm.servicing}
    ends |= {task.name: np.mean(task.serial.after_years) + 1e-9 for task in farm.failures if task.serial}
    changed = [task.name for task in farm.tasks if not any(alike(task, one) for one in past.tasks)]
    if over := [repr(name) for name in changed if ends.get(name, np.inf) <= present]:
        run.out.warn(
            "scenario-task-in-the-past",
            f"A scenario cannot change the past, so it leaves out what {', '.join(over)} would do before the "
            f"present. last_year and after_years count from the start of the simulation, {present:.3g} years "
            "ago. Add those years to them.",
        )


def _built_like(past: Farm, farm: Farm) -> Farm:
    types = farm.turbine_types
    if [(kind.name, kind.count) for kind in types] == [
        (kind.name, kind.count) for kind in past.turbine_types
    ]:
        pairs = zip(past.turbine_types, types, strict=True)
        types = tuple(replace(was, start_age_years=kind.start_age_years) for was, kind in pairs)
    places = {*(kind.name for kind in types), *(PLANT_PARTS if farm.plant else ())}

    def placed(tasks: tuple[Task, ...]) -> Any:
        return tuple(task for task in tasks if places.issuperset(as_names(task.applies_to)))

    kept = ("turbines", "years", "plant", "remoteness", "start_age_years", "built_later", "warm_up_years")
    return replace(
        past,
        **{name: getattr(farm, name) for name in kept},
        turbine_types=types,
        failures=placed(past.failures),
        servicing=placed(past.servicing),
        part_ages=farm.part_ages,
    )


def _warn_of_backdating(run: Run, farm: Farm) -> None:
    """The base study and a sweep's steps describe a whole life."""
    if not np.any(farm.age):
        return
    names = [repr(task.name) for task in farm.servicing if task.first_year is None and np.any(task.renewal)]
    before = run.base and run.base.output_if_any(AVAILABILITY)
    text = (
        f"{', '.join(names)} is taken to have renewed its part in the years before the start too, at no cost "
        "here. If it starts now, give it first_year = 1."
    )
    if (
        names
        and before
        and run.base
        and run.study is not run.base.study
        and not alike(before.farm.servicing, farm.servicing)
    ):
        run.out.warn("policy-in-the-past", text)
    elif names:
        run.out.assume(f"O&M: {text}")


def with_past_prices(run: Run, farm: Farm, terms: Finance) -> Finance:
    """The energy of the years before the present was sold at the base study's prices."""
    before = run.past and run.past.output_if_any(AVAILABILITY)
    if not before or before.terms.prices is None or terms.prices is None:
        return terms
    years, prices = min(before.terms.prices.shape[1], terms.prices.shape[1]), terms.prices.copy()
    over = np.clip(column(present_of(run, farm)) - np.arange(years), 0, 1)
    prices[:, :years] += over * (before.terms.prices[:, :years] - prices[:, :years])
    return replace(terms, prices=prices)


def from_now(run: Run, farm: Farm, link: str, mean: Any) -> Any:
    """A yearly mean for the periods to come. A scenario's whole change from the base study falls in them."""
    if run.past is None or farm.past is None or link not in run.past.links or not np.any(farm.present):
        return mean
    before, left = run.past.links[link], np.maximum(1 - farm.present / farm.years, 1e-9)
    return np.maximum(before + (mean - before) / left, 0.0)
