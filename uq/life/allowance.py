"""The searches for the most that can be added to the coming years while a target is kept."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import brentq

from uq.arrays import Floats, Mask, ratio
from uq.life.assessment import Assessment, Key
from uq.life.damage import LoadHistory
from uq.sampling.statistics import with_error

Usage = dict[Key, Floats]  # by component: each draw's share of what the target leaves it
Excess = Callable[
    [float], tuple[float, float]
]  # of an amount: above 0 where it misses, and the error of that
_TOLERANCE = 1e-7


@dataclass(frozen=True, eq=False)
class LifeGoal:
    """The age that each draw must reach with some confidence; without a strength, the damage that it may
    take.

    `survivors` are the draws that count, of each component that the goal is about.
    """

    confidence: float
    limits: Mapping[Key, Floats | float]
    survivors: Mapping[Key, Mask]

    @classmethod
    def of_life(cls, assessment: Assessment, years: float, confidence: float) -> "LifeGoal":
        alive = {one.key: one.lifetimes > assessment.timeline.now for one in assessment.components}
        return cls(confidence, dict.fromkeys(alive, years), alive)

    @classmethod
    def of_impact(cls, assessment: Assessment, impact: float, confidence: float) -> "LifeGoal":
        """Every component must reach the governing one's life, changed by `impact`."""
        limit = (1 + impact) * assessment.lifetimes
        return cls(confidence, {one.key: limit for one in assessment.components}, {})

    @classmethod
    def of_damage(cls, history: LoadHistory, impact: float, confidence: float) -> "LifeGoal":
        """Without a strength nothing says which component governs, so the impact holds for each."""
        limits = {("", name): rate / (1 + impact) for name, (_, rate) in history.most_loaded_now().items()}
        return cls(confidence, limits, {})

    def usage(self, life: Assessment | LoadHistory) -> Usage:
        if isinstance(life, LoadHistory):
            rates = {("", name): rate for name, (_, rate) in life.most_loaded_now().items()}
            return {key: ratio(rate, self.limits[key]) for key, rate in rates.items() if key in self.limits}
        return {
            one.key: one.sampled.usage(self.limits[one.key])
            for one in life.components
            if one.key in self.limits
        }

    def counted(self, usage: Usage) -> list[Floats]:
        return [draws[self.survivors.get(key, slice(None))] for key, draws in usage.items()]

    def excess(self, usage: Usage) -> tuple[float, float]:
        def at_confidence(draws: Floats) -> float:
            return float(np.quantile(draws, self.confidence)) - 1

        return with_error(at_confidence, max(self.counted(usage), key=at_confidence))


def most_allowed(excess: Excess, most: float, tolerance: float = _TOLERANCE) -> tuple[float, float]:
    """Return the amount from 0 to `most` at which the target is just kept, and its Monte Carlo error."""
    at = cache(excess)
    if at(0.0)[0] > 0 or at(most)[0] <= 0:
        return (0.0 if at(0.0)[0] > 0 else most), 0.0
    limit = float(brentq(lambda amount: at(amount)[0], 0.0, most, xtol=1e-12 * most, rtol=tolerance))
    slope = ratio(at(limit)[0] - at(0.0)[0], limit)
    return limit, float(ratio(at(limit)[1], slope))


def verdict_excess(assess_with: Callable[[float], Assessment]) -> Excess:
    """Return the excess of an amount over what the checks of the verdict allow."""

    def excess(amount: float) -> tuple[float, float]:
        room, error = assess_with(amount).room()
        return -room, error

    return excess
