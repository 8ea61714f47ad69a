"""Drafts the load channels, and shows how to give them a resistance."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from uq.errors import InputError
from uq.starter.answers import question
from uq.starter.draft import Draft, some
from uq.starter.load_names import COMPOSITE, Load, chosen_loads, load_columns, series_loads
from uq.starter.look import Look
from uq.starter.runs import varies


@dataclass(frozen=True)
class Drafted:
    """What the other sections need to know of the loads."""

    needs_site: bool = False
    takes_site: bool = False
    takes_scada: bool = False
    has_cycles: bool = False
    of_one_turbine: Sequence[Path] = ()  # the files, if they do not name it
    cut_out: float = 25.0


def varying_loads(look: Look) -> list[Load]:
    if not (loads := chosen_loads(look, series_loads(look), lambda at: varies(look, at))):
        raise InputError("every load in this file is constant", "Give a file whose loads vary.")
    if len(series_loads(look)) > len(loads) and all(load.column.isdigit() for load in loads):
        doubt = f"its {len(look.names)} channels have neither names nor units"
        raise question(doubt, "load", [load.column for load in loads], look.path)
    return loads


def guess_of_choice(draft: Draft, loads: Sequence[Load], look: Look) -> None:
    names = some([repr(load.column) for load in loads])
    if not (known := load_columns(look)):
        draft.guess(f"The loads are {names}, though no name or unit says so.")
    elif others := len(known) - len(loads):
        draft.guess(f"The loads that matter are {names}. The files have {others} more.", noted=False)


def slopes_in_words(loads: Sequence[Load]) -> str:
    by_slope: dict[float, list[str]] = {}
    for load in loads:
        by_slope.setdefault(load.slope, []).append(load.name)
    return "; ".join(
        f"m = {slope:g} ({'composite' if slope == COMPOSITE else 'steel'}) for {', '.join(names)}"
        for slope, names in by_slope.items()
    )


def write_channels(draft: Draft, loads: Sequence[Load], chosen_from: Look | None = None) -> None:
    """Each ends the table of [loads], so this comes after its keys."""
    draft.lines.append("")
    if chosen_from:
        guess_of_choice(draft, loads, chosen_from)
    if guessed := [load for load in loads if not load.slope_is_stated]:
        draft.guess(f"The S-N slope is {slopes_in_words(guessed)}.")
    for place, load in enumerate(loads):
        draft.lines += [""] * bool(place) + ["[[loads.channels]]"]
        draft.key("name", load.name)
        if load.column != load.name:
            draft.key("column", load.column)
        draft.key("wohler_exponent", load.slope)
        if not place:
            draft.end_of_first_channel = len(draft.lines)


def write_resistance_examples(draft: Draft, has_cycles: bool) -> None:
    """A strength is a key of its channel, so its examples stand within the first one."""
    later, draft.lines = draft.lines[draft.end_of_first_channel :], draft.lines[: draft.end_of_first_channel]
    draft.example(
        "No resistance is given, so the study stops at the DEL. For a life, give each channel "
        "the 1 Hz DEL that it was designed for, in its unit,",
        "design_del_1hz = YOUR_VALUE",
    )
    if has_cycles:
        draft.example(
            "or its S-N curve from `uq list`, and the section modulus that turns its moment into stress.",
            'detail = { curve = { model = "dnv-d-air" }, section_modulus_m3 = YOUR_VALUE }',
        )
    draft.lines += [*later, ""]
    draft.example("With a resistance, give the design life,", "[design]", "life_years = 20")
    draft.example("and the scatter of load and resistance:", "[reliability]", 'model = "jcss"')
