"""The reliability of Miner's limit state in one year, by each method.

The annual failure probability is given survival until that year: 1 - S(t) / S(t - 1). Survival is kept as a
logarithm, so both tails keep their digits.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtr, ndtri_exp

from uq.arrays import Floats
from uq.errors import ConvergenceError
from uq.reliability.design_point import DesignPoint, design_points, design_points_near, second_order_beta
from uq.reliability.factors import SCORES
from uq.reliability.limit_state import LimitState
from uq.reliability.probability import IMPORTANCE_POINTS, SUBSET_POINTS, with_sampling_error
from uq.reliability.rare_events import importance_sample, subset_sample
from uq.sampling.statistics import batch_sizes, jackknife_error

_SEARCH_AGAIN = 1.5  # in beta
_PASSED_BY = 0.5  # in beta: a design point this much further out than a known failure is not the nearest
_BEYOND_REACH = 12.0  # deviations of every variable at once; what cannot happen there is taken as impossible


@dataclass(frozen=True)
class Year:
    """The indices of one year, with their Monte Carlo errors. A certain outcome's are infinite."""

    annual: float
    cumulative: float
    annual_error: float = 0.0
    cumulative_error: float = 0.0


class Solver(Protocol):
    state: LimitState

    def year(self, end: float, shift: float = 0.0, span: float = 1.0) -> Year:
        """Of the year that ends at age `end`, with every stress multiplied by exp(shift).

        With another `span`, the annual index is that of so many years, given survival until their start.
        """


def _betas(log_survival: Floats, log_survival_before: Floats) -> tuple[Floats, Floats]:
    """Annual and cumulative. Once nothing survives, the annual index stays at minus infinity."""
    with np.errstate(invalid="ignore"):
        annual = np.where(
            np.isneginf(log_survival), -np.inf, np.minimum(log_survival - log_survival_before, 0)
        )
    return ndtri_exp(annual), ndtri_exp(np.minimum(log_survival, 0))


def _year_of(log_survival: Floats, log_survival_before: Floats) -> Year:
    """Each array holds the estimate, and then any estimates with a batch left out."""
    annual, cumulative = _betas(log_survival, log_survival_before)
    errors = [
        float(jackknife_error(b[1:])) if len(b) > 2 and np.isfinite(b).all() else 0.0
        for b in (annual, cumulative)
    ]
    return Year(float(annual[0]), float(cumulative[0]), *errors)


class ClosedForm:
    """Exact for lognormal factors on one slope: a normal tail for each draw of the loads, and their mean."""

    def __init__(self, state: LimitState) -> None:
        self.state = state
        self._known: dict[tuple[float, float], Floats] = {}
        powers = np.array(
            [1.0 if factor.side == "life" else -(state.slope or 0.0) for factor in state.factors]
        )
        logs = np.array([factor.logs for factor in state.factors]).reshape(-1, len(SCORES))
        spreads = powers * (logs[:, -1] - logs[:, 0]) / (SCORES[-1] - SCORES[0])
        count = len(state.factors)
        self._mean = float(powers @ logs.mean(axis=1)) + state.life_offset
        self.std = float(np.sqrt(spreads @ state.score_correlation[:count, :count] @ spreads))
        self._loads = [loads if state.has_drawn_loads else loads[:1] for loads in state.drawn_loads()]

    @staticmethod
    def applies_to(state: LimitState) -> bool:
        lognormal = state.slope is not None and all(factor.is_lognormal for factor in state.factors)
        return lognormal or not state.variables

    def _scores(self, years: float, shift: float) -> Floats:
        margin = self._mean - np.log(self.state.damage(years, [loads + shift for loads in self._loads]))
        return np.atleast_1d(margin / self.std if self.std else np.where(margin > 1e-12, np.inf, -np.inf))

    def shift_for_score(self, years: float, score: float) -> float:
        """The shift at which the median draw is `score` deviations from failure."""
        return float((np.median(self._scores(years, 0.0)) - score) * self.std / (self.state.slope or 1.0))

    def effective_draws(self, years: float, shift: float = 0.0) -> float:
        """How many draws carry the rarer outcome. With few, its probability would rest on counting them."""
        if not self.state.has_drawn_loads:
            return np.inf
        scores = self._scores(years, shift)
        logs = log_ndtr(-scores if np.median(scores) >= 0 else scores)
        return float(np.exp(2 * logsumexp(logs) - logsumexp(2 * logs))) if self.std else 0.0

    def _log_survival(self, years: float, shift: float) -> Floats:
        if years <= 0:
            return np.zeros(1)
        if (years, shift) not in self._known:
            self._known[years, shift] = _log_mean_survival(self._scores(years, shift))
        return self._known[years, shift]

    def year(self, end: float, shift: float = 0.0, span: float = 1.0) -> Year:
        return _year_of(self._log_survival(end, shift), self._log_survival(end - span, shift))


