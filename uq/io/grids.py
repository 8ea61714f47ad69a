"""Chooses the point of a grid that lies nearest to a place."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from uq.arrays import Floats
from uq.errors import InputError

_KM_PER_DEGREE = 111.2
_LONE_POINT_REACH = 0.5  # degrees


@dataclass(frozen=True, eq=False)
class Axis:
    """A latitude or a longitude in degrees, over one dimension or, in a projected grid, two."""

    name: str
    is_longitude: bool
    dims: tuple[str, ...]
    values: Floats

    def offsets(self, wanted: float) -> Floats:
        """Longitudes from 0 to 360 and from -180 to 180 are the same."""
        return (self.values - wanted + 180) % 360 - 180 if self.is_longitude else self.values - wanted

    @property
    def spacing(self) -> float:
        steps = [np.abs((np.diff(self.values, axis=at) + 180) % 360 - 180) for at in range(self.values.ndim)]
        return max((float(np.nanmedian(own)) for own in steps if own.size), default=_LONE_POINT_REACH)


def nearest_point(wanted: Mapping[Axis, float]) -> tuple[dict[str, int], str, float]:
    """Return the index along each dimension, the point in words, and its distance in km."""
    latitude = next((value for axis, value in wanted.items() if not axis.is_longitude), 0.0)
    scales = {axis: np.cos(np.radians(latitude)) if axis.is_longitude else 1.0 for axis in wanted}
    places: dict[str, int] = {}
    for dims in dict.fromkeys(axis.dims for axis in wanted):
        squares = sum(
            (scales[axis] * axis.offsets(at)) ** 2 for axis, at in wanted.items() if axis.dims == dims
        )
        best = np.unravel_index(np.argmin(np.nan_to_num(squares, nan=np.inf)), np.shape(squares))
        places |= dict(zip(dims, map(int, best), strict=True))
    words, square = [], 0.0
    for axis, value in wanted.items():
        index = tuple(places[dim] for dim in axis.dims)
        offset, found = float(axis.offsets(value)[index]), float(axis.values[index])
        if not abs(offset) <= axis.spacing:
            span = f"{np.nanmin(axis.values):g} to {np.nanmax(axis.values):g}"
            cause = f"the {axis.name} {value:g} lies outside the grid, which runs from {span}"
            raise InputError(cause, "Check that latitude and longitude are not swapped.")
        words.append(f"{axis.name} {found:g}")
        square += (scales[axis] * offset) ** 2
    return places, ", ".join(words), float(_KM_PER_DEGREE * square**0.5)
