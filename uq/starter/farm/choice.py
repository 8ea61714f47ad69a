"""Decides whether the files are those of a farm, and which of them plays which part."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from uq.errors import InputError
from uq.io.raw import reading
from uq.life.usual_year import FEWEST_DAYS
from uq.starter import survey as kinds
from uq.starter.columns import named, time_columns, wind_columns
from uq.starter.draft import some
from uq.starter.farm.dels import loads_of, paired
from uq.starter.farm.layouts import Layout, layout_in_table
from uq.starter.farm.records import Records, with_columns
from uq.starter.farm.reference import Series, series_among
from uq.starter.farm.response import Response
from uq.starter.farm.scada import find_scada
from uq.starter.farm.signals import simulated_inputs
from uq.starter.farm.skim import days_shared, in_words, skim
from uq.starter.farm.sorting import OWN_LOADS, Sorted
from uq.starter.look import Look
from uq.starter.sources import largest
from uq.starter.survey import Group, Survey
from uq.starter.turbine_lists import is_layout


@dataclass
class Chosen:
    scada: Records | None = None
    layout: Layout | None = None
    reference: Series | None = None
    response: Response | None = None
    lists: list[Look] = field(default_factory=list)  # of turbines, with or without positions
    winds: list[Series] = field(default_factory=list)  # but for the reference
    why_not: dict[Path, str] = field(default_factory=dict)  # for each file that may end up unused

    @property
    def turbines(self) -> list[str]:
        return self.layout.turbines if self.layout else self.scada.turbines if self.scada else []

    def pass_over(self, paths: Sequence[Path], why: str) -> None:
        self.why_not |= dict.fromkeys(paths, why)


def choose(survey: Survey, found: Sorted, stated: Sequence[Layout], folder: Path) -> Chosen | None:
    """None if the files make another kind of study. `stated` are the files of site conditions."""
    has_layout = bool(stated or found.layouts)
    if any(group.kind in OWN_LOADS for group in survey.groups) or not (has_layout or found.scada):
        return None
    chosen = Chosen()
    _choose_scada(chosen, found, folder)
    if not (has_layout or (chosen.scada and len(chosen.scada.turbines) > 1)):
        return None
    _choose_layout(chosen, found, stated)
    _choose_reference(chosen, found)
    _choose_response(chosen, found, folder)
    return chosen if _is_a_farm(chosen, survey, found) else None


def refuse_layouts(survey: Survey, found: Sorted, stated: Sequence[Layout]) -> None:
    """Where the files make no farm, says so of each layout that no other study reads."""
    tables = [path for group in found.layouts if group.kind == kinds.UNKNOWN for path in group.paths]
    paths = [*tables, *(layout.path for layout in stated)]
    parts = {*paths, *(part for layout in stated for part in layout.included)}
    cause = "this is the layout of a farm, but the other files make no study of a farm"
    remedy = (
        f"Give it with {FEWEST_DAYS} days or more of SCADA, with wind records, or with a table of DELs and "
        "their wind speeds; and without time series or tables of `uq del`."
    )
    if not survey.groups:
        cause = "this is the layout of a farm, which makes no study without its wind"
    others = [error for error in survey.refused if Path(error.file or "") not in parts]
    survey.refused = [*(InputError(cause, remedy, path) for path in paths), *others]


def _is_a_farm(chosen: Chosen, survey: Survey, found: Sorted) -> bool:
    scada, layout, response = chosen.scada, chosen.layout, chosen.response
    if (found.simulations or found.measured) and not response:
        return False  # real loads never give way to a stand-in
    if scada is None:
        is_all_there_is = not (response or any(group.kind == kinds.SCADA for group in survey.groups))
        has_wind = layout is not None and ("wind" in layout.gives or bool(chosen.winds))
        return bool(response) or (has_wind and is_all_there_is)
    if layout or chosen.reference or (response and response.simulations):
        return True
    if response and response.leader:  # DELs of every turbine need no response to carry them
        return not set(scada.turbines) <= set(response.leader.turbines)
    is_labelled = "power" in named(scada.look, "power") or bool(scada.states)
    return is_labelled and not any(group.kind in (kinds.LOG, kinds.COUNTS) for group in survey.groups)


def _choose_scada(chosen: Chosen, found: Sorted, folder: Path) -> None:
    if not found.scada:
        return
    scada = find_scada(found.scada, folder)
    why = f"SCADA without the columns of {scada.look.path.name}. Give these a study of their own."
    chosen.pass_over([path for group in found.scada for path in group.paths], why)
    if scada.days < FEWEST_DAYS:
        chosen.pass_over(
            scada.paths, f"SCADA of under {FEWEST_DAYS} days, which is too little for a farm's life."
        )
    else:
        chosen.scada = scada


def _choose_layout(chosen: Chosen, found: Sorted, stated: Sequence[Layout]) -> None:
    """The one that places most of the SCADA's turbines, and then the one that says most."""
    known = chosen.scada.turbines if chosen.scada else []
    looks = [look for group in found.layouts for look in _looks(group)]
    layouts = [*stated, *(layout_in_table(look, known) for look in looks)]

    def merit(layout: Layout) -> tuple[int, bool, int]:
        return len(set(known) & set(layout.turbines)), "wind" in layout.gives, len(layout.gives)

    best = max(layouts, key=merit, default=None)
    chosen.layout = best if best and (merit(best)[0] or not known) else None
    for layout in layouts:
        if known and not merit(layout)[0]:
            why = (
                f"its turbines ({some(layout.turbines)}) are not those of the SCADA ({some(known)}). "
                "Give them the same names in both."
            )
        else:
            why = f"a study takes one layout, and that is {best.path.name if best else ''}."
            chosen.lists += [layout.look] if layout.look else []
        chosen.pass_over([layout.path], why)
    for layout in layouts:
        for part in layout.included:
            chosen.why_not.setdefault(part, f"it is a part of {layout.path.name}, which is not used.")
    chosen.lists.sort(key=lambda look: not (chosen.layout and look is chosen.layout.look))
    for look in (look for group in found.lists for look in _looks(group)):
        chosen.lists.append(look)
        chosen.pass_over([look.path], "a list of turbines that adds nothing to the other files.")


