"""A table of DELs, or the records of `[monitoring]`, as rows of evidence."""

from dataclasses import replace

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.errors import InputError
from uq.fatigue.states import OPERATING
from uq.life.binned.rows import Evidence, TurbineRows
from uq.sections.loads.cycle_table import cycle_records
from uq.sections.loads.del_table import SECONDS, Records, table_records
from uq.sections.loads.monitored import monitored_records
from uq.sections.loads.schema import Loads
from uq.sections.scada import SCADA
from uq.sections.scada.join import join_scada
from uq.sections.site import SITE

_BIN_WIDTH = 2.0
_HIGHEST_SITE_WIND = 40.0
_MOST_STATES = 20
_PLACE = " place"  # of a row among the records


def tabled_records(run: Run, loads: Loads) -> Records:
    return (cycle_records if loads.columns.has_cycles else table_records)(run, loads)


def read_records(run: Run, loads: Loads) -> Evidence:
    records = tabled_records(run, loads) if loads.table is not None else monitored_records(run, loads)
    if records.cycles:
        records = replace(records, frame=records.frame.assign(**{_PLACE: np.arange(len(records.frame))}))
    frame = (
        join_scada(run, records.frame, records.seconds, weighs=_is_weighed_by_scada(run))
        if run.keys_if_any(SCADA) and not loads.is_simulated
        else records.frame
    )
    by_wind = "wind_speed" in frame and loads.bin_by == "state and wind"
    _require_columns(run, loads, frame, by_wind)
    needed = ["state", *(["wind_speed"] if by_wind else []), *(["wind_std"] if loads.turbulence else [])]
    frame = _complete_rows(run, frame, [role for role in needed if role in frame], records)
    # By their places, since going through the groups themselves would first copy the whole table.
    places = frame.groupby("turbine", observed=True).indices if "turbine" in frame else {"": slice(None)}
    turbines = tuple(_turbine(str(name), frame.iloc[places[name]], records, loads) for name in sorted(places))
    if not by_wind:
        edges = np.array([0.0, np.inf])
    elif loads.wind_bins is None:
        # A site has winds that the records lack, and each needs a bin of its own to be extrapolated to.
        highest = max(
            frame["wind_speed"].max(), _HIGHEST_SITE_WIND if run.has("site") or run.has("farm") else 1e-9
        )
        edges = np.append(np.arange(0, highest, _BIN_WIDTH), np.inf)
    else:
        edges = np.array(loads.wind_bins)
    return Evidence(records.channels, turbines, edges, by_wind, records.seconds, slow=records.slow)


def _is_weighed_by_scada(run: Run) -> bool:
    """The site's long term goes before SCADA that has no reference."""
    return run.has("farm") and bool(run.keys(SCADA).reference or not run.output_if_any(SITE))


def _require_columns(run: Run, loads: Loads, frame: pd.DataFrame, by_wind: bool) -> None:
    if not by_wind and (loads.wind_bins or loads.turbulence):
        key = "wind_bins" if loads.wind_bins else "turbulence"
        remedy = "Name wind_speed in loads.columns, or add [scada]; and do not bin by state alone."
        raise InputError("this needs records binned by wind speed", remedy, at=f"loads.{key}")
    if loads.turbulence and "wind_std" not in frame:
        cause = "the rows have no turbulence"
        raise InputError(cause, "Name wind_std in loads.columns.", at="loads.turbulence")
    if run.keys_if_any(SITE) is not None and not by_wind:
        run.out.warn(
            "section-without-effect",
            "The records are not binned by wind speed, so [site] does not weigh them.",
        )


def _complete_rows(run: Run, frame: pd.DataFrame, roles: list[str], records: Records) -> pd.DataFrame:
    for role in [*records.roles, *roles]:
        missing = frame[role].isna().to_numpy()
        if missing.all():
            raise InputError(f"no record has a {role}", "Check that column, and the times it is joined on.")
        if missing.any():
            damage = frame[records.roles[0]].fillna(0).to_numpy() ** records.channels[0].m
            share = damage[missing].sum() / (damage.sum() or 1)
            run.out.warn(
                "records-incomplete",
                f"{missing.sum():,} of {len(frame):,} load records ({missing.mean():.1%}) "
                f"have no {role} and are left out. They hold {share:.1%} of the recorded damage.",
            )
            frame = frame[~missing]
    return frame


def _turbine(name: str, frame: pd.DataFrame, records: Records, loads: Loads) -> TurbineRows:
    def optional(role: str) -> np.ndarray | None:
        return frame[role].to_numpy(copy=True) if role in frame else None

    codes, labels = (
        pd.factorize(frame["state"]) if "state" in frame else (np.zeros(len(frame), int), [OPERATING])
    )
    renames = {old.casefold(): new for old, new in loads.states.items()}
    renamed = [renames.get(str(label).casefold(), str(label)) for label in labels]
    spelling = {label.casefold(): label for label in sorted(renamed)}
    states = tuple(sorted(spelling.values()))
    if len(states) > _MOST_STATES:
        cause = f"the records have {len(states):,} states, and at most {_MOST_STATES} can be binned"
        raise InputError(cause, "Check the state column, or group its labels with loads.states.")
    pairs = zip(records.roles, (point for own in records.channels for point in own.points), strict=True)
    with np.errstate(over="ignore"):
        damage = np.array(
            [records.n_eq * frame[role].to_numpy(float) ** channel.m for role, channel in pairs]
        )
    if not damage.max() < 1e280:
        raise InputError("a DEL is too large to raise to the power m", "Check it, or use a larger unit.")
    return TurbineRows(
        name=name,
        states=states,
        state=np.array([states.index(spelling[label.casefold()]) for label in renamed], dtype=np.intp)[codes],
        seconds=frame[SECONDS].to_numpy(float, copy=True)
        if SECONDS in frame
        else np.full(len(frame), records.seconds),
        damage=damage,
        wind=optional("wind_speed"),
        sigma=optional("wind_std"),
        time=None if loads.is_simulated else optional("time"),
        cycles=tuple(records.cycles[at] for at in frame[_PLACE]) if records.cycles else (),
    )
