"""What any section may know of the study as a whole. It is made once, on loading.

Through it an early section learns of the channels or the timeline without importing a later section.
"""

from dataclasses import dataclass, field
from typing import Any, Literal

from uq.engine.channel_keys import ChannelKeys
from uq.life.timeline import Timeline

Part = Literal["timeline", "channels", "curve_deviations"]


@dataclass(frozen=True)
class ListedChannel:
    """A channel of `[loads]`. Its slope and unit are its own, or else the section's.

    `curve_slopes` are those of its detail's S-N curves, and `is_bent` says whether any has a knee or a
    cut-off.
    """

    keys: ChannelKeys
    wohler_exponent: float | None
    unit: str | None
    curve_slopes: tuple[float | None, ...] = ()
    is_bent: bool = False


@dataclass(frozen=True)
class Channels:
    """`have_rows` if `[loads]` has files or a table of its own."""

    listed: tuple[ListedChannel, ...] = ()
    have_rows: bool = False


@dataclass(frozen=True)
class Outline:
    """A stage declares which of the first three parts it uses, and is repeated when they change."""

    timeline: Timeline = field(default_factory=Timeline)
    channels: Channels = field(default_factory=Channels)
    curve_deviations: float = 2.0
    sections: frozenset[str] = frozenset()
    has_strength: bool = False
    links_of_operation: frozenset[str] = frozenset()  # the origins that the loads and their periods link to


def gives_strength(study: dict[str, Any]) -> bool:
    """Whether a study, before it is validated, gives any component a strength or a stochastic model."""

    def has(table: Any, *keys: str) -> bool:
        return isinstance(table, dict) and any(key in table for key in keys)

    channels = study["loads"]["channels"] if has(study.get("loads"), "channels") else []
    of_channels = ("design_del_1hz", "design_del_by_turbine", "detail", "reliability")
    on_a_channel = isinstance(channels, list) and any(has(channel, *of_channels) for channel in channels)
    of_design = ("safety_factor", *["iec_class"] * ("loads" in study))
    return "detail" in study or has(study.get("design"), *of_design) or on_a_channel
