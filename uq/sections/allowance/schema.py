"""The target that additions must keep."""

from pydantic import Field, model_validator

from uq.engine.keys import Keys
from uq.engine.kinds import Positive


class Allowance(Keys):
    """How many more stops a year, and how large a share of each scenario, the structure can take.

    It gives the room that keeps the verdict, and beside it the room that keeps the target of these keys.
    """

    target_life_years: Positive | None = None
    """The life to keep. By default `design.life_years`."""
    target_impact: float | None = Field(None, gt=-1)
    """Instead: the lowest lifetime impact to accept against the reference scenario, such as `-0.1`."""
    confidence: float = Field(0.9, ge=0.5, le=0.99)
    """The probability with which the target is kept."""

    @model_validator(mode="after")
    def _one_target(self) -> "Allowance":
        if self.target_life_years is not None:
            self.require_one_of("target_life_years", "target_impact")
        return self
