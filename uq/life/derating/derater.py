"""The study's policy, ready to be applied to any turbine's year and any channel's response."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from uq.arrays import Floats, ratio
from uq.fatigue.derating import Cost, Outcome, Policy, Triggers
from uq.fatigue.response import Response
from uq.fatigue.states import DERATED, OPERATING
from uq.life.binned.turbine import Fit, TurbineLoads
from uq.life.climate import Year
from uq.life.derating.cells import Cells
from uq.life.derating.records import Records
from uq.life.derating.rule import DelRatios, DeratingRule, Ratings
from uq.life.fitted.turbine import FittedTurbine
from uq.life.responses import loading_of


def has_trial(turbine: TurbineLoads) -> bool:
    if isinstance(turbine, FittedTurbine):  # it has no records to compare in like conditions
        return False
    return {OPERATING, DERATED} <= {state.casefold() for state in turbine.rows.states}


@dataclass(frozen=True, eq=False)
class Derater:
    """A turbine that was never derated takes the estimated ratios of `trial`."""

    rule: DeratingRule
    ratings: Ratings
    policy: Policy
    load_edges: Floats
    given: dict[str, DelRatios]
    trial: TurbineLoads | None

    @property
    def estimated_edges(self) -> Floats:
        return np.array(self.rule.wind_bins or self.load_edges)

    def cells(self, turbine: TurbineLoads, size: int, wind_ranges: list[tuple[float, float]]) -> Cells:
        edges = np.concatenate([self.estimated_edges, *(ratios.edges for ratios in self.given.values())])
        return Cells(self.rule, self.ratings, Records(turbine, size), self.load_edges, edges, wind_ranges)

    def on(self, turbine: TurbineLoads) -> "Derated":
        cells = self.cells(turbine, turbine.size, [self.policy.wind_range])
        return Derated(self, cells, self.rule.turbulence_threshold)


@dataclass(frozen=True, eq=False)
class Derated:
    """One turbine at one threshold."""

    derater: Derater
    cells: Cells
    threshold: float

    @cached_property
    def triggers(self) -> Triggers:
        return self.cells.triggers(self.threshold)

    def ratios(self, fit: Fit) -> DelRatios:
        derater, records = self.derater, self.cells.records
        if fit.channel.name in derater.given:
            return derater.given[fit.channel.name]
        source = records.turbine if has_trial(records.turbine) else derater.trial
        if source is None:
            return DelRatios.unknown(records.size)
        return Records(source, records.size).ratios(
            source.fits[fit.place], derater.estimated_edges, self.threshold
        )

    def year(self, year: Year, policy: Policy | None = None) -> tuple[Year, Cost]:
        found = [(share, *self.triggers.derate(own, policy or self.derater.policy)) for share, own in year]
        totals = {key: sum(share * vars(cost)[key] for share, _, cost in found) for key in vars(found[0][2])}
        cost = Cost(**totals | {"capped": totals["capped"] > 0})  # type: ignore[arg-type]
        return [(share, exposure) for share, exposure, _ in found], cost

    def response(self, component: str, response: Response) -> Response:
        """Return the derated response of a component, on the slope that its life rests on."""
        assessed = self.cells.records.turbine.assessed
        return self._response(next(fit for fit in assessed if fit.channel.name == component), response, None)

    def _response(self, fit: Fit, response: Response, policy: Policy | None) -> Response:
        shares = self.cells.damage(fit, self.threshold, self.triggers, self.ratios(fit))
        return replace(
            response, of_parts=self.triggers.rates_of_parts(policy or self.derater.policy, *shares)
        )

    def outcome(self, fit: Fit, response: Response, year: Year, policy: Policy | None = None) -> Outcome:
        derated, cost = self.year(year, policy)
        before, after = loading_of(response, year), loading_of(self._response(fit, response, policy), derated)
        return Outcome(**vars(cost), m=response.m, damage_ratio=ratio(after.rate, before.rate, 1.0))
