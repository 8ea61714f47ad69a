"""The one meaning of remaining life in a farm's report."""

from typing import Any

import numpy as np

FAR_YEARS = 200
MEANING = "Remaining life is the number of years from now for which every check that votes holds."


def remaining(row: Any) -> str:
    years = row["remaining_years"]
    return "n/a" if np.isnan(years) else f"{FAR_YEARS}+" if years >= FAR_YEARS else f"{years:.0f}"
