"""What lies ahead of every weld, given all that is known of all of them."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.life.checks import Check
from uq.reliability.calibration import Target
from uq.reliability.cracks.outlook import Aim, Outlook
from uq.reliability.cracks.planning import Plan, years_within
from uq.reliability.cracks.updating import MANY_WELDS, POINTS, Mapper, update
from uq.reliability.cracks.weld import Weld
from uq.sections.crack.evidence import evidence_holds
from uq.sections.crack.places import Place
from uq.sections.crack.welds import CrackModel
from uq.sections.design import design_of, planned_end

_FEWEST_YEARS, _YEARS_PAST_THE_END = 10, 2
_FEWEST_POINTS, _USUAL_POINTS, _MOST_POINTS = 2**14, 2**15, 2**20  # of one weld, twice; and of all together
_MOST_AT_THE_USUAL = 128  # welds


@dataclass(frozen=True, eq=False)
class Calibrated:
    """`found` are the arguments of `Setup.with_lognormal`, and `table` shows how well they match."""

    found: list[float]
    given_median: float
    table: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Cracks:
    """`governing` is the weld that is due first; None if the model cannot explain the evidence.

    `years` are left until the planned end. `plans` hold each method's for every weld that is due, and
    `chosen` the one that the campaigns follow. A weld whose visits must also make up for a failed S-N check
    has a `raised` target. `checks` include the S-N checks that inspections bear on.
    """

    model: CrackModel
    welds: dict[Place, Weld]
    outlooks: dict[Place, Outlook]
    years: int
    governing: Place | None = None
    plans: dict[Place, list[Plan]] = field(default_factory=dict)
    chosen: dict[Place, Plan] = field(default_factory=dict)
    raised: dict[Place, Aim] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    calibrations: Mapping[tuple[str, str], Calibrated] = field(default_factory=dict)  # by channel and weld

    @property
    def shown(self) -> Place:
        """The governing weld, or the first if none governs."""
        return self.governing or next(iter(self.welds))

    def target(self, place: Place) -> Target:
        return self.model.setups[place].target

    def aim(self, place: Place) -> Aim:
        return self.raised.get(place, self.target(place))

    def due(self, place: Place) -> tuple[int, int]:
        """Return the years that keep the aim without a visit, and how far sampling could move that."""
        return years_within(self.outlooks[place].by_year(self.target(place).basis), self.aim(place))

    def led_by_the_first_due(self) -> "Cracks":
        return replace(self, governing=min(self.welds, key=lambda one: (self.due(one)[0], -self.risk(one))))

    def risk(self, place: Place) -> float:
        """Return the probability of failing by the planned end, or in the coming year."""
        age = max(self.target(place).years, self.model.now + 1)
        return float(self.outlooks[place].chances(np.array([age])).probability[0])


def on_workers(run: Run, label: str) -> Mapper:
    def each(function: Callable[[Any], Any], tasks: Sequence[Any]) -> Iterator[Any]:
        return run.map(function, tasks, label) if len(tasks) > 1 else map(function, tasks)

    return each


def updated(run: Run, model: CrackModel) -> Cracks:
    end, life, outlooks = planned_end(run), design_of(run).life_years, dict[Place, Outlook]()
    years = max(math.ceil(max(end, life) - model.now) + _YEARS_PAST_THE_END, _FEWEST_YEARS)
    welds = {
        place: model.weld(run, model.setups[place], shared)
        for shared, places in model.groups
        for place in places
    }
    size, each = sample_size(list(welds.values())), on_workers(run, "Growing cracks")
    with run.machine.progress("Updating the welds", None):
        for shared, places in model.groups:
            found = update(
                [welds[place] for place in places],
                len(shared),
                years,
                run.study.seed,
                size,
                each,
                of_many=len(welds) > MANY_WELDS,
            )
            outlooks |= dict(zip(places, found, strict=True))
    welds, outlooks = dict(sorted(welds.items())), dict(sorted(outlooks.items()))
    cracks = Cracks(model, welds, outlooks, max(math.ceil(end - model.now - 1e-9), 0))
    return cracks.led_by_the_first_due() if evidence_holds(run, welds, outlooks) else cracks


def sample_size(welds: list[Weld]) -> int:
    """Return the points for each weld: more where growth is a closed form, and fewer of many welds."""
    wanted = 4 * POINTS if all(weld.is_closed_form for weld in welds) else POINTS
    fewest = min(_FEWEST_POINTS if len(welds) > _MOST_AT_THE_USUAL else _USUAL_POINTS, 4 * POINTS)
    return max(min(wanted, _MOST_POINTS >> (len(welds) - 1).bit_length()), fewest)
