"""When a turbine derates, and what that does to its power and to its loads."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from uq.arrays import Floats, Mask
from uq.errors import InputError
from uq.sampling.bootstrap import Labels
from uq.wind.energy import Points

EVERY_WIND = [0.0, np.inf]


@dataclass(frozen=True)
class Ratings:
    cut_in: float
    cut_out: float
    power_curve: Points | None


@dataclass(frozen=True)
class DeratingRule:
    """The DEL goes as sigma to `turbulence_exponent`. `wind_bins` are the edges of the DEL ratios."""

    derated_power_kw: float | None
    derated_power_curve: Points | None
    turbulence_threshold: float
    turbulence_exponent: float | None
    wind_bins: Sequence[float] | None


@dataclass(frozen=True, eq=False)
class DelRatios:
    """`values` is (draws, bins). Estimated ratios say which bins are `known`, and from how many records."""

    edges: Floats
    values: Floats
    known: Mask
    records: Labels | None = None

    @classmethod
    def unknown(cls, size: int) -> "DelRatios":
        """Derating gets no credit."""
        return cls(np.array(EVERY_WIND), np.ones((size, 1)), np.zeros(1, dtype=bool))

    def in_range(self, wind_range: tuple[float, float]) -> Mask:
        return (self.edges[1:] > wind_range[0]) & (self.edges[:-1] < wind_range[1])

    def require_cover(self, wind_range: tuple[float, float]) -> None:
        if wind_range[0] < self.edges[0] or wind_range[1] > self.edges[-1]:
            raise InputError(
                f"the DEL ratios cover {self.edges[0]:g} to {self.edges[-1]:g} m/s, "
                f"but derating runs from {wind_range[0]:g} to {wind_range[1]:g} m/s",
                "Narrow the wind range, or add bins.",
                at="derating.wind_range",
            )
