"""Paris's law from measured crack paths: one slope, and a constant that differs between specimens."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import scipy  # it loads scipy.stats, which is slow, on first use
from scipy.optimize import minimize_scalar
from scipy.special import ndtr

from uq.arrays import Floats
from uq.errors import InputError

Intensity = Callable[[Floats], Floats]  # the range of K at a depth
Path = tuple[Floats, Floats]  # rising cycles, and the rising depths then
FEWEST_SPECIMENS = 3
_SLOPES = (1.0, 10.0)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


@dataclass(frozen=True, eq=False)
class ParisFit:
    m: float
    log_constants: Floats  # ln C of each specimen

    def log_c(self, scores: Floats) -> Floats:
        """Quantiles of a new specimen's ln C, at normal scores: Student's t, since the specimens are few."""
        count = len(self.log_constants)
        student = -np.sign(scores) * scipy.stats.t.ppf(ndtr(-np.abs(scores)), count - 1)
        return self.log_constants.mean() + self.log_constants.std(ddof=1) * np.sqrt(1 + 1 / count) * student

    def cycles(self, depths: Floats, intensity: Intensity, scores: Floats) -> Floats:
        """Quantiles of the cycles that a new specimen takes from the first of `depths` to the last."""
        return _Steps([(depths, depths)], intensity).integrals(self.m).sum() / np.exp(self.log_c(-scores))


class _Steps:
    """From each reading to the next."""

    def __init__(self, paths: Sequence[Path], intensity: Intensity) -> None:
        low, high = (
            np.concatenate([depths[part] for _, depths in paths]) for part in (np.s_[:-1], np.s_[1:])
        )
        self.cycles = np.concatenate([np.diff(cycles) for cycles, _ in paths])
        self.specimen = np.repeat(np.arange(len(paths)), [len(cycles) - 1 for cycles, _ in paths])
        self._halves = (high - low) / 2
        self._logs = np.log(intensity((low + self._halves)[:, None] + self._halves[:, None] * _NODES))

    def integrals(self, m: float) -> Floats:
        return self._halves * (np.exp(-m * self._logs) @ _WEIGHTS)


def fit_paris(paths: Sequence[Path], intensity: Intensity, m: float | None = None) -> ParisFit:
    """The slope is that which keeps ln C steadiest along each path; a specimen's C gives its whole life."""
    steps = _Steps(paths, intensity)
    counts = np.bincount(steps.specimen)

    def scatter(slope: float) -> float:
        logs = np.log(steps.integrals(slope) / steps.cycles)
        return float(np.sum((logs - (np.bincount(steps.specimen, logs) / counts)[steps.specimen]) ** 2))

    if m is None:
        m = float(minimize_scalar(scatter, bounds=_SLOPES, method="bounded").x)
        if counts.max() < 2 or not _SLOPES[0] + 0.01 < m < _SLOPES[1] - 0.01:
            raise InputError("these paths give no slope between 1 and 10", "Give paris_m, or more readings.")
    totals = [np.bincount(steps.specimen, part) for part in (steps.integrals(m), steps.cycles)]
    return ParisFit(m, np.log(totals[0] / totals[1]))


def left_out(paths: Sequence[Path], intensity: Intensity, m: float | None = None) -> Floats:
    """For each specimen: its cycles, then their P5, P50 and P95 as predicted by a fit to the others."""
    scores = scipy.stats.norm.ppf([0.05, 0.5, 0.95])
    fits = (fit_paris([*paths[:at], *paths[at + 1 :]], intensity, m) for at in range(len(paths)))
    return np.array(
        [
            [np.ptp(cycles), *fit.cycles(depths, intensity, scores)]
            for fit, (cycles, depths) in zip(fits, paths, strict=True)
        ]
    )
