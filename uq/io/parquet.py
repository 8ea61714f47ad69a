"""Parquet files: their size before they are read, and their rows whole or a batch at a time."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from uq.errors import InputError
from uq.io.channels import damaged

MOST_UNPACKED_BYTES = 4_000_000_000
_CELLS_IN_A_BATCH = 500_000


def batches_of(
    path: Path, positions: Sequence[int] | None = None, groups: range | None = None, rows: int | None = None
) -> Iterator[tuple[pa.RecordBatch, np.ndarray]]:
    """Yield these columns of these row groups a batch at a time, with the row numbers from 1."""
    try:
        with pq.ParquetFile(path, buffer_size=1 << 16, pre_buffer=False) as file:
            names = None if positions is None else [file.schema_arrow.names[at] for at in positions]
            rows = rows or max(_CELLS_IN_A_BATCH // max(file.metadata.num_columns, 1), 1000)
            done = sum(file.metadata.row_group(at).num_rows for at in range(groups.start if groups else 0))
            for batch in file.iter_batches(rows, groups and list(groups), names, use_threads=False):
                yield batch, np.arange(len(batch)) + done + 1
                done += len(batch)
    except (pa.ArrowException, OSError) as error:
        raise damaged(str(error)) from None


def bytes_in_memory(path: Path, names: Sequence[str] | None = None, most: float = np.inf) -> int:
    """Return what these columns take once read, or a size above `most` as soon as that is certain.

    A text that is stored once may stand in millions of rows, so texts are measured without being repeated.
    """
    metadata = pq.read_metadata(path)
    fields = [one for one in metadata.schema.to_arrow_schema() if names is None or one.name in names]
    chunks = [
        chunk
        for group in map(metadata.row_group, range(metadata.num_row_groups))
        for chunk in map(group.column, range(group.num_columns))
        if names is None or chunk.path_in_schema in names
    ]
    size = sum(max(chunk.total_uncompressed_size, 8 * chunk.num_values) for chunk in chunks)
    texts = [one.name for one in fields if pa.types.is_string(one.type) or pa.types.is_large_string(one.type)]
    if size > most or not texts:
        return size
    with pq.ParquetFile(path, read_dictionary=texts) as file:
        for batch in file.iter_batches(_CELLS_IN_A_BATCH, columns=texts, use_threads=False):
            for column in batch.columns:
                lengths = pc.binary_length(column.dictionary).cast(pa.int64()).take(column.indices)
                size += pc.sum(lengths).as_py() or 0
            if size > most:
                break
    return size


def require_unpackable(path: Path, names: Sequence[str]) -> None:
    if bytes_in_memory(path, names, MOST_UNPACKED_BYTES) > MOST_UNPACKED_BYTES:
        cause = f"its columns unpack to more than the limit of {MOST_UNPACKED_BYTES / 1e6:,.0f} MB"
        raise InputError(cause, "Split the file, or read fewer columns at once.")
