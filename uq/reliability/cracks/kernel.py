"""Compiled integration of Paris's law. Lengths are in mm, stresses in MPa and times in years.

A crack advances in steps of the logarithm of its size. Within a step the time it takes is integrated as an
exponential, which is exact for a power law: one slope and a constant geometry factor need a single step.
"""

from math import exp, expm1, inf, log, log1p, pi, sqrt

import numpy as np
from numba import njit

from uq.arrays import Floats
from uq.reliability.cracks.fracture import HAZARD_AT_FAILURE, exposed, log_bearable, reference_ratio

TAIL_POINTS, TAIL_SPAN = 4096, 12.0  # of the tables of a spectrum, in the logarithm of the range
_FIRST_STEP, _WIDEST_STEP, _WIDENING = 0.04, 0.16, 1.12
_MOST_STEPS = 4000
_SURFACE_DEPTH_MM = 0.15  # where the weld toe's magnification is taken for the ends of a crack
_LOG_ROOT_PI = log(pi) / 2


@njit(cache=True, nogil=True)
def plate_factors(aspect: float, depth: float) -> tuple[float, float, float, float]:
    """Newman and Raju's surface crack in a wide plate, for a / c and a / thickness.

    K / (stress sqrt(pi a)) in tension at the deepest point and at the ends; then bending's share of each.
    """
    square = depth * depth
    ratio = aspect if aspect <= 1 else 1 / min(aspect, 2.0)
    root = sqrt(ratio)
    three_quarters, shape = root * sqrt(root), sqrt(1 + 1.464 * ratio**1.65)
    if aspect <= 1:
        second, third = -0.54 + 0.89 / (0.2 + ratio), 0.5 - 1 / (0.65 + ratio) + 14 * (1 - ratio) ** 24
        deep = (1.13 - 0.09 * ratio + (second + third * square) * square) / shape
        bent = (
            1 - (1.22 + 0.12 * ratio) * depth + (0.55 - 1.05 * three_quarters + 0.47 * ratio * root) * square
        )
        return deep, deep * (1.1 + 0.35 * square) * root, bent, 1 - (0.34 + 0.11 * ratio) * depth
    both = (root * (1 + 0.04 * ratio) + ratio**4 * (0.2 - 0.11 * square) * square) / shape
    bent = 1 + (0.77 * ratio - 2.11) * depth + (0.55 - 0.72 * three_quarters + 0.14 * ratio * root) * square
    ends = 1 - (0.04 + 0.41 * ratio) * depth + (0.55 - 1.93 * three_quarters + 1.38 * ratio * root) * square
    return both * root, both * (1.1 + 0.35 * ratio * square), bent, ends


@njit(cache=True, nogil=True)
def magnification(toe: Floats, at: int, log_depth: float) -> float:
    """Mk at ln(depth / thickness). `toe[at:]` starts with the ln depth of its bend, then ln v and w twice."""
    first = at + 1 if log_depth <= toe[at] else at + 3
    power = toe[first] + toe[first + 1] * log_depth
    return exp(power) if power > 0 else 1.0


@njit(cache=True, nogil=True, inline="always")
def _tail(tails: Floats, period: int, slope: int, below_top: float) -> float:
    """Sum n r^m over the ranges above one that lies so far under the largest, in logarithms."""
    if below_top < 0:
        return 0.0
    place = min(below_top / TAIL_SPAN, 1 - 1e-12) * (TAIL_POINTS - 1)
    at = int(place)
    return tails[period, slope, at] + (place - at) * (tails[period, slope, at + 1] - tails[period, slope, at])


@njit(cache=True, nogil=True, inline="always")
def _rate(law: Floats, row: int, tails: Floats, period: int, log_k: float, log_size: float) -> float:
    """The yearly growth over the size, where the largest range has the intensity exp(log_k)."""
    threshold, knee = law[row, 4], max(law[row, 4], law[row, 5])
    slow = _tail(tails, period, 0, log_k - threshold) - _tail(tails, period, 0, log_k - knee)
    rate = slow * exp(law[row, 0] + law[row, 1] * log_k - log_size) if slow > 0 else 0.0
    if log_k >= knee:
        rate += _tail(tails, period, 1, log_k - knee) * exp(law[row, 2] + law[row, 3] * log_k - log_size)
    return rate


@njit(cache=True, nogil=True)
def _toe_factors(
    toe: Floats, x: float, y: float, ends: float, bent_ends: float, bending: float
) -> tuple[float, float]:
    log_depth = min(x - toe[0], 0.0)
    deep, side, bent_deep, bent_side = plate_factors(exp(x - y), exp(log_depth))
    at_depth = (1 - bending) * magnification(toe, 2, log_depth)
    if bending > 0:
        at_depth += bending * bent_deep * magnification(toe, 7, log_depth)
    at_ends = (1 - bending) * ends + bending * bent_side * bent_ends
    return log(max(deep * at_depth, 1e-30)), log(max(side * at_ends, 1e-30))


@njit(cache=True, nogil=True, inline="always")
def _tabulated(table: Floats, depth: float) -> float:
    after = min(max(int(np.searchsorted(table[0], depth)), 1), table.shape[1] - 1)
    share = (depth - table[0, after - 1]) / (table[0, after] - table[0, after - 1])
    return log(table[1, after - 1] + min(max(share, 0.0), 1.0) * (table[1, after] - table[1, after - 1]))


