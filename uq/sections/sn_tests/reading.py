"""Reads the specimens, and tells the run-outs from the failures."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from uq.engine.run import Run
from uq.engine.specimens import cycles_of, require_positive
from uq.engine.tables import header_of, load_table
from uq.errors import InputError, suggest
from uq.io.specimen_words import BOUND, STOOD_IN_A_REMARK, outcome_heading, remark_headings
from uq.io.table import Column, Table
from uq.io.words import words_of
from uq.sections.sn_tests.schema import SnTests
from uq.sections.sn_tests.stresses import ranges_of, stress_columns

_KEY = "sn_tests"
_AS_WRITTEN = "cycles as written"
_SECOND = ("minimum", "mean", "maximum")
_MOST_SPECIMENS, _MOST_SERIES = 2000, 100
_STOOD = (
    r"runouts?|ro|(right)?censored|right|suspended|suspension|survived|survivor|unbroken|(no|not)fail(ure|ed)"
)
_FAILED = r"failed|failure|fail|broken?|fractured?|cracked|bruch|exact|uncensored"
_YES, _NO = r"1|true|yes|y|x|ja", r"0|false|no|n|nein"


def read_specimens(run: Run, tests: SnTests) -> tuple[Table, pd.DataFrame]:
    """With the columns range_mpa, cycles, run_out and series, and ratio if that is known."""
    header = header_of(run, tests, _KEY, [tests.columns.range, tests.columns.cycles])
    heading = header.names[header.find(tests.columns.range)] if header.has(tests.columns.range) else ""
    # A column that the study names has its role already.
    taken = {header.find(name) for _, name in tests.columns if name and header.has(name)}
    free = [name for at, name in enumerate(header.names) if at not in taken and header.names.count(name) == 1]
    optional = {
        "run_out": None if tests.run_out_cycles else tests.columns.run_out or outcome_heading(free),
        "series": tests.columns.series or ("series" if header.has("series") else None),
        _AS_WRITTEN: tests.columns.cycles,
    }
    optional |= {f"remark {at}": name for at, name in enumerate(remark_headings(free), 1)}
    names = {role: name for role, name in optional.items() if name}
    columns = stress_columns(tests, free, heading)
    columns["cycles"] = Column(tests.columns.cycles, required=False, ignored=BOUND)
    columns |= {role: Column(name, "text", required=False) for role, name in names.items()}
    if "count" in map(str.casefold, free):
        columns["count"] = Column("count", required=False)
    # A second stress without a unit of its own has that of the first.
    second = {role: tests.units["range"] for role in columns if role in _SECOND and "range" in tests.units}
    missing = [mark for mark in tests.missing if not re.search(BOUND, str(mark))]  # a run-out is no gap
    keys = tests.model_copy(update={"units": second | tests.units, "missing": missing})
    table = load_table(run, keys, columns, _KEY, series=False)
    if "count" in columns and table.frame["count"].gt(1).any():
        run.out.warn(
            "specimen-count-ignored",
            f"Each row of {table.label} is taken as one specimen, whatever its 'count'. "
            "If that is a number of specimens, repeat the row so often.",
        )
    frame = ranges_of(run, tests, table, heading)
    require_positive(table, ["cycles"], labels=["series"] * ("series" in names))
    frame["cycles"] = cycles = cycles_of(run, table, tests.columns.cycles, tests.cycles_unit, _KEY)
    if "run_out" in names and table.frame["run_out"].isna().all():
        del names["run_out"]
    noted = _noted(run, table, names)
    if "run_out" in names:
        frame["run_out"] = _marked(table, names["run_out"], tests, noted) | noted
    elif noted.any() and not (tests.run_out_cycles or tests.run_out_labels):
        frame["run_out"] = noted
    else:
        frame["run_out"] = _by_cycles(run, table, cycles, tests) | noted
    frame["series"] = table.frame["series"].astype(str) if "series" in names else ""
    if len(frame) > _MOST_SPECIMENS or frame["series"].nunique() > _MOST_SERIES:
        cause = f"at most {_MOST_SPECIMENS:,} specimens in {_MOST_SERIES} series can be fitted"
        raise InputError(cause, "Keep those of one detail, with only_rows.", table.label)
    return table, frame


def _noted(run: Run, table: Table, names: dict[str, str]) -> NDArray[np.bool_]:
    """The run-outs that are written as a bound on the cycles, or in a remark."""
    noted = np.zeros(len(table.frame), bool)
    for role in [role for role in names if role == _AS_WRITTEN or role.startswith("remark")]:
        texts = table.frame[role].astype(object).fillna("")
        own = [
            re.search(BOUND, text) if role == _AS_WRITTEN else STOOD_IN_A_REMARK.search(words_of(text))
            for text in texts
        ]
        if found := [text for text, mark in zip(texts, own, strict=True) if mark]:
            run.out.assume(
                f"By entries such as {found[0][:60]!r} under {names[role]!r}, {len(found):,} of the tests in "
                f"{table.label} are run-outs."
            )
        noted |= np.array(list(map(bool, own)))
    return noted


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


def _marked(table: Table, heading: str, tests: SnTests, noted: NDArray[np.bool_]) -> NDArray[np.bool_]:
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
        for words in ("runout|durchl|censored|surviv|suspen|unbroken|(no|not)fail", "^(fail|broke|fractur)")
    ]
    if says[0] != says[1]:
        standing, failing = (
            f"{words}|{more}"
            for words, more in zip((_STOOD, _FAILED), (_YES, _NO)[:: 1 if says[0] else -1], strict=True)
        )
    stood, failed = marks.str.fullmatch(standing), marks.str.fullmatch(failing)
    stood |= written.map(lambda text: bool(STOOD_IN_A_REMARK.search(words_of(text)))) | noted
    if says[0] and not failed.any():  # only the run-outs are ticked
        failed = written.str.strip().isin(["", "-"])
    if not (known := stood | failed).all():
        row = known.idxmin()
        cause = f"{written[row]!r} under {heading!r} could be a run-out or a failure"
        remedy = f"Write 'run-out' or 'failed', or list the marks of a run-out in {at}."
        raise InputError(cause, remedy, table.label, table.row_numbers.in_files(f"row {row}"))
    return stood.to_numpy(bool)
