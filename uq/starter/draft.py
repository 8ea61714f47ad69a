"""The text of a study. Whatever a user's names hold, they stay inside a string or comment."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import takewhile
from pathlib import Path
from typing import Any

from uq.errors import printable

GUESS = "GUESS: "
PLACEHOLDER = "PLACEHOLDER to replace. "
SCHEMA_FILE = "study.schema.json"
_WIDTH = 110
_ABOUT = (
    "Written by `uq new --from`. Check each GUESS. The notes carry those that move the answer into the "
    "report; delete a note once it is settled."
)


def spelt(value: Any) -> str:
    """A value as TOML.

    >>> print(spelt({"del": 'Mx "top"', "a b": [1.0, 2.5, True]}))
    { del = 'Mx "top"', "a b" = [1, 2.5, true] }
    """
    if isinstance(value, str):
        if re.search(r'["\\]', value) and "'" not in value and value.isprintable():
            return f"'{value}'"
        return '"' + printable(value.replace("\\", "\\\\")).replace('"', "\\u0022") + '"'
    if isinstance(value, Mapping):
        bare = {key: key if re.fullmatch(r"[A-Za-z0-9_]+", key) else spelt(key) for key in value}
        return "{ " + ", ".join(f"{bare[key]} = {spelt(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(spelt, value))}]"
    if isinstance(value, bool | date):
        return str(value).lower()
    return repr(float(value)).removesuffix(".0")


def some(names: Sequence[str], most: int = 4) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def _comment(text: str) -> list[str]:
    return textwrap.wrap(printable(text), _WIDTH, initial_indent="# ", subsequent_indent="# ")


def _entry(key: str, value: Any) -> list[str]:
    line = f"{key} = {spelt(value)}"
    if len(line) <= _WIDTH or not isinstance(value, list):
        return [line]
    rows = [""]
    for item in map(spelt, value):
        if rows[-1] and len(rows[-1] + item) > _WIDTH - 5:
            rows.append("")
        rows[-1] += f" {item},"
    return [f"{key} = [", *(f"   {row}" for row in rows), "]"]


@dataclass
class Draft:
    folder: Path  # where the study will be
    heading: str = ""  # of the table that is being written
    lines: list[str] = field(default_factory=list)
    closing: list[str] = field(default_factory=list)  # lines that follow all others
    end_of_first_channel: int = 0  # in `lines`
    notes: list[str] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)
    recognised: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    remedies: list[str] = field(default_factory=list)  # for what is left out; only the terminal shows them
    placeholders: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # for the terminal
    used: set[Path] = field(default_factory=set)
    unused: set[Path] = field(default_factory=set)
    names_every_file: bool = False  # that is left out, however many they are
    copies: dict[str, Path] = field(
        default_factory=dict
    )  # files to put beside the study, by their name there
    synthetic: str = ""  # why, if the draft itself brings synthetic data
    scada: Sequence[Path] = ()  # of a farm
    climates: Sequence[Path] = ()  # histograms of the wind, for a site that has no records
    hub_height: float | None = None  # where a mast's wind must be carried to it

    def table(self, heading: str, about: str = "") -> None:
        self.lines += ["", *_comment(about), heading]
        self.heading = heading

    def key(self, name: str, value: Any) -> None:
        self.lines += _entry(name, value)

    def has_key(self, name: str) -> bool:
        """Whether the table that is being written has it."""
        own = takewhile(lambda line: line != self.heading, reversed(self.lines))
        return any(line.startswith(f"{name} = ") for line in own)

    def comment(self, text: str) -> None:
        self.lines += _comment(text)

    def example(self, about: str, *lines: str) -> None:
        """Lines that take effect once their # is removed."""
        self.lines += [*_comment(about), *(f"#   {printable(line)}" for line in lines)]

    def guess(self, what: str, advice: str = "", *, noted: bool = True) -> None:
        """Stands above its key. It is `noted` in the report unless the run says the same by itself."""
        self.comment(f"{GUESS}{what} {advice}")
        self.guesses.append(what)
        if noted:
            self.note(what)

    def placeholder(self, what: str, advice: str = "") -> None:
        """A guess that nothing in the files supports. It is there only so that the study runs."""
        self.comment(f"{GUESS}{PLACEHOLDER}{what} {advice}")
        self.placeholders.append(what)
        self.note(PLACEHOLDER + what)

    def note(self, what: str) -> None:
        if GUESS + what not in self.notes:
            self.notes.append(GUESS + what)

    def leave_out(self, paths: Sequence[Path], why: str) -> None:
        if paths:
            names = some([path.name for path in paths], len(paths) if self.names_every_file else 4)
            self.left_out.append(f"{names}: {why}")
            self.unused.update(paths)

    def text(self, title: str, synthetic: bool) -> str:
        head = [f"#:schema ./{SCHEMA_FILE}", *_comment(_ABOUT), "format = 1", f"title = {spelt(title)}"]
        why = self.synthetic or f"{GUESS}a file's name says so."
        head += [f"# {why}", "synthetic = true"] * (synthetic or bool(self.synthetic))
        notes = [*self.notes, *(f"Given but not used: {text}" for text in self.left_out)]
        if notes:
            head += ["notes = [", *(f"    {spelt(printable(note))}," for note in notes), "]"]
        return "\n".join([*head, *self.lines, *self.closing, ""])
