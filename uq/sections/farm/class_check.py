"""Each turbine's effective turbulence, and the fatigue check of IEC 61400-1 against its class."""

import re

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.errors import InputError
from uq.life.farm import FarmState, FarmTurbine
from uq.sections.design import design_of
from uq.sections.farm.schema import Farm
from uq.wind.sectors import Inflows, SectorTurbulence, SectorWind, Spread
from uq.wind.sensors.faults import SIGMA
from uq.wind.turbulence import REFERENCE_INTENSITY, normal_turbulence
from uq.wind.wakes import Neighbours

_CLASS_MEANS = {"I": 10.0, "II": 8.5, "III": 7.5}  # 0.2 times the reference wind; second-hand
_CLASS_SHEAR, _CLASS_DENSITY = 0.2, 1.225
_USUAL_SLOPES = [4.0, 10.0]
_AT = 15.0


def slopes_of(run: Run, farm: Farm) -> list[float]:
    own = [one.wohler_exponent for one in run.channels.listed]
    return sorted(set(farm.wohler_exponents or filter(None, own))) or _USUAL_SLOPES


def record_turbulence(run: Run, farm: Farm, state: FarmState) -> None:
    thrust, factor = state.thrust, float(np.median(state.turbulence_factor))
    wind = np.unique(np.append(np.arange(np.ceil(thrust.cut_in), thrust.cut_out + 0.01), _AT))
    curves, rows, name = [], [], farm.design_class or design_of(run).iec_class
    for one in state.turbines:
        recorded = one.recorded.turbulence if one.recorded and one.recorded.has(SIGMA) else None
        if one.turbulence is None and recorded is None:
            if farm.design_class:
                remedy = "Give it in [farm], name scada.columns.wind_std, or give a [site] with turbulence."
                raise InputError("the check needs the ambient turbulence", remedy, at="farm.design_class")
            continue
        # Where the loads take the SCADA's deviation, the factor corrects that and not the mast.
        ambient, free = one.turbulence and one.turbulence.scaled(1.0 if recorded else factor), np.nan * wind
        if ambient:
            free = (one.inflows.shares(wind) * one.inflows.by_inflow(ambient.characteristic(wind))).sum(
                axis=1
            )
        for m in slopes_of(run, farm):
            sigma = one.inflows.effective_sigma(wind, ambient, thrust, m) if ambient else 0 * wind
            if recorded:
                shown = recorded.damage_equivalent(wind, m) if ambient else recorded.effective(wind, m)
                sigma = np.maximum(sigma, factor * shown)
            curve = {
                "turbine": one.name,
                "m": m,
                "wind_speed": wind,
                "ambient": free / wind,
                "effective": sigma / wind,
            }
            row = {"turbine": one.name, "m": m, "ambient_15": np.interp(_AT, wind, free) / _AT}
            row["effective_15"] = np.interp(_AT, wind, sigma) / _AT
            if name:
                mean, intensity = _class(name)
                allowed = normal_turbulence(wind, intensity)
                over = np.where((wind >= mean) & (wind <= 2 * mean), sigma / allowed, 0)
                curve["allowed"] = allowed / wind
                row |= {
                    "worst_ratio": over.max(),
                    "worst_wind": wind[over.argmax()],
                    "passes": bool(over.max() <= 1),
                }
                if one.wind:
                    design = _rayleigh(mean)
                    site, rated = (
                        own.exceedance(wind - 0.5) - own.exceedance(wind + 0.5) for own in (one.wind, design)
                    )
                    row["weighted_ratio"] = (site @ sigma**m / (rated @ allowed**m)) ** (1 / m)
            curves.append(pd.DataFrame(curve))
            rows.append(row)
    if name:
        run.out.given["design_class"], (mean, intensity) = name, _class(name)
        at_15 = float(normal_turbulence(np.array(_AT), intensity)) / _AT
        run.out.given["design_conditions"] = {
            "wind_p50": mean,
            "effective_15": at_15,
            "shear": _CLASS_SHEAR,
            "density": _CLASS_DENSITY,
        }
    if not rows:
        return
    table = pd.DataFrame(rows)
    run.out.table("farm_turbulence", pd.concat(curves))
    run.out.table("farm_class_check", table, compare=True)
    if name:
        run.out.value("turbines_above_class", table.loc[~table["passes"], "turbine"].nunique())
        run.out.assume(
            "The class check holds effective turbulence, on the ambient mean plus 1.28 deviations, "
            "against the normal turbulence model from the class's mean wind to twice that (IEC 61400-1, "
            "second-hand). It is made at the best estimate, and is only this one of the standard's site "
            "checks."
        )
        if any(one.recorded and one.recorded.has(SIGMA) for one in state.turbines):
            run.out.assume(
                "Where the SCADA has a deviation, the class check takes it, as the loads do: its "
                "damage-equivalent value wherever that is above the stated ambient turbulence with its "
                "wakes, or each sector's mean plus 1.28 deviations where none is stated."
            )


def _class(name: str) -> tuple[float, float]:
    numeral, letter = re.findall(r"I+|[ABC]\+?", name)
    return _CLASS_MEANS[numeral], REFERENCE_INTENSITY[letter]


def _rayleigh(mean: float) -> SectorWind:
    return SectorWind.weibull(1.0, 2 * mean / np.sqrt(np.pi), 2.0)


def class_turbine(name: str, spread: Spread) -> FarmTurbine:
    """A turbine alone in the wind of a class."""
    mean, intensity = _class(name)
    wind, turbulence = _rayleigh(mean), SectorTurbulence.iec(np.array([intensity]), spread)
    free = Inflows.of(wind, 1, 0.0, Neighbours.at([]))
    shear = np.array([_CLASS_SHEAR])
    return FarmTurbine("", None, wind, name, turbulence, name, free, 0.0, shear, _CLASS_DENSITY, None)
