"""The factors on wind and turbulence that each turbine has on its own, draw by draw."""

import numpy as np

from uq.arrays import Floats
from uq.engine.findings import Derived
from uq.engine.run import Run
from uq.io.site_conditions import Stated
from uq.life.farm import FROM_SITE, FarmTurbine, places_by_name
from uq.sections.farm.conditions import turbulence_alone
from uq.sections.farm.heights import site_to_the_hub
from uq.sections.farm.schema import Farm
from uq.sections.turbine import TURBINE
from uq.wind.north_of_wakes import turbulence_error
from uq.wind.sensors.faults import DIRECTION, SIGMA, WIND
from uq.wind.wakes import Thrust

_SIGMA_PER_WIND = 0.7  # d ln sigma / d ln wind of the normal turbulence model, near rated wind
_REFERENCE_WIND = np.array([15.0])


def _scores(run: Run, stream: str, turbines: list[FarmTurbine]) -> Floats:
    scores = run.rng(stream, "site").standard_normal((run.size, len(turbines)))
    return scores[:, places_by_name([one.name for one in turbines])]


def own_wind_factors(run: Run, farm: Farm, turbines: list[FarmTurbine], listed: dict[str, Stated]) -> Floats:
    """Return them as (draws, turbines): for the hub's height, the flow model and any corrections."""
    of_site = [listed[one.name] for one in turbines if one.wind_from == FROM_SITE and one.name in listed]
    heights = {one.name: site_to_the_hub(run, one) for one in of_site}
    if run.keys(TURBINE).hub_height is None and len({one.hub_height for one in of_site} - {None}) > 1:
        run.out.warn(
            "hub-heights-unused",
            "The hubs differ in height, but all take the wind of [site], since its height is not known. "
            "Give that as turbine.hub_height.",
        )
    factors = np.ones((run.size, 1)) * [heights.get(one.name, 1.0) for one in turbines]
    if farm.turbine_wind_cov:
        run.out.derived["farm.turbine_wind_cov"] = Derived.lognormal(farm.turbine_wind_cov)
        factors *= np.exp(
            np.sqrt(np.log1p(farm.turbine_wind_cov**2)) * _scores(run, "farm.turbines", turbines)
        )
    return factors * np.exp(_wind_errors(run, turbines))


def _wind_errors(run: Run, turbines: list[FarmTurbine]) -> Floats:
    errors = np.array([[one.recorded.errors.get(WIND, 0.0) if one.recorded else 0.0 for one in turbines]])
    return errors * _scores(run, "farm.anemometers", turbines) if errors.any() else errors


def own_turbulence_factors(run: Run, turbines: list[FarmTurbine], thrust: Thrust) -> dict[str, Floats]:
    """Return those of the turbines that have one: from a corrected deviation or north, or from the site's."""
    errors, found = [_turbulence_error(one, thrust) for one in turbines], {}
    if any(errors):
        drawn = np.exp(np.array(errors) * _scores(run, "farm.deviations", turbines))
        found = {one.name: own for one, own, error in zip(turbines, drawn.T, errors, strict=True) if error}
    for one, error in zip(turbines, _wind_errors(run, turbines).T, strict=True):
        # More wind brings the deviation of that wind, but this turbine's own was measured.
        if one.recorded and one.recorded.has_own_sigma_alone:
            found[one.name] = found.get(one.name, 1.0) * np.exp(-_SIGMA_PER_WIND * error)
    if (site := turbulence_alone(run)) and np.ptp(level := site.moments(_REFERENCE_WIND)[0].ravel()):
        for one in turbines:
            if one.turbulence_from == FROM_SITE and not (one.recorded and one.recorded.has(SIGMA)):
                found[one.name] = found.get(one.name, 1.0) * level / np.median(level)
    return found


def _turbulence_error(one: FarmTurbine, thrust: Thrust) -> float:
    if (recorded := one.recorded) is None:
        return 0.0
    if recorded.has(SIGMA):
        return recorded.errors.get(SIGMA, 0.0)
    if one.wakes is None or DIRECTION not in recorded.errors or np.isinf(one.wakes).all():
        return 0.0
    return turbulence_error(recorded.wind, one.wakes, thrust, recorded.errors[DIRECTION])
