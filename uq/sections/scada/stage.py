"""The labelled records, the shares of each state, and the points that the report draws."""

from collections import Counter

import numpy as np
import pandas as pd

from uq.constants import SECONDS_PER_YEAR
from uq.engine.run import Run
from uq.sections.scada.quality import record_faults
from uq.sections.scada.reading import read_scada
from uq.sections.scada.records import ScadaRecords, sample
from uq.sections.scada.schema import Scada
from uq.sections.turbine import TURBINE
from uq.wind.states import STATES

UNLABELLED = "unlabelled"
_WORRYING_UNLABELLED = 0.05
_MOST_LABELS_KEPT = 2_000_000


__all__ = ["check", "report", "sample"]


def check(run: Run, section: Scada) -> None:
    read_scada(run)


def report(run: Run, section: Scada, state: ScadaRecords) -> None:
    rows = sum(own.rows for own in state.turbines.values())
    run.out.value("scada_records", rows)
    record_faults(run, section, state)
    if not state.has("state"):
        run.out.warn(
            "scada-unlabelled",
            "The SCADA has neither a power nor a state column, so its records are not labelled.",
        )
        return
    counts = sum((Counter(own.counts) for own in state.turbines.values()), Counter[str]())
    labelled = counts.total()
    run.out.value("scada_unlabelled_share", unlabelled := 1 - labelled / rows)
    if unlabelled:
        caution = (
            " The shares hold only if these are like the rest." if unlabelled > _WORRYING_UNLABELLED else ""
        )
        run.out.warn(
            "scada-unlabelled",
            f"{rows - labelled:,} SCADA records ({unlabelled:.1%}) lack what a label needs.{caution}",
        )
    order = sorted(counts, key=lambda label: ((*STATES, label).index(label), label))
    for label in order:
        run.out.value(f"scada_share:{label}", counts[label] / labelled)
    if labelled:
        events = (counts["event"] + counts["curtailed event"]) / labelled
        run.out.value("scada_events_per_year", events * SECONDS_PER_YEAR / state.step_seconds)
    run.out.table("scada_states", _counts(state, order))
    if run.is_base:
        run.out.table("scada_labels", _labels(run, state, rows))
        if state.has("wind_speed") and state.has("power"):
            run.out.table("scada_points", pd.concat([own.points for own in state.turbines.values()]))
    _state_method(run, state)


def _counts(state: ScadaRecords, order: list[str]) -> pd.DataFrame:
    """Shares are of the labelled records; that of the unlabelled ones is of all."""
    rows = []
    for turbine, own in state.turbines.items():
        labelled = sum(own.counts.values())
        counts = [own.counts.get(label, 0) for label in order]
        rows += [
            (turbine, label, count, count / max(labelled, 1))
            for label, count in zip(order, counts, strict=True)
        ]
        rows.append((turbine, UNLABELLED, own.rows - labelled, 1 - labelled / own.rows))
    return pd.DataFrame(rows, columns=["turbine", "state", "records", "share"])


def _labels(run: Run, state: ScadaRecords, rows: int) -> pd.DataFrame:
    """Return the label of every record; of very many, those of each turbine's first records."""
    most, frames = None, []
    if rows > _MOST_LABELS_KEPT:
        most = _MOST_LABELS_KEPT // 10 // len(state.turbines)
        run.out.assume(
            f"The table scada_labels holds only each turbine's first {most:,} records. "
            "For all of one turbine's, run the study with scada.only_turbines."
        )
    for name, own in state.turbines.items():
        labels = np.array([*own.labels, np.nan], dtype=object)[own.columns["state"][:most]]
        turbine = {"turbine": name} if state.has_names else {}
        frames.append(pd.DataFrame({"time": own.columns["time"][:most], **turbine, "state": labels}))
    return pd.concat(frames)


def _state_method(run: Run, state: ScadaRecords) -> None:
    ratings = [own.rated_power_kw for own in state.turbines.values() if own.rated_power_kw is not None]
    if not ratings:
        run.out.assume("SCADA states are the table's own labels.")
        return
    signals = [name for name in ("power", "wind_speed", "rpm", "pitch", "set_point") if state.has(name)]
    curve = "turbine.power_curve" if run.keys(TURBINE).power_curve else "each turbine's own median curve"
    run.out.assume(
        f"SCADA states are labelled by rules on {', '.join(signals).replace('_', ' ')}; "
        f"normal power is {curve}. An event is a record in which the turbine starts or stops. "
        "A stop of under about 90 s can be missed, and a stop with its restart in one record counts once."
    )
    if run.keys(TURBINE).rated_power_kw is None and run.keys(TURBINE).power_curve is None:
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
