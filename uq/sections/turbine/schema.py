"""The turbine's ratings and curves, which several stages share."""

from pydantic import model_validator

from uq.constants import CUT_IN, CUT_OUT
from uq.engine.keys import Keys
from uq.engine.kinds import Curve, Positive
from uq.errors import InputError


class Turbine(Keys):
    """Ratings and curves. Curves are `[wind speed, value]` pairs, joined by straight lines."""

    rated_power_kw: Positive | None = None
    """Rated power."""
    rated_wind_speed: Positive | None = None
    """The lowest wind speed at rated power, m/s."""
    rated_rpm: Positive | None = None
    """Rated speed of the shaft that the SCADA measures."""
    cut_in: Positive = CUT_IN
    """m/s."""
    cut_out: Positive = CUT_OUT
    """m/s."""
    rotor_diameter: Positive | None = None
    """m."""
    hub_height: Positive | None = None
    """m."""
    power_curve: Curve | None = None
    """Power in kW. It is 0 below the first point and above `cut_out`, and level after the last point."""
    thrust_curve: Curve | None = None
    """Thrust coefficient."""

    @model_validator(mode="after")
    def _ordered(self) -> "Turbine":
        if self.cut_in >= self.cut_out:
            raise InputError("cut_in is not below cut_out", "Correct one of them.", at="cut_in")
        return self
