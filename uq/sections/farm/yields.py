"""The energy that each turbine makes in its own wind."""

from dataclasses import replace

import numpy as np

from uq.arrays import Floats, ratio
from uq.constants import HOURS_PER_YEAR
from uq.engine.run import Run
from uq.life.farm import FROM_FARM, FROM_SCADA
from uq.sections.farm import FARM
from uq.sections.site import SITE
from uq.sections.turbine import TURBINE
from uq.wind.energy import Points, annual_energy_mwh, curve_at
from uq.wind.sectors import WINDS, SectorWind

_FACTORS = 15  # at which the energy is worked out; it is smooth between them


def yield_ratios(run: Run, curve: Points | None) -> dict[str, Floats]:
    """Return each turbine's gross energy over that in the wind of `[site]`; none if that is not known.

    The site's long term goes before SCADA that is not corrected to the long term.
    """
    farm, site, cut_out = run.output_if_any(FARM), run.output_if_any(SITE), run.keys(TURBINE).cut_out
    if farm is None or site is None or not curve:
        return {}
    usual, found = annual_energy_mwh(site, curve, cut_out), {}
    for one, factor in zip(farm.turbines, farm.wind_factors.T, strict=True):
        if one.wind and (
            one.wind_from == FROM_FARM or (one.wind_from == FROM_SCADA and farm.reference_years)
        ):
            own = _in_its_own_wind(one.wind, factor, curve, cut_out)
        elif np.all(factor == 1):
            own = usual
        else:
            own = annual_energy_mwh(replace(site, scale=site.scale * factor), curve, cut_out)
        found[one.name] = ratio(own, usual, 1.0)
    return found


def _in_its_own_wind(wind: SectorWind, factor: Floats, curve: Points, cut_out: float) -> Floats:
    factors = np.linspace(factor.min(), factor.max(), _FACTORS if np.ptp(factor) else 1)
    power = curve_at(curve, (WINDS[1:] + WINDS[:-1]) / 2, cut_out)
    mean_kw = [-np.diff(wind.exceedance(WINDS / one)) @ power for one in factors]
    return np.interp(factor, factors, mean_kw) * HOURS_PER_YEAR / 1000
