"""Reads the table of a section."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any, cast

import pandas as pd

from uq.constants import FASTEST_WIND
from uq.engine.column_checks import check_columns, in_ranges
from uq.engine.run import Run
from uq.engine.table_keys import FileFormat, SeriesFormat, TableSource
from uq.errors import InputError
from uq.io.columns import JOIN
from uq.io.options import ReadOptions, Selection
from uq.io.raw import RawTable, no_rows, reading
from uq.io.several import Source
from uq.io.sources import open_frame, open_table
from uq.io.table import Column, Naming, Table, read_table
from uq.streaming.batch import Remarks

_MOST_OTHER_COLUMNS = 40


def load_table(
    run: Run,
    section: TableSource,
    columns: Mapping[str, Column],
    key: str,
    *,
    series: bool = True,
    only_turbine: str | None = None,
) -> Table:
    """The table of the section at dotted `key`, with its provenance and warnings recorded.

    `only_turbine` owns the rows of a file in which a wanted turbine is named nowhere.
    """
    at = f"{key}.table"
    sources, names = table_sources(run, section, key)
    label = table_label(section, sources, at)
    several = "turbine" in dict(getattr(section, "columns", None) or {})
    if any(names) and not (several or section.only_turbines):
        run.out.warn(
            "turbine-names-unused",
            f"[{key}] does not tell turbines apart, so their names have no effect there.",
        )
    naming = Naming(tuple(names), several, only_turbine)
    given: dict[str, Any] = {
        "series": series,
        "options": read_options(section),
        "selection": selection_of(section),
    }
    table = run.cached(
        "table",
        (sources, columns, label, naming, given),
        lambda: read_table(sources, columns, label=label, naming=naming, **given),
    )
    run.files.understood(at, {"source": label} | table.facts)
    run.out.warn("table-reading", *table.warnings)
    check_columns(run, table, columns, key)
    return table if key == "sn_tests" else in_ranges(run, table, columns)  # the tests know more measures


def table_sources(run: Run, section: TableSource, key: str) -> tuple[list[Source], list[str | None]]:
    """The table's files and frames, each once, and the turbine that the study gives to each."""
    at = f"{key}.table"
    if section.table is None:
        raise InputError("no table is given", 'Name its file, as in table = "records.csv".', at=at)
    listed = section.table if isinstance(section.table, list | tuple) else [section.table]
    found: dict[Path | int, tuple[Source, str | None]] = {}
    for number, one in enumerate(listed, 1):
        if isinstance(one, pd.DataFrame | pd.Series):
            found[number] = frame, _ = pd.DataFrame(one), None
            run.files.record_frame(frame, f"{at}.{number}" if len(listed) > 1 else at)
        else:
            found |= {path: (path, name) for path, name in run.files.tables(one, at).items()}
    if section.turbine is not None and any(name for _, name in found.values()):
        raise InputError("the files' names give the turbine too", "Keep one of the two.", at=f"{key}.turbine")
    return [source for source, _ in found.values()], [name or section.turbine for _, name in found.values()]


def table_headings(run: Run, section: TableSource, key: str, wanted: list[str]) -> set[str]:
    """Which of these columns the table's first file has."""
    return set(filter(header_of(run, section, key, wanted).has, wanted))


def header_of(run: Run, section: TableSource, key: str, wanted: list[str]) -> RawTable:
    """Return the names of the table's first file, without its rows. `wanted` tell them from a title."""
    source, options = table_sources(run, section, key)[0][0], read_options(section)

    def look() -> RawTable:
        with reading(source if isinstance(source, Path) else ""):
            raw = (
                open_table(source, wanted, options)
                if isinstance(source, Path)
                else open_frame(cast(pd.DataFrame, source))
            )
        return RawTable(list(raw.names), list(raw.units), no_rows, {}, aliases=raw.aliases)

    return run.cached("headings", (source, wanted, options), look)


def other_columns(run: Run, section: Any, key: str, wanted: Callable[[str], bool]) -> dict[str, pd.Series]:
    """Return as text the columns that the section does not name and `wanted` picks, by row number."""
    named = [name for _, name in section.columns if name]
    header = header_of(run, section, key, named)
    parts = [part for name in named for part in (name, *name.split(JOIN))]
    taken = {header.find(name) for name in [*parts, *section.only_rows] if header.has(name)}
    others = [
        name
        for at, name in enumerate(header.names[:_MOST_OTHER_COLUMNS])
        if name and at not in taken and header.names.count(name) == 1 and wanted(name)
    ]
    columns = {f"other {at}": Column(name, "text", required=False) for at, name in enumerate(others)}
    # With the section's own columns, which tell the header from a title and show whether a row is a record.
    columns |= {name: Column(name, "text", required=False) for name in parts if header.has(name)}
    sources, options = table_sources(run, section, key)[0], read_options(section)

    def read() -> dict[str, pd.Series]:
        try:
            frame = read_table(sources, columns, series=False, options=options).frame
        except InputError:  # a later file may lack them
            return {}
        return {name: frame[f"other {at}"] for at, name in enumerate(others)}

    return run.cached("other columns", (sources, columns, options), read) if others else {}


def table_label(section: TableSource, sources: list[Source], at: str) -> str:
    if len(sources) == 1:
        return sources[0].name if isinstance(sources[0], Path) else f"DataFrame at {at}"
    return Path(section.table).name if isinstance(section.table, str | PathLike) else at


def read_options(section: FileFormat) -> ReadOptions:
    keys = SeriesFormat if isinstance(section, SeriesFormat) else FileFormat
    given = {name: getattr(section, name) for name in keys.model_fields if name != "bad_files"}
    given["missing"] = tuple(section.missing)
    return ReadOptions(**given)


def note_remarks(run: Run, remarks: Remarks) -> None:
    run.out.warn("doubtful-file", *remarks.cautions)
    run.out.warn("series-reading", *remarks.warnings)


def selection_of(section: TableSource) -> Selection:
    return Selection(
        units=section.units,
        turbines=None if section.only_turbines is None else tuple(section.only_turbines),
        period=section.only_period,
        rows={name: tuple(values) for name, values in section.only_rows.items()},
        stamped_at_end=section.time_stamps == "end",
    )


def speed_column(name: str, *, required: bool = True) -> Column:
    return Column(name, unit="m/s", required=required, plausible=(0.0, FASTEST_WIND), may_freeze=required)


def direction_column(name: str) -> Column:
    return Column(name, unit="deg", required=False, plausible=(-180.0, 360.0))


@contextmanager
def in_table(table: Table) -> Iterator[None]:
    """Names the table in the errors of a fit."""
    try:
        yield
    except InputError as error:
        error.file = error.file or table.label
        raise
