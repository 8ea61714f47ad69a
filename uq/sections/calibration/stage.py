"""Partial factors, what the safety factor depends on, and the reliability that given factors deliver."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.errors import ConvergenceError, InputError
from uq.life.methods import Chooser
from uq.reliability.calibration import Target
from uq.reliability.factors import Factor, Side
from uq.reliability.integration import Integration
from uq.reliability.limit_state import LimitState, OneSlope, Phase
from uq.sections.calibration import CALIBRATION
from uq.sections.calibration.schema import Calibration, GivenFactors
from uq.sections.design import design_of
from uq.sections.reliability import RELIABILITY
from uq.sections.reliability.findings import design_point_table

_SIDES: dict[str, Side] = {"Miner sum": "life", "load": "load"}


def check(run: Run, section: Calibration) -> None:
    if run.keys_if_any(RELIABILITY) is None:
        cause = "there is no stochastic model to calibrate"
        raise InputError(cause, 'Add [reliability], such as model = "jcss".')


@CALIBRATION.gives
def sample(run: Run, section: Calibration) -> LimitState:
    return run.output(RELIABILITY).governing.sampled.limit_state


def report(run: Run, section: Calibration, state: LimitState) -> None:
    if "safety_factor" not in run.out.values or not state.variables:
        raise InputError("there is no safety factor to take apart", "Give [reliability] its distributions.")
    _partial_factors(run, section, state)
    if not run.is_base:
        return
    with run.machine.progress("Calibrating safety factors", None):
        run.out.table("safety_factors", _table(run, section, state))
        if section.extra_covs:
            run.out.table("extra_uncertainty", _extra(run, section, state))
        if section.given:
            run.out.table(
                "given_factors", pd.DataFrame([_delivered(run, state, given) for given in section.given])
            )
    run.out.assume(
        "The table of safety factors keeps the study's resistance, "
        "and replaces its loads by one slope and one lognormal factor of mean 1. "
        "It is not the calibration table of IEC 61400-1, and is not checked against it."
    )


def _chooser(run: Run) -> Chooser:
    return run.output(RELIABILITY).governing.choose


def _partial_factors(run: Run, section: Calibration, state: LimitState) -> None:
    total, years = run.out.values["safety_factor"], design_of(run).life_years
    relative_error = run.out.value_errors["safety_factor"] / total
    if section.material_factor is not None:
        load = total / section.material_factor
    else:
        load = _load_at_the_design_point(state, years, state.shift_for_design_damage(years) - np.log(total))
        text = "The load's partial factor is its value at the design point; the material's is the rest."
        run.out.assume(text)
    run.out.value("partial_factor_load", load, load * relative_error)
    run.out.value(
        "partial_factor_material",
        total / load,
        0 if section.material_factor else total / load * relative_error,
    )


def _load_at_the_design_point(state: LimitState, years: float, shift: float) -> float:
    if (point := design_point_table(state, years, shift)) is not None:
        return float(point.loc[point["acts_on"] == "load", "value"].prod() * np.exp(state.load_offset))
    if not Integration.applies_to(state):
        raise ConvergenceError("there is no design point to split the factor by", "Give material_factor.")
    return Integration(state).likeliest_load(years, shift)


def _calibrated(run: Run, state: LimitState, target: Target) -> dict[str, float | str]:
    found, method = _chooser(run).for_a_table(state).calibrate(target)
    return {
        "safety_factor": found.safety_factor,
        "mc_error": found.safety_factor * found.log_error,
        "design_fatigue_factor": found.design_fatigue_factor,
        "method": method.name,
    }


def _table(run: Run, section: Calibration, state: LimitState) -> pd.DataFrame:
    resistance = replace(state.without_factors(lambda factor: factor.side == "load"), load_offset=0.0)
    rows = []
    for life, m, cov in product(
        section.life_years or [design_of(run).life_years], section.slopes, section.load_covs
    ):
        case = replace(resistance, phases=(Phase(0.0, OneSlope(1 / life, m)),))
        case = case.with_factor(Factor.lognormal("load", "load", cov)) if cov else case
        found = _calibrated(run, case, replace(_chooser(run).target, years=life))
        rows.append({"life_years": life, "m": m, "load_cov": cov} | found)
    return pd.DataFrame(rows)


def _extra(run: Run, section: Calibration, state: LimitState) -> pd.DataFrame:
    target = _chooser(run).target
    without = float(_calibrated(run, state, target)["safety_factor"])
    rows = []
    for (name, side), cov in product(_SIDES.items(), section.extra_covs):
        extra = Factor.lognormal("extra", side, cov)
        found = _calibrated(run, state.with_factor(extra) if cov else state, target)
        rows.append(
            {"acts_on": name, "extra_cov": cov}
            | found
            | {"change": float(found["safety_factor"]) / without - 1}
        )
    return pd.DataFrame(rows)


def _delivered(run: Run, state: LimitState, given: GivenFactors) -> dict[str, float]:
    years = design_of(run).life_years
    shift = state.shift_for_design_damage(years, 1 / given.design_fatigue_factor) - np.log(
        given.load * given.material
    )
    return dict(given) | vars(_chooser(run).unchecked(state).year(_chooser(run).target, shift))
