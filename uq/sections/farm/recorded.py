"""Each turbine's SCADA: its hours, stops and gaps, and the weights that make it stand for the long term."""

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.constants import DAYS_PER_YEAR, SECONDS_PER_YEAR
from uq.engine.run import Run
from uq.errors import InputError
from uq.fatigue.states import OPERATING, kind_of
from uq.life.farm import Recorded
from uq.sampling.time_blocks import TimeBlocks, days_of, season_of, time_blocks
from uq.sections.scada import SCADA
from uq.sections.scada.records import per_turbine, read_reference
from uq.wind.long_term import Reference, Weighing

_FEWEST_DAYS = 7
_FEWEST_SEASON_DAYS = 20
_FEWEST_REFERENCE_YEARS = 2


def reference_of(run: Run) -> Reference | None:
    if run.keys_if_any(SCADA) is None or (table := read_reference(run)) is None:
        return None
    days = days_of(table.frame["time"]) + (table.step_seconds or 0) / 2 / 86400 * (
        (table.step_seconds or 0) > 6 * 3600
    )
    reference = Reference.of(days, table.frame["wind_speed"].to_numpy())
    if len(reference.annual) < _FEWEST_REFERENCE_YEARS:
        cause = f"it holds {len(reference.annual)} whole years, which is no long term"
        raise InputError(cause, "Give ten years or more.", table.label)
    return reference


def recorded_turbines(run: Run, reference: Reference | None) -> tuple[dict[str, Recorded], TimeBlocks | None]:
    """All turbines share their blocks of time, since they met the same storms."""
    scada = run.output_if_any(SCADA)
    if scada is None or "wind_speed" not in scada.frame:
        if reference:
            raise InputError(
                "the correction needs the SCADA's wind", "Name it.", at="scada.columns.wind_speed"
            )
        return {}, None
    frame = scada.frame if "state" in scada.frame else scada.frame.assign(state=OPERATING)
    frame = frame.assign(days=days_of(frame["time"]) + scada.step_seconds / 2 / 86400)
    known = frame["wind_speed"].notna() & frame["state"].notna()
    if reference:
        frame = frame.assign(reference=reference.at(frame["days"].to_numpy()))
    frame = frame.assign(known=known, used=known & frame["reference"].notna() if reference else known)
    enough = (
        frame.groupby("turbine", sort=False)["used"].transform("sum")
        if "turbine" in frame
        else frame["used"].sum()
    )
    frame["used"] &= enough * scada.step_seconds >= _FEWEST_DAYS * 86400
    if not frame["used"].any():
        within = " within the reference series" if reference else ""
        cause = f"no turbine has {_FEWEST_DAYS} days of records with a wind and a state{within}"
        if reference or run.has("load_response") or "farm" in run.written:
            raise InputError(cause, "Check the columns and the periods.", at="scada")
        run.out.warn("section-without-effect", f"[scada] does not change the loads: {cause}.")
        return {}, None
    used = frame["used"].to_numpy()
    timing = time_blocks(frame["time"].to_numpy()[used], frame["wind_speed"].to_numpy()[used] ** 3)
    block = np.zeros(len(frame), np.int32)
    block[used] = timing.blocks.of_row
    span = frame["days"].min(), frame["days"].max()
    found = {
        name: _recorded(rows, span, scada.step_seconds, reference)
        for name, rows in per_turbine(frame.assign(block=block)).items()
        if rows["used"].any()
    }
    return found, timing


def _recorded(
    every: pd.DataFrame, span: tuple[float, float], step: float, reference: Reference | None
) -> Recorded:
    rows = every[every["used"]]
    days, wind = rows["days"].to_numpy(), rows["wind_speed"].to_numpy()
    summary = _summary(every[every["known"]], span, step) | {"used_days": len(rows) * step / 86400}
    if reference:
        weighing = Weighing.of(np.digitize(rows["reference"], reference.edges), reference.annual)
        daily = rows.groupby(days.astype(int))[["wind_speed", "reference"]].mean()
        summary |= {"correlation": daily.corr().to_numpy()[0, 1], "borrowed_share": weighing.borrowed}
    else:
        weighing = _by_season(days, step)
    summary["long_term_wind"] = weighing.weights @ wind
    kept = rows.drop(columns=["known", "used", "block", "time", "turbine", "reference"], errors="ignore")
    return Recorded(kept.astype({"state": "category"}), rows["block"].to_numpy(np.intp), weighing, summary)


def _by_season(days: Floats, step: float) -> Weighing:
    """A gap is taken to be like the rest of its season. A record that lacks a season is taken as it is."""
    season = season_of(days) % 4
    if np.bincount(season, minlength=4).min() * step < _FEWEST_SEASON_DAYS * 86400:
        return Weighing.of(np.zeros(len(days), np.intp), np.ones((1, 1)))
    return Weighing.of(season, np.full((1, 4), 0.25))


def _summary(rows: pd.DataFrame, span: tuple[float, float], step: float) -> dict[str, float]:
    """A stop is a change from production to standstill, or a run of events between two of production."""
    days, step_days = rows["days"].to_numpy(), step / 86400
    gaps = np.diff(np.r_[span[0] - step_days, days, span[1] + step_days]) - step_days
    codes, labels = pd.factorize(rows["state"])
    running = np.array([kind_of(str(label)) == "operation" for label in labels])[codes]
    stops = np.count_nonzero(running[:-1] & ~running[1:] & (gaps[1:-1] < step_days / 2))
    return {
        "recorded_years": len(rows) * step_days / DAYS_PER_YEAR,
        "gap_share": max(1 - len(rows) * step_days / (span[1] - span[0] + step_days), 0.0),
        "longest_gap_days": max(gaps.max().round(6), 0.0),
        "stops_per_year": stops * SECONDS_PER_YEAR / (len(rows) * step),
        "recorded_wind": rows["wind_speed"].mean(),
    }
