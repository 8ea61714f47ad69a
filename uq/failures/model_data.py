"""A fleet record and its priors as the arrays that the hierarchical model reads."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import linalg

from uq.arrays import Floats
from uq.failures.effects import CELL_COLUMNS, MAIN_COLUMNS
from uq.failures.likelihood import Observations
from uq.failures.model_settings import LEVELS, PARAMETERS, ModelSettings, PooledPrior, reference_ages
from uq.failures.record import FleetRecord
from uq.failures.rough_estimates import rough_estimates

_LOG_OF_ZERO = -1e12  # finite, or the gradient of age**beta would be NaN at an age of 0


def count_spans(record: FleetRecord) -> pd.DataFrame:
    """The spans of age behind each `row` of the record's counts, with the flat position of their `cell`."""
    kinds = pd.Index(record.types).get_indexer(record.counts["type"])
    parts = pd.Index(record.subassemblies).get_indexer(record.counts["subassembly"])
    rows = record.counts.assign(row=np.arange(len(kinds)), cell=kinds * len(record.subassemblies) + parts)
    return rows.merge(record.spans, on=["type", "bin"]).sort_values("row", kind="stable")


def model_arrays(record: FleetRecord, settings: ModelSettings, *, ageing: bool) -> dict[str, NDArray[Any]]:
    """Without `ageing` every beta is 1, which is the constant-rate model."""
    priors = [getattr(settings, name) for name in PARAMETERS]
    estimate, precision = rough_estimates(record, settings.overdispersion, ageing=ageing)
    design, mains, cells = zip(*map(_pooling_arrays, priors, estimate, precision), strict=True)
    reals, indices = _observations(record, estimate[-1].ravel(), precision[-1].ravel()).packed()
    arrays = {
        "design": design,
        "mains": mains,
        "cells": cells,
        "prior_spreads": [[getattr(prior, level) for level in LEVELS] for prior in priors],
        "ageing": ageing,
        "reals": reals,
    }
    if settings.overdispersion:
        arrays["prior_overdispersion"] = settings.overdispersion
        arrays["distinct_counts"] = np.unique(record.counts["failures"], return_counts=True)
    return {"indices": indices} | {name: np.array(x, float, order="C") for name, x in arrays.items()}


def _observations(record: FleetRecord, log_hours: Floats, hours_shape: Floats) -> Observations:
    spans = count_spans(record).sort_values("failures", kind="stable")
    rows = spans.assign(spans_end=np.arange(len(spans)) + 1).drop_duplicates("row", keep="last")
    counts, repeats = np.unique(rows["failures"].to_numpy(float), return_counts=True)
    (youngest, oldest), cells = reference_ages(record), record.fitted.size
    edges = np.column_stack([np.tile(spans["cell"], 2), np.concatenate([spans["start"], spans["end"]])])
    edges, places = np.unique(edges, axis=0, return_inverse=True)
    ages = np.append(np.full(cells, youngest), edges[:, 1]) / oldest
    start, end = cells + places.reshape(2, -1)
    return Observations(
        log_age=np.log(ages, out=np.full_like(ages, _LOG_OF_ZERO), where=ages > 0),
        span_weight=spans["turbines"].to_numpy(float) * (oldest - youngest),
        distinct_count=counts,
        log_hours=log_hours,
        hours_shape=hours_shape,
        age_cell=np.append(np.arange(cells), edges[:, 0]),
        span_start=start,
        span_end=end,
        row_cell=rows["cell"].to_numpy(),
        row_spans_end=rows["spans_end"].to_numpy(),
        distinct_rows_end=repeats.cumsum(),
    )


def _pooling_arrays(prior: PooledPrior, estimate: Floats, precision: Floats) -> tuple[Floats, Floats, Floats]:
    """The design and the tables of `effects` for one of PARAMETERS.

    The main effects are the level and contrasts of subassemblies and types.
    """
    types, parts = estimate.shape
    blur = (prior.interaction / 2) ** 2
    weight = precision / (1 + precision * blur)
    of_part, of_type = _contrasts(weight.sum(axis=0)), _contrasts(weight.sum(axis=1))
    design = np.hstack(
        [np.ones((types * parts, 1)), np.tile(of_part, (types, 1)), np.repeat(of_type, parts, 0)]
    )
    sizes, centre = [1, parts - 1, types - 1], np.log(prior.median)

    weighted = design.T * weight.ravel()
    ridge = np.diag(
        np.repeat([prior.log_std, prior.between_subassemblies, prior.between_types], sizes) ** -2.0
    )
    cells_of_main = (design**2).sum(axis=0)
    mean_weight = np.diag(weighted @ design) / cells_of_main
    mains = {
        "estimate": np.linalg.solve(weighted @ design + ridge / 4, weighted @ (estimate.ravel() - centre)),
        "precision": mean_weight / (1 - mean_weight * blur),
        "cells": cells_of_main,
        "is_type": np.repeat([0, 0, 1], sizes),
        "level_std": np.repeat([prior.log_std, 0, 0], sizes),
    }
    cells = {
        "estimate": estimate.ravel(),
        "precision": precision.ravel(),
        "centre": np.full(len(design), centre),
    }
    return (
        design.T,
        np.array([mains[name] for name in MAIN_COLUMNS]),
        np.array([cells[name] for name in CELL_COLUMNS]),
    )


def _contrasts(weights: Floats) -> Floats:
    """Orthonormal columns that sum to 0, turned so that data with these weights leave them uncorrelated."""
    basis = linalg.helmert(len(weights)).T
    return basis @ np.linalg.eigh((basis.T * weights) @ basis).eigenvectors
