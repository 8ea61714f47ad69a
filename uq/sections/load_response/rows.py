"""Reads the tables of DELs and conditions."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.engine.run import Run
from uq.engine.tables import load_table
from uq.errors import InputError, suggest
from uq.fatigue.states import OPERATING
from uq.io.site_conditions import as_fractions
from uq.io.table import Column, Table
from uq.io.units import conversion_factor, normalise
from uq.sections.farm import FARM
from uq.sections.load_response.schema import (
    INTENSITY,
    NO_INPUTS,
    SIGMA,
    WIND,
    ConditionRows,
    DelRows,
    MeasuredRows,
)
from uq.sections.scada import SCADA
from uq.sections.scada.join import join_scada
from uq.wind.turbulence import sigma_at_another_wind

UNNAMED = "the instrumented turbine"

_KNOWN = {
    WIND: ("m/s", (0.0, 80.0)),
    SIGMA: ("m/s", (0.0, 30.0)),
    "power": ("kW", None),
    "pitch": ("deg", None),
}
_LEAST_SIGMA = 0.02
_DEAD_SHARE, _FEWEST_A_DAY = 0.03, 12  # of the DELs that are high; and records of operation


@dataclass(frozen=True)
class Channel:
    name: str
    column: str
    m: float
    unit: str


@dataclass(frozen=True, eq=False)
class Dels:
    """`logs` are ln of each row's 1 Hz DEL, as (rows, channels). `frame` has its conditions and `state`."""

    channels: tuple[Channel, ...]
    frame: pd.DataFrame
    logs: Floats
    label: str

    def only(self, kept: np.ndarray) -> "Dels":
        return replace(self, frame=self.frame.iloc[kept], logs=self.logs[kept])


def channels_of(run: Run) -> tuple[Channel, ...]:
    listed, found = run.channels.listed, []
    if not any(one.keys.name for one in listed):
        remedy = "Add a [[loads.channels]] for each, with its name and its wohler_exponent."
        raise InputError("no channel is named", remedy, at="loads.channels")
    if run.channels.have_rows:
        cause = "[loads] has rows of its own, beside those of [load_response]"
        raise InputError(cause, "Keep only its channels and events.", at="[loads]")
    for one in listed:
        name = str(one.keys.name)
        if one.keys.is_derived:
            cause, remedy = (
                "DELs cannot be combined into another load",
                "Give the column of this load's own DEL.",
            )
            raise InputError(cause, remedy, at=f"loads.channels.{name}")
        if one.wohler_exponent is None:
            remedy = "Give the S-N slope that its DELs were computed with."
            raise InputError(f"{name} has no slope", remedy, at="loads.wohler_exponent")
        found.append(
            Channel(name, str(one.keys.column or name), one.wohler_exponent, normalise(one.unit or ""))
        )
    return tuple(found)


def read_conditions(run: Run, keys: ConditionRows, key: str, more: dict[str, Column] | None = None) -> Table:
    measured, columns = isinstance(keys, MeasuredRows), {}
    for role, name in keys.columns.items():
        if role in ("time", "turbine") and not measured:
            continue
        if role in NO_INPUTS:
            columns[role] = Column(name, "time" if role == "time" else "text", required=role != "state")
        else:
            unit, plausible = _KNOWN.get(role, (None, None))
            columns[role] = Column(name, unit=unit, required=not measured, plausible=plausible)
    at = f"load_response.{key}"
    return load_table(
        run, keys, columns | (more or {}), at, series=measured, only_turbine=UNNAMED if measured else None
    )


def with_deviation(frame: pd.DataFrame) -> pd.DataFrame:
    if INTENSITY in frame and WIND in frame:
        frame = frame.assign(**{SIGMA: as_fractions(frame[INTENSITY].to_numpy()) * frame[WIND]})
    return frame.assign(**{SIGMA: frame[SIGMA].clip(lower=_LEAST_SIGMA)}) if SIGMA in frame else frame


