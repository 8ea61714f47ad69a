"""A `Number` is one value, or an array with one value for each life."""

import dataclasses
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from uq.arrays import Floats
from uq.availability.record import WeatherRecord

Number = Any
Part = TypeVar("Part")
_PLAIN = (float, int, str, type(None))


def select(part: Part, lives: Any) -> Part:
    """`part` for some lives only. One index makes every Number a plain value."""
    node: Any = part
    if isinstance(node, np.ndarray):
        node = node[lives]
    elif isinstance(node, tuple) and node and dataclasses.is_dataclass(node[0]):
        node = tuple([select(item, lives) for item in node])
    elif dataclasses.is_dataclass(node) and not isinstance(node, WeatherRecord):
        changed = {
            name: select(value, lives) for name, value in vars(node).items() if not isinstance(value, _PLAIN)
        }
        if changed:  # as `dataclasses.replace`, which takes five times as long
            node = object.__new__(type(part))
            vars(node).update(vars(part), **changed)
    return node


def column(number: Number) -> Any:
    """With a last axis of one, to broadcast against whatever a life has several of."""
    return np.asarray(number)[..., None]


def of_life(number: Number, life: int) -> float:
    return float(number[life] if isinstance(number, np.ndarray) and number.ndim else number)


def side_by_side(numbers: Sequence[Number], lives: int) -> Floats:
    """(lives, numbers)."""
    table = np.empty((lives, len(numbers)))
    for index, number in enumerate(numbers):
        table[:, index] = number
    return table


def varies(part: Any) -> bool:
    """Whether any Number of `part` is an array."""
    if isinstance(part, tuple):
        return any(map(varies, part))
    if dataclasses.is_dataclass(part) and not isinstance(part, WeatherRecord):
        return any(map(varies, vars(part).values()))
    return isinstance(part, np.ndarray)
