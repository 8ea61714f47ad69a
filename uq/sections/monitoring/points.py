"""The loads that are counted besides the measured ones: hot spots, and the fixed points of a tower's wall."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from uq.arrays import Floats
from uq.engine.channel_keys import ChannelKeys
from uq.engine.hot_spot_keys import HotSpotKeys
from uq.engine.hot_spots import hot_spot_of, settled
from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.fatigue.counting import Counting, OwnRule
from uq.fatigue.hot_spot import HotSpot
from uq.io.series import Series
from uq.io.units import conversion_factor
from uq.sections.monitoring.schema import Monitoring
from uq.sections.monitoring.tower import FIXED, MOMENTS
from uq.streaming.windowed import Loads

RING = "ring"  # the points around a tower with gauges, by bearing


@dataclass(frozen=True)
class Counted:
    """Where a channel's points stand among the loads."""

    rows: tuple[int, ...]
    unit: str
    hot_spot: HotSpot | None = None


@dataclass(frozen=True)
class WithHotSpots:
    """`measured` gives the `shown` loads first; each hot spot takes some of its rows, times their factors."""

    measured: Loads
    shown: int
    spots: tuple[tuple[HotSpot, tuple[int, ...], tuple[float, ...]], ...]

    def __call__(self, series: Series, time: Floats, step: float, tally: Counter[str]) -> Floats:
        values = self.measured(series, time, step, tally)
        made = [
            spot.loads(values[list(rows)] * np.array(factors)[:, None]) for spot, rows, factors in self.spots
        ]
        return np.vstack([values[: self.shown], *made]) if made else values


@dataclass(frozen=True)
class Points:
    loads: WithHotSpots
    counting: Counting
    measured: dict[str, Counted]
    derived: dict[str, Counted] = field(default_factory=dict)  # by the name of a channel of [loads]


def plan_points(run: Run, section: Monitoring, measured: Loads, names: tuple[str, ...], unit: str) -> Points:
    listed = () if run.channels.have_rows else run.channels.listed
    counted = {name: Counted((at,), unit) for at, name in enumerate(names)}
    rules, spots, derived = [OwnRule(section.gate, section.ultimate)] * len(names), [], {}
    sources = (*names, *FIXED) if section.gauges else names

    def add(keys: HotSpotKeys, name: str, own: ChannelKeys) -> Counted:
        spot = _hot_spot(section, keys, name, sources, unit, own.unit)
        factors = tuple(conversion_factor(unit, taken) for taken in spot.takes)
        spots.append((spot, tuple(map(sources.index, spot.columns)), factors))
        rules.extend([_rule(section, own, spot.gives == unit)] * len(spot.factors))
        return Counted(tuple(range(len(rules) - len(spot.factors), len(rules))), spot.gives, spot)

    if section.gauges:
        counted[RING] = add(HotSpotKeys(moments=MOMENTS), RING, ChannelKeys(name=RING))
    for channel in listed:
        keys, name = channel.keys, channel.keys.name or names[0]
        if keys.is_derived:
            derived[name] = add(keys, name, keys)
        own = derived.get(name) or counted.get(str(keys.column or name))
        needs_cycles = channel.is_bent or any(m != section.wohler_exponent for m in channel.curve_slopes)
        for row in own.rows if own and needs_cycles else ():
            rules[row] = replace(rules[row], kept_slope=channel.curve_slopes[0])
    counting = Counting((section.wohler_exponent,), section.residue, rules=tuple(rules))
    return Points(WithHotSpots(measured, len(names), tuple(spots)), counting, counted, derived)


def _hot_spot(
    section: Monitoring,
    keys: HotSpotKeys,
    name: str,
    sources: tuple[str, ...],
    unit: str,
    own_unit: str | None,
) -> HotSpot:
    # A weld does not turn with the nacelle, so the moments of gauges are taken towards north and east.
    if section.gauges and set(keys.moments or ()) == set(MOMENTS):
        keys = keys.model_copy(update={"moments": FIXED})
    spot = hot_spot_of(keys.model_copy(update={"wind_rose": None}), has_own_unit=own_unit is not None)
    assert spot is not None
    for column in set(spot.columns) - set(sources):
        remedy = suggest(column, [source for source in sources if source not in FIXED], "channels")
        raise InputError(f"[monitoring] has no channel {column!r}", remedy, at=f"loads.channels.{name}")
    return settled(spot, [unit] * len(spot.columns), own_unit or "")


def _rule(section: Monitoring, channel: ChannelKeys, is_in_its_unit: bool) -> OwnRule:
    gate = section.gate if channel.gate is None else channel.gate
    for key in () if is_in_its_unit else ("gate", "ultimate"):
        if getattr(section, key) and getattr(channel, key) is None:
            cause = f"monitoring.{key} is in another unit than this channel"
            raise InputError(cause, f"Give the channel its own {key}.", at=f"loads.channels.{channel.name}")
    return OwnRule(gate, channel.ultimate or section.ultimate)
