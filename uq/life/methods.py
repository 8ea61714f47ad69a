"""Picks the method for a limit state, and checks an approximation by sampling."""

from contextlib import suppress
from dataclasses import astuple, dataclass, replace

import numpy as np

from uq.errors import ConvergenceError, InputError
from uq.reliability.calibration import Calibration, Target, calibrate, first_year_below
from uq.reliability.integration import Integration
from uq.reliability.limit_state import LimitState
from uq.reliability.probability import disagree
from uq.reliability.quadrature import Quadrature
from uq.reliability.solvers import ClosedForm, Form, Sampling, Solver, Year

_FEWEST_EFFECTIVE_DRAWS = 30
_MISSED_MODE = 0.5  # in beta
_OTHER_LOADS = 0.1  # in beta; the other methods see the draws as one factor on all ranges
NAMES = {
    "closed form": "the closed form",
    "quadrature": "quadrature over the loads",
    "integration": "numerical integration",
    "form": "FORM",
    "sorm": "SORM",
    "importance": "importance sampling",
    "subset": "subset sampling",
}


@dataclass(frozen=True)
class Method:
    """`guide` is the smooth solver that leads the searches of one that samples.

    `check` samples what FORM or SORM approximates. If `yields`, its answer replaces one that fails.
    """

    name: str
    solver: Solver
    guide: Solver | None = None
    check: Sampling | None = None
    yields: bool = False
    reason: str = ""  # why the method is not the one that was tried first

    def gap(self, target: Target, shift: float = 0.0) -> tuple[float, float] | None:
        """The approximate and the sampled index if they disagree: the target's, or else the cumulative."""
        for own in (target, replace(target, basis="cumulative")) if self.check else ():
            beta = own.of(self.solver.year(own.years, shift))[0]
            if self.check is None or abs(beta) == float("inf"):
                return None
            if disagree(beta, *(sampled := own.of(self.check.year(own.years, shift)))):
                return beta, sampled[0]
        return None

    def at(self, target: Target, shift: float = 0.0) -> "Method":
        """This method, or the sampled one if it must give way for that year and design."""
        if not (self.yields and self.check and (gap := self.gap(target, shift))):
            return self
        reason = (
            f"FORM gives a beta of {gap[0]:.2f} in year {target.years:g}, "
            f"but importance sampling gives {gap[1]:.2f}"
        )
        return Method("importance", self.check, self.solver, reason=reason)

    def sampled_index(self, target: Target, seed: int) -> tuple[float, float] | None:
        """Return the index by sampling, and its error. Beside an integral, only if it finds the failure."""
        if sampler := self.check or (self.solver if self.reason and self.guide else None):
            return target.of(sampler.year(target.years))
        with suppress(ConvergenceError):
            if self.name == "integration":
                found = target.of(Sampling(self.solver.state, seed).year(target.years))
                if abs(found[0] - target.of(self.solver.year(target.years))[0]) < _MISSED_MODE:
                    return found
        return None

    def year(self, target: Target, shift: float) -> Year:
        return self.at(target, shift).solver.year(target.years, shift)

    def calibrate(self, target: Target) -> tuple[Calibration, "Method"]:
        found = calibrate(self.solver, target, self.guide)
        used = self.at(target, found.shift)
        return (found, self) if used is self else used.calibrate(target)

    def first_year_below(self, target: Target, age: float = 0.0) -> tuple[int, float] | None:
        lost = first_year_below(self.solver, target, age, self.guide)
        used = self.at(replace(target, years=age + lost[0])) if lost else self
        return lost if used is self else used.first_year_below(target, age)


@dataclass(frozen=True)
class Chooser:
    """Picks the method for any limit state of one stochastic model. `ends` are the ages that it is judged
    at."""

    asked: str
    target: Target
    ends: tuple[float, ...]
    seed: int
    size: int
    integrates: bool = False  # quadrature goes before FORM, as the many loads of a fitted response need

    def __call__(self, state: LimitState) -> Method:
        method = self.unchecked(state)
        try:
            for end in self.ends:
                method = method.at(replace(self.target, years=end))
        except ConvergenceError as error:
            if Integration.applies_to(state):
                return Method("integration", Integration(state), reason=error.cause)
            name = "importance" if state.has_cut_off else "subset"
            return replace(self._sampling(name, state), reason=error.cause)
        return method

    def for_a_table(self, state: LimitState) -> Method:
        """Of many limit states: a method that samples gives way to the default."""
        return (replace(self, asked="auto") if self.asked in ("importance", "subset") else self).unchecked(
            state
        )

    def unchecked(self, state: LimitState) -> Method:
        name = self.asked if state.variables else "closed form"
        if state.has_cut_off and name != "closed form" and Integration.applies_to(state):
            return self._across_cut_off(state)
        if name == "auto":
            name = "closed form" if ClosedForm.applies_to(state) and self._has_enough_draws(state) else "form"
            may_integrate = name == "form" and self.integrates and ClosedForm.applies_to(state)
            if may_integrate and (solver := Quadrature(state)).resolves(self.target.years):
                return Method("quadrature", solver)
        elif name == "closed form" and not ClosedForm.applies_to(state):
            cause = "the closed form needs lognormal factors and a curve with one slope"
            raise InputError(cause, 'Use "auto".', at="reliability.method")
        elif name == "closed form" and not self._has_enough_draws(state):
            cause = (
                "the loads scatter so much beside the factors that the closed form would be counting draws"
            )
            raise InputError(cause, 'Use "auto", or more draws.', at="reliability.method")
        if name == "closed form":
            return Method(name, ClosedForm(state))
        return self._approximation(name, state)

    def _approximation(self, name: str, state: LimitState) -> Method:
        if name not in ("form", "sorm"):
            return self._sampling(name, state)
        form = Form(state, second_order=name == "sorm")
        return Method(name, form, check=Sampling(state, self.seed), yields=self.asked == "auto")

    def _sampling(self, name: str, state: LimitState) -> Method:
        integrates = state.has_cut_off and Integration.applies_to(state)
        guide = Integration(state) if integrates else Form(state)
        return Method(name, Sampling(state, self.seed, subset=name == "subset"), guide)

    def _across_cut_off(self, state: LimitState) -> Method:
        """Integrate, unless the study names a method and that one finds the failure too."""
        exact = Method("integration", integral := Integration(state))
        if self.asked == "auto":
            return exact
        asked = self._approximation(self.asked, state)
        with suppress(ConvergenceError):
            own, right = (
                np.clip([astuple(one.solver.year(end))[:2] for end in (1.0, *self.ends)], -8, 8)
                for one in (asked, exact)
            )
            if np.abs(own - right).max() < (_OTHER_LOADS if integral.is_by_draw else _MISSED_MODE):
                return asked
        return replace(
            exact, reason=f"The cut-off of the S-N curve hides the failure from {NAMES[self.asked]}"
        )

    def _has_enough_draws(self, state: LimitState) -> bool:
        """Both for the design as it is and for one that just meets the target."""
        exact, years = ClosedForm(state), self.target.years
        if not state.has_drawn_loads or not exact.std:
            return not state.has_drawn_loads
        shifts = (0.0, exact.shift_for_score(years, self.target.beta))
        return all(
            exact.effective_draws(years, shift) >= min(_FEWEST_EFFECTIVE_DRAWS, self.size / 4)
            for shift in shifts
        )
