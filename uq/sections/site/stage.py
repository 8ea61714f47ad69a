"""The site's wind, draw by draw."""

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.errors import InputError
from uq.sampling.statistics import interval_columns
from uq.sections.anemometer import ANEMOMETER
from uq.sections.site import SITE, Site
from uq.sections.site.fitted import fitted_site, read_records
from uq.sections.site.given import given_climate
from uq.sections.site.quality import report_fit
from uq.sections.site.state import SiteDraws
from uq.sections.site.turbulence import report_turbulence
from uq.sections.turbine import TURBINE
from uq.wind.energy import annual_energy_mwh

_MOST_BAND_DRAWS = 5000


def check(run: Run, site: Site) -> None:
    if not site.has_wind and (
        not run.has("farm") or any(map(run.has, ("availability", "shutdowns", "wakes")))
    ):
        raise InputError(
            "a key is missing", "Give exactly one of mean_wind_speed, weibull_scale, table.", at="site"
        )
    if site.spinner and run.keys_if_any(ANEMOMETER) is None:
        raise InputError("the spinner has no calibration", "Add an [anemometer] section.", at="site.spinner")
    if site.measurement_height is not None and run.keys(TURBINE).hub_height is None:
        raise InputError("shear needs the hub height", "Give it.", at="turbine.hub_height")
    if site.table is not None:
        read_records(run, site)


@SITE.gives  # type: ignore[arg-type]
def sample(run: Run, site: Site) -> SiteDraws | None:
    """None for a site that gives only its turbulence, which the farm then takes."""
    if not site.has_wind:
        return None
    turbine = run.keys(TURBINE)
    state = SiteDraws(**vars(given_climate(run, site))) if site.table is None else fitted_site(run, site)
    run.share("site.mean_wind_speed", state.mean_wind_speed)
    run.share("site.weibull_scale", state.scale)
    run.share("site.weibull_shape", state.shape)
    if turbine.power_curve is not None:
        energy = annual_energy_mwh(state, turbine.power_curve, turbine.cut_out)
        run.out.quantity("annual_energy_mwh", energy, "MWh", "Gross annual energy of one turbine")
        run.share("site.annual_energy_mwh", energy)
    return state


def report(run: Run, site: Site, state: SiteDraws | None) -> None:
    if state is None:
        return
    mean = state.mean_wind_speed if site.mean_wind_speed is None else run.draw(site.mean_wind_speed)
    run.out.quantity("mean_wind_speed", mean, "m/s", "Mean wind speed at hub height")
    run.out.quantity("weibull_scale", state.scale, "m/s", "Weibull scale")
    run.out.quantity("weibull_shape", state.shape, "", "Weibull shape")
    if state.measured is None:
        run.out.table("site_wind", _wind_table(state))
    else:
        run.out.quantity("calm_share", state.calm_share, "share", "Share of calms")
        report_fit(run, site, state.measured)
    if state.has_turbulence:
        report_turbulence(run, site, state)


def _wind_table(state: SiteDraws) -> pd.DataFrame:
    some = state.rows(slice(_MOST_BAND_DRAWS))
    edges = np.linspace(0, np.median(some.wind_from_normal([3.5])), 61)
    density = some.bin_probabilities(edges) / np.diff(edges)
    return pd.DataFrame({"wind_speed": (edges[1:] + edges[:-1]) / 2, **interval_columns(density, "density_")})
