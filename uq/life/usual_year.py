"""Weighs one turbine's SCADA so that it stands for a usual year of the long term."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from uq.arrays import Floats, ratio
from uq.constants import DAYS_PER_YEAR, HOURS_PER_YEAR, SECONDS_PER_YEAR
from uq.fatigue.states import OPERATING, STANDSTILL, producing
from uq.life.recorded import NOT_RECORDED, OWN_COLUMNS, Recorded
from uq.sampling.bootstrap import Labels
from uq.sampling.shelf import Shelf
from uq.sampling.time_blocks import days_of, season_of
from uq.wind.episodes import SHORTEST_DAYS, usual_states
from uq.wind.labelled_records import DERATING, EPISODE, OUTAGE, TurbineRecords
from uq.wind.long_term import Reference, Weighing, storm_factors
from uq.wind.recorded_turbulence import RecordedTurbulence
from uq.wind.sectors import WINDS, SectorWind
from uq.wind.sensors.faults import DIRECTION, SIGMA, WIND
from uq.wind.turbulence import sigma_at_another_wind
from uq.wind.wakes import Thrust, added_at, sector_of

FEWEST_DAYS = 7
_FEWEST_SEASON_DAYS = 20
_SECTORS = 36
_LEAST_AMBIENT = 0.5  # of a borrowed deviation, after its own wake is taken out


@dataclass(frozen=True, eq=False)
class FarmRecords:
    """What the records of all turbines share. `hours` are the middles of those with wind, in days.

    `fleet_wind` and `block` belong to those hours. `turn` is added to every direction, in degrees.
    """

    step_seconds: float
    hours: Floats
    fleet_wind: Floats
    block: Labels
    reference: Reference | None
    thrust: Thrust
    turn: float
    shelf: Shelf

    def hour_of(self, days: Floats) -> Labels:
        return np.searchsorted(self.hours, days - 0.5 / 24, "right").clip(0, len(self.hours) - 1)


@dataclass(frozen=True, eq=False)
class Source:
    """The records that a turbine is to have. `wakes` are those of the turbine whose deviation they show, and
    its own, where the two differ. `higher` is the wind at its hub over that at the hub where they were
    made."""

    turbine: str
    records: TurbineRecords
    wakes: tuple[Floats, Floats] | None = None
    higher: float = 1.0


def recorded(farm: FarmRecords, source: Source) -> Recorded | None:
    """Return None where too few records have a wind and a state."""
    own, step = source.records, farm.step_seconds
    columns = dict(own.columns)
    time, episode = columns.pop("time"), columns.pop(EPISODE, None)
    state = logged = np.zeros(len(time), np.int8)
    labels: tuple[str, ...] = (OPERATING,)
    if "state" in columns:
        state, labels = own.with_stops(logged := columns.pop("state"), time)
    labels = tuple(dict.fromkeys((*labels, OPERATING, STANDSTILL)))
    if source.higher != 1:
        is_lent = source.turbine == own.wind_of
        columns["state"] = state
        _scale_wind(
            columns,
            source.higher,
            labels if is_lent and own.labels else None,
            farm.thrust,
            is_lent or SIGMA in own.donors,
        )
        state = columns.pop("state")
    days = days_of(time) + step / 2 / 86400
    known = ~np.isnan(columns[WIND]) & (state >= 0)
    reference = farm.reference.at(days) if farm.reference else None
    used = known if reference is None else known & ~np.isnan(reference)
    if used.sum() * step < FEWEST_DAYS * 86400:
        return None
    summary = _summary(farm, days[known], columns[WIND][known], logged[known], labels)
    summary |= {
        "used_days": used.sum() * step / 86400,
        "shows_states": float(set(own.counts) - {OPERATING} != set()),
    }
    columns |= {"days": days, "happened": state.astype(np.int16)}
    columns["odd"] = np.zeros(len(days), np.int8) if episode is None else episode
    columns = columns if used.all() else {name: values[used] for name, values in columns.items()}
    if reference is None:
        columns = _with_long_gaps_filled(farm, columns)
        weighing = _by_season(columns["days"], step)
        summary["filled_days"] = np.sum(columns["happened"] == NOT_RECORDED) * step / 86400
    else:
        assert farm.reference is not None
        weighing = Weighing.of(np.digitize(reference[used], farm.reference.edges), farm.reference.annual)
        day = (columns["days"] - columns["days"][0] + columns["days"][0] % 1).astype(np.intp)
        daily = [
            (np.bincount(day, wind) / np.bincount(day).clip(1))[np.unique(day)]
            for wind in (columns[WIND], reference[used])
        ]
        summary |= {
            "correlation": pd.Series(daily[0]).corr(pd.Series(daily[1])),
            "borrowed_share": weighing.borrowed,
        }
    columns["state"] = _usual(columns, labels, farm.thrust, summary["shows_states"] > 0)
    columns["wind that was"] = columns[WIND]
    if farm.reference and reference is not None:
        highest = weighing.classes == weighing.classes.max()
        factors = storm_factors(farm.reference, reference[used], highest)
        summary["storm_factor"] = float(factors[highest].mean())
        _scale_wind(
            columns, factors, labels if summary["shows_states"] else None, farm.thrust, with_sigma=True
        )
    if DIRECTION in columns and farm.turn:
        columns[DIRECTION] = (columns[DIRECTION] + farm.turn) % 360
    if source.wakes and {SIGMA, DIRECTION} <= columns.keys():
        columns[SIGMA] = _in_other_wakes(columns, *source.wakes, farm.thrust)
    columns |= {
        "block": farm.block[farm.hour_of(columns["days"])].astype(np.int32),
        "class": weighing.classes,
    }
    return _shelved(farm, source, columns, labels, weighing, summary)


def _shelved(
    farm: FarmRecords,
    source: Source,
    columns: dict[str, np.ndarray],
    labels: tuple[str, ...],
    weighing: Weighing,
    summary: dict[str, float],
) -> Recorded:
    wind, weights, state = columns[WIND], weighing.weights, columns["state"]
    of_class = np.bincount(weighing.classes, wind) / np.bincount(weighing.classes)
    influence = np.bincount(
        columns["block"], weights * (wind - of_class[weighing.classes]), farm.block.max() + 1
    )
    explained = float(ratio(of_class[weighing.classes].var(), wind.var(), 1.0))
    speeds = int(wind.max()) + 1
    hours = np.bincount(state.astype(np.intp) * speeds + wind.astype(np.intp), weights * HOURS_PER_YEAR)
    cells = np.flatnonzero(hours)
    table = pd.DataFrame(
        {
            "state": np.array(labels)[cells // speeds],
            "wind_low": 1.0 * (cells % speeds),
            "hours_per_year": hours[cells],
        }
    )
    turbulence = None
    if SIGMA in columns:
        rows = producing(labels)[state] & (columns[SIGMA] > 0)
        direction = columns[DIRECTION][rows] if DIRECTION in columns else None
        turbulence = RecordedTurbulence.of(wind[rows], columns[SIGMA][rows], direction, weights[rows])
    # Labels that no record has would give the exposure states that it does not need.
    seen = np.flatnonzero(np.bincount(np.r_[state, columns["happened"][columns["happened"] >= 0]]))
    places = np.full(len(labels) + 1, NOT_RECORDED, np.int16)
    places[seen] = np.arange(len(seen))
    columns |= {"state": places[state], "happened": places[columns["happened"]]}
    lacking = {
        name: float(np.isnan(values).mean()) for name, values in columns.items() if name not in OWN_COLUMNS
    }
    return Recorded(
        turbine=source.turbine,
        columns=farm.shelf.put(columns),
        labels=tuple(labels[at] for at in seen),
        step_seconds=farm.step_seconds,
        annual=weighing.annual,
        borrowed=weighing.borrowed,
        wind=wind_by_sector(wind, columns.get(DIRECTION), weights),
        summary=summary | {"long_term_wind": float(weights @ wind), "explained": explained},
        hours=table,
        lacking=lacking,
        wind_influence=influence.astype(float),
        annual_winds=weighing.annual @ of_class,
        errors=source.records.errors,
        turn=farm.turn,
        turbulence=turbulence,
        has_own_sigma_alone=bool(turbulence) and source.records.donors.keys() & {WIND, SIGMA} == {WIND},
    )


def _scale_wind(
    columns: dict[str, np.ndarray],
    factor: Floats | float,
    labels: tuple[str, ...] | None,
    thrust: Thrust,
    with_sigma: bool,
) -> None:
    """The deviation follows as in the normal turbulence model. With `labels`, so do the states at cut-out."""
    wind, columns[WIND] = columns[WIND], factor * columns[WIND]
    if labels:
        was_above, is_above = wind > thrust.cut_out, columns[WIND] > thrust.cut_out
        anew = np.where(is_above, labels.index(STANDSTILL), labels.index(OPERATING))
        columns["state"] = np.where((was_above != is_above) & (columns["state"] >= 0), anew, columns["state"])
    if with_sigma and SIGMA in columns:
        columns[SIGMA] = sigma_at_another_wind(columns[SIGMA], wind, columns[WIND])


def _with_long_gaps_filled(farm: FarmRecords, columns: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Return the records with rows for the weeks that only other turbines recorded, in the fleet's wind."""
    days = columns["days"]
    after = np.searchsorted(days, farm.hours)
    bounds = np.r_[farm.hours[0], days, farm.hours[-1]]
    hours = np.flatnonzero(bounds[after + 1] - bounds[after] >= SHORTEST_DAYS)
    if not len(hours):
        return columns
    rows = max(round(3600 / farm.step_seconds), 1)
    hours = hours[:: max(round(farm.step_seconds / 3600), 1)].repeat(rows)
    level = columns[WIND].mean() / max(farm.fleet_wind[farm.hour_of(days)].mean(), 1e-9)
    added = {name: np.full(len(hours), np.nan) for name in columns}
    added |= {"days": farm.hours[hours], WIND: level * farm.fleet_wind[hours]}
    added |= {
        "happened": np.full(len(hours), NOT_RECORDED, np.int16),
        "odd": np.full(len(hours), OUTAGE, np.int8),
    }
    order = np.argsort(np.r_[days, added["days"]], kind="stable")
    return {name: np.r_[values, added[name]][order] for name, values in columns.items()}


