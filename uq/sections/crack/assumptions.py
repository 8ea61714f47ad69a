"""What the crack model takes for granted."""

from uq.engine.run import Run
from uq.sections.crack.schema import Crack
from uq.sections.crack.setups import Setup
from uq.sections.crack.welds import CrackModel


def describe(run: Run, model: CrackModel) -> None:
    crack = model.keys
    run.out.assume(
        "Each input of the crack model is drawn once for a life. The order of the cycles and the mean stress "
        "play no part in its growth. Probabilities come from adaptive importance sampling.",
        _inspections(crack),
        _stresses(crack),
    )
    if model.now:
        run.out.assume(f"The crack's results are given that no weld has failed until age {model.now:g}.")
    for setup in model.setups.values():
        run.out.assume(*filter(None, (_shape(setup.keys), _failure(setup.keys), _protection(setup))))
    if any(one.repaired for one in crack.inspections):
        run.out.assume(
            "A repair leaves a new flaw. The stresses and the growth law of that spot stay as learnt."
        )
    if any(len(setup.first_days) > 1 for setup in model.setups.values()):
        run.out.assume(
            "The welds of a part that is still to be replaced must hold until then. The new part's have "
            "their own flaws and steel, under the same loads."
        )
    if any(setup.replaced for setup in model.setups.values()):
        run.out.assume(
            "The inspections of a part that has been replaced since tell only of what the new part shares "
            f"with it: {', '.join(model.shared_inputs) or 'nothing'}."
        )
    if len(model.setups) > 1:
        run.out.assume(
            f"The welds share: {', '.join(model.shared_inputs) or 'nothing'}. Every other input, and the "
            "scatter of the loads' draws, is each weld's own. Each weld is held to the target alone."
        )


def _inspections(crack: Crack) -> str:
    if crack.miss_correlation:
        return (
            f"Two inspections of one crack are correlated by {crack.miss_correlation:g}, so one that was "
            "missed is likelier to be missed again. They give no false alarms."
        )
    return (
        "Inspections are independent given the depth, and give no false alarms. Where a weld's shape hides a "
        "crack every time, repeating a method is worth less than this says: give crack.miss_correlation."
    )


def _stresses(crack: Crack) -> str:
    if crack.stress_range_mpa is not None:
        return (
            "The crack's stress range is the given one, times the load ratios of [history]. The study's "
            "loads and load factors do not act on it."
        )
    return (
        "The crack has the study's hot-spot ranges and load factors, without the S-N curve's corrections for "
        "thickness and mean stress. Each draw of the loads is a factor on the mean year, equivalent on the "
        "slope paris_m."
    )


def _shape(keys: Crack) -> str:
    if keys.weld_toe is None:
        return "" if keys.geometry_table else "The crack's geometry factor is the same at every depth."
    bending = " Their bending factors agree with public programs, but were not checked against their paper."
    return (
        "The surface crack follows Newman and Raju for a wide plate, whose fit holds to 80% of the thickness."
        + bending * bool(keys.weld_toe.bending_share)
        + " It has the two-dimensional weld-toe magnification of BS 7910, whose coefficients are second-hand "
        "and were not checked against the standard."
    )


def _failure(keys: Crack) -> str:
    if (fracture := keys.fracture) is None:
        return "A weld fails at its critical depth. Without crack.fracture, no earlier fracture is checked."
    return (
        "A weld fails at its critical depth, or when a year's largest stress takes it outside the failure "
        "assessment diagram of BS 7910:2005, Level 2A, second-hand. That stress is the same in every "
        "period and on every turbine, and the years are independent."
        + " The residual stress is the yield strength."
        * (fracture.residual_stress_mpa is None)
        + " Without a weld_toe the thickness is not known, so plastic collapse ignores the section that "
        "the crack has taken." * (keys.weld_toe is None)
    )


def _protection(setup: Setup) -> str:
    if (protection := setup.protection) is None:
        return ""
    if not protection.curves:
        return f"The crack's later law holds once its part is {protection.years:g} years old."
    return (
        f"Once its part is {protection.years:g} years old, the crack grows as many times faster as the "
        "detail's later S-N curve does more damage under the same ranges, and never slower. That factor is "
        "assumed, not "
        'measured; crack.later_law = { model = "jcss-marine" } gives a law for free corrosion instead.'
    )
