"""One turbine's time and rates under a fitted response, made for every draw when they are asked for."""

from dataclasses import dataclass

import numpy as np

from uq.arrays import Floats, ratio
from uq.fatigue.response_surface import Deviations
from uq.fatigue.states import OPERATING
from uq.life.farm import drawn_time
from uq.life.fitted.applying import INTENSITIES, TURBULENCE_STEP, Applied, Plan, by_the_wind
from uq.life.fitted.states import response_of
from uq.life.responses import ResponseModel
from uq.wind.climate import WindClimate
from uq.wind.turbine_inflow import DrawnWind

_LEAST_EXPLAINED = 0.5  # a poorer reference has a caution of its own


@dataclass(frozen=True, eq=False)
class TurbineResponse:
    """`site` is set if the turbine's wind is that of `[site]`, draw by draw.

    `turbulence` is ln of each draw's turbulence over the best estimate, as (draws, bins or 1). `offsets` are
    ln of its bias, as (draws, channels), and `updating` the part of that which measurements made.
    """

    name: str
    plan: Plan
    applied: Applied
    deviations: dict[str, Deviations]
    block_changes: Floats
    wind_factor: Floats
    site: WindClimate | None
    turbulence: Floats
    offsets: Floats
    updating: Floats | None = None

    @property
    def slopes(self) -> Floats:
        return self.plan.surfaces[OPERATING].m

    @property
    def mean_time(self) -> Floats:
        """As (states, bins), at the middle of the draws."""
        return self._time(np.median(self.wind_factor, keepdims=True), None)[0]

    def time(self) -> Floats:
        """As (draws, states, bins)."""
        return self._time(self.wind_factor, self.block_changes)

    def _time(self, factor: Floats, changes: Floats | None) -> Floats:
        applied, edges = self.applied, self.plan.surroundings.edges
        wind = self.site if self.site and changes is not None else applied.wind
        by_wind = -np.diff(wind.exceedance(edges / factor[:, None]), axis=1)
        if not len(applied.influence):
            return by_the_wind(self.plan, by_wind)
        more = by_wind + np.diff(applied.wind.exceedance(edges))
        return drawn_time(applied.annual, applied.influence, more, changes)

    def more_by_wind(self) -> Floats:
        """Return the time that each draw's factor on the wind adds to each bin."""
        return DrawnWind(self.applied.wind, self.wind_factor).more_time(self.plan.surroundings.edges)

    def best_rates(self, channel: int) -> Floats:
        """As (states, bins)."""
        m, offset = self.slopes[channel], np.median(self.offsets[:, channel])
        nothing = np.zeros(self.applied.recorded.shape[1])
        return np.array(
            [np.exp(m * (own.log_del[channel] + offset)) if own else nothing for own in self.applied.states]
        )

    def rates(self, channel: int) -> Floats:
        """As (draws, states, bins)."""
        rates, m = np.zeros((len(self.offsets), *self.applied.recorded.shape)), self.slopes[channel]
        for at, (name, own) in enumerate(zip(self.plan.states, self.applied.states, strict=True)):
            if own is None:
                continue
            logs = self.deviations[response_of(name)].logs(channel, own.means)
            logs += (self.offsets[:, channel] + self.block_changes @ own.influence[:, channel] / m)[:, None]
            if own.lifts is not None:
                steps = self.turbulence / TURBULENCE_STEP
                (down, up), near = own.lifts[:, channel], steps.clip(-2, 2)  # a parabola, straight far out
                logs += steps * ((up - down) / 2 + near * (up + down) / 2)
            rates[:, at] = np.exp(m * logs)
        return rates

    def annual_damage(self, channel: int) -> Floats:
        """Of each year of the reference."""
        return np.einsum("ysv,sv->y", self.applied.annual, self.best_rates(channel))

    def year_deviation(self, channel: int) -> float | None:
        """Return that of ln of a year's damage. The reference's classes show only the part they explain."""
        annual = self.annual_damage(channel)
        return float(np.log(annual).std(ddof=1)) / self.explained if len(annual) > 1 else None

    @property
    def explained(self) -> float:
        return max(self.applied.explained, _LEAST_EXPLAINED)

    def extrapolated(self, channel: int, time: Floats | None = None) -> Floats:
        """The share of the damage outside the fitted rows: by each input, and last by any."""
        damage = (self.mean_time if time is None else time) * self.best_rates(channel)
        outside = [
            row @ own.beyond[channel] for row, own in zip(damage, self.applied.states, strict=True) if own
        ]
        return ratio(np.sum(outside, axis=0), damage.sum())

    @property
    def knows_turbulence(self) -> bool:
        return any(own and own.above is not None for own in self.applied.states)

    def above(self, intensity: float, channel: int | None) -> Floats:
        """The share of each bin's operating damage, or without a channel of its time, in rougher wind."""
        own = self.applied.states[self.plan.states.index(OPERATING)]
        assert own is not None and own.above is not None
        return np.array(
            [
                np.interp(intensity, INTENSITIES, row)
                for row in own.above[0 if channel is None else channel + 1]
            ]
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedResponse(ResponseModel):
    """Rates from the fitted response of the channel at `place`, in one turbine's conditions."""

    source: TurbineResponse
    place: int

    def rates(self) -> tuple[Floats, Floats]:
        rates = self.source.rates(self.place)
        return rates, rates
