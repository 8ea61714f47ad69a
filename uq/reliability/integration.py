"""Miner's limit state by numerical integration over its two sides, the load and the life.

A cut-off makes the damage jump where a range passes it, and leaves it flat below. A search for a design point
cannot see across such a jump. This integral needs only that the damage never falls as the load rises.
"""

from functools import cached_property, reduce

import numpy as np
from scipy.special import ndtr, ndtri

from uq.arrays import Floats
from uq.reliability.factors import SCORES, Side, extended_to
from uq.reliability.limit_state import LimitState, years_lived
from uq.reliability.solvers import Year, certain_beta, error_from_draws
from uq.reliability.widened_draws import WidenedDraws, scale_together

_TAIL = np.arange(9.1, 37.05, 0.1)  # beyond a score of 37, a probability is below the smallest float
_NODES = np.concatenate([-_TAIL[::-1], np.linspace(-9, 9, 901), _TAIL])
_WEIGHTS = np.exp(-(SCORES**2) / 2) / np.exp(-(SCORES**2) / 2).sum()
_LEAST_SPREAD = 1e-9  # of a certain side, so that its curve can be inverted
_WIDENED, _LOAD_STEP, _GOLDEN = 512, 0.2, 0.6180339887498949
_LEAST_CHANCE, _YEARS_AHEAD = 1e-13, 10.0
_BESIDE_JUMP = np.array([[-1e-11], [1e-11]])


