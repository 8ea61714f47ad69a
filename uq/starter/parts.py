"""A long table a part at a time, so that it is never in memory whole."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from uq.io.channels import damaged
from uq.io.raw import Body, Kinds, RawTable
from uq.io.sources import plain_column

MOST_BYTES_WHOLE = 100e6  # of unpacked SCADA; more than this is only sampled
_CELLS_IN_A_PART = 500_000
_PACKING = 5  # how much gzip, Parquet and a workbook shrink a table of records


def parts_of(path: Path, raw: RawTable) -> Iterator[RawTable]:
    """Text comes in the reader's blocks and Parquet in batches. Any other table is one part."""
    if raw.blocks:
        yield from raw.blocks()
    elif is_parquet(raw):
        first = 1
        for batch in batches_of(path):
            yield replace(raw, read=partial(_read_batch, batch, first))
            first += len(batch)
    else:
        yield raw


def is_parquet(raw: RawTable) -> bool:
    return raw.facts.get("format") == "Parquet"


def batches_of(path: Path) -> Iterator[pa.RecordBatch]:
    try:
        with pq.ParquetFile(path, buffer_size=1 << 16, pre_buffer=False) as file:
            rows = max(_CELLS_IN_A_PART // max(file.metadata.num_columns, 1), 1000)
            yield from file.iter_batches(rows, use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise damaged(str(error)) from None


def _read_batch(batch: pa.RecordBatch, first: int, positions: Kinds) -> Body:
    return Body([plain_column(batch.column(at)) for at in positions], np.arange(len(batch)) + first)


def as_one(parts: Sequence[RawTable]) -> RawTable:
    """The rows of these parts, one after the other."""

    def read(positions: Kinds) -> Body:
        bodies = [part.read(positions) for part in parts]
        columns = [
            pa.chunked_array([chunk for column in own for chunk in column.chunks], own[0].type)
            for own in zip(*(body.columns for body in bodies), strict=True)
        ]
        return Body(columns, np.concatenate([body.rows for body in bodies]))

    return replace(parts[0], read=read, blocks=None)


def unpacked_bytes(paths: Sequence[Path]) -> int:
    """Roughly, without unpacking anything."""

    def size(path: Path) -> int:
        with path.open("rb") as file:
            is_packed = file.read(4).startswith((b"\x1f\x8b", b"PAR1", b"PK\x03\x04"))
        return path.stat().st_size * (_PACKING if is_packed else 1)

    return sum(map(size, paths))


def spread_over(parts: Iterator[RawTable], most: int = 8) -> list[RawTable]:
    """At most so many at even distances, and the last.

    >>> spread_over(iter(range(20)), 4)
    [0, 8, 16, 19]
    """
    kept: list[RawTable] = []
    last: list[RawTable] = []
    stride = 1
    for number, part in enumerate(parts):
        if len(kept) == most and number % stride == 0:
            kept, stride = kept[::2], 2 * stride
        last = [part] if number % stride else []
        kept += [] if last else [part]
    return kept + last
