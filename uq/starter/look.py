"""A first look at a file, through the readers that the study will use."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.errors import InputError
from uq.io.cells import decimal_mark, plain_label, to_labels, to_numbers
from uq.io.channels import Recording, folded
from uq.io.columns import JOIN, read_cells
from uq.io.delimited import open_text
from uq.io.formats import format_of
from uq.io.headings import stated_unit
from uq.io.marks import marks_among
from uq.io.options import ReadOptions
from uq.io.raw import Cells, RawTable, split_unit
from uq.io.recordings import open_recording
from uq.io.series import Series, Wanted, in_blocks
from uq.io.sources import open_table
from uq.io.specimen_words import BOUND
from uq.io.tabular import as_recording
from uq.io.times import to_times
from uq.io.units import normalise
from uq.io.words import height_in, without_period, words_of
from uq.starter.answers import Answers
from uq.starter.headings import columns_for
from uq.starter.parts import as_one, is_large, is_parquet, parts_of, spread_over

_ONLY_SERIES = ("OpenFAST binary", "HAWC2", "Bladed", "FLEX", "gtsdf", "TDMS")


@dataclass(eq=False)
class Look:
    """Columns go by their position from 0. A file of a simulator has no `raw` table."""

    path: Path
    options: Answers
    recording: Recording
    raw: RawTable | None
    guessed: dict[str, str] = field(default_factory=dict)  # why, by the options that were guessed
    _values: dict[int, Floats] = field(default_factory=dict)
    found: dict[str, list[int]] = field(default_factory=dict)  # the columns of the roles that were tested

    @classmethod
    def at(cls, path: Path, options: Answers) -> "Look":
        kind = format_of(path)
        if kind in _ONLY_SERIES or path.suffix.lower() == ".out":
            return cls(path, options, open_recording(path, [], options, streamed=True), None)
        raw = open_text(path, [], options, streamed=True) if kind == "text" else open_table(path, [], options)
        look = cls(path, options, as_recording(raw, options), raw)
        if is_parquet(raw) and is_large([path]) and look._is_named_as_scada():
            return look.through(as_one(spread_over(parts_of(path, raw)) or [raw]))
        return look

    def _is_named_as_scada(self) -> bool:
        return all(
            any(columns_for(role, self.words) for role in roles)
            for roles in (["wind_speed"], ["power", "state", "turbine"])
        )

    def through(self, rows: RawTable) -> "Look":
        """A look at these of the file's rows."""
        return replace(self, raw=rows, _values={}, found={})

    @property
    def names(self) -> Sequence[str]:
        return self.raw.names if self.raw else self.recording.names

    @cached_property
    def words(self) -> list[str]:
        described = self.recording.descriptions or [""] * len(self.names)
        return [
            without_period(words_of(f"{name} {text}"))
            for name, text in zip(self.recording.names, described, strict=True)
        ]

    def unit(self, at: int, like: str | None = None) -> str:
        if self.raw and like:
            return stated_unit(self.raw, at, like)
        return normalise(self.recording.units[at])

    def name(self, at: int) -> str:
        """As a study must write it: without its unit, which other files may spell otherwise."""
        described = " ".join(self.recording.descriptions[at].split()) if self.recording.descriptions else ""
        for name in (split_unit(self.names[at])[0], self.names[at], described, str(at + 1), str(at + 2)):
            if name and len(name) <= 200 and self.position(name) == at:
                return name
        raise InputError(f"column {at + 1} cannot be told from the others", "Give it a name of its own.")

    def answer(self, role: str) -> list[int] | None:
        """Return the columns that the user gave this role; None if no answer names a column of this file."""
        names = [name for own, name in self.options.columns if own == role and (not name or self.has(name))]
        parts = [
            own
            for name in names
            if name
            for own in (name.split(JOIN) if self.position(name) is None else [name])
        ]
        return [self.recording.position(part) for part in parts] if names else None

    def height(self, at: int) -> float | None:
        return height_in(self.names[at])

    def joined(self, positions: Sequence[int]) -> str:
        return JOIN.join(map(self.name, positions))

    def position(self, name: str) -> int | None:
        try:
            return self.recording.position(name)
        except InputError:
            return None

    def has(self, name: str) -> bool:
        return self.position(name) is not None or all(self.position(p) is not None for p in name.split(JOIN))

    @property
    def layout(self) -> tuple[str, ...]:
        return (*(folded(name) for name in self.recording.names), str(self.raw is None))

    def numbers(self, at: int) -> Floats | None:
        """The finite values of a column of a table; None if it holds text, or nothing."""
        values = self._as_written(at)
        return values[np.isfinite(values)] if np.isfinite(values).any() else None

    def values(self, at: int) -> Floats:
        """One for each row, with NaN for text and for a logger's marks of no value."""
        values = self._as_written(at)
        return np.where(np.isin(values, marks_among(values)), np.nan, values)

    def _as_written(self, at: int) -> Floats:
        if at not in self._values:
            cells = self._cells([at])
            # A mark that the file leaves open does not change what a column is; the reader will ask for it.
            for decimal in self._decimal_marks(cells):
                try:
                    self._values[at] = to_numbers(cells, decimal, self.options)
                    break
                except InputError:
                    self._values[at] = self._mostly_numbers(cells)
        return self._values[at]

    def _decimal_marks(self, cells: Cells) -> list[str]:
        assert self.raw is not None
        try:
            return [decimal_mark(self.raw, [cells], self.options)]
        except InputError:
            return [".", ","]

    @staticmethod
    def _mostly_numbers(cells: Cells) -> Floats:
        """A stray word does not make a column text. The reader will name its row."""

        def parsed(values: Any) -> Floats:
            texts = values.to_pandas().astype(str).str.replace(BOUND, "", regex=True).str.replace(",", ".")
            return pd.to_numeric(texts, errors="coerce").to_numpy(float)

        is_text = not len(cells.rows) or np.isfinite(parsed(cells.values.slice(0, 1000))).mean() <= 0.8
        return np.full(len(cells.rows), np.nan) if is_text else parsed(cells.values)

    def labels(self, at: int) -> pd.Series:
        codes, labels = to_labels(self._cells([at]), self.options)
        return pd.Series(np.array([*labels, None], dtype=object)[codes])

    def distinct(self, at: int) -> list[str]:
        return to_labels(self._cells([at]), self.options)[1]

    def times(self, positions: Sequence[int]) -> pd.Series:
        """In UTC, without the missing ones. Of two orders of day and month, the shorter span is guessed."""
        cells = self._cells(list(positions))
        unit = self.raw.unit_at(positions[0]) if self.raw and len(positions) == 1 else ""
        unit = self.options.time_unit or unit

        def read(options: ReadOptions) -> pd.Series:
            return pd.Series(to_times(cells, options, unit).values).dropna()

        try:
            return read(self.options)
        except InputError as error:
            if self.options.date_order or "date-order" not in error.remedy:
                raise
            try:
                spans = {
                    order: np.ptp(read(replace(self.options, date_order=order))) for order in ("dmy", "mdy")
                }
            except InputError:
                raise error from None
        order = min(spans, key=lambda order: spans[order])
        self.options = replace(self.options, date_order=order)
        first = "day" if order == "dmy" else "month"
        self.guessed["date_order"] = (
            f"The dates of {self.path.name} can be read either way; the {first} is first."
        )
        return read(self.options)

    def _cells(self, positions: list[int]) -> Cells:
        assert self.raw is not None
        filters = [(at, own) for name, own in self.options.rows if (at := self.position(name)) is not None]
        wanted = [positions, *([at] for at, _ in filters)]
        cells, *others = read_cells(self.raw, [(own, "text") for own in wanted], self.options)[0]
        kept = np.ones(len(cells.rows), bool)
        for other, (_, entries) in zip(others, filters, strict=True):
            codes, labels = to_labels(other, self.options)
            kept &= np.isin(
                codes, [at for at, label in enumerate(labels) if label in map(plain_label, entries)]
            )
        # If no row is left, the reader of the study says so.
        return (
            Cells(cells.name, cells.values.filter(kept), cells.rows[kept])
            if 0 < kept.sum() < len(kept)
            else cells
        )


def first_samples(look: Look, positions: Sequence[int]) -> Series:
    """All of a series, or the first block of a very long one."""
    wanted = Wanted([look.name(at) for at in positions], options=look.options, allow_missing=True)
    return in_blocks(next, look.path, wanted)


def usual_step(times: pd.Series) -> float | None:
    """In seconds; None unless most rows follow each other at one step, as records do and events do not."""
    steps = np.diff(np.unique(times.to_numpy("datetime64[ms]"))).astype(float) / 1000
    usual = float(np.median(steps)) if len(steps) else 0.0
    return usual if usual and np.mean(np.abs(steps - usual) <= 0.05 * usual) >= 0.5 else None
