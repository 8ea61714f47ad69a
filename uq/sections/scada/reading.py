"""Reads the SCADA turbine by turbine, and the reference series."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from uq.engine.column_checks import check_columns
from uq.engine.run import Run
from uq.engine.tables import (
    direction_column,
    load_table,
    read_options,
    selection_of,
    speed_column,
    table_headings,
    table_label,
    table_sources,
)
from uq.engine.turbulence import step_of_deviation
from uq.errors import InputError, suggest
from uq.io.cells import plain_label
from uq.io.options import ReadOptions, Selection
from uq.io.pieces import Piece, by_turbine, cuts_of, joined_pieces, rows_in
from uq.io.selection import NoRowLeft
from uq.io.table import Column, Naming, Table, read_table
from uq.sampling.shelf import Shelf, Shelved
from uq.sections.scada import SCADA, Scada
from uq.sections.turbine import TURBINE, Turbine
from uq.wind.sensors.dead import SIGNALS, liveliness
from uq.wind.sensors.reference_checks import dead_reference

MOST_ROWS_IN_MEMORY = 2_000_000
_LARGEST_TURBINE_KW = 40_000
_USUAL_STEP_SECONDS = 600.0
_ROWS_SAMPLED = 500  # of each turbine of a large SCADA, to test its columns
_SIGNALS = {
    "wind_speed": ("m/s", (0, 75)),
    "wind_std": ("m/s", (0, 25)),
    "power": ("kW", (-900, _LARGEST_TURBINE_KW)),
    "rpm": ("rpm", (-50, 5000)),
    "pitch": ("deg", (-30, 120)),
    "yaw": ("deg", (-900, 900)),
    "direction": ("deg", (-180, 540)),
    "set_point": ("kW", (0, _LARGEST_TURBINE_KW)),
}


@dataclass(frozen=True, eq=False)
class AsLogged:
    """One turbine's records as they were read. A column `state` holds places among `labels`, or -1."""

    columns: Shelved
    labels: tuple[str, ...]
    first: np.datetime64
    last: np.datetime64
    highest: dict[str, float]  # the top of each rated signal's range, clear of spikes
    liveliness: dict[str, float]


@dataclass(frozen=True, eq=False)
class Log:
    """`turbines` are in the order of their names. A table that names none is one turbine with no name."""

    turbines: dict[str, AsLogged]
    step_seconds: float
    shelf: Shelf
    pooled_step: float | None = None  # set if each record takes the deviation of its ten minutes


def read_reference(run: Run) -> Table | None:
    if (keys := run.keys(SCADA).reference) is None:
        return None
    speed, direction = (
        replace(speed_column(keys.columns.wind_speed), may_freeze=False),
        keys.columns.direction,
    )
    columns = {"time": Column(keys.columns.time, "time"), "wind_speed": speed}
    if run.keys(SCADA).columns.direction:
        is_one_column = len(speed.parts) == 1 or table_headings(run, keys, "scada.reference", [speed.name])
        if direction or not is_one_column:
            columns["direction"] = direction_column(direction or speed.name)
    table = load_table(run, keys, columns, "scada.reference")
    dead = dead_reference(table.frame["wind_speed"].to_numpy(), step := table.step_seconds or 3600.0)
    if "dead_signal" in run.keys(SCADA).as_recorded or not dead.any():
        return table
    times = table.frame["time"][dead]
    run.out.warn(
        "scada-corrected",
        f"{table.label} keeps one value for {dead.sum() * step / 86400:,.0f} days between "
        f"{times.min():%Y-%m-%d} and {times.max():%Y-%m-%d}. Those rows are left out.",
    )
    return replace(table, frame=table.frame[~dead])


def read_scada(run: Run) -> Log:
    section = run.keys(SCADA)
    columns, (sources, names) = _columns(section), table_sources(run, section, "scada")
    paths = [one for one in sources if isinstance(one, Path)]
    found = None
    if len(paths) == len(sources) and sum(map(rows_in, paths)) > MOST_ROWS_IN_MEMORY:
        label, options, selection = (
            table_label(section, sources, "scada.table"),
            read_options(section),
            selection_of(section),
        )
        given = paths, names, columns, label, options, selection
        found = run.cached("large SCADA", given, partial(_read_by_turbine, run, *given), between_runs=False)
    if found:
        table, log = found
        run.files.understood("scada.table", {"source": table.label} | table.facts)
        run.out.warn("table-reading", *table.warnings)
        check_columns(run, table, columns, "scada")
    else:
        table, shelf = load_table(run, section, columns, "scada"), Shelf()
        frame = table.frame
        groups = frame.groupby("turbine", sort=False) if "turbine" in frame else [("", frame)]
        turbines = {str(name): _logged(rows, shelf) for name, rows in groups}
        log = Log(turbines, table.step_seconds or _USUAL_STEP_SECONDS, shelf)
    _check_ratings(log, run.keys(TURBINE))
    return replace(log, pooled_step=step_of_deviation(run, table))


def _columns(section: Scada) -> dict[str, Column]:
    columns = {"time": Column(section.columns.time, "time")}
    for role, name in section.columns.model_dump(exclude={"time"}, exclude_none=True).items():
        if role in _SIGNALS:
            columns[role] = Column(name, "number", _SIGNALS[role][0], False, _SIGNALS[role][1])
        else:
            columns[role] = Column(name, "text", required=role == "turbine")
    return columns | {role: Column(name, required=False) for role, name in section.signals.items()}


