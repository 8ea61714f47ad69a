"""Sorts the surveyed tables by the part that each could play in a farm's study."""

from dataclasses import dataclass, field

from uq.io.raw import reading
from uq.io.words import DEL, says
from uq.starter import survey as kinds
from uq.starter.columns import first_for, named, time_columns, wind_columns
from uq.starter.farm.dels import del_places
from uq.starter.load_names import part_of
from uq.starter.survey import Group, Survey
from uq.starter.turbine_lists import is_layout

OWN_LOADS = (kinds.SERIES, kinds.CASES, kinds.COUNTED)  # which no load response is fitted to


@dataclass
class Sorted:
    """The groups by what they would be to a farm, which reads more into a table than other studies do."""

    layouts: list[Group] = field(default_factory=list)
    lists: list[Group] = field(default_factory=list)
    simulations: list[Group] = field(default_factory=list)
    measured: list[Group] = field(default_factory=list)
    scada: list[Group] = field(default_factory=list)
    winds: list[Group] = field(default_factory=list)


def sort_for_a_farm(survey: Survey) -> Sorted:
    found = Sorted()
    for group in [*survey.groups, *survey.unknown.values()]:
        look = group.look
        if look.raw is None or group.kind in OWN_LOADS:
            continue
        with reading(look.path):
            has_time, has_wind = bool(time_columns(look)), bool(wind_columns(look))
            if group.kind != kinds.DELS and is_layout(look):
                found.layouts.append(group)
            elif group.kind == kinds.TURBINES:
                found.lists.append(group)
            elif group.kind in (kinds.LOG, kinds.COUNTS, kinds.TESTS):
                continue
            elif (has_time or has_wind) and del_places(look):
                (found.measured if has_time else found.simulations).append(group)
            elif group.kind == kinds.SCADA and has_wind:
                found.scada.append(group)
            elif group.kind == kinds.WIND:
                found.winds.append(group)
    if not found.scada:
        found.scada = [
            one for one in found.winds if time_columns(one.look) and named(one.look, "turbine", "state")
        ]
        found.winds = [one for one in found.winds if one not in found.scada]
    if not found.scada and (found.layouts or survey.conditions):
        _take_scada_with_loads(found)
    return found


def _take_scada_with_loads(found: Sorted) -> None:
    """An export may hold a torque, which is no DEL; or the DELs of a leader beside every turbine's wind."""
    for group in [group for group in found.measured if wind_columns(group.look)]:
        look, turbine = group.look, first_for(group.look, "turbine")
        has_dels = any(says(look.words[at], DEL) or part_of(look.words[at]) for at in del_places(look))
        if not has_dels and named(look, "power"):
            found.scada.append(group)
            found.measured.remove(group)
        elif turbine is not None and len(look.distinct(turbine)) > 1:
            found.scada.append(group)
