"""Holds everything that a stored result says against what its rerun found."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from uq.errors import InputError
from uq.results import store
from uq.results.archive import Opened
from uq.results.differences import OF_THE_SAMPLER
from uq.results.result import Result, has_unknown_error
from uq.sampling.statistics import STATISTICS

_ROUNDING = 1e-9
SLIGHT = 1e-3  # of a number's size
_ERRORS = 5.0  # standard errors of one run; two runs differ by 3.5 of their own then
_VERDICT_IN_REPORT = re.compile(r'<p class="box verdict[^"]*"><strong>([^<]*)\.</strong>')


@dataclass(frozen=True)
class Gap:
    """One thing that differs. A `slight` one is under 0.1%, or within Monte Carlo error."""

    text: str
    slight: bool = False


def gaps_between(earlier: Opened, result: Result) -> list[Gap]:
    """Return the verdict's gap first, and the slight ones last."""
    answers = list(_answers(earlier.manifest, result))
    # Tables and draws have no error of their own. They move with the answers when other draws were taken.
    by_chance = bool(answers) and all(gap.slight for gap in answers)
    try:
        stored = store.load(earlier.folder)
        others = [*_draws(stored, result, bool(answers)), *_tables(stored, result, by_chance)]
        others += _csv_copies(earlier, stored) if earlier.root else []
    except InputError as error:
        others = [Gap(f"its tables cannot be compared, since {error.cause}")]
    return sorted([*_verdict(earlier, result), *answers, *others], key=lambda gap: gap.slight)


def only_in_rerun(manifest: dict[str, Any], result: Result) -> list[str]:
    stored = {*manifest["values"], *manifest["quantities"], *manifest["tables"]}
    return [name for name in (*result.values, *result.quantities, *result.tables) if name not in stored]


def _verdict(earlier: Opened, result: Result) -> Iterator[Gap]:
    now, stored = result.facts.get("verdict"), earlier.manifest.get("facts", {}).get("verdict")
    if stored not in (None, now):
        yield Gap(f"the verdict was {stored} and is {now or 'absent'}")
    with suppress(OSError, InputError):
        shown = _VERDICT_IN_REPORT.findall(store.read_report(earlier.folder))
        # Before there was one verdict, each check had its own.
        if shown and now and now not in shown and stored not in shown:
            yield Gap(f"the stored report.html says {shown[0][:40]}, and the verdict is {now}")


def _answers(manifest: dict[str, Any], result: Result) -> Iterator[Gap]:
    """The errors are those of the rerun, which the sender cannot have widened."""
    for name, old in manifest["values"].items():
        error = result.value_errors.get(name, 0.0)
        if has_unknown_error(result, name):
            error = 0.01 * abs(result.values.get(name, 0.0))
        if name.partition("[")[0] in OF_THE_SAMPLER:
            error = abs(old) + 1
        yield from _gap(name, old, result.values.get(name), error)
    for name, entry in manifest["quantities"].items():
        if (found := result.quantities.get(name)) is None:
            yield Gap(f"{name} is no longer found")
            continue
        if entry["unit"] != found.unit:
            yield Gap(f"{name} was in {entry['unit']!r} and is in {found.unit!r}")
        own = [
            gap
            for key in STATISTICS
            for gap in _gap(
                f"the {key} of {name}", entry[key], getattr(found, key), found.mc_error.get(key, 0)
            )
        ]
        yield from sorted(own, key=lambda gap: gap.slight)[:1]


def _gap(name: str, old: float, new: float | None, error: float) -> Iterator[Gap]:
    if new is None:
        yield Gap(f"{name} is no longer found")
    elif not math.isclose(old, new, rel_tol=_ROUNDING, abs_tol=1e-300):
        digits = next((digits for digits in range(3, 12) if f"{old:.{digits}g}" != f"{new:.{digits}g}"), 12)
        slight = abs(new - old) <= max(SLIGHT * abs(new), _ERRORS * error)
        yield Gap(f"{name} was {old:.{digits}g} and is {new:.{digits}g}", slight)


def _draws(stored: Result, result: Result, answers_moved: bool) -> Iterator[Gap]:
    for name, old in () if answers_moved else stored.quantities.items():
        if (size := _distance(np.sort(old.draws), np.sort(result.quantities[name].draws))) > _ROUNDING:
            yield Gap(f"the draws of {name} differ", size <= SLIGHT)


def _tables(stored: Result, result: Result, by_chance: bool) -> Iterator[Gap]:
    """Another release may add columns or word a cell otherwise, and neither changes a number."""
    for name, old in stored.tables.items():
        if (new := result.tables.get(name)) is None:
            yield Gap(f"the table {name} is no longer found")
        elif len(old) != len(new):
            yield Gap(f"the table {name} had {len(old):,} rows and has {len(new):,}", by_chance)
        else:
            yield from _columns(f"the table {name}", old, new, by_chance)


def _columns(what: str, old: pd.DataFrame, new: pd.DataFrame, by_chance: bool) -> Iterator[Gap]:
    shared = [column for column in old if column in new]
    numbers = [column for column in shared if is_numeric_dtype(old[column]) and is_numeric_dtype(new[column])]
    sizes = {
        column: _distance(*(one[column].to_numpy(float, na_value=np.nan) for one in (old, new)))
        for column in numbers
    }
    if (size := max(sizes.values(), default=0.0)) > _ROUNDING:
        amount = f" by up to {size:.2%}" if SLIGHT < size < np.inf else ""
        column = max(sizes, key=lambda column: sizes[column])
        yield Gap(f"{what} differs in {column}{amount}", by_chance or size <= SLIGHT)
    elif texts := [c for c in old if c not in numbers and (c not in new or _texts(old[c]) != _texts(new[c]))]:
        yield Gap(f"{what} differs in {texts[0]}", not is_numeric_dtype(old[texts[0]]) or by_chance)


def _texts(column: pd.Series) -> list[Any]:
    return [None if pd.isna(cell) else cell for cell in column.drop_duplicates().tolist()] + [
        pd.factorize(column)[0].tobytes()
    ]


def _csv_copies(earlier: Opened, stored: Result) -> Iterator[Gap]:
    """People read the CSV files of a pack, and wind-uq reads the Parquet files."""
    for name, frame in stored.tables.items():
        numbers = frame.select_dtypes("number")
        if numbers.empty:
            continue
        try:
            path = earlier.folder / "tables" / f"{name}.csv"
            copy = pd.read_csv(path, nrows=len(frame) + 1, skip_blank_lines=False, low_memory=False)
            copy = copy.set_axis(frame.columns, axis=1)[numbers.columns].to_numpy(float)
        except (OSError, ValueError):
            copy = np.empty(0)
        own = numbers.to_numpy(float, na_value=np.nan)
        if copy.shape != own.shape or not np.allclose(copy, own, rtol=1e-6, atol=1e-300, equal_nan=True):
            yield Gap(f"the stored tables/{name}.csv is not the table of its result")


def _distance(old: np.ndarray, new: np.ndarray) -> float:
    """The largest change of a number, over its own size or else a millionth of its column's largest."""
    finite = np.isfinite(old)
    if old.shape != new.shape or not np.array_equal(finite, np.isfinite(new)):
        return math.inf
    old, new = old[finite], new[finite]
    sizes = np.maximum(np.abs(old), np.abs(new))
    floor = max(1e-6 * sizes.max(initial=0.0), 1e-300)
    return float((np.abs(new - old) / np.maximum(sizes, floor)).max(initial=0.0))
