"""Writes tables that a spreadsheet opens without running anything."""

import csv
import io
import math
import os
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from uq.errors import InputError, printable
from uq.io.windows import move

if TYPE_CHECKING:  # `uq del` does not wait for pandas
    import pandas as pd

# A spreadsheet that parts fields at semicolons or tabs starts a cell there, whatever the quotes say.
_BEFORE_FORMULA = re.compile(r"""^(?=[\t\r])|(?:^|(?<=[;\t\r\n]))(?=[-+@]|[\s"]*=|"+[-+@])""")
_ROWS_AT_ONCE = 100_000


def as_text(cell: Any) -> Any:
    """An apostrophe stops a spreadsheet from reading text as a formula.

    >>> as_text("=1+1"), as_text("gust;=1+1")
    ("'=1+1", "gust;'=1+1")
    """
    return _BEFORE_FORMULA.sub("'", cell) if isinstance(cell, str) else cell


def _marked(text: str) -> str:
    """Without a byte-order mark, Excel reads letters beyond ASCII in the code page of its country."""
    return text if text.isascii() else f"\ufeff{text}"


def spreadsheet_safe(frame: "pd.DataFrame") -> "pd.DataFrame":
    safe = frame.copy()
    for name in safe.columns:
        if safe[name].dtype.kind in "OSU":
            safe[name] = safe[name].map(as_text)
    return safe.rename(columns=as_text)


def write_csv(frame: "pd.DataFrame", path: Path) -> None:
    text = spreadsheet_safe(frame).to_csv(index=False, lineterminator="\n")
    path.write_text(_marked(text), "utf-8", "replace", newline="")


def write_csv_whole(columns: "Mapping[str, Any] | pd.DataFrame", path: Path | None) -> None:
    """To standard output, or to a file that is replaced whole or not at all."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(as_text, columns))
    arrays = [np.asarray(values) for _, values in columns.items()]
    arrays = [_stamps(values) if values.dtype.kind == "M" else values for values in arrays]
    for first in range(0, len(arrays[0]), _ROWS_AT_ONCE):
        writer.writerows(zip(*(_cells(values[first:][:_ROWS_AT_ONCE]) for values in arrays), strict=True))
    if path is None:
        print_utf8(text.getvalue())
    else:
        write_whole(path, _marked(text.getvalue()))


def _stamps(times: Any) -> Any:
    """In UTC, with microseconds only if some time has them."""
    exact = times.astype("M8[us]")
    whole = exact.astype("M8[s]")
    return np.datetime_as_string(whole if np.array_equal(exact, whole) else exact, timezone="UTC")


def _cells(values: Any) -> list[Any]:
    if values.dtype.kind == "f":
        return ["" if math.isnan(value) else f"{value:.12g}" for value in values.tolist()]
    return [as_text(value) for value in values.tolist()]


def print_utf8(text: str) -> None:
    """Redirected output is a file like any other, whatever code page the console has."""
    text = "\n".join(map(printable, text.split("\n")))  # a pipe may end in a terminal too
    if sys.stdout.isatty() or not hasattr(sys.stdout, "buffer"):
        sys.stdout.write(text)
        return
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode("utf-8", "replace"))
    sys.stdout.buffer.flush()


def write_whole(path: Path, text: str) -> None:
    # A pipe or a device such as /dev/stdout must be written to, not replaced.
    target = path if path.exists() and not path.is_file() else path.resolve()
    draft = target if target is path else target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        draft.write_text(text, "utf-8", "replace", newline="")
        if draft is not target:
            move(draft, target)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", "Choose another file.", path) from None
    finally:
        if draft is not target:
            draft.unlink(missing_ok=True)
