"""Drafts [loads] from time series: as simulations if their wind is known, and else as measurements."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from uq.errors import InputError
from uq.io.raw import reading
from uq.io.turbines import turbine_of_run
from uq.sampling.progress import Progress
from uq.starter.channels import Drafted, varying_loads, write_channels
from uq.starter.draft import Draft, some, spelt
from uq.starter.headings import columns_for
from uq.starter.load_cases import wind_in_names, write_named_runs
from uq.starter.load_names import Load
from uq.starter.look import Look
from uq.starter.monitoring import has_clock, write_monitoring
from uq.starter.paths import written
from uq.starter.runs import (
    Simulation,
    cut_out_for,
    examine,
    rotor_channel,
    seconds_to_skip,
    states_of,
    wind_channel,
    wind_edges,
)
from uq.starter.sources import files_with, largest, recognise, write_format
from uq.starter.survey import Group

_OTHER_TURBINE = 1.25  # times the loads, at about the same winds
_MOST_SCENARIOS = 11
_SHORTEST_RUN = 10.0  # s


def write_series(
    draft: Draft, groups: Sequence[Group], progress: Progress, given: Sequence[Load] = ()
) -> Drafted:
    main = largest([group for group in groups if columns_for("wind_speed", group.look.words)] or groups)
    look = main.look
    with reading(look.path):
        loads = list(given) or varying_loads(look)
        is_measured = has_clock(main, loads[0]) or look.path.suffix.lower() == ".tdms"
        wind = None if is_measured else wind_channel(look)
    if wind is not None:
        return _write_simulations(draft, groups, look, look.name(wind), loads, progress)
    paths = files_with(draft, groups, [load.column for load in loads])
    if not is_measured and (named := wind_in_names(paths, draft.folder)):
        return write_named_runs(draft, look, paths, loads, *named)
    return write_monitoring(draft, main, paths, loads)


def _write_simulations(
    draft: Draft, groups: Sequence[Group], look: Look, wind: str, loads: Sequence[Load], progress: Progress
) -> Drafted:
    (turbine, runs), *others = _by_turbine(_examined(draft, groups, look, wind, loads, progress))
    states = states_of(runs)
    by_state = {
        state: [run for run, own in zip(runs, states, strict=True) if own == state] for state in states
    }
    draft.table("[loads]", "Simulations of normal operation. Each is one seed of its wind bin.")
    if "operating" not in by_state:
        draft.guess("The runs stand for normal operation, though they look like starts, stops or standstill.")
        by_state = {"operating": runs}
    paths = {state: [run.path for run in own] for state, own in by_state.items()}
    recognise(draft, "Simulations", paths["operating"])
    if others:
        draft.guess(
            f"The files are of {len(others) + 1} turbines, which are no seeds of each other. The study is of "
            f"{turbine}, whose loads vary most."
        )
    draft.key("files", written(paths["operating"], draft.folder))
    if parked := paths.get("standstill"):
        recognise(draft, "Simulations of standstill", parked)
        draft.guess(f"The turbine is parked in {some([path.name for path in parked])}.")
        draft.key("standstill_files", written(parked, draft.folder))
    winds = np.array([run.wind for run in by_state["operating"]])
    span = " to ".join(dict.fromkeys(f"{end:.1f}" for end in (winds.min(), winds.max())))
    draft.guess(f"{wind!r} is the wind at the hub. Its means are {span} m/s.", noted=False)
    draft.key("wind_channel", wind)
    draft.key("wind_bins", wind_edges(winds))
    if (longest := max(run.seconds for run in by_state["operating"])) < _SHORTEST_RUN:
        draft.placeholder(f"The runs last at most {longest:.3g} s, which holds too few cycles for a DEL.")
    _write_skip(draft, by_state["operating"])
    write_format(draft, look)
    write_channels(draft, loads, look)
    draft.leave_out(paths.get("short", []), "under half as long as the other runs.")
    if events := paths.get("event"):
        draft.leave_out(events, "a start, a stop or a fault, it seems, which needs a yearly count.")
        draft.lines.append("")
        lines = ('name = "event"', f"files = {spelt(written(events, draft.folder))}", "per_year = YOUR_VALUE")
        draft.example(
            "Starts, stops and faults add damage once they have a count:", "[[loads.events]]", *lines
        )
    _write_other_turbines(draft, others, bool(parked))
    return Drafted(needs_site=True, takes_site=True, has_cycles=True, cut_out=cut_out_for(winds))


def _by_turbine(runs: Sequence[Simulation]) -> list[tuple[str, list[Simulation]]]:
    """The most loaded first. A bare T1 in the paths may mean anything, so there the loads must differ too."""
    for name_of, least_ratio in ((turbine_of_run, 0.0), (_numbered, _OTHER_TURBINE)):
        names = [name_of(run.path) for run in runs]
        found = {
            str(name): [run for run, own in zip(runs, names, strict=True) if own == name] for name in names
        }
        sizes = {name: np.mean([run.spread**4 for run in own]) ** 0.25 for name, own in found.items()}
        winds = [np.mean([run.wind for run in own]) for own in found.values()]
        differ = max(sizes.values()) > least_ratio * min(sizes.values()) and (
            not least_ratio or np.ptp(winds) < 2
        )
        if None not in names and len(found) > 1 and differ:
            return sorted(found.items(), key=lambda pair: -sizes[pair[0]])
    return [("", list(runs))]


def _numbered(path: Path) -> str | None:
    match = re.search(r"(?:^|/)(T\d+)[/_.-]", "/".join(path.parts[-3:]))
    return match[1] if match else None


def _write_other_turbines(
    draft: Draft, others: Sequence[tuple[str, list[Simulation]]], has_parked: bool
) -> None:
    for place, (name, runs) in enumerate(others):
        states = list(zip(runs, states_of(runs), strict=True))
        running, parked = (
            [run.path for run, own in states if own == state] for state in ("operating", "standstill")
        )
        if place >= _MOST_SCENARIOS or not running or has_parked != bool(parked):
            draft.leave_out(
                [run.path for run in runs], f"of turbine {name}. Give these a study of their own."
            )
            continue
        draft.leave_out(
            [run.path for run in runs if run.path not in (*running, *parked)], "no normal operation."
        )
        recognise(draft, f"Simulations of turbine {name}", [*running, *parked])
        files = {"loads.files": running, "loads.standstill_files": parked}
        changes = {key: written(own, draft.folder) for key, own in files.items() if own}
        draft.closing += ["", "[[scenarios]]", f"name = {spelt(name)}", f"set = {spelt(changes)}"]


def _examined(
    draft: Draft, groups: Sequence[Group], look: Look, wind: str, loads: Sequence[Load], progress: Progress
) -> list[Simulation]:
    columns, runs, faults = [load.column for load in loads], [], []
    paths = files_with(draft, groups, [wind, *columns])
    rotor = rotor_channel(look)
    with_rotor = {path for group in groups if rotor and group.look.has(rotor) for path in group.paths}
    with progress("Reading the simulations", len(paths)) as advance:
        for path in paths:
            try:
                runs.append(examine(path, look, wind, rotor if path in with_rotor else None, columns))
            except InputError as error:
                faults.append(error)
                draft.leave_out([path], str(InputError(error.cause, error.remedy, at=error.at)))
            advance(1)
    if not runs:
        raise faults[0]
    return runs


def _write_skip(draft: Draft, runs: Sequence[Simulation]) -> None:
    seconds, why = seconds_to_skip(runs)
    if seconds:
        draft.guess(f"The first {seconds:g} s of each run are a start-up transient, {why}.")
    else:
        draft.guess("The runs hold no start-up transient, since none shows.", noted=runs[0].start < 1)
    draft.key("skip_seconds", seconds)
