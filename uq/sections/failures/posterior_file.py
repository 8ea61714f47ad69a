"""posterior.nc: the groups that ArviZ reads, and one more that lets a later study stand on the file alone."""

import io
import json
import tempfile
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from uq.errors import InputError
from uq.failures import predictive
from uq.failures.checks import listing
from uq.failures.model_settings import ModelSettings
from uq.failures.posterior import Posterior
from uq.failures.record import CELL, FleetRecord
from uq.io.hdf5 import require_self_contained
from uq.sampling.chains import SamplerSettings
from uq.sections.failures.state import Inputs

FORMAT = 1
_OWN_GROUP = "wind_uq"
_GROUPS = ("posterior", "sample_stats", "observed_data", "posterior_predictive")
_MOST_LOG_LIKELIHOODS = 10_000_000


def to_bytes(inputs: Inputs, posterior: Posterior) -> bytes:
    import xarray as xr

    record = {field.name: getattr(inputs.record, field.name) for field in fields(FleetRecord)}
    frames = {name: value for name, value in record.items() if isinstance(value, pd.DataFrame)}
    facts = {
        "format": FORMAT,
        "record": {name: value for name, value in record.items() if name not in frames},
        "warnings": inputs.warnings,
        "model": asdict(inputs.model),
        "sampler": asdict(inputs.sampler),
        "synthetic": inputs.synthetic,
    }
    frames |= {"convergence": posterior.convergence, "pointwise": posterior.pointwise}
    # As Parquet, because netCDF has no empty tables and changes the types of text columns.
    packed = {
        name: (f"{name}_byte", np.frombuffer(frame.to_parquet(), np.uint8)) for name, frame in frames.items()
    }
    groups = posterior.groups | {_OWN_GROUP: xr.Dataset(packed, attrs={"facts": json.dumps(facts)})}
    groups["log_likelihood"] = _log_likelihood(inputs.record, posterior)
    encoding = {
        f"/{name}": {key: _encoding(values.dtype) for key, values in group.data_vars.items()}
        for name, group in groups.items()
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "posterior.nc"
        xr.DataTree.from_dict(groups).to_netcdf(path, engine="h5netcdf", encoding=encoding)
        return path.read_bytes()


def _encoding(dtype: np.dtype) -> dict[str, Any]:
    """Random floats would shrink by a tenth, which is not worth the wait."""
    return {"fletcher32": True} | ({} if dtype.kind == "f" else {"zlib": True, "complevel": 1})


def _log_likelihood(record: FleetRecord, posterior: Posterior) -> Any:
    """Of each count, for `arviz.loo`. A very large record has it for evenly spaced draws only."""
    import xarray as xr

    axes, counts = posterior.groups["posterior"].coords, len(record.counts)
    chains, length = len(axes["chain"]), len(axes["draw"])
    kept = np.arange(0, length, -(-chains * length * counts // _MOST_LOG_LIKELIHOODS))
    rows = (length * np.arange(chains)[:, None] + kept).ravel()
    values = predictive.log_likelihood(record, posterior.draws(), rows).reshape(chains, len(kept), counts)
    labels = {"chain": axes["chain"].values, "draw": axes["draw"].values[kept], "count": np.arange(counts)}
    return xr.Dataset({"failures": (tuple(labels), values)}, labels)


def load(path: Path) -> Inputs:
    try:
        return _load(path)
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError):
        cause = "this is damaged, or is not a posterior that wind-uq wrote"
        raise InputError(cause, "Give the posterior.nc of a result folder.", path) from None


def _load(path: Path) -> Inputs:
    import h5py
    import xarray as xr

    if h5py.is_hdf5(path):
        require_self_contained(path)
    own = xr.load_dataset(path, group=_OWN_GROUP, engine="h5netcdf")
    facts = json.loads(own.attrs["facts"])
    if facts["format"] > FORMAT:
        raise InputError("this posterior is newer than this wind-uq", "Upgrade wind-uq.", path)
    frames = {str(name): pd.read_parquet(io.BytesIO(own[name].values.tobytes())) for name in own.data_vars}
    groups = {name: xr.load_dataset(path, group=name, engine="h5netcdf").drop_encoding() for name in _GROUPS}
    posterior = Posterior(groups, frames.pop("convergence"), frames.pop("pointwise"))
    return Inputs(
        record=FleetRecord(**frames, **facts["record"]),
        warnings=facts["warnings"],
        model=ModelSettings.from_table(facts["model"]),
        sampler=SamplerSettings(**facts["sampler"]),
        synthetic=facts["synthetic"],
        saved=posterior,
    )


def difference(own: FleetRecord, saved: FleetRecord) -> str:
    """How the data behind a saved posterior differ from a study's own, in words; empty if they do not."""
    for what in ("types", "subassemblies"):
        if odd := set(getattr(own, what)) ^ set(getattr(saved, what)):
            return f"the {what} {listing(sorted(odd))} are in only one of the two"
    if own.has_ages != saved.has_ages or not _same(own.spans, saved.spans):
        return "it was fitted to other ages or numbers of turbines"
    if not _same(own.counts, saved.counts):
        return "it was fitted to other failure counts"
    if not _same(*(record.downtimes.groupby(CELL, as_index=False).sum() for record in (own, saved))):
        return "it was fitted to other downtimes"
    if not _same(own.other_hours, saved.other_hours):
        return "it was saved with other external stops"
    return ""


def _same(first: pd.DataFrame, second: pd.DataFrame) -> bool:
    return first.shape == second.shape and all(
        np.allclose(column, second[name])
        if pd.api.types.is_numeric_dtype(column)
        else list(column) == list(second[name])
        for name, column in first.items()
    )
