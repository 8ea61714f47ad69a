"""The work a farm needs: failures and servicing."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from uq.availability.numbers import Number
from uq.availability.plant import PLANT_PARTS


def as_names(given: str | tuple[str, ...] | None) -> tuple[str, ...]:
    return () if given is None else (given,) if isinstance(given, str) else tuple(given)


@dataclass(frozen=True, kw_only=True)
class Task:
    """What a repair and a service have in common.

    Without a `vessel` the team goes by road; of several, the first that can go does. `applies_to` names
    turbine types or one of PLANT_PARTS; by default the task is for every turbine. Tasks that name the same
    `part` share its age, of which each finished job takes the share `renewal` away.
    """

    name: str
    hours: Number
    hours_cov: Number = 0.0
    exponential: bool = False
    technicians: int = 2
    vessel: str | tuple[str, ...] | None = None
    part_cost: Number = 0.0
    interruptible: bool = True
    min_work_hours: Number = 1.0
    max_wave_height: Number = None
    max_wind_speed: Number = None
    applies_to: str | tuple[str, ...] | None = None
    part: str | None = None
    renewal: Number = 0.0
    urgency: int | None = None
    stop_for_work: bool = True

    @property
    def least_hours(self) -> Number:
        """The shortest stint worth a visit."""
        return np.minimum(self.min_work_hours, self.hours) if self.interruptible else self.hours

    @property
    def has_limits(self) -> bool:
        return self.max_wave_height is not None or self.max_wind_speed is not None

    @property
    def part_name(self) -> str:
        return self.part or self.name

    @property
    def on_plant(self) -> bool:
        return any(name in PLANT_PARTS for name in as_names(self.applies_to))


@dataclass(frozen=True, kw_only=True)
class SerialDefect:
    """In the share `chance` of lives it strikes `share` of the units, each once.

    It does so `after_years` from the start, at times spread evenly over `spread_days`.

    >>> SerialDefect(share=0.3, after_years=4).chance
    1.0
    """

    share: Number
    after_years: Number
    spread_days: Number = 0.0
    chance: Number = 1.0


@dataclass(frozen=True, kw_only=True)
class Failure(Task):
    """A class of failures: a part expects `rho * age_years**beta` of them; `hours` is the mean repair.

    Until the repair, output is `output_share` of the possible and at most `power_limit` of the rated power.
    With neither, there is none. A `serial` defect takes the place of `rho` and `beta`.

    >>> Failure(name="reset", rho=7.5, hours=3).expected(0, 2)
    15.0
    """

    rho: Number = 0.0
    beta: Number = 1.0
    serial: SerialDefect | None = None
    lead_hours: Number = 0.0
    lead_cov: Number = 0.0
    stock: int = 0
    order_quantity: int = 1
    reorder_at: int | None = None
    output_share: Number = None
    power_limit: Number = None
    remote_share: Number = 0.0
    remote_hours: Number = 0.0
    restart_between_visits: bool = False

    def expected(self, from_age: Number, to_age: Number) -> Number:
        """The mean number of failures of a part that runs from one age to another, and is never renewed."""
        return self.rho * (to_age**self.beta - from_age**self.beta)

    @property
    def output(self) -> tuple[Number, Number]:
        """The share and the limit until the repair."""
        if self.output_share is None and self.power_limit is None:
            return 0.0, 1.0
        share, limit = (1.0 if value is None else value for value in (self.output_share, self.power_limit))
        return share, limit

    @property
    def stops(self) -> Any:
        return self.output[0] * self.output[1] == 0


@dataclass(frozen=True, kw_only=True)
class Servicing(Task):
    """Scheduled work: by the calendar, or each time its `part` is `at_age_years` old.

    Without a `first_year` it has been done in all the years before the start too.

    >>> Servicing(name="annual service", hours=60).per_year
    1.0
    """

    per_year: Number = 1.0
    start_month: int = 1
    campaign_months: Number = math.inf
    first_year: int | None = None
    last_year: float = math.inf
    restart_between_visits: bool = True
    at_age_years: Number = None
    overdue_days: Number = math.inf


def key_of(task: Task) -> str:
    """Its place in the study's section."""
    return f"{'failures' if isinstance(task, Failure) else 'servicing'}.{task.name}"
