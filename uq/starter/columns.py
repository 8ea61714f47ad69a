"""The columns of a table by their role: a fitting heading, over values of the right sort."""

import re

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.errors import InputError
from uq.io.log_words import may_name_turbines, names_turbines, stop_marks
from uq.io.time_columns import named_as_time, time_positions
from uq.io.units import conversion_factor, kind_of
from uq.io.words import says, statistic_in
from uq.starter.headings import END, ROLES, columns_for
from uq.starter.look import Look
from uq.wind.column_faults import deviation_fault, is_power_curve, power_fault

_MEASURES = {
    "wind_speed": "speed",
    "wind_std": "speed",
    "direction": "angle",
    "pitch": "angle",
    "yaw": "angle",
}
_MEASURES |= {"power": "power", "set_point": "power", "rated_power": "power"}
_NUMBERS = (*_MEASURES, "rpm", "failures", "turbines", "age", "year", "hub_height")
_DATE = re.compile(r"\d+[-/. ]\w+[-/., ]+\d+|\w+ \d+,? \d{4}|(19|20)\d{6}")
_NO_CLOCK = ("t", "seconds", "secs", "elapsed")  # in a table of records these are lengths or temperatures
HIGHEST_HUB = 150.0  # m; hindcasts and lidars reach far above any rotor
_MOST_TRIED = 60  # columns
_ENERGY_OVER_POWER = (1 / 6, 1000 / 6)  # kWh and Wh in ten minutes, over kW
_NO_POWER = (
    r"min|max|std|sd|wh|k wh|energy|current|torque|tq|load|mom\w*|wave\w*|hs|reactive|possible|available"
)
_EXCEL_DAYS = (30_000, 60_000)


def all_for(look: Look, role: str) -> list[int]:
    """Return the columns that may have a role: the user's, or by their headings and then by their values."""
    if (answer := look.answer(role)) is not None:
        return answer
    if role not in look.found:
        headed = _headed(look, role)
        by_values = {"power": _powers, "turbine": _turbines, "category": _categories}.get(role)
        look.found[role] = by_values(look, headed) if by_values else headed
    return look.found[role]


def _headed(look: Look, role: str) -> list[int]:
    def fits(at: int) -> bool:
        if role in _MEASURES and kind_of(look.unit(at)) not in (None, _MEASURES[role]):
            return role.startswith("wind") and look.unit(at) in ("ms", "kN")  # m/s and knots, ill spelt
        return look.numbers(at) is not None if role in _NUMBERS else bool(look.labels(at).notna().any())

    return list(filter(fits, columns_for(role, look.words)))


def _powers(look: Look, headed: list[int]) -> list[int]:
    """The power that was given goes before a part of it, its energy, and what the turbine could give."""
    if len(headed) == 1 or not (wind := wind_columns(look)):
        return headed
    speeds = speeds_of(look, wind)
    if not headed:
        known = {at for role in ROLES for at in columns_for(role, look.words)}
        free = [
            at for at in range(min(len(look.names), _MOST_TRIED)) if at not in known and not look.unit(at)
        ]
        unnamed = [
            at for at in free if len(look.words[at].split()) < 4 and not says(look.words[at], _NO_POWER)
        ]
        is_scada = len(unnamed) > 0 and not any(says(words, r"dels?|moment") for words in look.words)
        headed = [
            at
            for at in unnamed
            if is_scada and _same_rows(look, at, wind[0]) and is_power_curve(speeds, look.values(at))
        ]
    powers = {at: look.values(at) for at in headed[:_MOST_TRIED] if _same_rows(look, at, wind[0])}
    tops = {at: np.nanquantile(own, 0.99) for at, own in powers.items()}
    sound = [at for at, own in powers.items() if tops[at] > 0 and not power_fault(speeds, own)]
    windy = speeds > np.nanquantile(speeds, 0.7)
    stopped = {at: np.mean(powers[at][windy] <= 0.01 * tops[at]) if windy.any() else 0.0 for at in sound}

    def rank(at: int) -> tuple[bool, ...]:
        if at not in sound:
            return (True,) * 4
        ratios = [tops[at] / tops[other] for other in sound]
        is_energy = any(abs(ratio / factor - 1) < 0.03 for ratio in ratios for factor in _ENERGY_OVER_POWER)
        never_stops = any(
            0.8 < tops[at] / tops[own] < 1.25 and stopped[own] > 4 * stopped[at] + 0.005 for own in sound
        )
        return bool(stopped[at] > 0.9), is_energy, never_stops, not look.unit(at, "kW")

    return sorted(headed, key=rank)


