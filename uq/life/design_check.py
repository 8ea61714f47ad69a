"""The deterministic design check: nominal loads, times a partial factor, on the characteristic strength."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from uq.errors import InputError
from uq.reliability.limit_state import LONGEST_YEARS, LimitState, Phase


def nominal(state: LimitState) -> LimitState:
    """Return the limit state without its draws, which is small enough to keep for every point of a ring."""
    return LimitState(tuple(Phase(phase.start, phase.rate) for phase in state.phases))


@dataclass(frozen=True, eq=False)
class DesignCheck:
    """`points` are the nominal limit states by angle. Each answer is that of its own worst point."""

    points: dict[float | None, LimitState]
    partial_factor: float = 1.0

    def angle(self, years: float) -> float | None:
        """Return the point with the most damage by this age, or else the one with the least margin."""
        if len(self.points) == 1:
            return next(iter(self.points))
        if self.miner_sum(years) > 1e-200:
            return max(self.points, key=lambda angle: self._damage(self.points[angle], years))
        return min(
            self.points, key=lambda angle: np.nan_to_num(self._margin(self.points[angle], years), nan=np.inf)
        )

    def miner_sum(self, years: float) -> float:
        return max(self._damage(state, years) for state in self.points.values())

    def margin(self, years: float) -> float:
        """Return by how much every range may grow; NaN for a load that does next to nothing."""
        return float(np.fmin.reduce([self._margin(state, years) for state in self.points.values()]))

    def life_years(self) -> float:
        def left(years: float) -> float:
            return 1 - self.miner_sum(years)

        return LONGEST_YEARS if left(LONGEST_YEARS) > 0 else float(brentq(left, 0, LONGEST_YEARS, xtol=1e-12))

    def _damage(self, state: LimitState, years: float) -> float:
        return state.design_damage(years, np.log(self.partial_factor))

    def _margin(self, state: LimitState, years: float) -> float:
        try:
            return float(np.exp(state.shift_for_design_damage(years)) / self.partial_factor - 1)
        except InputError:
            return np.nan
