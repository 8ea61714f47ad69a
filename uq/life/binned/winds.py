"""What weighs the wind bins of one turbine: the site, or its own wind, wakes and SCADA in a farm."""

from dataclasses import dataclass, replace

import numpy as np

from uq.arrays import Floats
from uq.fatigue.states import CURTAILED, OPERATING, STANDSTILL, index_of, kind_of, producing
from uq.life.dated import RecordedYears
from uq.life.farm import FROM_SITE, FarmState, FarmTurbine, drawn_time
from uq.life.recorded import Recorded
from uq.wind.climate import WindClimate
from uq.wind.inflow import SiteInflow
from uq.wind.turbine_inflow import DrawnWind, RecordedSigmas, StatedSigmas, TurbineInflow
from uq.wind.wakes import WakeModel

Inflow = SiteInflow | TurbineInflow
_REFERENCE_WIND, _CHARACTERISTIC = 15.0, 0.9
_MOST_SIGMAS = 60_000  # of one turbine, so that a large farm fits in memory


@dataclass(frozen=True, eq=False)
class Winds:
    """`is_own` if the wind is the turbine's own and not the site's. `recorded` is its SCADA."""

    inflow: Inflow
    is_own: bool = False
    recorded: Recorded | None = None
    block_changes: Floats | None = None

    def at_characteristic_turbulence(self) -> "Winds":
        return replace(self, inflow=self.inflow.at_characteristic_turbulence())

    def time_by_state(
        self, states: tuple[str, ...], known: tuple[str, ...], edges: Floats
    ) -> tuple[Floats | None, RecordedYears] | None:
        """Return the SCADA's usual time in each state and bin by draw, if it shows states, and its own years.

        `known` are the states that have loads.
        """
        wind = self.inflow.site
        if self.recorded is None or self.block_changes is None or not isinstance(wind, DrawnWind):
            return None

        def state_of(label: str) -> int:
            own = index_of(known, label, label.casefold().removeprefix(CURTAILED))
            usual = STANDSTILL if kind_of(label) == STANDSTILL else OPERATING
            return (index_of(states, usual) or 0) if own is None else own

        time = self.recorded.time(state_of, len(states), edges, self.block_changes.shape[1])
        if not time.years.shows_states:
            return None, time.years
        return drawn_time(time.annual, time.influence, wind.more_time(edges), self.block_changes), time.years


def winds_in_farm(farm: FarmState, site: WindClimate | None, *, site_first: bool) -> dict[str, Winds | None]:
    """Return those of each turbine; None where nothing gives its wind.

    With `site_first`, the site's long term goes before SCADA that is not corrected to the long term.
    """
    changes = farm.block_weights - 1
    return {
        one.name: _winds(farm, one, factor, site, changes, site_first and not farm.reference_years)
        for one, factor in zip(farm.turbines, farm.wind_factors.T, strict=True)
    }


def _winds(
    farm: FarmState,
    one: FarmTurbine,
    factor: Floats,
    site: WindClimate | None,
    changes: Floats,
    site_first: bool,
) -> Winds | None:
    if one.wind is None:
        return None
    wind: WindClimate | DrawnWind = DrawnWind(one.wind, factor)
    if site is not None and (one.wind_from == FROM_SITE or (site_first and one.recorded)):
        wind = replace(site, scale=site.scale * factor)
    is_own, scatter = isinstance(wind, DrawnWind), farm.turbulence_factor_of(one.name)
    wakes = WakeModel(one.neighbours, farm.thrust) if np.isfinite(one.inflows.distance).any() else None
    sigmas: RecordedSigmas | StatedSigmas | None = _recorded_sigmas(one.recorded) if is_own else None
    if sigmas is not None:
        wakes = None
    elif one.turbulence is not None:
        sigmas = StatedSigmas(one.turbulence, one.inflows, farm.thrust)
        if site is not None and one.turbulence_from == FROM_SITE:
            as_the_site = (
                site.turbulence and one.turbulence.spread == site.turbulence.family and not one.is_corrected
            )
            if isinstance(wind, WindClimate) and as_the_site and np.all(scatter == 1):
                return Winds(SiteInflow(wind, wakes))
            level = site.sigma_quantile([_REFERENCE_WIND], [_CHARACTERISTIC]).ravel()
            scatter = scatter * level / np.median(level)
    inflow = TurbineInflow(wind, wakes, sigmas, scatter if np.ptp(scatter) else scatter[:1])
    return Winds(inflow, is_own, one.recorded, changes)


def _recorded_sigmas(recorded: Recorded | None) -> RecordedSigmas | None:
    """Return the turbulence in the records of production, if most of them show it."""
    if recorded is None or not recorded.has("wind_std"):
        return None
    running = producing(recorded.labels)[recorded.columns["state"]]
    wind, sigma = (recorded.columns[name] for name in ("wind_speed", "wind_std"))
    if not len(used := np.flatnonzero(running & (sigma > 0))):
        return None
    used = used[np.argsort(wind[used], kind="stable")][:: 1 + len(used) // _MOST_SIGMAS]
    return RecordedSigmas(wind[used], sigma[used], recorded.weighing.weights[used])
