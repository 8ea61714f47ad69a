"""The turbulence that the neighbours' wakes add."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from uq.engine.run import Run
from uq.errors import InputError
from uq.sampling.statistics import interval_columns
from uq.sections.site import SITE
from uq.sections.turbine import TURBINE
from uq.sections.wakes import WAKES, Wakes
from uq.wind.climate import WindClimate
from uq.wind.wakes import WAKE_REACH_DIAMETERS, Neighbours, Thrust, WakeModel

THIS_FARM = "this farm"
_CHARACTERISTIC = 0.9  # the quantile of ambient turbulence that IEC 61400-1 designs for
_REFERENCE_WIND = 15.0
_LEAST_MODELLED_DIAMETERS = 3.0
_MOST_THRUST = 2.0


@dataclass(frozen=True, eq=False)
class WakeState:
    """`farm` holds the wakes on every turbine of a layout, and `own` those on the assessed one."""

    own: WakeModel
    farm: dict[str, WakeModel]
    assessed: str = ""


def check(run: Run, wakes: Wakes) -> None:
    turbine = run.keys(TURBINE)
    if run.keys_if_any(SITE) is None:
        raise InputError("wakes add to the site's turbulence", "Add a [site] with a turbulence_class.")
    if wakes.layout and turbine.rotor_diameter is None:
        raise InputError("a layout needs the rotor diameter", "Give it.", at="turbine.rotor_diameter")
    curves = {
        "turbine.thrust_curve": turbine.thrust_curve,
        "wakes.derated_thrust_curve": wakes.derated_thrust_curve,
    }
    for key, points in curves.items():
        if points and max(value for _, value in points) > _MOST_THRUST:
            raise InputError(f"a value is above {_MOST_THRUST:g}", "Give coefficients, not forces.", at=key)


@WAKES.gives
def sample(run: Run, wakes: Wakes) -> WakeState:
    site = run.output(SITE)
    site.require_turbulence()
    turbine = run.keys(TURBINE)
    thrust = Thrust(
        turbine.cut_in,
        turbine.cut_out,
        turbine.thrust_curve,
        wakes.derated_thrust_curve,
        wakes.derated_thrust_factor,
    )
    if wakes.layout is None:
        neighbours = Neighbours.at(wakes.distances_diameters or [wakes.spacing_diameters or 0.0] * 8)
        return WakeState(WakeModel(neighbours, thrust), {})
    rose = wakes.direction_shares or (site.rose if site.rose is not None else [1.0])
    layout = _farm(wakes.layout, turbine.rotor_diameter or 0.0, rose)
    farm = {name: WakeModel(neighbours, thrust) for name, neighbours in layout.items()}
    assessed = wakes.turbine or str(_ranking(farm, site, wakes.wohler_exponent)["turbine"].iloc[0])
    return WakeState(farm[assessed], farm, assessed)


def report(run: Run, wakes: Wakes, state: WakeState) -> None:
    site, run.out.given["wake_slope"] = run.output(SITE), wakes.wohler_exponent
    ambient = site.sigma_quantile([_REFERENCE_WIND], [_CHARACTERISTIC]).ravel()
    cases = {"effective_intensity": False} | (
        {"effective_intensity:derated": True} if state.own.thrust.can_derate else {}
    )
    for name, derated in cases.items():
        sigma = state.own.effective_sigma(_REFERENCE_WIND, ambient, wakes.wohler_exponent, derated)
        label = f"Effective turbulence intensity at 15 m/s{', neighbours derated' if derated else ''}"
        run.out.quantity(name, np.broadcast_to(sigma / _REFERENCE_WIND, run.size), "share", label)
    draws = np.broadcast_to(ambient / _REFERENCE_WIND, run.size)
    label = "Ambient turbulence intensity at 15 m/s (90% value)"
    run.out.quantity("ambient_intensity", draws, "share", label)
    run.out.value("wake_time_share", 1 - state.own.neighbours.free_probability)
    run.out.table("wake_turbulence", _curves(wakes, state, site))
    if state.farm:
        run.out.facts["wake_turbine"] = state.assessed
        run.out.table("wake_turbines", _ranking(state.farm, site, wakes.wohler_exponent))
    _describe(run, state)


def _farm(layout: dict[str, tuple[float, float]], diameter: float, rose: ArrayLike) -> dict[str, Neighbours]:
    names, positions = list(layout), np.array(list(layout.values())) / diameter
    farm = {}
    for index, name in enumerate(names):
        offsets = np.delete(positions - positions[index], index, axis=0)
        if (closest := np.hypot(*offsets.T).min()) < 1:
            cause = f"{name!r} stands {closest:.2g} rotor diameters from another turbine"
            raise InputError(cause, "Give positions in metres, and each turbine once.", at="wakes.layout")
        farm[name] = Neighbours.in_layout(offsets, rose)
    return farm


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
        for name, model in farm.items()
    ]
    return pd.DataFrame(rows).sort_values("sigma_over_ambient", ascending=False, kind="stable")


def _curves(wakes: Wakes, state: WakeState, site: WindClimate) -> pd.DataFrame:
    wind = state.own.thrust.operating_winds
    ambient = site.rows(slice(10_000)).sigma_quantile(wind, [_CHARACTERISTIC])[..., 0]
    farms = {
        f"{spacing:g} diameters": Neighbours.at([spacing] * 8) for spacing in wakes.compare_spacings_diameters
    }
    if wakes.spacing_diameters not in wakes.compare_spacings_diameters:
        farms = {THIS_FARM: state.own.neighbours} | farms
    frames = []
    for farm, near in farms.items():
        cases = {"ambient": ambient}
        for case in ("normal", "derated")[: 1 + state.own.thrust.can_derate]:
            thrust = state.own.thrust.at(wind, case == "derated")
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


def _describe(run: Run, state: WakeState) -> None:
    wakes, distances = run.keys(WAKES), state.own.neighbours.distances
    run.out.assume(
        "Wakes follow Frandsen's model: each covers 21.6 degrees, "
        f"ends at {WAKE_REACH_DIAMETERS:g} diameters and adds turbulence but no loss of wind speed. "
        "The added roughness of a large farm is not included."
    )
    if run.keys(TURBINE).thrust_curve is None:
        text = "With no turbine.thrust_curve, the thrust coefficient is 7 m/s over the wind speed, at most 1."
        run.out.assume(text)
    if wakes.layout and wakes.direction_shares is None and run.output(SITE).rose is None:
        run.out.assume("For the wakes, the wind comes from every direction equally often.")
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
