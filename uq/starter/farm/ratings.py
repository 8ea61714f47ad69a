"""Drafts [turbine] from the owner's lists."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from uq.io.units import conversion_factor, kind_of
from uq.starter.draft import Draft
from uq.starter.farm.layouts import DIAMETER, Layout
from uq.starter.farm.signals import numbers_named
from uq.starter.look import Look
from uq.starter.turbine_lists import value_of_all
from uq.starter.wind import listed_hub_height, listed_rated_power

_WATTS_PER_M2 = 350.0  # of the swept area
_USUAL_DIAMETER = 100.0


def write_ratings(
    draft: Draft, lists: Sequence[Look], layout: Layout | None, labels_by_power: bool, has_site: bool
) -> set[Path]:
    """Returns the lists that gave something."""
    gives, used = layout.gives if layout else set(), set()
    draft.table("[turbine]")
    if "cut_out" in gives:
        draft.comment("The cut-in, the cut-out and the thrust are those of the farm's file.")
    else:
        draft.guess("The turbine runs between 3 and 25 m/s.")
        draft.key("cut_in", 3)
        draft.key("cut_out", 25)
    rated = next(((power, look) for look in lists if (power := listed_rated_power(look))), None)
    if rated and labels_by_power:
        draft.guess(f"The rated power is {rated[0]:,g} kW, from {rated[1].path.name}.", noted=False)
        draft.key("rated_power_kw", rated[0])
        used.add(rated[1].path)
    elif labels_by_power:
        draft.example(
            "The rated power is taken from the records, unless you give it:", "rated_power_kw = 2000"
        )
    if layout and "rotor_diameter" not in gives:
        if listed := next(((own, look) for look in lists if (own := _diameter(look))), None):
            draft.guess(f"The rotor's diameter is {listed[0]:g} m, from {listed[1].path.name}.", noted=False)
            draft.key("rotor_diameter", listed[0])
            used.add(listed[1].path)
        else:
            _write_assumed_diameter(draft, rated[0] if rated else None)
    if draft.hub_height:
        draft.key("hub_height", draft.hub_height)
        used |= {look.path for look in lists if listed_hub_height(look) == draft.hub_height}
    elif has_site and layout and layout.look and "hub_height" in gives:
        _write_height_of_site(draft, layout.look, layout.columns["hub_height"])
    return used


def _write_height_of_site(draft: Draft, look: Look, column: str) -> None:
    """Hubs of one height need none."""
    at = look.position(column) or 0
    heights = np.asarray(look.numbers(at)) * _to_metres(look, at)
    if np.ptp(heights) > 0:
        draft.guess(f"The wind of [site] is that at {np.median(heights):g} m, the middle of the hub heights.")
        draft.key("hub_height", np.median(heights))


def _write_assumed_diameter(draft: Draft, rated_kw: float | None) -> None:
    diameter = round(math.sqrt(4000 * rated_kw / _WATTS_PER_M2 / math.pi)) if rated_kw else _USUAL_DIAMETER
    why = f", as is usual for {rated_kw:,g} kW" if rated_kw else ""
    draft.placeholder(f"The rotor's diameter is {diameter:g} m{why}.", "It sets the strength of the wakes.")
    draft.key("rotor_diameter", diameter)


def _diameter(look: Look) -> float | None:
    at = numbers_named(look, DIAMETER, 5, 1500)
    return None if at is None or (value := value_of_all(look, at)) is None else value * _to_metres(look, at)


def _to_metres(look: Look, at: int) -> float:
    return conversion_factor(look.unit(at), "m") if kind_of(look.unit(at)) == kind_of("m") else 1.0
