"""Samples the hierarchical model. Importing this module loads ArviZ."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from uq.arrays import Floats

from uq.sampling import pymc_compat  # isort: skip - silences ArviZ before nutpie imports it
from uq.failures import predictive
from uq.failures.compiled_model import compiled_model
from uq.failures.model_data import model_arrays
from uq.failures.model_settings import LEVELS, PARAMETERS, ModelSettings, reference_ages, rho_of
from uq.failures.posterior import Posterior
from uq.failures.record import NEW_TYPE, FleetRecord
from uq.sampling.chains import SamplerSettings, run_chains
from uq.sampling.progress import Progress, silent

_BY_DRAW = ("chain", "draw")
_CANNOT_SAMPLE = "the failure model", "Check the priors, and the units of ages and downtimes."


def fit_hierarchy(
    record: FleetRecord,
    settings: ModelSettings,
    sampler: SamplerSettings,
    cores: int = 1,
    progress: Progress = silent,
) -> Posterior:
    """Samples the power law and, to compare, the constant rate; only the latter if ages are unknown."""
    rng = np.random.default_rng([sampler.seed, 1])
    fits: list[tuple[dict[str, xr.Dataset], dict[str, Any], pd.DataFrame]] = []
    for ageing in (True, False) if record.has_ages else (False,):
        name = "power law" if ageing else "constant rate"
        groups = sample_model(record, settings, sampler, ageing=ageing, cores=cores, progress=progress)
        with progress(f"Checking the {name}", None):
            draws = Posterior(groups, pd.DataFrame(), pd.DataFrame()).draws()
            scores = predictive.leave_one_out(record, draws, None if fits else rng)
            fits.append((groups, {"model": name} | convergence_of(groups), scores))
            if len(fits) == 1:
                groups |= _count_groups(record, predictive.replicated_counts(record, draws, rng))
    groups, _, pointwise = fits[0]
    for _, _, constant in fits[1:]:
        pointwise = pointwise.join(constant.add_suffix("_constant"))
    return Posterior(groups, pd.DataFrame(summary for _, summary, _ in fits), pointwise)


def sample_model(
    record: FleetRecord,
    settings: ModelSettings,
    sampler: SamplerSettings,
    *,
    ageing: bool = True,
    cores: int = 1,
    progress: Progress = silent,
) -> dict[str, xr.Dataset]:
    """The groups posterior and sample_stats."""
    with progress("Loading the failure model (the first run compiles it)", None):
        arrays = model_arrays(record, settings, ageing=ageing)
        model = compiled_model(arrays)
    with progress(f"Sampling the {'power law' if ageing else 'constant rate'}", sampler.chains) as advance:
        traces = run_chains(model, sampler, cores, advance, _CANNOT_SAMPLE)
    raw, statistics = (
        xr.concat([pymc_compat.group(trace, name) for trace in traces], "chain").assign_coords(
            chain=np.arange(sampler.chains)
        )
        for name in ("posterior", "sample_stats")
    )
    return {
        "posterior": named_draws(raw, record, arrays, np.random.default_rng([sampler.seed, 2])),
        "sample_stats": statistics[["diverging", "energy", "n_steps", "step_size"]].drop_attrs(),
    }


def named_draws(
    raw: xr.Dataset, record: FleetRecord, arrays: Mapping[str, NDArray[Any]], rng: np.random.Generator
) -> xr.Dataset:
    """The sampler's coordinates as labelled parameters, with a type not yet seen after the others."""
    spreads, ageing = raw["spreads"].values, bool(arrays["ageing"])
    shape = (*spreads.shape[:-1], *record.fitted.shape)
    logs, additive = (values.reshape(shape) for values in _cell_logs(raw, arrays))
    typical = additive.mean(axis=-2)
    # The level is the mean of the types seen, which is itself off the mean of all types.
    of_type, of_pairing = spreads[..., 1:2] * np.sqrt(1 + 1 / len(record.types)), spreads[..., 2:]
    unseen = typical + of_type * rng.normal(size=of_type.shape) + of_pairing * rng.normal(size=typical.shape)
    rate, beta, hours = np.exp(np.moveaxis(np.concatenate([logs, unseen[..., None, :]], axis=-2), 2, 0))
    fitted = np.vstack([record.fitted, np.ones(len(record.subassemblies), bool)])
    rate, beta = np.where(fitted, rate, 0.0), np.where(fitted & ageing, beta, 1.0)
    cells: dict[str, Floats] = {"beta": beta, "rho": rho_of(rate, beta, reference_ages(record)), "rate": rate}
    if record.has_downtime:
        cells["downtime_hours"] = hours
    variables: dict[str, Any] = {name: ((*_BY_DRAW, "type", "subassembly"), x) for name, x in cells.items()}
    variables["median"] = (*_BY_DRAW, "parameter"), np.exp(typical.mean(axis=-1))
    variables["spread"] = (*_BY_DRAW, "parameter", "level"), spreads
    if "overdispersion" in raw:
        variables["overdispersion"] = _BY_DRAW, raw["overdispersion"].values
    labels = {"type": [*record.types, NEW_TYPE], "subassembly": record.subassemblies}
    labels |= {"parameter": list(PARAMETERS), "level": list(LEVELS)}
    dataset = xr.Dataset(variables, labels | {name: raw[name].values for name in _BY_DRAW})
    return dataset.isel(parameter=np.flatnonzero([True, ageing, record.has_downtime]))


def _cell_logs(raw: xr.Dataset, arrays: Mapping[str, NDArray[Any]]) -> tuple[Floats, Floats]:
    if "logs" in raw:
        return raw["logs"].values, raw["additive"].values
    from uq.failures.model import cell_logs  # loads PyMC

    return cell_logs(arrays, raw["spreads"].values, raw["offsets"].values)


def convergence_of(groups: Mapping[str, xr.Dataset]) -> dict[str, float]:
    """The worst over every parameter that is not fixed."""
    arrays = [variable.values for variable in groups["posterior"].data_vars.values()]
    draws = np.concatenate([values.reshape(*values.shape[:2], -1) for values in arrays], axis=2)
    r_hat, bulk, tail = pymc_compat.convergence(draws[..., np.ptp(draws, axis=(0, 1)) > 0])
    return {
        "divergences": int(groups["sample_stats"]["diverging"].sum()),
        "r_hat": float(np.max(r_hat)),
        "ess_bulk": float(np.min(bulk)),
        "ess_tail": float(np.min(tail)),
    }


def _count_groups(record: FleetRecord, replicates: Floats) -> dict[str, xr.Dataset]:
    axes = {"chain": [0], "draw": np.arange(len(replicates)), "count": np.arange(replicates.shape[1])}
    observed = record.counts["failures"].to_numpy(np.int64)
    return {
        "observed_data": xr.Dataset({"failures": ("count", observed)}, {"count": axes["count"]}),
        "posterior_predictive": xr.Dataset(
            {"failures": (tuple(axes), replicates[None].astype(np.int64))}, axes
        ),
    }
