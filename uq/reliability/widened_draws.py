"""The draws of loads on a curve with a cut-off, where no common factor on all ranges can stand for them.

An uncertain count does not carry a range across the cut-off, and one period's ratio does not carry another's.
So each draw keeps its own counts and ranges. To reach beyond the last of them, the draws are moved along the
direction in which they fail, and weighted (line sampling: Koutsourelakis, Pradlwarter and Schueller, 2004).
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from uq.arrays import Floats, ranks_of
from uq.reliability.factors import SCORES, smooth_logs
from uq.reliability.limit_state import ByDraw, LimitState, OnCurve, OneSlope
from uq.reliability.sn_curves import CountedSpectrum

_REACH = (-5.0, 8.0)  # of the scores along that direction
_MOST_DRAWS, _COMPONENTS = 4000, 12
_TABLE_STEP, _WIDEST = 0.001, 6.0  # of ln of a factor on the ranges


@dataclass(frozen=True, eq=False)
class _Term:
    """The damage of one condition of one phase: e^counts times `rate` at `scales` more than the load."""

    phase: int
    rate: OneSlope | OnCurve
    counts: Floats
    scales: Floats

    @cached_property
    def _tables(self) -> dict[tuple[int, int], Floats]:
        return {}

    def damage(self, rows: np.ndarray, counts: Floats, scales: Floats) -> Floats:
        """Return it for the draws `rows`, changed by `counts` and by `scales` of (rows, loads)."""
        steps = np.rint((scales + self.scales[rows, None]).clip(-_WIDEST, _WIDEST) / _TABLE_STEP).astype(
            np.intp
        )
        span = int(steps.min()) // 500 * 500, int(steps.max()) // 500 * 500 + 500
        if span not in self._tables:
            self._tables[span] = self.rate(np.arange(*span, dtype=np.float64) * _TABLE_STEP)
        return np.exp(self.counts[rows] + counts)[:, None] * self._tables[span][steps - span[0]]


def _terms(state: LimitState) -> list[_Term]:
    count = min(max(len(phase.loads) for phase in state.phases), _MOST_DRAWS)

    def drawn(values: Floats) -> Floats:
        return np.broadcast_to(values[:count], count)

    terms = []
    for at, phase in enumerate(state.phases):
        loads = phase.loads + state.load_offset
        if not isinstance(own := phase.by_draw, ByDraw):
            terms.append(_Term(at, phase.rate, np.zeros(count), drawn(loads)))
            continue
        for cycles, times, stretch in own.drawn.conditions:
            with np.errstate(divide="ignore"):
                counts, scales = drawn(np.log(times)), drawn(np.log(stretch.clip(1e-30)) + loads - own.loads)
            middle = float(np.median(scales))  # so that the table need not span the units of the loads
            rate = OnCurve(own.curve, CountedSpectrum(cycles.ranges * np.exp(middle), cycles.per_year))
            terms.append(_Term(at, rate, counts, scales - middle))
    return terms


def scale_together(state: LimitState) -> bool:
    """Whether the draws differ only by one factor on every range of every phase."""
    terms = _terms(state)
    return all(
        np.allclose(term.counts, term.counts[0], rtol=0, atol=1e-9)
        and np.ptp(term.scales - terms[0].scales) < 1e-9
        for term in terms
    )


@dataclass(frozen=True, eq=False)
class WidenedDraws:
    """Each is the draw `rows`, moved by `moves` times each term's `slopes` in its counts and its scales."""

    phases: int
    terms: list[_Term]
    rows: np.ndarray
    moves: Floats
    slopes: Floats  # (terms, 2)
    weights: Floats
    scores: Floats

    @classmethod
    def of(cls, state: LimitState, size: int, danger: Callable[["WidenedDraws"], Floats]) -> "WidenedDraws":
        """`danger` gives, for draws as they are, any measure that rises with their chance of failure."""
        terms = _terms(state)
        count = len(terms[0].counts)
        rows, still = np.arange(count), np.zeros(count)
        plain = cls(
            len(state.phases), terms, rows, still, np.zeros((len(terms), 2)), still + 1 / count, still
        )
        logs = np.array([own for term in terms for own in (term.counts, term.scales)]).T
        logs = np.where(np.isfinite(logs).all(axis=0), logs, 0.0)  # a count that can be 0 is not moved
        logs -= logs.mean(axis=0)
        along = _direction(logs, ndtri((ranks_of(danger(plain)) - 0.5) / count))
        scores = _REACH[0] + np.ptp(_REACH) * (np.arange(size) + 0.5) / size
        rows, weights = np.arange(size) % count, np.exp(-(scores**2) / 2)
        moves = np.interp(scores, SCORES, smooth_logs(along)) - along[rows]
        slopes = (along @ logs / max(float(along @ along), 1e-300)).reshape(-1, 2)
        return replace(
            plain, rows=rows, moves=moves, slopes=slopes, weights=weights / weights.sum(), scores=scores
        )

    def yearly_damage(self, loads: Floats) -> list[Floats]:
        """Return that of each phase. `loads` is ln of a factor on all ranges, as (draws, loads)."""
        found = [np.zeros(loads.shape) for _ in range(self.phases)]
        for term, (of_counts, of_scales) in zip(self.terms, self.slopes, strict=True):
            scales = loads + (of_scales * self.moves)[:, None]
            found[term.phase] += term.damage(self.rows, of_counts * self.moves, scales)
        return found


def _direction(logs: Floats, danger: Floats) -> Floats:
    """Return the linear combination of the draws' logarithms that follows `danger` best."""
    spread = logs.std(axis=0)
    varying = logs[:, spread > 1e-10] / spread[spread > 1e-10]
    if not varying.size:
        return np.zeros(len(logs))
    sizes, axes = np.linalg.eigh(varying.T @ varying)
    kept = np.flatnonzero(sizes > 1e-8 * sizes[-1])[-max(min(_COMPONENTS, len(logs) // 20), 1) :]
    components = varying @ axes[:, kept] / np.sqrt(sizes[kept])
    return components @ (components.T @ danger) if danger.any() else components[:, -1]
