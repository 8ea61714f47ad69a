"""Chooses the rows of a table: by the user's filters, and by whether their values can be used."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from uq.errors import InputError, suggest
from uq.io.cells import plain_label
from uq.io.channels import folded
from uq.io.columns import Column, Parsed
from uq.io.options import Selection
from uq.io.raw import RawTable, counted
from uq.io.turbines import TURBINE_COLUMN
from uq.io.units import conversion_factor, kind_of

# Columns that tell several series in one table apart, as `uq del` writes them.
_DEL_COLUMNS = ("channel", "m", "unit")
_DEL_NUMBERS = ("n_eq", "seconds")  # these may differ from row to row
EXTRA = "column "  # the roles of columns that are read for these checks and for filters


BY_ROW = f"{EXTRA}of "  # among them, the numbers that `uq del` states for each row


class NoRowLeft(InputError):
    """A filter, or the lack of a value, leaves none of the rows."""


def extra_columns(
    raw: RawTable, columns: Mapping[str, Column], selection: Selection, series: bool
) -> dict[str, Column]:
    taken = {folded(column.name) for column in columns.values()}
    unused = [name for name in raw.names if folded(name) not in taken and list(raw.names).count(name) == 1]
    names = [name for name in unused if name in _DEL_COLUMNS and "del" in {*columns, *taken}]
    numbers = [
        name for name in unused if name in _DEL_NUMBERS and "n_eq" in unused and "del" in {*columns, *taken}
    ]
    if "turbine" not in columns and (series or selection.turbines):
        names += [name for name in unused if TURBINE_COLUMN.fullmatch(folded(name))][:1]
    texts = {EXTRA + name: Column(name, "text", required=False) for name in [*names, *selection.rows]}
    return texts | {BY_ROW + name: Column(name, required=False) for name in numbers}


def select(parsed: Parsed, columns: Mapping[str, Column], selection: Selection) -> dict[str, int]:
    filters = {EXTRA + name: (name, wanted) for name, wanted in selection.rows.items()}
    if selection.turbines is not None:
        named = (role for role in parsed.labels if TURBINE_COLUMN.fullmatch(folded(role.removeprefix(EXTRA))))
        if (role := next(named, None)) is None:
            remedy = 'Name it in `columns`, or filter by any column with only_rows = { COLUMN = "VALUE" }.'
            raise InputError("only_turbines is given, but no turbine column", remedy)
        filters[role] = ("turbine", selection.turbines)
    left_out = {}
    for role, (name, wanted) in filters.items():
        labels = parsed.labels[role]
        for label in wanted:
            if plain_label(label) not in labels:
                raise NoRowLeft(f"no row has the {name} {label!r}", suggest(label, labels, "values"))
        kept = np.isin(parsed.values[role], [labels.index(plain_label(label)) for label in wanted])
        left_out[f"of another {name}"] = keep_rows(parsed, kept, "meets every filter")
    return left_out


def keep_rows(
    parsed: Parsed, kept: NDArray[np.bool_], condition: str, remedy: str = "Correct the filter."
) -> int:
    """Returns the number of rows that went."""
    dropped = len(kept) - int(np.count_nonzero(kept))
    if dropped == len(kept):
        raise NoRowLeft(f"no row {condition}", remedy)
    if dropped:
        parsed.keep(kept)
    return dropped


def drop_incomplete(parsed: Parsed, columns: Mapping[str, Column]) -> dict[str, int]:
    for role, column in columns.items():
        if column.kind == "number":
            _blank_implausible(parsed, role, column)
    left_out = {}
    for role, column in columns.items():
        missing = parsed.missing(role)
        if column.required and missing.any():
            first = parsed.rows[missing.argmax()]
            remedy = "Check that it is the right column, in the right unit."
            count = keep_rows(parsed, ~missing, f"has a usable value in column {column.name!r}", remedy)
            left_out[f"without {column.name!r}"] = count
            parsed.warnings.append(
                f"{counted(count, 'row')} left out for lack of {column.name!r} (the first is row {first})."
            )
    return left_out


def _blank_implausible(parsed: Parsed, role: str, column: Column) -> None:
    values, largest = parsed.values[role], np.finfo(float).max
    low, high = column.plausible or (-np.inf, np.inf)
    outside = (values < max(low, -largest)) | (values > min(high, largest))
    if not outside.any():
        return
    first, count = int(outside.argmax()), int(outside.sum())
    limits = f"outside {low:g} to {high:g} {parsed.units[role]}".strip() if column.plausible else "infinite"
    example = f"the first is {values[first]:g} in row {parsed.rows[first]}"
    if count == np.count_nonzero(~np.isnan(values)):
        remedy = f'Check the column, or declare its unit with units = {{ {role} = "..." }}.'
        raise InputError(f"every value of {column.name!r} is {limits} ({example})", remedy)
    parsed.warnings.append(
        f"{counted(count, 'implausible value')} of {column.name!r} taken as missing: {limits} ({example})."
    )
    parsed.values[role] = np.where(outside, np.nan, values)


def constants_of(
    parsed: Parsed, extras: Mapping[str, Column], series: bool, selection: Selection
) -> dict[str, str]:
    """Refuses a table that holds several series which nothing tells apart."""
    constants = {}
    for role, column in extras.items():
        if column.kind != "text":
            continue
        codes = np.flatnonzero(np.bincount(parsed.values[role] + 1)[1:])
        labels = [parsed.labels[role][code] for code in codes]
        is_turbine = TURBINE_COLUMN.fullmatch(folded(column.name)) is not None
        if labels and column.name == "unit" and parsed.missing(role).any() and "del" not in selection.units:
            cause = (
                f"row {parsed.rows[parsed.missing(role).argmax()]} has no unit, "
                f"while others are in {labels[0]}"
            )
            raise InputError(cause, 'Fill it in, or declare one for all rows with units = { del = "..." }.')
        if column.name == "unit" and len(labels) > 1 and _in_one_unit(parsed, role, labels, selection):
            labels = labels[:1]
        if labels and column.name in _DEL_COLUMNS and _all_alike(labels):
            constants[column.name] = labels[0]
        elif len(labels) > 1 and ((series and is_turbine) or column.name in _DEL_COLUMNS):
            found = (
                f"column {column.name!r} has {len(labels)} values, such as {labels[0]!r} and {labels[1]!r}"
            )
            remedy = f'Choose one with only_rows = {{ "{column.name}" = "{labels[0]}" }}'
            remedy += (
                ", or name the turbine column in `columns` if this section takes one." if is_turbine else "."
            )
            raise InputError(f"the table holds several series, which would be mixed: {found}", remedy)
    return constants


def _in_one_unit(parsed: Parsed, role: str, units: list[str], selection: Selection) -> bool:
    """Converts DELs whose rows state different units of one kind to the first."""
    kinds = set(map(kind_of, units))
    if len(kinds) > 1 or None in kinds or parsed.units.get("del") != "" or "del" in selection.units:
        return False
    factors = [conversion_factor(unit, units[0]) if unit in units else 1.0 for unit in parsed.labels[role]]
    parsed.values["del"] = parsed.values["del"] * np.array(factors)[parsed.values[role]]
    return True


def _all_alike(labels: list[str]) -> bool:
    """A slope may be spelt 4 or 4.00."""
    try:
        return bool(np.allclose(np.array(labels, dtype=float), float(labels[0]), rtol=1e-3, atol=0))
    except ValueError:
        return len(labels) == 1


def within_period(parsed: Parsed, columns: Mapping[str, Column], selection: Selection) -> dict[str, int]:
    if selection.period is None:
        return {}
    if (role := _time_role(columns)) is None:
        raise InputError("only_period is given, but no time column", "Name it in `columns`.")
    times = parsed.values[role].astype("datetime64[us]")
    start, end = (np.datetime64(moment, "us") for moment in selection.period)
    remedy = f"The table runs from {period_fact(parsed, columns).get('period', 'no date')}."
    dropped = keep_rows(parsed, (times >= start) & (times < end), "lies within only_period", remedy)
    return {"outside the period": dropped} if dropped else {}


def _time_role(columns: Mapping[str, Column]) -> str | None:
    roles = [role for role, column in columns.items() if column.kind == "time"]
    return "time" if "time" in roles else next(iter(roles), None)


def period_fact(parsed: Parsed, columns: Mapping[str, Column]) -> dict[str, str]:
    role = _time_role(columns)
    if role is None or parsed.missing(role).all():
        return {}
    first, last = (pd.Timestamp(extreme.reduce(parsed.values[role])) for extreme in (np.fmin, np.fmax))
    return {"period": f"{first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M} UTC"}
