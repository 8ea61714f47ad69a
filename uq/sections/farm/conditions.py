"""Gives each turbine its wind, its ambient turbulence and its wakes, from whichever section knows them."""

from dataclasses import replace

import numpy as np

from uq.arrays import Floats
from uq.engine.run import Run
from uq.errors import InputError
from uq.io.site_conditions import Stated, StatedFarm
from uq.life.farm import FROM_FARM, FROM_SCADA, FROM_SITE, FarmTurbine
from uq.life.recorded import Recorded
from uq.sampling.time_blocks import days_of
from uq.sections.farm import FARM
from uq.sections.farm.heights import to_the_hub
from uq.sections.farm.schema import Farm
from uq.sections.site import SITE
from uq.sections.site.given import given_turbulence
from uq.sections.turbine import TURBINE
from uq.sections.wakes import WAKES
from uq.wind.climate import weibull_scale
from uq.wind.sectors import WINDS, Inflows, SectorTurbulence, SectorWind
from uq.wind.turbulence import Turbulence
from uq.wind.wakes import DIRECTIONS, Neighbours, Thrust, nearest_upwind

_SOME = slice(500)
_PLAUSIBLE = {
    "diameter": (5, 500), "mean_wind_speed": (1, 25), "sector_means": (0, 30), "shares": (0, np.inf),
    "scale": (0, 35), "shape": (0, 12), "frequency": (0, np.inf), "reference_intensity": (0.005, 0.6),
    "intensity": (0, 10), "turbulence_correction": (0.5, 2), "shear": (-1, 1.5), "density": (0.6, 1.7),
    "hub_height": (5, 400), "wind_height": (1, 400),
}  # fmt: skip


def require_plausible(one: Stated) -> None:
    at = f"turbine {one.name}"
    for key, (low, high) in _PLAUSIBLE.items():
        values = np.ravel([] if getattr(one, key) is None else getattr(one, key))
        for wrong in values[~((values >= low) & (values <= high))][:1]:
            raise InputError(
                f"its {key.replace('_', ' ')} of {wrong:g} is out of range", "Check it and its unit.", at=at
            )
        if values.size and key != "shear" and not values.any():
            raise InputError(
                f"its {key.replace('_', ' ')} is 0 throughout", "Give it, or leave it out.", at=at
            )
    tables = (one.shares, one.scale, one.shape, one.frequency, one.intensity, one.intensity_std, one.shear)
    if len({len(table) for table in tables if table is not None} - {1}) > 1:
        raise InputError("its tables differ in their number of sectors", "Give all the same sectors.", at=at)
    if one.scale is not None and one.sector_means is not None:
        raise InputError("it has both a mean wind and a Weibull scale", "Give one of them.", at=at)
    speeds = np.zeros(0) if one.speeds is None else one.speeds
    if np.any(np.diff(speeds) <= 0) or (one.frequency is not None and len(speeds) < 2):
        raise InputError("its wind speeds do not rise", "List two or more, in order.", at=at)


def thrust_of(run: Run, stated: StatedFarm | None) -> Thrust:
    """The study's own keys go before the file's."""
    keys = run.keys(TURBINE)
    found = keys.model_dump() | (stated.ratings if stated else {}) | keys.model_dump(exclude_unset=True)
    if found["cut_in"] >= found["cut_out"] or max((c for _, c in found["thrust_curve"] or []), default=0) > 2:
        raise InputError(
            "the turbine's cut-in, cut-out or thrust coefficients are out of range", "Check them."
        )
    wakes = run.keys_if_any(WAKES)
    derated = (wakes.derated_thrust_curve, wakes.derated_thrust_factor) if wakes else (None, None)
    return Thrust(found["cut_in"], found["cut_out"], found["thrust_curve"], *derated)


def wakes_in_layout(run: Run, turbines: list[Stated], positions: Floats) -> list[Floats]:
    """Distances are in diameters of the rotor upwind."""
    given = run.keys(TURBINE).rotor_diameter
    diameters = np.array([one.diameter or given or np.nan for one in turbines])
    if len(turbines) > 1 and np.isnan(diameters).any():
        raise InputError("a layout needs the rotor diameter", "Give it.", at="turbine.rotor_diameter")
    found = []
    for at, one in enumerate(turbines):
        offsets = np.delete((positions - positions[at]) / diameters[:, None], at, axis=0)
        if (closest := np.hypot(*offsets.T).min(initial=np.inf)) < 1:
            cause = f"{one.name!r} stands {closest:.2g} rotor diameters from another turbine"
            if run.keys(FARM).positions:
                raise InputError(
                    cause, "Give positions in metres, and each turbine once.", at="farm.positions"
                )
            raise InputError(cause, "Check the positions and their unit.")
        found.append(nearest_upwind(offsets))
    return found


