"""Reads the files of one table, each in its own spelling and units, and joins their rows."""

import re
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from uq.errors import InputError, suggest
from uq.io.cells import plain_label
from uq.io.columns import Column, Parsed
from uq.io.joining import joined
from uq.io.options import ReadOptions, Selection
from uq.io.parsing import listed, parse_columns
from uq.io.pieces import Piece
from uq.io.raw import NeedsWhole, RawTable, counted, reading
from uq.io.selection import EXTRA, extra_columns
from uq.io.sources import open_frame, open_table
from uq.io.turbines import TURBINE_COLUMN, Naming, turbine_in_title

Source: TypeAlias = Path | pd.DataFrame | Piece
_ROWS = re.compile(r"\brows? (\d+)(?: and (\d+))?")
_HOW_TO_NAME = (
    'Name its column in `columns`; or give turbine = "NAME"; or write {turbine} where the file\'s name holds '
    'it, as in table = "log_{turbine}.csv"; or add a title row such as "Turbine: NAME".'
)


@dataclass(frozen=True)
class Request:
    columns: Mapping[str, Column]
    series: bool
    options: ReadOptions
    selection: Selection


@dataclass(frozen=True)
class RowNumbers:
    """The rows of several files are numbered through: each file's follow the last of the file before."""

    names: tuple[str, ...] = ()
    offsets: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()  # warnings about single files

    def in_files(self, text: str) -> str:
        """`text`, with each row number as the row of its file."""

        def place(row: str) -> str:
            file = max(bisect_left(self.offsets, int(row)) - 1, 0)
            return f"row {int(row) - self.offsets[file]} of {self.names[file]}"

        return (
            _ROWS.sub(lambda rows: " and ".join(map(place, filter(None, rows.groups()))), text)
            if self.names
            else text
        )


@dataclass
class _File:
    name: str
    place: Path | str  # for errors; empty where the caller's label says it
    parsed: Parsed
    columns: dict[str, Column]
    titled: str | None  # the turbine of its title rows
    headings: Sequence[str]


def read_all(
    sources: Sequence[Source], request: Request, naming: Naming
) -> tuple[Parsed, dict[str, Column], RowNumbers]:
    """The rows; the columns read, with those for filters and checks; and where the rows came from."""
    files = _read_each(sources, request)
    given = naming.by_file or (None,) * len(files)
    filled = [(file, name) for file, name in zip(files, given, strict=True) if len(file.parsed.rows)]
    if not filled:
        raise InputError("there are no rows below the header", "Export the table again.")
    _name_turbines(filled, request, naming)
    kept = [file for file, _ in filled]
    columns = {role: column for file in kept for role, column in file.columns.items()}
    if len(sources) == 1:
        return kept[0].parsed, columns, RowNumbers()
    offsets = np.cumsum([0, *(file.parsed.rows.max() for file in kept[:-1])]).tolist()
    parsed = joined([(file.name, file.parsed) for file in kept], offsets, columns)
    for role, labels in parsed.labels.items():
        parsed.facts[f"column {role}"] = f"{columns[role].name!r}, {listed(labels)}"
    names = tuple(file.name for file in kept)
    shown = ", ".join(names[:4]) + (", ..." if len(names) > 4 else "")
    parsed.facts = {"files": f"{len(names):,} ({shown}); the first is described here"} | parsed.facts
    return parsed, columns, RowNumbers(names, tuple(offsets), _notes(files))


def _read_each(sources: Sequence[Source], request: Request) -> list[_File]:
    """A file whose dates could be read in either order takes the order that the others show."""
    names, files, unsettled = _names(sources), {}, {}
    for at, source in enumerate(sources):
        try:
            files[at] = _read(source, names[at], request, len(sources) > 1)
        except NeedsWhole as error:
            unsettled[at] = error
    orders = {file.parsed.date_order for file in files.values()} - {""}
    for at, doubt in unsettled.items():
        if len(orders) != 1:
            raise doubt
        options = replace(request.options, date_order=min(orders))
        files[at] = _read(sources[at], names[at], replace(request, options=options), True)
    return [files[at] for at in sorted(files)]


def _origin(source: Source) -> Path | pd.DataFrame:
    return source.path if isinstance(source, Piece) else source


