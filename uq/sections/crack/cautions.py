"""Inputs in the wrong unit or outside their scope."""

import re

import numpy as np

from uq.engine.library import models
from uq.engine.run import Run
from uq.errors import InputError
from uq.sections.crack.evidence import doubt
from uq.sections.crack.inputs import FRACTURE, LATER, Inputs
from uq.sections.crack.places import Place, detection_of
from uq.sections.crack.schema import Crack, DetectionCurve, GrowthLaw
from uq.sections.crack.setups import Setup
from uq.sections.crack.stresses import component_of
from uq.sections.crack.welds import CrackModel
from uq.sections.detail import Detail
from uq.sections.reliability import RELIABILITY

_SMALLEST_FOUND_MM, _SMALLEST_FLAW_MM = 0.03, 1e-3
_SLOPES = (1.0, 10.0)
_USUAL_K, _USUAL_GROWTH = (
    1000.0,
    (2e-6, 4e-3),
)  # MPa sqrt(mm); and steel's mm a cycle there, with a wide margin
_LEAST_TOUGHNESS = 400.0  # MPa sqrt(mm); even the lower shelf of steel is at 630
_LAWS = {"jcss-air": "air", "jcss-marine": "free"}  # each with the ending of the S-N curves that it goes with
_IN_SEA_WATER = {
    "free": ("corroding freely", 'the model "jcss-marine"'),
    "cp": ("with cathodic protection", "your own law for that, which the library lacks"),
}
_NOT_AT_THE_SURFACE = re.compile(r"visual|ultra|\b(UT|VT|CVI|GVI|PAUT|TOFD)\b", re.IGNORECASE)


def check_inputs(run: Run, crack: Crack, inputs: Inputs, weld: str) -> None:
    """Of the section's model, or of the one that a `weld` has of its own."""
    at = f"crack.welds.{weld}" if weld else "crack"
    initial, critical = inputs["initial_depth_mm"].median, inputs["critical_depth_mm"].median
    if initial >= critical:
        raise InputError(
            "the flaw starts beyond the critical depth", "Give both in mm.", at=f"{at}.initial_depth_mm"
        )
    if crack.weld_toe and critical > crack.weld_toe.thickness_mm * (1 + 1e-9):
        cause = "this is more than the thickness, and a surface crack ends there"
        raise InputError(cause, "Give at most weld_toe.thickness_mm.", at=f"{at}.critical_depth_mm")
    if initial < _SMALLEST_FLAW_MM:
        run.out.warn(
            "crack-input-unusual",
            f"{at}.initial_depth_mm has a median of {initial:.1g} mm. Check that it is not in metres.",
        )
    if (table := crack.geometry_table) and (table[0][0] > initial or table[-1][0] < critical * (1 - 1e-9)):
        run.out.warn(
            "crack-geometry-short",
            f"{at}.geometry_table covers {table[0][0]:g} to {table[-1][0]:g} mm, but the crack grows from "
            f"about {initial:.2g} to {critical:.3g} mm. Beyond its ends the factor is held level.",
        )
    _check_growth(run, crack, inputs, at, bool(crack.growth_tests))
    if crack.later_law:
        later = {key.removeprefix(LATER): own for key, own in inputs.items() if key.startswith(LATER)}
        _check_growth(run, crack.later_law, later, f"{at}.later_law", False)
    if crack.fracture:
        _check_steel({key.removeprefix(FRACTURE): own for key, own in inputs.items()}, f"{at}.fracture")


def _check_growth(run: Run, law: GrowthLaw, inputs: Inputs, at: str, is_measured: bool) -> None:
    if not _SLOPES[0] <= inputs["paris_m"].median <= _SLOPES[1] + 1e-9:
        raise InputError("this is no slope of Paris's law", "Give one from 1 to 10.", at=f"{at}.paris_m")
    growth = inputs["paris_c"].median * _USUAL_K ** inputs["paris_m"].median
    if law.paris_m2:
        growth = min(growth, inputs["paris_c2"].median * _USUAL_K**law.paris_m2)
    if not (is_measured or _USUAL_GROWTH[0] < growth < _USUAL_GROWTH[1]):
        run.out.warn(
            "crack-input-unusual",
            f"At K = {_USUAL_K:,.0f} MPa sqrt(mm) this crack grows {growth:.1g} mm a cycle, which is "
            f"unusual for steel. Check that {at}.paris_c is for mm and MPa sqrt(mm), not for metres.",
        )
    if "threshold" in inputs and inputs["threshold"].median < 20:
        run.out.warn(
            "crack-input-unusual",
            f"{at}.threshold is unusually low. It is in MPa sqrt(mm), which is 31.6 times MPa sqrt(m).",
        )


def _check_steel(inputs: Inputs, at: str) -> None:
    if (toughness := inputs["toughness"].median) < _LEAST_TOUGHNESS:
        cause = f"a median of {toughness:.3g} MPa sqrt(mm) is below that of any steel"
        raise InputError(cause, "Multiply a toughness in MPa sqrt(m) by 31.6.", at=f"{at}.toughness")
    if (
        "tensile_strength_mpa" in inputs
        and inputs["tensile_strength_mpa"].median < inputs["yield_strength_mpa"].median
    ):
        raise InputError(
            "this is below the yield strength", "Give both in MPa.", at=f"{at}.tensile_strength_mpa"
        )


