"""What simulations and records have in common: rows of time, state, wind and damage."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from uq.arrays import Floats
from uq.fatigue.hot_spot import HotSpot
from uq.fatigue.spectra import Ranges
from uq.sampling.bootstrap import Labels

Kept = tuple[tuple[Ranges | None, ...], ...]  # each row's cycles at each point that has a detail


@dataclass(frozen=True)
class LoadChannel:
    """A channel with the section's defaults filled in. `unit` is "" until a file or the study names it."""

    name: str
    column: str | int
    m: float
    unit: str
    gate: float
    ultimate: float | None
    hot_spot: HotSpot | None = None
    angle: float | None = None  # of one point of a ring
    is_settled: bool = False  # files have been counted in its unit
    inherited: tuple[str, ...] = ()  # which of its gate and ultimate are defaults that all channels share
    inherited_unit: str = ""  # theirs, if it is stated

    @property
    def columns(self) -> tuple[str, ...]:
        return self.hot_spot.columns if self.hot_spot else (str(self.column),)

    @property
    def ring(self) -> int:
        return self.hot_spot.ring if self.hot_spot else 0

    @property
    def point_count(self) -> int:
        return len(self.hot_spot.factors) if self.hot_spot else 1

    @property
    def points(self) -> tuple["LoadChannel", ...]:
        """Itself, or those of its ring that are counted."""
        angles = self.hot_spot.angles if self.hot_spot else ()
        return tuple(replace(self, angle=angle) for angle in angles) or (self,)


@dataclass(frozen=True, eq=False)
class SlowCycles:
    """Those longer than a record: their factor on the damage, and what they add to each unit of it."""

    factor: float
    cycles: Ranges | None


@dataclass(frozen=True, eq=False)
class CaseRows:
    """Each row's load case and its group of seeds. `weight` is its hours a year, or its share of its bin."""

    names: tuple[str, ...]
    case: Labels
    seeds: Labels
    weight: Floats
    fault_hours: dict[int, float] = field(default_factory=dict)  # by case


@dataclass(frozen=True, eq=False)
class CountedEvent:
    """`damage` is as (files, points), and `shares` are the files'. A wind is NaN where it is not known."""

    name: str
    per_year: float
    damage: Floats
    cycles: Kept
    shares: Floats
    seeds: Labels
    wind: Floats
    follows_the_site: bool = False  # its winds weigh the same in `shares`, and the site is to weigh them


@dataclass(frozen=True, eq=False)
class TurbineRows:
    """`damage` is sum n r^m, as (points, rows). `time` is None for simulations."""

    name: str
    states: tuple[str, ...]
    state: Labels
    seconds: Floats
    damage: Floats
    wind: Floats | None = None
    sigma: Floats | None = None
    time: NDArray[np.datetime64] | None = None
    cycles: Kept = field(default=(), repr=False)
    cases: CaseRows | None = None
    lent_by: str | None = None  # the turbine on which they were recorded, if that is another


@dataclass(frozen=True, eq=False)
class Evidence:
    """`events` are those among the load cases."""

    channels: tuple[LoadChannel, ...]
    turbines: tuple[TurbineRows, ...]
    edges: Floats
    by_wind: bool
    record_seconds: float = 600.0
    events: tuple[CountedEvent, ...] = ()
    slow: tuple[SlowCycles, ...] = ()  # by point, if they were measured
    fitted: bool = False  # the rows stand for a fitted response, which words its own method and cautions

    @property
    def points(self) -> list[LoadChannel]:
        return [point for channel in self.channels for point in channel.points]

    def span(self, place: int) -> slice:
        """Of a channel among the points."""
        sizes = [channel.point_count for channel in self.channels[: place + 1]]
        return slice(sum(sizes[:-1]), sum(sizes))
