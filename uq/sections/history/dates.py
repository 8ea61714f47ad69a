"""Holds the present age against the dates of the records."""

import pandas as pd

from uq.constants import SECONDS_PER_YEAR
from uq.engine.run import Run
from uq.errors import InputError
from uq.sections.history.schema import History
from uq.sections.loads.state import LoadState
from uq.sections.scada import SCADA

_ROUNDING_YEARS = 1.0  # an age is often given in whole years


def require_one_age(run: Run, history: History, loads: LoadState) -> None:
    """Refuse records that were made when the turbines were older than they are said to be now."""
    age, scada = run.timeline.age_years, run.output_if_any(SCADA)
    ends = [pd.Timestamp(one.rows.time.max()) for one in loads.turbines if one.rows.time is not None]
    ends += [scada.frame["time"].max()] if scada else []
    if age is None or history.commissioned is None or not ends:
        return
    if (
        reached := (max(ends) - history.commissioned).total_seconds() / SECONDS_PER_YEAR
    ) > age + _ROUNDING_YEARS:
        raise InputError(
            f"the turbines are said to be {age:g} years old, "
            f"but their records run until {max(ends):%Y-%m-%d}, "
            f"{reached:.1f} years after history.commissioned",
            "Correct the age or the date.",
            at="life_extension.age_years",
        )