def _log_mean_survival(scores: Floats) -> Floats:
    if len(scores) == 1:
        return log_ndtr(scores)
    sizes = np.array(batch_sizes(len(scores)))

    def means(values: Floats) -> Floats:
        sums = np.add.reduceat(values, np.cumsum(sizes) - sizes)
        return np.append(sums.sum() / len(scores), (sums.sum() - sums) / (len(scores) - sizes))

    if scores.mean() >= 0:
        return np.log1p(-means(ndtr(-scores)))
    logs = log_ndtr(scores)
    with np.errstate(divide="ignore"):
        return logs.max() + np.log(means(np.exp(logs - logs.max())))


def certain_beta(state: LimitState, years: float, shift: float) -> float | None:
    """Infinity where no variable can reach failure, minus infinity where none can avoid it."""
    if years <= 0:
        return np.inf
    worst, best = state.margin(np.outer([_BEYOND_REACH, -_BEYOND_REACH], state.worst_point), years, shift)
    return np.inf if worst > 0 else -np.inf if best <= 0 else None


def _crossings(state: LimitState, years: float, shift: float) -> Floats:
    """Where the limit state cuts each axis and the line to the worst case: a start for each mode."""
    ends = _BEYOND_REACH * np.vstack([state.worst_point, np.diag(state.worst_point)])
    lines = ends[:, None, :] * np.linspace(-1, 1, 97)[:, None]
    failed = state.margin(lines.reshape(-1, ends.shape[1]), years, shift).reshape(len(ends), -1) <= 0
    cut = failed[:, 0] != failed[:, -1]
    return lines[cut, (failed[cut] != failed[cut, :1]).argmax(axis=1)]


class Form:
    """FORM or SORM on the cumulative probability. Each search starts from the design points of the last."""

    def __init__(self, state: LimitState, second_order: bool = False) -> None:
        self.state, self._second_order = state, second_order
        self._found: dict[tuple[float, float], DesignPoint | float] = {}
        self._may_have_rivals = not ClosedForm.applies_to(state) or state.has_drawn_loads
        self._starts: list[Floats] = [] if self._may_have_rivals else [np.zeros(len(state.variables))]
        self._searched_beta = 0.0

    def all_design_points(self, years: float, shift: float) -> list[DesignPoint]:
        margin = partial(self.state.margin, years=years, shift=shift)
        found = design_points_near(margin, self._starts)
        # A point that has moved far may have been overtaken by one that did not matter before.
        if not found or (self._may_have_rivals and abs(found[0].beta - self._searched_beta) > _SEARCH_AGAIN):
            found = design_points(margin, _crossings(self.state, years, shift))
            self._searched_beta = found[0].beta
        if self.state.has_cut_off:
            nearest = np.linalg.norm(_crossings(self.state, years, shift), axis=1).min(initial=np.inf)
            if abs(found[0].beta) > nearest + _PASSED_BY:
                cause = "FORM does not see the failure that lies beyond the cut-off of the S-N curve"
                raise ConvergenceError(cause, "Leave reliability.method out.")
        self._starts = [centre.point for centre in found]
        return found

    def design_point(self, years: float, shift: float = 0.0) -> DesignPoint | float:
        if (years, shift) not in self._found:
            self._found[years, shift] = (
                certain_beta(self.state, years, shift) or self.all_design_points(years, shift)[0]
            )
        return self._found[years, shift]

    def _beta(self, years: float, shift: float) -> float:
        found = self.design_point(years, shift)
        if not isinstance(found, DesignPoint):
            return found
        margin = partial(self.state.margin, years=years, shift=shift)
        return second_order_beta(margin, found) if self._second_order else found.beta

    def year(self, end: float, shift: float = 0.0, span: float = 1.0) -> Year:
        now, before = self._beta(end, shift), self._beta(end - span, shift)
        if before < now - 1e-6:
            cause = "the search gave a failure probability that falls with time"
            raise ConvergenceError(cause, "Sample it instead.")
        year = _year_of(log_ndtr(np.array([now])), log_ndtr(np.array([before])))
        error = self._error_from_draws(end, shift)
        return Year(year.annual, year.cumulative, error, error)

    def _error_from_draws(self, years: float, shift: float) -> float:
        """The standard error of the loads' quantile at the design point, carried into beta."""
        found = self.design_point(years, shift)
        if not (self.state.has_drawn_loads and isinstance(found, DesignPoint)):
            return 0.0
        count, score = max(len(phase.loads) for phase in self.state.phases), abs(found.point[-1])
        return error_from_draws(count, score, abs(found.direction[-1]))


