"""netCDF, classic or version 4, as a table: a row for each time, at one point of a grid."""

import math
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from uq.errors import InputError
from uq.io.channels import damaged, folded, require_room, require_stored
from uq.io.formats import not_read
from uq.io.grids import Axis, nearest_point
from uq.io.options import DEFAULT_OPTIONS, ReadOptions
from uq.io.raw import Body, Kinds, RawTable

_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
# What netCDF leaves where nothing was written. Bytes have no such mark, since they may need every value.
_DEFAULT_FILLS = {"i2": -32767, "u2": 65535, "i4": -(2**31) + 1, "u4": 2**32 - 1, "i8": -(2**63) + 2}
_DEFAULT_FLOAT_FILL = 9.9e36
_VERSIONS = "expver"  # ERA5 has its final and its preliminary values side by side along it
_AXES = {"degrees_north": False, "degrees_east": True, "lat": False, "latitude": False}
_AXES |= {"lon": True, "longitude": True}


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import xarray

    try:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            classic = file.peek(3).startswith(b"CDF")
            # The times are left as numbers, for the one rule that every format's times follow.
            plain = dict.fromkeys(("decode_times", "decode_timedelta", "cache", "mask_and_scale"), False)
            plain["create_default_indexes"] = False  # or each axis is loaded, whatever size it claims
            with xarray.open_dataset(path, engine="scipy" if classic else "h5netcdf", **plain) as dataset:
                for variable in dataset.variables.values():
                    require_stored(variable.size, path)
                yield dataset
    except InputError:
        raise
    except Exception as error:  # its readers raise many kinds
        raise damaged(f"it is truncated, or not netCDF ({str(error)[:200]})") from None


def open_netcdf(path: Path, options: ReadOptions = DEFAULT_OPTIONS) -> RawTable:
    with _opened(path) as dataset:
        names = [str(name) for name in dataset.variables]
        units = [str(variable.attrs.get("units", "")) for variable in dataset.variables.values()]
        asked = {
            name: values[0]
            for name in names
            for own, values in options.rows
            if folded(own) == folded(name) and len(values) == 1
        }
        places, settled, point, km = _chosen(dataset, asked)
    notes = (f"the grid's nearest point is read: {point}, {km:,.1f} km away.",) * (km > 0.05)
    facts = {"format": "netCDF"} | ({"grid point": point} if point else {})
    return RawTable(names, units, partial(_read, path, names, places, settled, notes, options), facts)


def other_dimensions(path: Path, name: str) -> dict[str, np.ndarray]:
    """Return the coordinates, besides time, along which a variable has several values."""
    with _opened(path) as dataset:
        sizes = dataset.variables[name].sizes
        dims = {dim for dim, size in sizes.items() if size > 1} - _along(dataset, sizes) - {_VERSIONS}
        found = {axis.name: axis.values for axis in _axes(dataset) if set(axis.dims) & dims}
        dims -= {dim for own in found for dim in dataset.variables[own].dims}
        return found | {dim: decoded(dataset.variables[dim]) for dim in sorted(dims & set(dataset.variables))}


def read_variables(path: Path) -> dict[str, dict[str, Any]]:
    """Return each variable as windIO writes one in YAML, with its `data` and `dims`. Times stay unread."""
    with _opened(path) as dataset:
        if "time" in dataset.sizes:
            return {"time": {}}
        require_room(100 * sum(variable.size for variable in dataset.variables.values()), 1)
        return {
            str(name): {"data": decoded(variable).tolist(), "dims": list(variable.dims)}
            for name, variable in dataset.variables.items()
        }


def _axes(dataset: Any, among: Any = None) -> Iterator[Axis]:
    for name, variable in dataset.variables.items():
        is_longitude = _AXES.get(str(variable.attrs.get("units")), _AXES.get(str(name).lower()))
        is_fixed = not set(variable.dims) & _timed(dataset)  # a floating lidar's position is a signal
        if is_longitude is not None and is_fixed and (among is None or name in among):
            require_room(variable.size, 1)
            yield Axis(str(name), is_longitude, variable.dims, decoded(variable).astype(float))


def _chosen(dataset: Any, asked: Mapping[str, str]) -> tuple[dict[str, int], dict[str, str], str, float]:
    """Cuts the point out before it is read, since a whole grid may not fit in memory."""
    numbers = {}
    for name, text in asked.items():
        with suppress(ValueError):
            numbers[name] = float(text)
    wanted = {axis: numbers[axis.name] for axis in _axes(dataset, numbers)}
    places, point, km = nearest_point(wanted)
    settled = {axis.name: asked[axis.name] for axis in wanted}
    for name in numbers.keys() - settled.keys() - _timed(dataset):
        variable = dataset.variables[name]
        if variable.dims == (name,) and variable.dtype.kind in "fiu":
            for at in np.flatnonzero(np.isclose(decoded(variable), numbers[name], rtol=1e-6, atol=0))[:1]:
                places[name], settled[name] = int(at), asked[name]
    return places, settled, point, km


