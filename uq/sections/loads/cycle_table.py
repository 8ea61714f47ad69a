"""Reads a table of counted cycles, with a row for each cycle or class of each record."""

from dataclasses import replace

import numpy as np
import pandas as pd

from uq.engine.binning import state_binning_error
from uq.engine.run import Run
from uq.engine.tables import load_table, table_headings
from uq.errors import InputError, suggest
from uq.fatigue.matrices import between_levels, class_width
from uq.fatigue.rainflow import Cycles
from uq.fatigue.spectra import Ranges
from uq.io.raw import Kind
from uq.io.table import Column, Table
from uq.io.units import conversion_factor, normalise
from uq.life.binned.rows import LoadChannel
from uq.sampling.bootstrap import Labels
from uq.sections.loads.case_table import row_error
from uq.sections.loads.channels import channels_of, with_defaults_in_their_units
from uq.sections.loads.del_table import SECONDS, Records, role_column
from uq.sections.loads.schema import Loads

_OF_A_RECORD = ("turbine", "time", "record", "state", "wind_speed", "wind_std")
_AS_WRITTEN: dict[str, Kind] = {
    "channel": "text",
    "unit": "text",
    "seconds": "number",
    "bin_width": "number",
}  # by `uq del`
_TEN_MINUTES = 600.0


def cycle_records(run: Run, loads: Loads) -> Records:
    table = _table(run, loads)
    frame = table.frame
    keys = [role for role in _OF_A_RECORD if role in frame]
    if not keys:
        raise InputError(
            "nothing tells the records apart", "Name their time, or `record`.", at="loads.columns"
        )
    record: Labels = frame.groupby(keys, dropna=False, sort=True, observed=True).ngroup().to_numpy()
    records = frame.iloc[np.unique(record, return_index=True)[1]].reset_index(drop=True)
    seconds = _seconds(run, loads, table, records)
    records = records[[role for role in keys if role != "record"]].assign(**{SECONDS: seconds})
    if "time" in records and loads.time_stamps == "end":
        records["time"] -= pd.to_timedelta(seconds, "s")
    details, listed, kept = loads.details, channels_of(loads, _sole_channel(loads, frame)), []
    rows = [_rows_of(table, channel, record, len(records)) for channel in listed]
    channels = with_defaults_in_their_units(
        [
            replace(channel, unit=normalise(channel.unit) or _units(table, own).iloc[0])
            for channel, own in zip(listed, rows, strict=True)
        ]
    )
    for place, (channel, own) in enumerate(zip(channels, rows, strict=True)):
        cycles, of_cycle = _cycles_of(run, table, channel, own, record[own])
        sums = np.bincount(of_cycle, cycles.counts * cycles.ranges**channel.m, len(records))
        records[f" {place}"] = sums ** (1 / channel.m)
        kept.append(_by_record(cycles, of_cycle, len(records)) if place in details else [None] * len(records))
    roles, by_record = [f" {place}" for place in range(len(channels))], tuple(zip(*kept, strict=True))
    return Records(
        records, tuple(channels), roles, 1.0, float(np.median(seconds)), by_record if details else ()
    )


def _table(run: Run, loads: Loads) -> Table:
    named = {role: name for role, name in loads.columns if name is not None}
    if "time" not in named and not loads.is_simulated:
        remedy = 'Add time = "NAME". If the rows are independent simulations, say rows = "simulations".'
        raise InputError("records need their time", remedy, at="loads.columns")
    present = table_headings(run, loads, "loads", [*named.values(), *_AS_WRITTEN, "count", "mean", "file"])
    needs_means = "range" in named and (loads.ultimate or any(own.ultimate for own in loads.channels))
    usual = {"count": "count"} | ({"mean": "mean"} if needs_means else {})
    named = usual | ({"record": "file"} if "file" in present and loads.is_simulated else {}) | named
    loose = ("range", "mean", "count", "from_level", "to_level")
    columns = {
        role: Column(name, required=False)
        if role in loose
        else replace(role_column(role, name), required=False, may_freeze=False)
        for role, name in named.items()
    }
    columns |= {
        name: Column(name, kind, required=False) for name, kind in _AS_WRITTEN.items() if name in present
    }
    table = load_table(run, loads, columns, "loads", series=False)
    # A cycle that is left out is damage left out, so nothing here is skipped.
    for role in table.frame.columns.intersection([*loose, "time", "record", "turbine", "channel"]):
        bad = table.frame[role].isna() | (table.frame[role] < 0 if role in ("range", "count") else False)
        if bad.any():
            raise row_error(
                table, bad.idxmax(), f"{columns[role].name} is missing or negative", "Correct it."
            )
    return table


