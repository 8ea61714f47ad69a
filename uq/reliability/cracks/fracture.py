"""Compiled failure assessment diagram: the stress that a crack can bear, and when a storm exceeds it."""

from math import erfc, exp, inf, log, log1p, sqrt

import numpy as np
from numba import njit

from uq.arrays import Floats

# The columns of a crack's strength.
TOUGHNESS, YIELD, MOST_LR, RESIDUAL, LOG_GEOMETRY, HAZARD_AT_FAILURE = range(6)
_MOST_TRIALS, _ON_THE_LINE, _PARTS_OF_A_STEP = 30, 3e-4, 16
_SMALL_SHARE = 0.02  # of the hazard that is left; a step that takes less is integrated in one piece
_AT_ONCE = 1e9  # failures a year, under a stress that every year exceeds
_FAR_ABOVE = 0.4  # in ln stress: a crack that bears so much more than any storm needs no search


@njit(cache=True, nogil=True)
def assessment_line(lr: float) -> float:
    """The largest Kr that is acceptable at a load ratio Lr: Option 1 of R6, or Level 2A of BS 7910:2005."""
    return (1 - 0.14 * lr * lr) * (0.3 + 0.7 * exp(-0.65 * lr**6))


@njit(cache=True, nogil=True)
def reference_ratio(depth: float, half_length: float, thickness: float, bending: float) -> float:
    """The reference stress over the applied stress, for a surface crack in a wide plate."""
    ligament = 1 - min(depth / thickness, 1.0) / (1 + thickness / half_length)
    return (bending + sqrt(bending**2 + 9 * ((1 - bending) * ligament) ** 2)) / (3 * ligament**2)


@njit(cache=True, nogil=True, inline="always")
def _room(lr: float, kr_by_lr: float, kr_residual: float, plasticity: float) -> float:
    fading = min(max(4 * (1.05 - lr), 0.0), 1.0)
    return assessment_line(lr) - kr_by_lr * lr - kr_residual - plasticity * fading


@njit(cache=True, nogil=True, error_model="numpy")
def log_bearable(
    strength: Floats, row: int, applied: float, uniform: float, reference: float, log_top: float
) -> float:
    """The logarithm of the stress at which one point of the crack's front reaches the assessment line.

    `applied` and `uniform` are K for 1 MPa of the applied and of the residual stress, and `reference` is the
    reference stress for 1 MPa. No stress is above exp(`log_top`).
    """
    scale = exp(strength[row, LOG_GEOMETRY]) / strength[row, TOUGHNESS]
    stress_by_lr = strength[row, YIELD] / reference
    kr_by_lr, kr_residual = scale * applied * stress_by_lr, scale * uniform * strength[row, RESIDUAL]
    ratio = min(kr_residual / kr_by_lr, 5.2)
    plasticity = 0.1 * ratio**0.714 - 0.007 * ratio**2 + 0.00003 * ratio**5
    low, high = 0.0, min(strength[row, MOST_LR], exp(log_top + _FAR_ABOVE) / stress_by_lr)
    at_low, at_high = (
        _room(low, kr_by_lr, kr_residual, plasticity),
        _room(high, kr_by_lr, kr_residual, plasticity),
    )
    if at_high > 0:
        return log(high * stress_by_lr)
    if at_low <= 0:
        return log_top - 30
    lr = high
    for _ in range(_MOST_TRIALS):  # regula falsi, with the Illinois rule
        lr, before = low + (high - low) * at_low / (at_low - at_high), lr
        room = _room(lr, kr_by_lr, kr_residual, plasticity)
        if abs(room) < _ON_THE_LINE * (1 - kr_residual):
            break
        if room > 0:
            low, at_low, at_high = lr, room, at_high / (2 if before == low else 1)
        else:
            high, at_high, at_low = lr, room, at_low / (2 if before == high else 1)
    return log(lr * stress_by_lr)


@njit(cache=True, nogil=True, inline="always")
def _exceedances(peaks: Floats, log_stress: float) -> float:
    """Of a year: minus the logarithm of the chance that its largest stress stays below this one."""
    if log_stress >= peaks[0, -1]:
        return 0.0
    if log_stress <= peaks[0, 0]:
        return _AT_ONCE
    at = int(np.searchsorted(peaks[0], log_stress))
    share = (log_stress - peaks[0, at - 1]) / (peaks[0, at] - peaks[0, at - 1])
    score = peaks[1, at - 1] + share * (peaks[1, at] - peaks[1, at - 1])
    return -log1p(-erfc(score / sqrt(2)) / 2) if score > 0 else -log(erfc(-score / sqrt(2)) / 2)


@njit(cache=True, nogil=True, error_model="numpy")
def exposed(
    peaks: Floats, left: float, first: float, last: float, start: float, end: float
) -> tuple[float, float]:
    """The hazard that is `left` after the ages from `start` to `end`, and the age of fracture, if any.

    `peaks` holds ln of the year's largest stress and its normal score. The logarithm of the bearable stress
    goes from `first` to `last`.
    """
    if min(first, last) >= peaks[0, -1]:
        return left, inf
    before, after = _exceedances(peaks, first), _exceedances(peaks, last)
    if max(before, after) * (end - start) < _SMALL_SHARE * left:
        bend = log(after / before) if before > 0 and after > 0 else 0.0
        return left - (end - start) * ((after - before) / bend if bend else max(before, after)), inf
    years, from_stress, change = (end - start) / _PARTS_OF_A_STEP, exp(first), exp(last) - exp(first)
    for part in range(_PARTS_OF_A_STEP):
        rate = _exceedances(peaks, log(from_stress + (part + 0.5) / _PARTS_OF_A_STEP * change))
        if rate * years > left:
            return 0.0, start + part * years + left / rate
        left -= rate * years
    return left, inf
