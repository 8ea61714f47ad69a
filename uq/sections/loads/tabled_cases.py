"""The files of a case table as rows of evidence, each with the hours or the count that it is given."""

from dataclasses import replace

import numpy as np
import pandas as pd

from uq.constants import HOURS_PER_YEAR
from uq.engine.run import Run
from uq.errors import InputError
from uq.fatigue.cases import edges_around, wind_settings
from uq.fatigue.states import OPERATING
from uq.life.binned.rows import CaseRows, Evidence, TurbineRows
from uq.sampling.bootstrap import Labels
from uq.sections.loads.case_rows import count_cases, event_of, rows_of
from uq.sections.loads.case_table import KEY, read_case_table
from uq.sections.loads.channels import channels_of
from uq.sections.loads.schema import Loads

_A_DAY = 24.0  # a table for a year of 365 days adds up
_FEWEST_NUMBERED, _ALIKE = 4, 1.5  # files, and the ratio of their DELs


def read_tabled_cases(run: Run, loads: Loads) -> Evidence:
    assert loads.case_table is not None
    files = read_case_table(run, loads.case_table)
    weight = files["hours_per_year"] + files["per_year"]
    if not weight.any():
        raise InputError("every file has 0 hours and 0 events", "Give some of them a weight.", at=KEY)
    if unused := int((weight == 0).sum()):
        run.out.warn(
            "runs-without-weight",
            f"{unused:,} of the {len(files):,} files of the case table have a weight of 0, and are left out.",
        )
    _report_hours(run, files["hours_per_year"].sum())
    channels, found = channels_of(loads), {}
    for column in ("hours_per_year", "per_year"):
        if len(own := files[files[column] > 0]):
            timed = column == "hours_per_year"
            counted, channels = count_cases(
                run, loads, own, channels, KEY + " (events)" * (not timed), timed=timed
            )
            found[column] = _with_seeds(_handed_on(own, counted, column))
    events = tuple(
        event_of(str(name), own, float(own["per_year"].sum()), own["per_year"].to_numpy())
        for name, own in (found["per_year"].groupby("case", sort=False) if "per_year" in found else ())
    )
    evidence = Evidence(channels, (), np.array([0.0, np.inf]), by_wind=False, events=events)
    if (timed_files := found.get("hours_per_year")) is None:
        return replace(evidence, turbines=(_a_year_without_loads(len(evidence.points)),))
    wind = timed_files["wind_speed"].to_numpy()
    if not np.isnan(wind).any():
        evidence = replace(evidence, edges=_edges(loads, wind), by_wind=True)
    return replace(evidence, turbines=(rows_of(timed_files, timed_files["hours_per_year"].to_numpy()),))


def _report_hours(run: Run, hours: float) -> None:
    if abs(hours - HOURS_PER_YEAR) <= _A_DAY:
        return
    fate = (
        f"The other {HOURS_PER_YEAR - hours:,.0f} hours do no damage."
        if hours < HOURS_PER_YEAR
        else f"All of them count, which is {hours / HOURS_PER_YEAR:.3g} years' damage in each year."
    )
    text = f"The hours of the case table add up to {hours:,.6g}, not to the {HOURS_PER_YEAR:,.0f} of a year."
    run.out.warn("case-hours", f"{text} {fate}", size=abs(hours / HOURS_PER_YEAR - 1))


def _handed_on(listed: pd.DataFrame, counted: pd.DataFrame, column: str) -> pd.DataFrame:
    """A file that is skipped leaves its weight to its seeds."""
    labels = pd.Series(pd.factorize(listed["fellows"])[0], listed.index)
    due, left = np.bincount(labels), np.bincount(labels[counted.index], minlength=labels.max() + 1)
    if not left.all():
        path = listed["path"][labels == left.argmin()].iloc[0]
        cause = f"{path.name} is skipped, and no seed can take its weight"
        raise InputError(cause, "Mend the file, or give its weight to another.", at=KEY)
    return counted.assign(**{column: counted[column] * (due / left)[labels[counted.index]]})


def _with_seeds(files: pd.DataFrame) -> pd.DataFrame:
    """Seeds share their case, weight and wind. Without a case or a wind, their names must show it."""
    keys, wind = files["fellows"].tolist(), files["wind_speed"].to_numpy(float, copy=True)
    family: Labels = pd.factorize(files["family"])[0]
    for own in (np.flatnonzero(family == label) for label in range(family.max() + 1)):
        if not np.isnan(wind[own]).any():
            wind[own] = wind_settings(wind[own])
            for at in own.tolist():
                keys[at] = (family[at], wind[at])
        elif not files["is_named"].iloc[own[0]]:
            for at, stem in _numbered_seeds(files.iloc[own]).items():
                keys[own[at]] = (family[own[at]], stem)
    return files.assign(wind_speed=wind, seeds=pd.factorize(pd.Series(keys))[0])


def _numbered_seeds(files: pd.DataFrame) -> dict[int, str]:
    """A last number may count seeds or winds. Several files with like loads are taken for seeds."""
    stems, sizes = (
        files["stem"].str.rstrip("0123456789"),
        np.array([one.profile.size for one in files["counted"]]),
    )
    found: dict[int, str] = {}
    for stem in stems.unique():
        own = np.flatnonzero(stems == stem)
        if len(own) >= _FEWEST_NUMBERED and sizes[own].max() <= _ALIKE * sizes[own].min():
            found |= dict.fromkeys(own.tolist(), stem)
    return found


def _edges(loads: Loads, wind: np.ndarray) -> np.ndarray:
    """The table's hours count at every wind, so given bins are widened to hold them all."""
    if loads.wind_bins is None:
        return edges_around(np.maximum(wind, 0))
    edges = np.array(loads.wind_bins)
    return np.r_[[0.0] * bool(wind.min() < edges[0]), edges, [wind.max() + 1] * bool(wind.max() > edges[-1])]


def _a_year_without_loads(points: int) -> TurbineRows:
    first, year = np.zeros(1, dtype=np.intp), np.full(1, HOURS_PER_YEAR)
    cases = CaseRows(("",), first, first, year)
    return TurbineRows("", (OPERATING,), first, 3600 * year, np.zeros((points, 1)), cases=cases)
