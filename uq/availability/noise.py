"""Smooth Gaussian noise, of which the storms of one farm life take some 200,000 values.

The white noise is that of NumPy's `Generator(PCG64(seed)).standard_normal`: the same bits through the same
ziggurat (Marsaglia and Tsang, 2000). Drawn within the filter's loop and without a branch on the sign, it
takes a quarter of the time.
"""

import math
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types, uint64
from numba.extending import intrinsic

from uq.arrays import Floats
from uq.availability.engine.jit import kernel, step

Words = tuple[np.uint64, np.uint64]  # the high and the low half of 128 bits
_MULTIPLIER = 0x2360ED051FC65DA44385DF649FCCF645
_WORD, _POOL = 2**32 - 1, 4
_LAYERS, _BITS, _TAIL = 256, 52, 3.6541528853610088


def _ziggurat() -> tuple[Floats, Floats, Any]:
    """Layers of equal area: each one's width for a unit of the random bits, height, and sure share."""
    edges, heights = np.zeros(_LAYERS), np.ones(_LAYERS)
    edges[-1], heights[-1] = _TAIL, math.exp(-(_TAIL**2) / 2)
    area = _TAIL * heights[-1] + math.sqrt(math.pi / 2) * math.erfc(_TAIL / math.sqrt(2))
    for layer in range(_LAYERS - 2, 0, -1):
        heights[layer] = heights[layer + 1] + area / edges[layer + 1]
        edges[layer] = math.sqrt(-2 * math.log(heights[layer]))
    inner = np.roll(edges, 1)
    edges[0] = area / heights[-1]  # the lowest layer, with the tail
    widths = edges / 2**_BITS
    return np.append(widths, -widths), heights, (inner / widths).astype(np.uint64)


_SIGNED_WIDTHS, _HEIGHTS, _SURE = _ziggurat()


def keys_of(seed: int | list[int], series: int) -> Any:
    """The words of 32 bits that NumPy's `SeedSequence` hashes for the `series`-th child of `seed`, and a 0.

    That child seeds the white noise. With the 0 it is its own first child, which starts the filters.
    """
    numbers = [int(number) for number in (seed if isinstance(seed, list) else [seed])]
    words = [(number >> at) & _WORD for number in numbers for at in range(0, number.bit_length() or 1, 32)]
    return np.array([*words, *[0] * (_POOL - len(words)), series, 0], np.int64)


@step
def _hashed(word: int, factor: int, growth: int) -> tuple[int, int]:
    """And the factor for the next word."""
    grown = factor * growth & _WORD
    word = (word ^ factor) * grown & _WORD
    return word ^ (word >> 16), grown


@step
def _stir(pool: Any, place: int, word: int, factor: int) -> int:
    word, factor = _hashed(word, factor, 0x931E8875)
    word = (0xCA01F9DD * pool[place] - 0x4973F715 * word) & _WORD
    pool[place] = word ^ (word >> 16)
    return factor


@step
def _generate_key(words: Any, count: int, pool: Any, key: Any) -> None:
    """As `SeedSequence.generate_state`, which would hold the GIL for a tenth of the weather's time."""
    factor = 0x43B0D7E5
    for place in range(_POOL):
        pool[place], factor = _hashed(words[place], factor, 0x931E8875)
    for source in range(count):
        for place in range(_POOL):
            if source != place:
                factor = _stir(pool, place, pool[source] if source < _POOL else words[source], factor)
    factor = 0x8B51F9DD
    for place in range(len(key)):
        low, factor = _hashed(pool[2 * place % _POOL], factor, 0x58F38DED)
        high, factor = _hashed(pool[(2 * place + 1) % _POOL], factor, 0x58F38DED)
        key[place] = low | (high << 32)


