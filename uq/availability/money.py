"""Inflation, discounting and a price that varies by year, applied to the years of simulated lives.

Costs are given in the money of the first year. A year's cash changes hands at its end.
"""

from dataclasses import dataclass

import numpy as np

from uq.arrays import Floats
from uq.availability.accounts import Lives
from uq.availability.numbers import Number


def _by_life(number: Number) -> Floats:
    return np.asarray(number, dtype=float).reshape(-1, 1)


def _grown(years: Number, past_years: Number, past_rate: Number, rate: Number) -> Floats:
    past = np.clip(past_years, 0, years)
    return (1 + past_rate) ** past * (1 + rate) ** (years - past)


@dataclass(frozen=True, kw_only=True)
class Finance:
    """Rates are yearly and nominal. `prices` is (lives, years), for a kWh in the money of each year.

    The first `past_years` have the `past_inflation` instead.
    """

    discount_rate: Number = 0.0
    inflation: Number = 0.0
    capital_cost: Number = 0.0
    decommissioning_cost: Number = 0.0
    prices: Floats | None = None
    price_growth: Number = 0.0
    past_years: Number = 0.0
    past_inflation: Number = 0.0

    def level_in(self, year: Number) -> Floats:
        """The level of costs in each life's year, counted from 0, over that of the first."""
        return _grown(year, self.past_years, self.past_inflation, self.inflation)

    def price_level(self, years: int) -> Floats:
        """Of each year over the first."""
        return _grown(
            np.arange(years), *map(_by_life, (self.past_years, self.past_inflation, self.inflation))
        )

    def at_end(self, cost: Number, start: Number, end: Number) -> Floats:
        """The value at `start` of a cost that is paid at `end`, both in years of the life."""
        level = self.level_in(np.maximum(np.ceil(end - 1e-9) - 1, 0))
        return cost * level * (1 + self.discount_rate) ** (start - np.asarray(end, dtype=float))


@dataclass(frozen=True)
class CashFlows:
    """As (lives, years), in the money of each year. The last of `years` may be part of one.

    `cost` leaves out the spares that are bought at the start and sold at the end. `stock` is what they have
    cost at the start and at the end of each year, and `stock_sold` what they fetch.
    """

    finance: Finance
    years: float
    kwh: Floats
    cost: Floats
    revenue: Floats
    stock: Floats
    stock_sold: Floats

    @classmethod
    def of(cls, lives: Lives, years: float, finance: Finance) -> "CashFlows":
        """Without prices there is no revenue."""
        kwh = lives.by_year["gross_kwh"] - lives.by_year["lost_kwh"] - lives.by_year["forgone_kwh"]
        prices = 0.0 if finance.prices is None else finance.prices[:, : kwh.shape[1]]
        cost = lives.by_year["cost"].copy()
        cost[:, 0] -= lives.stock[:, 0]
        cost[:, -1] += lives.stock_sold
        cost *= finance.price_level(kwh.shape[1])
        return cls(finance, years, kwh, cost, prices * kwh, lives.stock, lives.stock_sold)

    def weights(self, start: Number = 0.0, end: Number = None) -> Floats:
        """What one unit of each year's flow is worth at `start`, if only the time until `end` counts."""
        first, last = _by_life(start), _by_life(self.years if end is None else end)
        opens = np.arange(self.kwh.shape[1], dtype=float)
        closes = np.minimum(opens + 1, self.years)
        paid = np.minimum(closes, last)
        share = np.maximum(paid - np.maximum(opens, first), 0) / (closes - opens)
        return share * (1 + _by_life(self.finance.discount_rate)) ** (first - paid)

    def present(self, flow: Floats, start: Number = 0.0, end: Number = None) -> Floats:
        return (flow * self.weights(start, end)).sum(axis=1)

    @property
    def present_om_cost(self) -> Floats:
        return (
            self.stock[:, 0] + self.present(self.cost) - self.finance.at_end(self.stock_sold, 0.0, self.years)
        )

    def stock_at(self, time: Number) -> Floats:
        """What the spares in hand have cost. Within a year they are bought evenly."""
        opens = np.arange(self.kwh.shape[1], dtype=float)
        passed = np.clip((_by_life(time) - opens) / (np.minimum(opens + 1, self.years) - opens), 0, 1)
        return self.stock[:, 0] + (np.diff(self.stock) * passed).sum(axis=1)

    @property
    def present_cost(self) -> Floats:
        """Of building, running and removing the farm."""
        removal = self.finance.at_end(self.finance.decommissioning_cost, 0.0, self.years)
        return self.finance.capital_cost + self.present_om_cost + removal

    @property
    def net_present_value(self) -> Floats:
        return self.present(self.revenue) - self.present_cost

    @property
    def levelised_cost(self) -> Floats:
        """The level price of a kWh at which the net present value is 0."""
        return self.present_cost / self.present(self.kwh)

    def running_on(
        self, now: Number, years: float, life_left: Floats, failure_cost: Number, resale_share: Number = 1.0
    ) -> Floats:
        """The value at `now` of running for `years` more, over that of removing the farm at once.

        A farm whose `life_left` runs out before then stops, and pays the `failure_cost`. Either way its
        spares are sold, for the `resale_share` of their cost.
        """
        finance, end = self.finance, now + np.minimum(years, life_left)
        early, late = (
            finance.decommissioning_cost - resale_share * self.stock_at(time) for time in (now, end)
        )
        last_costs = finance.at_end(late + failure_cost * (life_left < years), now, end)
        saved_now = early * finance.level_in(np.floor(now + 1e-9))
        return self.present(self.revenue - self.cost, now, end) - last_costs + saved_now


def price_path(
    listed: list[Floats], growth: Number, scatter: Floats, past_years: Number = 0.0, past_growth: Number = 0.0
) -> Floats:
    """As (lives, years), like `scatter`: the prices listed for the first years, then growth from the last."""
    years = np.arange(scatter.shape[1])
    known = np.minimum(years, len(listed) - 1)
    grown = _grown(years - known, _by_life(past_years) - known, _by_life(past_growth), _by_life(growth))
    return np.column_stack(listed)[:, known] * grown * scatter
