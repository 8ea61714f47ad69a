"""The checks of a component, and the one verdict that they give together."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from uq.errors import ConvergenceError
from uq.reliability.calibration import is_below

if TYPE_CHECKING:
    from uq.life.assessed import AssessedComponent
    from uq.life.design_check import DesignCheck

Outcome = Literal["PASS", "ACTION NEEDED", "FAIL"]
OUTCOMES: tuple[Outcome, ...] = ("PASS", "ACTION NEEDED", "FAIL")  # from the best to the worst
SN_RELIABILITY, P5_LIFE, DESIGN_CHECK, CRACK = (
    "S-N reliability",
    "life that 95% exceed",
    "design check",
    "crack",
)
_KINDS = (SN_RELIABILITY, DESIGN_CHECK, P5_LIFE, CRACK)  # of two that fail, the first leads the verdict
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Check:
    """One check of one component until the planned end.

    `value` is held against `limit`: the reliability index at the end against its target, a Miner sum against
    the most that passes, or a life against the end. `lost_at_age` is the age at which it stops holding, if
    that is known. A check that does not vote is only shown. `least` is an index's lowest value, if it fails
    before the end.
    """

    check: str
    turbine: str
    component: str
    outcome: Outcome
    value: float
    limit: float
    mc_error: float = 0.0
    lost_at_age: float = math.nan
    votes: bool = True
    angle_deg: float = math.nan
    note: str = ""
    least: float = math.nan

    @property
    def is_close(self) -> bool:
        """Whether Monte Carlo error could turn the outcome."""
        return bool(abs(self.value - self.limit) < 2 * self.mc_error)

    @property
    def excess(self) -> float:
        """How far the value is on the wrong side of its limit, for ranking checks of one kind."""
        gap = self.value / self.limit - 1 if self.check == DESIGN_CHECK else self.limit - self.value
        return -math.inf if math.isnan(gap) else gap


def leading_check(checks: Iterable[Check]) -> Check | None:
    """Return the voting check with the worst outcome, which is the verdict's. None if no check votes."""

    def rank(one: Check) -> tuple[object, ...]:
        lost = one.lost_at_age if one.outcome != "PASS" and math.isfinite(one.lost_at_age) else math.inf
        first = lost if one.check != DESIGN_CHECK else 0.0
        # A check that holds by the credit of inspections is told through the crack's own row.
        kind = (
            len(_KINDS)
            if one.note and one.outcome != "FAIL" and one.check != CRACK
            else _KINDS.index(one.check)
        )
        return -OUTCOMES.index(one.outcome), kind, first, -one.excess, one.turbine, one.component

    return min((one for one in checks if one.votes), key=rank, default=None)


def checks_of(
    one: "AssessedComponent", age: float | None, end: float, design: "DesignCheck", is_asked: bool
) -> Iterator[Check]:
    """Yield a component's checks. The design check votes if it `is_asked` for, or is the only one."""
    has_index = one.resistance.has_index
    if has_index:
        yield _reliability(one, age or 0.0, end)
    elif age is not None and one.sampled.limit_state.has_drawn_loads:
        life = float(np.quantile(one.lifetimes, 0.05))
        yield Check(
            P5_LIFE, *one.key, _holds(life >= end), life, end, lost_at_age=life, angle_deg=_angle(one.angle)
        )
    miner_sum, raised = design.miner_sum(end), design.with_more_load(one.load_error)
    holds = miner_sum <= design.limit * (1 + _ROUNDING)
    yield Check(
        DESIGN_CHECK,
        *one.key,
        _holds(holds),
        miner_sum,
        design.limit,
        raised.miner_sum(end) - miner_sum,
        math.nan if holds else design.life_years(),
        votes=is_asked or not has_index,
        angle_deg=_angle(design.angle(end)),
    )


def _reliability(one: "AssessedComponent", now: float, end: float) -> Check:
    beta, error = one.index(end, now)
    try:
        lost = now + (one.lost(now) or (math.inf,))[0]
    except ConvergenceError:
        below = (age for age in one.critical_ages(now, end) if is_below(one.index(age, now)[0], one.target))
        lost = next(below, math.inf)
    lost = min(lost, end) if is_below(beta, one.target) else lost
    lost_at = lost if math.isfinite(lost) else math.nan
    outcome = _holds(lost > end)
    found = Check(
        SN_RELIABILITY, *one.key, outcome, beta, one.target.beta, error, lost_at, angle_deg=_angle(one.angle)
    )
    if outcome == "PASS" or is_below(beta, one.target):
        return found
    return replace(found, least=min(one.index(age, now)[0] for age in (lost, *one.critical_ages(now, end))))


def room(
    one: "AssessedComponent", age: float | None, end: float, design: "DesignCheck", is_asked: bool
) -> tuple[float, float]:
    """Return a smooth measure that is below 0 where a voting check fails, and its Monte Carlo error."""
    now, found = age or 0.0, []
    if one.resistance.has_index:
        indices = (one.index(at, now) for at in one.critical_ages(now, end))
        found += [(float(np.clip(beta, -50, 50)) - one.target.beta, error) for beta, error in indices]
    elif age is not None and one.sampled.limit_state.has_drawn_loads:
        found.append((float(np.log(np.quantile(one.lifetimes, 0.05) / end)), 0.0))
    if is_asked or not one.resistance.has_index:
        own, raised = (
            design.with_more_load(more).miner_sum(end) / design.limit for more in (0, one.load_error)
        )
        found.append((1 - own, raised - own))
    return min(found)


def _holds(holds: bool) -> Outcome:
    return "PASS" if holds else "FAIL"


def _angle(angle: float | None) -> float:
    return math.nan if angle is None else angle
