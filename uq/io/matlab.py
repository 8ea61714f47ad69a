"""MATLAB files as a table: each vector is a column, and so is each column of a matrix."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pyarrow as pa

from uq.errors import InputError
from uq.io.channels import damaged, require_room
from uq.io.formats import not_read
from uq.io.hdf5 import HDF5_FAULTS, require_self_contained
from uq.io.mat5 import OBJECT, read_variables
from uq.io.raw import Body, Kinds, RawTable

_NAMES = (
    "names",
    "channels",
    "channelnames",
    "channel_names",
    "labels",
    "colheaders",
    "columns",
    "header",
    "outlist",
)
_UNITS = ("units", "unit", "channelunits", "channel_units")
_VALUES = ("values", "data", "value")  # the samples of a structure that is one channel
_MOST_COLUMNS, _DEEPEST = 10_000, 8


@dataclass(frozen=True)
class _Column:
    path: tuple[str, ...]
    unit: str
    length: int
    load: Callable[[], Any]


@dataclass(frozen=True)
class _Stored:
    """An array of a version 7.3 file, which stays there until a column of it is wanted."""

    file: Path
    name: str
    shape: tuple[int, ...]

    def __getitem__(self, index: tuple[Any, Any]) -> np.ndarray:
        try:
            with h5py.File(self.file, "r") as file:
                return file[self.name][index[::-1]]
        except HDF5_FAULTS as error:
            raise damaged(f"{self.name} cannot be read ({error})") from None


def open_matlab(path: Path) -> RawTable:
    variables = _hdf5_variables(path) if h5py.is_hdf5(path) else read_variables(path)
    columns = list(_columns(variables, ()))
    if not columns and any(value is OBJECT for value in variables.values()):
        remedy = "Save its columns as plain vectors, with datenum for the times; or use writetable."
        raise not_read("a MATLAB table, timetable or other object", remedy)
    if not columns:
        raise InputError("this MATLAB file holds no vector of numbers", "Save each channel as a vector.")
    # The shortest name that is unique: Mx, or else run.Mx.
    last = [column.path[-1] for column in columns]
    names = [
        name if last.count(name) == 1 else ".".join(one.path) for name, one in zip(last, columns, strict=True)
    ]

    def read(positions: Kinds) -> Body:
        lengths = {columns[at].length: names[at] for at in positions}
        if len(lengths) > 1:
            found = " and ".join(f"{name!r} has {length:,}" for length, name in lengths.items())
            raise InputError(f"the vectors differ in length: {found}", "Choose vectors of one length.")
        require_room(rows := max(lengths, default=0), len(positions))
        return Body([_as_arrow(columns[at].load()) for at in positions], np.arange(rows) + 1)

    aliases = {".".join(column.path): at for at, column in enumerate(columns)}
    return RawTable(names, [column.unit for column in columns], read, {"format": "MATLAB"}, aliases=aliases)


def _as_arrow(values: Any) -> pa.ChunkedArray:
    with np.errstate(invalid="ignore"):
        return pa.chunked_array(
            [pa.array(values if isinstance(values, list) else np.asarray(values, dtype=float))]
        )


def _texts(value: Any) -> list[str] | None:
    """Of a character array, or of a cell array of them."""
    if not isinstance(value, list):
        return None
    flat = [
        item[0] if isinstance(item, list) and len(item) == 1 else item or ""
        for item in value
        if not hasattr(item, "shape")
    ]
    return flat if len(flat) == len(value) and all(isinstance(item, str) for item in flat) else None


def _beside(fields: Mapping[str, Any], keys: tuple[str, ...], count: int) -> list[str] | None:
    lists = (_texts(value) for key, value in fields.items() if key.lower() in keys)
    return next((texts for texts in lists if texts and len(texts) == count), None)


def _columns(fields: Mapping[str, Any], above: tuple[str, ...]) -> Iterator[_Column]:
    for name, value in fields.items():
        if isinstance(value, dict):
            yield from _columns(value, (*above, name))
        elif texts := _texts(value):
            if len(texts) > 1 and name.lower() not in _NAMES + _UNITS:
                yield _Column((*above, name), "", len(texts), partial(list, texts))
        elif isinstance(value, list):
            for number, member in enumerate(value[:_MOST_COLUMNS], 1):
                yield from _columns({f"{name}{number}": member}, above)
        elif (
            len(getattr(value, "shape", ())) == 2
            and 0 < min(value.shape) <= _MOST_COLUMNS
            and max(value.shape) > 1
        ):
            yield from _of_matrix(value, name, fields, above)


def _of_matrix(
    matrix: Any, name: str, fields: Mapping[str, Any], above: tuple[str, ...]
) -> Iterator[_Column]:
    """Samples run along the longer side. Lists of names and units beside the matrix label its columns."""
    count, length = sorted(matrix.shape)
    is_channel = count == 1 and bool(above) and name.lower() in _VALUES
    labels = _beside(fields, (*_NAMES, "name", "label"), count) if count > 1 or is_channel else None
    units = _beside(fields, _UNITS, count) if count > 1 or is_channel else None
    for at in range(count):
        index = (slice(None), at) if matrix.shape[0] == length else (at, slice(None))
        own = (*above, name if count == 1 else f"{name}_{at + 1}")
        path = (*above, labels[at]) if labels and labels[at] else above if is_channel else own
        yield _Column(path, units[at] if units else "", length, partial(matrix.__getitem__, index))


def _hdf5_variables(path: Path) -> dict[str, Any]:
    require_self_contained(path)
    try:
        with h5py.File(path, "r") as file:
            return {name: _from_hdf5(file[name], path, 0) for name in file if not name.startswith("#")}
    except HDF5_FAULTS as error:
        raise damaged(f"it is truncated, or not a MATLAB file ({error})") from None


def _from_hdf5(node: Any, path: Path, depth: int) -> Any:
    if depth > _DEEPEST or {"MATLAB_empty", "MATLAB_sparse"} & set(node.attrs):
        return None
    if "MATLAB_object_decode" in node.attrs:
        return OBJECT
    if isinstance(node, h5py.Group):
        return {name: _from_hdf5(node[name], path, depth + 1) for name in node}
    kind = np.bytes_(node.attrs.get("MATLAB_class", b"double"))
    if kind not in (b"char", b"cell"):
        return _Stored(path, node.name, node.shape[::-1]) if node.dtype.kind in "fiu" else None
    if node.size > _MOST_COLUMNS:
        return None
    if kind == b"char":
        return ["".join(map(chr, row)).strip() for row in np.atleast_2d(node[()]).T.tolist()]
    return [_from_hdf5(node.file[reference], path, depth + 4) for reference in node[()].ravel()]
