"""A straight S-N curve by censored maximum likelihood, and how well the tests fix it."""

from dataclasses import dataclass

import numpy as np
import scipy  # it loads scipy.stats, which is slow, on first use
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import minimize
from scipy.special import log_ndtr, ndtr, ndtri

from uq.arrays import Floats
from uq.errors import ConvergenceError, InputError
from uq.reliability.factors import SCORES
from uq.sampling.design import sobol_points

_ONE_LEVEL = 0.005  # decades; ranges closer than this are one level
_LEAST_STD = 1e-6
_POINTS, _FREEDOM = 2**14, 3  # of the integration over the likelihood
_LOG_ROOT_2PI = np.log(2 * np.pi) / 2


@dataclass(frozen=True, eq=False)
class Specimens:
    """In logarithms to base 10."""

    log_ranges: Floats
    log_cycles: Floats
    run_out: NDArray[np.bool_]

    @classmethod
    def of(cls, ranges: ArrayLike, cycles: ArrayLike, run_out: ArrayLike | None) -> "Specimens":
        stress, life = np.asarray(ranges, dtype=float), np.asarray(cycles, dtype=float)
        stood = np.zeros(stress.shape, bool) if run_out is None else np.asarray(run_out)
        if not (stress.ndim == 1 and stress.shape == life.shape == stood.shape):
            raise InputError("ranges, cycles and run_out differ in length", "Give one of each a specimen.")
        if not (good := np.isfinite(stress + life) & (stress > 0) & (life > 0)).all():
            cause = f"the range or the cycles at position {good.argmin()} are missing or not above 0"
            raise InputError(cause, "Correct that specimen, or remove it.")
        if not all(mark in (0, 1) for mark in stood.tolist()):
            raise InputError("run_out holds more than true and false", "Give True for one that did not fail.")
        return cls(np.log10(stress), np.log10(life), stood.astype(bool))

    @property
    def failed_ranges(self) -> Floats:
        return self.log_ranges[~self.run_out]

    @property
    def levels(self) -> int:
        """How many different ranges gave failures."""
        steps = np.round((self.failed_ranges - self.failed_ranges.min()) / (2 * _ONE_LEVEL))
        return len(np.unique(steps))

    def require_failures(self, fewest: int) -> None:
        if not (count := len(self.failed_ranges)):
            cause = "no specimen failed, and run-outs alone only show that the curve lies above them"
            raise InputError(cause, "Add tests at higher ranges, or check which are marked as run-outs.")
        if count < fewest:
            cause = f"{count} of the specimens failed, and this curve needs at least {fewest} failures"
            raise InputError(cause, "Add tests at higher ranges, or fit fewer parameters.")

    def log_likelihood(self, means: Floats, std: Floats | float) -> Floats:
        """Of log10 N, for `means` whose last axis is the specimens."""
        scores = (self.log_cycles - means) / std
        failing = -(scores**2) / 2 - np.log(std) - _LOG_ROOT_2PI
        return failing[..., ~self.run_out].sum(axis=-1) + log_ndtr(-scores[..., self.run_out]).sum(axis=-1)


@dataclass(frozen=True, eq=False)
class StraightDraws:
    """Curves that the tests leave possible. `std` is the scatter of a new specimen about each."""

    log_a: Floats
    m: Floats
    std: Floats
    weights: Floats

    def log_cycles(self, log_ranges: Floats, deviations: float) -> Floats:
        """(draws, ranges), so many deviations below each mean curve."""
        return (self.log_a - deviations * self.std)[:, None] - self.m[:, None] * log_ranges

    def predicted(self, means: Floats) -> Floats:
        """Quantiles at SCORES of a new specimen's log10 N, where each curve's mean is `means`."""
        centre, width = self.weights @ means, np.exp(self.weights @ np.log(self.std))
        grid = centre + width * np.sinh(np.linspace(-7, 7, 281))
        scores = (grid[:, None] - means) / self.std
        below, above = ndtr(scores) @ self.weights, ndtr(-scores) @ self.weights
        reached = np.where(below < 0.5, ndtri(below.clip(1e-300, 1)), -ndtri(above.clip(1e-300, 1)))
        return np.interp(SCORES, reached, grid)


