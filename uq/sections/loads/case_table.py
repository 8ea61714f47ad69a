"""Reads a table of load cases: each file with its hours, or its events, a year."""

import glob
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.engine.table_keys import TableSource
from uq.engine.tables import load_table, table_headings, table_sources
from uq.errors import InputError, suggest
from uq.fatigue.states import OPERATING, STANDSTILL
from uq.io.table import Column, Table
from uq.io.units import conversion_factor, kind_of
from uq.sections.loads.case_keys import CaseTable

KEY = "loads.case_table"
_WEIGHTS = ("hours_per_year", "per_year")
_TEXTS = ("file", "case", "state")
_SEED_TAG = re.compile(r"(?:[-_. ]?seed|(?:^|[-_. ]|(?<=\d))(?:sd|s))[-_ ]?\d+", re.IGNORECASE)
_STATES = dict.fromkeys(("", OPERATING, "operation", "production"), OPERATING)
_STATES |= dict.fromkeys((STANDSTILL, "idling", "idle", "parked"), STANDSTILL)
_MOST_UNNAMED = 20


def read_case_table(run: Run, keys: CaseTable) -> pd.DataFrame:
    """A row for each file: `path`, `case`, `state`, both weights, `wind_speed`, and what marks its seeds.

    Files of one `family` could be seeds if they had the same wind; `fellows` are seeds whatever it is.
    """
    table = _table(run, keys)
    frame = table.frame.reindex(columns=[*_TEXTS, *_WEIGHTS, "wind_speed"])
    frame[list(_TEXTS)] = frame[list(_TEXTS)].astype(object).fillna("")
    if kind_of(unit := table.units.get("hours_per_year", "")) == "time":
        frame["hours_per_year"] *= conversion_factor(unit, "h")
    rows = []
    for (number, paths), row in zip(
        listed_files(run, keys, KEY, table), frame.to_dict("records"), strict=True
    ):
        if fault := _fault_of(row, "wind_speed" in table.frame):
            raise row_error(table, number, *fault)
        weights = {name: np.nan_to_num(row[name]) / len(paths) for name in _WEIGHTS}
        same = (*(f"{weight:.6g}" for weight in weights.values()), _STATES[row["state"].casefold()])
        for path in paths:
            stem = _stem(Path(row["file"].replace("\\", "/")))
            family = (row["case"] or str(path.parent), *same)
            fellows = (*family, row["case"] or stem, str(row["wind_speed"]))
            own = {"path": path, "stem": stem, "state": same[-1], "family": family, "fellows": fellows}
            rows.append(row | weights | own)
    return _named(pd.DataFrame(rows))


def columns_found(run: Run, keys: TableSource, key: str, names: dict[str, str]) -> dict[str, str]:
    """The headings that are there, by role. A space may stand for an underscore."""
    spellings = {role: (name, name.replace("_", " ")) for role, name in names.items()}
    present = table_headings(
        run, keys, key, [name for own in spellings.values() for name in dict.fromkeys(own)]
    )
    return {role: name for role, own in spellings.items() for name in reversed(own) if name in present}


def _table(run: Run, keys: CaseTable) -> Table:
    named = keys.columns.model_dump(include={"file", *keys.columns.model_fields_set})
    names = named | columns_found(run, keys, KEY, dict(keys.columns))
    columns = {
        role: Column(name, "text" if role in _TEXTS else "number", required=False)
        for role, name in names.items()
    }
    if "wind_speed" in columns:
        columns["wind_speed"] = Column(names["wind_speed"], unit="m/s", required=False)
    table = load_table(run, keys, columns, KEY, series=False)
    if not set(_WEIGHTS) & set(names):
        remedy = (
            'Add one, or name yours: case_table = { table = "...", columns = { hours_per_year = "NAME" } }.'
        )
        raise InputError("there is no column hours_per_year or per_year", remedy, table.label)
    return table


def row_error(table: Table, row: int, cause: str, remedy: str) -> InputError:
    return InputError(
        table.row_numbers.in_files(cause), remedy, table.label, table.row_numbers.in_files(f"row {row}")
    )


def listed_files(run: Run, keys: TableSource, key: str, table: Table) -> Iterator[tuple[int, list[Path]]]:
    """Each row's files. They are relative to the table, or else to the study."""
    sources = table_sources(run, keys, key)[0]
    folders = list(
        dict.fromkeys([*(one.parent for one in sources if isinstance(one, Path)), run.files.folder])
    )
    seen: dict[Path, int] = {}
    for number, written in zip(table.frame.index, table.frame["file"], strict=True):
        if pd.isna(written):
            raise row_error(table, number, "no file is named", "Name it, or delete the row.")
        if not (paths := _found(run, folders, written.replace("\\", "/"), key)):
            path = folders[0] / written.replace("\\", "/")
            near = [entry.name for entry in path.parent.glob("*")] if path.parent.is_dir() else []
            hint = suggest(path.name, near, "files there") if near else "Correct the path."
            raise row_error(
                table, number, f"there is no file {written}", f"Paths are relative to the table. {hint}"
            )
        for path in paths:
            if seen.setdefault(path, number) != number:
                cause = f"{path.name} is listed twice, here and in row {seen[path]}"
                raise row_error(table, number, cause, "List it once, with the sum of its weights.")
        yield number, paths


def _found(run: Run, folders: list[Path], written: str, key: str) -> list[Path]:
    for folder in folders:
        if run.files.allowed(folder / written, key).is_file():
            return [run.files.path(folder / written, key)]
        if re.search(r"[*?]", written) and glob.glob(written, root_dir=folder, recursive=True):  # noqa: PTH207
            return run.files.series([str(Path(glob.escape(str(folder)), written))], key)
    return []


def _fault_of(row: dict[Any, Any], has_wind: bool) -> tuple[str, str] | None:
    hours, count = (row[name] for name in _WEIGHTS)
    for name in (*_WEIGHTS, "wind_speed"):
        if row[name] < 0:
            return f"{name} of {row['file']} is negative ({row[name]:g})", "Give 0 or more."
    if hours > 0 and count > 0:
        remedy = "Keep hours_per_year for a condition that lasts, or per_year for an event."
        return f"{row['file']} has both hours and a count", remedy
    if np.isnan(hours) and np.isnan(count):
        return (
            f"{row['file']} has neither hours nor a count",
            "Give hours_per_year or per_year; 0 leaves it out.",
        )
    if has_wind and hours > 0 and np.isnan(row["wind_speed"]):
        return f"{row['file']} has no wind speed", "Fill it in, or take that column out."
    if row["state"].casefold() not in _STATES and not count > 0:
        return f"{row['state']!r} is no state", 'Give "operating" or "standstill".'
    row["state"] = "" if count > 0 else row["state"]
    return None


def _stem(written: Path) -> str:
    """A file's name without the number of its seed.

    >>> _stem(Path("dlc12_wsp08_s1003.outb")), _stem(Path("gusts2.csv")), _stem(Path("seed1.out"))
    ('dlc12_wsp08', 'gusts2', 'seeds')
    """
    return _SEED_TAG.sub("", Path(written.name.removesuffix(".gz")).stem) or "seeds"


def _named(files: pd.DataFrame) -> pd.DataFrame:
    """A file without a case takes the name of its folder, if there are several, or else its own."""
    folders, is_event = files["path"].map(lambda path: path.parent.name), files["per_year"] > 0
    names = folders if folders.nunique() > 1 else files["stem"]
    if names[is_event].nunique() > _MOST_UNNAMED:
        names = names.mask(is_event, "events")
    return files.assign(is_named=files["case"] != "", case=files["case"].mask(files["case"] == "", names))
