"""Turns the stresses of a laboratory's table into ranges, each with its stress ratio."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.engine.specimens import require_positive
from uq.errors import InputError
from uq.io.specimen_words import ratio_heading, stress_headings
from uq.io.table import Column, Table
from uq.io.words import stress_measure
from uq.sections.sn_tests.schema import SnTests


def stress_columns(tests: SnTests, headings: Sequence[str], heading: str) -> dict[str, Column]:
    """Return the stress, and the ratio or else a second stress that gives the ratio."""
    columns = {"range": Column(tests.columns.range, unit="MPa", required=False)}
    others = [name for name in headings if name != heading]
    if ratio := tests.columns.ratio or ratio_heading(others):
        return columns | {"ratio": Column(ratio, required=False)}
    known = stress_headings(others)
    second = next((own for own in ("minimum", "mean", "maximum") if own in known), None)
    if second and second != _measure(tests, heading):
        columns[second] = Column(known[second], unit="MPa", required=False)
    return columns


def ranges_of(run: Run, tests: SnTests, table: Table, heading: str) -> pd.DataFrame:
    """Return the column range_mpa, and ratio if that is known."""
    measure, frame = _measure(tests, heading), table.frame
    stress = frame["range"]
    if measure != "maximum":
        require_positive(table, ["range"])
    ranges = 2 * stress if measure == "amplitude" else stress
    ratio = _ratios(tests, frame, ranges, measure)
    if ratio is not None and ratio.nunique() == 1:  # it is often written once, in a merged cell
        ratio = ratio.fillna(ratio.max())
    if ratio is not None and (bad := ratio.isna() | (ratio == 1)).any():
        if measure == "maximum" or not (tests.mean_stress == "ignored" or bad.all()):
            row = table.row_numbers.in_files(f"row {bad.idxmax()}")
            pooled = ' If the ratio does not matter, set mean_stress = "ignored".' * (measure != "maximum")
            raise InputError(
                "the stress ratio is missing or 1", f"Correct that row.{pooled}", table.label, row
            )
        ratio = None
    said = f"{heading!r} in {table.label}"
    if measure == "amplitude":
        run.out.warn("sn-stress-converted", f"{said} is an amplitude, so the range is twice it.")
    elif measure == "maximum" and ratio is not None:
        # In compression the maximum is below 0. A table that has it above 0 gives the size of the peak.
        is_peak = (ratio > 1) & (stress > 0)
        ranges = stress * (1 - ratio.where(~is_peak, 1 / ratio))
        require_positive(replace(table, frame=ranges.to_frame("range")), ["range"])
        peak = " Where R is above 1, it is taken as the size of the compressive peak." * bool(is_peak.any())
        run.out.warn("sn-stress-converted", f"{said} is a maximum, so the range is that times 1 - R.{peak}")
    elif measure != "range":
        require_positive(table, ["range"])
        run.out.warn(
            "sn-stress-doubtful",
            f"{said} is a {measure} stress, but is fitted as a range. Name the column of ranges, or give a "
            'maximum its ratio, as in sn_tests.stress_ratio = 0.1. If it is a range, set stress = "range".',
        )
    return pd.DataFrame({"range_mpa": ranges} | ({} if ratio is None else {"ratio": ratio.clip(-1e6, 1e6)}))


def _measure(tests: SnTests, heading: str) -> str:
    return tests.stress or stress_measure(heading) or "range"


def _ratios(tests: SnTests, frame: pd.DataFrame, stress: pd.Series, measure: str) -> pd.Series | None:
    """`stress` is the maximum, or else the range."""
    if "ratio" in frame:
        return frame["ratio"]
    if measure == "maximum":
        low = (
            frame["minimum"]
            if "minimum" in frame
            else 2 * frame["mean"] - stress
            if "mean" in frame
            else None
        )
        high = stress
    else:
        above_low = {"minimum": 0.0, "mean": 0.5, "maximum": 1.0}
        low = next((frame[own] - share * stress for own, share in above_low.items() if own in frame), None)
        high = None if low is None else low + stress
    if low is not None and low.notna().any():
        return low / high
    return None if tests.stress_ratio is None else pd.Series(np.float64(tests.stress_ratio), frame.index)
