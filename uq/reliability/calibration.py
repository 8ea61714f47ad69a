"""Searches over a solver: the safety factor that meets a target, and the year in which the target is lost."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np
from scipy.optimize import brentq

from uq.errors import ConvergenceError
from uq.reliability.solvers import Solver, Year

Basis = Literal["annual", "cumulative"]
LATEST_YEAR = 500
_STEP = 0.25  # of the logarithm of the stress
_FACTORS = (0.05, 100.0)  # the safety factors that are searched
_SLOPE_STEP = 0.01
_MOST_EARLIER_YEARS = 3
_NO_DAMAGE = 1e-200
_WELL_CLEAR = 0.3  # in beta
_AT_TARGET = 1e-5  # a design calibrated to the target meets it, whichever way it is rounded


@dataclass(frozen=True)
class Target:
    beta: float
    years: float
    basis: Basis = "annual"

    def of(self, year: Year) -> tuple[float, float]:
        """The index that this target is about, and its error."""
        return (
            (year.annual, year.annual_error)
            if self.basis == "annual"
            else (year.cumulative, year.cumulative_error)
        )


@dataclass(frozen=True)
class Calibration:
    """`shift` is the logarithm of the factor on today's stresses at which the target is just met.

    `log_error` is the Monte Carlo error of `shift`, and so the relative error of the safety factor. There is
    no design fatigue factor, and it is NaN, where all nominal ranges of that design lie below the cut-off.
    """

    safety_factor: float
    design_fatigue_factor: float
    shift: float
    log_error: float


def calibrate(solver: Solver, target: Target, guide: Solver | None = None) -> Calibration:
    """The factor on stress ranges that a design check must pass with, to meet `target` in every year.

    A solver that samples is slow and noisy, so it only corrects the answer of its `guide`.
    """
    state = solver.state
    at_limit = state.shift_for_design_damage(target.years)
    shift, error = _shift_to_meet(solver, guide, target, at_limit)
    ages = (
        np.arange(1.0, target.years).tolist()
        if state.has_cut_off
        else state.critical_ages(0, target.years)[:-1]
    )
    # Where the loads ease or failures come early, the annual index is least before the last year.
    for _ in range(_MOST_EARLIER_YEARS if ages and target.basis == "annual" else 0):
        index, age = min(((guide or solver).year(age, shift).annual, age) for age in ages)
        if not is_below(index, target):
            break
        shift, error = min(
            (shift, error), _shift_to_meet(solver, guide, replace(target, years=age), at_limit)
        )
    damage = state.design_damage(target.years, shift)
    on_damage = 1 / damage if damage > _NO_DAMAGE else np.nan
    return Calibration(float(np.exp(at_limit - shift)), on_damage, shift, error)


def _shift_to_meet(
    solver: Solver, guide: Solver | None, target: Target, at_limit: float
) -> tuple[float, float]:
    """Return the shift at which the target's own year just meets it, and the error of that shift."""
    smooth = guide or solver

    def excess(shift: float) -> float:
        return float(np.clip(target.of(smooth.year(target.years, shift))[0], -50, 50)) - target.beta

    safe = at_limit - np.log(1.5)
    while excess(safe) < 0 and safe > at_limit - np.log(_FACTORS[1]):
        safe -= _STEP
    while excess(safe + _STEP) >= 0 and safe < at_limit - np.log(_FACTORS[0]):
        safe += _STEP
    if not excess(safe) >= 0 > excess(safe + _STEP):
        cause = f"no safety factor from {_FACTORS[0]:g} to {_FACTORS[1]:g} gives a beta of {target.beta:g}"
        raise ConvergenceError(cause, "Check the target and the distributions.")
    shift = float(brentq(excess, safe, safe + _STEP, xtol=1e-7))
    beta, error = target.of(solver.year(target.years, shift))
    if error or guide:
        slope = (excess(shift + _SLOPE_STEP) - excess(shift)) / _SLOPE_STEP
        for _ in range(3 if guide else 0):
            shift -= (beta - target.beta) / slope
            beta, error = target.of(solver.year(target.years, shift))
        error /= abs(slope)
    return shift, error


def index_at(solver: Solver, target: Target, end: float, age: float = 0.0) -> tuple[float, float]:
    """The index that the target is about at age `end`, given survival until `age`, and its error."""
    if target.basis == "cumulative" and age:
        return replace(target, basis="annual").of(solver.year(end, span=end - age))
    return target.of(solver.year(end))


def is_below(index: float, target: Target) -> bool:
    return index < target.beta - _AT_TARGET


def first_year_below(
    solver: Solver, target: Target, age: float = 0.0, guide: Solver | None = None
) -> tuple[int, float] | None:
    """The first year after `age` whose index is below the target, counted from 1, and its Monte Carlo error.

    None if there is none up to LATEST_YEAR. A solver that samples searches around its `guide`'s answer.
    """

    @cache
    def index(year: int) -> tuple[float, float]:
        return index_at(solver, target, age + year, age)

    years = np.geomspace(1, LATEST_YEAR, 30)
    if guide is not None:
        with suppress(ConvergenceError):
            near = (first_year_below(guide, target, age) or (LATEST_YEAR,))[0]
            years = np.minimum(near * 1.4 ** np.arange(-1, 20), LATEST_YEAR)
    # The annual index can dip where a phase ends and recover after it, so those years are always looked at.
    ends = [int(np.floor(phase.start - age)) + more for phase in solver.state.phases[1:] for more in (0, 1)]
    held, kept = 0, {*ends, int(years[-1])}
    for lost in sorted({year for year in (*years.astype(int).tolist(), *ends) if year >= 1}):
        # Within a phase, an index that is well clear cannot dip below the target and recover so soon.
        if held > lost / 2 and not kept & {held, lost} and index(held)[0] > target.beta + _WELL_CLEAR:
            continue
        if is_below(index(lost)[0], target):
            break
        held = lost
    else:
        return None
    while lost - held > 1:
        middle = (held + lost) // 2
        held, lost = (held, middle) if is_below(index(middle)[0], target) else (middle, lost)
    beta, error = index(lost)
    fall = index(held)[0] - beta if held else np.inf
    return lost, error / fall if error else 0.0
