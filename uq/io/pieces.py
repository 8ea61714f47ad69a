"""Cuts the files of a large table into the rows of each turbine, so that one turbine is read at a time."""

import pickle
import uuid
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from uq.io.cells import plain_label, to_labels
from uq.io.columns import Column, positions_of
from uq.io.delimited import open_text
from uq.io.formats import format_of
from uq.io.options import ReadOptions, Selection
from uq.io.parquet import batches_of
from uq.io.raw import Body, Cells, Kinds, RawTable, counted, no_rows, reading
from uq.io.selection import extra_columns
from uq.io.sources import open_table, plain_column
from uq.io.turbines import turbine_in_title

_ROWS_AT_ONCE, _ROWS_A_TASK = 500_000, 2_000_000
_TEXT_ROW_BYTES = 70
_PACKING = 5  # how much gzip, Parquet and a workbook shrink a table of records


@dataclass(frozen=True)
class Piece:
    """The cells of one turbine in one file, as the file holds them and with their own row numbers."""

    path: Path
    heading: RawTable
    parts: tuple[str, ...]
    warnings: tuple[str, ...] = ()

    def open(self) -> RawTable:
        return replace(self.heading, read=self._read)

    def _read(self, kinds: Kinds) -> Body:
        tables = []
        for part in self.parts:
            with Path(part).open("rb") as file:
                while file.peek(1):
                    tables.append(pickle.load(file))
        table = pa.concat_tables(tables)
        return Body([table[str(at)] for at in kinds], table["row"].to_numpy(), warnings=self.warnings)


@dataclass(frozen=True)
class Cut:
    """A file, or some row groups of a Parquet file, and the turbine that the study gives it."""

    path: Path
    turbine: str | None
    groups: range | None = None


def unpacked_bytes(path: Path) -> int:
    """Return about how much text a file stands for, without unpacking it."""
    with path.open("rb") as file:
        is_packed = file.read(4).startswith((b"\x1f\x8b", b"PAR1", b"PK\x03\x04"))
    return path.stat().st_size * (_PACKING if is_packed else 1)


def rows_in(path: Path) -> float:
    """Return about how many rows a file holds, without reading it; 0 if it cannot be opened."""
    try:
        if format_of(path) == "Parquet":
            return pq.read_metadata(path).num_rows
        return unpacked_bytes(path) / _TEXT_ROW_BYTES
    except (OSError, ValueError):  # the reader says what is wrong with it
        return 0.0


def cuts_of(path: Path, turbine: str | None) -> list[Cut]:
    """Return the parts of a file that workers can take side by side."""
    if format_of(path) != "Parquet" or rows_in(path) <= _ROWS_A_TASK:
        return [Cut(path, turbine)]
    count = pq.read_metadata(path).num_row_groups
    step = max(int(count * _ROWS_A_TASK / rows_in(path)), 1)
    return [Cut(path, turbine, range(at, min(at + step, count))) for at in range(0, count, step)]


def by_turbine(
    columns: Mapping[str, Column], options: ReadOptions, selection: Selection, folder: str, cut: Cut
) -> dict[str | None, Piece | Path]:
    """Return each turbine's rows in a file. One without a column of turbines stays whole, under its name."""
    wanted = [name for column in columns.values() for name in {column.name, *column.parts}]
    with reading(cut.path):
        is_text = format_of(cut.path) == "text"
        raw = (
            open_text(cut.path, wanted, options, streamed=True)
            if is_text
            else open_table(cut.path, wanted, options)
        )
        if "turbine" not in columns or not raw.has(columns["turbine"].name):
            name = plain_label(cut.turbine) if cut.turbine else turbine_in_title(raw.title)
            return {} if cut.groups and cut.groups.start else {name: cut.path}
        every = [*columns.values(), *extra_columns(raw, columns, selection, series=True).values()]
        positions = sorted({at for column in every for at in positions_of(raw, column)})
        files: dict[str, str] = defaultdict(lambda: str(Path(folder) / f"{uuid.uuid4().hex}.cells"))
        notes: list[str] = []
        unnamed = 0
        for table in _tables(cut, raw, positions, notes):
            unnamed += _distribute(table, str(raw.find(columns["turbine"].name)), options, files)
    if unnamed:
        notes.append(f"{counted(unnamed, 'row')} left out for lack of {columns['turbine'].name!r}.")
    heading = replace(raw, read=no_rows, blocks=None)
    return {name: Piece(cut.path, heading, (file,), tuple(notes[:5])) for name, file in files.items()}


def joined_pieces(found: Sequence[Piece | Path]) -> list[Piece | Path]:
    """Return one turbine's sources, with the cuts of each file joined again."""
    joined: dict[Path, Piece | Path] = {}
    for one in found:
        path = one if isinstance(one, Path) else one.path
        earlier = joined.get(path)
        if isinstance(earlier, Piece) and isinstance(one, Piece):
            one = replace(earlier, parts=earlier.parts + one.parts)
        joined[path] = one
    return list(joined.values())


def _tables(cut: Cut, raw: RawTable, positions: list[int], notes: list[str]) -> Iterator[pa.Table]:
    """Yield the wanted cells, named by their positions, some hundred thousand rows at a time."""
    names = [*map(str, positions), "row"]
    if raw.facts.get("format") == "Parquet":
        for batch, rows in batches_of(cut.path, positions, cut.groups, _ROWS_AT_ONCE):
            yield pa.table([*map(plain_column, batch.columns), rows], names)
        return
    held: list[pa.Table] = []
    for block in raw.blocks() if raw.blocks else [raw]:
        body = block.read(dict.fromkeys(positions))
        notes += body.warnings
        held.append(pa.table([*body.columns, body.rows], names))
        if sum(map(len, held)) >= _ROWS_AT_ONCE:
            yield pa.concat_tables(held)
            held = []
    if held:
        yield pa.concat_tables(held)


def _distribute(table: pa.Table, turbines: str, options: ReadOptions, files: dict[str, str]) -> int:
    """Append each turbine's rows to its file, and return the number of rows without a turbine."""
    codes, labels = to_labels(Cells("turbine", table[turbines], table["row"].to_numpy()), options)
    order, counts = np.argsort(codes, kind="stable"), np.bincount(codes + 1, minlength=len(labels) + 1)
    table, ends = table.combine_chunks(), counts.cumsum()
    for label, start, end in zip(labels, ends[:-1], ends[1:], strict=True):
        if end > start:
            with Path(files[label]).open("ab") as file:
                pickle.dump(table.take(order[start:end]), file, 5)
    return int(counts[0])
