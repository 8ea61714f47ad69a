"""What a file says of the turbines of a farm and of their wind, whatever its format."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from uq.arrays import Floats
from uq.errors import InputError

MOST_TURBINES = 1000
NOT_UTF8 = "It is not in UTF-8, and is read as Windows-1252. Check the turbines' names."
_MOST_SECTORS = 720


@dataclass(frozen=True, eq=False)
class Stated:
    """One turbine. What the file does not say is None, and one sector may stand for all.

    Sectors are equal and run clockwise from the bearing `first`. Intensities are fractions.
    """

    name: str
    x: float
    y: float
    diameter: float | None = None
    first: float = 0.0
    mean_wind_speed: float | None = None
    shares: Floats | None = None
    sector_means: Floats | None = None
    scale: Floats | None = None
    shape: Floats | None = None
    speeds: Floats | None = None  # the middles of the bins of `frequency` and the intensities
    frequency: Floats | None = None
    intensity: Floats | None = None
    intensity_std: Floats | None = None
    reference_intensity: Floats | None = None
    turbulence_correction: float | None = None
    shear: Floats | None = None
    density: float | None = None
    hub_height: float | None = None
    wind_height: float | None = None  # at which its wind is given, if not at the hub
    turbine_type: str | None = None
    commissioned: np.datetime64 | None = None


@dataclass(frozen=True, eq=False)
class StatedFarm:
    """`in_degrees` is None where the format takes either. `ratings` are keys of `[turbine]`."""

    kind: str
    turbines: list[Stated]
    in_degrees: bool | None
    ratings: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def numbers(raw: Any, at: str) -> Floats:
    """Nulls and empty cells are NaN."""

    def number(cell: Any) -> float:
        text = str(cell).strip().casefold()
        if text in ("none", "", "n/a", "na", "-", "null"):
            return np.nan
        return float(text.removesuffix("%").replace(",", ".")) / (100 if text.endswith("%") else 1)

    try:
        values = np.asarray(np.frompyfunc(number, 1, 1)(np.array(raw, dtype=object)), dtype=float)
    except (TypeError, ValueError):
        raise InputError("these are not numbers in rows of one length", "Correct them.", at=at) from None
    return np.where(np.isfinite(values), values, np.nan)


def one_number(raw: Any, at: str) -> float | None:
    values = numbers(raw, at)
    if values.size != 1:
        raise InputError("this is not one number", "Correct it.", at=at)
    return None if np.isnan(values).all() else float(values.item())


def first_bearing(bearings: Floats, at: str) -> float:
    """Of sectors that must be equal, clockwise, and cover the compass."""
    steps = np.diff(bearings) % 360
    if not 0 < len(bearings) <= _MOST_SECTORS or not np.allclose(steps, 360 / len(bearings), atol=0.6):
        remedy = "Give the middle of every sector in degrees, such as 0, 30, ... 330."
        raise InputError("these directions are not equal sectors of the whole compass", remedy, at=at)
    return float(bearings[0])


def as_fractions(intensity: Floats, typical: Floats | None = None) -> Floats:
    """Files give per cent or fractions, whatever their headings say. No `typical` fraction is above 0.6."""
    shown = intensity if typical is None else typical
    return intensity / (100 if (shown > 0).any() and np.median(shown[shown > 0]) > 0.6 else 1)
