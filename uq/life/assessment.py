"""Every check of every component on one timeline, and their verdict."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.errors import InputError, suggest
from uq.life.assessed import AssessedComponent, assess_component, worst
from uq.life.checks import DESIGN_CHECK, SN_RELIABILITY, Check, Outcome, checks_of, leading_check, room
from uq.life.component import Component
from uq.life.damage import LoadedPeriod, LoadHistory, loaded_periods
from uq.life.design_check import DesignCheck, DesignFactors
from uq.life.given_inputs import GivenInputs
from uq.life.methods import Chooser
from uq.life.timeline import Timeline, first_days, require_number, require_replaceable
from uq.reliability.calibration import Target
from uq.sampling.statistics import interval_columns

Key = tuple[str, str]  # a turbine and a component
_MOST_DRAWS = 1_000_000


@dataclass(frozen=True)
class Solving:
    """How the probabilities are found. With `integrates`, quadrature goes before FORM."""

    size: int
    seed: int
    method: str = "auto"
    integrates: bool = False


@dataclass(frozen=True, eq=False)
class Assessment:
    """What `assess` found. The public names are `verdict`, `passes`, `end_age_years`, `end_beta`,
    `to_frame` and `checks_frame`."""

    components: list[AssessedComponent] = field(repr=False)
    timeline: Timeline
    end_age_years: float
    chosen: Key | None = field(default=None, repr=False)  # the governing component, if it is fixed
    design_factors: Mapping[str, DesignFactors] = field(default_factory=dict, repr=False)  # by component
    # The components under the loads of the design check, where those are not the reliability's.
    as_designed: Mapping[Key, AssessedComponent] = field(default_factory=dict, repr=False)

    @property
    def verdict(self) -> Outcome:
        """The word "PASS" if every check holds for every component until the planned end, and else "FAIL"."""
        leading = leading_check(self.checks)
        assert leading is not None
        return leading.outcome

    @property
    def passes(self) -> bool:
        return self.verdict == "PASS"

    @property
    def end_beta(self) -> float:
        """The reliability index in the last year, of the component that is furthest below its target then.

        It is annual unless that component's `target_basis` is cumulative, and NaN without any `uncertainty`.
        """
        rows = [one for one in self.checks if one.check == SN_RELIABILITY]
        return float(max(rows, key=lambda one: one.excess).value) if rows else math.nan

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each component: its verdict, index, Miner sum at the end, and life in years."""
        rows = []
        for one in self.components:
            own = {check.check: check for check in self._checks[one.key]}
            leading, index = leading_check(own.values()), own.get(SN_RELIABILITY)
            row = {
                "turbine": one.turbine,
                "component": one.channel,
                "passes": bool(leading and leading.outcome == "PASS"),
            }
            figures = {
                "end_beta": index.value if index else math.nan,
                "end_beta_mc_error": index.mc_error if index else math.nan,
                "target_beta": one.target.beta,
                "target_lost_age": index.lost_at_age if index else math.nan,
                "miner_sum": own[DESIGN_CHECK].value,
            }
            rows.append(row | figures | interval_columns(one.lifetimes, "lifetime_"))
        return pd.DataFrame(rows)

    def checks_frame(self) -> pd.DataFrame:
        """Return a row for each check of each component, with its outcome and whether it votes."""
        return pd.DataFrame(map(asdict, self.checks))

    @cached_property
    def _checks(self) -> dict[Key, list[Check]]:
        age, end = self.timeline.age_years, self.end_age_years
        return {one.key: list(checks_of(one, age, end, *self._design(one))) for one in self.components}

    @property
    def checks(self) -> list[Check]:
        return [check for own in self._checks.values() for check in own]

    def checks_of(self, component: AssessedComponent) -> list[Check]:
        return self._checks[component.key]

    @cached_property
    def governing(self) -> AssessedComponent:
        """The component with the least reliability."""
        fixed = (one for one in self.components if one.key == self.chosen)
        return next(fixed, None) or worst(self.components, self.timeline.age_years, self.end_age_years)

    @property
    def lifetimes(self) -> Floats:
        return self.governing.lifetimes

    @property
    def has_scatter(self) -> bool:
        return any(one.model.has_scatter for one in self.components)

    def first_to_lose(self, age: float = 0.0) -> AssessedComponent:
        return min([self.governing, *self.components], key=lambda one: (one.lost(age) or (np.inf,))[0])

    def room(self) -> tuple[float, float]:
        """Return a smooth measure that is below 0 where the verdict is FAIL, and its Monte Carlo error."""
        age, end = self.timeline.age_years, self.end_age_years
        return min(room(one, age, end, *self._design(one)) for one in self.components)

    def design_check(self, one: AssessedComponent) -> DesignCheck:
        return self._design(one)[0]

    def _design(self, one: AssessedComponent) -> tuple[DesignCheck, bool]:
        """Return a component's design check, and whether it was asked for."""
        own = one.component.partial_factor
        factors = self.design_factors.get(one.channel, None if own is None else DesignFactors(own))
        return self.as_designed.get(one.key, one).design_check(factors), factors is not None

    def under(self, history: LoadHistory, as_designed: LoadHistory | None = None) -> "Assessment":
        """Return the assessment of the same components under other loads, and other loads of the design."""
        ages, designed = (self.timeline.age_years, self.end_age_years), as_designed or history
        return replace(
            self,
            components=[one.under(history.periods[one.turbine], ages) for one in self.components],
            as_designed={
                key: one.under(designed.periods[one.turbine], ages) for key, one in self.as_designed.items()
            },
        )


