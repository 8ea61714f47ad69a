"""Whether the sampler converged and the hierarchical model fits."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from uq.engine.findings import Findings
from uq.engine.run import Run
from uq.failures.model_settings import PARAMETERS, reference_ages
from uq.failures.posterior import LARGEST_PARETO_K, Posterior, predictive_checks
from uq.sampling.chains import convergence_faults
from uq.sections.failures.state import Inputs


def alert_on_convergence(out: Findings, posterior: Posterior) -> None:
    remedy = "Raise target_accept against divergences, or else tune and draws, under [failures.sampler]."
    for position, row in enumerate(posterior.convergence.to_dict("records")):
        if faults := ", ".join(convergence_faults(row)):
            if position == 0:
                out.warn(
                    "failure-model-unconverged",
                    f"The failure model failed its diagnostics, so it is in doubt: {faults}. {remedy}",
                )
            else:
                out.warn(
                    "comparison-model-unconverged",
                    f"The constant-rate model, used for comparison only, has {faults}. {remedy}",
                )


def report(run: Run, inputs: Inputs, posterior: Posterior) -> None:
    out = run.out
    out.table("failure_convergence", posterior.convergence)
    for name in ("divergences", "r_hat", "ess_bulk", "ess_tail"):
        if np.isfinite(value := posterior.convergence[name].iloc[0]):
            out.value(f"failure_model_{name}", value, None)
    out.table("failure_pointwise", pd.concat([inputs.record.counts, posterior.pointwise], axis=1))
    _predictive_checks(out, inputs, posterior)
    if "elpd_constant" in posterior.pointwise:
        _against_a_constant_rate(out, posterior.pointwise)
    _settings(out, inputs)


def _predictive_checks(out: Findings, inputs: Inputs, posterior: Posterior) -> None:
    checks = predictive_checks(posterior)
    out.table("failure_predictive_checks", checks)
    failed = checks[checks["surprising"]]
    if len(failed):
        remedy = ' Try likelihood = "negative_binomial".' if inputs.model.overdispersion == 0 else ""
        out.warn(
            "failure-model-misfit",
            f"The failure model does not reproduce the record's {' or '.join(failed['statistic'])}, "
            f"so its intervals are in doubt.{remedy}",
        )


def _against_a_constant_rate(out: Findings, pointwise: pd.DataFrame) -> None:
    gain = pointwise["elpd"] - pointwise["elpd_constant"]
    unreliable = int((~(pointwise[["pareto_k", "pareto_k_constant"]] <= LARGEST_PARETO_K)).any(axis=1).sum())
    comparison = {
        "elpd_power_law": pointwise["elpd"].sum(),
        "elpd_constant_rate": pointwise["elpd_constant"].sum(),
        "gain": gain.sum(),
        "gain_standard_error": gain.std(ddof=0) * len(gain) ** 0.5,
        "counts": len(gain),
        "unreliable_counts": unreliable,
    }
    out.table("failure_loo", pd.DataFrame([comparison]))
    if unreliable:
        out.warn(
            "loo-unreliable",
            "The leave-one-out comparison with a constant rate "
            f"is unreliable for {unreliable:,} of {len(gain):,} counts (Pareto k above {LARGEST_PARETO_K}).",
            size=unreliable / len(gain),
        )


def _settings(out: Findings, inputs: Inputs) -> None:
    model, sampler, record = inputs.model, inputs.sampler, inputs.record
    used = np.compress([True, record.has_ages, record.has_downtime], PARAMETERS).tolist()
    out.table(
        "failure_priors", pd.DataFrame({"parameter": name} | asdict(getattr(model, name)) for name in used)
    )
    counts = f"negative binomial (prior mean of the extra variation {model.overdispersion:g})"
    counts = counts if model.overdispersion else "Poisson"
    youngest, oldest = reference_ages(record)
    ages = f" Rates are pooled as means from age {youngest:.1f} to {oldest:.1f}." if record.has_ages else ""
    out.assume(
        "The failure model pools over turbine type and subassembly, "
        f"with {counts} counts.{ages} It was sampled by nutpie in "
        f"{sampler.chains} chains of {sampler.draws:,} draws{' in an earlier run' if inputs.saved else ''}."
    )
