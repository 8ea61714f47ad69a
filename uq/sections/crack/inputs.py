"""The inputs of one crack model as functions of its variables, and the laws and shapes that they make."""

import numpy as np

from uq.engine.run import Run
from uq.reliability.cracks.geometry import Geometry, WeldToe
from uq.reliability.cracks.weld import Fracture, ParisLaw, Product
from uq.reliability.factors import SCORES
from uq.sections.crack.growth_tests import tested_law
from uq.sections.crack.schema import Crack, GrowthLaw
from uq.sections.crack.variables import Variables

Inputs = dict[str, Product]  # by key; those of a table within have its name before them
LATER, FRACTURE = "later_law.", "fracture."
_OF_THE_CRACK = ("initial_depth_mm", "aspect_ratio", "critical_depth_mm", "geometry_factor")
_OF_THE_LAW = ("paris_c", "paris_m", "paris_c2", "threshold")
_OF_THE_STEEL = ("toughness", "yield_strength_mpa", "tensile_strength_mpa", "residual_stress_mpa")
_NOTHING = 1e-30  # stands for 0, which has no logarithm


def inputs_of(run: Run, crack: Crack, variables: Variables) -> Inputs:
    given = {key: getattr(crack, key) for key in (*_OF_THE_CRACK, *_OF_THE_LAW)}
    if crack.weld_toe is None:
        del given["aspect_ratio"]
    elif crack.critical_depth_mm is None:
        given["critical_depth_mm"] = crack.weld_toe.thickness_mm
    if crack.later_law:
        given |= {LATER + key: getattr(crack.later_law, key) for key in _OF_THE_LAW}
    if crack.fracture:
        given |= {FRACTURE + key: getattr(crack.fracture, key) for key in _OF_THE_STEEL}
        if crack.fracture.residual_stress_mpa == 0:
            given[FRACTURE + "residual_stress_mpa"] = _NOTHING
    inputs = {
        key: variables.given(run, key, value) for key, value in given.items() if value not in (None, 0.0)
    }
    if crack.growth_tests:
        fit = tested_law(run, crack)
        variables.register("crack.paris_c", "paris_c")
        inputs |= {
            "paris_c": Product(0.0, {"crack.paris_c": fit.log_c(SCORES)}),
            "paris_m": Product(np.log(fit.m)),
        }
    return inputs


def law_of(keys: GrowthLaw, inputs: Inputs, within: str = "") -> ParisLaw:
    c2, threshold = (inputs.get(within + key) for key in ("paris_c2", "threshold"))
    return ParisLaw(inputs[f"{within}paris_c"], inputs[f"{within}paris_m"], c2, keys.paris_m2, threshold)


def geometry_of(crack: Crack) -> Geometry:
    if toe := crack.weld_toe:
        return WeldToe(toe.thickness_mm, toe.attachment_length_mm, toe.bending_share)
    return tuple(crack.geometry_table or ())


def largest_stresses(run: Run, crack: Crack) -> np.ndarray | None:
    """Return ln of a year's largest stress at SCORES. Every year draws it anew, so it is no variable."""
    if crack.fracture is None:
        return None
    found = Variables().given(run, "largest_stress_mpa", crack.fracture.largest_stress_mpa)
    return np.maximum.accumulate(found.offset + sum(found.tables.values(), np.zeros(len(SCORES))))


def fracture_of(inputs: Inputs, peaks: np.ndarray) -> Fracture:
    tensile, residual = (inputs.get(FRACTURE + key) for key in _OF_THE_STEEL[2:])
    return Fracture(
        inputs[f"{FRACTURE}toughness"], inputs[f"{FRACTURE}yield_strength_mpa"], peaks, tensile, residual
    )
