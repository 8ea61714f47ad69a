"""The random side of Miner's limit state: factors on the load ranges and on the life."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from uq.arrays import Floats
from uq.errors import InputError
from uq.reliability.factors import Factor, Side
from uq.reliability.limit_state import LimitState, Phase
from uq.sampling.distributions import Marginal

Correlation = Callable[[Sequence[str]], Floats]  # of the normal scores of the inputs with these keys


@dataclass(frozen=True, eq=False)
class Variable:
    """A factor on the ranges or on the life. `logs` is its logarithm in each draw.

    `factor` is its distribution, with which the solvers reach beyond the draws. A variable without one is
    fixed, or is tied to the draws of the loads and joins them. `key` names its input, for correlations.
    """

    name: str
    side: Side
    logs: Floats
    factor: Factor | None = None
    key: str = ""

    @property
    def is_tied(self) -> bool:
        return self.factor is None and bool(np.ptp(self.logs) > 0)


def characteristic_value(marginal: Marginal, deviations: float) -> float:
    """Return the S-N constant that lies so many deviations of its logarithm below the mean."""
    factor = Factor.of("", "life", marginal)
    return float(np.exp(factor.log_mean - deviations * factor.log_std))


@dataclass(frozen=True, eq=False)
class SampledLimitState:
    """A limit state, with the sums of its random factors' logarithms in each draw."""

    limit_state: LimitState
    log_load: Floats
    log_life: Floats

    @cached_property
    def lifetimes(self) -> Floats:
        return self.limit_state.lifetimes(self.log_load, self.log_life)

    def usage(self, years: Floats | float) -> Floats:
        """Return the share of each draw's resistance that is used up at this age."""
        state = self.limit_state
        damage = state.damage(years, state.drawn_loads(self.log_load), by_draw=True)
        return damage / np.exp(self.log_life + state.life_offset)


@dataclass(frozen=True, eq=False)
class StochasticModel:
    """The variables of one component. The same component on other turbines shares them."""

    variables: Sequence[Variable]
    without_loads: SampledLimitState

    @classmethod
    def of(cls, variables: Sequence[Variable], size: int, correlation: Correlation) -> "StochasticModel":
        free = [one for one in variables if one.factor is not None]
        fixed = [one for one in variables if one.factor is None and not one.is_tied]
        sides = ("load", "life")
        offsets = (sum(float(one.logs[0]) for one in fixed if one.side == side) for side in sides)
        factors = tuple(one.factor for one in free if one.factor)
        state = LimitState((), factors, correlation([one.key for one in free]), *offsets)
        load, life = (sum((one.logs for one in free if one.side == side), np.zeros(size)) for side in sides)
        return cls(variables, SampledLimitState(state, load, life))

    @property
    def has_scatter(self) -> bool:
        return bool(self.without_loads.limit_state.factors)

    @cached_property
    def tied(self) -> list[Variable]:
        return [one for one in self.variables if one.is_tied]

    def on(self, phases: tuple[Phase, ...]) -> SampledLimitState:
        bare, free = LimitState(phases), self.without_loads
        drawn = sum(one.logs * (1 if one.side == "load" else -1 / _slope(bare, one)) for one in self.tied)
        loaded = tuple(replace(phase, loads=phase.loads + drawn) for phase in phases)
        return replace(free, limit_state=replace(free.limit_state, phases=loaded))


def _slope(state: LimitState, variable: Variable) -> float:
    if state.slope is None:
        cause = f"{variable.name} is tied to another stage, which needs a curve with one slope"
        raise InputError(cause, "Give it a distribution of its own, without that correlation or link.")
    return state.slope
