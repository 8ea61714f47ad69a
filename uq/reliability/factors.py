"""Positive random factors as smooth functions of a standard normal variable.

The limit state is written in their logarithms: FORM on plain, badly scaled values goes wrong in silence.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.special import ndtr, ndtri

from uq.arrays import Floats
from uq.sampling.distributions import Marginal

Side = Literal["load", "life"]
_STEP, _REACH = 0.125, 9.0
SCORES = np.arange(-_REACH, _REACH + _STEP / 2, _STEP)
_DENSITY = np.exp(-(SCORES**2) / 2) / np.exp(-(SCORES**2) / 2).sum()
_STRAIGHT = 1e-10  # how far a table of logarithms may be from a line, and count as one
_TAIL_DRAWS = 10  # the fewest draws beyond a quantile for it to be trusted
_LEAST_PROBABILITY = 1e-12  # a truncated distribution's quantiles are rounding noise beyond this


@dataclass(frozen=True, eq=False)
class Factor:
    """It multiplies the stress ranges ("load") or the life ("life"). `logs` is its logarithm at SCORES."""

    name: str
    side: Side
    logs: Floats
    is_lognormal: bool

    @classmethod
    def lognormal(cls, name: str, side: Side, cov: float) -> "Factor":
        """With a mean of 1."""
        variance = np.log1p(cov**2)
        return cls(name, side, np.sqrt(variance) * SCORES - variance / 2, True)

    @classmethod
    def of(cls, name: str, side: Side, marginal: Marginal) -> "Factor":
        family = marginal.getImplementation().getClassName()
        if family == "Dirac":
            return cls(name, side, np.full(len(SCORES), np.log(marginal.getMean()[0])), True)
        if family == "LogNormal":
            mu, sigma, _ = marginal.getParameter()
            return cls(name, side, mu + sigma * SCORES, True)
        tails = ndtr(-np.abs(SCORES))
        values = np.array(
            [marginal.computeScalarQuantile(p, bool(u > 0)) for p, u in zip(tails, SCORES, strict=True)]
        )
        # Beyond its numerical range OpenTURNS returns that range's end, even for an unbounded family.
        bounds = marginal.getRange()
        inside = (values > max(bounds.getLowerBound()[0], 0)) & (values < bounds.getUpperBound()[0])
        trusted = inside & (tails >= (_LEAST_PROBABILITY if family == "TruncatedDistribution" else 0))
        return cls(name, side, extended_to(SCORES, SCORES[trusted], np.log(values[trusted])), False)

    def scaled(self, exponent: float, log_divisor: float) -> "Factor":
        return replace(self, logs=exponent * (self.logs - log_divisor))

    @property
    def log_mean(self) -> float:
        return float(_DENSITY @ self.logs)

    @property
    def log_std(self) -> float:
        return float(np.sqrt(_DENSITY @ (self.logs - self.log_mean) ** 2))


def smooth_logs(draws: Floats, tails: Floats | None = None) -> Floats:
    """A curve through the quantiles of logarithmic draws. Beyond them it is lognormal, or parallel to
    `tails`."""
    reach = float(np.clip(-ndtri(min(_TAIL_DRAWS / len(draws), 0.3)), 0.5, 3.5))
    scores = np.linspace(-reach, reach, 2 * int(np.ceil(reach)) + 1)
    quantiles = np.quantile(draws, ndtr(scores))
    if tails is None:
        beyond = extended_to(SCORES, scores, quantiles)
    else:
        beyond = tails + np.interp(SCORES, scores, quantiles - np.interp(scores, SCORES, tails))
    return np.where(np.abs(SCORES) <= reach, PchipInterpolator(scores, quantiles)(SCORES), beyond)


def extended_to(wanted: Floats, scores: Floats, logs: Floats) -> Floats:
    """Return `logs` at the `wanted` scores, going on straight beyond their own."""
    below = (logs[1] - logs[0]) / (scores[1] - scores[0]) * np.minimum(wanted - scores[0], 0)
    above = (logs[-1] - logs[-2]) / (scores[-1] - scores[-2]) * np.maximum(wanted - scores[-1], 0)
    return np.interp(wanted, scores, logs) + below + above


class LogCurves:
    """Evaluates several tabulated logarithms at once, each at its own score. Straight beyond the table."""

    def __init__(self, logs: Floats) -> None:
        # Most inputs are lognormal, and their straight lines need no table.
        self._level, self._slope = logs[:, len(SCORES) // 2], (logs[:, -1] - logs[:, 0]) / (2 * _REACH)
        lines = self._level[:, None] + self._slope[:, None] * SCORES
        self._bent = np.flatnonzero(~(np.abs(logs - lines).max(axis=1) < _STRAIGHT))
        if len(self._bent):
            pieces = CubicSpline(SCORES, logs[self._bent], axis=1, bc_type="natural").c
            self._pieces = np.ascontiguousarray(pieces.transpose(0, 2, 1).reshape(4, -1))
            self._first_piece = np.arange(len(self._bent)) * (len(SCORES) - 1)

    def __call__(self, scores: Floats) -> Floats:
        """`scores` and the result are (points, curves)."""
        found = self._level + self._slope * scores
        if len(self._bent):
            found[:, self._bent] = self._on_splines(scores[:, self._bent])
        return found

    def _on_splines(self, scores: Floats) -> Floats:
        inside = np.minimum(np.maximum(scores, -_REACH), _REACH - 1e-9)
        piece = ((inside + _REACH) / _STEP).astype(np.intp)
        offset = inside + _REACH - piece * _STEP
        cubic, square, slope, level = self._pieces.take(piece + self._first_piece, axis=1)
        return ((cubic * offset + square) * offset + slope) * offset + level + slope * (scores - inside)
