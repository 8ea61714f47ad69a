"""The stochastic model and the target, which `[reliability]` gives for all channels and each may override."""

from typing import Annotated

from pydantic import Field, field_validator

from uq.engine.keys import Distribution, Keys, Value
from uq.engine.kinds import NonNegative, UncertainPositive
from uq.errors import InputError

Beta = Annotated[float, Field(ge=-3, le=8)]


class ResistanceKeys(Keys):
    """The detail fails when its damage, under the load times every load factor, reaches the Miner sum."""

    miner_sum: UncertainPositive = 1.0
    """The damage at failure."""
    load_factor: UncertainPositive = 1.0
    """The load model's uncertainty, as a factor on every range."""
    load_factors: dict[str, UncertainPositive] = Field({}, max_length=20)
    """More such factors by name, such as `global_stress` and `stress_concentration`."""
    sn_constant: UncertainPositive | None = None
    """The S-N constant's distribution, on any scale: only its scatter counts. By default the curve's own."""
    curve_deviations: NonNegative = 2.0
    """How many deviations of log N the characteristic curve lies below the mean."""
    target_beta: Beta = 3.3
    """The reliability index to meet in every year until the planned end.
    3.3 is IEC 61400-1's, quoted second-hand."""

    @field_validator("sn_constant")
    @classmethod
    def _has_scatter(cls, value: Value | None) -> Value | None:
        if not isinstance(value, Distribution):
            remedy = 'Give one such as { dist = "lognormal", mean = 1, cov = 0.58 }.'
            cause = "only the scatter of the S-N constant counts, so it must be a distribution"
            raise InputError(cause, remedy)
        return value
