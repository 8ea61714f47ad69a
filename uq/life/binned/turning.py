"""The damage and the cycles of each point of a channel, once the wind has turned the loads."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from uq.arrays import Floats
from uq.fatigue.bins import BinnedRows
from uq.fatigue.ring import Rose
from uq.fatigue.spectra import Ranges, pooled
from uq.life.binned.rows import LoadChannel

Spectra = dict[tuple[int, int], Ranges]


@dataclass(frozen=True, eq=False)
class Turning:
    """Without a rose, nothing turns."""

    rose: Rose | None
    channel: LoadChannel
    rows: BinnedRows

    @cached_property
    def _by_bin(self) -> list[Floats]:
        assert self.rose is not None
        ring, points = self.channel.ring, len(self.channel.points)
        return [self.rose.turning(ring, points, *winds) for winds in pairwise(self.rows.edges)]

    def damage(self, as_counted: Floats) -> Floats:
        """As (points, rows)."""
        if self.rose is None:
            return as_counted
        fixed = np.empty_like(as_counted)
        for index, shares in enumerate(self._by_bin):
            fixed[:, self.rows.wind_bin == index] = shares @ as_counted[:, self.rows.wind_bin == index]
        return fixed

    def spectra(self, as_counted: list[Spectra], m: float) -> list[Spectra]:
        if self.rose is None:
            return as_counted

        def at(point: int, cell: tuple[int, int]) -> Ranges:
            parts = zip(as_counted, self._by_bin[cell[1]][point], strict=True)
            return pooled(((own[cell], share, 1.0) for own, share in parts if own and share), m)

        return [
            {cell: at(point, cell) for cell in max(as_counted, key=len)} for point in range(len(as_counted))
        ]
