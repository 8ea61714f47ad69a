"""Holds a log against the words of its labels, and against the columns that the study does not read."""

from dataclasses import replace

import pandas as pd

from uq.engine.run import Run
from uq.engine.tables import other_columns
from uq.errors import InputError
from uq.failures.categories import EXTERNAL, CategoryMap
from uq.failures.checks import listing
from uq.failures.event_log import further_alarms, with_lengths
from uq.io.log_words import apart_in_time, is_external, is_no_stop, may_sort_stops, names_turbines, stop_marks
from uq.io.options import DEFAULT_OPTIONS
from uq.io.table import Table
from uq.sections.failures.schema import Log

_KEY = "failures.log"


def stops_of(run: Run, log: Log, table: Table, categories: CategoryMap, periods: pd.DataFrame) -> Table:
    """Return the table without its running states and warnings, unless the study lists those itself."""
    frame = table.frame
    targets = categories.target_of(frame["category"])
    unlisted = frame["category"][targets.isna()].dropna().unique()
    running = frame["category"].isin(labels := list(filter(is_no_stop, unlisted)))
    if running.any():
        run.out.warn(
            "failure-record-reading",
            f"{table.label}: Running states and warnings are no stops, so {running.sum():,} rows are left "
            f"out: {listing(map(repr, labels))}. To count one, list it under a subassembly.",
        )
    failures = frame[~running & (targets != EXTERNAL)]
    # A study that lists external labels has made its choice.
    if not categories.external and (labels := list(filter(is_external, unlisted))):
        share = failures["category"].isin(labels).mean()
        run.out.warn(
            "log-counts-no-stops",
            f"{share:.0%} of the failures in {table.label} seem to be external stops: "
            f"{listing(map(repr, labels))}. List each under failures.categories.external, or a subassembly.",
            size=share,
        )
    _check_other_columns(run, log, table, failures.index)
    is_one_period = len(periods[["observed_from", "observed_to"]].drop_duplicates()) == 1
    if is_one_period and (apart := apart_in_time(frame["turbine"], frame["time"])):
        run.out.warn(
            "log-periods-differ",
            f"{apart}, but both count as observed throughout. If {table.label} covers them over different "
            "periods, give each its own in a table under [failures.turbines].",
        )
    if not log.merge_overlaps:
        _warn_of_overlaps(run, table.label, failures.dropna(subset=["turbine", "time"]))
    return replace(table, frame=frame[~running])


def _check_other_columns(run: Run, log: Log, table: Table, failures: pd.Index) -> None:
    frame = table.frame
    is_one_turbine = frame["turbine"].nunique() == 1 and not log.only_turbines
    wanted = (lambda name: True) if is_one_turbine else may_sort_stops
    for name, entries in other_columns(run, log, _KEY, wanted).items():
        entries = entries.reindex(frame.index)
        if is_one_turbine and names_turbines(name, entries, frame["time"]):
            names = sorted(entries.dropna().unique())
            raise InputError(
                f"all rows count for one turbine, but the column {name!r} names several: {listing(names)}",
                f'Set columns.turbine = "{name}" and list them under [failures.turbines], '
                f"or keep one with {DEFAULT_OPTIONS.spelt_rows({name: names[0]})}.",
                table.label,
            )
        if marks := stop_marks(name, sorted(entries[failures].dropna().unique())):
            others = int((~entries[failures].isin(marks)).sum())
            rows = f'only_rows = {{ "{name}" = {marks!r} }}'
            run.out.warn(
                "log-counts-no-stops",
                f"By the column {name!r} of {table.label}, {others:,} of the {len(failures):,} rows that "
                f"count as failures are no stops. To leave them out, give [{_KEY}] {rows}.",
                size=others / len(failures),
            )


def _warn_of_overlaps(run: Run, label: str, failures: pd.DataFrame) -> None:
    if count := len(further_alarms(with_lengths(failures).drop_duplicates())):
        run.out.warn(
            "log-alarms-overlap",
            f"{count:,} of the {len(failures):,} failures in {label} begin while their turbine stands for "
            f"another. If they are alarms of one stop, set {_KEY}.merge_overlaps = true.",
            size=count / len(failures),
        )