def check_welds(run: Run, model: CrackModel) -> None:
    checked = set()
    for place, setup in model.setups.items():
        if id(setup.keys) not in checked and not model.keys.calibrate:
            check_inputs(run, setup.keys, setup.inputs, place.weld * (setup.keys is not model.keys))
        checked.add(id(setup.keys))
        _check_thickness(run, model, place)
        _check_depths(model, place)
        _check_protection(run, setup)
        _check_environment(run, setup, place)
    for channel, cause in model.left_out.items():
        run.out.warn(
            "weld-without-crack",
            f"The welded detail of {channel} has no crack model, since {cause}. Give it its own in "
            "crack.welds, or list the others in crack.channel.",
        )
    _check_inspections(
        run, model.keys, max(one.inputs["critical_depth_mm"].median for one in model.setups.values())
    )
    _check_scope(run, model.keys)
    own = {value.key for value in model.variables.in_design.values()}
    for pair in (pair for pair in run.design.rank_correlations if len(own & set(pair)) == 1):
        run.out.warn(
            "crack-correlation-unused", f"The correlation of {' and '.join(pair)} has no effect on the crack."
        )


def _detail_of(run: Run, place: Place) -> Detail | None:
    component = component_of(run, place.turbine, place.channel)
    return run.output(RELIABILITY).origins[component.key].detail if component else None


def _check_thickness(run: Run, model: CrackModel, place: Place) -> None:
    toe, detail = model.setups[place].keys.weld_toe, _detail_of(run, place)
    if toe and detail and detail.thickness_mm and abs(np.log(toe.thickness_mm / detail.thickness_mm)) > 0.05:
        run.out.warn(
            "crack-thickness-differs",
            f"The crack of {place.label} grows through a plate of {toe.thickness_mm:g} mm, but its detail is "
            f"{detail.thickness_mm:g} mm thick. Give it its own weld_toe in crack.welds.",
        )


def _check_protection(run: Run, setup: Setup) -> None:
    protection = None if setup.keys.calibrate else setup.protection
    if protection and protection.curves and setup.first_days[0] + protection.years < setup.target.years:
        run.out.warn(
            "crack-later-law-assumed",
            "The crack has no growth law for the years after the corrosion protection has ended, so it "
            "grows as many times faster as the later S-N curve does more damage. Give crack.later_law, "
            "or crack.calibrate.",
        )


def _check_environment(run: Run, setup: Setup, place: Place) -> None:
    """A growth law of the library, beside one of its S-N curves for another environment."""
    if (detail := _detail_of(run, place)) is None or setup.keys.calibrate:
        return
    curve, slopes = (detail.curve.log_a, detail.curve.m2), (setup.keys.paris_m, setup.keys.paris_m2)
    laws = (
        name for name in _LAWS if slopes == tuple(map(models()[name].values.get, ("paris_m", "paris_m2")))
    )
    curves = (
        name for name, one in models().items() if curve == (one.values.get("log_a"), one.values.get("m2"))
    )
    law, environment = next(laws, ""), next(curves, "").rpartition("-")[2]
    if law and environment in _IN_SEA_WATER and _LAWS[law] != environment:
        words, remedy = _IN_SEA_WATER[environment]
        run.out.warn(
            "crack-law-out-of-scope",
            f"The detail of {place.label} is in sea water, {words}, but its crack has the growth law of "
            f"{law}. {models()[law].scope} Give it {remedy}, or crack.calibrate.",
        )


def _check_depths(model: CrackModel, place: Place) -> None:
    critical = model.setups[place].inputs["critical_depth_mm"]
    for one in model.setups[place].all_inspections if not critical.tables else ():
        if one.depth and one.depth >= critical.median:
            number = [own.depth_mm for own in model.keys.inspections].index(one.depth) + 1
            raise InputError(
                f"a crack of {one.depth:g} mm has reached the critical depth of {critical.median:g} mm, "
                "so this inspection is after the failure",
                "Check that both are in mm. A weld that has failed has no reliability left to assess.",
                at=f"crack.inspections.{number}.depth_mm",
            )


def _check_scope(run: Run, crack: Crack) -> None:
    of_the_library = [
        DetectionCurve(**one.values) for one in models().values() if one.section == "crack.detection"
    ]
    for method in crack.methods:
        if _NOT_AT_THE_SURFACE.search(method.name) and any(
            dict(method.detection) == dict(one) for one in of_the_library
        ):
            run.out.warn(
                "detection-out-of-scope",
                f"The method {method.name!r} has a detection curve of DNV-RP-C210. Those are for eddy "
                "current, magnetic particles and ACFM, and find far smaller cracks than a visual or "
                "ultrasonic inspection does. Give it its own curve.",
            )


def _check_inspections(run: Run, crack: Crack, critical: float) -> None:
    curves = {
        f"inspections.{at}": one.detection for at, one in enumerate(crack.inspections, 1) if one.detection
    }
    curves |= {f"methods.{one.name}": one.detection for one in crack.methods}
    for curve, key in {curve: key for key, curve in reversed(curves.items())}.items():
        if not _SMALLEST_FOUND_MM <= (median := detection_of(curve, crack).median) <= critical:
            odd = "past the critical depth" if median > critical else "better than any method in the field"
            doubt(
                run,
                f"crack.{key}.detection finds half of the cracks that are {median:.3g} mm deep, which is "
                f"{odd}. Check its unit: it must be a depth in mm.",
            )
    present = np.inf if run.timeline.age_years is None else run.timeline.age_years
    for number, one in enumerate(crack.inspections, 1):
        if one.depth_mm and one.depth_mm < _SMALLEST_FOUND_MM:
            doubt(
                run,
                f"crack.inspections.{number}.depth_mm is too small to measure. Check its unit, which is mm.",
            )
    if (last := max((one.age_years for one in crack.inspections), default=0.0)) > present:
        run.out.warn(
            "inspection-after-now",
            f"The inspection at age {last:g} is after the present age of {present:g}. "
            "It is taken to have had that outcome, and the crack's results start from it.",
        )
