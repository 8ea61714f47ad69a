"""Puts a study together from what the files hold."""

from collections.abc import Sequence
from pathlib import Path

from uq.errors import InputError, suggest
from uq.io.wasp import is_wasp_table
from uq.sampling.progress import Progress
from uq.starter import survey as kinds
from uq.starter.answers import Answers
from uq.starter.channels import Drafted, write_resistance_examples
from uq.starter.columns import named, wind_columns, wind_rivals
from uq.starter.draft import Draft
from uq.starter.failures import write_failures
from uq.starter.farm.choice import choose, refuse_layouts
from uq.starter.farm.compose import write_farm
from uq.starter.farm.conditions import find_conditions
from uq.starter.farm.sorting import sort_for_a_farm
from uq.starter.grid_point import at_the_farm
from uq.starter.load_cases import write_case_table
from uq.starter.look import Look
from uq.starter.records import write_records
from uq.starter.series import write_series
from uq.starter.sources import largest
from uq.starter.specimens import write_specimens
from uq.starter.survey import Group, survey
from uq.starter.wind import hub_apart_from, write_assumed_site, write_ratings, write_scada, write_site


class _Found:
    def __init__(self, groups: Sequence[Group]) -> None:
        self.groups = groups

    def __call__(self, *wanted: str) -> list[Group]:
        return [group for group in self.groups if group.kind in wanted]

    def paths(self, *wanted: str) -> list[Path]:
        return [path for group in self(*wanted) for path in group.paths]


def compose(
    paths: Sequence[Path], no_data: Sequence[Path], folder: Path, options: Answers, progress: Progress
) -> tuple[Draft, str]:
    """The draft, and its text. `no_data` are further files that were given, such as a licence."""
    draft, conditions = Draft(folder), find_conditions(paths)
    draft.climates = list(filter(is_wasp_table, conditions.tables))
    surveyed = survey([path for path in conditions.tables if path not in draft.climates], options, progress)
    _require_answers_used(options, [*surveyed.groups, *surveyed.unknown.values()])
    surveyed.refused += conditions.refused
    surveyed.conditions = [layout.path for layout in conditions.layouts]
    for_a_farm = sort_for_a_farm(surveyed)
    for group in for_a_farm.winds if for_a_farm.layouts else ():
        group.look = at_the_farm(group.look, for_a_farm.layouts[0].look)
    if farm := choose(surveyed, for_a_farm, conditions.layouts, folder):
        title = write_farm(draft, farm, surveyed, no_data)
    else:
        refuse_layouts(surveyed, for_a_farm, conditions.layouts)
        if not draft.climates:
            surveyed.require_any()
        surveyed.leave_out_refused(draft)
        title = _write_other_study(draft, _Found(surveyed.groups), progress)
    unused = [path for path in draft.climates if path not in draft.used]
    draft.leave_out(unused, "a histogram of the wind, which this study does not need.")
    return draft, draft.text(title, any("synthetic" in path.name.lower() for path in paths))


def _require_answers_used(options: Answers, groups: Sequence[Group]) -> None:
    """A misspelt heading must not leave the guess in place."""
    for option, name in [
        *(("--column", name) for _, name in options.columns),
        *(("--only-rows", name) for name, _ in options.rows),
    ]:
        if name and groups and not any(group.look.has(name) for group in groups):
            known = [heading for group in groups for heading in group.look.names]
            raise InputError(f"no file has a column {name!r}", suggest(name, known, "columns"), at=option)


def _write_other_study(draft: Draft, found: _Found, progress: Progress) -> str:
    """Any study but that of a farm's life. Returns its title."""
    loads = _write_loads(draft, found, progress)
    has_wind = _write_wind(
        draft, found, loads or Drafted(takes_site=True, takes_scada=True), loads is not None
    )
    write_failures(draft, found.groups)
    if found(kinds.TESTS):
        write_specimens(draft, found(kinds.TESTS))
    if not draft.lines:
        remedy = "Which records go with it? Give it together with the SCADA, a mast or the failure log."
        raise InputError(
            "this is a list of turbines, which makes no study alone", remedy, found.groups[0].look.path
        )
    if not any(line.startswith("List of turbines") for line in draft.recognised):
        draft.leave_out(
            found.paths(kinds.TURBINES), "a list of turbines that adds nothing to the other files."
        )
    if loads:
        write_resistance_examples(draft, loads.has_cycles)
    subjects = {
        "fatigue loads": loads,
        "wind climate": not loads and has_wind,
        "operating states": not loads and found(kinds.SCADA),
        "failure rates": found(kinds.LOG, kinds.COUNTS),
        "fatigue tests": found(kinds.TESTS),
    }
    return " and ".join(subject for subject, is_there in subjects.items() if is_there).capitalize()


def _write_loads(draft: Draft, found: _Found, progress: Progress) -> Drafted | None:
    tables = (kinds.DELS, kinds.COUNTED)
    if found(kinds.CASES, kinds.SERIES):
        draft.leave_out(found.paths(*tables), "DELs, and a study takes either these or the time series.")
    if found(kinds.CASES):
        return write_case_table(draft, found(kinds.CASES), found(kinds.SERIES))
    if found(kinds.SERIES):
        return write_series(draft, found(kinds.SERIES), progress)
    return write_records(draft, found(*tables), progress) if found(*tables) else None


def _is_a_mast_too(look: Look) -> bool:
    """As in a test of a power curve, which logs a turbine beside winds at several heights."""
    return len({look.height(own[0]) for own in wind_rivals(look)} - {None}) > 1 and not named(look, "turbine")


def _write_wind(draft: Draft, found: _Found, loads: Drafted, has_loads: bool) -> bool:
    masts, scada = found(kinds.WIND), found(kinds.SCADA)
    if not scada and loads.takes_scada and (records := found(kinds.DELS)) and not found(kinds.SERIES):
        signals = named(largest(records).look, "power", "state")
        scada = records if list(signals) == ["power"] else []  # their own power tells their states
    if scada and not masts and not has_loads and _is_a_mast_too(largest(scada).look):
        masts = scada
    scada_has_wind = bool(scada and wind_columns(largest(scada).look))
    has_scada = bool(scada) and loads.takes_scada
    has_site = bool(masts) and (loads.takes_site or (has_scada and scada_has_wind))
    site_of_scada = loads.needs_site and not masts and scada_has_wind
    if has_scada:
        write_scada(draft, scada, loads.of_one_turbine if scada == found(kinds.SCADA) else ())
    elif not site_of_scada:
        draft.leave_out(found.paths(kinds.SCADA), "SCADA, which joins only loads that have a date and time.")
    if has_site:
        draft.hub_height = hub_apart_from(largest(masts).look, [one.look for one in found(kinds.TURBINES)])
        write_site(draft, masts)
    elif site_of_scada:
        write_site(draft, scada, of_scada=True)
    elif loads.needs_site or (draft.climates and loads.takes_site):
        write_assumed_site(draft)
        has_site = bool(draft.climates)
    else:
        draft.leave_out(
            found.paths(kinds.WIND), "wind records, which weigh only loads that are binned by wind."
        )
    if has_scada or loads.needs_site or (has_site and (has_loads or draft.hub_height)):
        write_ratings(draft, found(kinds.TURBINES), has_scada, loads.cut_out)
    return has_site