def _logged(frame: pd.DataFrame, shelf: Shelf) -> AsLogged:
    columns = {str(name): frame[name].to_numpy() for name in frame if name not in ("turbine", "state")}
    labels: tuple[str, ...] = ()
    if "state" in frame:
        codes, found = pd.factorize(frame["state"], sort=True)
        columns["state"], labels = codes.astype(np.min_scalar_type(-len(found) - 2)), tuple(found)
    highest = {
        name: float(frame[name].quantile(0.998)) for name in ("power", "rpm", "set_point") if name in frame
    }
    lively = {name: liveliness(columns[name]) for name in SIGNALS if name in columns}
    return AsLogged(shelf.put(columns), labels, columns["time"][0], columns["time"][-1], highest, lively)


def _read_by_turbine(
    run: Run,
    paths: list[Path],
    names: list[str | None],
    columns: Mapping[str, Column],
    label: str,
    options: ReadOptions,
    selection: Selection,
) -> tuple[Table, Log] | None:
    """Return a sample that tells of the reading, and the rows; None if a file names no turbine."""
    shelf, found = Shelf.on_disk(), defaultdict[str | None, list[Piece | Path]](list)
    cuts = [cut for path, name in zip(paths, names, strict=True) for cut in cuts_of(path, name)]
    cutting = partial(by_turbine, columns, options, selection, str(shelf.folder))
    for pieces in run.map(cutting, cuts, "Sorting the SCADA by turbine"):
        for name, piece in pieces.items():
            found[name].append(piece)
    if None in found or not found:
        return None
    known = sorted(map(str, found))
    for name in (name for name in selection.turbines or () if plain_label(name) not in known):
        raise InputError(f"no row has the turbine {name!r}", suggest(name, known, "values"), label)
    wanted = sorted(set(map(plain_label, selection.turbines or known)))
    reading = partial(_read_one, columns, label, options, replace(selection, turbines=None), shelf)
    tasks = [(name, joined_pieces(found[name])) for name in wanted]
    read = dict(zip(wanted, run.map(reading, tasks, "Reading the SCADA"), strict=True))
    filled = {name: own for name, own in read.items() if not isinstance(own, NoRowLeft)}
    if not filled:
        raise next(own for own in read.values() if isinstance(own, NoRowLeft))
    table = _summed(
        {name: own for name, (own, _, _) in filled.items()}, sum(own[2] for own in filled.values())
    )
    empty = [
        f"{label}: turbine {name} is left out, since {own.cause}."
        for name, own in read.items()
        if isinstance(own, NoRowLeft)
    ]
    turbines = {name: own for name, (_, own, _) in filled.items()}
    log = Log(turbines, table.step_seconds or _USUAL_STEP_SECONDS, shelf)
    return replace(table, warnings=(*table.warnings, *empty)), log


def _read_one(
    columns: Mapping[str, Column],
    label: str,
    options: ReadOptions,
    selection: Selection,
    shelf: Shelf,
    task: tuple[str, list[Piece | Path]],
) -> tuple[Table, AsLogged, int] | NoRowLeft:
    name, sources = task
    naming = Naming(tuple(name if isinstance(one, Path) else None for one in sources), several=True)
    try:
        table = read_table(sources, columns, options=options, selection=selection, label=label, naming=naming)
    except NoRowLeft as error:
        return error
    sample = table.frame.iloc[:: len(table.frame) // _ROWS_SAMPLED + 1].copy()
    return replace(table, frame=sample), _logged(table.frame, shelf), len(table.frame)


def _summed(tables: dict[str, Table], rows: int) -> Table:
    """Return the first turbine's account of the reading. What many turbines have in common is said once."""
    kinds: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for name, table in tables.items():
        for text in table.warnings:
            kinds[re.sub(r"[-+\d.,:]+|s\b", "", text)].append((name, text))
    warnings = [
        text
        if len(more) + 1 == len(tables) and all(own == text for _, own in more)
        else f"{text} That is of turbine {name}" + (f", and likewise of {len(more)} more." if more else ".")
        for (name, text), *more in kinds.values()
    ]
    name, first = next(iter(tables.items()))
    steps = [own.step_seconds for own in tables.values() if own.step_seconds]
    facts = {"turbines": f"{len(tables):,} with {rows:,} rows, read one at a time; {name} is described here"}
    step = float(np.quantile(steps, 0.5, method="lower")) if steps else None
    frame = pd.concat([own.frame for own in tables.values()])
    return replace(first, frame=frame, facts=facts | first.facts, warnings=tuple(warnings), step_seconds=step)


def _check_ratings(log: Log, turbine: Turbine) -> None:
    """Rules on shares of a rating give nonsense if the rating and the signal are in different units."""
    ratings = (
        ("power", "rated_power_kw", rated_power(turbine), 'Declare its unit, as in units = { power = "W" }.'),
        ("rpm", "rated_rpm", turbine.rated_rpm, "Give the rated speed of the shaft that the SCADA measures."),
        (
            "set_point",
            "rated_power_kw",
            rated_power(turbine),
            "Give the set point as a power, not in per cent.",
        ),
    )
    for role, key, rated, remedy in ratings:
        highest = np.fmax.reduce([own.highest.get(role, np.nan) for own in log.turbines.values()])
        lowest = 0.0 if rated is None else rated * (0.15 if role == "set_point" else 0.03)
        if rated and (0 < highest < lowest or (highest > 1.5 * rated and role != "set_point")):
            cause = f"the {role} reaches {highest:,.4g}, which does not fit turbine.{key} = {rated:,g}"
            raise InputError(cause, f"Check the rating and the column. {remedy}", at=f"scada.columns.{role}")


def rated_power(turbine: Turbine) -> float | None:
    return turbine.rated_power_kw or max((power for _, power in turbine.power_curve or []), default=None)
