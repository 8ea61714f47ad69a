"""The wind, the wakes and the history of each turbine."""

from dataclasses import replace

import numpy as np

from uq.arrays import Floats
from uq.engine.findings import Derived
from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.io.site_conditions import Stated
from uq.life.farm import FarmState, FarmTurbine, Recorded, places_by_name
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
from uq.sections.farm.findings import report
from uq.sections.farm.layout import in_metres, read_farm
from uq.sections.farm.recorded import recorded_turbines, reference_of
from uq.sections.scada import SCADA
from uq.sections.site import SITE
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
    recorded, timing = recorded_turbines(run, reference)
    thrust, wakes, turbines = thrust_of(run, stated), run.keys_if_any(WAKES), list[FarmTurbine]()
    if stated:
        listed, metres = stated.turbines, in_metres(run, stated)
        places = zip(metres, wakes_in_layout(run, listed, metres), strict=True)
        recorded = _matched(run, farm, listed, metres, recorded)
        turbines = [
            farm_turbine(run, farm, one, *place, recorded.get(one.name), site)
            for one, place in zip(listed, places, strict=True)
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
    factors = run.draw(farm.wind_factor)[:, None] * np.ones(len(turbines))
    if farm.turbine_wind_cov:
        run.out.derived["farm.turbine_wind_cov"] = Derived.lognormal(farm.turbine_wind_cov)
        scores = run.rng("farm.turbines", "site").standard_normal(factors.shape)
        scores = scores[:, places_by_name([one.name for one in turbines])]
        factors *= np.exp(np.sqrt(np.log1p(farm.turbine_wind_cov**2)) * scores)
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
    )


def _matched(
    run: Run, farm: Farm, listed: list[Stated], metres: Floats, recorded: dict[str, Recorded]
) -> dict[str, Recorded]:
    """A turbine with neither records nor a wind of its own takes the records of its nearest neighbour."""
    names = [one.name for one in listed]
    if "" in recorded:
        if len(names) > 1:
            run.out.warn(
                "scada-names-no-turbine",
                "The SCADA names no turbine, so every turbine of the farm takes its records.",
            )
        return dict.fromkeys(names, recorded[""])
    for name in sorted(recorded.keys() - names) if farm.positions is None else ():
        remedy = f"{suggest(name, names, 'turbines')} Or leave it out with scada.only_turbines."
        raise InputError(f"the SCADA's turbine {name!r} is not in the farm", remedy)
    lacking = [at for at, name in enumerate(names) if recorded and name not in recorded]
    own = [at for at in lacking if run.keys_if_any(SITE) or stated_wind(run, listed[at])]
    donors = sorted((at for at, name in enumerate(names) if name in recorded), key=names.__getitem__)
    nearest = {
        names[at]: names[donors[np.hypot(*(metres[donors] - metres[at]).T).argmin()]]
        for at in lacking
        if at not in own and donors
    }
    if own:
        run.out.warn(
            "turbine-without-scada",
            f"There is too little SCADA for {', '.join(names[at] for at in own)}. They take the wind of "
            "[farm] or [site], and run whenever it allows.",
        )
    if nearest:
        pairs = ", ".join(f"{name} takes that of {donor}" for name, donor in nearest.items())
        run.out.warn("scada-of-a-neighbour", f"Some turbines have too little SCADA of their own: {pairs}.")
    return recorded | {name: recorded[donor] for name, donor in nearest.items()}
