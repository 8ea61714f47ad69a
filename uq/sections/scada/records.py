"""Reads the SCADA table and labels its records."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.engine.tables import load_table, speed_column
from uq.engine.turbulence import with_ten_minute_deviation
from uq.errors import InputError
from uq.io.table import Column, Table
from uq.sections.anemometer import ANEMOMETER
from uq.sections.scada import SCADA, Scada
from uq.sections.turbine import TURBINE, Turbine
from uq.wind.states import STATES, Labelled, Ratings, Rules, label_states

_LARGEST_TURBINE_KW = 40_000
_USUAL_STEP_SECONDS = 600.0


@dataclass(frozen=True)
class ScadaRecords:
    frame: pd.DataFrame  # `time`, the signals that are given, and `state`; by turbine, then time
    step_seconds: float
    by_turbine: dict[str, Labelled] = field(default_factory=dict)  # empty unless the rules ran


def read_reference(run: Run) -> Table | None:
    if (keys := run.keys(SCADA).reference) is None:
        return None
    columns = {"time": Column(keys.columns.time, "time"), "wind_speed": speed_column(keys.columns.wind_speed)}
    return load_table(run, keys, columns, "scada.reference")


def read_scada(run: Run) -> Table:
    section = run.keys(SCADA)
    signals = {
        "wind_speed": ("m/s", (0, 75)),
        "wind_std": ("m/s", (0, 25)),
        "power": ("kW", (-900, _LARGEST_TURBINE_KW)),
        "rpm": ("rpm", (-50, 5000)),
        "pitch": ("deg", (-30, 120)),
        "yaw": ("deg", (-900, 900)),
        "direction": ("deg", (-180, 540)),
        "set_point": ("kW", (0, _LARGEST_TURBINE_KW)),
    }
    columns = {"time": Column(section.columns.time, "time")}
    for role, name in section.columns.model_dump(exclude={"time"}, exclude_none=True).items():
        if role in signals:
            unit, plausible = signals[role]
            columns[role] = Column(name, "number", unit, False, plausible, may_freeze=role == "wind_speed")
        else:
            columns[role] = Column(name, "text", required=role == "turbine")
    columns |= {role: Column(name, required=False) for role, name in section.signals.items()}
    table = load_table(run, section, columns, "scada")
    _check_ratings(table.frame, run.keys(TURBINE))
    return with_ten_minute_deviation(run, table)


def _check_ratings(frame: pd.DataFrame, turbine: Turbine) -> None:
    """Rules on shares of a rating give nonsense if the rating and the signal are in different units."""
    ratings = (
        (
            "power",
            "rated_power_kw",
            _rated_power(turbine),
            'Declare its unit, as in units = { power = "W" }.',
        ),
        ("rpm", "rated_rpm", turbine.rated_rpm, "Give the rated speed of the shaft that the SCADA measures."),
        (
            "set_point",
            "rated_power_kw",
            _rated_power(turbine),
            "Give the set point as a power, not in per cent.",
        ),
    )
    for role, key, rated, remedy in ratings:
        highest = frame[role].quantile(0.998) if role in frame else np.nan
        lowest = 0.0 if rated is None else rated * (0.15 if role == "set_point" else 0.03)
        if rated and (0 < highest < lowest or (highest > 1.5 * rated and role != "set_point")):
            cause = f"the {role} reaches {highest:,.4g}, which does not fit turbine.{key} = {rated:,g}"
            raise InputError(cause, f"Check the rating and the column. {remedy}", at=f"scada.columns.{role}")


def _rated_power(turbine: Turbine) -> float | None:
    return turbine.rated_power_kw or max((power for _, power in turbine.power_curve or []), default=None)


@SCADA.gives
def sample(run: Run, section: Scada) -> ScadaRecords:
    table = read_scada(run)
    frame, step = table.frame.copy(), table.step_seconds or _USUAL_STEP_SECONDS
    anemometer = run.output_if_any(ANEMOMETER)
    if anemometer is not None and "wind_speed" in frame:
        frame["wind_speed"] = anemometer.correct(frame["wind_speed"].to_numpy())
        run.out.assume("The SCADA's mean wind speed is corrected as [anemometer] says; its deviation is not.")
    if "state" in frame:
        frame["state"] = _own_labels(run, frame["state"], section)
    elif "power" in frame:
        ratings, rules = _ratings(run.keys(TURBINE)), Rules(**section.rules.model_dump())
        by_turbine = run.cached(
            "states", (frame, ratings, rules), lambda: _label(frame, step, ratings, rules)
        )
        codes = np.concatenate([labelled.codes for labelled in by_turbine.values()])
        frame["state"] = pd.Series(np.array([*STATES, np.nan], dtype=object)[codes], frame.index)
        return ScadaRecords(frame, step, by_turbine)
    return ScadaRecords(frame, step)


def _ratings(turbine: Turbine) -> Ratings:
    curve = None if turbine.power_curve is None else tuple(turbine.power_curve)
    return Ratings(_rated_power(turbine), turbine.rated_rpm, turbine.cut_in, turbine.cut_out, curve)


def per_turbine(frame: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """In the frame's order. A table without a turbine column is one turbine with no name."""
    if "turbine" not in frame:
        return {"": frame}
    return {str(name): rows for name, rows in frame.groupby("turbine", sort=False)}


def _label(frame: pd.DataFrame, step: float, ratings: Ratings, rules: Rules) -> dict[str, Labelled]:
    return {name: label_states(rows, step, ratings, rules) for name, rows in per_turbine(frame).items()}


def _own_labels(run: Run, labels: pd.Series, section: Scada) -> pd.Series:
    found = list(labels.dropna().unique())
    if absent := [repr(label) for label in section.states if label not in found]:
        run.out.warn("key-without-effect", f"scada.states renames {', '.join(absent)}, which no record has.")
    known = {label: label.lower() if label.lower() in STATES else label for label in found}
    return labels.map(known | section.states)