@intrinsic
def _advanced(typing_context: Any, state: Any, increment: Any) -> tuple[Any, Any]:
    """One step of the congruential generator. Numba has no integers of 128 bits."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)

        def joined(words: Any) -> Any:
            high, low = (builder.zext(builder.extract_value(words, at), wide) for at in (0, 1))
            return builder.or_(builder.shl(high, wide(64)), low)

        after = builder.add(builder.mul(joined(arguments[0]), wide(_MULTIPLIER)), joined(arguments[1]))
        halves = [builder.trunc(half, ir.IntType(64)) for half in (builder.lshr(after, wide(64)), after)]
        return context.make_tuple(builder, signature.return_type, halves)

    return types.UniTuple(uint64, 2)(state, increment), generate


@numba.njit(inline="always")
def _bits(state: Words) -> np.uint64:
    mixed, turn = state[0] ^ state[1], state[0] >> uint64(58)
    return (mixed >> turn) | (mixed << ((uint64(64) - turn) & uint64(63)))


@numba.njit(inline="always")
def _uniform(state: Words, increment: Words) -> tuple[float, Words]:
    state = _advanced(state, increment)  # type: ignore[call-arg]
    return float(_bits(state) >> uint64(11)) / 2.0**53, state


@numba.njit(inline="always")
def _unsure(value: float, layer: int, size: np.uint64, state: Words, increment: Words) -> tuple[float, Words]:
    """For the one draw in a hundred near the curve or in its tail. NaN rejects it."""
    if layer:
        share, state = _uniform(state, increment)
        height = _HEIGHTS[layer] + share * (_HEIGHTS[layer - 1] - _HEIGHTS[layer])
        return value if height < math.exp(-value * value / 2) else math.nan, state
    while True:
        along, state = _uniform(state, increment)
        up, state = _uniform(state, increment)
        beyond = -math.log1p(-along) / _TAIL
        if -2 * math.log1p(-up) > beyond * beyond:
            return -(_TAIL + beyond) if size & uint64(256) else _TAIL + beyond, state


@numba.njit(inline="always")
def _seeded(key: Any) -> tuple[Words, Words]:
    """The state and the increment that NumPy makes of four words."""
    one = uint64(1)
    increment = ((key[2] << one) | (key[3] >> uint64(63)), (key[3] << one) | one)
    low = increment[1] + key[1]
    state = (increment[0] + key[0] + uint64(low < key[1]), low)
    return _advanced(state, increment), increment  # type: ignore[call-arg]


@numba.njit(inline="always")
def _candidate(state: Words) -> tuple[float, np.uint64, np.uint64]:
    """A value, its layer, and its size within the layer."""
    bits = _bits(state)
    layer, size = bits & uint64(_LAYERS - 1), (bits >> uint64(9)) & uint64(2**_BITS - 1)
    return np.int64(size) * _SIGNED_WIDTHS[bits & uint64(2 * _LAYERS - 1)], layer, size


@numba.njit(error_model="numpy")
def _first_accepted(state: Words, increment: Words) -> tuple[float, Words]:
    while True:
        white, layer, size = _candidate(state)
        if size >= _SURE[layer]:
            white, state = _unsure(white, np.int64(layer), size, state, increment)
        if not math.isnan(white):
            return white, state
        state = _advanced(state, increment)  # type: ignore[call-arg]


@numba.njit(error_model="numpy")
def _filter(series: Floats, key: Any, memory: float, once: float, twice: float, scale: float) -> None:
    state, increment = _seeded(key)
    state, hour = _advanced(state, increment), uint64(0)  # type: ignore[call-arg]
    while hour < uint64(len(series)):
        white, state = _first_accepted(state, increment)
        while True:  # it calls nothing, so the filters stay in registers, which halves the time
            once = memory * once + white
            twice = memory * twice + once
            series[hour] = twice * scale
            state, hour = _advanced(state, increment), hour + uint64(1)  # type: ignore[call-arg]
            white, layer, size = _candidate(state)
            if size >= _SURE[layer] or hour == uint64(len(series)):
                break


@kernel()
def filter_twice(series: Floats, memory: float, keys: Any) -> None:
    """A stationary standard normal process: white noise through two filters with the coefficient `memory`."""
    starts, pool, key = np.empty(2), np.empty(_POOL, np.int64), np.empty(4, np.uint64)
    _generate_key(keys, len(keys), pool, key)
    _filter(starts, key, 0.0, 0.0, 0.0, 1.0)
    rest = 1 - memory**2
    once = starts[0] / math.sqrt(rest)
    twice = once / rest + starts[1] * memory / rest**1.5
    _generate_key(keys, len(keys) - 1, pool, key)
    _filter(series, key, memory, once, twice, math.sqrt(rest**3 / (1 + memory**2)))
