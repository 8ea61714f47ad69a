"""What draws of the power law say about the years to come."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.errors import InputError
from uq.failures.record import FleetRecord

_MOST_FAILURES = 1e15


@dataclass(frozen=True)
class GrowthDraws:
    """Joint draws as (draws, types, subassemblies). A subassembly that a type lacks has rho 0 and beta 1."""

    types: list[str]
    subassemblies: list[str]
    beta: Floats
    rho: Floats
    downtime_hours: Floats | None
    overdispersion: Floats  # (draws,); 0 for Poisson counts


def expected_failures(draws: GrowthDraws, kind: str, fleet: pd.DataFrame, year: int) -> Floats:
    """As (draws, subassemblies), in the coming year 1, 2, ... of a `fleet` with columns age and turbines."""
    beta, rho = (values[:, draws.types.index(kind)] for values in (draws.beta, draws.rho))
    ages = zip(fleet["age"] + year, fleet["turbines"], strict=True)
    with np.errstate(over="ignore", invalid="ignore"):
        expected = rho * sum(turbines * (age**beta - max(age - 1, 0.0) ** beta) for age, turbines in ages)
    if not np.isfinite(expected).all():
        raise InputError(
            f"the forecast for {kind!r} overflows", "Narrow the priors, or forecast fewer years."
        )
    return expected


def predicted_failures(expected: Floats, overdispersion: Floats, rng: np.random.Generator) -> Floats:
    """Counts that add chance to `expected`. `overdispersion` is the extra coefficient of variation."""
    variance = np.maximum(overdispersion**2, 1e-12)
    mean = expected * rng.gamma(1 / variance, variance, expected.shape)
    return rng.poisson(np.minimum(mean, _MOST_FAILURES)).astype(float)


def counts_per_year(record: FleetRecord, fleet: pd.DataFrame) -> float:
    """How many equal, independent counts a year of one cell amounts to. Overdispersion averages over them."""
    if record.is_log:
        return 1 / record.bin_years
    return float(fleet["turbines"].sum() ** 2 / (fleet["turbines"] ** 2).sum())


def coming_year(draws: GrowthDraws, record: FleetRecord) -> Floats:
    """Expected failures as (draws, observed types, subassemblies), per turbine of the whole fleet."""
    by_type = [expected_failures(draws, kind, fleet, 1) for kind, fleet in record.in_service.groupby("type")]
    return np.stack(by_type, axis=1) / record.in_service["turbines"].sum()
