"""Finds the SCADA of a farm, and drafts [scada]."""

from collections.abc import Sequence
from pathlib import Path

from uq.starter.columns import first_for, named, time_columns
from uq.starter.draft import Draft, some
from uq.starter.farm.records import Records, with_columns
from uq.starter.farm.signals import direction_of, is_bearing, other_columns, set_point_of, wind_with_deviation
from uq.starter.farm.skim import skim
from uq.starter.farm.states import are_usable, meanings_of, write_states
from uq.starter.look import Look
from uq.starter.sources import largest, recognise, write_format
from uq.starter.survey import Group
from uq.starter.wind import write_columns


def find_scada(groups: Sequence[Group], folder: Path) -> Records:
    """The largest set of like files, with any other that has the same signals."""
    main = largest(groups)
    look, files = skim(main)
    wanted = _signals(look) | named(look, "turbine")
    return Records.of(look, files + with_columns(main, groups, list(wanted.values())), folder)


def _signals(look: Look) -> dict[str, str]:
    columns = {"time": look.joined(time_columns(look))} | wind_with_deviation(look)
    columns |= named(look, "power", "rpm", "pitch") if named(look, "power") else {}
    direction, yaw = direction_of(look), first_for(look, "yaw")
    if direction is None and yaw is not None and is_bearing(look, yaw):
        direction = yaw
    for role, at in (("direction", direction), ("set_point", set_point_of(look))):
        columns |= {} if at is None else {role: look.name(at)}
    return columns | named(look, "state")


def columns_of(scada: Records) -> dict[str, str]:
    """Own labels replace the rules, so beside a power they are taken only if each is understood."""
    signals = _signals(scada.look)
    columns = {"time": signals["time"]} | scada.turbine_column | signals
    is_doubtful = "power" in columns and None in meanings_of(scada.states).values()
    if is_doubtful or not are_usable(scada.states):
        columns.pop("state", None)
    return columns


def write_scada(draft: Draft, scada: Records, placed: Sequence[str]) -> None:
    """`placed` are the turbines of the layout, if there is one."""
    look, columns = scada.look, columns_of(scada)
    recognise(
        draft, f"SCADA of {len(scada.turbines) or 1:,} turbine{'s' * (len(scada.turbines) > 1)}", scada.paths
    )
    draft.table("[scada]", "The records give each turbine its wind, and its hours in each state.")
    scada.write_table(draft)
    if "direction" in columns and direction_of(look) is None:
        draft.guess(f"The nacelle's heading {columns['direction']!r} stands for the direction of the wind.")
    write_columns(draft, look, columns)
    write_format(
        draft, look, [name for role, name in columns.items() if role not in ("time", "turbine", "state")]
    )
    _write_states(draft, scada, columns)
    if placed and (unplaced := [name for name in scada.turbines if name not in placed]):
        draft.guess(f"The SCADA of {some(unplaced, 20)} is left out, since the layout has no such turbine.")
        draft.key("only_turbines", [name for name in scada.turbines if name in placed])
    if others := other_columns(look, list(columns.values())):
        draft.comment(f"These columns are not read: {some(others, 12)}.")


def _write_states(draft: Draft, scada: Records, columns: dict[str, str]) -> None:
    if "state" in columns:
        write_states(draft, scada.states)
    elif own := named(scada.look, "state"):
        instead = (
            "rules on the power label the records" if "power" in columns else "all records count as operation"
        )
        draft.guess(
            f"The labels of {own['state']!r} ({some(scada.states, 8)}) are not all understood, so {instead}.",
            'To use them, name the column as columns.state, and add states = { LABEL = "operating" }.',
        )
    elif "power" not in columns:
        draft.guess("The SCADA has neither a power nor a state, so all its records count as operation.")
