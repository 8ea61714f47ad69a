"""Reads a table into a checked frame, and says what it understood and what it left out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
import pyarrow as pa

from uq.arrays import Floats
from uq.errors import InputError
from uq.io.columns import Column, Parsed, by_column
from uq.io.options import DEFAULT_OPTIONS, EVERYTHING, ReadOptions, Selection
from uq.io.parsing import check_declared_units
from uq.io.raw import reading
from uq.io.row_order import check_series
from uq.io.selection import BY_ROW, EXTRA, constants_of, drop_incomplete, period_fact, select, within_period
from uq.io.several import Request, RowNumbers, Source, read_all
from uq.io.turbines import UNNAMED, Naming
from uq.io.units import normalise

__all__ = ["Column", "Naming", "Table", "read_table"]


@dataclass(frozen=True)
class Table:
    frame: pd.DataFrame  # columns by role; the index is the row number in the file; times are naive UTC
    units: dict[str, str]  # by role; "" where unknown
    label: str  # the file, for messages
    facts: dict[str, str]
    warnings: tuple[str, ...]
    step_seconds: float | None = None  # the usual time step of a series
    # What a table of `uq del` states: its channel, m and unit; and each row's n_eq and seconds.
    constants: dict[str, str] = field(default_factory=dict)
    by_row: dict[str, Floats] = field(default_factory=dict)
    row_numbers: RowNumbers = field(default_factory=RowNumbers)  # several files are numbered through


def read_table(
    source: Source | Sequence[Source],
    columns: Mapping[str, Column],
    *,
    series: bool = True,
    options: ReadOptions = DEFAULT_OPTIONS,
    selection: Selection = EVERYTHING,
    label: str | None = None,
    naming: Naming = UNNAMED,
) -> Table:
    """With `series`, rows are a time series: sorted by turbine and time, with repeats and gaps counted."""
    sources = [source] if isinstance(source, Source) else list(source)
    label = label or (sources[0].name if isinstance(sources[0], Path) else "DataFrame")
    series = series and "time" in columns and columns["time"].kind == "time"
    with reading(sources[0] if len(sources) == 1 and isinstance(sources[0], Path) else label):
        check_declared_units(columns, selection)
        parsed, read, numbers = read_all(sources, Request(columns, series, options, selection), naming)
        columns = {role: column for role, column in read.items() if not role.startswith(EXTRA)}
        try:
            left_out = select(parsed, columns, selection) | drop_incomplete(parsed, columns)
            constants = constants_of(
                parsed, {role: read[role] for role in read if role not in columns}, series, selection
            )
            if series:
                step = check_series(parsed, columns, selection, left_out)
            else:
                step, left_out = None, left_out | within_period(parsed, columns, selection)
        except InputError as error:
            raise type(error)(numbers.in_files(error.cause), error.remedy) from None
    facts = {name: fact for name, fact in parsed.facts.items() if not name.startswith(2 * EXTRA)}
    reasons = [f"{count:,} {reason}" for reason, count in (dict(parsed.skipped) | left_out).items() if count]
    facts |= period_fact(parsed, columns) | {"rows used": f"{len(parsed.rows):,} of {parsed.rows_read:,}"}
    facts["rows left out"] = "; ".join(reasons) or "none"
    found = [*map(numbers.in_files, parsed.warnings), *numbers.notes, *_assumed_units(parsed, columns)]
    units = {role: parsed.units[role] for role in columns}
    for role, column in columns.items():
        if "del" in (role, column.name):
            units[role] = units[role] or normalise(constants.get("unit", ""))
    warnings = tuple(f"{label}: {warning}" for warning in dict.fromkeys(found))
    by_row = {role.removeprefix(BY_ROW): parsed.values[role] for role in read if role.startswith(BY_ROW)}
    return Table(_frame(parsed, columns), units, label, facts, warnings, step, constants, by_row, numbers)


def _assumed_units(parsed: Parsed, columns: Mapping[str, Column]) -> list[str]:
    assumed = {
        role: column for role, column in columns.items() if column.unit and parsed.stated.get(role) == ""
    }
    if not assumed:
        return []
    taken = ", ".join(f"{column.name!r} as {column.unit}" for column in assumed.values())
    role, column = next(iter(assumed.items()))
    return [
        f"no unit is stated, so one is assumed: {taken}. Put it in the heading, or declare it, as in "
        f'units = {{ {role} = "{"m/s" if " + " in column.name else column.unit}" }}.'
    ]


def _frame(parsed: Parsed, columns: Mapping[str, Column]) -> pd.DataFrame:
    def column(role: str) -> object:
        values = parsed.values[role]
        if role not in parsed.labels:
            return values if values.flags.writeable else values.copy()
        places = pa.array(values, mask=values < 0 if values.min() < 0 else None)
        return pa.array(parsed.labels[role], pa.large_string()).take(places).to_pandas().array

    data = dict(zip(columns, by_column(column, list(columns), len(parsed.rows)), strict=True))
    return pd.DataFrame(data, index=parsed.rows, copy=False)
