"""A detail's own counted cycles: a list of ranges or of levels, or a matrix."""

from pathlib import Path

import numpy as np

from uq.engine.binning import state_binning_error
from uq.engine.run import Run
from uq.engine.tables import load_table, read_options, table_headings, table_sources
from uq.errors import InputError
from uq.fatigue.matrices import between_levels, class_width
from uq.fatigue.rainflow import Cycles
from uq.io.matrices import CORNERS, read_matrix
from uq.io.table import Column, Table
from uq.io.units import conversion_factor, normalise
from uq.reliability.sn_curves import CountedSpectrum
from uq.sections.detail.ranges import to_stress
from uq.sections.detail.schema import Detail, SpectrumTable

_KEY = "detail.spectrum"


def table_spectrum(run: Run, detail: Detail, source: SpectrumTable) -> CountedSpectrum:
    present = table_headings(run, source, _KEY, [*CORNERS, *dict(source.columns).values(), "count"])
    is_matrix = bool(present & set(CORNERS))
    cycles, unit, width, by_level = _matrix(run, source) if is_matrix else _listed(run, source, present)
    stated = is_matrix or by_level
    state_binning_error(
        run,
        _KEY,
        cycles.ranges,
        cycles.counts,
        detail.curve.m or 3.0,
        width,
        by_level=by_level,
        stated=stated,
    )
    if by_level:
        run.out.assume(
            f"Each count of {_KEY} is a whole rainflow cycle between two levels, not a transition."
        )
    try:
        ranges = cycles.corrected(ultimate=source.ultimate).ranges
    except InputError as error:
        raise InputError(error.cause, error.remedy, at=f"{_KEY}.ultimate") from None
    unit = unit or ("MPa" if detail.section_modulus_m3 is None else "")
    return CountedSpectrum(
        ranges * to_stress(detail, unit, f"{_KEY}.units.range"), cycles.counts / source.years
    )


def _matrix(run: Run, source: SpectrumTable) -> tuple[Cycles, str, float, bool]:
    path, *others = table_sources(run, source, _KEY)[0]
    if others or not isinstance(path, Path):
        raise InputError("a matrix must be one file", "Add them up, or list their cells.", at=f"{_KEY}.table")
    matrix = read_matrix(path, read_options(source))
    run.out.warn("table-reading", *matrix.warnings)
    shape = f"{len(matrix.rows)} by {len(matrix.columns)} classes of {' and '.join(matrix.axes)}"
    run.files.understood(f"{_KEY}.table", {"matrix": shape, "cycles": f"{matrix.counts.sum():,.6g}"})
    middles = dict(zip(matrix.axes, (matrix.rows, matrix.columns), strict=True))
    cells = dict(zip(matrix.axes, np.meshgrid(*middles.values(), indexing="ij"), strict=True))
    seen, by_level = matrix.counts > 0, "from" in cells
    first, second = ("from", "to") if by_level else ("range", "mean")
    cycles = (between_levels if by_level else Cycles)(
        cells[first][seen], cells[second][seen], matrix.counts[seen]
    )
    width = float(np.diff(np.unique(middles[first])).max(initial=0.0))
    return cycles, normalise(source.units.get("range", "")) or matrix.unit, width, by_level


def _listed(run: Run, source: SpectrumTable, present: set[str]) -> tuple[Cycles, str, float, bool]:
    names = dict(source.columns)
    if (
        "count" in present
        and names["cycles"] not in present
        and "cycles" not in source.columns.model_fields_set
    ):
        names["cycles"] = "count"
    by_level = names["range"] not in present and {names["from_level"], names["to_level"]} <= present
    roles = ["from_level", "to_level"] if by_level else ["range", *["mean"] * (source.ultimate is not None)]
    columns = {role: Column(names[role], required=False) for role in (*roles, "cycles")}
    units = {
        own: unit for role, unit in source.units.items() for own in (roles if role == "range" else [role])
    }
    table = load_table(run, source.model_copy(update={"units": units}), columns, _KEY, series=False)
    _refuse_bad_rows(table)
    unit, counts = table.units[roles[0]], table.frame["cycles"].to_numpy()
    first, second = (
        table.frame[role].to_numpy() * conversion_factor(table.units[role] or unit, unit or table.units[role])
        for role in (roles[0], roles[-1])
    )
    if by_level:
        return between_levels(first, second, counts), unit, class_width(np.append(first, second)), True
    return Cycles(first, second * (len(roles) > 1), counts), unit, class_width(first), False


def _refuse_bad_rows(table: Table) -> None:
    # A row left out of a spectrum is damage left out, so nothing here is skipped.
    bad = table.frame.isna().any(axis=1) | (table.frame.filter(["range", "cycles"]) < 0).any(axis=1)
    if bad.any():
        remedy = "Give a range and a number of cycles, both 0 or more."
        raise InputError("a value is missing or negative", remedy, table.label, f"row {bad.idxmax()}")
