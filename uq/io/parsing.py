"""Gives the cells of one file's wanted columns a meaning: labels, times and numbers."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

import pyarrow.compute as pc

from uq.errors import InputError, suggest
from uq.io.cells import decimal_mark, to_labels
from uq.io.columns import Column, Parsed, by_column, positions_of, read_cells
from uq.io.headings import time_unit
from uq.io.measures import Measure, combined, to_measure
from uq.io.options import ReadOptions, Selection
from uq.io.raw import Cells, RawTable, counted
from uq.io.times import to_times
from uq.io.zones import stated_zone

_STAMPED_AT_END = re.compile(r"time.?stamps?\b[^.\n]{0,40}\bend of", re.IGNORECASE)


def parse_columns(
    raw: RawTable, columns: Mapping[str, Column], options: ReadOptions, selection: Selection
) -> Parsed:
    """Without any row, only `skipped` and `warnings` are filled."""
    positions = {role: positions_of(raw, column) for role, column in columns.items()}
    # The columns of a time are joined as they are read; those of a number stay apart.
    wanted = [
        (role, group)
        for role, places in positions.items()
        for group in ([places] if columns[role].kind == "time" else [[at] for at in places])
    ]
    found, body = read_cells(raw, [(group, columns[role].kind) for role, group in wanted], options)
    parsed = Parsed(body.rows, units=dict.fromkeys(columns, ""), warnings=list(body.warnings))
    parsed.rows_read, parsed.skipped = len(body.rows), Counter(body.skipped)
    if not len(body.rows):
        return parsed
    texts, times, numbers = (
        [
            (role, at, cells)
            for (role, at), cells in zip(wanted, found, strict=True)
            if columns[role].kind == kind
        ]
        for kind in ("text", "time", "number")
    )
    for role, _, cells in texts:
        parsed.values[role], parsed.labels[role] = to_labels(cells, options)
        parsed.facts[role] = f"{cells.name!r}, {listed(parsed.labels[role])}"
        parsed.warnings += _lookalike_warning(cells.name, parsed.labels[role])
    for role, at, cells in times:
        _parse_time(parsed, role, cells, raw, at, options, selection)
    numbers = [(role, at, _without(columns[role].ignored, cells)) for role, at, cells in numbers]
    decimal = decimal_mark(raw, [cells for *_, cells in numbers], options)

    def measure(number: tuple[str, list[int], Cells]) -> Measure:
        role, (at,), cells = number
        column = columns[role] if len(positions[role]) == 1 else Column(cells.name, unit="m/s")
        return to_measure(raw, at, cells, role, column, selection.units.get(role), decimal, options)

    measures = by_column(measure, numbers, len(body.rows))
    for role in dict.fromkeys(role for role, *_ in numbers):
        one = combined([one for one in measures if one.role == role], columns[role])
        parsed.values[role], parsed.stated[role], parsed.facts[role] = one.values, one.stated, one.fact
        parsed.units[role] = one.stated if columns[role].unit is None else str(columns[role].unit)
        parsed.warnings += one.warnings
    facts = {f"column {role}": parsed.facts[role] for role in columns}
    if numbers and "delimiter" in raw.facts:
        facts = {"decimal mark": "point" if decimal == "." else "comma"} | facts
    parsed.facts = raw.facts | facts
    if raw.guessed_encoding:
        parsed.warnings += _encoding_warning(parsed, options)
    return parsed


def _without(pattern: str, cells: Cells) -> Cells:
    if not (pattern and cells.is_text):
        return cells
    return replace(cells, values=pc.replace_substring_regex(cells.values, pattern, ""))


def check_declared_units(columns: Mapping[str, Column], selection: Selection) -> None:
    for role in selection.units:
        if role not in columns:
            raise InputError(f"units names {role!r}, which is not read here", suggest(role, columns, "roles"))


def _parse_time(
    parsed: Parsed,
    role: str,
    cells: Cells,
    raw: RawTable,
    positions: list[int],
    options: ReadOptions,
    selection: Selection,
) -> None:
    unit = selection.units.get(role) or time_unit(raw, positions)
    times = to_times(cells, options, unit, parsed.values.get("turbine"), stated_zone(raw, positions))
    parsed.values[role], parsed.facts[role] = times.values, f"{cells.name!r}, {times.spelling}"
    parsed.date_order = parsed.date_order or times.date_order
    parsed.warnings += times.warnings
    if role == "time" and not selection.stamped_at_end and _STAMPED_AT_END.search(raw.title):
        parsed.warnings.append(
            "the title rows say that a time marks the end of its interval, but it is read as the start; "
            'time_stamps = "end" changes that.'
        )


def listed(labels: list[str]) -> str:
    shown = ", ".join(label[:30] for label in labels[:8]) + (", ..." if len(labels) > 8 else "")
    return f"{counted(len(labels), 'label')}: {shown}"


def _lookalike_warning(name: str, labels: list[str]) -> list[str]:
    seen: dict[str, str] = {}
    for label in labels:
        first = seen.setdefault(unicodedata.normalize("NFKC", label).casefold().rstrip("."), label)
        if first != label:
            return [f"{name!r} holds both {first[:40]!r} and {label[:40]!r}, which are read as two labels."]
    return []


def _encoding_warning(parsed: Parsed, options: ReadOptions) -> list[str]:
    labels = (label for labels in parsed.labels.values() for label in labels)
    example = next((label for label in labels if re.search(r"[^\x00-\x7f]", label)), None)
    if example is None:
        return []
    return [
        f"the text is not UTF-8 and is read as Windows-1252. If {example[:40]!r} looks wrong, name the "
        f"encoding, as in {options.spelt('encoding', 'cp1250')}."
    ]
