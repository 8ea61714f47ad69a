"""Its keys that have no effect in some studies."""

from uq.engine.run import Run
from uq.engine.section import Unused
from uq.sections.site import Site


def without_effect(run: Run, keys: Site) -> Unused:
    if keys.table is None:
        yield "calm_threshold", "the site is not fitted to a table"
    elif keys.columns and not (keys.columns.turbine or keys.only_turbines):
        yield "turbine", "the site's rows are pooled, whatever their turbine"
    if keys.default_mean_wind_speed != keys.mean_wind_speed:
        yield "default_mean_wind_speed", "the site's wind is given otherwise"
    if keys.reference_intensity is not None:
        yield "turbulence_class", "reference_intensity replaces it"
    if not (keys.measures_turbulence or keys.turbulence or keys.turbulence_class or keys.reference_intensity):
        yield "turbulence_distribution", "the site has no turbulence"
    if not (keys.measures_turbulence if keys.return_periods_years is None else keys.return_periods_years):
        yield "contour_methods", "no contour is drawn without return_periods_years"
