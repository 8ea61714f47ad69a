"""Counts the shutdowns in whichever kind of observation the study gives."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from uq.constants import SECONDS_PER_YEAR
from uq.engine.run import Run
from uq.engine.tables import in_table, load_table, speed_column
from uq.engine.turbulence import in_ten_minutes
from uq.errors import InputError
from uq.io.table import Column, Table
from uq.sections.shutdowns.schema import ShutdownRecords, Shutdowns, ShutdownSeries
from uq.sections.shutdowns.search import search_files
from uq.sections.turbine import TURBINE
from uq.wind import observed as counting

_RESTART_BELOW_CUT_OUT = 3.0
_STORM_BELOW_CUT_OUT = 4.0
_STOPPED_POWER_SHARE = 0.02  # of the highest power, so that the unit does not matter
_ONE_TURBINE = "all"
_NEARLY_A_YEAR = 0.9


@dataclass(frozen=True, eq=False)
class Observed:
    """`turbines` has each one's `shutdowns` and `years`; `events` lists the shutdowns, if known."""

    turbines: pd.DataFrame
    events: pd.DataFrame | None
    rate: counting.ObservedRate


def check_observed(run: Run, section: Shutdowns) -> None:
    if _restart(run, section) > run.keys(TURBINE).cut_out:
        raise InputError("this is above cut-out", "Give a lower speed.", at="shutdowns.restart_wind_speed")
    if section.records is not None:
        _read_records(run, section.records)
    if section.series is not None:
        run.files.matching(section.series.files, "shutdowns.series.files")


def observe(run: Run, section: Shutdowns) -> Observed:
    events = None
    if section.records is not None:
        turbines, events = _in_records(run, section, section.records)
    elif section.series is not None:
        turbines, events = _in_series(run, section, section.series)
    else:
        assert section.counts is not None
        counts, years = section.counts.turbines, section.counts.months / 12
        turbines = pd.DataFrame({"turbine": list(counts), "shutdowns": list(counts.values()), "years": years})
    rate = counting.observed_rate(
        turbines["shutdowns"].to_numpy(), turbines["years"].to_numpy(), shared_storms=section.shared_storms
    )
    return Observed(turbines.assign(per_year=turbines["shutdowns"] / turbines["years"]), events, rate)


def report_observed(run: Run, section: Shutdowns, observed: Observed) -> None:
    turbines = observed.turbines
    run.out.table("shutdowns_observed", turbines)
    if observed.events is not None:
        run.out.table("shutdown_events", observed.events)
        _report_by_wind(run, observed)
    run.out.value("observed_shutdowns", observed.rate.count)
    run.out.value("observed_turbine_years", observed.rate.turbine_years)
    run.out.value("observed_shutdowns_per_year", observed.rate.per_year)
    if len(turbines) > 1:
        run.out.value("observed_shutdowns_std", turbines["per_year"].std())
    storms = "stood in the same storms" if section.shared_storms else "are independent"
    fleet = f", adds the scatter between turbines and assumes that they {storms}" if len(turbines) > 1 else ""
    run.out.assume(
        f"The interval of the observed rate takes shutdowns as a Poisson process{fleet}. "
        "Several shutdowns in one storm, and stormy years, make the true interval wider."
    )
    if turbines["years"].max() < _NEARLY_A_YEAR:
        run.out.warn(
            "shutdowns-short",
            "Shutdowns were watched for less than a year. Storms are seasonal, so the yearly rate is biased.",
        )


def _report_by_wind(run: Run, observed: Observed) -> None:
    """In bins of 1 m/s of the ten-minute mean, with Garwood's 90% interval of each Poisson count."""
    assert observed.events is not None
    # Power is lost somewhere between two records, and the higher wind of the two is what made it count.
    winds = observed.events.filter(like="wind_speed").max(axis=1).dropna().to_numpy()
    if not len(winds):
        return
    edges = np.arange(np.floor(winds.min()), np.floor(winds.max()) + 2)
    counts, years = np.histogram(winds, edges)[0], observed.rate.turbine_years
    table = {"wind_low": edges[:-1], "wind_high": edges[1:], "shutdowns": counts, "per_year": counts / years}
    table["per_year_p05"] = np.where(counts > 0, gammaincinv(np.maximum(counts, 1), 0.05), 0) / years
    table["per_year_p95"] = gammaincinv(counts + 1, 0.95) / years
    run.out.table("shutdowns_by_wind", pd.DataFrame(table))


