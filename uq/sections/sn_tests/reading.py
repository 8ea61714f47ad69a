"""Reads the specimens, and tells the run-outs from the failures."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from uq.engine.run import Run
from uq.engine.specimens import cycles_of, require_positive
from uq.engine.tables import load_table, table_headings
from uq.errors import InputError, suggest
from uq.io.table import Column, Table
from uq.sections.sn_tests.schema import SnTests

_KEY = "sn_tests"
_RUN_OUT_HEADINGS = (
    "run_out", "run out", "run-out", "runout", "censored", "censoring", "censoring indicator", "failed",
    "status", "event", "outcome",
)  # fmt: skip
_MOST_SPECIMENS, _MOST_SERIES = 2000, 100
_STOOD = (
    r"runouts?|ro|(right)?censored|right|suspended|suspension|survived|survivor|unbroken|(no|not)fail(ure|ed)"
)
_FAILED = r"failed|failure|fail|broken?|fractured?|cracked|exact|uncensored"
_YES, _NO = r"1|true|yes|y|x", r"0|false|no|n"


def read_specimens(run: Run, tests: SnTests) -> tuple[Table, pd.DataFrame]:
    """With the columns range_mpa, cycles, run_out and series."""
    present = table_headings(
        run, tests, _KEY, [*_RUN_OUT_HEADINGS, "series", "count", tests.columns.range, tests.columns.cycles]
    )
    optional = {
        "run_out": tests.columns.run_out
        or next((name for name in _RUN_OUT_HEADINGS if name in present), None),
        "series": tests.columns.series or ("series" if "series" in present else None),
    }
    names = {role: name for role, name in optional.items() if name}
    if tests.run_out_cycles:
        names.pop("run_out", None)
    columns = {
        "range": Column(tests.columns.range, unit="MPa", required=False),
        "cycles": Column(tests.columns.cycles, required=False),
    } | {role: Column(name, "text", required=False) for role, name in names.items()}
    if "count" in present and "count" not in (tests.columns.cycles.casefold(), *names.values()):
        columns["count"] = Column("count", required=False)
    table = load_table(run, tests, columns, _KEY, series=False)
    if "count" in columns and table.frame["count"].gt(1).any():
        run.out.warn(
            "specimen-count-ignored",
            f"Each row of {table.label} is taken as one specimen, whatever its 'count'. "
            "If that is a number of specimens, repeat the row so often.",
        )
    require_positive(table, ["range", "cycles"], labels=["series"] * ("series" in names))
    cycles = cycles_of(run, table, tests.columns.cycles, tests.cycles_unit, _KEY)
    frame = pd.DataFrame({"range_mpa": table.frame["range"], "cycles": cycles})
    if "run_out" in names and table.frame["run_out"].isna().all():
        del names["run_out"]
    frame["run_out"] = (
        _marked(table, names["run_out"], tests)
        if "run_out" in names
        else _by_cycles(run, table, cycles, tests)
    )
    frame["series"] = table.frame["series"].astype(str) if "series" in names else ""
    if len(frame) > _MOST_SPECIMENS or frame["series"].nunique() > _MOST_SERIES:
        cause = f"at most {_MOST_SPECIMENS:,} specimens in {_MOST_SERIES} series can be fitted"
        raise InputError(cause, "Keep those of one detail, with only_rows.", table.label)
    return table, frame


def _by_cycles(run: Run, table: Table, cycles: np.ndarray, tests: SnTests) -> NDArray[np.bool_]:
    if tests.run_out_cycles:
        return cycles >= tests.run_out_cycles * (1 - 1e-9)
    if tests.run_out_labels:
        raise InputError("there is no column of run-outs", "Name it.", at=f"{_KEY}.columns.run_out")
    longest = int(np.sum(cycles == cycles.max()))
    run.out.warn(
        "no-run-outs",
        f"{table.label} marks no run-outs, so every specimen counts as failed"
        + f", though {longest} of them end at the same {cycles.max():,.0f} cycles" * (longest > 1)
        + ". If some were stopped, give sn_tests.columns.run_out or run_out_cycles.",
        size=longest,
    )
    return np.zeros(len(cycles), bool)


def _plain(text: str) -> str:
    return re.sub(r"[\W_]+", "", re.sub(r"^(\d+)[.,]0*$", r"\1", text.strip().casefold()))


def _marked(table: Table, heading: str, tests: SnTests) -> NDArray[np.bool_]:
    written = table.frame["run_out"].astype(object).fillna("").astype(str)
    marks, at = written.map(_plain), f"{_KEY}.run_out_labels"
    if tests.run_out_labels:
        wanted = [_plain(label) or label for label in tests.run_out_labels]
        stood = (marks.isin(wanted) | written.isin(wanted)).to_numpy()
        if not stood.any() and marks.nunique() > 1:
            remedy = suggest(tests.run_out_labels[0], written.unique(), "entries")
            raise InputError(f"no entry of {heading!r} is one of these", remedy, at=at)
        return stood
    standing, failing, title = _STOOD, _FAILED, _plain(heading)
    # Whether a 1 is a run-out depends on the heading.
    says = [
        bool(re.search(words, title))
        for words in ("runout|censored|surviv|suspen|unbroken|(no|not)fail", "^(fail|broke|fractur)")
    ]
    if says[0] != says[1]:
        standing, failing = (
            f"{words}|{more}"
            for words, more in zip((_STOOD, _FAILED), (_YES, _NO)[:: 1 if says[0] else -1], strict=True)
        )
    stood, failed = marks.str.fullmatch(standing), marks.str.fullmatch(failing)
    if says[0] and not failed.any():  # only the run-outs are ticked
        failed = written.str.strip().isin(["", "-"])
    if not (known := stood | failed).all():
        row = known.idxmin()
        cause = f"{written[row]!r} under {heading!r} could be a run-out or a failure"
        remedy = f"Write 'run-out' or 'failed', or list the marks of a run-out in {at}."
        raise InputError(cause, remedy, table.label, table.row_numbers.in_files(f"row {row}"))
    return stood.to_numpy(bool)
