"""How well the model predicts each count: leave-one-out scores and replicated records."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse, special, stats

from uq.arrays import Floats
from uq.failures.forecast import GrowthDraws, predicted_failures
from uq.failures.model_data import count_spans
from uq.failures.record import FleetRecord

_MOST_DRAWS = 2000
_REPLICATES = 400
_COUNTS_AT_ONCE = 250


def expected_counts(spans: pd.DataFrame, draws: GrowthDraws, chosen: Any) -> Floats:
    """As (chosen draws, the rows of the counts that `spans` covers)."""
    cell, (_, row) = spans["cell"].to_numpy(), np.unique(spans["row"], return_inverse=True)
    beta, rho = (values.reshape(len(values), -1)[chosen][:, cell] for values in (draws.beta, draws.rho))
    by_span = rho * (spans["end"].to_numpy() ** beta - spans["start"].to_numpy() ** beta)
    return by_span @ sparse.csr_array((spans["turbines"].to_numpy(float), (np.arange(len(row)), row)))


def leave_one_out(record: FleetRecord, draws: GrowthDraws, rng: np.random.Generator | None) -> pd.DataFrame:
    """By count: its log predictive density, Pareto k, and with `rng` its randomised quantile."""
    from uq.sampling import pymc_compat  # a saved posterior is used without loading PyMC

    chosen = slice(None, None, -(-len(draws.beta) // _MOST_DRAWS))
    parts = []
    for spans in _in_batches(record):
        failures = record.counts["failures"].to_numpy()[spans["row"].unique()]
        prediction = _distribution(expected_counts(spans, draws, chosen), draws.overdispersion[chosen, None])
        log_likelihood = prediction.logpmf(failures)
        log_weights, pareto_k = pymc_compat.importance_weights(log_likelihood)
        elpd = special.logsumexp(log_weights + log_likelihood, axis=0)
        scores = {"elpd": elpd, "pareto_k": pareto_k}
        if rng is not None:
            below = (np.exp(log_weights) * prediction.cdf(failures - 1)).sum(axis=0)
            scores["pit"] = below + rng.random(len(failures)) * np.exp(elpd)
        parts.append(pd.DataFrame(scores))
    return pd.concat(parts, ignore_index=True)


def log_likelihood(record: FleetRecord, draws: GrowthDraws, chosen: Any) -> Floats:
    """As (chosen draws, counts)."""
    parts, failures = [], record.counts["failures"].to_numpy()
    for spans in _in_batches(record):
        prediction = _distribution(expected_counts(spans, draws, chosen), draws.overdispersion[chosen, None])
        parts.append(prediction.logpmf(failures[spans["row"].unique()]).astype(np.float32))
    return np.hstack(parts)


def replicated_counts(record: FleetRecord, draws: GrowthDraws, rng: np.random.Generator) -> Floats:
    """Records that the model might have produced, as (replicates, counts)."""
    chosen = slice(None, None, -(-len(draws.beta) // _REPLICATES))
    expected = np.hstack([expected_counts(spans, draws, chosen) for spans in _in_batches(record)])
    return predicted_failures(expected, draws.overdispersion[chosen, None], rng)


def _in_batches(record: FleetRecord) -> list[pd.DataFrame]:
    spans = count_spans(record)
    return [batch for _, batch in spans.groupby(spans["row"] // _COUNTS_AT_ONCE)]


def _distribution(expected: Floats, overdispersion: Floats) -> Any:
    if not overdispersion.any():
        return stats.poisson(expected)
    return stats.nbinom(overdispersion**-2, 1 / (1 + expected * overdispersion**2))
