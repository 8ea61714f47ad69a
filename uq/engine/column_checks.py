"""Holds the columns that a study names against their values, and against what their headings state."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from uq.engine.run import Run
from uq.io.table import Column, Table
from uq.io.words import height_in, slope_in, statistic_in, stress_measure, words_of
from uq.wind.column_faults import deviation_fault, power_fault

_MEANS = ("wind_speed", "second_wind_speed", "power")
_TESTS = {"power": power_fault, "wind_std": deviation_fault}


def check_columns(run: Run, table: Table, columns: Mapping[str, Column], key: str) -> None:
    names = {role: column.name for role, column in columns.items() if column.kind == "number"}
    for role, fault in _faults(table, names, key):
        run.out.warn(
            "column-doubtful",
            f"{names[role]!r} in {table.label} is read as {key}.columns.{role}, but it {fault}. "
            "Check that it is the right column, in the right unit.",
        )


def check_del_heading(run: Run, label: str, name: str, m: float) -> None:
    if stress_measure(name) == "amplitude":
        fault = "an amplitude, which is half the range that a DEL stands for. Double it and rename it"
    elif (stated := slope_in(words_of(name))) not in (None, m):
        fault = (
            f"a DEL for m = {stated:g}, but the study says {m:g}. Use that slope, or count the cycles again"
        )
    else:
        return
    run.out.warn("column-doubtful", f"{name!r} in {label} is headed as {fault}.")


def in_ranges(run: Run, table: Table, columns: Mapping[str, Column]) -> Table:
    """Return a table of cycles with ranges, where its heading says that it has amplitudes."""
    if "range" not in columns or stress_measure(name := columns["range"].name) != "amplitude":
        return table
    run.out.warn("table-reading", f"{table.label}: {name!r} is an amplitude, so the range is twice it.")
    return replace(table, frame=table.frame.assign(range=2 * table.frame["range"]))


def _faults(table: Table, names: Mapping[str, str], key: str) -> Iterator[tuple[str, str]]:
    # Shutdowns follow the gusts, so their wind may well be a maximum.
    for role in () if key.startswith("shutdowns") else _MEANS:
        if statistic := statistic_in(names.get(role, "")):
            yield role, f"is headed as {statistic}, and not as a mean"
    if "wind_speed" not in names:
        return
    heights = [height_in(names.get(role, ""), needs_unit=True) for role in ("wind_speed", "wind_std")]
    if heights[0] and heights[1] and abs(heights[0] - heights[1]) > 0.03 * heights[0]:
        yield "wind_std", f"is of {heights[1]:g} m, while the mean is of {heights[0]:g} m"
    for role, test in _TESTS.items():
        if role in names and (
            fault := test(*(table.frame[own].to_numpy(float) for own in ("wind_speed", role)))
        ):
            yield role, fault
