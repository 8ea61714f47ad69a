"""The lives' money: prices, net present value and levelised cost."""

import math

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.availability.accounts import Lives
from uq.availability.farm import Farm
from uq.availability.money import CashFlows, Finance, price_path
from uq.availability.weather import has_energy
from uq.engine.run import Run
from uq.sampling.statistics import interval_columns, with_error
from uq.sections.availability import AVAILABILITY
from uq.sections.availability.ages import MOST_YEARS, present_of
from uq.sections.availability.finance_keys import FinanceTerms
from uq.sections.availability.inputs import plain_if_constant


def terms_of(run: Run, farm: Farm) -> Finance:
    """Without `finance`, money keeps its value. Prices run on past the life, which may be extended.

    A scenario's inflation and growth of the price start in the present year.
    """
    before = run.past and run.past.output_if_any(AVAILABILITY)
    past, past_years = (before.terms, np.floor(present_of(run, farm) + 1e-9)) if before else (Finance(), 0.0)
    section = run.keys(AVAILABILITY)
    given = section.finance or FinanceTerms(discount_rate=0.0)
    listed = given.price_by_year or ([] if section.price_per_kwh is None else [section.price_per_kwh])
    prices, years = None, MOST_YEARS if section.finance else math.ceil(farm.years)
    if listed:
        scatter = np.ones((run.size, years))
        if given.price_cov != 0:
            variance = np.log1p(run.draw(given.price_cov) ** 2)[:, None]
            noise = run.rng("availability.prices", "O&M inputs").standard_normal(scatter.shape)
            scatter = np.exp(np.sqrt(variance) * noise - variance / 2)
        prices = price_path(
            list(map(run.draw, listed)), run.draw(given.price_growth), scatter, past_years, past.price_growth
        )
    names = ("discount_rate", "inflation", "capital_cost", "decommissioning_cost", "price_growth")
    return Finance(
        prices=prices,
        past_years=past_years,
        past_inflation=past.inflation,
        **{name: plain_if_constant(run.draw(getattr(given, name))) for name in names},
    )


def real_prices(lives: Lives, terms: Finance) -> Floats:
    """As (lives, years), in the money of the first year."""
    assert terms.prices is not None
    years = lives.by_year.shape[1]
    return terms.prices[:, :years] / terms.price_level(years)


def yearly_revenue(farm: Farm, lives: Lives, terms: Finance) -> dict[str, Floats]:
    """In the money of the first year, like the yearly costs."""
    if terms.prices is None or not has_energy(farm):
        return {}
    prices, names = real_prices(lives, terms), ("lost_kwh", "forgone_kwh", "gross_kwh")
    lost, forgone, gross = ((prices * lives.by_year[name]).sum(axis=1) for name in names)
    lost += forgone
    net = gross - lost - lives.total("cost")
    return {"lost_revenue_per_year": lost / farm.years, "net_revenue_per_year": net / farm.years}


def present_values(farm: Farm, lives: Lives, terms: Finance) -> dict[str, Floats]:
    flows = CashFlows.of(lives, farm.years, terms)
    found = {"present_om_cost": flows.present_om_cost}
    if has_energy(farm):
        found["levelised_om_cost"] = found["present_om_cost"] / flows.present(flows.kwh)
        found["levelised_cost"] = flows.levelised_cost
        if terms.prices is not None:
            found["net_present_value"] = flows.net_present_value
    return found


def record(run: Run, farm: Farm, lives: Lives, terms: Finance) -> None:
    flows = CashFlows.of(lives, farm.years, terms)
    paid = lives.by_year["cost"] * terms.price_level(flows.kwh.shape[1])
    columns = {"year": np.arange(1, paid.shape[1] + 1)} | interval_columns(paid, "cost_")
    if (value := run.out.sampled.get("net_present_value")) is not None:
        run.out.value("chance_of_loss", *with_error(lambda draws: float(np.mean(draws < 0)), value.draws))
        so_far = ((flows.revenue - flows.cost) * flows.weights()).cumsum(axis=1)
        so_far -= np.reshape(terms.capital_cost, (-1, 1)) + flows.stock[:, :1]
        so_far[:, -1] = value.draws
        columns |= interval_columns(flows.revenue, "revenue_") | interval_columns(so_far, "value_so_far_")
    else:
        run.out.warn(
            "no-present-value", "There is no net present value: it needs the farm's energy and a price."
        )
    run.out.table("cash_flow", pd.DataFrame(columns))
    run.out.given["has_capital_cost"] = bool(np.any(terms.capital_cost))
    run.out.assume(
        "Money: costs are given in the money of the first year and rise with inflation from the second. Each "
        "year's cash is discounted from its end. There is no tax or debt, the price does not depend on the "
        "wind, and work still open at the end costs nothing. Yearly means are in the money of the first year."
    )
    given = run.keys(AVAILABILITY).finance
    level = given and "price_growth" not in given.model_fields_set and len(given.price_by_year) < farm.years
    if level and terms.prices is not None and np.any(terms.inflation):
        run.out.warn(
            "price-stays-level",
            "Costs rise with inflation, but the price stays level once its last given year is past. "
            "Set availability.finance.price_growth: to the inflation for an indexed price, or to 0.",
        )
