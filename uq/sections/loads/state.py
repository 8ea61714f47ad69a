"""What the loads hand to later stages: each turbine's exposure and responses, and what they give together."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from uq.arrays import Floats
from uq.constants import DAYS_PER_YEAR
from uq.engine.run import Run
from uq.fatigue.exposure import Exposure
from uq.fatigue.response import Loading, Response
from uq.fatigue.spectra import Ranges
from uq.fatigue.states import kind_of
from uq.results.notices import Notice
from uq.sampling.years import share_of_variance
from uq.sections.loads.events import EventDamage
from uq.sections.loads.evidence import Evidence, LoadChannel
from uq.sections.loads.operation import Running
from uq.sections.loads.turbine_loads import Fit, TurbineLoads
from uq.sections.loads.year_totals import Year, YearTotals


@dataclass(frozen=True, eq=False)
class Member:
    """One channel of one turbine. `time` is the mean share of the year in each state and bin."""

    turbine: TurbineLoads
    fit: Fit
    loading: Loading
    time: Floats

    @property
    def channel(self) -> LoadChannel:
        return self.fit.channel

    @property
    def name(self) -> str:
        return self.channel.name + (f" on turbine {self.turbine.name}" if self.turbine.name else "")

    def damage_of(self, kind: str) -> Floats:
        """Of "operation", "standstill" or "events"."""
        added = sum(self.loading.by_event.values()) if kind == "events" else 0.0
        states = [kind_of(state) == kind for state in self.turbine.binned.states]
        return self.loading.by_state[:, states].sum(axis=1) + added


@dataclass(frozen=True, eq=False)
class OtherYears:
    """`deviation` is that of ln(annual damage) if the study gives it, and `scores` are standard normal."""

    deviation: float | None
    life_years: float | None
    scores: Floats

    def factor(self, turbine: TurbineLoads, fit: Fit) -> Floats | float:
        deviation = fit.year_deviation if self.deviation is None else self.deviation
        share = share_of_variance(turbine.recorded_days / DAYS_PER_YEAR, self.life_years)
        return np.exp(deviation * np.sqrt(share) * self.scores) if deviation else 1.0


@dataclass(frozen=True, eq=False)
class Slow:
    """The low-frequency factor of a point on its channel's slope, and the slow cycles if they are known."""

    factor: Floats
    cycles: Ranges | None = None


@dataclass(frozen=True, eq=False)
class LoadState:
    """`members` are under `operations`, those of this pass, and before any derating."""

    evidence: Evidence
    turbines: list[TurbineLoads]
    warnings: list[Notice]  # of reading the rows
    events: list[EventDamage]
    operations: list[Running]
    other_years: OtherYears
    slow_cycles: list[Slow]  # by point
    members: list[Member] = field(default_factory=list)
    totals: dict[str, YearTotals] = field(default_factory=dict)  # by turbine
    class_dels: dict[str, Floats] = field(default_factory=dict)  # by channel, under `design.iec_class`

    @cached_property
    def main(self) -> Member:
        """The first channel of the turbine on which it is most loaded."""
        return max(
            (one for one in self.members if one.fit.place == 0), key=lambda one: one.loading.del_1hz.mean()
        )

    def point_of(self, fit: Fit) -> int:
        return self.evidence.span(fit.place).start + fit.step

    def year(self, run: Run, turbine: TurbineLoads, recorded: Exposure, operations: list[Running]) -> Year:
        return [(own.share, own.expose(recorded, run.draw, turbine.event_seconds)[1]) for own in operations]

    def response(self, turbine: TurbineLoads, fit: Fit, recorded: Exposure) -> Response:
        own = self._response(turbine, fit, recorded)
        if not (ring := turbine.ring_of(fit)):
            return own
        return replace(
            own, around=lambda: {p.channel.angle or 0.0: self._response(turbine, p, recorded) for p in ring}
        )

    def _response(self, turbine: TurbineLoads, fit: Fit, recorded: Exposure) -> Response:
        point = self.point_of(fit)
        ones = {event.name: event.one(point, fit.channel.m) for event in self.events}
        cycles: dict[tuple[int, int] | str, Ranges] | None = None
        if fit.spectra is not None and all(own for _, own in ones.values()):
            cycles = dict([*fit.spectra.items(), *((name, own) for name, (_, own) in ones.items() if own)])
        slow = self.slow_cycles[point].cycles if fit.spectra is not None else None
        longer = self.slow_cycles[point].factor if slow is None else 1 + slow.power_sum(fit.channel.m)
        factor = longer * self.other_years.factor(turbine, fit)
        events = {name: damage for name, (damage, _) in ones.items()}
        return Response(
            fit.channel.m, *turbine.rates(fit), recorded.time, factor, events, cycles=cycles, slow=slow
        )


def loading_of(response: Response, year: Year) -> Loading:
    return Loading.mixed([(share, response.under(exposure)) for share, exposure in year])
