"""What the draws of the power law say: trends, cumulative failures and forecasts."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.engine.run import Run
from uq.failures import cumulative, forecast
from uq.failures.record import ALL, NEW_TYPE
from uq.sampling.statistics import interval_columns
from uq.sections.failures import FAILURES, limits
from uq.sections.failures.state import FleetFit

_TYPES_TO_LEARN_THEIR_SPREAD = 3
_ONE_NEW_TURBINE = pd.DataFrame({"age": [0.0], "turbines": [1.0]})


def report(run: Run, fit: FleetFit) -> None:
    record, out, section = fit.inputs.record, run.out, run.keys(FAILURES)
    out.facts["failure_method"] = section.method
    out.facts["failure_ages"] = "known" if record.has_ages else "unknown"
    out.table("failure_cumulative", pd.concat(_cumulative(fit)))
    rng = np.random.default_rng([run.study.seed, 3])
    out.table("failure_forecast", pd.concat(_forecasts(fit, section.forecast_years, rng)))
    out.assume(
        "A repair leaves a turbine as old as it was. Forecasts carry each trend on, "
        "for the turbines of each type that were in service when its record ends."
    )
    limits.state(run, fit)
    if fit.posterior is None:
        out.assume("Forecasts are drawn from the sampling distributions of the separate fits in age.")
        return
    out.table("failure_growth", _parameters(fit))
    out.table("failure_new_type", pd.concat(_new_type(fit, section.forecast_years)))
    if record.has_ages:
        trends = _trends(fit)
        out.table("failure_trends", trends)
        for row in trends.itertuples():
            out.value(f"probability_improving:{row.subassembly}", row.improving, row.improving_mc_error)
    if len(record.types) < _TYPES_TO_LEARN_THEIR_SPREAD:
        out.warn(
            "few-turbine-types",
            "With under three turbine types, the spread of a type not yet seen comes from the priors.",
        )


def _summary(draws: Floats, prefix: str) -> pd.DataFrame:
    return pd.DataFrame(interval_columns(draws, f"{prefix}_"))


def _improving(beta: Floats) -> pd.DataFrame:
    share = interval_columns(beta < 1)
    return pd.DataFrame({"improving": share["mean"], "improving_mc_error": share["mc_error"]})


def _parameters(fit: FleetFit) -> pd.DataFrame:
    draws = fit.draws
    fitted = draws.rho.any(axis=0)
    kinds, parts = np.nonzero(fitted)
    columns = [
        pd.DataFrame(
            {"type": np.take(draws.types, kinds), "subassembly": np.take(draws.subassemblies, parts)}
        )
    ]
    if fit.inputs.record.has_ages:
        columns += [_summary(draws.beta[:, fitted], "beta"), _improving(draws.beta[:, fitted])]
    columns.append(_summary(draws.rho[:, fitted], "rho"))
    if draws.downtime_hours is not None:
        columns.append(_summary(draws.downtime_hours[:, fitted], "downtime_hours"))
    return pd.concat(columns, axis=1)


def _trends(fit: FleetFit) -> pd.DataFrame:
    """Each subassembly's beta as the geometric mean over the types that have it."""
    record = fit.inputs.record
    beta = np.exp(np.log(fit.draws.beta[:, :-1]).sum(axis=1) / record.fitted.sum(axis=0))
    failures = (
        record.counts.groupby("subassembly", as_index=False)["failures"].sum().astype({"failures": int})
    )
    return pd.concat([failures, _summary(beta, "beta"), _improving(beta)], axis=1).sort_values("beta_p50")


def _cumulative(fit: FleetFit) -> Iterator[pd.DataFrame]:
    record, draws = fit.inputs.record, fit.draws
    for i, kind in enumerate(record.types):
        exposure, ages = record.exposure(kind), cumulative.ages_shown(record, kind)
        curves = {
            part: cumulative.fitted_cumulative(exposure, draws.beta[:, i, j], draws.rho[:, i, j], ages)
            for j, part in enumerate(record.subassemblies)
            if record.fitted[i, j]
        }
        for part, curve in ({ALL: np.sum(list(curves.values()), axis=0)} | curves).items():
            observed = cumulative.mean_cumulative_function(record, kind, part, fit.dispersion)
            yield _labelled(
                pd.concat([observed, _summary(curve, "fitted")], axis=1), type=kind, subassembly=part
            )


def _forecasts(fit: FleetFit, years: int, rng: np.random.Generator) -> Iterator[pd.DataFrame]:
    """Expected and predicted failures of all the turbines in service."""
    record, draws = fit.inputs.record, fit.ahead
    for year in range(1, years + 1):
        whole = np.zeros((2, len(draws.beta), len(draws.subassemblies)))
        for (kind, fleet), fitted in zip(record.in_service.groupby("type"), record.fitted, strict=True):
            expected = forecast.expected_failures(draws, kind, fleet, year)
            if fit.posterior is None:
                extra = np.sqrt((fit.dispersion - 1) / np.maximum(expected, 1e-9))
            else:
                extra = draws.overdispersion[:, None] / np.sqrt(forecast.counts_per_year(record, fleet))
            both = np.stack([expected, forecast.predicted_failures(expected, extra, rng)])
            whole += both
            rows = _by_subassembly(draws.subassemblies, fitted, expected=both[0], predicted=both[1])
            yield _labelled(rows, type=kind, year=year, turbines=fleet["turbines"].sum())
        rows = _by_subassembly(
            draws.subassemblies, record.fitted.any(axis=0), expected=whole[0], predicted=whole[1]
        )
        yield _labelled(rows, type=ALL, year=year, turbines=record.in_service["turbines"].sum())


def _new_type(fit: FleetFit, years: int) -> Iterator[pd.DataFrame]:
    """Expected failures of one turbine of a type not yet seen, in each year from new."""
    parts = fit.ahead.subassemblies
    for year in range(1, years + 1):
        expected = forecast.expected_failures(fit.ahead, NEW_TYPE, _ONE_NEW_TURBINE, year)
        yield _labelled(_by_subassembly(parts, np.ones(len(parts), bool), expected=expected), year=year)


def _by_subassembly(parts: list[str], shown: Any, **draws: Floats) -> pd.DataFrame:
    summaries = [_summary(np.column_stack([x.sum(axis=1), x[:, shown]]), name) for name, x in draws.items()]
    return _labelled(pd.concat(summaries, axis=1), subassembly=[ALL, *np.compress(shown, parts).tolist()])


def _labelled(frame: pd.DataFrame, **labels: object) -> pd.DataFrame:
    return frame.assign(**labels)[[*labels, *frame.columns]]
