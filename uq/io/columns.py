"""Finds the columns that a stage wants, and holds what is read from them."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from uq.io.cells import surely_has_points
from uq.io.date_parts import join_parts
from uq.io.options import ReadOptions
from uq.io.raw import Body, Cells, Kind, RawTable
from uq.io.units import kind_of

_ROWS_WORTH_THREADS = 200_000
JOIN = " + "  # "Date + Time" names two columns that make one time, and "u + v" two that make one wind


@dataclass(frozen=True)
class Column:
    """A column that a stage wants. The roles "time" and "turbine" drive sorting, filters and duplicates."""

    name: str
    kind: Kind = "number"
    unit: str | None = None  # convert to this; None keeps the file's
    required: bool = True  # a row without it is left out and counted; otherwise it holds NaN
    plausible: tuple[float, float] | None = None  # values outside count as missing
    may_freeze: bool = False  # a sensor: long runs of one value are counted and reported
    ignored: str = ""  # a pattern of what may stand beside a number, and is passed over

    @property
    def parts(self) -> list[str]:
        """Without spaces around it, a plus may be part of a name, as in "Time (UTC+1)"."""
        parts = self.name.split(JOIN) if JOIN in self.name else re.split(r"\s*\+\s*(?=[^\W\d])", self.name)
        return parts if all(parts) else [self.name]

    @property
    def measures(self) -> str | None:
        return kind_of(self.unit or "")


@dataclass
class Parsed:
    """The wanted columns by role, with every row still in. Text is held as places among its labels."""

    rows: NDArray[np.int64]
    values: dict[str, NDArray[Any]] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    facts: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    stated: dict[str, str] = field(default_factory=dict)  # each number's unit in the file; "" if it has none
    date_order: str = ""  # where it mattered
    rows_read: int = 0
    skipped: Counter[str] = field(default_factory=Counter)  # rows that hold no record, by kind

    def missing(self, role: str) -> NDArray[np.bool_]:
        return self.values[role] < 0 if role in self.labels else np.isnan(self.values[role])

    def keep(self, which: NDArray[Any]) -> None:
        places = np.flatnonzero(which) if which.dtype == bool else which
        arrays = [self.rows, *self.values.values()]
        self.rows, *kept = by_column(lambda values: values.take(places), arrays, len(places))
        self.values = dict(zip(self.values, kept, strict=True))


def by_column(function: Callable[[Any], Any], items: Sequence[Any], rows: int) -> list[Any]:
    """In order. The columns of a long table are worked on side by side, as Arrow parses them."""
    if rows < _ROWS_WORTH_THREADS:
        return list(map(function, items))
    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        return list(pool.map(function, items))


def positions_of(raw: RawTable, column: Column) -> list[int]:
    joined = (column.kind == "time" or column.measures in ("speed", "angle")) and not raw.has(column.name)
    return [raw.find(name) for name in (column.parts if joined else [column.name])]


def read_cells(
    raw: RawTable, wanted: Sequence[tuple[list[int], Kind]], options: ReadOptions
) -> tuple[list[Cells], Body]:
    """The cells of each wanted column, which is given by its positions and its kind."""
    uses = Counter(position for positions, _ in wanted for position in positions)
    kinds: dict[int, Kind | None] = dict.fromkeys(uses)
    points = surely_has_points(raw, options)
    for (position, *others), kind in wanted:
        if not others and uses[position] == 1 and (points or kind != "number"):
            kinds[position] = kind
    body = raw.read(kinds)
    by_position = dict(zip(kinds, body.columns, strict=True))
    return [_joined(raw, [by_position[at] for at in group], group, body) for group, _ in wanted], body


def _joined(raw: RawTable, parts: list[pa.ChunkedArray], positions: list[int], body: Body) -> Cells:
    names = [raw.names[position] or str(position + 1) for position in positions]
    return Cells(JOIN.join(names), parts[0] if len(parts) == 1 else join_parts(parts, names), body.rows)