def _turbines(look: Look, headed: list[int]) -> list[int]:
    """Failing a heading that says so, a column whose entries are in the table over the same time."""
    if headed:
        return sorted(headed, key=lambda at: len(look.distinct(at)) < 2) if len(headed) > 1 else headed
    if all_for(look, "rated_power") or all_for(look, "commissioned"):
        return [at for at, words in enumerate(look.words) if words in ("title", "name", "id", "label")]
    time = time_columns(look)
    likely = [
        at
        for at, name in enumerate(look.names[:_MOST_TRIED])
        if time
        and at not in time
        and (at < 10 or may_name_turbines(name))
        and _same_rows(look, at, time[0])
        and (may_name_turbines(name) or look.numbers(at) is None)
    ]
    try:
        times = look.times(time) if likely else pd.Series()
    except InputError:  # the reader will say what is wrong with them
        return []
    return [at for at in likely if names_turbines(look.names[at], look.labels(at)[times.index], times)]


def _same_rows(look: Look, at: int, other: int) -> bool:
    """Whether two columns have the same rows, as not all variables of netCDF or MATLAB have."""
    try:
        return look.raw is not None and (
            "delimiter" in look.raw.facts or len(look.values(at)) == len(look.values(other))
        )
    except InputError:
        return False


def _categories(look: Look, headed: list[int]) -> list[int]:
    """A column that only tells stops from warnings is no label, and nor is one with a single entry."""
    return sorted(headed, key=lambda at: (len(look.distinct(at)) < 2, _sorts_only(look, at)))


def _sorts_only(look: Look, at: int) -> bool:
    marks = stop_marks(look.names[at], look.distinct(at))
    return 0 < len(marks) < 3


def first_for(look: Look, role: str) -> int | None:
    return next(iter(all_for(look, role)), None)


def named(look: Look, *roles: str) -> dict[str, str]:
    """The table's own name for each of these roles that it has."""
    return {role: look.name(at) for role in roles if (at := first_for(look, role)) is not None}


def time_columns(look: Look) -> list[int]:
    """Those that make each row's time; in a log, the start of the stop."""
    assert look.raw is not None
    if answer := look.answer("time") or (
        look.options.time_column and time_positions(look.raw, look.options)[0]
    ):
        return answer
    if starts := dated(look, "start"):
        return starts
    names = ["" if says(words, END) else name for name, words in zip(look.names, look.words, strict=True)]
    positions, is_index = time_positions(look.raw, look.options)
    positions = named_as_time(names) or ([] if is_index else positions)
    if positions and (look.words[positions[0]] not in _NO_CLOCK or holds_dates(look, positions[0])):
        return positions
    return dated(look, "date") or [at for at in range(min(len(names), 4)) if holds_dates(look, at, False)][:1]


def dated(look: Look, role: str) -> list[int]:
    """A column of dates with this role, and that of the time of day if it has its own."""
    if (answer := look.answer(role)) is not None:
        return answer
    fitting = columns_for(role, look.words)
    at = next((at for at in fitting if holds_dates(look, at)), None)
    if at is None:
        return []
    has_clock = at + 1 in fitting and _most_match(look, at + 1, re.compile(r"\d\d?:\d\d(:\d\d)?$"))
    return [at, at + 1] if has_clock else [at]


