"""The keys that say where a section's files are, and how to read them."""

import glob
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

import pandas as pd

from uq.engine.files import InputFiles
from uq.errors import InputError
from uq.io.marks import marks_among
from uq.io.raw import counted, reading
from uq.io.turbines import turbine_in_title
from uq.starter.columns import time_columns
from uq.starter.draft import Draft, some
from uq.starter.look import Look
from uq.starter.paths import matches_exactly, relative, written
from uq.starter.survey import Group

_OPTIONS = ("sheet", "encoding", "delimiter", "decimal", "date_order", "time_zone")
_OF_SERIES = ("sample_rate_hz", "time_column", "bad_files")
Span = tuple[pd.Timestamp, pd.Timestamp]


@dataclass(frozen=True)
class Naming:
    """The value of a section's `table`, and each file's turbine where no column names it."""

    table: str | list[str]
    names: dict[Path, str]
    by_path: bool = False


def largest(groups: Sequence[Group]) -> Group:
    return max(groups, key=lambda group: (len(group.paths), sum(path.stat().st_size for path in group.paths)))


def files_with(draft: Draft, groups: Sequence[Group], columns: Iterable[str]) -> list[Path]:
    """A section reads the same columns from all its files, so those without them are left out."""
    wanted, paths = list(columns), []
    for group in groups:
        if lacking := [repr(name) for name in wanted if not group.look.has(name)]:
            why = f"{group.kind} without the others' {some(lacking)}. Give these a study of their own."
            draft.leave_out(group.paths, why)
        else:
            paths += group.paths
    return paths


def recognise(draft: Draft, what: str, paths: Sequence[Path]) -> None:
    draft.used.update(paths)
    draft.recognised.append(
        f"{what}: {counted(len(paths), 'file')} ({some([path.name for path in paths], 3)})"
    )


def write_format(
    draft: Draft, look: Look, numbers: Iterable[str] = (), rows: Mapping[str, Any] | None = None
) -> None:
    """`numbers` are the columns that are read as such, and `rows` the draft's own choice of rows."""
    options = look.options
    for option in _OPTIONS:
        if value := getattr(options, option):
            if option in look.guessed:
                draft.guess(look.guessed[option])
            draft.key(option, value)
    if draft.heading in ("[loads]", "[monitoring]") and not draft.has_key("table"):
        for option in _OF_SERIES:
            if value := getattr(options, option):
                draft.key(option, value)
        units = {name: unit for name, unit in options.units.items() if name == "time" or look.has(name)}
        if units:
            draft.key("units", units)
    columns = [look.numbers(at) for name in numbers if look.raw and (at := look.position(name)) is not None]
    if marks := sorted({mark for values in columns if values is not None for mark in marks_among(values)}):
        draft.guess(
            f"In {look.path.name}, {' and '.join(f'{mark:g}' for mark in marks)} stands for no value."
        )
    if marks or options.missing:
        draft.key("missing", [*options.missing, *marks])
    if "only_rows" in look.guessed:
        draft.placeholder(look.guessed["only_rows"], "Give your site's; the nearest point is read.")
    given = {name: own[0] if len(own) == 1 else list(own) for name, own in options.rows if look.has(name)}
    if (given or rows) and draft.has_key("table"):
        draft.key("only_rows", dict(rows or {}) | given)


def write_units(draft: Draft, look: Look, columns: Mapping[str, str], guessed: Mapping[str, str]) -> None:
    """The user may name a column by its role or by its heading."""
    given = look.options.units
    units = {role: unit for role, name in columns.items() if (unit := given.get(role) or given.get(name))}
    if guessed or units:
        draft.key("units", dict(guessed) | units)


def write_table(draft: Draft, look: Look, paths: Sequence[Path], has_turbines: bool) -> dict[Path, str]:
    """Where no column names the turbines, returns each file's, from its title rows or from its name."""
    if has_turbines or not time_columns(look):
        draft.key("table", written(paths, draft.folder))
        return {}
    titled, spans = {}, {}
    for path in paths:
        with reading(path):
            own = look if path == look.path else Look.at(path, look.options)
            times = own.times(time_columns(own)) if len(paths) > 1 else pd.Series()
        if own.raw and (name := turbine_in_title(own.raw.title)):
            titled[path] = name
        if len(times):
            spans[path] = times.min(), times.max()
    naming = naming_of(paths, titled, spans, draft.folder)
    write_naming(draft, naming)
    return naming.names


def naming_of(
    paths: Sequence[Path], titled: dict[Path, str], spans: dict[Path, Span], folder: Path
) -> Naming:
    """`titled` are the turbines that title rows name."""
    if len(titled) == len(paths) or not _overlap(list(spans.values())):
        return Naming(written(paths, folder), titled if len(titled) == len(paths) else {})
    patterns, names = _named_by_file(paths, spans, folder)
    return Naming(patterns[0] if len(patterns) == 1 else patterns, names, by_path=True)


def write_naming(draft: Draft, naming: Naming) -> None:
    if naming.by_path:
        listed = some(sorted(set(naming.names.values())))
        draft.guess(f"Files that cover the same time are different turbines, named by their paths: {listed}.")
    draft.key("table", naming.table)


def _overlap(spans: Sequence[Span]) -> bool:
    """By over half of the shorter. Exports of one turbine often share their last and first rows."""
    return any(
        min(one[1], other[1]) - max(one[0], other[0]) > min(one[1] - one[0], other[1] - other[0]) / 2
        for one, other in combinations(spans, 2)
    )


def _named_by_file(
    paths: Sequence[Path], spans: dict[Path, Span], folder: Path
) -> tuple[list[str], dict[Path, str]]:
    """The part of the paths that tells apart files of the same time becomes {turbine}."""
    for separators in (r"([/_.])", r"([/_. -])", r"(/|\.[^/]*$)"):
        parts = {path: re.split(separators, relative(path, folder)) for path in paths}
        for at in range(min(map(len, parts.values()))):
            names = {path: own[at] for path, own in parts.items()}
            if any(_overlap([spans[p] for p in spans if names[p] == name]) for name in set(names.values())):
                continue
            around = [
                (glob.escape("".join(own[:at])), glob.escape("".join(own[at + 1 :])))
                for own in parts.values()
            ]
            patterns = list(dict.fromkeys(f"{before}{{turbine}}{after}" for before, after in around))
            if matches_exactly([pattern.replace("{turbine}", "*") for pattern in patterns], paths, folder):
                found = [InputFiles(folder).tables(pattern, "table") for pattern in patterns]
                return patterns, {path: str(name) for files in found for path, name in files.items()}
    cause = f"{some([path.name for path in paths])} cover the same time, and nothing names their turbines"
    raise InputError(cause, "Give one of them, or put one file for each turbine in a folder of their own.")
