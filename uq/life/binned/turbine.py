"""One turbine's recorded exposure and each channel's response, for every draw."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from uq.arrays import Floats, ratio
from uq.fatigue.bins import BinnedRows
from uq.fatigue.exposure import Exposure
from uq.fatigue.long_term import LongTermDamage
from uq.fatigue.occupancy import Occupancy
from uq.fatigue.spectra import Ranges
from uq.life.binned.recorded import Episodes
from uq.life.binned.rows import LoadChannel, TurbineRows
from uq.life.binned.winds import Inflow
from uq.life.dated import RecordedYears
from uq.life.farm import drawn_time
from uq.life.responses import ResponseModel
from uq.sampling.time_blocks import TimeBlocks
from uq.wind.turbine_inflow import DrawnWind

_DRAWS_AT_ONCE = 512


@dataclass(frozen=True, eq=False)
class Fit:
    """One channel, at `place` among them. `point` is its two rates on all rows, at the mean site.

    `unsupported` is the share of each wind bin's operating damage at a turbulence that no rows show.
    """

    place: int
    channel: LoadChannel
    model: LongTermDamage
    point: tuple[Floats, Floats]
    studentising: Floats | None
    year_deviation: float | None
    unsupported: Floats | float
    spectra: dict[tuple[int, int], Ranges] | None
    kept: tuple[Floats, Floats] | None = None
    step: int = 0  # which point of its ring it is


@dataclass(frozen=True, eq=False)
class TurbineLoads:
    """The draws of a large farm would not fit in memory, so they are made again unless they are `kept`.

    `assessed` are the fits that lives rest on. A channel with a detail has one there on the detail's own
    slope, so that the slope of its DEL cannot move its life. Of a ring, both hold one point, and `rings`
    holds both for every point.
    """

    rows: TurbineRows
    occupancy: Occupancy
    inflow: Inflow | None
    timing: TimeBlocks | None
    recorded_days: int
    event_seconds: float
    winds: tuple[float, float]  # cut-in and cut-out
    can_run: Floats
    size: int
    rng: np.random.Generator | None
    fits: tuple[Fit, ...] = ()
    assessed: tuple[Fit, ...] = ()
    kept: Floats | None = None
    rings: dict[int, tuple[tuple[Fit, Fit], ...]] = field(default_factory=dict)
    recorded: RecordedYears | None = None
    episodes: Episodes | None = None  # of load records
    uncorrected: float = 0.0  # the share of a year's variance that the long-term correction leaves

    @property
    def name(self) -> str:
        return self.rows.name

    @property
    def binned(self) -> BinnedRows:
        return self.occupancy.rows

    def weights(self, size: int | None = None) -> Iterator[tuple[slice, Floats]]:
        """The same each time, so that whatever is resampled stays paired."""
        size, start, blocks = size or self.size, 0, self.binned.blocks
        counts = (min(_DRAWS_AT_ONCE, size - first) for first in range(0, size, _DRAWS_AT_ONCE))
        unit = (np.broadcast_to(1.0, (count, blocks.count)) for count in counts)
        for chunk in unit if self.rng is None else blocks.weights(size, deepcopy(self.rng)):
            yield slice(start, start + len(chunk)), chunk
            start += len(chunk)

    def exposure(self) -> Exposure:
        occupancy, time = self.occupancy, self.kept
        if time is None:
            time = np.concatenate([occupancy.shares(occupancy.seconds(w), at) for at, w in self.weights()])
        return Exposure(self.binned.states, self._usual(time), self.rows.states, self.can_run)

    def _usual(self, time: Floats) -> Floats:
        return time if self.episodes is None else self.episodes.taken_out_of(time)

    def as_recorded(self, shares: Floats) -> Exposure:
        """Return the draws of a time whose shares of (states, bins) were recorded."""
        assert self.recorded is not None
        time = np.broadcast_to(shares, (self.size, *shares.shape))
        if (more := self._more_by_wind()) is not None:
            time = drawn_time(shares[None], np.zeros(0), more, None)
        exposure = Exposure(self.binned.states, time, self.rows.states, self.can_run)
        if self.recorded.shows_states or self.recorded.holds_loads:
            return exposure
        # Records without states leave those to the loads, as in the other years.
        usual = self.mean_exposure().time
        return replace(
            exposure, time=time.sum(axis=1, keepdims=True) * ratio(usual, usual.sum(axis=1)[:, None])
        )

    def _more_by_wind(self) -> Floats | None:
        """An error of the anemometer is one of the recorded years too. Measured loads do not depend on it."""
        wind = self.inflow.site if self.inflow and self.rows.time is None else None
        return wind.more_time(self.binned.edges) if isinstance(wind, DrawnWind) else None

    def mean_exposure(self) -> Exposure:
        """On all rows, at the mean site."""
        time = self.occupancy.shares(self.occupancy.sums.sum(axis=0).reshape(1, *self.binned.shape))
        return Exposure(self.binned.states, self._usual(time), self.rows.states, self.can_run.mean(axis=0))

    def response(self, fit: Fit, **shared: Any) -> ResponseModel:
        """Return the model of one fit. `shared` are the fields that every kind of response has."""
        return BinnedResponse(turbine=self, fit=fit, m=fit.channel.m, spectra=fit.spectra, **shared)

    def keeping_draws(self) -> "TurbineLoads":
        every = {
            *self.fits,
            *self.assessed,
            *(fit for ring in self.rings.values() for pair in ring for fit in pair),
        }
        # Making the weights costs as much as using them, so all fits take them in one pass.
        parts: dict[Fit, list[tuple[Floats, Floats]]] = {fit: [] for fit in every}
        time = []
        for draws, weights in self.weights():
            time.append(self.occupancy.shares(self.occupancy.seconds(weights), draws))
            for fit, own in parts.items():
                own.append(fit.model.rates(weights, draws))
        kept = {fit: replace(fit, kept=fit.model.joined(parts.pop(fit), fit.studentising)) for fit in every}
        fits, assessed = (tuple(kept[fit] for fit in group) for group in (self.fits, self.assessed))
        rings = {
            at: tuple((kept[one], kept[other]) for one, other in ring) for at, ring in self.rings.items()
        }
        return replace(self, fits=fits, assessed=assessed, rings=rings, kept=np.concatenate(time))

    def ring_of(self, fit: Fit) -> list[Fit]:
        """Every point on the same slope; none for a single load."""
        return [
            one if one.channel.m == fit.channel.m else other for one, other in self.rings.get(fit.place, ())
        ]

    def at_points(self, steps: dict[int, int]) -> "TurbineLoads":
        """With these points standing for their rings."""
        pairs = [
            self.rings[at][steps[at]] if at in steps else pair
            for at, pair in enumerate(zip(self.fits, self.assessed, strict=True))
        ]
        return replace(self, fits=tuple(one for one, _ in pairs), assessed=tuple(other for _, other in pairs))


@dataclass(frozen=True, eq=False, kw_only=True)
class BinnedResponse(ResponseModel):
    """Rates from the rows of each state and wind bin: simulations, the runs of a case table, or records."""

    turbine: TurbineLoads
    fit: Fit

    def rates(self) -> tuple[Floats, Floats]:
        return self.fit.kept or self.fit.model.replicates(self.turbine.weights(), self.fit.studentising)