def error_from_draws(count: int, score: float, influence: float) -> float:
    """Of beta, from that of the loads' quantile at this normal score. `influence` is beta's slope by it."""
    share = max(float(ndtr(-score)), min(10 / count, 0.3))
    reached = -float(ndtri_exp(np.log(share)))
    error = np.sqrt(share * (1 - share) / count * 2 * np.pi) * np.exp(reached**2 / 2)
    return float(influence * error * (1 + max(score - reached, 0)))


class Sampling:
    """Importance or subset sampling. Both ends of a year are judged on the same points."""

    def __init__(self, state: LimitState, seed: int, subset: bool = False) -> None:
        self.state, self._seed, self._subset = state, seed, subset
        self._form = Form(state)
        self._known: dict[tuple[float, float, float], Year] = {}

    def year(self, end: float, shift: float = 0.0, span: float = 1.0) -> Year:
        if (end, shift, span) not in self._known:
            self._known[end, shift, span] = self._sampled(end, shift, span)
        return self._known[end, shift, span]

    def _centres(self, years: float, shift: float) -> list[Floats]:
        """The design points. At a cut-off there may be none, so the known failures are centres too."""
        if not self.state.has_cut_off:
            return [found.point for found in self._form.all_design_points(years, shift)]
        centres = list(_crossings(self.state, years, shift))
        with suppress(ConvergenceError):
            centres += [found.point for found in self._form.all_design_points(years, shift)]
        return centres

    def _sampled(self, end: float, shift: float, span: float) -> Year:
        if certain := certain_beta(self.state, end, shift):
            return Year(certain, certain)
        dimension = len(self.state.variables)
        now, before = (
            partial(self.state.margin, years=max(years, 0), shift=shift) for years in (end, end - span)
        )
        failure_is_rare = now(np.zeros((1, dimension)))[0] > 0
        if not self._subset:
            sample = importance_sample(self._centres(end, shift), IMPORTANCE_POINTS, self._seed)
        else:
            rare = now if failure_is_rare else lambda points: -before(points)
            sample = subset_sample(rare, dimension, SUBSET_POINTS, self._seed)
        failed, failed_before = now(sample.points) <= 0, before(sample.points) <= 0
        within = sample.probability(failed & ~failed_before)
        with np.errstate(divide="ignore", invalid="ignore"):
            survival = (
                np.log1p(-sample.probability(failed))
                if failure_is_rare
                else np.log(sample.probability(~failed))
            )
            annual, cumulative = _betas(survival, survival + np.log1p(within / np.exp(survival)))
        (annual_beta, annual_error), (beta, error) = (
            with_sampling_error(annual),
            with_sampling_error(cumulative),
        )
        return Year(annual_beta, beta, annual_error, error)