class Integration:
    """Exact to about 0.001 in beta, for any S-N curve and any distributions.

    Where it `is_by_draw`, the draws of the loads are a third variable, and add their own error.
    """

    def __init__(self, state: LimitState) -> None:
        self.state = state
        self._known: dict[tuple[float, float, float], Year] = {}
        self._load_curves: dict[bytes, Floats] = {}
        self._yearly: dict[float, tuple[Floats, list[Floats]]] = {}
        self.is_by_draw = state.has_cut_off and state.has_drawn_loads and not scale_together(state)

    @staticmethod
    def applies_to(state: LimitState) -> bool:
        """Whether all correlated factors are lognormal and act on the same side."""
        factors = state.factors
        return all(
            factors[one].side == factors[other].side and factors[one].is_lognormal
            for one, other in zip(*np.nonzero(state.score_correlation), strict=True)
            if one != other
        )

    def year(self, end: float, shift: float = 0.0, span: float = 1.0) -> Year:
        if (end, shift, span) not in self._known:
            certain = certain_beta(self.state, end, shift)
            found = Year(certain, certain) if certain else None
            if found is None and self.is_by_draw:
                found = self._over_draws(end, shift, span)
            self._known[end, shift, span] = found or self._integrated(end, shift, span)
        return self._known[end, shift, span]

    def likeliest_load(self, years: float, shift: float) -> float:
        """Return the factor on the nominal ranges with which a failure by then is likeliest."""
        scores = np.unique(self._edges(years, shift))
        life = np.interp(self._log_damage(scores, years, shift), self._life, _NODES)
        nearest = scores[np.hypot(scores, np.minimum(life, 0)).argmin()]
        return float(np.exp(np.interp(nearest, _NODES, self._load(years)) + self.state.load_offset))

    def _integrated(self, end: float, shift: float, span: float) -> Year:
        """Both ends of the year are judged on the same cells of the load's score."""
        ages = [end, end - span] if end > span else [end]
        edges = np.unique(np.concatenate([self._edges(age, shift) for age in ages]))
        middles, masses = (edges[1:] + edges[:-1]) / 2, _between(edges[:-1], edges[1:])
        now, *earlier = (np.interp(self._log_damage(middles, age, shift), self._life, _NODES) for age in ages)
        now, before = _unbounded(now), _unbounded(earlier[0]) if earlier else np.full(len(now), -np.inf)
        failing = masses * ndtr(now)
        survived, within = float(masses @ ndtr(-now)), float(masses @ _between(np.minimum(before, now), now))
        annual, cumulative = _index(within, survived), _index(failing.sum(), survived)
        if not (self.state.has_drawn_loads and np.isfinite(cumulative)):
            return Year(annual, cumulative)
        rare = failing if cumulative > 0 else masses * ndtr(-now)
        error = self._error_from_draws(abs(rare @ middles / rare.sum()), abs(cumulative), end)
        return Year(annual, cumulative, error, error)

    def _over_draws(self, end: float, shift: float, span: float) -> Year | None:
        """Return the year from each draw's own damage; None if failure or survival is beyond their reach."""
        draws = self._widened
        if shift not in self._yearly:
            self._yearly = {at: own for at, own in self._yearly.items() if at == 0}
            self._yearly[shift] = self._on_cells(draws, shift, _LOAD_STEP)
        masses, yearly = self._yearly[shift]
        now = self._life_scores(yearly, end)
        before = self._life_scores(yearly, end - span) if end > span else np.full(now.shape, -np.inf)
        failed, survived, within = (
            draws.weights * (masses * own).sum(axis=1)
            for own in (ndtr(now), ndtr(-now), _between(before, now))
        )
        if min(failed.sum(), survived.sum()) < _LEAST_CHANCE:
            return None
        within = within.clip(1e-300)
        annual, cumulative = (_index(own.sum(), survived.sum()) for own in (within, failed))
        count = max(len(phase.loads) for phase in self.state.phases)

        def error(chances: Floats, beta: float) -> float:
            """Return that of the weighted draws, and that of the draws which they were made of."""
            score, level = abs(chances @ draws.scores) / chances.sum(), max(abs(beta), 1.0)
            noise = np.sqrt(np.sum(np.diff(chances, 2) ** 2) / 6) / chances.sum() / level
            return float(np.hypot(noise, error_from_draws(count, score, min(score / level, 1.0))))

        return Year(annual, cumulative, error(within, annual), error(failed, cumulative))

    @cached_property
    def _widened(self) -> WidenedDraws:
        years = self.state.phases[-1].start + _YEARS_AHEAD

        def danger(draws: WidenedDraws) -> Floats:
            masses, yearly = self._on_cells(draws, 0.0, 4 * _LOAD_STEP, staggered=False)
            return (masses * ndtr(self._life_scores(yearly, years).clip(-30, 30))).sum(axis=1)

        is_certain = _spread(self._load_factors) < _LEAST_SPREAD
        return WidenedDraws.of(self.state, _WIDENED * (64 if is_certain else 1), danger)

    def _on_cells(
        self, draws: WidenedDraws, shift: float, step: float, staggered: bool = True
    ) -> tuple[Floats, list[Floats]]:
        """Return the weight of each value of the load factors, and each phase's yearly damage there.

        Each draw has the values at other scores, so that together they find where the damage jumps.
        """
        offsets = np.arange(len(draws.rows))[:, None] * _GOLDEN % 1 * staggered
        is_certain = _spread(self._load_factors) < _LEAST_SPREAD
        scores = 0 * offsets if is_certain else np.arange(-6, 8.5, step) + step * offsets
        masses = np.exp(-(scores**2) / 2)
        loads = np.interp(scores, SCORES, self._load_factors) + shift
        return masses / masses.sum(axis=1, keepdims=True), draws.yearly_damage(loads)

    def _life_scores(self, yearly: list[Floats], years: float) -> Floats:
        lived = years_lived([phase.start for phase in self.state.phases], np.array(years))
        damage = sum((own * rate for own, rate in zip(lived, yearly, strict=True)), np.array(1e-290))
        return _unbounded(np.interp(np.log(damage) - self.state.life_offset, self._life, _NODES))

    def _log_damage(self, scores: Floats, years: float, shift: float) -> Floats:
        load = np.interp(scores, _NODES, self._load(years)) + shift
        damage = self.state.damage(years, [load + centre for centre in self.state.centres])
        return np.log(damage) - self.state.life_offset

    def _edges(self, years: float, shift: float) -> Floats:
        """Return scores of the load between which neither side's score changes much."""
        jumps = [
            (phase.rate.jumps - centre - shift + _BESIDE_JUMP).ravel()
            for phase, centre in zip(self.state.phases, self.state.centres, strict=True)
        ]
        scores = np.union1d(_NODES, np.interp(np.concatenate(jumps), self._load(years), _NODES))
        damage = np.maximum.accumulate(self._log_damage(scores, years, shift))
        return np.concatenate([scores, np.interp(self._life, damage, scores)])

    @cached_property
    def _life(self) -> Floats:
        return _on_nodes(self._sum_of("life"))

    @cached_property
    def _load_factors(self) -> Floats:
        return self._sum_of("load")

    def _load(self, years: float) -> Floats:
        """Return the logarithm of the factor on all ranges, at each node."""
        drawn = self.state.drawn_logs(years)
        if (key := drawn.tobytes()) not in self._load_curves:
            self._load_curves[key] = _on_nodes(_independent_sum(self._load_factors, drawn))
        return self._load_curves[key]

    def _sum_of(self, side: Side) -> Floats:
        """Return the logarithm of the product of one side's factors, at SCORES."""
        factors, count = self.state.factors, len(self.state.factors)
        normal = np.array([one.side == side and one.is_lognormal for one in factors], dtype=float)
        logs = np.array([one.logs for one in factors]).reshape(count, len(SCORES))
        spreads = normal * (logs[:, -1] - logs[:, 0]) / np.ptp(SCORES)
        std = np.sqrt(max(spreads @ self.state.score_correlation[:count, :count] @ spreads, 0))
        others = (np.sort(one.logs) for one in factors if one.side == side and not one.is_lognormal)
        return reduce(_independent_sum, others, normal @ logs.mean(axis=1) + std * SCORES)

    def _error_from_draws(self, load_score: float, beta: float, years: float) -> float:
        """`load_score` is the mean score of the whole load side in the rarer outcome."""
        drawn, factors = _spread(self.state.drawn_logs(years)), _spread(self._load_factors)
        share = drawn / max(float(np.hypot(drawn, factors)), _LEAST_SPREAD)
        count = max(len(phase.loads) for phase in self.state.phases)
        return error_from_draws(count, share * load_score, share * min(load_score / max(beta, 1.0), 1.0))