def _usual(
    columns: dict[str, np.ndarray], labels: tuple[str, ...], thrust: Thrust, shows_states: bool
) -> Labels:
    """Return the states of a year without this turbine's outages and long deratings."""
    odd, wind, operating = columns.pop("odd"), columns[WIND], labels.index(OPERATING)
    state = np.where(odd == DERATING, operating, columns["happened"])
    if not (odd == OUTAGE).any():
        return state
    runs = ((wind >= thrust.cut_in) & (wind <= thrust.cut_out)) | (not shows_states)
    return usual_states(state, wind, odd == OUTAGE, np.where(runs, operating, labels.index(STANDSTILL)))


def _in_other_wakes(columns: dict[str, np.ndarray], theirs: Floats, own: Floats, thrust: Thrust) -> Floats:
    out, into = (added_at(columns[WIND], columns[DIRECTION], wakes, thrust) for wakes in (theirs, own))
    variance = columns[SIGMA] ** 2
    return np.sqrt(np.maximum(variance + into**2 - out**2, _LEAST_AMBIENT**2 * variance))


def _by_season(days: Floats, step: float) -> Weighing:
    """A gap is taken to be like the rest of its season. A record that lacks a season is taken as it is."""
    season = season_of(days) % 4
    if np.bincount(season, minlength=4).min() * step < _FEWEST_SEASON_DAYS * 86400:
        return Weighing.of(np.zeros(len(days), np.intp), np.ones((1, 1)))
    return Weighing.of(season, np.full((1, 4), 0.25))