def _looks(group: Group) -> list[Look]:
    looks = [group.look]
    for path in group.paths[1:]:
        with reading(path):
            looks.append(Look.at(path, group.look.options))
    return [look for look in looks if group.kind == kinds.TURBINES or look is group.look or is_layout(look)]


def _choose_reference(chosen: Chosen, found: Sorted) -> None:
    for series in series_among(found.winds):
        why = series.why_no_reference(chosen.scada.span) if chosen.scada else "have no SCADA to correct"
        if not why and chosen.reference is None:
            chosen.reference = series
            continue
        why = why or "are no longer than the reference"
        text = f"wind records that {why}. Other files give the farm's wind."
        chosen.pass_over([file.path for file in series.files], text)
        chosen.winds.append(series)


def _choose_response(chosen: Chosen, found: Sorted, folder: Path) -> None:
    simulations = leader = None
    if found.simulations:
        main = largest(found.simulations)
        wanted = [*simulated_inputs(main.look).values(), *(load.column for load in loads_of(main.look))]
        alike = [group for group in found.simulations if all(map(group.look.has, wanted))]
        simulations = Group(kinds.DELS, main.look, [path for group in alike for path in group.paths])
        why = f"simulated DELs without the columns of {main.look.path.name}."
        chosen.pass_over([path for group in found.simulations for path in group.paths], why)
    if found.measured:
        main = largest(found.measured)
        look, files = skim(main)
        wanted = [look.joined(time_columns(look)), *(load.column for load in loads_of(look))]
        leader = Records.of(look, files + with_columns(main, found.measured, wanted), folder)
        why = f"measured DELs without the columns of {look.path.name}."
        chosen.pass_over([path for group in found.measured for path in group.paths], why)
        if why := _why_no_leader(chosen, leader, simulations):
            chosen.pass_over(leader.paths, f"measured DELs {why}.")
            leader = None
    chosen.response = Response(simulations, leader) if simulations or leader else None


def _why_no_leader(chosen: Chosen, leader: Records, simulations: Group | None) -> str:
    if leader.turbines and chosen.turbines and not set(leader.turbines) & set(chosen.turbines):
        return f"of {some(leader.turbines)}, while the farm's turbines are {some(chosen.turbines)}"
    if not wind_columns(leader.look):
        if chosen.scada is None:
            return "without a wind speed, and without SCADA that gives one"
        if days_shared(leader.span, chosen.scada.span) <= 0:
            return f"from {in_words(leader.span)}, for which the SCADA has no wind"
    if simulations and not paired(simulations.look, leader.look):
        return "of other loads or slopes than the simulations. Give like loads the same heading"
    return ""
