"""Reliability over time, the safety factor, and the design point."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from uq.engine.run import Run
from uq.errors import ConvergenceError
from uq.life.assessed import AssessedComponent
from uq.life.assessment import Assessment
from uq.life.methods import NAMES, Method
from uq.reliability.calibration import Calibration, Target, is_below
from uq.reliability.design_point import DesignPoint
from uq.reliability.limit_state import LONGEST_YEARS, LimitState
from uq.reliability.solvers import Form, Solver, Year
from uq.sections.design import design_of
from uq.sections.history import HISTORY
from uq.sections.reliability import RELIABILITY, Reliability
from uq.sections.reliability.components import record_components, record_detail
from uq.sections.reliability.structure import Structure

_MOST_SAMPLED_YEARS = 20
_SUSPECT_LIFE_RATIO = 1e6
_LIKELY_FAILED = 0.1


def report(run: Run, section: Reliability, structure: Structure) -> None:
    assessment, component = structure.assessment, structure.governing
    limit_state, target = component.sampled.limit_state, component.target
    run.out.given |= {"life_years": target.years, "target": [target.basis, target.beta]}
    record_detail(run, structure)
    has_beta = any(one.resistance.has_index for one in assessment.components)
    if run.has_strength:
        for one in assessment.components:
            _caution_about_lifetimes(run, one, one is component)
        record_components(run, assessment, has_beta)
    if not has_beta:
        run.out.warn(
            "no-reliability",
            "There is no [reliability], so the lifetime leaves out the uncertainty of the Miner sum, "
            "the S-N curve and the load model, and there is no reliability index.",
        )
        return
    if not run.has_strength and len({one.channel for one in assessment.components}) > 1:
        run.out.assume(
            f"The safety factor is that of {component.channel}, the channel that needs the largest."
        )
    method = component.method if run.has_strength else component.choose.unchecked(limit_state)
    if run.has_strength:
        _last_design_year(run, assessment)
        run.out.table("reliability_by_year", beta_curve(run, method, horizon(run)), compare=True)
    calibration, calibrated_by = _safety_factor(run, method, target)
    method = method if run.has_strength else calibrated_by
    run.out.facts["reliability_method"] = NAMES[method.name]
    _describe(run, structure.origins[component.key].keys, method, limit_state)
    if calibrated_by.reason:
        what = "this design" if calibrated_by is method and run.has_strength else "the safety factor"
        code, kind = (
            ("sampled-answer", "sampled") if calibrated_by.guide else ("integrated-answer", "integrated")
        )
        run.out.warn(code, f"{calibrated_by.reason}. For {what}, the {kind} answer is given.")
    if run.is_base and limit_state.variables and (run.has_strength or calibration):
        shift = calibration.shift if calibration and not run.has_strength else 0.0
        if (table := design_point_table(limit_state, target.years, shift)) is not None:
            run.out.table("design_point", table)


def horizon(run: Run) -> int:
    reach = max(
        2 * design_of(run).life_years, (run.timeline.end_age_years or run.timeline.age_years or -10) + 10
    )
    return run.keys(RELIABILITY).horizon_years or int(np.ceil(reach))


def _caution_about_lifetimes(run: Run, component: AssessedComponent, governs: bool) -> None:
    endless, median = int(np.sum(component.lifetimes >= LONGEST_YEARS)), float(np.median(component.lifetimes))
    if endless and governs:
        run.out.warn(
            "endless-lives",
            f"{endless:,} of {run.size:,} draws take next to no damage. "
            f"Their lifetime is stored as {LONGEST_YEARS:.0e} years, "
            "so use the percentiles and not the mean.",
        )
    below_cut_off = endless and component.sampled.limit_state.slope is None
    if (
        below_cut_off
        or 1 / np.sqrt(_SUSPECT_LIFE_RATIO) < median / component.target.years < _SUSPECT_LIFE_RATIO
    ):
        return
    if governs:
        run.out.warn(
            "life-implausible",
            f"A median life of {median:.1g} years suggests that the loads and the strength differ in unit.",
        )
    else:
        run.out.warn(
            "life-very-long",
            f"{component.channel} lasts over a million design lives. "
            "Check the units of its loads and strength.",
        )


def _last_design_year(run: Run, assessment: Assessment) -> None:
    method, target = assessment.governing.method, assessment.governing.target
    year = method.solver.year(target.years)
    for basis, (beta, error) in _indices(year).items():
        run.out.value(f"{basis}_failure_probability", ndtr(-beta), _probability_error(beta, error))
        if np.isfinite(beta):
            run.out.value(f"{basis}_beta", beta, error)
    if not np.isfinite(year.annual):
        outcome = "cannot happen in that year" if year.annual > 0 else "is certain by then"
        text = f"There is no reliability index for year {target.years:g}: in this model failure {outcome}."
        run.out.warn("no-index", text)
    elif target.basis == "annual" and year.annual >= target.beta and ndtr(-year.cumulative) > _LIKELY_FAILED:
        run.out.warn(
            "met-only-given-survival",
            "The target is met only given survival: the "
            f"detail has failed by year {target.years:g} with a probability of {ndtr(-year.cumulative):.0%}.",
        )
    cross_check(run, method, target, 0.0, f"year {target.years:g}")
    if np.isfinite(target.of(year)[0]) and (sampled := method.sampled_index(target, run.study.seed)):
        run.out.value("sampled_beta", *sampled)
    met = not any(
        is_below(one.target.of(one.method.solver.year(target.years))[0], one.target)
        for one in assessment.components
    )
    try:
        if lost := (first := assessment.first_to_lose()).lost():
            if first is not assessment.governing:
                run.out.facts["first_below_target"] = first.name
            run.out.value("first_year_below_target", *lost)
            met = met and lost[0] > target.years
    except ConvergenceError as error:
        run.out.facts["first_year_below_target"] = "not found"
        run.out.warn(
            "search-unconverged", f"The year in which beta falls below its target was not found: {error}"
        )
    run.out.value("target_met", met)


def _indices(year: Year) -> dict[str, tuple[float, float]]:
    return {
        "annual": (year.annual, year.annual_error),
        "cumulative": (year.cumulative, year.cumulative_error),
    }


def _probability_error(beta: float, error: float) -> float:
    return float(error * np.exp(-(beta**2) / 2) / np.sqrt(2 * np.pi))


def _safety_factor(run: Run, method: Method, target: Target) -> tuple[Calibration | None, Method]:
    try:
        found, method = method.calibrate(target)
    except ConvergenceError as error:
        if not run.has_strength:
            raise
        run.out.warn("search-unconverged", f"There is no safety factor: {error}")
        return None, method
    state = method.solver.state
    run.out.value("safety_factor", found.safety_factor, found.safety_factor * found.log_error)
    if np.isfinite(found.design_fatigue_factor):
        raised = state.design_damage(target.years, found.shift + 0.01) * found.design_fatigue_factor
        mc_error = found.design_fatigue_factor * np.log(raised) / 0.01 * found.log_error
        run.out.value("design_fatigue_factor", found.design_fatigue_factor, mc_error)
    if run.has_strength:
        achieved = np.exp(state.shift_for_design_damage(target.years))
        run.out.value(
            "achieved_safety_factor", achieved, achieved * run.output(RELIABILITY).governing.load_error
        )
    _factor_at_characteristic_turbulence(run, found)
    cross_check(run, method, target, found.shift, "a design with the calibrated safety factor")
    return found, method


def _factor_at_characteristic_turbulence(run: Run, found: Calibration) -> None:
    """The same design needs a smaller factor on the higher loads that IEC 61400-1 checks it with.

    A farm's loads are slow to make again, so a farm gets it only if its design check takes those loads.
    """
    is_asked = "margins.turbulence" in run.written
    if not (is_asked or (run.is_base and len(run.output(HISTORY).periods) == 1)):
        return
    if (viewed := run.viewed("90% turbulence")).view is None:
        return
    structure = run.output(RELIABILITY)
    one, ages = structure.governing, (run.timeline.age_years, structure.assessment.end_age_years)
    designed = one.under(viewed.output(HISTORY).periods[one.turbine], ages)
    room, usual = (1 + own.design_check().margin(one.target.years) for own in (designed, one))
    if np.isfinite(factor := found.safety_factor * room / usual):
        run.out.value("safety_factor:characteristic_turbulence", factor, factor * found.log_error)


def beta_curve(run: Run, method: Method, last_year: int) -> pd.DataFrame:
    """Every year, or a spread of years for a method that samples. A year without convergence is left out."""
    years = np.arange(1.0, last_year + 1)
    if method.guide is not None:
        years = np.unique(np.linspace(1, last_year, _MOST_SAMPLED_YEARS).round())
    rows, failed = [], []
    # From the design year outward, so that each search starts beside the last.
    life = design_of(run).life_years
    for end in (life, *years[years > life], *years[years < life][::-1]):
        try:
            rows.append(_curve_row(method.solver, end))
        except ConvergenceError:
            failed.append(end)
    if failed:
        run.out.warn(
            "search-unconverged",
            f"{NAMES[method.name]} did not converge in {len(failed)} years, "
            "which the curve of beta leaves out.",
        )
    if not rows:
        cause = f"{NAMES[method.name]} converged in no year"
        raise ConvergenceError(cause, "Try another reliability.method.")
    return pd.DataFrame(rows).sort_values("year")


def _curve_row(solver: Solver, end: float) -> dict[str, float]:
    row = {"year": float(end)}
    for basis, (beta, error) in _indices(solver.year(end)).items():
        row |= {f"{basis}_beta": beta if np.isfinite(beta) else np.nan, f"{basis}_beta_mc_error": error}
        row |= {
            f"{basis}_probability": ndtr(-beta),
            f"{basis}_probability_mc_error": _probability_error(beta, error),
        }
    return row


def design_point_table(state: LimitState, years: float, shift: float) -> pd.DataFrame | None:
    """The likeliest way to have failed by then. Values are the factors on the nominal ranges or life."""
    try:
        found = Form(state).design_point(years, shift)
    except ConvergenceError:
        return None
    if not isinstance(found, DesignPoint):
        return None
    along = np.linalg.cholesky(state.score_correlation) @ found.direction
    sides = [factor.side for factor in state.factors] + ["load"] * state.has_drawn_loads
    return pd.DataFrame(
        {
            "variable": state.variables,
            "acts_on": sides,
            "value": np.exp(state.logs_at(found.point, years)),
            "normal_score": along * found.beta,
            "importance": along**2 / (along @ along),
        }
    ).sort_values("importance", ascending=False)


def _describe(run: Run, section: Reliability, method: Method, state: LimitState) -> None:
    how = (
        "the mean of an exact normal tail for each draw of the loads"
        if state.has_drawn_loads
        else "which is exact"
    )
    run.out.assume(
        "Failure "
        f"probabilities come from {NAMES[method.name]}{f', {how}' if method.name == 'closed form' else ''}. "
        "Annual ones are given survival until that year.",
        "The safety factor is the product of the partial factors on the load range, "
        "applied to the mean load on the characteristic curve. It is not the partial factor of IEC 61400-1, "
        "which applies to the loads at the 90% turbulence.",
    )
    run.out.assume(
        "Fatigue is Miner's rule: the order of the cycles, crack growth and inspections play no part in it."
    )
    if "target_beta" not in section.model_fields_set:
        run.out.assume("The target beta of 3.3 is the annual one of IEC 61400-1 ed. 4, quoted second-hand.")
    if any(factor.name == "sn_constant" for factor in state.factors):
        text = f"The characteristic S-N curve lies {section.curve_deviations:g} deviations below the mean."
        run.out.assume(text)
    if method.name != "closed form" and state.has_drawn_loads:
        text = "The draws of the loads enter as one smooth variable, lognormal beyond their own tails."
        run.out.assume(text)
    if not state.factors:
        run.out.warn(
            "resistance-certain",
            "The Miner sum, the S-N curve and the load model are taken as certain, "
            "so the reliability and the safety factor cover only the scatter of the loads.",
        )


def cross_check(run: Run, method: Method, target: Target, shift: float, what: str) -> None:
    """Warn if a method that the study insists on disagrees with sampling."""
    if gap := method.gap(target, shift):
        run.out.warn(
            "method-disagrees",
            f"For {what}, {NAMES[method.name]} gives a beta of {gap[0]:.2f}, but importance "
            f"sampling gives {gap[1]:.2f}. Leave reliability.method out to use the sampled one.",
            size=abs(gap[0] - gap[1]),
        )
