"""Fits the record once, whatever the number of scenarios and passes."""

import numpy as np

from uq.arrays import Floats
from uq.engine.run import Run
from uq.failures import forecast, growth, separate_draws
from uq.failures.checks import listing
from uq.failures.forecast import GrowthDraws, coming_year
from uq.failures.posterior import Posterior
from uq.failures.rates import cell_totals
from uq.failures.record import ALL, FleetRecord
from uq.sampling.workers import available_cores
from uq.sections.failures import FAILURES
from uq.sections.failures.state import FleetFit, Inputs

_SEPARATE_DRAWS = 8000
_FEW_DRAWS = 0.01


def fit_fleet(run: Run, inputs: Inputs) -> FleetFit:
    record = inputs.record
    separate, dispersion = run.cached("separate failure fits", record, lambda: growth.fits_by_age(record))
    posterior = None
    if run.keys(FAILURES).method == "hierarchical":
        posterior = inputs.saved or _posterior(run, inputs)
        draws = posterior.draws()
    else:
        seed = run.study.seed
        draws = run.cached("failure draws", (record, seed), lambda: _separate_draws(record, separate, seed))
        _warn_of_thin_cells(run, record, separate)
    if not record.has_ages:
        run.out.warn(
            "no-turbine-ages", "The turbines' ages are not given, so every failure rate is taken as constant."
        )
    ahead = _bounded(run, record, draws)
    rate, hours = run.cached(
        "failures in the coming year", (ahead, record.in_service), lambda: _coming(ahead, record)
    )
    return FleetFit(inputs, separate, dispersion, posterior, draws, ahead, rate, hours)


def _bounded(run: Run, record: FleetRecord, draws: GrowthDraws) -> GrowthDraws:
    most = run.keys(FAILURES).max_beta
    ahead, lowered = run.cached(
        "failure draws ahead", (draws, record.spans, most), lambda: forecast.bounded(draws, record, most)
    )
    if not lowered.any():
        return ahead
    steepest, horizon = forecast.steepest_beta(record)
    bound = (
        f"{most:g}"
        if most
        else (
            f"{steepest:.2g}, at which a rate grows {forecast.MOST_GROWTH} times from the end of the record "
            f"to age {horizon:.0f}, or to twice a subassembly's median beta if that is more"
        )
    )
    run.out.assume(f"In forecasts and in later sections, draws of beta are lowered to at most {bound}.")
    seen = lowered[: len(record.types)]
    if names := [f"{draws.subassemblies[j]} on {draws.types[i]}" for i, j in np.argwhere(seen > _FEW_DRAWS)]:
        run.out.warn(
            "trend-bounded",
            f"The record leaves beta open for {listing(names)}. Forecasts bound it, in up to "
            f"{seen.max():.0%} of the draws, or their means would run away. Distant forecasts rest on that "
            "bound (failures.max_beta) and on the priors; grouping the subassemblies would firm them up.",
        )
    return ahead


def _posterior(run: Run, inputs: Inputs) -> Posterior:
    def sample() -> Posterior:
        with run.machine.progress("Loading PyMC", None):
            from uq.failures.hierarchy import fit_hierarchy

        cores = min(run.machine.workers.count, available_cores())
        return fit_hierarchy(inputs.record, inputs.model, inputs.sampler, cores, run.machine.progress)

    return run.cached("failure posterior", (inputs.record, inputs.model, inputs.sampler), sample)


def _separate_draws(record: FleetRecord, fits: growth.Fits, seed: int) -> GrowthDraws:
    rng = np.random.default_rng(seed)
    beta, rho = separate_draws.sampling_draws(record, fits, rng, _SEPARATE_DRAWS)
    hours = (
        separate_draws.downtime_draws(record, cell_totals(record), rng, len(beta))
        if record.has_downtime
        else None
    )
    return GrowthDraws(record.types, record.subassemblies, beta, rho, hours, np.zeros(len(beta)))


def _warn_of_thin_cells(run: Run, record: FleetRecord, fits: growth.Fits) -> None:
    thin = [
        f"{part} on {kind}"
        for (kind, part), fit in fits.items()
        if part != ALL and not growth.has_sampling_distribution(fit)
    ]
    if thin and record.has_ages:
        run.out.warn(
            "too-few-failures",
            f"Too few failures to fit a trend, so forecasts take a constant rate for {listing(thin)}. "
            "Their intervals leave out the doubt about the trend; the hierarchical method includes it.",
        )


def _coming(draws: GrowthDraws, record: FleetRecord) -> tuple[Floats, Floats | None]:
    failures = coming_year(draws, record)
    hours = draws.downtime_hours
    return failures.sum(axis=(1, 2)), None if hours is None else (
        failures * hours[:, : len(record.types)]
    ).sum(axis=(1, 2))
