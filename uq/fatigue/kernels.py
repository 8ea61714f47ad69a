"""The compiled loops of rainflow counting.

Cycles close by the four-point rule, which with the residue as half cycles gives the counts of ASTM E1049.
The loops avoid branches where they can: on a noisy signal the processor guesses half of them wrong.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types, uint64
from numba.core import cgutils
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic
from numpy.typing import NDArray

from uq.arrays import Floats
from uq.constants import LARGEST_SAMPLE

Word = np.uint64
_WORD = 64
_SAMPLES_AHEAD = 1024
_ONE = np.uint64(1)


@njit(cache=True, nogil=True)
def find_reversals(signal: Floats, points: Floats) -> int:
    """Writes the first sample, each peak and valley, and the last sample to `points`.

    Returns how many, or 0 if a sample is NaN. Slopes are taken 64 at a time, as the bits of one word.
    """
    points[0] = signal[0]
    start = 1
    while start < len(signal) and signal[start] == signal[0]:
        start += 1
    if math.isnan(signal[0]) or math.isnan(signal[min(start, len(signal) - 1)]):
        return 0
    if start == len(signal):
        return 1
    whole = start + (len(signal) - 1 - start) // _WORD * _WORD
    padded = np.full(_WORD + 1, signal[-1])
    for i in range(whole, len(signal)):
        padded[i - whole] = signal[i]
    count, rising = _scan(signal[start : whole + 1], uint64(signal[start] > signal[0]), points, _ONE)
    if count:
        count, _ = _scan(padded, rising, points, count)
    if count == 0:
        return 0
    points[count] = signal[-1]
    return int(np.int64(count)) + 1


@njit(cache=True, nogil=True)
def _scan(signal: Floats, was_rising: Word, points: Floats, count: Word) -> tuple[Word, Word]:
    """Adds the reversals in whole words of steps. Returns their count, or 0, and the last slope."""
    for word in range((len(signal) - 1) // _WORD):
        begin = uint64(word * _WORD)
        no_fall, no_rise = _slope_bits(signal, begin)
        if ~(no_fall | no_rise):
            return uint64(0), was_rising
        up, flat = no_fall & ~no_rise, no_fall & no_rise
        # The carry of this sum runs along each flat stretch that follows a rise, so a flat peak turns once.
        rising = up | (flat & ~(flat + (flat & ((up << _ONE) | was_rising))))
        turns = rising ^ ((rising << _ONE) | was_rising)
        was_rising = rising >> uint64(_WORD - 1)
        while True:
            # Four at a time, there or not: most words of a smooth signal then need one round.
            for _ in range(4):
                points[count] = signal[begin + trailing_zeros(turns)]
                count += uint64(turns != 0)
                turns &= turns - _ONE
            if not turns:
                break
    return count, was_rising


def _prefetch(builder: Any, first: Any) -> None:
    """Asks early for samples further on. Past the end of an array this is only a hint that is ignored."""
    address, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [address, flag, flag, flag])
    prefetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    for sample in range(_SAMPLES_AHEAD, _SAMPLES_AHEAD + _WORD, 8):
        ahead = builder.bitcast(builder.gep(first, [ir.IntType(64)(sample)]), address)
        builder.call(prefetch, [ahead, flag(0), flag(3), flag(1)])


@intrinsic
def _slope_bits(typing_context: Any, signal: Any, begin: Any) -> tuple[Any, Any] | None:
    """Of 64 steps from `begin`: bit i says that step i does not fall; that it does not rise.

    Written as one comparison of vectors, which Numba does not find in a loop. NaN sets neither bit.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.gep(context.make_array(signal)(context, builder, arguments[0]).data, [arguments[1]])
        _prefetch(builder, first)
        vector = ir.VectorType(ir.DoubleType(), _WORD).as_pointer()
        before, after = (
            builder.load(builder.bitcast(builder.gep(first, [ir.IntType(64)(step)]), vector), align=1)
            for step in (0, 1)
        )
        words = [
            builder.bitcast(builder.fcmp_ordered(test, after, before), ir.IntType(_WORD))
            for test in (">=", "<=")
        ]
        return context.make_tuple(builder, signature.return_type, words)

    return (types.UniTuple(uint64, 2)(signal, begin), generate) if signal.layout == "C" else None


