"""Inputs in the wrong unit, evidence that the model cannot explain, and what the model takes for granted."""

from functools import partial

import numpy as np

from uq.engine.run import Run
from uq.errors import InputError
from uq.reliability.cracks.outlook import Outlook
from uq.reliability.cracks.updating import update
from uq.reliability.cracks.weld import Product, Weld
from uq.sections.crack.schema import Crack
from uq.sections.crack.welds import CrackModel, Place, detection_of, name_of

_SMALLEST_FOUND_MM, _SMALLEST_FLAW_MM = 0.03, 1e-3
_SLOPES = (1.0, 10.0)
_USUAL_K, _USUAL_GROWTH = (
    1000.0,
    (2e-6, 4e-3),
)  # MPa sqrt(mm); and steel's mm a cycle there, with a wide margin
_NEXT_TO_IMPOSSIBLE, _SURPRISING = 1e-4, 1e-3


def _doubt(run: Run, text: str) -> None:
    """A caution about the evidence, on which no verdict may then pass."""
    run.out.warn("crack-evidence-in-doubt", text)
    run.out.given["crack_evidence_in_doubt"] = True


def check_inputs(run: Run, crack: Crack, inputs: dict[str, Product]) -> None:
    initial, critical = inputs["initial_depth_mm"].median, inputs["critical_depth_mm"].median
    if initial >= critical:
        raise InputError(
            "the flaw starts beyond the critical depth", "Give both in mm.", at="crack.initial_depth_mm"
        )
    if crack.weld_toe and critical > crack.weld_toe.thickness_mm * (1 + 1e-9):
        cause = "this is more than the thickness, and a surface crack ends there"
        raise InputError(cause, "Give at most weld_toe.thickness_mm.", at="crack.critical_depth_mm")
    if not _SLOPES[0] <= inputs["paris_m"].median <= _SLOPES[1] + 1e-9:
        raise InputError("this is no slope of Paris's law", "Give one from 1 to 10.", at="crack.paris_m")
    if initial < _SMALLEST_FLAW_MM:
        run.out.warn(
            "crack-input-unusual",
            f"crack.initial_depth_mm has a median of {initial:.1g} mm. Check that it is not in metres.",
        )
    if (table := crack.geometry_table) and (table[0][0] > initial or table[-1][0] < critical * (1 - 1e-9)):
        run.out.warn(
            "crack-geometry-short",
            f"crack.geometry_table covers {table[0][0]:g} to {table[-1][0]:g} mm, "
            "but the crack grows from about "
            f"{initial:.2g} to {critical:.3g} mm. Beyond its ends the factor is held level.",
        )
    _check_growth(run, crack, inputs)
    _check_inspections(run, crack, inputs["critical_depth_mm"])


def _check_growth(run: Run, crack: Crack, inputs: dict[str, Product]) -> None:
    growth = inputs["paris_c"].median * _USUAL_K ** inputs["paris_m"].median
    if crack.paris_m2:
        growth = min(growth, inputs["paris_c2"].median * _USUAL_K**crack.paris_m2)
    if not (crack.growth_tests or _USUAL_GROWTH[0] < growth < _USUAL_GROWTH[1]):
        run.out.warn(
            "crack-input-unusual",
            f"At K = {_USUAL_K:,.0f} MPa sqrt(mm) this crack grows {growth:.1g} mm a cycle, "
            "which is unusual for "
            "steel. Check that crack.paris_c is for mm and MPa sqrt(mm), not for metres.",
        )
    if "threshold" in inputs and inputs["threshold"].median < 20:
        run.out.warn(
            "crack-input-unusual",
            "crack.threshold is unusually low. It is in MPa sqrt(mm), which is 31.6 times MPa sqrt(m).",
        )


def _check_inspections(run: Run, crack: Crack, critical: Product) -> None:
    curves = {
        f"inspections.{at}": one.detection for at, one in enumerate(crack.inspections, 1) if one.detection
    }
    curves |= {f"methods.{one.name}": one.detection for one in crack.methods}
    for curve, key in {curve: key for key, curve in reversed(curves.items())}.items():
        if not _SMALLEST_FOUND_MM <= (median := detection_of(curve).median) <= critical.median:
            odd = (
                "past the critical depth"
                if median > critical.median
                else "better than any method in the field"
            )
            _doubt(
                run,
                f"crack.{key}.detection finds half of the cracks that are {median:.3g} mm deep, which is "
                f"{odd}. "
                "Check its unit: it must be a depth in mm.",
            )
    present = np.inf if run.timeline.age_years is None else run.timeline.age_years
    for number, one in enumerate(crack.inspections, 1):
        if one.depth_mm and one.depth_mm >= critical.median and not critical.tables:
            raise InputError(
                f"a crack of {one.depth_mm:g} mm has reached the critical depth of {critical.median:g} mm, "
                "so this inspection is after the failure",
                "Check that both are in mm. A weld that has failed has no reliability left to assess.",
                at=f"crack.inspections.{number}.depth_mm",
            )
        if one.depth_mm and one.depth_mm < _SMALLEST_FOUND_MM:
            _doubt(
                run,
                f"crack.inspections.{number}.depth_mm is too small to measure. Check its unit, which is mm.",
            )
    if (last := max((one.age_years for one in crack.inspections), default=0.0)) > present:
        run.out.warn(
            "inspection-after-now",
            f"The inspection at age {last:g} is after the present age of {present:g}. "
            "It is taken to have had that outcome, and the crack's results start from it.",
        )


