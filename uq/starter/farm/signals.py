"""The columns of a farm's tables that only a farm's study reads."""

import re

import numpy as np

from uq.io.words import INTENSITY, says
from uq.starter.columns import all_for, first_for, named, wind_columns
from uq.starter.look import Look
from uq.starter.wind import goes_round, wind_of

_SYMBOL_OF_SIGMA = r"^s( ?u)?$|^sigma ?[u1]$"
_SYMBOL_OF_DIRECTION = r"^(th|theta|phi)$"
_INPUTS = {
    "turbulence_intensity": (rf"{INTENSITY}|^i$", 0, 100),
    "shear": (r"shear( exponent)?$|^alpha$|pl ?exp|shear exp\w*|\w*scherung|hohenexponent", -1, 1.5),
    "density": (r"density|rho|air ?dens\w*|dens|\w*dichte", 0.6, 1.7),
}


def numbers_named(look: Look, pattern: str, low: float = -np.inf, high: float = np.inf) -> int | None:
    """The first column of numbers with such a heading whose median lies in this range."""
    for at, words in enumerate(look.words):
        values = look.numbers(at) if says(words, pattern) else None
        if values is not None and low <= np.median(values) <= high:
            return at
    return None


def wind_with_deviation(look: Look) -> dict[str, str]:
    """A column that bears only the deviation's symbol must also have its size."""
    columns, wind = wind_of(look), wind_columns(look)
    speeds = look.numbers(wind[0]) if len(wind) == 1 else None
    if "wind_std" not in columns and speeds is not None:
        usual = float(np.median(speeds))
        if (at := numbers_named(look, _SYMBOL_OF_SIGMA, 0.02 * usual, 0.4 * usual)) is not None:
            columns["wind_std"] = look.name(at)
    return columns


def direction_of(look: Look) -> int | None:
    """Where the wind comes from. That is neither the nacelle's heading nor the vane's angle to it."""
    symbol = numbers_named(look, _SYMBOL_OF_DIRECTION)
    fitting = [*all_for(look, "direction"), *([] if symbol is None else [symbol])]
    return next((at for at in fitting if not says(look.words[at], "yaw") and is_bearing(look, at)), None)


def is_bearing(look: Look, at: int) -> bool:
    """An angle to the nacelle stays near 0 on both sides, whether it is written as -5 or as 355."""
    values = look.numbers(at)
    if values is None or not goes_round(look, at):
        return False
    degrees = np.degrees(values) if look.unit(at) == "rad" else values
    return bool(np.median(np.abs((degrees + 180) % 360 - 180)) > 15)


def set_point_of(look: Look) -> int | None:
    """One without a unit counts only if it is of the size of the power, and so no percentage."""
    at, power = first_for(look, "set_point"), first_for(look, "power")
    if at is None or power is None or look.unit(at, "kW") == "%":
        return None
    limits, powers = look.numbers(at), look.numbers(power)
    assert limits is not None and powers is not None
    top = np.quantile(powers, 0.99)
    return at if look.unit(at, "kW") or 0.5 * top < np.quantile(limits, 0.99) < 4 * top else None


def simulated_inputs(look: Look) -> dict[str, str]:
    """Those that a farm can give to a load response. One that never varies explains nothing."""
    columns = wind_with_deviation(look)
    for role, (pattern, low, high) in _INPUTS.items():
        at = numbers_named(look, pattern, low, high)
        is_known = role == "turbulence_intensity" and "wind_std" in columns
        if at is not None and not is_known and np.ptp(np.asarray(look.numbers(at))) > 0:
            columns[role] = look.name(at)
    return columns | named(look, "state")


def other_columns(look: Look, used: list[str]) -> list[str]:
    """The headings that none of these names stands for."""
    taken = {look.position(part) for name in used for part in (name, *re.split(r" \+ ", name))}
    return [repr(name[:40]) for at, name in enumerate(look.names) if name and at not in taken]