def _seconds(run: Run, loads: Loads, table: Table, records: pd.DataFrame) -> np.ndarray:
    seconds = np.full(len(records), loads.record_seconds or _TEN_MINUTES)
    if loads.record_seconds is None and "seconds" in records:
        seconds = records["seconds"].to_numpy(float)
        if not np.all(seconds > 0):
            raise InputError(
                "a record has no usable seconds", "Fill them in, or give record_seconds.", table.label
            )
    elif loads.record_seconds is None:
        run.out.warn(
            "row-length-assumed",
            f"{table.label} does not say how long its records last. Each is taken to last 600 s.",
        )
    if loads.is_simulated:
        return seconds
    times = records.groupby("turbine")["time"] if "turbine" in records else records["time"]
    steps = times.diff().dt.total_seconds().to_numpy()[1:]
    if (close := steps < 0.98 * seconds[:-1]).any():
        at = records["time"].iloc[close.argmax() + 1]
        cause = f"at {at} two records are {steps[close][0]:g} s apart, but last {seconds[close.argmax()]:g} s"
        raise InputError(cause, "Give record_seconds, and one state and wind to each record.", table.label)
    return seconds


def _sole_channel(loads: Loads, frame: pd.DataFrame) -> str | None:
    if loads.channels and "channel" not in frame and len(loads.channels) > 1:
        raise InputError("the table has no column `channel`", "Add it, or list one.", at="loads.channels")
    if any(channel.name for channel in loads.channels) or "channel" not in frame:
        return None
    if len(names := frame["channel"].unique()) > 1:
        remedy = f'List them in loads.channels, or choose one with only_rows = {{ channel = "{names[0]}" }}.'
        raise InputError(
            f"the table holds {len(names)} channels, which would be mixed", remedy, at="loads.table"
        )
    return str(names[0])


def _rows_of(table: Table, channel: LoadChannel, record: Labels, records: int) -> np.ndarray:
    if "channel" not in table.frame:
        return np.ones(len(record), dtype=bool)
    if not (own := (table.frame["channel"] == str(channel.column)).to_numpy(bool)).any():
        remedy = suggest(str(channel.column), table.frame["channel"].unique(), "channels")
        raise InputError(f"there is no channel {channel.column!r}", remedy, table.label)
    if len(lacking := np.setdiff1d(np.arange(records), record[own])):
        row = table.frame.index[(record == lacking[0]).argmax()]
        raise row_error(
            table, row, f"this record has no row of {channel.column!r}", "Add one, if only of 0 cycles."
        )
    return own


def _units(table: Table, own: np.ndarray) -> pd.Series:
    """Return the unit of each of these rows."""
    rows, stated = table.frame[own], table.units["range" if "range" in table.frame else "from_level"]
    written = rows["unit"].astype(object).fillna("") if "unit" in rows else pd.Series("", rows.index)
    return written.map({name: stated or normalise(name) for name in written.unique()})


def _cycles_of(
    run: Run, table: Table, channel: LoadChannel, own: np.ndarray, record: Labels
) -> tuple[Cycles, Labels]:
    """In the channel's unit, after its gate and Goodman's correction; and each cycle's record."""
    rows, by_level = table.frame[own], "range" not in table.frame
    roles = ("from_level", "to_level") if by_level else ("range", "mean")
    found, unit = _units(table, own), channel.unit
    if unit and not found.all():
        run.out.assume(f"{table.label} states no unit for its cycles, so {unit} is assumed.")
    factor = found.map({name: conversion_factor(name or unit, unit) for name in found.unique()}).to_numpy(
        float
    )
    own_unit = table.units.get(roles[1])
    first = rows[roles[0]].to_numpy() * factor
    second = np.asarray(rows.get(roles[1], 0.0)) * (
        conversion_factor(own_unit, unit) if own_unit and unit else factor
    )
    cycles = (between_levels if by_level else Cycles)(first, second, rows["count"].to_numpy())
    stated = float(np.nanmax(np.append(rows["bin_width"] * factor, 0))) if "bin_width" in rows else 0.0
    width = stated or class_width(np.append(first, second) if by_level else first)
    state_binning_error(
        run,
        channel.name,
        cycles.ranges,
        cycles.counts,
        channel.m,
        width,
        by_level=by_level,
        stated=bool(stated) or by_level,
    )
    corrected = cycles.corrected(gate=channel.gate, ultimate=channel.ultimate)
    return corrected, record[cycles.ranges >= channel.gate]


def _by_record(cycles: Cycles, record: Labels, records: int) -> list[Ranges | None]:
    order, ends = np.argsort(record, kind="stable"), np.cumsum(np.bincount(record, minlength=records))[:-1]
    return list(map(Ranges, np.split(cycles.ranges[order], ends), np.split(cycles.counts[order], ends)))