def _names(sources: Sequence[Source]) -> list[str]:
    sources = list(map(_origin, sources))
    names = [
        source.name if isinstance(source, Path) else f"frame {at}" for at, source in enumerate(sources, 1)
    ]
    if len(set(names)) == len(names):
        return names
    return [
        f"{one.parent.name}/{name}" if isinstance(one, Path) else name
        for one, name in zip(sources, names, strict=True)
    ]


def _read(source: Source, name: str, request: Request, among_others: bool) -> _File:
    origin = _origin(source)
    place = origin if isinstance(origin, Path) else name * among_others
    with reading(place):
        raw = _open(
            source, request.columns, replace(request.options, rows=tuple(request.selection.rows.items()))
        )
        columns = dict(request.columns)
        if (
            "turbine" in columns
            and not raw.has(columns["turbine"].name)
            and not columns["turbine"].name.isdigit()
        ):
            _refuse_misnamed(raw, columns.pop("turbine"))
        columns |= extra_columns(raw, request.columns, request.selection, request.series)
        parsed = parse_columns(raw, columns, request.options, request.selection)
    return _File(name, place, parsed, columns, turbine_in_title(raw.title), raw.names)


def _open(source: Source, columns: Mapping[str, Column], options: ReadOptions) -> RawTable:
    if isinstance(source, Piece):
        return source.open()
    if isinstance(source, pd.DataFrame):
        return open_frame(source, next((col.name for col in columns.values() if col.kind == "time"), None))
    names = [name for column in columns.values() for name in {column.name, *column.parts}]
    return open_table(source, names, options)


def _refuse_misnamed(raw: RawTable, wanted: Column) -> None:
    """Rows of several turbines must not all be given to one because their column has another name."""
    if any(TURBINE_COLUMN.fullmatch(name.casefold()) for name in raw.names):
        raw.find(wanted.name)


def _name_turbines(files: Sequence[tuple[_File, str | None]], request: Request, naming: Naming) -> None:
    """Gives each file without a column of turbines one, if it is wanted or tells the files apart."""
    wanted = request.columns.get("turbine")
    role = "turbine" if wanted or naming.several else f"{EXTRA}turbine"
    names = {given or file.titled for file, given in files} - {None}
    has_column = any(
        TURBINE_COLUMN.fullmatch(role.removeprefix(EXTRA).casefold()) for role in files[0][0].columns
    )
    tells_apart = len(names) > 1 or (names and request.selection.turbines)
    if not (wanted or any(naming.by_file) or (tells_apart and not has_column)):
        return
    for file, given in files:
        if role in file.columns:
            if given and file.parsed.labels[role] != [plain_label(given)]:
                file.parsed.warnings.append(
                    f"its column of turbines is read, so the name {given!r} has no effect."
                )
            continue
        name = given or file.titled or (naming.fallback if wanted else None)
        if name is None:
            raise _unnamed(file, wanted)
        if given and file.titled not in (None, plain_label(given)):
            file.parsed.warnings.append(
                f"its title names the turbine {file.titled!r}, but it is read as {given!r}."
            )
        file.columns[role] = wanted or Column("turbine", "text")
        parsed = file.parsed
        parsed.values[role], parsed.labels[role] = np.zeros(len(parsed.rows), np.int8), [plain_label(name)]
        source = "as the study names it" if given or not file.titled else "from the title rows"
        parsed.units[role], parsed.facts[f"column {role}"] = "", f"none; {name!r}, {source}"


def _unnamed(file: _File, wanted: Column | None) -> InputError:
    if wanted is None:
        return InputError("unlike in the other files, nothing names the turbine", _HOW_TO_NAME, file.place)
    remedy = f"{suggest(wanted.name, filter(None, file.headings), 'columns')} {_HOW_TO_NAME}"
    return InputError(
        f"there is no column {wanted.name!r}, and nothing else names the turbine", remedy, file.place
    )


def _notes(files: Sequence[_File]) -> tuple[str, ...]:
    """What many files have in common is said once."""
    kinds: dict[str, list[tuple[str, str]]] = {}
    for file in files:
        empty = [] if len(file.parsed.rows) else ["there are no rows below the header."]
        for warning in [*file.parsed.warnings, *empty]:
            kinds.setdefault(_ROWS.sub("", warning), []).append((file.name, warning))
    return tuple(
        f"in {name}" + (f" and {counted(len(more), 'other file')}" if more else "") + f", {warning}"
        for (name, warning), *more in kinds.values()
    )
