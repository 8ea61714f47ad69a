"""Separate power-law fits to every cell of a fleet record."""

import numpy as np
import pandas as pd
from scipy import special

from uq.arrays import Floats
from uq.failures.power_law import (
    LEAST_PER_BIN,
    SIGNIFICANCE,
    PowerLawFit,
    bin_shares,
    fit_exact,
    fit_grouped,
    fit_power_law,
    with_fit_test,
)
from uq.failures.record import ALL, CELL, Exposure, FleetRecord

Fits = dict[tuple[str, str], PowerLawFit]
# Past this standard error of log beta, its normal approximation is too poor to draw from.
_LARGEST_USABLE_ERROR = 0.5


def fits_by_age(record: FleetRecord) -> Fits:
    """For each cell, and for ALL the subassemblies of each type."""
    series = {(kind, part): (exposure, counts) for kind, part, exposure, counts in record.cells()}
    for kind, rows in record.counts.groupby("type"):
        series[kind, ALL] = record.exposure(kind), rows.groupby("bin")["failures"].sum().to_numpy(float)
    return {cell: _fit_by_age(record, *cell, *series[cell]) for cell in sorted(series)}


def _fit_by_age(record: FleetRecord, kind: str, part: str, exposure: Exposure, counts: Floats) -> PowerLawFit:
    if not record.has_ages or not counts.any():
        return PowerLawFit(int(counts.sum()))
    if not record.is_log:
        return fit_grouped(exposure, counts)
    events, windows = (frame[frame["type"] == kind] for frame in (record.events, record.windows))
    ages = events["age"] if part == ALL else events.loc[events["subassembly"] == part, "age"]
    start, end = (windows[name].to_numpy(float) for name in ("start", "end"))
    watched = Exposure(start, end, np.ones(len(start)), np.zeros(len(start), np.intp))
    return with_fit_test(fit_exact(watched, ages.to_numpy(float)), exposure, counts)


def fits_by_time_to_test(record: FleetRecord) -> Fits:
    """The thesis's axis: each type is one system whose clock is its accumulated turbine-years."""
    by_year = record.calendar.groupby(["type", "year"], as_index=False)
    totals = by_year.agg({"turbine_years": "first", "failures": "sum"}).assign(subassembly=ALL)
    rows = pd.concat([totals, record.calendar]).sort_values("year", kind="stable")
    return {
        cell: fit_power_law(years["turbine_years"].cumsum(), years["failures"])
        for cell, years in rows.groupby(CELL)
    }


def types_that_change_size(record: FleetRecord) -> list[str]:
    sizes = record.calendar.groupby("type")["turbines"].nunique()
    return list(sizes.index[sizes > 1])


def types_that_enter_late(record: FleetRecord) -> list[str]:
    youngest = record.spans.groupby("type")["start"].min()
    return list(youngest.index[youngest > 0])


def fit_table(fits: Fits) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "type": kind,
            "subassembly": part,
            "failures": fit.failures,
            "beta": fit.beta,
            "beta_low": fit.beta_low,
            "beta_high": fit.beta_high,
            "rho": fit.rho,
            "trend": fit.trend,
            "trend_p_value": fit.trend_p_value,
            "status": fit.status,
            "merged_bins": fit.goodness_of_fit.bins,
            "merged_beta": fit.goodness_of_fit.beta,
            "chi2": fit.goodness_of_fit.chi2,
            "chi2_p_value": fit.goodness_of_fit.p_value,
            "constant_rate_chi2_p_value": fit.goodness_of_fit.constant_rate_p_value,
        }
        for (kind, part), fit in fits.items()
    )


def scatter_about(counts: Floats, expected: Floats, parameters: int) -> tuple[float, int, float]:
    """Over the bins that expect one failure or more: Pearson's statistic, its freedom and their mean.

    All are 0 if the fit leaves no freedom.
    """
    usable = expected >= 1
    if usable.sum() <= parameters:
        return 0.0, 0, 0.0
    chi2 = ((counts - expected)[usable] ** 2 / expected[usable]).sum()
    return float(chi2), int(usable.sum()) - parameters, float(expected[usable].mean())


def dispersion_of(record: FleetRecord, fits: Fits) -> float:
    """The variance of a count over its mean, about the fits; 1 unless it is significantly larger."""
    chi2, freedom = 0.0, 0
    for kind, part, exposure, counts in record.cells():
        beta = fits[kind, part].beta
        expected = counts.sum() * bin_shares(exposure, 1.0 if np.isnan(beta) else beta)
        own_chi2, own_freedom, _ = scatter_about(counts, expected, 1 if np.isnan(beta) else 2)
        chi2, freedom = chi2 + own_chi2, freedom + own_freedom
    return chi2 / freedom if freedom and special.chdtrc(freedom, chi2) < SIGNIFICANCE else 1.0


def has_sampling_distribution(fit: PowerLawFit) -> bool:
    return fit.failures >= LEAST_PER_BIN and fit.log_beta_error < _LARGEST_USABLE_ERROR


def sampling_draws(
    record: FleetRecord, fits: Fits, dispersion: float, rng: np.random.Generator, size: int
) -> tuple[Floats, Floats]:
    """Beta and rho as (size, types, subassemblies). A cell too thin for a trend keeps a constant rate."""
    beta, rho = np.ones((size, *record.fitted.shape)), np.zeros((size, *record.fitted.shape))
    types, parts = record.types, record.subassemblies
    for kind, part, exposure, _ in record.cells():
        fit, at = fits[kind, part], (slice(None), types.index(kind), parts.index(part))
        if has_sampling_distribution(fit):
            beta[at] = rng.lognormal(np.log(fit.beta), fit.log_beta_error * dispersion**0.5, size)
        # The expected total is independent of beta. Jeffreys's half leaves a risk where nothing failed.
        total = rng.gamma(fit.failures / dispersion + 0.5, dispersion, size)
        spans = zip(exposure.start, exposure.end, exposure.turbines, strict=True)
        rho[at] = total / sum(
            turbines * (end ** beta[at] - start ** beta[at]) for start, end, turbines in spans
        )
    return beta, rho


def downtime_draws(record: FleetRecord, totals: pd.DataFrame, rng: np.random.Generator, size: int) -> Floats:
    """Mean hours per failure. A cell with no downtime of its own takes single entries of the whole record."""
    cells = totals.set_index(CELL)
    mean, shape = record.on_grid(cells["mean_hours"]), record.on_grid(cells["timed"] / cells["scatter"])
    own = rng.lognormal(0.0, np.sqrt(np.log1p(1 / np.where(shape > 0, shape, 1))), (size, *mean.shape)) * mean
    entries = record.downtimes[record.downtimes["failures"] > 0]
    borrowed = rng.choice((entries["hours"] / entries["failures"]).to_numpy(), own.shape)
    return np.where(shape > 0, own, borrowed)
