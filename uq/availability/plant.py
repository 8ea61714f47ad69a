"""What the farm is built of: its types of turbine, and the cables and substations between them and shore."""

from dataclasses import dataclass

import numpy as np

from uq.availability.numbers import Number

ARRAY_CABLES, SUBSTATIONS, EXPORT_CABLES = PLANT_PARTS = ("array cables", "substations", "export cables")


@dataclass(frozen=True, kw_only=True)
class TurbineType:
    """What is not given is the farm's. A power curve of its own is not scaled to the farm's yield.

    >>> TurbineType(name="phase 2", count=30, gross_energy_mwh=35_000, start_age_years=0).count
    30
    """

    name: str
    count: int
    power_curve: tuple[tuple[float, float], ...] | None = None
    cut_out: float | None = None
    gross_energy_mwh: Number = None
    start_age_years: Number = None
    wind_gain: Number = None


@dataclass(frozen=True, kw_only=True)
class PartAge:
    """The known ages of one part at the start, on the `turbines` that are numbered from 0.

    >>> PartAge(part="gearbox", turbines=(0, 3), years=(12.0, 0.5)).years
    (12.0, 0.5)
    """

    part: str
    turbines: tuple[int, ...]
    years: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class Plant:
    """`strings` counts the turbines on each, which are numbered along them, outwards from the substation.

    A section of array cable leads to each turbine. Each substation has `export_cables` in parallel, each of
    which carries `export_capacity` of its turbines' rated power.

    >>> Plant(strings=(4, 4, 3), substations=2).substation_of
    (0, 0, 1)
    """

    strings: tuple[int, ...]
    substations: int = 1
    strings_per_substation: tuple[int, ...] | None = None
    export_cables: int = 1
    export_capacity: Number = None

    @property
    def substation_of(self) -> tuple[int, ...]:
        """For each string. By default they are shared out evenly, in order."""
        counts = self.strings_per_substation or [
            len(group) for group in np.array_split(self.strings, self.substations)
        ]
        return tuple(np.repeat(np.arange(len(counts)), counts).tolist())

    def count(self, part: str) -> int:
        exports = self.substations * self.export_cables
        return {ARRAY_CABLES: sum(self.strings), SUBSTATIONS: self.substations, EXPORT_CABLES: exports}[part]