def assess_loaded(
    components: Iterable[tuple[Component, list[LoadedPeriod]]],
    timeline: Timeline,
    solving: Solving,
    like: Assessment | None = None,
) -> Assessment:
    """Assess components whose resistances are drawn and whose loads are summed.

    With `like`, the governing component and the points of rings are those of that assessment.
    """
    listed, assessed = list(components), []
    end = timeline.planned_end(max(component.design_life_years for component, _ in listed))
    angles = {one.key: one.angle for one in like.components} if like else {}
    for component, periods in listed:
        assert component._resistance is not None
        life = component.design_life_years
        target, ends = (
            Target(component.target_beta, life, component.target_basis),
            tuple(dict.fromkeys((life, end))),
        )
        choose = Chooser(solving.method, target, ends, solving.seed, solving.size, solving.integrates)
        ages, angle = (timeline.age_years, end), angles.get((component.turbine, component.name))
        days = first_days(timeline, component.turbine, component.name, component.from_age, end)
        assessed.append(
            assess_component(component, component._resistance, periods, choose, ages, angle, days)
        )
    return Assessment(assessed, timeline, end, like.governing.key if like else None)


def assess(
    components: Sequence[Component], timeline: Timeline | None = None, *, draws: int = 10_000, seed: int = 1
) -> Assessment:
    """Return the checks of every component until the planned end, and their one verdict.

    Args:
        components: What can fail. Each is held to its own target, and the worst governs.
        timeline: The present age, the planned end and the periods. By default a new design, until the end
            of the longest design life.
        draws: The number of Monte Carlo draws of the loads and the lives.
        seed: One seed gives the same numbers.

    >>> from uq.life import Period
    >>> scatter = {"miner_sum": {"dist": "lognormal", "mean": 1, "cov": 0.25}}
    >>> tower = Component("tower", del_1hz=9.0, wohler_exponent=4, design_del_1hz=12.0, uncertainty=scatter)
    >>> assess([tower]).passes
    True
    >>> found = assess([tower], Timeline(10, 25, [Period(from_age=10, load_ratio=1.2)]))
    >>> found.verdict, round(found.end_beta, 2)
    ('FAIL', 2.06)
    """
    timeline, listed = (
        timeline or Timeline(),
        [components] if isinstance(components, Component) else components,
    )
    _check_arguments(listed, timeline)
    require_number(draws, "draws", 2, _MOST_DRAWS)
    require_number(seed, "seed", 0)
    inputs, loaded = GivenInputs.of(listed, timeline, int(draws), int(seed)), []
    for component in listed:
        climate, response = inputs.loads(component)
        periods = loaded_periods(timeline, climate, {component.name: response}, inputs.draw)
        if not all(period.load_ratio.min() > 0 for period in periods):
            raise InputError("a load ratio is 0", "Give a number above 0.", at="load_ratio")
        loaded.append((replace(component, _resistance=inputs.resistance(component)), periods))
    return assess_loaded(loaded, timeline, Solving(int(draws), int(seed)))


def _check_arguments(components: Sequence[Component], timeline: Timeline) -> None:
    if not components or not all(isinstance(one, Component) for one in components):
        raise InputError("there is nothing to assess", "Give a list of Component.", at="components")
    if not isinstance(timeline, Timeline):
        raise InputError("this is no timeline", "Give Timeline(age_years=..., ...).", at="timeline")
    keys = [(one.turbine, one.name) for one in components]
    for turbine, name in {key for key in keys if keys.count(key) > 1}:
        cause = f"the name {name!r} is used twice{f' on turbine {turbine}' if turbine else ''}"
        raise InputError(cause, "Give each its own name or turbine.", at="components")
    turbines = {turbine for turbine, _ in keys}
    for name in {name for period in timeline.periods for name in period.turbines or ()} - turbines:
        remedy = suggest(name, filter(None, turbines), "turbines")
        raise InputError(f"no component is on turbine {name!r}", remedy, at="periods")
    require_replaceable(timeline, keys, "replacements")
    for one in (one for one in components if one.from_age >= timeline.planned_end(one.design_life_years)):
        raise InputError(f"{one.name} is built after the planned end", "Give an earlier age.", at="from_age")
