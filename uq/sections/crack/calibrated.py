"""Calibrates the crack model to the S-N reliability of its detail."""

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.engine.findings import Derived
from uq.engine.keys import same_settings
from uq.engine.run import Run
from uq.errors import InputError
from uq.life.assessed import AssessedComponent
from uq.life.strengths import OnCurves
from uq.reliability.cracks.matching import match
from uq.reliability.cracks.updating import update
from uq.reliability.cracks.weld import Weld
from uq.reliability.factors import Factor
from uq.sections.crack import CRACK
from uq.sections.crack.stresses import component_of
from uq.sections.crack.welds import CrackModel

_BETAS = (-1.0, 5.0)  # the range that is matched
_AGES, _FEWEST_AGES, _LATEST_AGE = 8, 4, 400
_GOOD_MATCH = 0.15  # in beta
_POINTS = 2**14
_NOT_OF_THE_MODEL = ("inspections", "methods", "welds", "shared", "target_beta", "target_basis")


def calibrated(run: Run, model: CrackModel, end: float) -> CrackModel:
    """A scenario that leaves the structure and the crack model alone keeps the base study's calibration."""
    key, base = str(model.keys.calibrate), run.base.output_if_any(CRACK) if run.base else None
    if base and base.calibrated and run.past is run.base and _same_model(base, model):
        return model.with_lognormal(key, *base.calibrated)
    member = _most_loaded(run, model, end)
    ages, betas = _sn_betas(member, end)
    place, given, seed = (member.turbine, ""), model.inputs[key], run.study.seed
    before = model.weld(run, place).uninspected()
    start = (
        np.log(given.median),
        sum(Factor("", "load", logs, False).log_std for logs in given.tables.values()),
    )

    def weld_with(mean: float, deviation: float) -> Weld:
        return model.with_lognormal(key, mean, deviation).weld(run, place).uninspected()

    with run.machine.progress("Calibrating the crack model", None):
        found = run.cached(
            "crack calibration",
            (before, key, ages, betas, seed),
            lambda: match(weld_with, start, ages, betas, seed).tolist(),
        )
        table = pd.DataFrame({"age": ages, "sn_beta": betas})
        for name, weld in (("given", before), ("calibrated", weld_with(*found))):
            chances = update([weld], 0, int(np.ceil(ages[-1])), seed, _POINTS)[0].chances(ages)
            table[f"{name}_beta"], table[f"{name}_beta_mc_error"] = chances.beta, chances.beta_error
    model.calibrated[:] = found
    _record(run, key, given.median, found, table)
    return model.with_lognormal(key, *found)


def _same_model(first: CrackModel, second: CrackModel) -> bool:
    keys = [key for key, _ in first.keys if key not in _NOT_OF_THE_MODEL]
    return all(same_settings(getattr(first.keys, key), getattr(second.keys, key)) for key in keys)


def _most_loaded(run: Run, model: CrackModel, end: float) -> AssessedComponent:
    members = [component_of(run, turbine, model.channel) for turbine in model.periods]
    detailed = [
        one
        for one in members
        if one and isinstance(one.strength, OnCurves) and one.sampled.limit_state.factors
    ]
    if not detailed:
        cause = "there is no S-N reliability to calibrate to"
        raise InputError(
            cause, "Give the crack's channel a detail whose curve has a scatter.", at="crack.calibrate"
        )
    return max(detailed, key=lambda one: one.sampled.limit_state.design_damage(end))


def _sn_betas(member: AssessedComponent, end: float) -> tuple[Floats, Floats]:
    """Over the life; or over a longer or shorter time, if too little of the life has betas that matter."""
    while 1e-2 < end <= _LATEST_AGE:
        ages = end * np.arange(1, _AGES + 1) / _AGES
        betas = np.array([member.method.solver.year(age).cumulative for age in ages])
        if (kept := (betas > _BETAS[0]) & (betas < _BETAS[1])).sum() >= _FEWEST_AGES:
            return ages[kept], betas[kept]
        end *= 1.5 if betas[_FEWEST_AGES] >= _BETAS[1] else 0.5 if betas[-1] <= _BETAS[0] else np.inf
        if betas[_FEWEST_AGES] >= _BETAS[1] and betas[-1] <= _BETAS[0]:
            break
    cause = f"the S-N model's beta lies between {_BETAS[0]:g} and {_BETAS[1]:g} at too few ages to be matched"
    raise InputError(
        cause, "Check the loads and the scatter of the detail, or leave it out.", at="crack.calibrate"
    )


def _record(run: Run, key: str, given: float, found: list[float], table: pd.DataFrame) -> None:
    median, cov = np.exp(found[0]), np.sqrt(np.expm1(found[1] ** 2))
    gap = float((table["calibrated_beta"].fillna(7.0) - table["sn_beta"]).abs().max())
    run.out.derived[f"crack.{key}"] = Derived.lognormal(cov, "Calibrated to the S-N model", median)
    run.out.table("crack_calibration", table)
    run.out.value("crack_calibrated_median", median, None)
    run.out.value("crack_calibrated_cov", cov, None)
    run.out.value("crack_calibration_gap", gap, None)
    run.out.assume(
        f"crack.{key} is calibrated to the S-N model, not measured: a lognormal with median {median:.3g} and "
        f"CoV {cov:.2f} replaces the given median of {given:.3g}. Which input is calibrated changes what an "
        "inspection is worth, though the reliability without inspections is the same."
    )
    if gap > _GOOD_MATCH:
        run.out.warn(
            "crack-calibration-gap",
            f"After calibrating crack.{key}, "
            "the crack model's beta still differs from the S-N model's by up to "
            f"{gap:.2f}. Calibrate another input, or check whether the others scatter too much.",
            size=gap,
        )
