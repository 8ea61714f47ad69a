"""Simulation files as rows of evidence."""

from pathlib import Path

import numpy as np

from uq.engine.run import Run
from uq.errors import InputError
from uq.fatigue.states import OPERATING, STANDSTILL
from uq.life.binned.rows import Evidence, LoadChannel, TurbineRows
from uq.sections.loads.channels import channels_of
from uq.sections.loads.counted_file import CountedFile
from uq.sections.loads.counting import count_files, series_paths
from uq.sections.loads.schema import Loads


def simulation_paths(run: Run, loads: Loads) -> tuple[list[Path], list[Path]]:
    """Of normal operation, and of standstill."""
    return (
        series_paths(run, loads.files, "loads.files"),
        series_paths(run, loads.standstill_files, "loads.standstill_files"),
    )


def read_simulations(run: Run, loads: Loads) -> Evidence:
    operating, parked = simulation_paths(run, loads)
    refuse_double_use(run, loads, operating, parked, "normal operation", "loads.files")
    counted, channels = count_files(
        run,
        loads,
        [*operating, *parked],
        channels_of(loads),
        loads.skip_seconds,
        wind=True,
        apart=parked,
    )
    describe_files(run, "loads.files", counted, channels)
    standing = set(parked)
    state = np.array([file.path in standing for file in counted], dtype=np.intp)
    rows = TurbineRows(
        name="",
        states=(OPERATING, STANDSTILL)[: state.max() + 1],
        state=state,
        seconds=np.array([file.seconds for file in counted]),
        damage=np.column_stack([file.damage for file in counted]),
        wind=np.array([file.wind for file in counted]),
        sigma=np.array([file.sigma for file in counted]),
        cycles=tuple(file.cycles for file in counted if file.cycles),
    )
    return Evidence(channels, (rows,), np.array(loads.wind_bins), by_wind=True)


def refuse_double_use(
    run: Run, loads: Loads, operating: list[Path], parked: list[Path], what: str, key: str
) -> None:
    others = set(parked)
    for event in loads.events:
        others |= set(series_paths(run, event.files, f"loads.events.{event.name}.files"))
    for path in others.intersection(operating):
        cause = f"{path.name} is matched as {what} and also as an event or a standstill"
        raise InputError(cause, "Narrow the pattern.", at=key)


def require_same_units(before: tuple[LoadChannel, ...], after: tuple[LoadChannel, ...], key: str) -> None:
    """Files that were counted earlier and had no unit cannot be pooled with files that have one."""
    for earlier, later in zip(before, after, strict=True):
        if earlier.is_settled and later.unit != earlier.unit:
            cause = f"these files are in {later.unit}, but the unit of the other loads is not known"
            raise InputError(cause, "Give loads.unit.", at=key)


def describe_files(run: Run, key: str, counted: list[CountedFile], channels: tuple[LoadChannel, ...]) -> None:
    def span(values: list[float], unit: str) -> str:
        low, high = f"{min(values):.4g}", f"{max(values):.4g}"
        return f"{low} {unit}" if low == high else f"{low} to {high} {unit}"

    names = ", ".join(file.path.name for file in counted[:4]) + (", ..." if len(counted) > 4 else "")
    facts = {
        "files": f"{len(counted):,} ({names})",
        "length counted": span([f.seconds for f in counted], "s"),
    }
    for channel in channels:
        facts[f"channel {', '.join(channel.columns)}"] = (
            f"{channel.unit or 'unit not known'}, m = {channel.m:g}"
        )
    if not np.isnan(counted[0].wind):
        facts["mean wind"] = span([file.wind for file in counted], "m/s")
    run.files.understood(key, facts)
