"""Puts the study of a farm together, and names every file that has no part in it."""

from collections.abc import Sequence
from pathlib import Path

from uq.starter import survey as kinds
from uq.starter.columns import wind_columns
from uq.starter.draft import Draft
from uq.starter.failures import write_failures
from uq.starter.farm.choice import Chosen
from uq.starter.farm.layouts import write_layout
from uq.starter.farm.life import write_age, write_strength
from uq.starter.farm.ratings import write_ratings
from uq.starter.farm.reference import write_reference
from uq.starter.farm.response import write_response
from uq.starter.farm.scada import columns_of, write_scada
from uq.starter.farm.signals import direction_of
from uq.starter.farm.site import mast_for, write_farm_site
from uq.starter.farm.stand_in import write_stand_in
from uq.starter.sources import recognise
from uq.starter.survey import Survey
from uq.starter.wind import hub_apart_from


def write_farm(draft: Draft, chosen: Chosen, survey: Survey, no_data: Sequence[Path]) -> str:
    """Returns the study's title. `no_data` are the files that were given, but not opened."""
    draft.names_every_file = True
    scada, layout, response = chosen.scada, chosen.layout, chosen.response
    signals, gives = columns_of(scada) if scada else {}, layout.gives if layout else set()
    has_loads = bool(scada or response)
    wants_turbulence = layout is not None or response is None or response.takes_turbulence()
    lacks_wind = not scada and "wind" not in gives
    lacks_turbulence = wants_turbulence and "wind_std" not in signals and "turbulence" not in gives
    mast = mast_for(chosen.winds, lacks_wind, lacks_turbulence)
    has_rose = mast is not None and (len(wind_columns(mast.look)) == 2 or direction_of(mast.look) is not None)
    labels_by_power = "power" in signals and "state" not in signals
    if mast:
        own = [layout.look] if layout and layout.look else []
        draft.hub_height = hub_apart_from(mast.look, [*own, *chosen.lists])
    lists = write_ratings(draft, chosen.lists, layout, labels_by_power, lacks_wind or lacks_turbulence)
    write_layout(draft, layout, "direction" in signals or has_rose, has_loads)
    if not layout and "wind_std" not in signals:
        draft.guess("With neither a layout nor the wind's deviation, no turbine is taken to stand in a wake.")
    if scada:
        write_scada(draft, scada, layout.turbines if layout else [])
        draft.scada = scada.paths
    if chosen.reference:
        write_reference(draft, chosen.reference)
    elif scada:
        advice = "Add a long series, such as ERA5, to `uq new --from`."
        draft.guess("No reference series is used, so the SCADA's period stands for the whole life.", advice)
    write_farm_site(draft, mast, lacks_wind, lacks_turbulence)
    if response:
        write_response(draft, response, chosen.turbines, scada)
    elif scada:
        write_stand_in(draft, "shear" in gives)
    if has_loads:
        write_strength(draft)
        lists |= write_age(draft, chosen.lists, chosen.turbines)
    else:
        draft.lines.append("")
        draft.comment("The study stops at the wind and the wakes. For a life, add DELs to `uq new --from`.")
    if further := sorted(lists - draft.used):
        recognise(draft, "List of turbines", further)
    others = [
        one for one in survey.groups if one.kind == kinds.TURBINES or one.look.path not in chosen.why_not
    ]
    write_failures(draft, others)
    _name_the_unused(draft, chosen, survey, no_data)
    if not has_loads:
        return "Wind and wakes of a farm"
    return f"Life extension of a farm, with {'a placeholder strength' if response else 'synthetic loads'}"


def _name_the_unused(draft: Draft, chosen: Chosen, survey: Survey, no_data: Sequence[Path]) -> None:
    reasons = dict.fromkeys(no_data, "not opened, since a file of such a name holds no data.")
    for group in survey.groups:
        lacks = "SCADA without a wind speed" if group.kind == kinds.SCADA else group.kind
        reasons |= dict.fromkeys(group.paths, f"{lacks}, which a farm's study has no use for.")
    given = {*reasons, *(Path(error.file or "") for error in survey.refused), *survey.conditions}
    reasons |= {path: why for path, why in chosen.why_not.items() if path in given}
    survey.leave_out_refused(draft, but={*reasons, *draft.used})
    by_reason: dict[str, list[Path]] = {}
    for path, why in reasons.items():
        if path not in draft.used and path not in draft.unused:
            by_reason.setdefault(why, []).append(path)
    for why, paths in by_reason.items():
        draft.leave_out(paths, why)
