"""A long table a part at a time, so that it is never in memory whole."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa

from uq.io.parquet import batches_of
from uq.io.pieces import unpacked_bytes
from uq.io.raw import Body, Kinds, RawTable
from uq.io.sources import plain_column

MOST_BYTES_WHOLE = 100e6  # of unpacked SCADA; more than this is only sampled


def parts_of(path: Path, raw: RawTable) -> Iterator[RawTable]:
    """Text comes in the reader's blocks and Parquet in batches. Any other table is one part."""
    if raw.blocks:
        yield from raw.blocks()
    elif is_parquet(raw):
        for batch, rows in batches_of(path):
            yield replace(raw, read=partial(_read_batch, batch, rows))
    else:
        yield raw


def is_parquet(raw: RawTable) -> bool:
    return raw.facts.get("format") == "Parquet"


def _read_batch(batch: pa.RecordBatch, rows: np.ndarray, positions: Kinds) -> Body:
    return Body([plain_column(batch.column(at)) for at in positions], rows)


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


def is_large(paths: Sequence[Path]) -> bool:
    return sum(map(unpacked_bytes, paths)) > MOST_BYTES_WHOLE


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