def read_dels(
    run: Run, keys: DelRows, key: str, channels: tuple[Channel, ...], *, join: bool = False
) -> Dels:
    names = [channel.name for channel in channels]
    for name in sorted(keys.dels.keys() - names):
        raise InputError(
            f"there is no channel {name!r}", suggest(name, names, "channels"), at=f"load_response.{key}.dels"
        )
    for name in sorted(keys.columns.keys() & names):
        raise InputError(
            f"{name!r} is both a channel and an input", "Rename one.", at=f"load_response.{key}.columns"
        )
    wanted = {
        one.name: Column(keys.dels.get(one.name, one.column), plausible=(0, np.inf)) for one in channels
    }
    table = read_conditions(run, keys, key, wanted)
    frame, dels, found = table.frame.drop(columns=names), table.frame[names].to_numpy(float, copy=True), []
    for at, one in enumerate(channels):
        stated = table.units[one.name]
        if stated and one.unit and stated != one.unit:
            dels[:, at] *= conversion_factor(stated, one.unit)
        elif one.unit and not stated:
            run.out.assume(f"{table.label} states no unit for its DELs, so the study's own is assumed.")
        found.append(replace(one, unit=one.unit or stated))
    if "turbine" in frame and (frame["turbine"] == UNNAMED).all():
        frame = frame.drop(columns="turbine")
    if join and run.keys_if_any(SCADA):
        frame = _with_scada(run, frame.assign(**{"del": dels[:, 0]}), keys.record_seconds)
    renames = {old.casefold(): new for old, new in keys.states.items()}
    labels = frame["state"].astype(object) if "state" in frame else pd.Series(OPERATING, frame.index)
    states = labels.map(
        lambda label: renames.get(label.casefold(), str(label)).casefold(), na_action="ignore"
    )
    slopes = np.array([one.m for one in channels])
    # A rotor at rest can leave a channel without cycles; its logarithm must stay within the fit's reach.
    floor = 1e-3 * np.quantile(dels, 0.9, axis=0)
    for one in (one for one, least in zip(channels, floor, strict=True) if least <= 0):
        raise InputError(f"the DELs of {one.name} are 0", "Check its column.", table.label)
    logs = np.log(np.maximum(dels, floor)) + np.log(keys.n_eq / keys.record_seconds) / slopes
    rows = Dels(tuple(found), with_deviation(frame.assign(state=states)), logs, table.label)
    if "time" in frame and (dead := _dead_days(rows.frame, dels)).any():
        times = frame["time"][dead]
        run.out.warn(
            "gauge-dead",
            f"{table.label}: on {times.dt.floor('D').nunique():,} days from {times.min():%Y-%m-%d} to "
            f"{times.max():%Y-%m-%d} a gauge shows next to no load, or one value, while the turbine runs. "
            "Those days are left out. Check that the others are sound.",
        )
        rows, dels, states = rows.only(~dead), dels[~dead], states[~dead]
    if (silent := (dels <= floor).any(axis=1) & (states == OPERATING).to_numpy()).any():
        run.out.warn(
            "silent-rows",
            f"{table.label}: {silent.sum():,} rows of operation have a DEL of about 0, and are left out.",
        )
    return rows.only(~silent)


def _dead_days(frame: pd.DataFrame, dels: Floats) -> np.ndarray:
    """Return the rows of each turbine's days on which some gauge did not follow its operation."""
    running = (frame["state"] == OPERATING).to_numpy()
    if running.sum() < _FEWEST_A_DAY:
        return np.zeros(len(frame), bool)
    keys = [frame[name].to_numpy() for name in ("turbine",) if name in frame] + [
        frame["time"].dt.floor("D").to_numpy()
    ]
    by_day = pd.DataFrame(np.where(running[:, None], dels, np.nan)).groupby(keys)
    highest, lowest, count = (by_day.transform(name).to_numpy() for name in ("max", "min", "count"))
    is_stuck = (highest == lowest) & (highest > lowest).any(axis=0)
    is_dead = is_stuck | (highest < _DEAD_SHARE * np.quantile(dels[running], 0.9, axis=0))
    return np.asarray((is_dead & (count >= _FEWEST_A_DAY)).any(axis=1))


def _with_scada(run: Run, frame: pd.DataFrame, seconds: float) -> pd.DataFrame:
    """Return the records with the SCADA's columns, corrected as every turbine's are.

    The SCADA's wind and deviation go before the records' own, since it is those that the response is applied
    to.
    """
    own = with_deviation(frame).drop(columns=INTENSITY, errors="ignore")
    joined = join_scada(run, own.drop(columns=[WIND, SIGMA], errors="ignore"), seconds, with_stops=True)
    # A scenario's factors say how the future differs from the years of the records.
    farm = (run.past and run.past.output_if_any(FARM)) or run.output(FARM)
    shown = [
        name
        for name in (WIND, SIGMA)
        if name in joined and (name not in own or joined[name].notna().mean() > 0.5)
    ]
    if SIGMA in shown:
        joined[SIGMA] *= float(np.median(farm.turbulence_factor))
        if WIND in shown:
            wind = joined[WIND].to_numpy()
            joined[SIGMA] = sigma_at_another_wind(joined[SIGMA].to_numpy(), wind, farm.wind_level * wind)
    if WIND in shown:
        joined[WIND] *= farm.wind_level
    if replaced := [name for name in shown if name in own]:
        run.out.assume(
            f"The measured loads are compared at the SCADA's {' and '.join(replaced)}, not at their own."
        )
    return joined.assign(**{name: own[name] for name in (WIND, SIGMA) if name in own and name not in shown})


def complete(run: Run, rows: Dels, needed: list[str]) -> Dels:
    """Without the rows that lack any of `needed`."""
    for name in (name for name in needed if name not in rows.frame):
        remedy = "Name it in columns, or for measured records in [scada]; or leave it out of the inputs."
        raise InputError(f"the rows have no {name}", remedy, rows.label)
    lacking = rows.frame[[*needed, "state"]].isna()
    if (missing := lacking.any(axis=1).to_numpy()).all():
        raise InputError("no row has every input and a state", "Check the columns and the times.", rows.label)
    if missing.any():
        run.out.warn(
            "rows-lack-input",
            f"{rows.label}: {missing.sum():,} of {len(missing):,} rows lack "
            f"{' or '.join(lacking.columns[lacking.any()])}, and are left out.",
            size=missing.mean(),
        )
    return rows.only(~missing)
