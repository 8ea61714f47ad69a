"""A sheet is read as the whole rectangle up to its last cell, so one stray cell can ask for gigabytes."""

import re
import zipfile
from typing import IO

from uq.errors import InputError

MOST_EMPTY_CELLS = 5_000_000
_CHUNK_BYTES = 1 << 22
_FILLED_CELL = re.compile(rb"""[<:]c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")


def require_compact(book: zipfile.ZipFile) -> None:
    for name in book.namelist():
        if name.lower().endswith(".xml") and not name.endswith(("sharedStrings.xml", "styles.xml")):
            with book.open(name) as sheet:
                _require_compact(sheet)


def _require_compact(sheet: IO[bytes]) -> None:
    filled, last_row, last_column, rest = 0, 0, b"", b""
    while chunk := sheet.read(_CHUNK_BYTES):
        text, mark, rest = (rest + chunk).rpartition(b">")
        if cells := _FILLED_CELL.findall(text + mark):
            columns, rows = map(set, zip(*cells, strict=True))
            filled, last_row = filled + len(cells), max(last_row, *(int(row[:12]) for row in rows))
            last_column = max(last_column, *map(bytes.upper, columns), key=lambda name: (len(name), name))
    width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last_column[:6])))
    if last_row * width - filled > max(MOST_EMPTY_CELLS, 3 * filled):
        cause = (
            f"a sheet reaches to column {last_column[:6].decode()} and row {last_row:,} with only {filled:,} "
            f"values, which leaves more than the limit of {MOST_EMPTY_CELLS:,} cells empty"
        )
        raise InputError(cause, "Delete the stray cells there, or copy the table to a new workbook.")
