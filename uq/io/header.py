"""Finds the header among title rows, and the units row below it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from uq.io.channels import folded
from uq.io.raw import spellings_of
from uq.io.units import kind_of

HEAD_ROWS = 500  # the header must lie within these
_STARTS_AS_NUMBER = re.compile(r"\s*[-+−]?[.,]?\d(?!/min)")  # noqa: RUF001
# "#3" is a turbine and "#N/A" a missing value.
_COMMENT = re.compile(r"\s*(#(?!\d{1,4}$|[A-Z/0]+[!?]$|N/A$|NV$)|//|%)")
_NOT_SPOKEN = re.compile(r"nan|nat|n/?a|inf|infinity|null|none", re.IGNORECASE)
_SETTING = re.compile(r"[A-Za-z][\w .]{0,30}=")
_RULER = re.compile(r"[-=_+| :]*[-=_]{3}[-=_+| :]*")


@dataclass(frozen=True)
class Header:
    names: list[str]
    units: list[str]
    row: int  # from 0; -1 where the file starts with its data
    first_data_row: int

    @property
    def description(self) -> str:
        if self.row < 0:
            return "none; columns go by number"
        return f"row {self.row + 1}" + (", with a units row" if any(self.units) else "")


def is_value(cell: str) -> bool:
    """True for numbers and for most dates."""
    return _STARTS_AS_NUMBER.match(cell) is not None


def is_comment(first_cell: str) -> bool:
    return _COMMENT.match(first_cell) is not None


def is_note(cells: Sequence[str]) -> bool:
    """A lone piece of text, such as "End of report"."""
    filled = [cell for cell in cells if cell.strip()]
    return len(filled) == 1 and filled[0] == cells[0] and not is_value(cells[0])


def is_sentence(cells: Sequence[str], columns: int) -> bool:
    """Such as a simulator's last line, split into fields by its spaces. A row of totals is none."""
    if len(cells) < 2 or is_value(cells[0]) or is_comment(cells[0]):
        return False
    if len(cells) == columns and not cells[-1].endswith("."):
        return False
    words = " ".join(cells).split()
    spoken = [word for word in words if word[0].isalpha() and not _NOT_SPOKEN.fullmatch(word)]
    return words[:1] == spoken[:1] and len(spoken) > max(1, len(words) / 2)


def filled_width(cells: Sequence[str]) -> int:
    return next((at for at in range(len(cells), 0, -1) if cells[at - 1].strip()), 0)


def names_in(cells: Sequence[str], wanted: set[str]) -> list[str]:
    """NumPy and some SCADA exports write the header as a comment."""
    names = [cell.strip().strip("\ufeff\u200b") for cell in cells]
    if names and len(names[0]) > 1 and folded(names[0]) not in wanted:
        names[0] = names[0].lstrip("#%").strip()
    return names


def likeness(cells: Sequence[str], wanted: set[str], body_width: int) -> tuple[int, ...]:
    """How much a row looks like the header, as a key to sort by."""
    names = names_in(cells, wanted)
    words = sum(1 for name in names if name and not is_value(name))
    fits = filled_width(names) <= body_width <= len(names)
    commented = bool(cells) and is_comment(cells[0])
    return len(wanted & spellings_of(names)), fits and words > 0, body_width > 1, not commented, words


def header_at(rows: Sequence[Sequence[str]], row: int, wanted: set[str]) -> Header:
    """`rows` reach a little past the header."""
    names = names_in(rows[row], wanted)
    if all(is_value(name) for name in names if name) and not wanted & spellings_of(names):
        return Header([""] * len(names), [""] * len(names), -1, row)
    units, first = [""] * len(names), row + 1
    while first < len(rows) and _continues_names(names, rows[first], rows[first + 1 :]):
        names, first = _joined_names(names, rows[first]), first + 1
    while first < len(rows):
        cells = [cell.strip() for cell in rows[first]]
        if not any(units) and _is_units_row(cells, rows[first + 1 :]):
            units = (names_in(cells, set()) + units)[: len(names)]
            first += rows[0][:1] == ["TOA5"]  # Campbell loggers add a row that names each statistic
        elif any(cells) and not (_RULER.fullmatch("".join(cells)) or _describes_channels(cells, rows, first)):
            break
        first += 1
    return Header(names, units, row, first)


def is_catman(first_line: str) -> bool:
    return first_line.startswith("HBM_CATMAN_DATAFILE")


def _describes_channels(cells: Sequence[str], rows: Sequence[Sequence[str]], row: int) -> bool:
    """Such as "dt =5 ms" under each name. catman writes many such rows, and ends them with an empty one."""
    if is_catman("".join(rows[0])):
        blanks = [at for at, own in enumerate(rows) if at > 2 and not "".join(own).strip()]
        if len(blanks) > 1 and any("".join(own).strip() for own in rows[blanks[1] :]):
            return row < blanks[1]
    return all(_SETTING.match(cell) for cell in cells if cell)


def _continues_names(names: Sequence[str], cells: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """A second row of names, as pandas writes one: it tells equal names apart, and labels itself in front."""
    filled = [name for name in names if name]
    if len(set(filled)) == len(filled) or len(cells) != len(names) or is_value(cells[0]):
        return False
    stripped = [cell.strip() for cell in cells]
    pairs = [pair for pair in zip(names, stripped, strict=True) if pair[0]]
    leads = [row[0] for row in below[:5] if row and row[0].strip()]
    is_above_records = bool(leads) and is_value(leads[-1])
    return is_above_records and len(set(pairs)) > len(set(filled)) and not _is_units_row(stripped, below)


def _joined_names(names: Sequence[str], cells: Sequence[str]) -> list[str]:
    unit = " m" if folded(cells[0]) == "height" else ""
    below = [cell.strip() + unit * is_value(cell) for cell in cells]
    return [names[0], *(f"{name} {cell}".strip() for name, cell in zip(names[1:], below[1:], strict=True))]


def _is_units_row(cells: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """It holds no value, and some unit in it stands over a column of numbers."""
    if any(map(is_value, cells)):
        return False
    for at, cell in enumerate(cells):
        if cell[:1] + cell[-1:] in ("()", "[]", "--") or kind_of(cell):
            column = [row[at] for row in below if at < len(row) and row[at].strip()]
            if not column or any(map(is_value, column)):
                return True
    return False
