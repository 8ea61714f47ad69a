"""A plant in windIO's YAML: a wind energy system, or a wind farm alone."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from uq.arrays import Floats
from uq.errors import InputError
from uq.io.formats import format_of
from uq.io.options import DEFAULT_OPTIONS
from uq.io.raw import reading
from uq.io.site_conditions import (
    NOT_UTF8,
    Stated,
    StatedFarm,
    as_fractions,
    first_bearing,
    numbers,
    one_number,
)
from uq.io.text import read_text

_DIMS = ("wind_turbine", "wind_direction", "wind_speed")
_MOST_INCLUDES = 50


@dataclass(frozen=True)
class _Include:
    path: Path


class _Plant:
    """Follows an `!include` only when its content is wanted. `opened` is told of each file."""

    def __init__(self, opened: Callable[[Path], object]) -> None:
        self._opened, self._files = opened, dict[Path, Any]()
        self.warnings: list[str] = []

    def at(self, node: Any, *keys: str) -> Any:
        for _ in range(_MOST_INCLUDES):
            if not isinstance(node, _Include):
                return (
                    self.at(node.get(keys[0]), *keys[1:])
                    if keys and isinstance(node, dict)
                    else None
                    if keys
                    else node
                )
            if node.path not in self._files:
                self._files[node.path] = self._load(node.path)
            node = self._files[node.path]
        raise InputError("its files include each other without end", "Remove one !include.")

    def _load(self, path: Path) -> Any:
        from uq.io.yaml_text import load_yaml

        with reading(path):
            self._opened(path)
            if path.suffix.lower() == ".nc":
                from uq.io.netcdf import read_variables

                if format_of(path) != "netCDF":
                    raise InputError("this is not netCDF", "Give the wind resource in netCDF or in YAML.")
                return read_variables(path)
            text = read_text(path, DEFAULT_OPTIONS)
            self.warnings += [NOT_UTF8] * text.guessed
            return load_yaml(
                bytes(text.data), lambda name: _Include(Path(os.path.normpath(path.parent / name)))
            )


def read_windio(path: Path, opened: Callable[[Path], object]) -> StatedFarm:
    plant = _Plant(opened)
    top, warnings = plant.at(_Include(path)), plant.warnings
    listed = plant.at(top, "wind_farm") or top
    farms = listed if isinstance(listed, list) and listed else [listed]
    placed = [_placed(plant, farm) for farm in farms]
    names, x, y, kinds = ([item for own in part for item in own] for part in zip(*placed, strict=True))
    if len(farms) > 1:
        warnings.append(f"Its {len(farms)} farms are taken as one, so that each stands in the others' wakes.")
    if len(farms) > 1 and len(set(names)) < len(names):
        titles = [plant.at(farm, "name") or f"farm {number}" for number, farm in enumerate(farms, 1)]
        names = [f"{title} {name}" for title, own in zip(titles, placed, strict=True) for name in own[0]]
    kinds = [next(other for other in kinds if other is kind or other == kind) for kind in kinds]
    if len({id(kind) for kind in kinds}) > 1:
        warnings.append(
            "Its turbines are of several types, and all take the thrust and the ratings of the first."
        )
    resource = plant.at(top, "site", "energy_resource", "wind_resource")
    winds = _winds(plant, resource, len(x), warnings) if resource else [{}] * len(x)
    height = _wind_height(plant, resource) if resource else None
    turbines = [
        Stated(name, east, north, wind_height=height, **_machine(plant, kind, kinds), **wind)
        for name, east, north, kind, wind in zip(names, x, y, kinds, winds, strict=True)
    ]
    return StatedFarm("windIO", turbines, None, _ratings(plant, kinds[0]) if kinds else {}, warnings)


def _placed(plant: _Plant, farm: Any) -> tuple[list[str], Floats, Floats, list[Any]]:
    """Return the names, the positions and the types of one farm's turbines."""
    layouts = plant.at(farm, "layouts")
    if isinstance(layouts, dict):
        layouts = [layouts] if "coordinates" in layouts else list(layouts.values())
    if not isinstance(layouts, list) or not layouts:
        raise InputError("it has no layouts", "Give the file of a windIO wind energy system or wind farm.")
    if len(layouts) > 1:
        plant.warnings.append(f"It has {len(layouts)} layouts, of which the first is used.")
    x, y = (numbers(plant.at(layouts[0], "coordinates", axis), f"coordinates.{axis}") for axis in "xy")
    names = plant.at(layouts[0], "turbine_identifiers") or [f"T{number + 1}" for number in range(x.size)]
    if x.ndim != 1 or x.shape != y.shape or np.isnan(x + y).any() or np.shape(names) != x.shape:
        raise InputError(
            "x, y and any identifiers do not pair up", "Give one of each for every turbine.", at="layouts"
        )
    return list(map(str, names)), x, y, _kinds(plant, farm, layouts[0], len(x))


def _wind_height(plant: _Plant, resource: Any) -> float | None:
    for keys in (("reference_height",), ("height",), ("shear", "h_ref")):
        raw = plant.at(resource, *keys)
        heights = numbers(plant.at(raw, "data") if isinstance(raw, dict) else raw, ".".join(keys))
        if heights.size == 1 and not np.isnan(heights).all():
            return float(heights.item())
    return None


