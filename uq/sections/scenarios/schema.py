"""Variations on the base study."""

from typing import Any

from pydantic import field_validator, model_validator

from uq.engine.kinds import Name, Share
from uq.engine.operation_keys import OperationKeys, require_sum_of_one
from uq.errors import InputError


class Scenario(OperationKeys):
    """A variation that shares the base study's random numbers. Its results are named `quantity[name]`.

    Its keys of operation replace those of every period from the present age on.
    With a name alone it is the base study itself.
    """

    name: Name
    """Its name in the results."""
    reference: bool = False
    """Compare the others with this one. Without a reference they are compared with the base study."""
    set: dict[str, Any] = {}
    """Keys to override, as for `--set`: `{ "site.weibull_shape" = 2.6 }`."""
    mix: dict[str, Share] | None = None
    """Other scenarios by name, each with its share of the time. They may differ in operation only."""

    _mix_sums_to_one = field_validator("mix")(require_sum_of_one)

    @model_validator(mode="after")
    def _one_operation(self) -> "Scenario":
        if self.mix is not None and self.operation_keys:
            raise InputError(f"mix and {self.operation_keys[0]} exclude each other", "Keep one.", at="mix")
        return self
