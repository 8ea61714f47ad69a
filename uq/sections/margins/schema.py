"""The deterministic design check."""

from typing import Annotated, Any

from pydantic import Field

from uq.engine.keys import Keys

Factor = Annotated[float, Field(ge=0.1, le=10)]


class Margins(Keys):
    """The usual check: nominal loads on the characteristic curve. A study with loads and a design has it.

    It votes in the verdict if this section is given, or if a component has no other check.
    """

    partial_factor: Factor = 1.0
    """The product of the partial safety factors on every range. It does not move the probabilistic life."""
    partial_factors: dict[str, Factor] = {}
    """The same for single channels, by name."""


def has_a_design(study: dict[str, Any]) -> bool:
    loads, design = study.get("loads"), study.get("design")
    if not isinstance(loads, dict):
        return False
    channels = loads["channels"] if isinstance(loads.get("channels"), list) else []
    keys = {"detail", "iec_class", "design_del_1hz", "design_del_by_turbine"}
    return any(table.get(key) for table in (design, *channels) if isinstance(table, dict) for key in keys)
