"""The failure probability of any limit state of standard normal variables."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtr, ndtri

from uq.arrays import Floats
from uq.errors import ConvergenceError, InputError
from uq.reliability import design_point as form
from uq.reliability.design_point import Margin
from uq.reliability.rare_events import WeightedPoints, importance_sample, subset_sample
from uq.sampling.statistics import jackknife_error

Method = Literal["auto", "form", "sorm", "importance", "subset"]
IMPORTANCE_POINTS = 200_000
SUBSET_POINTS = 40_000  # in each level
_WIDE_STD = 3.0
_AGREEMENT = 0.05  # in beta
_MOST_SAMPLING_ERROR = 0.15  # in beta


@dataclass(frozen=True, eq=False)
class FailureProbability:
    """`beta` is the generalised index. `beta_error` is its sampling error, and 0 for FORM and SORM."""

    probability: float
    beta: float
    beta_error: float
    design_point: Floats | None
    importance_factors: Floats | None
    warning: str = ""


def failure_probability(
    margin: form.Margin, dimension: int, method: Method = "auto", seed: int = 1
) -> FailureProbability:
    """`margin` maps points (n, dimension) of independent standard normals to values; failure is 0 or less.

    "auto" gives FORM's answer if importance sampling agrees, and otherwise the sampled one with a `warning`.
    Raises ConvergenceError rather than return an answer that did not converge.

    >>> round(failure_probability(lambda u: 3 - u[:, 0], 2).beta, 6)
    3.0
    """
    if method not in ("auto", "form", "sorm", "importance", "subset"):
        raise InputError(f"there is no method {method!r}", "Give auto, form, sorm, importance or subset.")
    side = 1 if margin(np.zeros((1, dimension)))[0] > 0 else -1
    try:
        return _solved(margin, dimension, method, seed, side)
    except ConvergenceError:
        far_and_wide = _WIDE_STD * np.random.default_rng(seed).standard_normal((IMPORTANCE_POINTS, dimension))
        if side > 0 or not np.all(margin(far_and_wide) <= 0):
            raise
    return FailureProbability(1.0, -np.inf, 0.0, None, None, "No point was found that does not fail.")


def _solved(margin: Margin, dimension: int, method: Method, seed: int, side: int) -> FailureProbability:
    if method == "subset":
        sample = subset_sample(lambda points: side * margin(points), dimension, SUBSET_POINTS, seed)
        beta, error = _sampled_beta(sample, margin, side)
        return FailureProbability(float(ndtr(-beta)), beta, error, None, None)
    centres = form.design_points(margin, form.starts_all_round(dimension))
    nearest: form.DesignPoint = centres[0]
    beta, error, warning = nearest.beta, 0.0, ""
    if method == "sorm":
        beta = form.second_order_beta(margin, nearest)
    elif method != "form":
        sampled = _sampled_beta(
            importance_sample([one.point for one in centres], IMPORTANCE_POINTS, seed), margin, side
        )
        if method == "importance":
            beta, error = sampled
        elif disagree(beta, *sampled):
            warning = f"FORM gives beta {beta:.2f}, but importance sampling gives {sampled[0]:.2f}."
            beta, error = sampled
    if len(centres) > 1 and method in ("form", "sorm"):
        warning = f"There are {len(centres)} design points, and this method sees only the nearest."
    return FailureProbability(float(ndtr(-beta)), beta, error, nearest.point, nearest.direction**2, warning)


def disagree(approximate: float, sampled: float, error: float) -> bool:
    return abs(approximate - sampled) > max(_AGREEMENT, 3 * error)


def _sampled_beta(sample: WeightedPoints, margin: form.Margin, side: int) -> tuple[float, float]:
    """The rare side is the one sampled, so a nearly certain failure is as exact as a rare one."""
    return with_sampling_error(-side * ndtri(sample.probability(side * margin(sample.points) <= 0)))


def with_sampling_error(betas: Floats) -> tuple[float, float]:
    """From the estimate and its batches left out."""
    if not np.isfinite(betas).all() or (error := float(jackknife_error(betas[1:]))) > _MOST_SAMPLING_ERROR:
        raise ConvergenceError("sampling did not settle on a failure probability", "Try another method.")
    return float(betas[0]), error
