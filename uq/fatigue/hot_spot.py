"""A load that is a sum of channels: a combination, a stress, or each point around a section."""

from dataclasses import dataclass

import numpy as np

from uq.arrays import Floats


@dataclass(frozen=True)
class HotSpot:
    """`factors` are (points, columns). They take the columns in `takes`, and give a load in `gives`.

    Both are empty until the first file settles them, unless the load is a stress.
    """

    columns: tuple[str, ...]
    factors: tuple[tuple[float, ...], ...]
    angles: tuple[float, ...] = ()  # of the points that are counted, if they form a ring
    ring: int = 0
    takes: tuple[str, ...] = ()
    gives: str = ""
    may_change_kind: bool = False  # a combination with a unit of its own

    def loads(self, values: Floats) -> Floats:
        """As (points, samples), of the columns in the units that it takes."""
        return np.array(self.factors) @ values
