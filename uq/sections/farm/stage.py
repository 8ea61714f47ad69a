"""The wind, the wakes and the history of each turbine."""

from dataclasses import replace

import numpy as np

from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.io.site_conditions import Stated
from uq.life.farm import FarmState
from uq.sections.farm import FARM, Farm
from uq.sections.farm.conditions import (
    farm_turbine,
    require_plausible,
    site_conditions,
    stated_wind,
    thrust_of,
    wakes_in_layout,
    wakes_without_layout,
)
from uq.sections.farm.factors import own_turbulence_factors, own_wind_factors
from uq.sections.farm.findings import report
from uq.sections.farm.heights import to_the_hub
from uq.sections.farm.layout import in_metres, read_farm
from uq.sections.farm.recorded import Places, recorded_turbines, reference_of
from uq.sections.scada import SCADA
from uq.sections.turbine import TURBINE
from uq.sections.wakes import WAKES
from uq.sections.wakes.findings import roughest
from uq.wind.wakes import WakeModel

__all__ = ["check", "report", "sample"]

_MOST_WEIGHTS = 5e7


def check(run: Run, farm: Farm) -> None:
    stated = read_farm(run, farm)
    if stated is None and not (run.keys_if_any(SCADA) or run.has("load_response")):
        raise InputError("the farm has no turbines", "Give a file, a table or positions.")
    wakes, names = run.keys_if_any(WAKES), [one.name for one in stated.turbines] if stated else []
    if wakes and stated and wakes.has_neighbours:
        raise InputError("the farm's own layout gives the wakes", "Remove [wakes], or its neighbours.")
    if wakes and not (stated or wakes.has_neighbours):
        remedy = "Give exactly one of spacing_diameters, distances_diameters, or a layout in [farm]."
        raise InputError("a key is missing", remedy, at="wakes")
    if wakes and wakes.turbine and wakes.turbine not in names:
        remedy = suggest(wakes.turbine, names, "turbines")
        raise InputError(f"the layout has no turbine {wakes.turbine!r}", remedy, at="wakes.turbine")
    for one in stated.turbines if stated else ():
        require_plausible(one)
    if stated:
        wakes_in_layout(run, stated.turbines, in_metres(run, stated))
    thrust_of(run, stated)
    reference_of(run)


@FARM.gives
def sample(run: Run, farm: Farm) -> FarmState:
    stated, reference, site = read_farm(run, farm), reference_of(run), site_conditions(run)
    thrust, wakes = thrust_of(run, stated), run.keys_if_any(WAKES)
    listed = {one.name: one for one in stated.turbines} if stated else {}
    metres = in_metres(run, stated) if stated else np.zeros((0, 2))
    upwind = wakes_in_layout(run, list(listed.values()), metres)
    places = Places(
        dict(zip(listed, metres, strict=True)),
        dict(zip(listed, upwind, strict=True)),
        lambda name: name in listed and stated_wind(run, listed[name]) is not None,
        lambda name, other: to_the_hub(
            run, listed[name], listed[other].hub_height or run.keys(TURBINE).hub_height
        ),
    )
    _require_listed(run, farm, list(listed))
    recorded, timing = recorded_turbines(run, reference, thrust, places)
    turbines = [
        farm_turbine(run, farm, one, places.metres[name], places.wakes[name], recorded.get(name), site)
        for name, one in listed.items()
    ]
    layout = {one.name: WakeModel(one.neighbours, thrust) for one in turbines}
    worst = layout[roughest(run, wakes, layout)] if wakes and layout and site[1] else None
    around = worst.neighbours if worst else wakes_without_layout(run)
    others = [name for name in recorded if name not in layout] or [""] * (not stated)
    turbines += [
        farm_turbine(run, farm, Stated(name, 0, 0), None, around, recorded.get(name), site) for name in others
    ]
    if wakes and wakes.turbine and not recorded:
        turbines = [one for one in turbines if one.name == wakes.turbine]
    shared = run.draw(farm.wind_factor)
    factors = shared[:, None] * own_wind_factors(run, farm, turbines, listed)
    weights = np.ones((run.size, 0))
    if timing:
        if (count := timing.blocks.count) * run.size > _MOST_WEIGHTS:
            cause = f"{run.size:,} draws of {count:,} blocks of SCADA need too much memory"
            raise InputError(cause, f"Keep draws below {_MOST_WEIGHTS / count:,.0f}.", at="draws")
        weights = np.vstack(list(timing.blocks.weights(run.size, run.rng("farm.scada", "records"))))
        timing = replace(timing, blocks=replace(timing.blocks, of_row=timing.blocks.of_row[:0]))
    years = len(reference.annual) if reference else 0
    ratings = {
        key: value for key, value in (stated.ratings if stated else {}).items() if key.startswith("cut_")
    }
    return FarmState(
        turbines,
        thrust,
        factors,
        run.draw(farm.turbulence_factor),
        timing,
        weights,
        years,
        layout,
        worst,
        ratings,
        own_turbulence_factors(run, turbines, thrust),
        float(np.median(shared)),
        float(reference.days[-1]) if reference else 0.0,
    )


def _require_listed(run: Run, farm: Farm, names: list[str]) -> None:
    scada = run.output_if_any(SCADA)
    if scada and scada.has_names and scada.has("wind_speed") and names and farm.positions is None:
        for name in sorted(scada.turbines.keys() - names):
            remedy = f"{suggest(name, names, 'turbines')} Or leave it out with scada.only_turbines."
            raise InputError(f"the SCADA's turbine {name!r} is not in the farm", remedy)
