"""Puts the first rows of a large SCADA in its place, so that a draft is checked without reading it all."""

from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from uq.io.formats import format_of
from uq.io.options import ReadOptions
from uq.io.parquet import batches_of
from uq.io.raw import reading
from uq.io.text import text_blocks


def with_first_rows(study: dict[str, Any], path: Path, scratch: Path) -> dict[str, Any]:
    """Without the keys that hold only for all the rows: the choice of turbines, and the rated power."""
    scada = {key: value for key, value in study["scada"].items() if key != "only_turbines"}
    first = scratch / path.name.removesuffix(".gz")
    with reading(path):
        kind = format_of(path)
        if kind == "text":
            options = ReadOptions(encoding=scada.pop("encoding", None))
            first.write_bytes(next(text_blocks(path, options)).data)
        elif kind == "Parquet":
            pq.write_table(pa.Table.from_batches([next(batches_of(path))[0]]), first)
        else:
            first = path
    if "{turbine}" in str(scada["table"]):
        scada["turbine"] = path.stem
    scada["table"] = str(first)
    turbine = {key: value for key, value in study["turbine"].items() if key != "rated_power_kw"}
    return study | {"scada": scada, "turbine": turbine}
