"""The channels of `[loads]` with the section's defaults, of which none crosses from one unit to another."""

from collections.abc import Sequence
from dataclasses import replace

from uq.engine.hot_spots import hot_spot_of
from uq.engine.run import Run
from uq.errors import InputError
from uq.io.units import conversion_factor, kind_of, normalise
from uq.life.binned.rows import LoadChannel
from uq.sections.loads.part_keys import Channel
from uq.sections.loads.schema import Loads

SOLE_CHANNEL = "load"
_WITH_A_UNIT = ("gate", "ultimate")


def channels_of(loads: Loads, sole: str | None = None, m: float | None = None) -> tuple[LoadChannel, ...]:
    """`sole` is the data's only channel, for a study that names none, and `m` the slope the data states."""
    channels = []
    for channel in loads.channels or [Channel()]:
        slope = channel.wohler_exponent or loads.wohler_exponent or m
        if slope is None:
            remedy = "Give the S-N slope m, such as 4 for welded steel or 10 for glass fibre."
            raise InputError("this is required but missing", remedy, at="loads.wohler_exponent")
        hot_spot, name = (
            hot_spot_of(channel, has_own_unit=channel.unit is not None),
            channel.name or sole or SOLE_CHANNEL,
        )
        channels.append(
            LoadChannel(
                name=name,
                column=name if channel.column is None else channel.column,
                m=slope,
                unit=channel.unit or (hot_spot and hot_spot.gives) or loads.unit or "",
                gate=loads.gate if channel.gate is None else channel.gate,
                ultimate=channel.ultimate or loads.ultimate,
                hot_spot=hot_spot,
                inherited=tuple(
                    key for key in _WITH_A_UNIT if getattr(loads, key) and getattr(channel, key) is None
                ),
                inherited_unit=normalise(loads.unit or ""),
            )
        )
    return tuple(channels)


def with_defaults_in_their_units(channels: Sequence[LoadChannel]) -> tuple[LoadChannel, ...]:
    """Convert the section's gate and ultimate to the unit of each channel, or drop them where it is of
    another kind.

    Without `loads.unit` they are in the one unit that all channels have.
    """
    units = list(dict.fromkeys(normalise(channel.unit) for channel in channels))
    converted = []
    for channel in channels:
        if channel.inherited and not channel.inherited_unit and len(units) > 1:
            listed = " and ".join(unit or "no unit" for unit in units)
            cause = f"the channels are in {listed}, so the unit of this setting is not known"
            remedy = "Give it in each channel that it is meant for instead."
            raise InputError(cause, remedy, at=f"loads.{channel.inherited[0]}")
        given, own = channel.inherited_unit, normalise(channel.unit)
        if channel.inherited and given not in ("", own):
            factor = (
                conversion_factor(given, own) if kind_of(given) and kind_of(given) == kind_of(own) else 0.0
            )
            gate = channel.gate * factor if "gate" in channel.inherited else channel.gate
            ultimate = (
                (channel.ultimate or 0) * factor or None
                if "ultimate" in channel.inherited
                else channel.ultimate
            )
            channel = replace(channel, gate=gate, ultimate=ultimate, inherited_unit=own)
        converted.append(channel)
    return tuple(converted)


def caution_about_defaults(run: Run, loads: Loads, channels: Sequence[LoadChannel]) -> None:
    for key, code, effect in (
        ("gate", "gate-in-another-unit", "all its ranges count"),
        (
            "ultimate",
            "ultimate-in-another-unit",
            "it has no correction for its mean, and its damage may be higher",
        ),
    ):
        for channel in channels:
            if key in channel.inherited and not getattr(channel, key):
                run.out.warn(
                    code,
                    f"loads.{key} is in {loads.unit}, and does not apply to {channel.name}, which is in "
                    f"{channel.unit}: {effect}. Give {key} in each channel that it is meant for.",
                )
