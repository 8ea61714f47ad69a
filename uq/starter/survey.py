"""Sorts the files by what they hold."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from uq.errors import InputError
from uq.io.formats import format_of
from uq.io.raw import reading
from uq.io.specimen_words import stress_headings
from uq.io.time_columns import time_positions
from uq.io.words import DEL, says, words_of
from uq.sampling.progress import Progress
from uq.starter.answers import Answers
from uq.starter.columns import first_for, holds_dates, speeds_of, time_columns, wind_columns
from uq.starter.draft import Draft, some
from uq.starter.grid_point import at_one_point
from uq.starter.load_names import STATISTIC, load_columns, series_loads
from uq.starter.look import Look, first_samples, usual_step
from uq.starter.turbine_lists import is_layout
from uq.wind.column_faults import may_follow_wind

SERIES, CASES, DELS, COUNTED = "time series", "table of load cases", "table of DELs", "table of `uq del`"
SCADA, WIND = "SCADA", "wind records"
COUNTS, LOG, TURBINES = "failure counts", "failure or status log", "list of turbines"
TESTS, UNKNOWN = "fatigue tests", "table"
_SLOWEST_SERIES = 5.0  # seconds between samples
_MOST_SPECIMENS = 2000
_FEWEST_UNTIMED = 144  # rows; a shorter list of winds is a power curve or a histogram
_CYCLES = r"\w*cycles?|\w*spielzahl|lastspiele|lastwechsel|^n ?f?$|life|endurance"
_NEEDED = (
    "A time series needs a time and a load, known by a unit such as kN m; DELs need 'DEL' in their heading "
    "and a time or a wind speed; a mast needs a wind speed; SCADA a time and a power; a log a time and a "
    "component or message; failure counts need failures, turbines, category, and age or year; fatigue tests "
    "need a stress and cycles; a layout needs names, with east and north or with longitude and latitude. "
    'Which is it? Give each column its role, as in --column "wind_speed=HEADING", or start from a study of '
    "`uq list`."
)


@dataclass
class Group:
    """Files with the same columns. `look` is at the first."""

    kind: str
    look: Look
    paths: list[Path] = field(default_factory=list)


@dataclass
class Survey:
    groups: list[Group] = field(default_factory=list)
    refused: list[InputError] = field(default_factory=list)
    # Refused tables by their columns. Beside a farm's other files, one may yet be understood.
    unknown: dict[tuple[str, ...], Group] = field(default_factory=dict)
    conditions: list[Path] = field(default_factory=list)  # files of site conditions, which are no tables

    def require_any(self) -> None:
        if self.groups:
            return
        worst = max(self.refused, key=lambda error: error.cause.count("'"))  # the one most like a table
        count = len(self.refused) - 1
        others = f" None of the other {count:,} files is recognised either." * (count > 0)
        raise InputError(worst.cause, worst.remedy + others, worst.file, worst.at)

    def leave_out_refused(self, draft: Draft, but: Collection[Path] = ()) -> None:
        by_cause: dict[tuple[str, str], list[Path]] = {}
        for fault in self.refused:
            cause = f"{fault.at}: {fault.cause}" if fault.at else fault.cause
            if (path := Path(fault.file or "")) not in but:
                by_cause.setdefault((cause, fault.remedy), []).append(path)
        for (cause, remedy), files in by_cause.items():
            draft.leave_out(files, f"{cause.rstrip('.')}.")
            draft.remedies.append(remedy)


def survey(paths: Sequence[Path], options: Answers, progress: Progress) -> Survey:
    found, groups = Survey(), dict[tuple[str, ...], Group]()
    with progress("Looking at the files", len(paths)) as advance:
        for path in paths:
            look = None
            try:
                with reading(path):
                    look = _open(path, options)
                    if look.layout not in groups:
                        groups[look.layout] = Group(kind_of_file(look), look)
                groups[look.layout].paths.append(path)
            except InputError as error:
                found.refused.append(error.with_traceback(None))
                if look is not None and error.remedy == _NEEDED:
                    found.unknown.setdefault(look.layout, Group(UNKNOWN, look)).paths.append(path)
            advance(1)
    found.groups = list(groups.values())
    return found


def _open(path: Path, options: Answers) -> Look:
    try:
        look = Look.at(path, options)
        return at_one_point(look) if format_of(path) == "netCDF" else look
    except InputError:
        if options.sheet or format_of(path) != "workbook":
            raise
        known = list(_sheets(path, options, kind_of_file))
        if not (sheets := known or list(_sheets(path, options, is_layout))):
            raise
    look = max(sheets, key=lambda sheet: len(sheet.labels(0)))
    look.guessed["sheet"] = f"The data of {path.name} are on the sheet {look.options.sheet!r}."
    return look


def _sheets(path: Path, options: Answers, fits: Callable[[Look], object]) -> Iterator[Look]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with path.open("rb") as file:
            names = CalamineWorkbook.from_filelike(file).sheet_names
    except CalamineError:
        return
    for name in names:
        try:
            is_fit = fits(look := Look.at(path, replace(options, sheet=name)))
        except InputError:
            continue
        if is_fit:
            yield look


def kind_of_file(look: Look) -> str:
    loads, signals = load_columns(look), series_loads(look)
    if look.raw is None:
        return SERIES if signals else _refuse(look, "no channel is a load, by its unit or its name")
    if all(map(look.has, ("channel", "m", "del"))):
        return COUNTED
    if look.has("file") and (look.has("hours_per_year") or look.has("per_year")):
        return CASES
    if _are_specimens(look):
        return TESTS
    if signals and _is_sampled_fast(look, signals[0]):
        return SERIES

    def has(*roles: str) -> bool:
        return any(first_for(look, role) is not None for role in roles)

    if has("failures") and has("turbines") and has("age", "year") and has("category"):
        return COUNTS
    if has("turbine") and has("commissioned", "rated_power") and not has("category", "wind_speed"):
        return TURBINES
    time, wind = time_columns(look), wind_columns(look)
    if del_columns(look) and (time or wind):
        return DELS
    is_regular = bool(time) and usual_step(look.times(time)) is not None
    if time and has("category") and not (is_regular and (wind or has("power"))):
        return LOG
    if time and (has("power") or (wind and has("state") and has("turbine", "rpm", "pitch"))):
        return SCADA
    if loads and not time and says(words_of(look.path.name), f"{STATISTIC}|statistics?|stats"):
        _refuse(look, "by its name it holds statistics of loads, from which no cycles can be counted")
    if (loads or (signals and not any(look.names))) and not time:
        _refuse(look, "it has loads, but neither times (--sample-rate gives them) nor DELs with a wind speed")
    speeds = look.numbers(wind[0]) if wind else None
    is_wind = speeds is not None and (bool(time) or len(speeds) >= _FEWEST_UNTIMED)
    return WIND if is_wind else _refuse(look, "this file is not recognised")


def cycles_column(look: Look) -> int | None:
    headed = (
        at for at, words in enumerate(look.words) if says(words, _CYCLES) and not says(words, "log|per")
    )
    return next((at for at in look.answer("cycles") or headed if look.numbers(at) is not None), None)


def _are_specimens(look: Look) -> bool:
    if (at := cycles_column(look)) is None or wind_columns(look) or any(says(own, DEL) for own in look.words):
        return False
    is_named = bool(stress_headings(look.names)) or bool(look.answer("range"))
    return len(look.values(at)) <= _MOST_SPECIMENS and (
        is_named or (says(look.words[at], r"\w*cycles") and not time_columns(look))
    )


def del_columns(look: Look) -> list[int]:
    """Those named so. Else loads that are never negative, follow the wind, and are no other statistic."""
    loads = [at for at in load_columns(look) if look.numbers(at) is not None]
    if named := [at for at in loads if says(look.words[at], DEL) or look.answer("load")]:
        return named
    if says(words_of(look.path.name), STATISTIC):
        return []
    plain = [at for at in loads if not says(look.words[at], f"{STATISTIC}|range|torque|drehmoment")]
    negative = [np.mean(values < 0) for at in plain if (values := look.numbers(at)) is not None]
    if max(negative, default=1) >= 0.02:
        return []
    wind = wind_columns(look)
    return (
        plain
        if not wind or any(may_follow_wind(speeds_of(look, wind), look.values(at)) for at in plain)
        else []
    )


def _is_sampled_fast(look: Look, at: int) -> bool:
    assert look.raw is not None
    if look.options.sample_rate_hz:
        return not says(look.words[at], DEL)
    if says(look.words[at], DEL) or not (time := time_positions(look.raw, look.options)[0]):
        return False
    if look.numbers(time[0]) is None or holds_dates(look, time[0]) or len(time) > 1:
        try:
            seconds = look.times(time).to_numpy("datetime64[us]").astype(float) / 1e6
        except InputError:  # times of day alone, which only a series may have
            seconds = first_samples(look, [at]).time
    else:
        seconds = first_samples(look, [at]).time
    steps = np.diff(np.unique(seconds))
    return len(steps) > 0 and bool(np.quantile(steps, 0.9) <= _SLOWEST_SERIES)


def _refuse(look: Look, cause: str) -> str:
    names = [repr(name[:40]) for name in dict.fromkeys(look.names) if name]
    columns = f"Its columns are {some(names, 20)}" if names else "Its columns have no names"
    raise InputError(f"{cause}. {columns}", _NEEDED)
