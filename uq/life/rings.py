"""The points of a ring. Each check chooses the point that governs it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from uq.life.damage import LoadedPeriod
from uq.reliability.limit_state import LimitState

# Logarithms of factors on all ranges. A cut-off or a knee can change the order of the points among them.
_SHIFTS = np.linspace(-0.5, 2.5, 61)
_HIGH_DRAWS = (0.5, 0.999)
_TIED = 1e-9


def points_of(periods: list[LoadedPeriod], name: str) -> dict[float | None, list[LoadedPeriod]]:
    """Return the periods with the loadings of each point, by angle. A single load has the one point None."""
    rings = [own.around() for period in periods if (own := period.loadings.get(name)) and own.around]
    if not rings:
        return {None: periods}
    loaded = [angle for angle in rings[0] if any(ring[angle].rate.any() for ring in rings)]
    return {
        angle: [
            replace(period, loadings=period.loadings | {name: ring[angle]})
            for period, ring in zip(periods, rings, strict=True)
        ]
        for angle in loaded or list(rings[0])[:1]
    }


def rivals(states: dict[float | None, LimitState], ages: list[float]) -> list[float | None]:
    """Return the points that can govern the reliability: those with the most damage at some age and load."""
    angles = list(states)
    damage = np.array([np.concatenate(list(_damage(state, ages))) for state in states.values()])
    most = damage.max(axis=0)
    leaders = (damage >= most * (1 - _TIED)).argmax(axis=0)[most > 1e-200]
    return [angles[at] for at in np.unique(leaders)] or angles[:1]


def _damage(state: LimitState, ages: list[float]) -> Iterator[np.ndarray]:
    for share in _HIGH_DRAWS:
        loads = [state.load_offset + np.quantile(phase.loads, share) + _SHIFTS for phase in state.phases]
        yield from (np.broadcast_to(state.damage(age, loads), _SHIFTS.shape) for age in ages)
