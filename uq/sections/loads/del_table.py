"""Reads a table of DELs: a column for each channel, or a row for each, as `uq del` writes it."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from uq.engine.column_checks import check_del_heading
from uq.engine.run import Run
from uq.engine.tables import load_table, table_headings
from uq.engine.turbulence import with_ten_minute_deviation
from uq.errors import InputError
from uq.io.table import Column, Table
from uq.io.units import conversion_factor, normalise
from uq.life.binned.rows import Kept, LoadChannel, SlowCycles
from uq.sections.loads.channels import channels_of
from uq.sections.loads.row_lengths import equivalent_cycles, row_seconds
from uq.sections.loads.schema import Loads

SECONDS = " seconds"  # a column of the frame that no channel can be named as
_PLAUSIBLE = {"wind_speed": (0.0, 80.0), "wind_std": (0.0, 30.0)}


@dataclass(frozen=True, eq=False)
class Records:
    """`frame` holds each point's DEL under its role in `roles`, and perhaps each row's length."""

    frame: pd.DataFrame
    channels: tuple[LoadChannel, ...]
    roles: list[str]
    n_eq: float
    seconds: float
    cycles: Kept = ()
    slow: tuple[SlowCycles, ...] = ()


def table_records(run: Run, loads: Loads) -> Records:
    named = {role: name for role, name in loads.columns if name is not None}
    if not any(channel.name for channel in loads.channels):
        remedy = 'Name its column, as in channels = [{ name = "NAME" }].'
        raise InputError("the DEL column is not named", remedy, at="loads.channels")
    if "time" not in named and not loads.is_simulated:
        remedy = 'Add time = "NAME". If the rows are independent simulations, say rows = "simulations".'
        raise InputError("records need their time", remedy, at="loads.columns")
    # A channel goes by its name, also in `units`, unless another column has that role.
    sources = {
        f"{c.name} DEL" if c.name in dict(loads.columns) else str(c.name): str(c.column or c.name)
        for c in loads.channels
    }
    tables = _tables(run, loads, {role: role_column(role, name) for role, name in named.items()}, sources)
    first = with_ten_minute_deviation(run, tables[0][0])
    cycles = equivalent_cycles(first, loads)
    n_eq, seconds = float(np.median(cycles)), row_seconds(run, loads, first, cycles)
    frame, channels, units = first.frame.assign(**{SECONDS: seconds}), [], []
    for at, (role, (table, own_role)) in enumerate(zip(sources, tables, strict=True)):
        channels.append(_channel(loads, table, at))
        check_del_heading(run, table.label, sources[role], channels[-1].m)
        scale = (equivalent_cycles(table, loads) / n_eq) ** (1 / channels[-1].m)
        if table is not tables[0][0] or own_role != role or np.any(scale != 1):
            frame[role] = table.frame[own_role].to_numpy() * scale
        units.append(table.units[own_role])
    if bare := [
        repr(sources[role])
        for role, one, unit in zip(sources, channels, units, strict=True)
        if one.unit and not unit
    ]:
        run.out.assume(
            f"{first.label} states no unit for {', '.join(bare)}, so the study's own unit is assumed."
        )
    return in_study_units(
        Records(frame, tuple(channels), list(sources), n_eq, float(np.median(seconds))), units
    )


def role_column(role: str, name: str) -> Column:
    if role in _PLAUSIBLE:
        return Column(name, unit="m/s", required=False, plausible=_PLAUSIBLE[role], may_freeze=True)
    return Column(name, "time" if role == "time" else "text", required=role != "state")


def _tables(
    run: Run, loads: Loads, shared: dict[str, Column], sources: dict[str, str]
) -> list[tuple[Table, str]]:
    """For each channel, its table and the role of its DEL there."""

    def load(keys: Loads, dels: dict[str, str]) -> Table:
        columns = {role: Column(name, plausible=(0, np.inf), may_freeze=True) for role, name in dels.items()}
        return load_table(run, keys, shared | columns, "loads", series=not loads.is_simulated)

    if not _has_a_row_for_each_channel(run, loads, sources):
        return [(table, role) for table in [load(loads, sources)] for role in sources]
    tables = []
    for own_role, channel in zip(sources, loads.channels, strict=True):
        m = channel.wohler_exponent or loads.wohler_exponent
        rows = loads.only_rows | {"channel": [sources[own_role]]} | ({"m": [f"{m:.12g}"]} if m else {})
        units = {
            "del" if role == own_role else role: unit
            for role, unit in loads.units.items()
            if role == own_role or role not in sources
        }
        tables.append(load(loads.model_copy(update={"only_rows": rows, "units": units}), {"del": "del"}))
        if not np.array_equal(
            *(
                pd.util.hash_pandas_object(table.frame[list(shared)], index=False)
                for table in (tables[0], tables[-1])
            )
        ):
            cause = f"the rows of {channel.name!r} are not those of {loads.channels[0].name!r}"
            raise InputError(
                cause, "Count every channel in the same files, in one `uq del`.", tables[0].label
            )
    return [(table, "del") for table in tables]


def _has_a_row_for_each_channel(run: Run, loads: Loads, sources: dict[str, str]) -> bool:
    headings = table_headings(run, loads, "loads", ["channel", "del", *sources.values()])
    is_wide = all(name in headings or name.isdigit() for name in sources.values())
    return {"channel", "del"} <= headings and not is_wide


def _channel(loads: Loads, table: Table, at: int) -> LoadChannel:
    """A table that `uq del` wrote says its own m, and the study must not contradict it."""
    try:
        stated = float(table.constants["m"].replace(",", "."))
    except (KeyError, ValueError):
        return channels_of(loads)[at]
    channel = channels_of(loads, m=stated)[at]
    if not np.isclose(channel.m, stated, rtol=1e-3):
        cause = f"{table.label} holds DELs for m = {stated:g}, but the study says {channel.m:g}"
        raise InputError(cause, "Correct the study, or count the cycles again.", at="loads.wohler_exponent")
    return channel


def in_study_units(records: Records, found: list[str]) -> Records:
    frame, channels = records.frame, []
    for channel, role, unit in zip(records.channels, records.roles, found, strict=True):
        channels.append(replace(channel, unit=normalise(channel.unit) or unit))
        if unit and unit != channels[-1].unit:
            frame = frame.assign(**{role: frame[role] * conversion_factor(unit, channels[-1].unit)})
    return replace(records, frame=frame, channels=tuple(channels))