@dataclass(frozen=True, eq=False)
class SNFit:
    """log10 N = log_a - m log10(range) + a normal error of deviation `std`."""

    m: float
    log_a: float
    std: float
    log_likelihood: float
    specimens: Specimens
    slope_is_fixed: bool

    def draws(self, seed: int = 1) -> StraightDraws:
        """The likelihood under the prior 1 / std. Without run-outs that gives Student's exact intervals.

        It is integrated by importance sampling, over ln std and the line's shifts in units of that std.
        """
        tests, rng, centre = self.specimens, np.random.default_rng(seed), self.specimens.failed_ranges.mean()
        count, lines = len(tests.failed_ranges), 1 if self.slope_is_fixed else 2
        spreads = [2.0 * max(count - lines, 1), count, np.sum((tests.failed_ranges - centre) ** 2)]
        mean, root = np.zeros(lines + 1), np.diag(np.array(spreads[: lines + 1]) ** -0.5)
        for size in (_POINTS // 4, _POINTS):
            scores = scipy.stats.t.ppf(sobol_points(size, lines + 1, rng).clip(1e-9, 1 - 1e-9), _FREEDOM)
            points = mean + scores @ root.T
            std = self.std * np.exp(points[:, 0].clip(-30, 30))
            turn = std * points[:, 2] if lines == 2 else np.zeros(size)
            log_a, m = self.log_a + std * points[:, 1] + turn * centre, self.m + turn
            logs = tests.log_likelihood(log_a[:, None] - m[:, None] * tests.log_ranges, std[:, None])
            logs += lines * np.log(std) - scipy.stats.t.logpdf(scores, _FREEDOM).sum(axis=1)
            weights = np.exp(logs - logs.max())
            weights /= weights.sum()
            mean = weights @ points
            root = np.linalg.cholesky(
                (points - mean).T * weights @ (points - mean) + 1e-12 * np.eye(lines + 1)
            )
            root[0] *= 1.5  # the rare failures of a new specimen come from a large std
        return StraightDraws(log_a, m, std, weights)


def fit_sn_curve(
    ranges: ArrayLike, cycles: ArrayLike, run_out: ArrayLike | None = None, m: float | None = None
) -> SNFit:
    """By maximum likelihood. `run_out` is true for a specimen that had not failed; `m` fixes the slope.

    `std` is that of maximum likelihood too, and so a little low for few specimens.

    >>> fit = fit_sn_curve([200, 200, 100, 100, 60], [1e5, 2e5, 9e5, 1.6e6, 5e6], [0, 0, 0, 0, 1])
    >>> round(fit.m, 2), round(fit.log_a, 2), round(fit.std, 2)
    (3.25, 12.61, 0.14)
    """
    tests = Specimens.of(ranges, cycles, run_out)
    if m is not None and not 0 < m < np.inf:
        raise InputError(f"{m} is no slope", "Give an m above 0.")
    tests.require_failures(2)
    if m is None and tests.levels < 2:
        cause = "every failure is at one stress level, which gives no slope"
        raise InputError(cause, "Fix the slope with m, such as 3 for welded steel, or test at another level.")
    tests.require_failures(3 if m is None else 2)
    centre = tests.failed_ranges.mean()
    columns = np.column_stack([np.ones(len(tests.log_ranges)), centre - tests.log_ranges])[:, : 1 if m else 2]
    line, std = _censored_regression(
        columns, tests.log_cycles - (m or 0) * (centre - tests.log_ranges), tests.run_out
    )
    slope = float(m or line[1])
    if slope <= 0:
        raise InputError(
            "life does not fall as the range rises", "Check the columns, or fix the slope with m."
        )
    log_a = float(line[0] + slope * centre)
    likelihood = float(tests.log_likelihood(log_a - slope * tests.log_ranges, std))
    return SNFit(slope, log_a, std, likelihood, tests, m is not None)


def _censored_regression(
    columns: Floats, values: Floats, censored: NDArray[np.bool_]
) -> tuple[Floats, float]:
    """In the coefficients over the deviation, and its inverse, the log-likelihood is concave."""
    start = np.linalg.lstsq(columns[~censored], values[~censored], rcond=None)[0]
    residuals = values - columns @ start
    unit = float(np.sqrt(np.mean(np.where(censored, residuals.clip(0), residuals) ** 2)))
    if unit < _LEAST_STD:
        raise InputError(
            "the failures lie exactly on a line, which gives no scatter", "Give the measured cycles."
        )
    norms = np.sqrt(np.mean(columns**2, axis=0))
    rows, failures = np.column_stack([-columns / norms, residuals / unit]), np.sum(~censored)

    def cost(trial: Floats) -> tuple[float, Floats]:
        scores = rows @ trial
        standing = log_ndtr(-scores)
        pulls = np.where(censored, np.exp(-(scores**2) / 2 - _LOG_ROOT_2PI - standing), scores)
        gradient = pulls @ rows
        gradient[-1] -= failures / trial[-1]
        total = np.where(censored, -standing, scores**2 / 2).sum() - failures * np.log(trial[-1])
        return total / len(rows), gradient / len(rows)

    bounds = [(None, None)] * len(start) + [(1e-6, None)]
    found = minimize(
        cost, np.append(0 * start, 1.0), jac=True, bounds=bounds, options={"ftol": 1e-16, "gtol": 1e-11}
    )
    if np.abs(found.jac).max() > 1e-5:
        raise ConvergenceError("the fit of the S-N curve did not converge", "Fix the slope with m.")
    std = unit / found.x[-1]
    return start + found.x[:-1] / norms * std, float(std)
