"""The limit state of one component, and the choice of the one that governs."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from uq.arrays import Floats
from uq.errors import ConvergenceError
from uq.life.component import Component, Resistance
from uq.life.damage import LoadedPeriod
from uq.life.design_check import DesignCheck, DesignFactors, Points, nominal
from uq.life.methods import Chooser, Method
from uq.life.rings import points_of, rivals
from uq.life.strengths import Strength, phases_of
from uq.life.uncertainty import SampledLimitState, StochasticModel
from uq.reliability.calibration import Target, index_at
from uq.sampling.statistics import interval_columns


@dataclass(frozen=True, eq=False)
class AssessedComponent:
    """A component under its loads. Of a ring, `periods` and `sampled` are those of its least reliable point.

    `points` are the nominal limit states of all points, among which the design check makes its own choice.
    """

    component: Component
    resistance: Resistance
    periods: list[LoadedPeriod]
    sampled: SampledLimitState
    choose: Chooser
    angle: float | None
    points: Points
    first_days: tuple[float, ...] = (0.0,)  # of the present part and of those that are to replace it
    first_day: float = 0.0  # of the part that governs
    parts: tuple[tuple["AssessedComponent", float], ...] = ()  # if there are several: each with its last day
    _lost: dict[float, tuple[int, float] | None] = field(default_factory=dict)

    @property
    def turbine(self) -> str:
        return self.component.turbine

    @property
    def channel(self) -> str:
        return self.component.name

    @property
    def key(self) -> tuple[str, str]:
        return self.turbine, self.channel

    @property
    def name(self) -> str:
        return self.channel + (f" on turbine {self.turbine}" if self.turbine else "")

    @property
    def strength(self) -> Strength:
        return self.resistance.strength

    @property
    def model(self) -> StochasticModel:
        return self.resistance.model

    @property
    def target(self) -> Target:
        return self.choose.target

    @property
    def lifetimes(self) -> Floats:
        return self.sampled.lifetimes

    @cached_property
    def load_error(self) -> float:
        """The relative Monte Carlo error of the nominal load, which is a mean over the draws."""
        phases = self.sampled.limit_state.phases
        return max(float(interval_columns(np.exp(phase.loads))["mc_error"]) for phase in phases)

    @cached_property
    def method(self) -> Method:
        return self.choose(self.sampled.limit_state)

    def design_check(self, factors: DesignFactors | None = None) -> DesignCheck:
        return DesignCheck(self.points, factors or DesignFactors())

    def under(self, periods: list[LoadedPeriod], ages: tuple[float | None, float]) -> "AssessedComponent":
        """Return the same component under other loads. `ages` are the present age and the planned end."""
        return assess_component(
            self.component, self.resistance, periods, self.choose, ages, None, self.first_days
        )

    def index(self, end: float, age: float = 0.0) -> tuple[float, float]:
        """Return the index of the target at age `end`, given survival until `age`, and its error."""
        part = next((part for part, until in self.parts if end <= until), self)
        return index_at(part.method.solver, part.target, end, age)

    def lost(self, age: float = 0.0) -> tuple[int, float] | None:
        """Return the first year after `age` that is below the target, and its Monte Carlo error."""
        if age not in self._lost:
            self._lost[age] = self.method.first_year_below(self.target, age)
        return self._lost[age]

    def critical_ages(self, now: float, end: float) -> list[float]:
        own = (one.sampled.limit_state.critical_ages(now, min(end, until)) for one, until in self.each_part())
        return sorted({age for ages in own for age in ages})

    def each_part(self) -> tuple[tuple["AssessedComponent", float], ...]:
        return self.parts or ((self, np.inf),)

    def with_loads_times(self, logs: Floats) -> "AssessedComponent":
        """Return the same component with each draw's loads multiplied by exp(logs)."""
        state = self.sampled.limit_state
        phases = tuple(replace(phase, loads=phase.loads + logs) for phase in state.phases)
        sampled = replace(self.sampled, limit_state=replace(state, phases=phases))
        return replace(self, sampled=sampled, parts=(), _lost={})


def assess_component(
    component: Component,
    resistance: Resistance,
    periods: list[LoadedPeriod],
    choose: Chooser,
    ages: tuple[float | None, float],
    angle: float | None = None,
    first_days: tuple[float, ...] = (0.0,),
) -> AssessedComponent:
    """`ages` are the present age and the planned end. `angle` fixes the point of a ring.

    Of parts that replace each other on `first_days`, the first that does not last until the next governs.
    """
    parts = [_assess_part(component, resistance, periods, choose, ages, angle, day) for day in first_days]
    if len(parts) == 1:
        return replace(parts[0], first_days=first_days)
    ends = list(zip(parts, [*first_days[1:], np.inf], strict=True))
    points = [(at, nominal(state, end)) for part, end in ends for at, state in part.points]
    governing = next((part for part, end in ends[:-1] if not _lasts(part, ages[0] or 0.0, end)), parts[-1])
    return replace(governing, points=points, first_days=first_days, parts=tuple(ends))


def _lasts(part: AssessedComponent, now: float, end: float) -> bool:
    if not part.resistance.has_index:
        return bool(np.quantile(part.lifetimes, 0.05) >= end)
    return now + (part.lost(now) or (np.inf,))[0] - 1 >= end - 1e-9


def _assess_part(
    component: Component,
    resistance: Resistance,
    periods: list[LoadedPeriod],
    choose: Chooser,
    ages: tuple[float | None, float],
    angle: float | None,
    first_day: float,
) -> AssessedComponent:
    points = points_of(periods, component.name)
    points = {angle: points[angle]} if angle in points else points
    sampled = {
        at: resistance.model.on(phases_of(resistance.strength, own, component.name, first_day))
        for at, own in points.items()
    }
    states = [(at, nominal(own.limit_state)) for at, own in sampled.items()]
    life = first_day + component.design_life_years  # a new part has a design life of its own
    choose = replace(
        choose, target=replace(choose.target, years=life), ends=tuple(dict.fromkeys((life, ages[1])))
    )
    found = {
        at: AssessedComponent(
            component, resistance, points[at], sampled[at], choose, at, states, first_day=first_day
        )
        for at in points
    }
    first = next(iter(found.values()))
    if len(found) == 1:
        return first
    checked = [(ages[0] or 0.0) + 1, *first.critical_ages(ages[0] or 0.0, ages[1])]
    return worst(
        [found[at] for at in rivals({at: own.limit_state for at, own in sampled.items()}, checked)], *ages
    )


def worst(components: Iterable[AssessedComponent], age: float | None, end: float) -> AssessedComponent:
    """Return the one furthest below its target at `end`; in a structure of some age, the first to lose it."""
    ordered = sorted(components, key=lambda one: one.key)  # so that a tie does not depend on their order
    if len(ordered) == 1:
        return ordered[0]
    if not any(one.model.has_scatter for one in ordered):
        return min(ordered, key=lambda one: np.quantile(one.lifetimes, 0.05))

    def rank(one: AssessedComponent) -> tuple[float, float, float]:
        try:
            lost = 0 if age is None else (one.lost(age) or (np.inf,))[0]
            return lost, one.index(end, age or 0.0)[0] - one.target.beta, float(np.median(one.lifetimes))
        except ConvergenceError as error:
            error.cause = f"for {one.name}, {error.cause}"
            raise

    return min(ordered, key=rank)