def _independent_sum(first: Floats, second: Floats) -> Floats:
    """Return the quantiles at SCORES of the sum of two independent variables, given theirs."""
    narrow, wide = sorted((first, second), key=_spread)
    if _spread(narrow) < _LEAST_SPREAD:
        return wide + narrow.mean()
    length = np.hypot(_spread(narrow), _spread(wide))
    sums = np.sum([np.interp(SCORES * _spread(one) / length, SCORES, one) for one in (narrow, wide)], axis=0)
    of_wide = np.interp(sums[:, None] - narrow, _on_nodes(wide), _NODES)
    below, above = ndtr(of_wide) @ _WEIGHTS, ndtr(-of_wide) @ _WEIGHTS
    scores, distinct = np.unique(np.where(below < above, ndtri(below), -ndtri(above)), return_index=True)
    return extended_to(SCORES, scores, sums[distinct])


def _spread(logs: Floats) -> float:
    return float(np.sqrt(_WEIGHTS @ (logs - _WEIGHTS @ logs) ** 2))


def _on_nodes(logs: Floats) -> Floats:
    return np.maximum.accumulate(extended_to(_NODES, SCORES, logs)) + _LEAST_SPREAD * _NODES


def _unbounded(scores: Floats) -> Floats:
    return np.where(np.abs(scores) < _NODES[-1], scores, np.copysign(np.inf, scores))


def _between(low: Floats, high: Floats) -> Floats:
    """Return the normal probability between two scores, with all its digits in either tail."""
    return np.where(low > 0, ndtr(-low) - ndtr(-high), ndtr(high) - ndtr(low))


def _index(failed: float, survived: float) -> float:
    if not survived > 0:
        return -np.inf
    rarer = min(failed, survived) / (failed + survived)
    return float(-ndtri(rarer) if failed < survived else ndtri(rarer))
