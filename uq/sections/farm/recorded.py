"""Gives each turbine its SCADA, or its nearest neighbour's, on one north and in shared blocks of time."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from uq.arrays import Floats
from uq.constants import DAYS_PER_YEAR
from uq.engine.run import Run
from uq.errors import InputError
from uq.life.recorded import Recorded
from uq.life.usual_year import FEWEST_DAYS, FarmRecords, Source, recorded, wind_by_sector
from uq.sampling.time_blocks import TimeBlocks, date_of, days_of, time_blocks
from uq.sections.scada import SCADA
from uq.sections.scada.reading import read_reference
from uq.sections.scada.records import ScadaRecords
from uq.wind.long_term import Reference
from uq.wind.north_of_wakes import roughness
from uq.wind.sensors.borrowing import BORROWED_ERRORS
from uq.wind.sensors.faults import DIRECTION, HOUR, SIGMA, WIND
from uq.wind.sensors.reference_checks import break_of
from uq.wind.wakes import Thrust

_FEWEST_REFERENCE_YEARS = 2
_MOST_NAMED = 8


@dataclass(frozen=True, eq=False)
class Places:
    """The turbines of the layout: where each stands, and the distance upwind in each direction."""

    metres: dict[str, Floats]
    wakes: dict[str, Floats]
    has_own_wind: Callable[[str], bool]
    higher: Callable[[str, str], float]  # the wind at one turbine's hub over that at another's


def reference_of(run: Run) -> Reference | None:
    if run.keys_if_any(SCADA) is None or (table := read_reference(run)) is None:
        return None
    step, scada = table.step_seconds or 0, run.output_if_any(SCADA)
    days = days_of(table.frame["time"]) + step / 2 / 86400 * (step > 6 * 3600)
    days, wind = days - (scada.reference_late / 24 if scada else 0), table.frame[WIND].to_numpy()
    if scada and "anemometer" not in run.keys(SCADA).as_recorded and (found := break_of(days, wind)):
        is_later = days_of(scada.calendar.date(scada.calendar.days // 2)) >= found[0]
        kept = (days >= found[0]) == is_later
        can_stand_alone = np.ptp(days[kept]) > (_FEWEST_REFERENCE_YEARS + 0.1) * DAYS_PER_YEAR
        used = f"Only the years {'after' if is_later else 'before'} that, which hold the SCADA, are used."
        run.out.warn(
            "reference-break",
            f"The wind of {table.label} changes by {found[1]:+.0%} around {date_of(found[0])}, which is "
            f"more than the years' weather explains. {used if can_stand_alone else 'It is used as it is.'} "
            'Give a reference without a break; or if it is real, scada.as_recorded = "anemometer".',
        )
        days, wind = (days[kept], wind[kept]) if can_stand_alone else (days, wind)
    reference = Reference.of(days, wind)
    if len(reference.annual) < _FEWEST_REFERENCE_YEARS:
        cause = f"it holds {len(reference.annual)} whole years, which is no long term"
        raise InputError(cause, "Give ten years or more.", table.label)
    return reference


def recorded_turbines(
    run: Run, reference: Reference | None, thrust: Thrust, places: Places
) -> tuple[dict[str, Recorded], TimeBlocks | None]:
    """All turbines share their blocks of time, since they met the same storms."""
    scada = run.output_if_any(SCADA)
    if scada is None or not scada.has(WIND):
        if reference:
            raise InputError(
                "the correction needs the SCADA's wind", "Name it.", at="scada.columns.wind_speed"
            )
        return {}, None
    hours = np.flatnonzero(~np.isnan(scada.fleet_wind))
    if not len(hours):
        return _too_few(run, reference)
    starts = scada.calendar.first + hours * HOUR
    days, wind = days_of(starts) + 0.5 / 24, scada.fleet_wind[hours]
    used = np.flatnonzero(~np.isnan(reference.at(days)) if reference else np.ones(len(days)))
    if len(used) < 2:
        return _too_few(run, reference)
    timing = time_blocks(starts[used], wind[used] ** 3)
    block = timing.blocks.of_row[np.searchsorted(used, np.arange(len(days))).clip(0, len(used) - 1)]
    turn = _north(run, scada, places, thrust)
    farm = FarmRecords(scada.step_seconds, days, wind, block, reference, thrust, turn, scada.shelf)

    def of(sources: dict[str, Source]) -> dict[str, Recorded]:
        found = run.map(partial(recorded, farm), list(sources.values()), "Weighing the SCADA")
        return {name: own for name, own in zip(sources, found, strict=True) if own}

    found = of({name: _source(scada, name, name, places) for name in scada.turbines})
    if not found:
        return _too_few(run, reference)
    if "" in found:
        if len(places.metres) > 1:
            text = "The SCADA names no turbine, so every turbine of the farm takes its records."
            run.out.warn("scada-names-no-turbine", text)
        return {name: replace(found[""], turbine=name) for name in places.metres or [""]}, timing
    donors = _donors(run, scada, found, places)
    lent = of({name: _source(scada, name, donor, places) for name, donor in donors.items()})
    return found | {name: _less_sure(own) for name, own in lent.items()}, timing


def _too_few(run: Run, reference: Reference | None) -> tuple[dict[str, Recorded], None]:
    within = " within the reference series" if reference else ""
    cause = f"no turbine has {FEWEST_DAYS} days of records with a wind and a state{within}"
    if reference or run.has("load_response") or "farm" in run.written:
        raise InputError(cause, "Check the columns and the periods.", at="scada")
    run.out.warn("section-without-effect", f"[scada] does not change the loads: {cause}.")
    return {}, None


def _source(scada: ScadaRecords, name: str, donor: str, places: Places) -> Source:
    records = scada.turbines[donor]
    shown = records.donors.get(SIGMA, donor)
    is_other = shown != name and {shown, name} <= places.wakes.keys()
    wakes = (places.wakes[shown], places.wakes[name]) if is_other else None
    is_placed = records.wind_of != name and {records.wind_of, name} <= places.metres.keys()
    return Source(donor, records, wakes, places.higher(name, records.wind_of) if is_placed else 1.0)


def _less_sure(lent: Recorded) -> Recorded:
    errors = {
        signal: float(np.hypot(more, lent.errors.get(signal, 0.0)))
        for signal, more in BORROWED_ERRORS.items()
    }
    return replace(lent, errors=lent.errors | errors, has_own_sigma_alone=False)


def _donors(run: Run, scada: ScadaRecords, found: dict[str, Recorded], places: Places) -> dict[str, str]:
    """Return the nearest turbine with records, or else the windiest, for each that has too few."""
    lacking = sorted({*scada.turbines, *places.metres} - found.keys())
    if own := [name for name in lacking if places.has_own_wind(name)]:
        run.out.warn(
            "turbine-without-scada",
            f"There is too little SCADA for {', '.join(own)}. They take the wind of [farm], and run whenever "
            "it allows.",
        )

    def remoteness(name: str, other: str) -> tuple[float, float]:
        is_placed = {name, other} <= places.metres.keys()
        distance = float(np.hypot(*(places.metres[name] - places.metres[other]))) if is_placed else np.inf
        return distance, -found[other].summary["long_term_wind"]

    donors = {name: min(sorted(found), key=partial(remoteness, name)) for name in lacking if name not in own}
    if donors:
        pairs = ", ".join(
            f"{name} takes that of {donor}" for name, donor in list(donors.items())[:_MOST_NAMED]
        )
        run.out.warn(
            "scada-of-a-neighbour",
            "Some turbines have too little SCADA of their own: "
            f"{pairs}{', and so on' * (len(donors) > _MOST_NAMED)}. "
            f"Their wind is taken to be uncertain by a further {BORROWED_ERRORS[WIND]:.0%}"
            + f", and their turbulence by {BORROWED_ERRORS[SIGMA]:.0%}" * scada.has(SIGMA)
            + ".",
        )
    return donors


def _north(run: Run, scada: ScadaRecords, places: Places, thrust: Thrust) -> float:
    """Return the turn of all directions. Of norths that are as likely, take that with the worst wakes."""
    north, waked = scada.north, [own for own in places.wakes.values() if np.isfinite(own).any()]
    if not (north.other_norths and waked):
        return 0.0
    columns = max(scada.turbines.values(), key=lambda one: sum(one.counts.values()) or one.rows).columns
    wind, direction = columns[WIND], columns[DIRECTION]
    known = ~np.isnan(wind + direction)
    if not known.any():
        return 0.0
    rose = wind_by_sector(wind[known], direction[known], np.ones(known.sum()))
    norths = {0.0: north.rests_on} | north.other_norths
    found = {turn: [roughness(rose, wakes, thrust, turn) for wakes in waked] for turn in norths}
    turn = max(found, key=lambda turn: max(found[turn]))
    spread = float(np.expm1(np.ptp(list(found.values()), axis=0).max()))
    run.out.given["north"] = {"rests_on": norths[turn], "turn": turn}
    run.out.warn(
        "north-in-doubt",
        f"The records do not settle where north is: {norths[0.0]} and {list(norths.values())[1]} differ by "
        f"{abs(list(norths)[1]):.0f}°. It is taken from {norths[turn]}, which gives the worst turbine the "
        f"most wake. Another north would move a turbine's effective turbulence by up to {spread:.1%}. "
        + (
            'If the vanes are right, give scada.as_recorded = "north".'
            if run.keys(SCADA).reference and north.rests_on == "the reference"
            else "A [scada.reference] with directions would settle it."
        ),
        size=0.0 if scada.has(SIGMA) else spread,
    )
    return turn