def wakes_without_layout(run: Run) -> Floats | Neighbours:
    wakes = run.output_if_any(WAKES)
    return wakes.own.neighbours if wakes and wakes.own else np.full(len(DIRECTIONS), np.inf)


def site_conditions(run: Run) -> tuple[SectorWind | None, SectorTurbulence | None]:
    """Those of `[site]`, at the middle of its draws."""
    site = run.output_if_any(SITE)
    wind = SectorWind(site.rows(_SOME).exceedance(WINDS).mean(axis=0, keepdims=True)) if site else None
    if (turbulence := site.rows(_SOME).turbulence if site else turbulence_alone(run)) is None:
        return wind, None
    mean, std = (np.median(own, axis=0, keepdims=True) for own in turbulence.moments(WINDS))
    return wind, SectorTurbulence(mean, std, turbulence.family)


def turbulence_alone(run: Run) -> Turbulence | None:
    """Return the turbulence of a `[site]` that gives no wind."""
    keys = run.keys_if_any(SITE)
    return given_turbulence(run, keys) if keys and not keys.has_wind else None


def farm_turbine(
    run: Run,
    farm: Farm,
    one: Stated,
    position: Floats | None,
    wakes: Floats | Neighbours,
    recorded: Recorded | None,
    site: tuple[SectorWind | None, SectorTurbulence | None],
) -> FarmTurbine:
    own, turbulence = stated_wind(run, one), _stated_turbulence(one)
    if turbulence and own and (higher := to_the_hub(run, one, one.wind_height)) != 1:
        turbulence = turbulence.at_the_same_intensity(higher)
    winds = {FROM_SCADA: recorded.wind if recorded else None, FROM_FARM: own, FROM_SITE: site[0]}
    wind_from = next((source for source, wind in winds.items() if wind), "")
    ambient = turbulence or site[1]
    if ambient:
        spread = farm.turbulence_distribution or (site[1].spread if site[1] else "lognormal")
        ambient = replace(ambient, spread=spread).scaled(one.turbulence_correction or 1.0)
    tables = [one.shear, *((ambient.mean, ambient.std) if ambient else ())]
    sectors = max(1 if table is None else len(table) for table in tables)
    inflows = Inflows.of(_rose(run, farm, one, [winds[FROM_SCADA], own]), sectors, one.first, wakes)
    turbulence_from = FROM_FARM if turbulence else FROM_SITE if ambient else ""
    return FarmTurbine(
        one.name, position, winds.get(wind_from), wind_from, ambient, turbulence_from, inflows, one.first,
        one.shear, one.density, recorded, (one.turbulence_correction or 1.0) != 1,
        None if isinstance(wakes, Neighbours) or position is None else wakes,
        one.hub_height or run.keys(TURBINE).hub_height, one.turbine_type,
        None if one.commissioned is None else float(days_of(one.commissioned)),
    )  # fmt: skip


def stated_wind(run: Run, one: Stated, *, to_its_mean: bool = True) -> SectorWind | None:
    """A table of frequencies or a Weibull is only near the mean that a file states, and is scaled to it."""
    site = run.output_if_any(SITE)
    shape = one.shape if one.shape is not None else np.median(site.shape) if site else np.array(2.0)
    shape, shares = np.maximum(shape, 0.2), 1.0 if one.shares is None else one.shares
    means = one.sector_means if one.sector_means is not None else one.mean_wind_speed
    if one.frequency is not None and one.speeds is not None:
        wind = SectorWind.binned(one.frequency, one.speeds, one.first)
    elif one.scale is not None or means is not None:
        scale = one.scale if one.scale is not None else weibull_scale(np.asarray(means), shape)
        wind = SectorWind.weibull(shares, np.maximum(scale, 1e-3), shape, one.first)
    else:
        return None
    factor = one.mean_wind_speed / wind.mean if one.mean_wind_speed and to_its_mean else 1.0
    factor *= to_the_hub(run, one, one.wind_height)
    return wind if factor == 1 else wind.scaled(factor)


def _stated_turbulence(one: Stated) -> SectorTurbulence | None:
    if one.intensity is not None and one.speeds is not None and (one.intensity > 0).any(axis=1).all():
        return SectorTurbulence.of_intensities(one.speeds, one.intensity, one.intensity_std)
    return None if one.reference_intensity is None else SectorTurbulence.iec(one.reference_intensity)


def _rose(run: Run, farm: Farm, one: Stated, winds: list[SectorWind | None]) -> SectorWind:
    for wind in winds:
        if wind and len(wind.above) > 1:
            return wind
    if one.shares is not None and len(one.shares) > 1:
        return SectorWind.weibull(one.shares, 10.0, 2.0, one.first)
    site = run.output_if_any(SITE)
    shares = farm.direction_shares or (site.rose if site and site.rose is not None else 1.0)
    return SectorWind.weibull(shares, 10.0, 2.0)