def evidence_holds(run: Run, welds: dict[Place, Weld], outlooks: dict[Place, Outlook]) -> bool:
    """Whether the updated probabilities can be given."""
    if any(np.isneginf(one.log_evidence) for one in outlooks.values()):
        alone = (
            place
            for place, weld in welds.items()
            if np.isneginf(update([weld], 0, 1, 1, 2**10)[0].log_evidence)
        )
        place = next(alone, None)
        raise InputError(
            f"the evidence on {name_of(place) if place else 'the welds together'} is impossible in this "
            "model: "
            f"no crack both stands until age {next(iter(welds.values())).age:g} and gives the outcomes. "
            "An inspection may be after the failure that the model predicts",
            "Check the ages, and the units of the depths, the stresses and paris_c.",
            at="crack.inspections",
        )
    place = min(outlooks, key=lambda one: outlooks[one].plausibility)
    oddest, name = outlooks[place], name_of(place)
    if not all(one.is_reliable for one in outlooks.values()):
        run.out.warn(
            "crack-evidence-unexplained",
            "Too few sampled cracks explain the evidence, so no probability and no plan is given. "
            "Either it is next "
            f"to impossible in this model (the oddest is that on {name}), or a sizing error is too small. "
            "Check the inspections, the stresses and the scatter of the inputs.",
        )
        return False
    if oddest.plausibility < _SURPRISING:
        grave, fit = oddest.plausibility < _NEXT_TO_IMPOSSIBLE, oddest.fits.min(initial=1.0)
        (partial(_doubt, run) if grave else partial(run.out.warn, "crack-evidence-surprising"))(
            f"The evidence on {name} (its inspections, and standing until age {oddest.age:g}) is "
            f"{'next to impossible' if grave else 'surprising'} in this model. "
            f"To explain it the inputs must lie {oddest.shift:.1f} standard deviations from their medians"
            + (f", and even then one outcome has a likelihood of {fit:.0e}. " if fit < 0.01 else ". ")
            + "Doubt the model or the record before you trust the updated results."
        )
    return True


def describe(run: Run, model: CrackModel) -> None:
    crack = model.keys
    run.out.assume(
        "Each input of the crack model is drawn once for a life. "
        "The order of the cycles and the mean stress play "
        "no part, and failure is reaching the critical depth. "
        "Probabilities come from adaptive importance sampling.",
        "Inspections are independent given the depth, and give no false alarms. "
        "Where a weld's shape hides a crack every time, repeating a method is worth less than this says.",
    )
    if model.now:
        run.out.assume(f"The crack's results are given that no weld has failed until age {model.now:g}.")
    if crack.weld_toe:
        run.out.assume(
            "The surface crack follows Newman and Raju for a wide plate, "
            "whose fit holds to 80% of the thickness, "
            "with the two-dimensional weld-toe magnification of BS 7910. The latter's coefficients are "
            "second-hand and were not checked against the standard."
        )
    elif not crack.geometry_table:
        run.out.assume("The crack's geometry factor is the same at every depth.")
    if crack.stress_range_mpa is not None:
        run.out.assume(
            "The crack's stress range is the given one, "
            "times the load ratios of [history]. "
            "The study's loads and load factors do not act on it."
        )
    else:
        run.out.assume(
            "The crack has the study's hot-spot ranges and load factors, without the S-N curve's thickness "
            "correction. Each draw of the loads is a factor on the mean year, "
            "equivalent on the slope paris_m."
        )
    if any(one.repaired for one in crack.inspections):
        run.out.assume(
            "A repair leaves a new flaw. The stresses and the growth law of that spot stay as learnt."
        )
    if len(model.inspections) > 1:
        run.out.assume(
            f"The welds share: {', '.join(model.shared_inputs) or 'nothing'}. "
            "Every other input, and the scatter of "
            "the loads' draws, is each weld's own. Each weld is held to the target alone."
        )
    own = set(model.variables.in_design.values())
    for pair in run.design.rank_correlations:
        if len(own & set(pair)) == 1:
            run.out.warn(
                "crack-correlation-unused",
                f"The correlation of {' and '.join(pair)} has no effect on the crack.",
            )
