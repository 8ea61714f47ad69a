"""The turbines of a fitted load response, in the form that all other loads have."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from uq.arrays import Floats
from uq.constants import DAYS_PER_YEAR
from uq.fatigue.bins import BinnedRows, centres
from uq.fatigue.exposure import Exposure
from uq.fatigue.long_term import LongTermDamage
from uq.fatigue.occupancy import Occupancy
from uq.life.binned.rows import Evidence, TurbineRows
from uq.life.binned.turbine import Fit, TurbineLoads
from uq.life.fitted.response import FittedResponse, TurbineResponse
from uq.life.fitted.states import response_of
from uq.life.responses import ResponseModel
from uq.sampling.bootstrap import Blocks

_LONG_TERM_YEARS = 1000.0  # a climate that is given has no error from the years that it was measured in


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedTurbine(TurbineLoads):
    """It has one row for each state and bin, at the best estimate. Its draws come from `source`."""

    source: TurbineResponse

    def exposure(self) -> Exposure:
        return Exposure(self.binned.states, self.source.time(), self.rows.states, self.can_run)

    def mean_exposure(self) -> Exposure:
        return Exposure(self.binned.states, self.source.mean_time[None], self.rows.states, self.can_run[0])

    def _more_by_wind(self) -> Floats:
        return self.source.more_by_wind()

    def response(self, fit: Fit, **shared: Any) -> ResponseModel:
        return FittedResponse(source=self.source, place=fit.place, m=fit.channel.m, **shared)


def fitted_turbine(evidence: Evidence, source: TurbineResponse, reference_years: int) -> FittedTurbine:
    states, middles = source.plan.states, centres(evidence.edges)
    known = tuple(state for state in states if response_of(state) in source.plan.surfaces)
    state, wind = np.arange(len(known)).repeat(len(middles)), np.tile(middles, len(known))
    rates = [source.best_rates(place) for place in range(len(evidence.channels))]
    damage, seconds = np.array([own[: len(known)].ravel() for own in rates]), np.ones(len(wind))
    counted = np.ones((len(states), len(middles)), dtype=bool)

    binned = BinnedRows(
        states, state, evidence.edges, wind, seconds, Blocks.of_single_rows(0 * state), 1, counted
    )
    occupancy, thrust, fits = Occupancy(binned), source.plan.surroundings.thrust, []
    for place, (channel, rate) in enumerate(zip(evidence.channels, rates, strict=True)):
        deviation = source.year_deviation(place)
        model = LongTermDamage(occupancy, damage[place], channel.m)
        fits.append(Fit(place, channel, model, (rate[None], rate[None]), None, deviation, 0.0, None))
    years = _LONG_TERM_YEARS
    if len(source.applied.influence):
        years = reference_years or source.applied.recorded_years
    return FittedTurbine(
        rows=TurbineRows(source.name, known, state, seconds, damage, wind),
        occupancy=occupancy,
        inflow=None,
        timing=None,
        recorded_days=int(years * DAYS_PER_YEAR),
        event_seconds=evidence.record_seconds,
        winds=(thrust.cut_in, thrust.cut_out),
        can_run=((middles > thrust.cut_in) & (middles < thrust.cut_out))[None].astype(float),
        size=len(source.offsets),
        rng=None,
        fits=tuple(fits),
        assessed=tuple(fits),
        source=source,
        recorded=source.applied.years,
        uncorrected=(1 - source.explained) ** 2 / max(source.applied.recorded_years, 1)
        if reference_years
        else 0.0,
    )
