"""The parts a report is made of. All text in them is escaped when the page is rendered."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from uq.report.numbers import number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_ROWS = 60
Columns = dict[str, str | Callable[[Any], str]]


@dataclass(frozen=True)
class Chart:
    """`draw` fills an empty Matplotlib figure, 7.2 inches wide. It runs only when a page is written.

    The first chart that `leads` goes on the first page.
    """

    caption: str
    draw: Callable[["Figure"], None]
    height: float = 3.2
    leads: bool = False


@dataclass(frozen=True)
class Grid:
    caption: str
    header: list[str]
    rows: list[list[str]]


@dataclass(frozen=True)
class Equation:
    """`meaning` explains the symbols. In both, x^m and x^(1/m) are raised and x_i is lowered."""

    name: str
    formula: str
    meaning: str


Block = str | Chart | Grid | Equation


@dataclass(frozen=True)
class Verdict:
    """The one answer of a study. `rows` are the other checks that stand beneath it, each with a label."""

    word: Literal["PASS", "ACTION NEEDED", "FAIL"]
    text: str
    rows: list[tuple[str, str]] = field(default_factory=list)

    @property
    def style(self) -> str:
        return "act" if self.word == "ACTION NEEDED" else self.word.lower()


@dataclass(frozen=True)
class Chapter:
    """`answer` is a few plain sentences that open it, the most important first.

    The first page takes its `verdict` and `key_figures`. Only one chapter has a verdict. Of any other it
    takes the first sentence of the answer, unless the chapter `is_told` there already.
    """

    title: str
    answer: list[str] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    verdict: Verdict | None = None
    key_figures: dict[str, str] = field(default_factory=dict)
    is_told: bool = False


def grid(caption: str, frame: pd.DataFrame, columns: Mapping[str, Any], *, every_row: bool = False) -> Grid:
    """A table from a frame. `columns` maps each heading to a column, or to a function of the row (a dict)."""
    if len(frame) > MOST_ROWS and not every_row:
        caption += (
            f" The first {MOST_ROWS} of {len(frame):,} rows are shown; the folder `tables` holds them all."
        )
    rows = [
        [_cell(row[source]) if isinstance(source, str) else source(row) for source in columns.values()]
        for row in (frame if every_row else frame.head(MOST_ROWS)).to_dict("records")
    ]
    return Grid(caption, list(columns), rows)


def _cell(content: Any) -> str:
    if isinstance(content, bool):
        return "yes" if content else "no"
    if isinstance(content, int):
        return f"{content:,}"
    if isinstance(content, float):
        return number(content)
    return "" if content is None else str(content)
