"""The energy and the cost of a year of each period."""

from dataclasses import replace

import numpy as np

from uq.arrays import Floats, ratio
from uq.availability.numbers import column
from uq.engine.run import Run
from uq.life.damage import LoadedPeriod
from uq.life.operation import Mix
from uq.life.timeline import spans_of
from uq.sections.availability import AVAILABILITY
from uq.sections.farm.yields import yield_ratios
from uq.sections.turbine import TURBINE

_OF_AVAILABILITY, _OF_SITE = "availability.annual_energy_mwh", "site.annual_energy_mwh"


def with_yields(run: Run, periods: dict[str, list[LoadedPeriod]]) -> dict[str, list[LoadedPeriod]]:
    """The simulated farm's energy is the mean of its turbines, net of their downtime. The site's is gross."""
    links, simulated = run.links, run.output_if_any(AVAILABILITY)
    ratios = simulated.yield_ratios if simulated else yield_ratios(run, run.keys(TURBINE).power_curve)
    mean = np.mean(list(ratios.values()) or [np.ones(1)], axis=0)
    found: dict[str, list[LoadedPeriod]] = {}
    for name, own in periods.items():
        spans = spans_of(run.timeline, name, [period.start for period in own])
        operations, found[name] = {span.start: span.operations for span in spans}, []
        for period in own:
            energy, kept = None, period.totals.energy_share
            if _OF_AVAILABILITY in links:
                kept = kept * _beyond_the_simulation(
                    run, period, operations[period.start], _ages_of(period, own)
                )
                energy = links[_OF_AVAILABILITY] * ratio(ratios.get(name, mean), mean, 1.0) * kept
            elif _OF_SITE in links:
                energy = links[_OF_SITE] * ratios.get(name, 1.0) * period.totals.after_downtime
            cost = links.get("availability.annual_cost")
            found[name].append(replace(period, energy=energy, cost=cost, energy_kept=kept))
    return found


def _ages_of(period: LoadedPeriod, every: list[LoadedPeriod]) -> tuple[float, float]:
    """Return the first and the last age of the period that this is a part of."""
    first = last = next(at for at, one in enumerate(every) if one is period)
    while first and every[first - 1].name == period.name:
        first -= 1
    while last < len(every) and every[last].name == period.name:
        last += 1
    return every[first].start, every[last].start if last < len(every) else np.inf


def _simulated_uptime(run: Run, start: float, end: float) -> Floats:
    """Return each life's availability between those ages; over all its years if it has none of them."""
    state = run.output(AVAILABILITY)
    years = state.lives.by_year
    edges = column(state.farm.age) + np.minimum(np.arange(years.shape[1] + 1), state.farm.years)
    inside = np.diff(edges.clip(start, end)) / np.diff(edges)
    stopped, hours = ((inside * years[name]).sum(axis=1) for name in ("downtime", "turbine_hours"))
    return 1 - ratio(stopped, hours, 1 - state.lives.availability)


def _beyond_the_simulation(
    run: Run, period: LoadedPeriod, operations: Mix, ages: tuple[float, float]
) -> Floats | float:
    """The share of the energy that is left by the downtime and the stops that the simulation lacks."""
    if not any(own.moves_time for _, own in operations):
        return 1.0
    running, simulated_stops = _simulated_uptime(run, *ages), run.links["availability.stops_per_year"]
    left = shown = stops = np.zeros(run.size)
    for share, own in operations:
        uptime = 1 - run.draw(own.downtime_share)
        is_simulated = getattr(own.downtime_share, "origin", "") == "availability.standstill_share"
        simulated = 1 - run.links["availability.standstill_share"] if is_simulated else running
        left = left + share * np.minimum(ratio(uptime, simulated, 1.0), 1.0)
        shown = shown + share * uptime / max(1 - own.recorded_downtime_share, 1e-9)
        stops = stops + share * (run.draw(own.stops_per_year) + own.more_stops)
    in_stops = np.maximum(
        1 - ratio(period.totals.after_downtime, period.totals.energy_share * shown, 1.0), 0.0
    )
    return left * (1 - in_stops * ratio(np.maximum(stops - simulated_stops, 0.0), stops))
