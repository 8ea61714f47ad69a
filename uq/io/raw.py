"""A table as its file holds it, before any cell is given a meaning."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from os import PathLike
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from uq.errors import InputError
from uq.io.channels import find_name, folded
from uq.io.units import kind_of

Kind = Literal["number", "text", "time"]
Kinds = Mapping[int, Kind | None]
_NAME_WITH_UNIT = re.compile(r"(.*\S)\s*(?:\[([^\[\]]*)\]|\(([^()]*)\))")


class NeedsWhole(InputError):
    """A part of the rows does not settle this, but all of them together may."""


@dataclass(frozen=True)
class Cells:
    """One column."""

    name: str
    values: pa.ChunkedArray
    rows: NDArray[np.int64]

    @property
    def is_text(self) -> bool:
        return bool(pa.types.is_string(self.values.type) or pa.types.is_large_string(self.values.type))

    def error(
        self, position: int, cause: str, remedy: str, kind: type[InputError] = InputError
    ) -> InputError:
        """`cause` continues the sentence that starts with the cell's content."""
        content = str(self.values[int(position)].as_py()).strip()
        shown = content if len(content) <= 60 else content[:57] + "..."
        return kind(f"{shown!r} in column {self.name!r} {cause}", remedy, at=f"row {self.rows[position]}")


@dataclass(frozen=True)
class Body:
    columns: list[pa.ChunkedArray]
    rows: NDArray[np.int64]  # as the user sees them in an editor or a spreadsheet
    skipped: dict[str, int] = field(default_factory=dict)  # rows that hold no record, by kind
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class RawTable:
    """`read` takes what each wanted column holds, by position from 0. A reader may use that to save time."""

    names: Sequence[str]
    units: Sequence[str]
    read: Callable[[Kinds], Body]
    facts: dict[str, str]
    title: str = ""  # the text above the header
    sample: Sequence[str] = ()  # cells of the first rows, which may show the decimal mark
    point_is_decimal: bool = True  # False where 1.234 could be a thousand
    guessed_encoding: bool = False
    index: int | None = None  # the column that is the unnamed index of a pandas frame
    aliases: Mapping[str, int] = field(default_factory=dict)  # further names of columns
    blocks: Callable[[], Iterator["RawTable"]] | None = None  # of a long text; `read` gives only the first

    def find(self, wanted: str | int, what: str = "column") -> int:
        """The position of a column, named with or without the unit in its heading."""
        if isinstance(wanted, str) and folded(wanted) not in map(folded, self.names):
            if wanted in self.aliases:
                return self.aliases[wanted]
            bare = [split_unit(name)[0] for name in self.names]
            if folded(wanted) in map(folded, bare):
                return find_name(wanted, bare, what, self.names)
        return find_name(wanted, self.names, what)

    def has(self, wanted: str) -> bool:
        return folded(wanted) in spellings_of(self.names) or wanted in self.aliases

    def unit_at(self, position: int) -> str:
        return self.units[position] or split_unit(self.names[position])[1]


def no_rows(kinds: Kinds) -> Body:
    """The `read` of a table of which only the header is kept."""
    raise LookupError("a header has no rows")


def split_unit(heading: str) -> tuple[str, str]:
    """Round brackets hold a unit only if it is a known one: "Speed (max)" has none.

    >>> split_unit("Wind speed [m/s]"), split_unit("Speed (max)")
    (('Wind speed', 'm/s'), ('Speed (max)', ''))
    """
    match = heading.endswith((")", "]")) and len(heading) < 300 and _NAME_WITH_UNIT.fullmatch(heading)
    if match and (match[2] is not None or kind_of(match[3])):
        return match[1], match[2] or match[3] or ""
    return heading, ""


def spellings_of(headings: Sequence[str]) -> set[str]:
    return {folded(name) for heading in headings for name in (heading, split_unit(heading)[0])}


def to_mask(flags: pa.ChunkedArray) -> NDArray[np.bool_]:
    return np.asarray(pc.fill_null(flags, False))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


@contextmanager
def reading(file: str | PathLike[str]) -> Iterator[None]:
    """Names the file in every error of a reader."""
    try:
        yield
    except InputError as error:
        raise type(error)(error.cause, error.remedy, error.file or file, error.at) from None
    except OSError as error:
        cause = f"cannot be read: {error.strerror or error}"
        raise InputError(cause, "Check the path, and that the file is whole and readable.", file) from None
