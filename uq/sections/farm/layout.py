"""Reads the farm's file or table, and puts its turbines in metres."""

from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.engine.run import Run
from uq.engine.tables import in_table, load_table, table_headings
from uq.errors import InputError
from uq.io.def_format import read_def
from uq.io.raw import Kind, reading
from uq.io.site_conditions import MOST_TURBINES, Stated, StatedFarm, as_fractions, first_bearing
from uq.io.table import Column
from uq.io.windio import read_windio
from uq.sections.farm.schema import Farm
from uq.wind.positions import local_metres

_KINDS: dict[str, Kind] = {"turbine": "text", "turbine_type": "text", "commissioned": "time"}
_UNITS = {
    "hub_height": "m",
    "east": "m",
    "north": "m",
    "rotor_diameter": "m",
    "mean_wind_speed": "m/s",
    "weibull_scale": "m/s",
}
_ALSO = {
    "east": ["x", "easting"],
    "north": ["y", "northing"],
    "longitude": ["lon"],
    "latitude": ["lat"],
    "turbine": ["name"],
    "turbine_type": ["type", "model"],
}
_NO_TURBINES = ("total", "totals", "grand total", "sum", "summe", "gesamt", "mean", "average")
_WIDEST_FARM_DEGREES = 3.0


def read_farm(run: Run, farm: Farm) -> StatedFarm | None:
    if not farm.has_layout:
        return None
    if farm.positions is not None:
        stated = StatedFarm("positions", [Stated(name, *at) for name, at in farm.positions.items()], False)
    elif farm.file is None:
        stated = _from_table(run, farm)
    else:
        path = run.files.path(farm.file, "farm.file")
        with reading(path):
            stated = _from_file(run, path)
        run.files.understood(
            "farm.file", {"source": path.name, "format": stated.kind, "turbines": f"{len(stated.turbines):,}"}
        )
        run.out.warn("farm-file-reading", *(f"{path.name}: {text}" for text in stated.warnings))
    names = Counter(one.name for one in stated.turbines)
    if not 0 < len(stated.turbines) <= MOST_TURBINES:
        raise InputError(f"the farm has {len(stated.turbines):,} turbines", f"Give 1 to {MOST_TURBINES:,}.")
    for name in (name for name, count in names.items() if count > 1):
        raise InputError(f"the turbine {name!r} is listed twice", "List each once.")
    for name in (name for name in names if name.casefold().rstrip(":") in _NO_TURBINES):
        raise InputError(f"the row {name!r} is no turbine", "Remove it from the list.")
    return stated


def _from_file(run: Run, path: Path) -> StatedFarm:
    suffixes = {suffix.lower() for suffix in path.suffixes}
    if suffixes & {".yaml", ".yml"}:
        return read_windio(path, run.files.record)
    if suffixes & {".csv", ".parquet", ".tsv"}:
        raise InputError("this is a table, and no file of site conditions", "Give it as farm.table.")
    return run.cached("site conditions", path, lambda: read_def(path))


def _from_table(run: Run, farm: Farm) -> StatedFarm:
    named = {role: name for role, name in farm.columns if name is not None}
    usual = {
        role: [role, role.replace("_", " "), *_ALSO.get(role, [])]
        for role, name in farm.columns
        if name is None
    }
    found = table_headings(run, farm, "farm", [*named.values(), *(n for own in usual.values() for n in own)])
    for role, names in usual.items():
        if free := [name for name in names if name in found and name not in named.values()]:
            named[role] = free[0]
    in_degrees = bool(farm.columns.longitude) or not {"east", "north"} <= named.keys()
    axes = ("longitude", "latitude") if in_degrees else ("east", "north")
    is_named = "turbine" in named or farm.turbine is not None
    if not (is_named and set(axes) <= named.keys()):
        remedy = "Name turbine, with east and north or with longitude and latitude."
        raise InputError("the turbines' names or positions are not found", remedy, at="farm.columns")
    named = {
        role: name
        for role, name in named.items()
        if role in axes or role not in ("east", "north", "longitude", "latitude")
    }
    columns = {
        role: Column(name, _KINDS.get(role, "number"), _UNITS.get(role), required=False)
        for role, name in named.items()
    }
    table = load_table(run, farm, columns, "farm", series=False)
    with in_table(table):
        frame = table.frame.dropna(how="all")
        frame = frame if "turbine" in frame else frame.assign(turbine=farm.turbine)
        for role in ("turbine", *axes):
            for row in frame.index[frame[role].isna()][:1]:
                raise InputError(f"this row has no {role}", "Give it.", at=f"row {row}")
        turbines = [_turbine(str(name), rows, axes) for name, rows in frame.groupby("turbine", sort=False)]
    return StatedFarm("table", turbines, in_degrees or None)


