"""The deterministic design check: nominal loads, times a partial factor, on the characteristic strength."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from uq.errors import InputError
from uq.life.strengths import idle_like
from uq.reliability.limit_state import LONGEST_YEARS, LimitState, Phase

Points = list[tuple[float | None, LimitState]]


def nominal(state: LimitState, until: float = np.inf) -> LimitState:
    """Return the limit state without its draws, which is small enough to keep for every point of a ring.

    A part that is replaced takes no damage after the age `until`.
    """
    phases = [Phase(phase.start, phase.rate) for phase in state.phases if phase.start < until]
    return LimitState((*phases, idle_like(phases[-1], until)) if np.isfinite(until) else tuple(phases))


@dataclass(frozen=True)
class DesignFactors:
    """The partial factors on the load ranges and on the strength, and the design fatigue factor on damage."""

    load: float = 1.0
    material: float = 1.0
    damage: float = 1.0

    @property
    def on_ranges(self) -> float:
        return self.load * self.material


@dataclass(frozen=True, eq=False)
class DesignCheck:
    """`points` are the nominal limit states with their angles, of each part in turn if it is replaced.

    Each answer is that of its own worst point.
    """

    points: Points
    factors: DesignFactors = DesignFactors()

    @property
    def limit(self) -> float:
        """The largest Miner sum that passes."""
        return 1 / self.factors.damage

    def with_more_load(self, share: float) -> "DesignCheck":
        return replace(self, factors=replace(self.factors, load=self.factors.load * (1 + share)))

    def angle(self, years: float) -> float | None:
        """Return the point with the most damage by this age, or else the one with the least margin."""
        if len(self.points) == 1:
            return self.points[0][0]
        if self.miner_sum(years) > 1e-200:
            return max(self.points, key=lambda point: self._damage(point[1], years))[0]
        return min(self.points, key=lambda point: np.nan_to_num(self._margin(point[1], years), nan=np.inf))[0]

    def miner_sum(self, years: float) -> float:
        return max(self._damage(state, years) for _, state in self.points)

    def margin(self, years: float) -> float:
        """Return by how much every range may grow; NaN for a load that does next to nothing."""
        return float(np.fmin.reduce([self._margin(state, years) for _, state in self.points]))

    def life_years(self) -> float:
        def left(years: float) -> float:
            return self.limit - self.miner_sum(years)

        return LONGEST_YEARS if left(LONGEST_YEARS) > 0 else float(brentq(left, 0, LONGEST_YEARS, xtol=1e-12))

    def _damage(self, state: LimitState, years: float) -> float:
        return state.design_damage(years, np.log(self.factors.on_ranges))

    def _margin(self, state: LimitState, years: float) -> float:
        try:
            return float(
                np.exp(state.shift_for_design_damage(years, self.limit)) / self.factors.on_ranges - 1
            )
        except InputError:
            return np.nan
