"""Drafts [loads] from a table of DELs."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from uq.errors import InputError
from uq.io.units import conversion_factor
from uq.io.words import says, stress_measure, words_of
from uq.sampling.progress import Progress
from uq.starter.channels import Drafted, write_channels
from uq.starter.columns import first_for, named, time_columns, wind_columns
from uq.starter.draft import Draft, some
from uq.starter.load_names import Load, chosen_loads, part_of, result_name, usual_slope
from uq.starter.look import Look, usual_step
from uq.starter.runs import cut_out_for, wind_edges
from uq.starter.series import write_series
from uq.starter.sources import files_with, largest, recognise, write_format, write_table
from uq.starter.survey import COUNTED, SERIES, Group, del_columns
from uq.starter.vetting import require_one_set
from uq.starter.wind import wind_of, write_columns

_TEN_MINUTES = 600.0
_MOST_CHANNELS, _MOST_STATES = 8, 20
_STATES = {
    "standstill": r"stand ?still|stillstand|parked|idle|idling|stopped|stop|off|not \w+",
    "derated": r"derat\w*|curtail\w*",
    "event": r"event|transient|start ?up|shut ?down",
    "operating": r"operating|operation|operational|run|running|production|producing|normal|betrieb|ok",
}
_N_EQ = re.compile(r"n_?(?:eq|ref)\W{0,3}(\d+(?:\.\d+)?(?:e\+?\d+)?)", re.IGNORECASE)


def write_records(draft: Draft, groups: Sequence[Group], progress: Progress) -> Drafted:
    main = largest(groups)
    look, is_counted = main.look, main.kind == COUNTED
    time = time_columns(look)
    columns = ({"time": look.joined(time)} if time else {}) | wind_of(look)
    loads = _counted_loads(look) if is_counted else loads_in(look, del_columns(look))
    if not columns:
        return _from_their_series(draft, main, loads, progress)
    columns |= named(look, "turbine") | _state_column(look)
    wanted = ["channel", "del"] if is_counted else [load.column for load in loads]
    paths = files_with(draft, groups, [*columns.values(), *wanted])
    if not (time or is_counted):
        require_one_set(look, paths, loads[0].column)
    for load in loads:
        if stress_measure(load.column) == "amplitude" and not look.answer("load"):
            cause = f"{load.column!r} is headed as an amplitude, and a DEL is a range"
            remedy = (
                "Double the column and rename it. If it is a range, "
                f'answer with --column "load={load.column}".'
            )
            raise InputError(cause, remedy, look.path)
    recognise(draft, "Records of DELs" if time else "DELs of simulations", paths)
    draft.table("[loads]", "Each row is one record." if time else "Each row is one seed of its wind bin.")
    if write_table(draft, look, paths, "turbine" in columns):
        columns["turbine"] = "turbine"
    is_sole = [load.column.casefold() for load in loads] == ["del"]
    write_columns(draft, look, columns)
    write_format(draft, look, wanted[is_counted:])
    _write_states(draft, look, columns)
    cut_out = 25 if time else _write_bins(draft, look)
    if not (look.has("n_eq") and (is_counted or is_sole)):
        write_cycles(draft, look, loads[0], usual_step(look.times(time)) if time else None)
    if not is_counted and not says(look.words[loads[0].at], "dels?|seq|equivalent"):
        draft.guess(f"{some([repr(load.column) for load in loads])} hold DELs, of ranges and not amplitudes.")
    if is_sole:
        draft.guess(f"The DELs were computed with the S-N slope m = {loads[0].slope:g}.")
        loads = [replace(loads[0], slope_is_stated=True)]
    write_channels(draft, loads, look if not is_counted and len(del_columns(look)) > len(loads) else None)
    return Drafted(
        needs_site=not time,
        takes_site="wind_speed" in columns,
        takes_scada=bool(time),
        of_one_turbine=() if "turbine" in columns else paths,
        cut_out=cut_out,
    )


def loads_in(look: Look, columns: Sequence[int]) -> list[Load]:
    if len(columns) > _MOST_CHANNELS:
        return chosen_loads(look, columns)
    loads = [load for at in columns for load in chosen_loads(look, [at])]
    names = [_name(load.column, load.at) for load in loads]
    return [
        replace(load, name=name if names.count(name) == 1 else f"{name}_{load.at + 1}")
        for load, name in zip(loads, names, strict=True)
    ]


def _name(column: str, place: int) -> str:
    is_plain = re.fullmatch(r"[A-Za-z][\w ]{0,39}", column, re.ASCII) and column != "load"
    return column.replace(" ", "_") if is_plain else result_name(column, place)


def _counted_loads(look: Look) -> list[Load]:
    """Of several slopes, a channel takes the one nearest to that of its likely material."""
    channels, slopes = (look.labels(look.position(name) or 0) for name in ("channel", "m"))
    loads = []
    for place, channel in enumerate(channels.dropna().unique()[:50]):
        words = words_of(channel)
        try:
            own = {float(slope.replace(",", ".")) for slope in slopes[channels == channel].dropna()}
            slope = min(sorted(own), key=lambda slope: abs(slope - usual_slope(words)))
        except ValueError:
            raise InputError(f"the slope m of {channel!r} is no number", "Correct it.", look.path) from None
        loads.append(Load(place, _name(channel, place), channel, part_of(words), slope, len(own) == 1))
    return loads


def _from_their_series(draft: Draft, table: Group, loads: Sequence[Load], progress: Progress) -> Drafted:
    """`uq del` writes no wind, without which its rows cannot be weighed. Its files hold the wind."""
    look = table.look
    at = look.position("file")
    names = [] if at is None else [name.replace("\\", "/") for name in look.labels(at).dropna().unique()]
    for folder in (look.path.parent, Path.cwd()):
        if (paths := [(folder / name).resolve() for name in names]) and all(map(Path.is_file, paths)):
            first = Look.at(paths[0], replace(look.options, sheet=None))
            given = [replace(load, at=first.recording.position(load.column)) for load in loads]
            draft.recognised.append(
                f"Table of `uq del`: {look.path.name}. It has no wind, so its files are read."
            )
            return write_series(draft, [Group(SERIES, first, paths)], progress, given)
    cause = "these DELs have neither a time nor a wind speed, and the files that they name are not there"
    raise InputError(cause, "Add a column wind_speed, or give the simulations themselves.", look.path)


def _state_column(look: Look) -> dict[str, str]:
    at = first_for(look, "state")
    return {"state": look.name(at)} if at is not None and look.labels(at).nunique() <= _MOST_STATES else {}


def meaning_of(label: str) -> str | None:
    return next((state for state, pattern in _STATES.items() if says(words_of(label), pattern)), None)


def _write_states(draft: Draft, look: Look, columns: dict[str, str]) -> None:
    labels = look.labels(look.position(columns["state"]) or 0).dropna().unique() if "state" in columns else []
    meanings = {label: meaning_of(label) for label in labels if label.casefold() not in _STATES}
    if renamed := {label: state for label, state in meanings.items() if state}:
        draft.guess(
            f"The states mean: {', '.join(f'{label!r} {state}' for label, state in renamed.items())}."
        )
        draft.key("states", renamed)


def _write_bins(draft: Draft, look: Look) -> float:
    at = wind_columns(look)[0]
    speeds = look.numbers(at)
    assert speeds is not None
    winds = speeds * conversion_factor(look.unit(at, "m/s") or "m/s", "m/s")
    winds = winds[(winds >= 0) & (winds < 80)]
    if not len(winds):
        raise InputError(f"{look.names[at]!r} holds no wind speeds", "Check the column.", look.path)
    draft.guess("The rows have no time, so they are simulations of normal operation.")
    draft.key("rows", "simulations")
    draft.key("wind_bins", wind_edges(winds))
    return cut_out_for(winds)


def write_cycles(draft: Draft, look: Look, load: Load, step: float | None) -> None:
    seconds = step if step and step <= 3600 else _TEN_MINUTES
    stated = _N_EQ.search(f"{look.names[load.at]} {look.raw.title if look.raw else ''}")
    column = next((look.numbers(at) for at, words in enumerate(look.words) if words in ("n eq", "neq")), None)
    cycles = float(stated[1]) if stated else float(np.median(column)) if column is not None else seconds
    basis = "as the file says" if stated or column is not None else "one for each second"
    advice = "The file does not say, and the DEL scales with n_eq^(1/m)." * (basis != "as the file says")
    draft.guess(f"A row lasts {seconds:g} s, and its DEL stands for {cycles:g} cycles, {basis}.", advice)
    draft.key("record_seconds", seconds)
    draft.key("n_eq", cycles)
