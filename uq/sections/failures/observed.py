"""What the record shows without pooling: rates, availability, comparisons and separate fits."""

import math

import numpy as np
import pandas as pd

from uq.engine.findings import Findings
from uq.engine.run import Run
from uq.failures import growth, rates
from uq.failures.checks import cell_names, listing
from uq.failures.power_law import NOT_ENOUGH_DATA
from uq.failures.record import ALL, CELL, FleetRecord
from uq.sampling.statistics import interval_columns
from uq.sections.failures import FAILURES
from uq.sections.failures.schema import Comparison
from uq.sections.failures.state import FleetFit


def report(run: Run, fit: FleetFit) -> None:
    record, out = fit.inputs.record, run.out
    table = rates.rate_table(record, fit.dispersion)
    out.table("failure_rates", table)
    totals = table[table["subassembly"] == ALL]
    _values(out, "observed_failure_rate", totals, "rate")
    if record.has_downtime:
        _availability(out, record, table)
        _values(out, "observed_hours_lost", totals, "hours_lost")
    if fit.dispersion > 1:
        out.assume(
            f"Failure counts vary {fit.dispersion:.2f} times as much as Poisson counts. The intervals "
            "of observed rates, hours and ratios are widened for that."
        )
    _comparisons(run, fit)
    _separate_fits(run, fit)


def _values(out: Findings, name: str, by_type: pd.DataFrame, column: str) -> None:
    for kind, value in by_type.dropna(subset=column)[["type", column]].to_numpy():
        out.value(name if kind == ALL else f"{name}:{kind}", value)


def _availability(out: Findings, record: FleetRecord, table: pd.DataFrame) -> None:
    availability = rates.availability_table(record, table)
    out.table("failure_availability", availability)
    _values(out, "observed_availability", availability, "availability")
    out.assume(
        f"Observed availability is by time, of {record.hours_per_year:,.0f} hours a year, "
        "and counts every stop in the data and no other. Its interval is that of the failures alone."
    )
    unknown = table[table["hours_lost"].isna() & (table["type"] != ALL) & (table["subassembly"] != ALL)]
    if len(unknown):
        names = cell_names(unknown)
        out.warn(
            "downtime-unknown",
            f"No downtime is known for {names}, so the observed totals that include it are left out.",
        )
    if (availability["availability"] == 0).any():
        out.warn(
            "downtime-exceeds-time", "The downtimes add up to more than the time observed. Check their unit."
        )


def _comparisons(run: Run, fit: FleetFit) -> None:
    rows, record = [], fit.inputs.record
    for comparison in run.keys(FAILURES).comparisons:
        parts = comparison.subassemblies or record.subassemblies
        row = rates.compare_groups(record, comparison.types, comparison.against, parts, fit.dispersion)
        if math.isnan(row["rate_ratio"]):
            run.out.warn(
                "no-rate-ratio",
                f"{comparison.name!r} has no rate ratio, since its second group has no failures.",
            )
        else:
            run.out.value(f"rate_ratio:{comparison.name}", row["rate_ratio"])
        scope = parts[0] if len(parts) == 1 else f"{len(parts)} subassemblies"
        rows.append({"name": comparison.name, "scope": scope} | row | _at_equal_ages(fit, comparison, parts))
    if rows:
        run.out.table("failure_comparisons", pd.DataFrame(rows))


def _at_equal_ages(fit: FleetFit, comparison: Comparison, parts: list[str]) -> dict[str, float]:
    """The ratio of the modelled rates over one span of ages, which the groups' own ages cannot confound."""
    record = fit.inputs.record
    if fit.posterior is None or not record.has_ages:
        return {}
    rate = fit.posterior.values("rate")[:, :-1, np.isin(record.subassemblies, parts)].sum(axis=2)
    first, second = (
        np.average(rate, axis=1, weights=record.turbine_years.to_numpy() * np.isin(record.types, group))
        for group in (comparison.types, comparison.against)
    )
    if not second.all():
        return {}
    return {name: float(value) for name, value in interval_columns(first / second, "equal_age_").items()}


def _separate_fits(run: Run, fit: FleetFit) -> None:
    record, out, axis = fit.inputs.record, run.out, run.keys(FAILURES).axis
    out.facts["failure_axis"] = axis
    if axis == "time_to_test":
        table = growth.fit_table(growth.fits_by_time_to_test(record))
        _warn_of_time_to_test(out, record)
    elif record.has_ages:
        table = growth.fit_table(fit.separate)
        out.assume("The power law runs in turbine age, with each turbine counted only while it was observed.")
    else:
        return
    out.table("failure_separate_fits", table)
    if widened := int((table["dispersion"] > 1).sum()):
        out.assume(
            f"In {widened} of {len(table)} separate fits the counts scatter more than Poisson counts, so the "
            "bounds on beta and the test of a trend are those of the quasi-likelihood."
        )
    tested = table[table["status"] != NOT_ENOUGH_DATA]
    if len(rejected := tested.loc[tested["status"] == "rejected", CELL]):
        out.warn(
            "power-law-rejected",
            f"The chi-square test rejects a Poisson power law in {len(rejected)} "
            f"of {len(tested)} separate fits, where chance would reject 1 in 20: {cell_names(rejected)}.",
        )


def _warn_of_time_to_test(out: Findings, record: FleetRecord) -> None:
    out.assume(
        "The separate fits run on the thesis's time-to-test axis, "
        "so their rho is for the whole fleet in turbine-years. Forecasts and shared draws do not use them."
    )
    advice = 'which biases beta on the time-to-test axis. Use axis = "age".'
    if changing := growth.types_that_change_size(record):
        out.warn("time-to-test-biased", f"The fleet changes size ({listing(changing)}), {advice}")
    if record.has_ages and (late := growth.types_that_enter_late(record)):
        out.warn("time-to-test-biased", f"The fleet was not observed from new ({listing(late)}), {advice}")
