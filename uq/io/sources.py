"""Opens a table, whatever holds it: text, a workbook, Parquet or a DataFrame."""

import zipfile
import zlib
from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from uq.errors import InputError, suggest
from uq.io import header as headers
from uq.io import text
from uq.io.channels import damaged, folded, require_room, require_stored
from uq.io.delimited import open_text
from uq.io.formats import format_of
from uq.io.options import ReadOptions
from uq.io.raw import Body, Kinds, RawTable, spellings_of
from uq.io.rows import gather_rows
from uq.io.sheet_size import require_compact
from uq.io.wasp import is_wasp_table

if TYPE_CHECKING:  # a time series is read without pandas
    import pandas as pd

_BINARY = ("OpenFAST binary", "gtsdf", "TDMS", "FLEX", "Bladed")


def open_table(path: Path, wanted: Sequence[str], options: ReadOptions) -> RawTable:
    kind = format_of(path)
    if kind == "Parquet":
        return _open_parquet(path)
    if kind == "workbook":
        return _open_workbook(path, wanted, options)
    if kind == "netCDF":
        from uq.io.netcdf import open_netcdf

        return open_netcdf(path, options)
    if kind == "MATLAB":
        from uq.io.matlab import open_matlab

        return open_matlab(path)
    if kind != "text" and (kind in _BINARY or path.suffix.lower() == ".sel"):
        raise InputError(
            f"this is {kind} data, which is read as a time series only", "Give a table of records here."
        )
    if is_wasp_table(path):
        remedy = f'`uq new --from "{path.name}"` writes a [site] with its Weibull distribution.'
        raise InputError("this is a histogram of WAsP, and not a table of records", remedy)
    return open_text(path, wanted, options)


def open_frame(frame: "pd.DataFrame", time_name: str | None = None) -> RawTable:
    """Named levels of the index count as columns; an unnamed DatetimeIndex stands in for `time_name`."""
    import pandas as pd

    columns = [(str(name).strip(), frame.iloc[:, at]) for at, name in enumerate(frame.columns)]
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        for alias in (name, time_name if isinstance(values, pd.DatetimeIndex) else None):
            if alias is not None and folded(str(alias)) not in spellings_of([taken for taken, _ in columns]):
                columns.append((str(alias), values.to_series()))

    def read(positions: Kinds) -> Body:
        return Body([_from_pandas(columns[at][1]) for at in positions], np.arange(len(frame)) + 1)

    return RawTable([name for name, _ in columns], [""] * len(columns), read, {"format": "DataFrame"})


def _from_pandas(column: "pd.Series") -> pa.ChunkedArray:
    try:
        return plain_column(pa.array(column, from_pandas=True))
    except (pa.ArrowException, OverflowError):  # of mixed types
        return plain_column(
            pa.array(column.map(_cell_text, na_action="ignore"), pa.string(), from_pandas=True)
        )


def plain_column(values: pa.Array | pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_dictionary(values.type):
        values = values.cast(values.type.value_type)
    if pa.types.is_null(values.type):
        values = values.cast(pa.string())
    return values if isinstance(values, pa.ChunkedArray) else pa.chunked_array([values])


def _open_parquet(path: Path) -> RawTable:
    import pyarrow.parquet as pq

    from uq.io.parquet import require_unpackable

    try:
        metadata = pq.read_metadata(path)
        schema = metadata.schema.to_arrow_schema()
        names = schema.names
        units = [(field.metadata or {}).get(b"unit", b"").decode() for field in schema]
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise damaged(f"it is truncated, or not Parquet ({error})") from None

    def read(positions: Kinds) -> Body:
        require_room(metadata.num_rows, len(positions))
        require_stored(metadata.num_rows, path)
        try:
            require_unpackable(path, [names[at] for at in positions])
            with pq.ParquetFile(path) as file:
                table = file.read([names[at] for at in positions])
            table.validate(full=True)
            return Body([plain_column(table[names[at]]) for at in positions], np.arange(len(table)) + 1)
        except (pa.ArrowException, OSError, KeyError) as error:
            raise damaged(str(error)) from None

    # pandas stores an index without a name under this one.
    index = names.index("__index_level_0__") if "__index_level_0__" in names else None
    shown = ["index" if at == index else name.strip() for at, name in enumerate(names)]
    return RawTable(shown, units, read, {"format": "Parquet"}, index=index)


def _open_workbook(path: Path, wanted: Sequence[str], options: ReadOptions) -> RawTable:
    sheets = read_sheets(path, options.sheet)
    tables = {name: _open_sheet(name, rows, wanted) for name, rows in sheets.items() if any(map(any, rows))}
    if not tables:
        raise InputError("the sheet is empty", f"Choose another, as in {options.spelt('sheet', 'Data')}.")
    found = {name: sum(map(table.has, wanted)) for name, table in tables.items()}
    best = [name for name, count in found.items() if count == max(found.values())]
    if len(best) > 1:
        cause = f"the table could be on any of the sheets {', '.join(map(repr, best))}"
        raise InputError(cause, f"Choose one, as in {options.spelt('sheet', best[0])}.")
    return tables[best[0]]


def read_sheets(path: Path, chosen: str | None) -> dict[str, list[list[str]]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                if sum(entry.file_size for entry in archive.infolist()) > text.MOST_TEXT_BYTES:
                    raise text.too_large()
                require_compact(archive)
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        names = [name for name in book.sheet_names if chosen is None or folded(name) == folded(chosen)]
        if chosen is not None and not names:
            raise InputError(f"there is no sheet {chosen!r}", suggest(chosen, book.sheet_names, "sheets"))
        sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError) as error:
        remedy = "Save it again as .xlsx, without a password. Unpack a zip archive first."
        raise InputError(f"this is not a workbook that can be read ({error})", remedy) from None
    return {name: [list(map(_cell_text, row)) for row in rows] for name, rows in sheets.items()}


def _cell_text(cell: Any) -> str:
    if isinstance(cell, float):
        return repr(float(cell)).removesuffix(".0")
    return cell.isoformat() if isinstance(cell, date) else str(cell)


def _open_sheet(name: str, rows: list[list[str]], wanted: Sequence[str]) -> RawTable:
    names = set(map(folded, wanted))
    head = rows[: headers.HEAD_ROWS]
    row = max(range(len(head)), key=lambda at: headers.likeness(head[at], names, len(head[at])))
    header = headers.header_at(head, row, names)
    body, header_rows = rows[header.first_data_row :], rows[row : header.first_data_row]
    return RawTable(
        header.names,
        header.units,
        partial(gather_rows, body, header, header_rows),
        {"format": "workbook", "sheet": name, "header": header.description},
        title="\n".join("\t".join(cells) for cells in rows[:row]),
    )
