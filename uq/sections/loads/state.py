"""What the loads hand to later stages: each turbine's exposure and responses, and what they give together."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from uq.arrays import Floats
from uq.constants import DAYS_PER_YEAR
from uq.engine.run import Run
from uq.fatigue.bins import centres
from uq.fatigue.exposure import Exposure
from uq.fatigue.response import Loading
from uq.fatigue.states import kind_of
from uq.life.binned.events import EventDamage
from uq.life.binned.rows import Evidence, LoadChannel
from uq.life.binned.turbine import Fit, TurbineLoads
from uq.life.climate import TurbineClimate, Year, YearTotals
from uq.life.dated import as_built
from uq.life.operation import Mix
from uq.life.responses import ResponseModel, SlowFactor
from uq.life.timeline import Timeline
from uq.results.notices import Notice
from uq.sampling.years import share_of_variance
from uq.sections.turbine import TURBINE
from uq.wind.energy import curve_at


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
    """`deviation` is that of ln(annual damage) if the study gives it, and `scores` are standard normal.

    `shared_years` are those of the life that the long-term reference holds.
    """

    deviation: float | None
    life_years: float | None
    scores: Floats
    shared_years: float = 0.0

    def factor(self, turbine: TurbineLoads, fit: Fit) -> Floats | float:
        deviation = fit.year_deviation if self.deviation is None else self.deviation
        shared = self.shared_years if turbine.recorded and not turbine.recorded.holds_loads else 0.0
        share = share_of_variance(turbine.recorded_days / DAYS_PER_YEAR, self.life_years, shared)
        return np.exp(deviation * np.sqrt(share + turbine.uncorrected) * self.scores) if deviation else 1.0


@dataclass(frozen=True, eq=False)
class LoadState:
    """`members` are under `operations`, those of this pass, and before any derating."""

    evidence: Evidence
    turbines: list[TurbineLoads]
    warnings: list[Notice]  # of reading the rows
    events: list[EventDamage]
    operations: Mix
    other_years: OtherYears
    slow_cycles: list[SlowFactor]  # by point
    timeline: Timeline  # with the day of age 0 that the farm gives it
    held_ratios: dict[str, list[tuple[float, Floats]]]  # by turbine: shares of its load records, with theirs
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

    def climate(self, run: Run, turbine: TurbineLoads) -> TurbineClimate:
        ratings, edges = run.keys(TURBINE), turbine.binned.edges
        power = np.ones(len(edges) - 1)  # without a power curve or wind bins, energy goes with time
        if ratings.power_curve and len(edges) > 2:
            power = curve_at(ratings.power_curve, centres(edges).clip(max=ratings.cut_out), ratings.cut_out)
        events = {event.name: event.per_year for event in self.events}
        return TurbineClimate(
            turbine.name,
            turbine.exposure,
            power,
            turbine.event_seconds,
            events,
            turbine.recorded,
            turbine.as_recorded,
        )

    def year(self, run: Run, turbine: TurbineLoads, usual: Exposure) -> tuple[Year, YearTotals]:
        """Return the year that the long-term DEL is stated for."""
        built = as_built(usual, self.timeline, turbine.recorded, turbine.event_seconds, run.draw)
        return self.climate(run, turbine).year(built, self.operations, run.draw)

    def response(self, turbine: TurbineLoads, fit: Fit) -> ResponseModel:
        def at(own: Fit, ring: Callable[[], dict[float, ResponseModel]] | None = None) -> ResponseModel:
            point = self.point_of(own)
            events = {event.name: event.one(point, own.channel.m) for event in self.events}
            years = self.other_years.factor(turbine, own)
            more = [
                share * (ratio**own.channel.m - 1) for share, ratio in self.held_ratios.get(turbine.name, ())
            ]
            held, slow = 1 + np.sum(more, axis=0) if more else None, self.slow_cycles[point]
            return turbine.response(
                own, events=events, slow=slow, other_years=years, held_ratio=held, ring=ring
            )

        points = turbine.ring_of(fit)
        return at(fit, (lambda: {own.channel.angle or 0.0: at(own) for own in points}) if points else None)
