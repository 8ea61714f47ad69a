"""The mean cumulative function: failures per turbine against age, with no model of the trend.

It counts from the youngest age observed, and stands still over ages at which no turbine was watched.
"""

import numpy as np
import pandas as pd
from scipy import special

from uq.arrays import Floats
from uq.failures.record import ALL, Exposure, FleetRecord, at_risk

_MOST_AGES = 41
_Z = special.ndtri(0.95)


def ages_shown(record: FleetRecord, kind: str) -> Floats:
    exposure = record.exposure(kind)
    edges = np.unique(np.concatenate([exposure.start, exposure.end]))
    return np.linspace(edges[0], edges[-1], _MOST_AGES) if record.is_log or len(edges) > _MOST_AGES else edges


def mean_cumulative_function(
    record: FleetRecord, kind: str, part: str, dispersion: float = 1.0
) -> pd.DataFrame:
    """Columns age, observed, and the 90% bounds observed_low and observed_high."""
    ages = ages_shown(record, kind)
    rows = record.events if record.is_log else record.counts
    rows = rows[(rows["type"] == kind) & ((rows["subassembly"] == part) | (part == ALL))]
    if record.is_log:
        mean, poisson, robust = nelson_aalen(rows, record.windows[record.windows["type"] == kind], ages)
        variance = np.maximum(poisson, robust)  # a handful of turbines can agree by chance
    else:
        mean, poisson = _of_counts(
            record.exposure(kind), rows.groupby("bin")["failures"].sum().to_numpy(), ages
        )
        variance = dispersion * poisson
    factor = np.exp(_Z * np.sqrt(variance) / np.where(mean > 0, mean, np.nan))
    return pd.DataFrame(
        {"age": ages, "observed": mean, "observed_low": mean / factor, "observed_high": mean * factor}
    )


def nelson_aalen(events: pd.DataFrame, windows: pd.DataFrame, ages: Floats) -> tuple[Floats, Floats, Floats]:
    """The estimate, its Poisson variance, and Lawless and Nadeau's, which lets the turbines differ."""
    events = events.sort_values("age")
    times, start, end = events["age"].to_numpy(), windows["start"].to_numpy(), windows["end"].to_numpy()
    watched = np.searchsorted(np.sort(start), times, "right") - np.searchsorted(np.sort(end), times)
    step = 1 / np.maximum(watched, 1)
    steps, squares = (np.concatenate([[0.0], np.cumsum(values)]) for values in (step, step**2))
    reached = np.searchsorted(times, ages, "right")

    turbines = pd.Index(windows["turbine"].unique())
    own = np.zeros((len(turbines), len(ages) + 1))
    np.add.at(own, (turbines.get_indexer(events["turbine"]), np.searchsorted(ages, times)), step)
    excess = own.cumsum(axis=1)[:, :-1]
    first, last = np.searchsorted(times, start)[:, None], np.searchsorted(times, end, "right")[:, None]
    fair_share = squares[np.minimum(last, reached)] - squares[np.minimum(first, reached)]
    np.subtract.at(excess, turbines.get_indexer(windows["turbine"]), fair_share)
    return steps[reached], squares[reached], (excess**2).sum(axis=0)


def _of_counts(exposure: Exposure, counts: Floats, ages: Floats) -> tuple[Floats, Floats]:
    """Each period's failures are spread evenly over its ages."""
    edges = np.unique(np.concatenate([exposure.start, exposure.end]))
    watched = at_risk(exposure.start, exposure.end, exposure.turbines, edges)
    per_turbine = np.concatenate([[0.0], np.cumsum(np.diff(edges) / np.where(watched > 0, watched, np.inf))])
    start, end = exposure.start[:, None], exposure.end[:, None]
    reached = np.interp(np.clip(ages, start, end), edges, per_turbine) - np.interp(start, edges, per_turbine)
    weights = reached / (end - start)
    return counts[exposure.bin] @ weights, counts[exposure.bin] @ weights**2


def fitted_cumulative(exposure: Exposure, beta: Floats, rho: Floats, ages: Floats) -> Floats:
    """The power law over the same watched ages, with `ages` as a new last axis of the parameters."""
    order = np.argsort(exposure.start)
    start, reach = exposure.start[order], np.maximum.accumulate(exposure.end[order])
    gaps = np.flatnonzero(start[1:] > reach[:-1])
    stretches = zip(start[np.append(0, gaps + 1)], reach[np.append(gaps, -1)], strict=True)
    power = beta[..., None]
    return rho[..., None] * sum(np.clip(ages, low, high) ** power - low**power for low, high in stretches)
