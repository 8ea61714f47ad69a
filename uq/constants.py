"""Constants that several modules share."""

DAYS_PER_YEAR = 365.25
HOURS_PER_YEAR = 24 * DAYS_PER_YEAR
SECONDS_PER_YEAR = 3600 * HOURS_PER_YEAR
LARGEST_SAMPLE = 1e300  # beyond this a range could overflow
FASTEST_WIND = 75.0  # m/s; no ten-minute mean on record is much higher
CUT_IN, CUT_OUT = 3.0, 25.0  # m/s, of a turbine that states none
