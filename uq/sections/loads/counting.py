"""Reads time series files and counts their cycles, on the workers."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from uq.engine.run import Run
from uq.engine.tables import note_remarks, read_options
from uq.errors import InputError
from uq.io.units import normalise
from uq.life.binned.rows import LoadChannel
from uq.sections.loads.counted_file import CountedFile, Plan, count_file, settled_channels
from uq.sections.loads.schema import Loads
from uq.streaming.batch import Batch, Doubt, Remarks
from uq.streaming.fellows import doubts_of
from uq.streaming.reader import Reader

_MOST_KEPT_WHOLE = 2000  # files times points; beyond it their cycles are kept in classes


def series_paths(run: Run, patterns: Iterable[str] | None, key: str) -> list[Path]:
    return run.files.series(patterns or [], key)


def count_files(
    run: Run,
    loads: Loads,
    paths: list[Path],
    channels: tuple[LoadChannel, ...],
    skip: float,
    wind: bool,
    apart: Collection[Path] = (),
    *,
    fellows: Mapping[Path, int] | None = None,
    steady: bool | None = None,
) -> tuple[list[CountedFile], tuple[LoadChannel, ...]]:
    """The files that are counted, and the channels with the unit that all were converted to.

    Files that are `steady`, as those with `wind` are by default, are held against their `fellows`.
    Those `apart` are each other's.
    """
    names = [name for channel in channels for name in channel.columns] + [str(loads.wind_channel)] * wind
    units = {
        name: unit
        for name, unit in loads.units.items()
        if loads.has_series and (wind or name != str(loads.wind_channel))
    }
    slopes = {place: own.curve.m or channels[place].m for place, own in loads.details.items()}
    is_large = len(paths) * sum(len(channels[place].points) for place in slopes) > _MOST_KEPT_WHOLE
    compact = is_large and (loads.has_cases or any(channel.ring for channel in channels))
    plan = Plan(
        Reader(tuple(names), units, read_options(loads), skip), channels, loads.residue, slopes, compact
    )
    parked, is_steady = set(apart), wind if steady is None else steady
    groups = [fellows[path] if fellows else -(path in parked) for path in paths]

    def compute() -> tuple[list[CountedFile], tuple[LoadChannel, ...], Remarks]:
        batch = Batch(run.map, loads.bad_files)
        # The first good file settles the units that the study leaves open.
        first = batch.first(partial(count_file, plan), paths)
        settled = settled_channels(channels, first.stated)
        others = batch.each(
            partial(_count_other, replace(plan, channels=settled), first.path), paths, "Counting cycles"
        )
        counted = [file or first for file in others]
        assumed = _assumed_units(counted, names, [own.unit for own in channels for _ in own.columns])
        counted = _admitted(counted, dict(zip(paths, groups, strict=True)), is_steady, batch)
        batch.file_warnings += [warning for file in counted for warning in file.warnings]
        remarks = batch.remarks()
        return counted, settled, replace(remarks, warnings=(*assumed, *remarks.warnings))

    counted, settled, remarks = run.cached(
        "cycle counts", (paths, plan, loads.bad_files, groups, is_steady), compute
    )
    note_remarks(run, remarks)
    return counted, settled


def _count_other(plan: Plan, first: Path, path: Path) -> CountedFile | None:
    return None if path == first else count_file(plan, path)


def _assumed_units(files: list[CountedFile], names: list[str], declared: list[str]) -> list[str]:
    """Warnings. Files with and without a unit are pooled only where the study settles that of the others."""
    taken = []
    for at, name in enumerate(names):
        bare = [file for file in files if not file.stated[at]]
        unit = normalise(declared[at]) if at < len(declared) else "m/s"
        others = [file for file in files if file.stated[at] not in ("", unit)]
        if bare and others and not (unit and at < len(declared)):
            cause = f"{name!r} has no unit here, but is in {others[0].stated[at]} in {others[0].path.name}"
            remedy = (
                "Give loads.unit, which a file without a unit then takes"
                if at < len(declared)
                else "Say which it is"
            )
            raise InputError(cause, f"{remedy}; or state it in the file's heading.", bare[0].path)
        if bare and unit:
            taken.append(f"{name!r} as {unit} in {_some(bare)}")
    if untimed := [file for file in files if file.seconds_assumed]:
        taken.append(f"the time as s in {_some(untimed)}")
    advice = "Put it in the heading, or declare it in loads.units."
    return (
        [f"No unit is stated, so one is assumed: {'; '.join(dict.fromkeys(taken))}. {advice}"]
        if taken
        else []
    )


def _some(files: list[CountedFile]) -> str:
    return files[0].path.name + (f" and {len(files) - 1:,} more" if len(files) > 1 else "")


def _admitted(
    files: list[CountedFile], group_of: dict[Path, int], seeds: bool, batch: Batch
) -> list[CountedFile]:
    """The groups below 0 alone are not enough to go on with."""
    groups: dict[int, list[CountedFile]] = {}
    for file in files:
        groups.setdefault(group_of[file.path], []).append(file)
    doubts: dict[Path, list[Doubt]] = {}
    for group in groups.values():
        found = doubts_of([file.profile for file in group], seeds=seeds, pooled=True)
        doubts |= {file.path: own for file, own in zip(group, found, strict=True)}
    kept = [file for file in files if batch.admits(file.path, doubts[file.path])]
    batch.require_some([file for file in kept if group_of[file.path] >= 0])
    return kept