def _restart(run: Run, section: Shutdowns) -> float:
    cut_out = run.keys(TURBINE).cut_out
    return section.restart_wind_speed or max(cut_out - _RESTART_BELOW_CUT_OUT, cut_out / 2)


def _read_records(run: Run, records: ShutdownRecords) -> Table:
    named = records.columns
    columns = {"time": Column(named.time, "time"), "wind_speed": speed_column(named.wind_speed)}
    if named.turbine:
        columns["turbine"] = Column(named.turbine, "text")
    if named.power:
        columns["power"] = Column(named.power)
    elif named.wind_std:
        columns["wind_std"] = speed_column(named.wind_std)
    return in_ten_minutes(run, load_table(run, records, columns, "shutdowns.records"))


def _in_records(run: Run, section: Shutdowns, records: ShutdownRecords) -> tuple[pd.DataFrame, pd.DataFrame]:
    table = _read_records(run, records)
    frame = table.frame if "turbine" in table.frame else table.frame.assign(turbine=_ONE_TURBINE)
    turbines, events = [], []
    for name, rows in frame.groupby("turbine", observed=True):
        steps = rows["time"].diff().dt.total_seconds().to_numpy()
        with in_table(table):
            step = _record_seconds(steps, str(name))
        stops = _stops(run, section, records, rows, steps < 1.5 * step)
        turbines.append((str(name), len(stops), len(rows) * step / SECONDS_PER_YEAR))
        events.append(rows.iloc[stops][["turbine", "time", "wind_speed"]])
        if "power" in rows:
            events[-1] = events[-1].assign(wind_speed_before=rows["wind_speed"].to_numpy()[stops - 1])
    return pd.DataFrame(turbines, columns=["turbine", "shutdowns", "years"]), pd.concat(events)


def _record_seconds(steps: np.ndarray, turbine: str) -> float:
    step = float(np.median(steps[1:])) if len(steps) > 1 else 0.0
    if not 300 <= step <= 900:
        whose = "the records" if turbine == _ONE_TURBINE else f"the records of {turbine!r}"
        remedy = "Give ten-minute records and name any turbine column; faster data is a series."
        raise InputError(f"{whose} are {step:g} s apart", remedy)
    return step


def _stops(
    run: Run, section: Shutdowns, records: ShutdownRecords, rows: pd.DataFrame, follows: np.ndarray
) -> np.ndarray:
    wind, cut_out, restart = rows["wind_speed"].to_numpy(), run.keys(TURBINE).cut_out, _restart(run, section)
    if "power" in rows:
        lowest = records.lowest_wind_speed or cut_out - _STORM_BELOW_CUT_OUT
        run.out.assume(
            f"An observed shutdown is a loss of all power at a ten-minute wind of {lowest:g} m/s or more."
        )
        producing = rows["power"] > _STOPPED_POWER_SHARE * rows["power"].quantile(0.99)
        return counting.stops_by_power(wind, producing.to_numpy(), follows, lowest)
    peak = wind
    if "wind_std" in rows:
        peak = wind + records.peak_factor * rows["wind_std"].to_numpy()
    else:
        run.out.warn(
            "shutdowns-by-mean-wind",
            "Without power or wind_std, shutdowns are counted on the mean wind alone, which misses most.",
        )
    run.out.assume(
        "Observed shutdowns are inferred from the wind: the estimated highest one-minute mean "
        f"passes {cut_out:g} m/s, and the turbine restarts when the ten-minute mean is below {restart:g} m/s."
    )
    return counting.stops_by_wind(wind, peak, cut_out, restart)


def _in_series(run: Run, section: Shutdowns, series: ShutdownSeries) -> tuple[pd.DataFrame, pd.DataFrame]:
    cut_out, restart = run.keys(TURBINE).cut_out, _restart(run, section)
    found = search_files(run, series, cut_out, restart)
    events = [
        pd.DataFrame(
            {"file": run.files.name(path), "seconds": one.times, "restart_seconds": one.restart_times}
        ).assign(wind_speed=winds)
        for path, (one, winds) in found.items()
    ]
    run.out.assume(
        f"An observed shutdown is a {series.averaging_seconds:g} s mean above {cut_out:g} m/s, "
        f"after one below {restart:g} m/s or a start of the file below cut-out."
    )
    listed, years = (
        pd.concat(events),
        sum(one.watched_seconds for one, _ in found.values()) / SECONDS_PER_YEAR,
    )
    return pd.DataFrame({"turbine": [_ONE_TURBINE], "shutdowns": len(listed), "years": years}), listed