@njit(cache=True, nogil=True)
def close_cycles(points: Floats, count: int, starts: Floats, ends: Floats) -> tuple[int, int]:
    """Moves each closed cycle's two points to `starts` and `ends`, and leaves the residue in `points`.

    Returns the number of cycles and the residue's length. `starts` and `ends` need count // 2 + 1 places.
    """
    cycles = 0
    closes = np.empty(count, np.uint8)
    while count > 64:
        before = count
        cycles, count = _sweep(points[:count], closes, starts, ends, cycles)
        if 8 * (before - count) < before:
            break
    return _run_stack(points[:count], starts, ends, cycles)


@njit(cache=True, nogil=True)
def _sweep(
    points: Floats, closes: NDArray[np.uint8], starts: Floats, ends: Floats, cycles: int
) -> tuple[int, int]:
    """Takes out every innermost cycle at once. One strict comparison keeps two of them from overlapping."""
    last = len(points) - 1
    for i in range(last - 2):
        inner = abs(points[i + 2] - points[i + 1])
        closes[i + 1] = (inner <= abs(points[i + 1] - points[i])) & (
            inner < abs(points[i + 3] - points[i + 2])
        )
    closes[0] = closes[last - 1] = 0
    kept, found = uint64(1), uint64(cycles)
    for i in range(last - 1):
        here, opens = points[i + 1], closes[i + 1]
        starts[found], ends[found] = here, points[i + 2]
        found += uint64(opens)
        points[kept] = here
        kept += uint64((opens | closes[i]) == 0)
    points[kept] = points[last]
    return int(np.int64(found)), int(np.int64(kept)) + 1


@njit(cache=True, nogil=True)
def _run_stack(points: Floats, starts: Floats, ends: Floats, cycles: int) -> tuple[int, int]:
    depth = 0
    for i in range(len(points)):
        new = points[i]
        while depth >= 3:
            first, second = points[depth - 2], points[depth - 1]
            inner = abs(second - first)
            if inner > abs(first - points[depth - 3]) or inner > abs(new - second):
                break
            starts[cycles], ends[cycles] = first, second
            cycles += 1
            depth -= 2
        points[depth] = new
        depth += 1
    return cycles, depth


@njit(cache=True, nogil=True, fastmath={"reassoc"})
def power_sum(starts: Floats, ends: Floats, scale: float, m: float, work: Floats) -> float:
    """The sum of (range * scale) ** m. Whole slopes multiply, which is many times faster than `pow`."""
    total = 0.0
    if m != math.floor(m) or m > 16:
        for i in range(len(starts)):
            total += (abs(ends[i] - starts[i]) * scale) ** m
        return total
    for i in range(len(starts)):
        work[i] = 1.0
    for _ in range(int(m)):
        for i in range(len(starts)):
            work[i] *= abs(ends[i] - starts[i]) * scale
    for i in range(len(starts)):
        total += work[i]
    return total


@njit(cache=True, nogil=True)
def equivalent_ranges(signals: Floats, slopes: Floats) -> Floats:
    """(sum n r^m)^(1/m) for each row and slope, with the residue as half cycles. NaN marks a bad row."""
    rows, length = signals.shape
    found = np.zeros((rows, len(slopes)))
    points, work = np.empty(length), np.empty(length)
    starts, ends = np.empty(length // 2 + 1), np.empty(length // 2 + 1)
    for row in range(rows):
        cycles, left = close_cycles(points, find_reversals(signals[row], points), starts, ends)
        # The residue holds the highest and the lowest sample, so an infinite one shows there.
        if left == 0 or not np.abs(points[:left]).max() <= LARGEST_SAMPLE:
            found[row, :] = np.nan
            continue
        largest = 0.0
        for i in range(left - 1):
            largest = max(largest, abs(points[i + 1] - points[i]))
        if largest < 1 / LARGEST_SAMPLE:
            continue
        # Ranges are taken relative to the largest, so that a steep slope cannot overflow.
        for j, m in enumerate(slopes):
            closed = power_sum(starts[:cycles], ends[:cycles], 1 / largest, m, work)
            halves = power_sum(points[: left - 1], points[1:left], 1 / largest, m, work)
            found[row, j] = largest * (closed + 0.5 * halves) ** (1 / m)
    return found
