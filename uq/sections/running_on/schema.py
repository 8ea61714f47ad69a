"""What running on for more years is worth."""

from pydantic import Field

from uq.engine.keys import Keys
from uq.engine.kinds import UncertainNonNegative


class RunningOn(Keys):
    """The value of running on from the present age to the planned end, over that of stopping now. A study
    with `[life_extension]`, `availability.finance` and a price has it without asking.
    """

    years: float | None = Field(None, gt=0, le=100, json_schema_extra={"older": True})
    """An older spelling of the planned end. It is left here only by a study that gives both, and they differ.
    """
    upfront_cost: UncertainNonNegative = 0.0
    """What running on costs the farm now, such as inspections, permits and refits."""
    failure_cost: UncertainNonNegative = 0.0
    """What it costs the farm if the fatigue life runs out first, besides the years lost."""