@njit(cache=True, nogil=True)
def _bearable_at_a_toe(
    toe: Floats, x: float, y: float, applied: tuple[float, float], ends: float, strength: Floats, row: int,
    top: float,
) -> float:  # fmt: skip
    """The lower of those of the deepest point and of the ends, whose ln geometry factors are `applied`."""
    root, reference = _LOG_ROOT_PI + x / 2, reference_ratio(exp(x), exp(y), exp(toe[0]), toe[1])
    if toe[1] == 0:
        intensity = exp(root + max(applied))
        return log_bearable(strength, row, intensity, intensity, reference, top)
    uniform = _toe_factors(toe, x, y, ends, 1.0, 0.0)
    return min(
        log_bearable(strength, row, exp(root + applied[0]), exp(root + uniform[0]), reference, top),
        log_bearable(strength, row, exp(root + applied[1]), exp(root + uniform[1]), reference, top),
    )


@njit(cache=True, nogil=True, error_model="numpy")
def grow(
    sizes: Floats, law: Floats, law_of: Floats, starts: Floats, loads: Floats, cycles: Floats, tails: Floats,
    table: Floats, toe: Floats, strength: Floats, peaks: Floats, born: float, until: float, ages: Floats,
    is_power_law: bool,
) -> tuple[Floats, Floats]:  # fmt: skip
    """Each crack's age at failure, infinite if that is after `until`; and its ln depth at the rising `ages`.

    By row: `sizes` holds ln of the initial depth, the critical depth and the aspect ratio; `law` holds ln C,
    m, ln C2, m2, ln threshold and ln knee; `loads` and `cycles` the ln of each period's largest range and the
    factor on its counts. The rows of a later law follow those of the first, and `law_of` is each period's.
    `table` is depths and geometry factors; `toe` is empty for a depth alone, and `strength` without fracture.
    """
    lives, depths = np.full(len(sizes), inf), np.empty((len(sizes), len(ages)))
    has_length, can_break, ends, bent_ends = len(toe) > 0, len(strength) > 0, 1.0, 1.0
    if has_length:
        ends = magnification(toe, 2, log(_SURFACE_DEPTH_MM) - toe[0])
        bent_ends = magnification(toe, 7, log(_SURFACE_DEPTH_MM) - toe[0])
    first_period = max(int(np.searchsorted(starts, born, side="right")) - 1, 0)
    stride = 2.0 if has_length else 1.0
    for row in range(len(sizes)):
        x, critical, y = sizes[row, 0], sizes[row, 1], sizes[row, 0] - sizes[row, 2]
        age, period, seen, width = born, first_period, 0, _FIRST_STEP * stride
        # A step of 0 finds the speed at the start of a period. `share` is the depth's part of the growth.
        step, speed, share, turning = 0.0, 0.0, 1.0, 0.0
        bearable, bearable1, hazard = 0.0, 0.0, strength[row, HAZARD_AT_FAILURE] if can_break else 0.0
        for _ in range(_MOST_STEPS):
            if lives[row] < inf:
                break
            if x >= critical - 1e-12:
                lives[row] = age
                break
            if age >= until:
                break
            end = min(starts[period + 1], until) if period + 1 < len(starts) else until
            deeper = step * min(max(share + turning * step / 2, 0.0), 1.0)
            x1, y1, own = x + deeper, y + step - deeper, row + int(law_of[period]) * len(sizes)
            log_k, shape, sideways = loads[row, period] + _LOG_ROOT_PI + x1 / 2, 0.0, 0.0
            if has_length:
                shape, at_ends = _toe_factors(toe, x1, y1, ends, bent_ends, toe[1])
                sideways = _rate(law, own, tails, period, log_k + at_ends, y1)
                if can_break:
                    bearable1 = _bearable_at_a_toe(
                        toe, x1, y1, (shape, at_ends), ends, strength, row, peaks[0, -1]
                    )
            elif table.shape[1]:
                shape = _tabulated(table, exp(x1))
            if can_break and not has_length:
                intensity = exp(_LOG_ROOT_PI + x1 / 2 + shape)
                bearable1 = log_bearable(strength, row, intensity, intensity, 1.0, peaks[0, -1])
            bearable = bearable if step > 0 else bearable1
            inward = _rate(law, own, tails, period, log_k + shape, x1)
            speed1 = cycles[row, period] * (inward + sideways)
            if not speed1 > 1e-200:  # arrested, until the loads change
                while seen < len(ages) and ages[seen] <= end:
                    depths[row, seen], seen = x, seen + 1
                if can_break:
                    hazard, lives[row] = exposed(peaks, hazard, bearable, bearable, age, end)
                age, period, step = end, period + 1, 0.0
                continue
            share1 = inward / (inward + sideways)
            if step > 0:
                bend, scale = log(speed / speed1) + 1e-100, step / speed
                part = min((critical - x) / deeper, 1.0) if deeper > 0 else 1.0
                later = age + scale * expm1(bend * part) / bend
                while seen < len(ages) and ages[seen] <= min(later, end):
                    depths[row, seen] = x + deeper * log1p(bend * (ages[seen] - age) / scale) / bend
                    seen += 1
                if later >= end:
                    part = log1p(bend * (end - age) / scale) / bend
                if can_break:
                    reached = log(exp(bearable) + part * (exp(bearable1) - exp(bearable)))
                    hazard, lives[row] = exposed(peaks, hazard, bearable, reached, age, min(later, end))
                if later >= end:
                    x, y, age, period, step = x + part * deeper, y + part * (y1 - y), end, period + 1, 0.0
                    continue
                x, y, age = x + part * deeper, y1, later
            turning = (share1 - share) / step if step > 0 else 0.0
            speed, share, width = speed1, share1, min(width * _WIDENING, _WIDEST_STEP * stride)
            step = width if has_length else critical - x if is_power_law else min(width, critical - x)
            bearable = bearable1
        depths[row, seen:] = min(x, critical)
    return lives, depths