def holds_dates(look: Look, at: int, as_numbers: bool = True) -> bool:
    if as_numbers and (numbers := look.numbers(at)) is not None:
        middle = np.median(numbers)
        return bool(_EXCEL_DAYS[0] < middle < _EXCEL_DAYS[1] or middle > 1.9e7)
    return look.numbers(at) is None and _most_match(look, at, _DATE)


def _most_match(look: Look, at: int, pattern: re.Pattern[str]) -> bool:
    try:
        first = look.labels(at).dropna().head(20)
    except InputError:
        return False
    return sum(bool(pattern.match(text)) for text in first) > len(first) / 2


def wind_rivals(look: Look) -> list[list[int]]:
    """Return each mean speed, and each pair of an eastward and a northward component."""
    pairs = [
        [at, look.words.index(other)]
        for at, words in enumerate(look.words)
        if (other := re.sub(r"\beastward\b", "northward", re.sub(r"\bu\b", "v", words))) != words
        and other in look.words
        and not statistic_in(look.names[at])
        and (values := look.numbers(at)) is not None
        and (values.min() < 0 or look.height(at) or "eastward" in words)
    ]
    return [[at] for at in _headed(look, "wind_speed") if not any(at in pair for pair in pairs)] + pairs


def wind_columns(look: Look) -> list[int]:
    """Return the highest live wind that a hub may stand in, or a lower one that has a deviation."""
    if (answer := look.answer("wind_speed")) is not None:
        return answer
    if "wind" not in look.found:
        rivals = wind_rivals(look)
        look.found["wind"] = _best_wind(look) if len(rivals) > 1 else next(iter(rivals), [])
    return look.found["wind"]


def live_winds(look: Look) -> list[list[int]]:
    """Return the winds that are not empty, zero or frozen for much of the time."""
    rivals = wind_rivals(look)
    speeds = [speeds_of(look, own) for own in rivals]
    live = [np.sum((own[1:] > 0) & (np.diff(own) != 0)) for own in speeds]
    return [own for own, count in zip(rivals, live, strict=True) if count >= 0.6 * max(live)]


def _best_wind(look: Look) -> list[int]:
    rivals = live_winds(look)
    heights = [look.height(own[0]) or 0 for own in rivals]
    highest = max(HIGHEST_HUB, min(heights))
    top = max(height for height in heights if height <= highest)
    near = [(own, height) for own, height in zip(rivals, heights, strict=True) if 0.6 * top <= height <= top]
    return max(near, key=lambda one: (bool(top) and _deviation_at(look, one[1]), one[1]))[0]


def _deviation_at(look: Look, height: float) -> bool:
    return any(look.height(at) == height for at in all_for(look, "wind_std"))


def speeds_of(look: Look, wind: list[int], unit_of: int | None = None) -> Floats:
    """In m/s, as far as the headings tell. Without a unit of its own it takes that of column `unit_of`."""
    unit = look.unit(wind[0], "m/s") or (look.unit(unit_of, "m/s") if unit_of is not None else "")
    factor = conversion_factor(unit, "m/s") if kind_of(unit) == "speed" else 1.0
    return factor * (np.hypot(*map(look.values, wind[:2])) if len(wind) > 1 else look.values(wind[0]))


def beside(look: Look, role: str, wind: int) -> int | None:
    """The column of this role that belongs to that anemometer: of its height, or else the nearest to it."""
    if (answer := look.answer(role)) is not None:
        return next(iter(answer), None)
    height, own = look.height(wind), set(look.words[wind].split())

    def distance(at: int) -> tuple[float, bool, int]:
        other, words = look.height(at), set(look.words[at].split())
        fails = role == "wind_std" and deviation_fault(speeds_of(look, [wind]), speeds_of(look, [at], wind))
        return (
            abs(other - height) if other and height else 0,
            bool(fails),
            len(own - words) - len(own & words),
        )

    at = min(all_for(look, role), key=distance, default=None)
    return None if at is None or (role == "wind_std" and distance(at)[0]) else at