def _summary(
    farm: FarmRecords, days: Floats, wind: Floats, state: Labels, labels: tuple[str, ...]
) -> dict[str, float]:
    """A stop is a change from production to standstill, or a run of events between two of production."""
    step_days = farm.step_seconds / 86400
    margin = max(0.5 / 24 - step_days / 2, 0.0)
    span = min(farm.hours[0] + margin, days[0]), max(farm.hours[-1] - margin, days[-1])
    gaps = np.diff(np.r_[span[0] - step_days, days, span[1] + step_days]) - step_days
    running = producing(labels)[state]
    stops = np.count_nonzero(running[:-1] & ~running[1:] & (gaps[1:-1] < step_days / 2))
    return {
        "recorded_years": len(days) * step_days / DAYS_PER_YEAR,
        "gap_share": max(1 - len(days) * step_days / (span[1] - span[0] + step_days), 0.0),
        "longest_gap_days": max(gaps.max().round(6), 0.0),
        "stops_per_year": stops * SECONDS_PER_YEAR / (len(days) * farm.step_seconds),
        "recorded_wind": float(wind.mean()),
    }


def wind_by_sector(wind: Floats, direction: Floats | None, weights: Floats) -> SectorWind:
    """Records without a direction share the sectors as those with one do."""
    every = SectorWind.recorded(wind, weights)
    if direction is None or (known := ~np.isnan(direction)).mean() < 0.25:
        return every
    found = SectorWind.recorded(wind[known], weights[known], sector_of(direction[known], _SECTORS), _SECTORS)
    steps = -np.diff(every.above[0], append=0) * found.given_wind(WINDS).T
    return SectorWind(steps[:, ::-1].cumsum(axis=1)[:, ::-1])