def _machine(plant: _Plant, kind: Any, kinds: list[Any]) -> dict[str, Any]:
    distinct = list(dict.fromkeys(map(id, kinds)))
    unnamed = f"type {distinct.index(id(kind)) + 1}" if len(distinct) > 1 else None
    return {
        "diameter": one_number(plant.at(kind, "rotor_diameter"), "rotor_diameter"),
        "hub_height": one_number(plant.at(kind, "hub_height"), "hub_height"),
        "turbine_type": str(name) if (name := plant.at(kind, "name")) else unnamed,
    }


def _kinds(plant: _Plant, farm: Any, layout: Any, count: int) -> list[Any]:
    known, used = plant.at(farm, "turbine_types"), plant.at(layout, "turbine_types")
    if not isinstance(known, dict) or not isinstance(used, list):
        return [plant.at(farm, "turbines")] * count
    by_name = {str(key): plant.at(kind) for key, kind in known.items()}
    if len(used) != count or not all(str(key) in by_name for key in used):
        raise InputError("not every turbine has a known type", "Give one for each.", at="turbine_types")
    return [by_name[str(key)] for key in used]


def _ratings(plant: _Plant, turbine: Any) -> dict[str, Any]:
    ratings: dict[str, Any] = {
        key: one_number(plant.at(turbine, "performance", name), name)
        for key, name in (("cut_in", "cutin_wind_speed"), ("cut_out", "cutout_wind_speed"))
    }
    curve = plant.at(turbine, "performance", "Ct_curve")
    if curve is not None:
        speeds, values = (numbers(plant.at(curve, key), key) for key in ("Ct_wind_speeds", "Ct_values"))
        if (
            speeds.ndim != 1
            or speeds.shape != values.shape
            or not np.all(np.diff(speeds) >= 0)
            or not np.all(values >= 0)
        ):
            raise InputError("this is no curve", "Give a value for each of rising speeds.", at="Ct_curve")
        ratings["thrust_curve"] = list(zip(speeds.tolist(), values.tolist(), strict=True))
    return {key: value for key, value in ratings.items() if value}


def _winds(plant: _Plant, resource: Any, count: int, warnings: list[str]) -> list[dict[str, Any]]:
    def axis(key: str) -> Floats:
        raw = plant.at(resource, key)
        return np.ravel(numbers(plant.at(raw, "data") if isinstance(raw, dict) else raw, key))

    if plant.at(resource, "time") is not None:
        warnings.append("Its wind is a time series, which is not read. Give that as the table of [site].")
        return [{}] * count
    bearings, speeds = axis("wind_direction"), axis("wind_speed")
    sizes = (count, len(bearings), len(speeds))

    def field(key: str, raw: Any = None) -> Floats | None:
        """As (turbines, sectors or 1, speeds or 1)."""
        if (raw := plant.at(resource, key) if raw is None else raw) is None:
            return None
        values = numbers(plant.at(raw, "data") if isinstance(raw, dict) else raw, key)
        dims = plant.at(raw, "dims") or []
        if not isinstance(dims, list) or not all(dims.count(dim) == 1 and dim in _DIMS for dim in dims):
            raise InputError(f"it varies over {dims}", f"Give it over any of {', '.join(_DIMS)}.", at=key)
        places = [_DIMS.index(dim) for dim in dims]
        if values.shape != tuple(sizes[at] for at in places) or np.isnan(values).any():
            raise InputError("its data do not fill its dims", "Give a number for each.", at=key)
        shape = [size if at in places else 1 for at, size in enumerate(sizes)]
        return np.broadcast_to(values.transpose(np.argsort(places)).reshape(shape), (count, *shape[1:]))

    shares, table, intensity = (
        field("sector_probability"),
        field("probability"),
        field("turbulence_intensity"),
    )
    if table is not None and table.shape[2] < 2:
        warnings.append("Its wind has one speed only, so just its directions are used.")
        shares, table = table, None
    elif table is not None and shares is not None:  # each sector's speeds are then given that sector
        table = shares * table / np.maximum(table.sum(axis=2, keepdims=True), 1e-300)
    if table is not None and speeds[0] - (speeds[1] - speeds[0]) / 2 > 1:
        warnings.append(f"Its probabilities start at {speeds[0]:g} m/s and are scaled to fill the year.")
    if np.isnan(speeds).any():
        speeds = np.array([10.0])
    if intensity is not None:
        intensity = np.broadcast_to(as_fractions(intensity), (*intensity.shape[:2], len(speeds)))
    by_sector = {"shares": shares, "scale": field("weibull_a"), "shape": field("weibull_k")}
    by_sector["shear"] = field("shear.alpha", plant.at(resource, "shear", "alpha"))
    found = {key: None if own is None else own[:, :, 0] for key, own in by_sector.items()}
    found |= {"frequency": table, "intensity": intensity}
    density = field("density")
    common = {
        "speeds": speeds,
        "first": 0.0 if np.isnan(bearings).all() else first_bearing(bearings, "wind_direction"),
    }
    return [
        common
        | {key: own[at] for key, own in found.items() if own is not None}
        | ({} if density is None else {"density": float(density[at].mean())})
        for at in range(count)
    ]