def _read(
    path: Path,
    names: list[str],
    places: dict[str, int],
    settled: dict[str, str],
    notes: tuple[str, ...],
    options: ReadOptions,
    positions: Kinds,
) -> Body:
    with _opened(path) as dataset:
        wanted = [names[at] for at in positions]
        chosen = {name: dataset.variables[name].isel(places, missing_dims="ignore") for name in wanted}
        sizes = {dim: size for variable in chosen.values() for dim, size in variable.sizes.items()}
        versions = sizes.pop(_VERSIONS) if _VERSIONS in sizes and _VERSIONS not in chosen else 0
        _require_one_place(dataset, chosen, sizes, options)
        rows = math.prod(sizes.values())
        require_room(rows * max(versions, 1), len(chosen))
        columns = [
            pa.chunked_array([pa.repeat(settled[name], rows)]) if name in settled else _column(own, sizes)
            for name, own in chosen.items()
        ]
        return Body(columns, np.arange(rows) + 1, warnings=notes)


def _timed(dataset: Any) -> set[str]:
    clocks = (one for one in dataset.variables.values() if " since " in str(one.attrs.get("units")))
    return {one.dims[0] for one in clocks if one.ndim == 1}


def _along(dataset: Any, sizes: Mapping[str, int]) -> set[str]:
    return set(sizes) & _timed(dataset) or {max(sizes, key=lambda name: sizes[name], default="")}


def _require_one_place(
    dataset: Any, chosen: dict[str, Any], sizes: dict[str, int], options: ReadOptions
) -> None:
    """Heights or points of a grid are never pooled unless a column that is read tells them apart."""
    told = {variable.dims[0] for variable in chosen.values() if variable.ndim == 1}
    if not (
        open_dims := [
            dim for dim, size in sizes.items() if size > 1 and dim not in told | _along(dataset, sizes)
        ]
    ):
        return
    choice = {axis.name: axis.values.ravel() for axis in _axes(dataset) if set(axis.dims) & set(open_dims)}
    covered = {dim for name in choice for dim in dataset.variables[name].dims}
    choice |= {dim: dataset[dim].values for dim in open_dims if dim not in covered}
    name, values = next(iter(choice.items()))
    shown = ", ".join(map(str, values[:6])) + (", ..." if len(values) > 6 else "")
    rows = dict(options.rows) | {own: (str(values[len(values) // 2]),) for own, values in choice.items()}
    spelt = options.spelt_rows({own: values[0] for own, values in rows.items()})
    nearest = " The nearest point of the grid is then read." * bool(covered)
    raise InputError(
        f"the variables vary along {name!r}, which has {len(values)} values ({shown})",
        f"For a table, choose one with {spelt}.{nearest} For a time series, cut it out first.",
    )


def decoded(variable: Any) -> np.ndarray:
    """Return the values, unpacked, with NaN for each that the netCDF and CF conventions call missing."""
    values, attributes = np.asarray(variable.values), variable.attrs
    values = values.astype(values.dtype.newbyteorder("="))
    if values.dtype.kind not in "fiu":
        return values
    kind, stored = values.dtype.str[1:], values.dtype
    marks = [*np.ravel(attributes.get("_FillValue", _DEFAULT_FILLS.get(kind, [])))]
    marks += [*np.ravel(attributes.get("missing_value", []))]
    with np.errstate(all="ignore"):
        missing = np.isin(values, [stored.type(m) if kind[0] == "f" else m for m in marks if np.isreal(m)])
    if kind[0] == "f":
        missing |= np.abs(values) > _DEFAULT_FLOAT_FILL
    elif str(attributes.get("_Unsigned")).lower() == "true":
        values = values.view(f"u{kind[1:]}")
    scale, offset = attributes.get("scale_factor"), attributes.get("add_offset")
    is_packed = scale is not None or offset is not None
    unpacked = values * np.float64(1 if scale is None else scale) + (offset or 0) if is_packed else values
    low, high = [*np.ravel(attributes.get("valid_range", [])), None, None][:2]
    for limit, beyond in (
        (attributes.get("valid_min", low), np.less),
        (attributes.get("valid_max", high), np.greater),
    ):
        if limit is not None and (limit := np.asarray(limit)).dtype.kind in "fiu":
            # CF states the range in the stored type. Many files state it in that of the unpacked values.
            is_unpacked = kind[0] != "f" and limit.dtype.kind == "f"
            own = limit.view(values.dtype) if limit.dtype == stored else limit
            missing |= beyond(unpacked if is_unpacked else values, own)
    return np.where(missing, np.nan, unpacked) if missing.any() else unpacked


def _column(variable: Any, sizes: dict[str, int]) -> pa.ChunkedArray:
    calendar = str(variable.attrs.get("calendar", "standard")).lower()
    if calendar not in _CALENDARS:
        raise not_read(f"netCDF with the calendar {calendar!r}", "Convert it to the standard calendar.")
    variable = variable.copy(data=decoded(variable))
    if _VERSIONS in variable.dims and _VERSIONS not in sizes:
        first, *later = (variable.isel({_VERSIONS: at}) for at in range(variable.sizes[_VERSIONS]))
        for other in later:
            first = first.fillna(other)
        variable = first
    column = pa.array(np.ravel(variable.set_dims(sizes).values), from_pandas=True)
    return pa.chunked_array([column.cast(pa.string()) if pa.types.is_binary(column.type) else column])
