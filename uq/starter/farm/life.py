"""Drafts the strength, the age and the planned end, which files seldom give."""

import math
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from uq.constants import DAYS_PER_YEAR
from uq.starter.columns import dated
from uq.starter.draft import Draft
from uq.starter.look import Look
from uq.starter.turbine_lists import name_column

_CLASS, _DESIGN_YEARS = "IIA", 20
_AGE, _END_AGE, _FEWEST_MORE_YEARS = 15, 30, 5


def write_strength(draft: Draft) -> None:
    later, draft.lines = draft.lines[draft.end_of_first_channel :], draft.lines[: draft.end_of_first_channel]
    draft.example(
        "A channel's own strength goes before design.iec_class. Give each the 1 Hz DEL that it was designed "
        "for, in its unit:",
        "design_del_1hz = YOUR_VALUE",
    )
    draft.lines += later
    draft.table("[design]")
    draft.placeholder(
        f"No strength was given, so each component is taken as designed for {_DESIGN_YEARS} years in the "
        f"wind of IEC class {_CLASS}, with nothing to spare.",
        "Give the class and the life of the type certificate, or each channel's design_del_1hz.",
    )
    draft.key("iec_class", _CLASS)
    draft.key("life_years", _DESIGN_YEARS)
    draft.table("[reliability]")
    draft.guess(
        "In every component the Miner sum has a CoV of 30%, the S-N constant of 40%, and the step from load "
        "to stress of 5%."
    )
    for key, cov in (("miner_sum", 0.3), ("sn_constant", 0.4), ("load_factor", 0.05)):
        draft.key(key, {"dist": "lognormal", "mean": 1, "cov": cov})


def write_age(draft: Draft, lists: Sequence[Look], turbines: Sequence[str]) -> set[Path]:
    """Returns the list that gave the day of commissioning, if one did."""
    today = date.today()
    first = next(((day, look) for look in lists if (day := _first_day(look, turbines))), None)
    if first:
        draft.table("[history]")
        draft.guess(f"The farm's age counts from {first[0]}, the earliest date in {first[1].path.name}.")
        draft.key("commissioned", first[0])
    draft.table("[life_extension]")
    if first:
        age = max(round((today - first[0]).days / DAYS_PER_YEAR, 1), 0)
        draft.guess(f"The study is made for {today}, when the farm is {age:g} years old.")
    else:
        age = _AGE
        draft.placeholder(f"No date of commissioning was given, so the farm is taken as {age} years old.")
    draft.key("age_years", age)
    end = max(_END_AGE, math.ceil(age) + _FEWEST_MORE_YEARS)
    draft.placeholder(f"The farm is to run until the age of {end}.")
    draft.key("end_age_years", end)
    if not first:
        draft.lines.append("")
        draft.example("For calendar years, give the day of age 0:", "[history]", "commissioned = YOUR_DATE")
    return {first[1].path} if first else set()


def _first_day(look: Look, turbines: Sequence[str]) -> date | None:
    """Among this farm's turbines, since an owner's list may hold those of other farms too."""
    if not (positions := dated(look, "commissioned")):
        return None
    days, at = look.times(positions), name_column(look, turbines)
    if at is not None and turbines:
        days = days[look.labels(at).isin(turbines)[days.index]]
    return days.min().date() if len(days) else None
