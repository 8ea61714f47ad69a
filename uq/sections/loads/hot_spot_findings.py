"""The DEL at each point of a ring, and how derived loads were made."""

import math
from functools import partial

import pandas as pd

from uq.arrays import ratio
from uq.engine.hot_spot_keys import USUAL_ANGLES
from uq.engine.run import Run
from uq.life.binned.rows import LoadChannel
from uq.sampling.statistics import interval_columns
from uq.sections.loads.part_keys import Channel
from uq.sections.loads.schema import Loads
from uq.sections.loads.state import LoadState, Member
from uq.sections.monitoring.tower import FIXED

_NOTABLE_STEP = 0.03  # of the damage, which a point between two of the ring's can exceed


def record_hot_spots(run: Run, loads: Loads, state: LoadState) -> None:
    keys = {channel.name: channel for channel in loads.channels}
    rings = [member for member in state.members if member.channel.ring]
    for member in (member for member in rings if member.turbine is state.main.turbine):
        run.out.value(f"worst_angle_deg:{member.channel.name}", member.channel.angle or 0.0)
    if not run.is_base:
        return
    if rings:
        frames = [
            _ring(member, _is_fixed(loads, member.channel, keys.get(member.channel.name))) for member in rings
        ]
        run.out.table("load_rings", pd.concat(frames))
    for channel in state.evidence.channels:
        _describe(run, loads, channel, keys.get(channel.name))
    for event in loads.events if rings else ():
        if event.dels:
            run.out.warn(
                "event-del-for-ring",
                f"The event {event.name!r} has one DEL for a whole ring, which every point takes.",
            )


def _is_fixed(loads: Loads, channel: LoadChannel, keys: Channel | None) -> bool:
    """Whether its angles are bearings."""
    if loads.has_series:
        return bool(keys and keys.wind_rose)
    return channel.columns == FIXED


def _ring(member: Member, is_bearing: bool) -> pd.DataFrame:
    assert member.loading.around is not None
    points, channel = member.loading.around(), member.channel
    label = {"turbine": member.turbine.name, "channel": channel.name, "unit": channel.unit}
    rows = [
        label
        | {"angle_deg": angle + half, "is_bearing": is_bearing, "is_worst": angle == channel.angle}
        | interval_columns(point.del_1hz, "del_1hz_")
        | {"damage_over_worst": float(ratio(point.rate.mean(), member.loading.rate.mean()))}
        for half in (0, 180)[: channel.ring // len(points)]
        for angle, point in points.items()
    ]
    return pd.DataFrame(rows)


def _describe(run: Run, loads: Loads, channel: LoadChannel, keys: Channel | None) -> None:
    if channel.columns == FIXED:
        run.out.assume(
            f"{channel.name} is fixed to the wall, whatever the nacelle does; its angles are bearings."
        )
    if (spot := channel.hot_spot) is None or keys is None:
        return
    if keys.combination:
        terms = zip(spot.factors[0], spot.columns, spot.takes, strict=False)
        total = " + ".join(f"{factor:g} {name}{f' [{unit}]' * bool(unit)}" for factor, name, unit in terms)
        run.out.assume(f"{channel.name}{f' [{channel.unit}]' * bool(channel.unit)} is {total}.")
    if keys.cross_section:
        axial = f", plus {keys.axial_force} over the area" if keys.axial_force else ""
        run.out.assume(
            f"{channel.name} is the nominal stress of bending{axial}. Shear and torsion are left out."
        )
    if not spot.ring:
        return
    if (missed := 1 - math.cos(math.pi / max(spot.ring, 3)) ** channel.m) > _NOTABLE_STEP:
        (partial(run.out.warn, "coarse-ring") if spot.ring < USUAL_ANGLES else run.out.assume)(
            f"With {spot.ring} points around {channel.name}, the worst can miss about {missed:.0%} "
            "of the damage at a place between two of them. Give more angles."
        )
    if keys.wind_rose and loads.has_series:
        given = (
            "at each wind speed as the site has them" if keys.wind_rose == "site" else "at every wind speed"
        )
        run.out.assume(
            f"The loads of {channel.name} turn with the wind, whose directions are taken as certain, "
            f"{given}. Waves and wakes turn with it. Cycles that come from the turning itself are left out."
        )
    elif loads.has_series:
        run.out.assume(
            f"The points of {channel.name} are in the frame of its moments; no wind rose turns them."
        )
