"""The deterministic design check."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from uq.engine.keys import Keys, require_unique_names
from uq.engine.kinds import Name

Factor = Annotated[float, Field(ge=0.1, le=10)]


class Factors(Keys):
    """The factors of a design check. None of them moves the probabilistic life."""

    load_factor: Factor = 1.0
    """The partial factor on the load ranges."""
    material_factor: Factor = 1.0
    """The partial factor on the fatigue strength, times any factor for the consequences of failure."""
    design_fatigue_factor: Annotated[float, Field(ge=0.1, le=100)] = 1.0
    """The factor on damage: the Miner sum may be at most 1 over this."""


class ChannelFactors(Factors):
    """The factors of one channel. Those that it leaves out are the section's."""

    name: Name
    """The channel."""


class Margins(Factors):
    """The usual check: nominal loads on the characteristic curve. A study with loads and a design has it.

    It votes in the verdict if this section is given, or if a component has no other check.
    """

    channels: list[ChannelFactors] = Field([], max_length=50)
    turbulence: Literal["distribution", "characteristic"] = "distribution"
    """`"characteristic"` checks the loads at the 90% turbulence of each wind, the mean plus 1.28 deviations,
    as IEC 61400-1 does. The reliability always takes the whole distribution."""

    @model_validator(mode="after")
    def _one_entry_a_channel(self) -> "Margins":
        require_unique_names(self.channels, "channels")
        return self


def has_a_design(study: dict[str, Any]) -> bool:
    loads, design = study.get("loads"), study.get("design")
    if not isinstance(loads, dict):
        return False
    channels = loads["channels"] if isinstance(loads.get("channels"), list) else []
    keys = {"detail", "iec_class", "design_del_1hz", "design_del_by_turbine"}
    return any(table.get(key) for table in (design, *channels) if isinstance(table, dict) for key in keys)
