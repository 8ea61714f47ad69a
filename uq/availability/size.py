"""Refuses farms too large to simulate."""

from typing import Any

import numpy as np

from uq.availability.farm import Farm
from uq.availability.tasks import Failure, Servicing, Task
from uq.errors import InputError

MOST_JOBS_PER_TURBINE_YEAR = 1000
MOST_JOBS = 5e9  # over all lives: about an hour on one core
MOST_LIVES = 100_000


def jobs_of(farm: Farm, task: Task) -> Any:
    """About as many as a life holds, warm-up included, if nothing ever stopped."""
    years = farm.years + farm.warm_up
    if isinstance(task, Servicing):
        by_age = task.at_age_years is not None
        return (
            farm.units_of(task) * years * (1 / task.at_age_years / task.renewal if by_age else task.per_year)
        )
    assert isinstance(task, Failure)
    if task.serial is not None:
        return farm.units_of(task) * task.serial.share
    age = np.asarray(farm.age, dtype=float)
    with np.errstate(all="ignore"):
        never_renewed = task.expected(age - farm.warm_up, age + farm.years)
        # A part that wears out settles at the age at which a repair takes away what one interval adds.
        settled = years * (task.rho * task.beta * np.asarray(task.renewal, float) ** (1 - task.beta)) ** (
            1 / task.beta
        )
        renewed = np.where(
            task.beta > 1, np.minimum(settled, never_renewed), np.maximum(settled, never_renewed)
        )
    return farm.units_of(task) * np.where(task.renewal > 0, renewed, never_renewed)


def jobs_per_life(farm: Farm) -> Any:
    return sum(jobs_of(farm, task) for task in farm.tasks)


def check_size(farm: Farm, lives: int) -> None:
    if lives > MOST_LIVES:
        raise InputError(
            f"{lives:,} farm lives are asked for, and the limit is {MOST_LIVES:,}", "Lower draws."
        )
    jobs, turbine_years = jobs_per_life(farm), farm.turbines * (farm.years + farm.warm_up)
    rate = np.atleast_1d(np.nan_to_num(jobs / turbine_years, nan=np.inf))
    if (beyond := np.mean(rate > MOST_JOBS_PER_TURBINE_YEAR)) > 0:
        worst = max(farm.tasks, key=lambda task: np.max(np.nan_to_num(jobs_of(farm, task), nan=np.inf)))
        some = (
            f" in {np.sum(rate > MOST_JOBS_PER_TURBINE_YEAR):,} of {len(rate):,} draws" if beyond < 1 else ""
        )
        raise InputError(
            f"failures and services come to {rate.max():.3g} a turbine-year{some}, most of them "
            f"{worst.name!r}, and the limit is {MOST_JOBS_PER_TURBINE_YEAR:,}",
            "Bound its distributions, or narrow the priors of a fitted law."
            if some
            else "Give rates per turbine-year and ages in years.",
            at="failures",
        )
    if np.mean(jobs) * lives > MOST_JOBS:
        cause = f"{lives:,} lives hold {np.mean(jobs) * lives:.2g} jobs, and the limit is {MOST_JOBS:.0g}"
        raise InputError(cause, "Lower draws, turbines or years.", at="turbines")
