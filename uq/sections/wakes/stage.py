"""The neighbours' thrust, and their wakes where no layout gives them."""

from dataclasses import dataclass

from uq.engine.run import Run
from uq.errors import InputError
from uq.sections.site import SITE
from uq.sections.turbine import TURBINE
from uq.sections.wakes import WAKES, Wakes
from uq.sections.wakes.findings import record_wakes
from uq.wind.wakes import Neighbours, Thrust, WakeModel

_MOST_THRUST = 2.0


@dataclass(frozen=True, eq=False)
class WakeState:
    """`own` is None where the farm's layout gives the neighbours."""

    thrust: Thrust
    own: WakeModel | None


def check(run: Run, wakes: Wakes) -> None:
    if not (wakes.has_neighbours or run.has("farm")):
        remedy = "Give exactly one of spacing_diameters, distances_diameters, or a layout in [farm]."
        raise InputError("a key is missing", remedy, at="wakes")
    if wakes.has_neighbours and run.keys_if_any(SITE) is None:
        raise InputError("wakes add to the site's turbulence", "Add a [site] with a turbulence_class.")
    curves = {
        "turbine.thrust_curve": run.keys(TURBINE).thrust_curve,
        "wakes.derated_thrust_curve": wakes.derated_thrust_curve,
    }
    for key, points in curves.items():
        if points and max(value for _, value in points) > _MOST_THRUST:
            raise InputError(f"a value is above {_MOST_THRUST:g}", "Give coefficients, not forces.", at=key)


@WAKES.gives
def sample(run: Run, wakes: Wakes) -> WakeState:
    turbine = run.keys(TURBINE)
    derated = wakes.derated_thrust_curve, wakes.derated_thrust_factor
    thrust = Thrust(turbine.cut_in, turbine.cut_out, turbine.thrust_curve, *derated)
    if not wakes.has_neighbours:
        return WakeState(thrust, None)
    run.output(SITE).require_turbulence()
    neighbours = Neighbours.at(wakes.distances_diameters or [wakes.spacing_diameters or 0.0] * 8)
    return WakeState(thrust, WakeModel(neighbours, thrust))


def report(run: Run, wakes: Wakes, state: WakeState) -> None:
    """The farm reports the wakes of its own layout."""
    if state.own:
        record_wakes(run, wakes, state.own, {})
