"""The effective turbulence that the report shows, for given neighbours or for those of a layout."""

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.sampling.statistics import interval_columns
from uq.sections.site import SITE
from uq.sections.turbine import TURBINE
from uq.sections.wakes import Wakes
from uq.wind.climate import WindClimate
from uq.wind.wakes import WAKE_REACH_DIAMETERS, Neighbours, WakeModel

THIS_FARM = "this farm"
_CHARACTERISTIC = 0.9  # the quantile of ambient turbulence that IEC 61400-1 designs for
_REFERENCE_WIND = 15.0
_LEAST_MODELLED_DIAMETERS = 3.0


def roughest(run: Run, wakes: Wakes, layout: dict[str, WakeModel]) -> str:
    """Return the turbine of a layout that this section shows: the chosen one, or the most turbulent."""
    return wakes.turbine or str(_ranking(layout, run.output(SITE), wakes.wohler_exponent)["turbine"].iloc[0])


def record_wakes(run: Run, wakes: Wakes, own: WakeModel, layout: dict[str, WakeModel]) -> None:
    site, run.out.given["wake_slope"] = run.output(SITE), wakes.wohler_exponent
    ambient = site.sigma_quantile([_REFERENCE_WIND], [_CHARACTERISTIC]).ravel()
    cases = {"effective_intensity": False} | (
        {"effective_intensity:derated": True} if own.thrust.can_derate else {}
    )
    for name, derated in cases.items():
        sigma = own.effective_sigma(_REFERENCE_WIND, ambient, wakes.wohler_exponent, derated)
        label = f"Effective turbulence intensity at 15 m/s{', neighbours derated' if derated else ''}"
        run.out.quantity(name, np.broadcast_to(sigma / _REFERENCE_WIND, run.size), "share", label)
    draws = np.broadcast_to(ambient / _REFERENCE_WIND, run.size)
    label = "Ambient turbulence intensity at 15 m/s (90% value)"
    run.out.quantity("ambient_intensity", draws, "share", label)
    run.out.value("wake_time_share", 1 - own.neighbours.free_probability)
    run.out.table("wake_turbulence", _curves(wakes, own, site))
    if layout:
        run.out.facts["wake_turbine"] = roughest(run, wakes, layout)
        run.out.table("wake_turbines", _ranking(layout, site, wakes.wohler_exponent))
    if not layout:
        _describe(run, own)


def _ranking(farm: dict[str, WakeModel], site: WindClimate, m: float) -> pd.DataFrame:
    """The turbines by their effective sigma over all operating winds, weighted as fatigue damage is."""
    edges = next(iter(farm.values())).thrust.operating_winds
    wind, some = (edges[1:] + edges[:-1]) / 2, site.rows(slice(1000))
    ambient = some.sigma_quantile(wind, [_CHARACTERISTIC])[..., 0].mean(axis=0)
    time = some.bin_probabilities(edges).mean(axis=0)
    rows = [
        {
            "turbine": name,
            "nearest_diameters": min(model.neighbours.distances, default=np.nan),
            "wake_time_share": 1 - model.neighbours.free_probability,
            "sigma_over_ambient": model.sigma_over_ambient(wind, ambient, time, m),
        }
        for name, model in sorted(farm.items())
    ]
    return pd.DataFrame(rows).sort_values("sigma_over_ambient", ascending=False, kind="stable")


def _curves(wakes: Wakes, own: WakeModel, site: WindClimate) -> pd.DataFrame:
    wind = own.thrust.operating_winds
    ambient = site.rows(slice(10_000)).sigma_quantile(wind, [_CHARACTERISTIC])[..., 0]
    farms = {
        f"{spacing:g} diameters": Neighbours.at([spacing] * 8) for spacing in wakes.compare_spacings_diameters
    }
    if wakes.spacing_diameters not in wakes.compare_spacings_diameters:
        farms = {THIS_FARM: own.neighbours} | farms
    frames = []
    for farm, near in farms.items():
        cases = {"ambient": ambient}
        for case in ("normal", "derated")[: 1 + own.thrust.can_derate]:
            thrust = own.thrust.at(wind, case == "derated")
            cases[case] = near.effective_sigma(wind, ambient, thrust, wakes.wohler_exponent)
        frames += [
            pd.DataFrame(
                {
                    "farm": farm,
                    "case": case,
                    "wind_speed": wind,
                    **interval_columns(sigma / wind, "intensity_"),
                }
            )
            for case, sigma in cases.items()
        ]
    return pd.concat(frames)


def _describe(run: Run, own: WakeModel) -> None:
    distances = own.neighbours.distances
    run.out.assume(
        "Wakes follow Frandsen's model: each covers 21.6 degrees, "
        f"ends at {WAKE_REACH_DIAMETERS:g} diameters and adds turbulence but no loss of wind speed. "
        "The added roughness of a large farm is not included."
    )
    if run.keys(TURBINE).thrust_curve is None:
        text = "With no turbine.thrust_curve, the thrust coefficient is 7 m/s over the wind speed, at most 1."
        run.out.assume(text)
    if distances.size == 0:
        run.out.warn(
            "no-wakes", f"No neighbour is within {WAKE_REACH_DIAMETERS:g} diameters, so wakes add nothing."
        )
    elif distances.min() < _LEAST_MODELLED_DIAMETERS:
        run.out.warn(
            "turbines-too-close",
            f"A neighbour is {distances.min():.2g} diameters away. "
            f"Frandsen's model is not meant for less than {_LEAST_MODELLED_DIAMETERS:g}.",
        )
