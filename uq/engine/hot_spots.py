"""Makes a hot spot of its keys, and settles its units."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from uq.arrays import Floats
from uq.engine.hot_spot_keys import CrossSection, HotSpotKeys
from uq.errors import InputError
from uq.fatigue.hot_spot import HotSpot
from uq.fatigue.ring import bending_factors, ring_angles
from uq.io.units import conversion_factor, kind_of, normalise

STRESS = "MPa"


def hot_spot_of(keys: HotSpotKeys, has_own_unit: bool) -> HotSpot | None:
    if keys.combination is not None:
        factors = (tuple(keys.combination.values()),)
        return HotSpot(tuple(keys.combination), factors, may_change_kind=has_own_unit)
    if keys.moments is None:
        return None
    ring = ring_angles(keys.ring, symmetric=keys.axial_force is None)
    bending = bending_factors(ring if keys.ring else np.array([keys.angle_deg]))
    if keys.wind_rose is not None and keys.fore_aft != keys.moments[0]:
        bending = bending[:, ::-1]  # so that angles run clockwise from upwind
    spot = HotSpot(keys.moments, _plain(bending), tuple(ring.tolist()), keys.ring)
    return _as_stress(spot, keys.cross_section, keys.axial_force) if keys.cross_section else spot


def _as_stress(spot: HotSpot, section: CrossSection, axial_force: str | None) -> HotSpot:
    area, moduli = _properties(section)
    columns, factors = spot.columns, np.array(spot.factors) / moduli
    if axial_force is not None:
        columns, factors = (*columns, axial_force), np.insert(factors, 2, 1 / area, axis=1)
    takes = ("MN m", "MN m", "MN")[: len(columns)]
    return replace(spot, columns=columns, factors=_plain(factors), takes=takes, gives=STRESS)


def settled(spot: HotSpot, found: Sequence[str], wanted: str) -> HotSpot:
    """For columns in the units `found`, and a load in the unit `wanted`; "" where either is open."""
    wanted = normalise(wanted)
    if spot.takes:
        for column, unit in zip(spot.columns, found, strict=True):
            if spot.gives and not unit and spot.takes != (spot.gives,) * len(found):
                cause = f"{column!r} has no unit, so it cannot be turned into {spot.gives}"
                raise InputError(cause, f'Declare it, as in units = {{ "{column}" = "kN m" }}.')
        if not wanted or wanted == spot.gives:
            return spot
        scale = conversion_factor(spot.gives, wanted)
        return replace(spot, factors=_plain(scale * np.array(spot.factors)), gives=wanted)
    kinds = {kind_of(unit) or unit for unit in [*found, wanted] if unit}
    if len(kinds) <= 1:
        unit = wanted or next(filter(None, found), "")
        return replace(spot, takes=(unit,) * len(found), gives=unit)
    if spot.may_change_kind:
        return settled(replace(spot, takes=tuple(found), gives=wanted), found, wanted)
    listed = ", ".join(f"{c!r} in {u or 'no unit'}" for c, u in zip(spot.columns, found, strict=True))
    cause = f"these cannot be added up{f' to a load in {wanted}' if wanted else ''}: {listed}"
    raise InputError(cause, "For a stress, give the channel a cross_section, or a combination and its unit.")


def _plain(factors: Floats) -> tuple[tuple[float, ...], ...]:
    return tuple(map(tuple, factors.tolist()))


def _properties(section: CrossSection) -> tuple[float, list[float]]:
    """The area, and the section modulus for one or each moment."""
    if section.outer_diameter_m is None or section.wall_thickness_m is None:
        return section.area_m2 or math.nan, section.modulus_m3 or []
    outer, inner = section.outer_diameter_m, section.outer_diameter_m - 2 * section.wall_thickness_m
    return math.pi / 4 * (outer**2 - inner**2), [math.pi / 32 * (outer**4 - inner**4) / outer]
