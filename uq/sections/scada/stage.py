"""The labelled records, the shares of each state, and the points that the report draws."""

import numpy as np
import pandas as pd

from uq.constants import SECONDS_PER_YEAR
from uq.engine.run import Run
from uq.sections.scada.records import ScadaRecords, per_turbine, read_scada, sample
from uq.sections.scada.schema import Scada
from uq.sections.turbine import TURBINE
from uq.wind.states import STATES

UNLABELLED = "unlabelled"
_POINTS_A_STATE = 4000
_WORRYING_UNLABELLED = 0.05


__all__ = ["check", "report", "sample"]


def check(run: Run, section: Scada) -> None:
    read_scada(run)


def report(run: Run, section: Scada, state: ScadaRecords) -> None:
    frame = state.frame
    run.out.value("scada_records", len(frame))
    if "state" not in frame:
        run.out.warn(
            "scada-unlabelled",
            "The SCADA has neither a power nor a state column, so its records are not labelled.",
        )
        return
    labels = frame["state"].dropna()
    unlabelled = 1 - len(labels) / len(frame)
    run.out.value("scada_unlabelled_share", unlabelled)
    if unlabelled:
        caution = (
            " The shares hold only if these are like the rest." if unlabelled > _WORRYING_UNLABELLED else ""
        )
        run.out.warn(
            "scada-unlabelled",
            f"{len(frame) - len(labels):,} SCADA records ({unlabelled:.1%}) lack what a "
            f"label needs.{caution}",
        )
    order = sorted(labels.unique(), key=lambda label: ((*STATES, label).index(label), label))
    for label, share in labels.value_counts(normalize=True)[order].items():
        run.out.value(f"scada_share:{label}", share)
    if len(labels):
        events = labels.isin(["event", "curtailed event"]).mean() * SECONDS_PER_YEAR / state.step_seconds
        run.out.value("scada_events_per_year", events)
    run.out.table("scada_states", _counts(frame, order))
    if run.is_base:
        run.out.table("scada_labels", frame[[name for name in ("time", "turbine", "state") if name in frame]])
        if {"wind_speed", "power"} <= set(frame):
            run.out.table("scada_points", _points(frame, order))
    _state_method(run, state)


def _counts(frame: pd.DataFrame, order: list[str]) -> pd.DataFrame:
    """Shares are of the labelled records; that of the unlabelled ones is of all."""
    rows = []
    for turbine, records in per_turbine(frame).items():
        counts = records["state"].value_counts().reindex(order, fill_value=0)
        rows += [(turbine, label, count, count / max(counts.sum(), 1)) for label, count in counts.items()]
        missing = len(records) - counts.sum()
        rows.append((turbine, UNLABELLED, missing, missing / len(records)))
    return pd.DataFrame(rows, columns=["turbine", "state", "records", "share"])


def _points(frame: pd.DataFrame, order: list[str]) -> pd.DataFrame:
    """Evenly thinned, state by state, so that rare states stay whole."""
    shown = frame.dropna(subset=["wind_speed", "power"])
    columns = [name for name in ("state", "wind_speed", "power", "pitch", "rpm") if name in frame]
    parts = [shown.loc[shown["state"] == label, columns] for label in order] or [shown[columns].iloc[:0]]
    return pd.concat([part.iloc[:: int(np.ceil(len(part) / _POINTS_A_STATE)) or 1] for part in parts])


def _state_method(run: Run, state: ScadaRecords) -> None:
    if not state.by_turbine:
        run.out.assume("SCADA states are the table's own labels.")
        return
    signals = [name for name in ("power", "wind_speed", "rpm", "pitch", "set_point") if name in state.frame]
    curve = "turbine.power_curve" if run.keys(TURBINE).power_curve else "each turbine's own median curve"
    run.out.assume(
        f"SCADA states are labelled by rules on {', '.join(signals).replace('_', ' ')}; "
        f"normal power is {curve}. An event is a record in which the turbine starts or stops. "
        "A stop of under about 90 s can be missed, and a stop with its restart in one record counts once."
    )
    if run.keys(TURBINE).rated_power_kw is None and run.keys(TURBINE).power_curve is None:
        ratings = [labelled.rated_power_kw for labelled in state.by_turbine.values()]
        found = " to ".join(dict.fromkeys(f"{pick.reduce(ratings):,.0f}" for pick in (np.fmin, np.fmax)))
        text = f"turbine.rated_power_kw is not given; the SCADA rules take {found} kW from the records."
        run.out.warn("rated-power-assumed", text)
    if "set_point" not in signals:
        run.out.assume("Without a set point, curtailment cannot be told from other stops.")
    if "wind_speed" not in signals:
        text = "Without a wind speed, the SCADA rules see no brief stops, and derating only by set point."
        run.out.warn("scada-rules-limited", text)
    if not 300 <= state.step_seconds <= 900:
        run.out.warn(
            "scada-rules-limited",
            f"The SCADA rules are made for ten-minute records; these last {state.step_seconds:g} s.",
        )