def _turbine(name: str, rows: pd.DataFrame, axes: tuple[str, str]) -> Stated:
    at, first = f"turbine {name}", 0.0
    if "sector" in rows and rows["sector"].notna().any():
        rows = rows.assign(sector=rows["sector"] % 360).sort_values("sector")
        first = first_bearing(rows["sector"].to_numpy(), at)
        if "share" not in rows:
            raise InputError("sectors need their shares of the time", "Name farm.columns.share.", at=at)
    elif len(rows) > 1:
        raise InputError("it is listed twice", "List each turbine once, or name farm.columns.sector.", at=at)

    def column(role: str) -> Any:
        if role not in rows or rows[role].isna().all():
            return None
        if rows[role].isna().any():
            raise InputError(f"some sectors have no {role}", "Give it for all of them.", at=at)
        return rows[role].to_numpy(float)

    def single(role: str) -> Any:
        values = column(role)
        if values is not None and np.ptp(values) > 0 and role != "density":
            raise InputError(f"its rows differ in {role}", "Give the same in each.", at=at)
        return None if values is None else float(values.mean())

    def label(role: str) -> Any:
        values = rows[role].dropna().unique() if role in rows else []
        if len(values) > 1:
            raise InputError(f"its rows differ in {role}", "Give the same in each.", at=at)
        return values[0] if len(values) else None

    intensity, day = column("reference_intensity"), label("commissioned")
    return Stated(
        name, single(axes[0]), single(axes[1]), single("rotor_diameter"), first, shares=column("share"),
        scale=column("weibull_scale"), sector_means=column("mean_wind_speed"), shape=column("weibull_shape"),
        reference_intensity=None if intensity is None else as_fractions(intensity), shear=column("shear"),
        density=single("density"), hub_height=single("hub_height"), turbine_type=label("turbine_type"),
        commissioned=None if day is None else np.datetime64(day),
    )  # fmt: skip


def in_metres(run: Run, stated: StatedFarm) -> Floats:
    """No two turbines stand a few metres apart, so a farm that small is in degrees."""
    points = np.array([[one.x, one.y] for one in stated.turbines])
    if stated.kind == "positions":
        return points
    small = np.abs(points).max() <= 360 and np.ptp(points, axis=0).max() < _WIDEST_FARM_DEGREES
    if not (stated.in_degrees or small):
        away = np.hypot(*(points - np.median(points, axis=0)).T)
        if away.max() > 111e3 * _WIDEST_FARM_DEGREES:
            name = stated.turbines[int(away.argmax())].name
            cause = f"the turbine {name!r} stands {away.max() / 1e3:,.0f} km from the middle of the farm"
            raise InputError(cause, "Check its position, or remove its row if that holds a total.")
        return points
    if np.abs(points[:, 1]).max() > 90 >= np.abs(points[:, 0]).max():
        run.out.warn(
            "farm-file-reading",
            "The farm's latitudes lie beyond 90 degrees, so they are taken as swapped with the longitudes.",
        )
        points = points[:, ::-1]
    metres = local_metres(*points.T)
    if np.abs(points[:, 1]).max() > 90 or np.abs(metres).max() > 111e3 * _WIDEST_FARM_DEGREES:
        raise InputError(
            "these are not the degrees of one farm", "Check them; name metres as east and north."
        )
    if len(points) > 1 and not stated.in_degrees:
        run.out.assume("The farm's positions are taken as degrees of longitude and latitude.")
    return metres
