"""Calibrates each crack model to the S-N reliability of its detail."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.engine.findings import Derived
from uq.engine.keys import same_settings
from uq.engine.run import Run
from uq.errors import InputError
from uq.life.assessed import AssessedComponent
from uq.reliability.cracks.matching import match
from uq.reliability.cracks.updating import update
from uq.reliability.cracks.weld import Weld
from uq.reliability.factors import Factor
from uq.sections.crack import CRACK, Crack
from uq.sections.crack.assessment import Calibrated
from uq.sections.crack.places import Place
from uq.sections.crack.schema import WeldModel
from uq.sections.crack.stresses import component_of, curves_of
from uq.sections.crack.welds import CrackModel
from uq.sections.design import planned_end

Calibrations = Mapping[tuple[str, str], Calibrated]
_BETAS = (-1.0, 5.0)  # the range that is matched
_AGES, _FEWEST_AGES, _LATEST_AGE = 8, 4, 400
_GOOD_MATCH = 0.15  # in beta
_POINTS = 2**14
_OF_THE_MODEL = (*(key for key in WeldModel.model_fields if key != "fracture"), "growth_tests", "calibrate")


def calibrated(run: Run, model: CrackModel) -> tuple[CrackModel, Calibrations]:
    """A scenario that leaves the structure and the crack model alone keeps the base study's calibration."""
    if (key := model.keys.calibrate) is None:
        return model, {}
    keeps = run.base and (run.design.redrawn or run.past is run.base)
    base, found = run.base.output_if_any(CRACK) if run.base and keeps else None, {}
    kinds: dict[tuple[str, str], list[Place]] = {}
    for place in model.setups:
        kinds.setdefault(_kind(model.keys, place), []).append(place)
    for kind, places in kinds.items():
        keys = model.setups[places[0]].keys
        if base and kind in base.calibrations and _same(base.model.keys.of_weld(places[0].weld), keys):
            found[kind] = base.calibrations[kind]
        elif not run.design.redrawn and (own := _calibrate(run, model, places, key)):
            found[kind] = own
    cause = f"the S-N model's beta lies between {_BETAS[0]:g} and {_BETAS[1]:g} at too few ages to be matched"
    if not found:
        raise InputError(
            cause, "Check the loads and the scatter of the detail, or leave it out.", at="crack.calibrate"
        )
    for channel in sorted({channel for channel, _ in kinds.keys() - found.keys()}):
        run.out.warn("crack-not-calibrated", f"The crack of {channel} keeps its given inputs, since {cause}.")
    setups = {
        place: setup.with_lognormal(key, *own.found) if own else setup
        for place, setup in model.setups.items()
        for own in [found.get(_kind(model.keys, place))]
    }
    return replace(model, setups=setups), found


def _kind(crack: Crack, place: Place) -> tuple[str, str]:
    """Welds of one channel share a calibration, unless they have a model of their own."""
    return place.channel, place.weld if any(
        one.name == place.weld and one.own_keys for one in crack.welds
    ) else ""


def _same(first: Crack, second: Crack) -> bool:
    return all(same_settings(getattr(first, key), getattr(second, key)) for key in _OF_THE_MODEL)


def _calibrate(run: Run, model: CrackModel, places: list[Place], key: str) -> Calibrated | None:
    place, part = _most_loaded(run, places)
    if (matched := _sn_betas(part, planned_end(run))) is None:
        return None
    ages, betas = matched
    # The S-N model is of the present part at the detail's own stresses, and knows of no fracture.
    setup, seed = model.setups[place], run.study.seed
    setup = replace(setup.uninspected(), stress_ratio=1.0, first_days=setup.first_days[:1], peaks=None)
    before, given = model.weld(run, setup).uninspected(), setup.inputs[key]
    start: tuple[float, ...] = (
        np.log(given.median),
        sum(Factor("", "load", logs, False).log_std for logs in given.tables.values()),
    )

    if (
        (protection := setup.protection)
        and protection.curves
        and part.first_day + protection.years < ages[-1]
    ):
        start += (0.0,)

    def weld_with(*found: float) -> Weld:
        return model.weld(run, setup.with_lognormal(key, *found)).uninspected()

    def compute() -> Calibrated:
        found = match(weld_with, start, ages, betas, seed).tolist()
        table = pd.DataFrame({"age": ages, "sn_beta": betas})
        for name, weld in (("given", before), ("calibrated", weld_with(*found))):
            chances = update([weld], 0, int(np.ceil(ages[-1])), seed, _POINTS)[0].chances(ages)
            table[f"{name}_beta"], table[f"{name}_beta_mc_error"] = chances.beta, chances.beta_error
        return Calibrated(found, given.median, table)

    with run.machine.progress("Calibrating the crack model", None):
        return run.cached("crack calibration", (before, key, ages, betas, seed), compute)


def _most_loaded(run: Run, places: list[Place]) -> tuple[Place, AssessedComponent]:
    """Return the weld with the most damage by the planned end, and the present part of its component."""
    components = {place: component_of(run, place.turbine, place.channel) for place in places}
    parts = {
        place: one.each_part()[0][0]
        for place, one in components.items()
        if one and curves_of(one) and one.sampled.limit_state.factors
    }
    if not parts:
        cause = f"there is no S-N reliability of {places[0].channel or 'a detail'} to calibrate to"
        raise InputError(
            cause, "Give the crack's channel a detail whose curve has a scatter.", at="crack.calibrate"
        )
    return max(parts.items(), key=lambda pair: pair[1].sampled.limit_state.design_damage(planned_end(run)))


def _sn_betas(part: AssessedComponent, end: float) -> tuple[Floats, Floats] | None:
    """Over the life; or over a longer or shorter time, if too little of the life has betas that matter."""
    years = end - part.first_day
    while 1e-2 < years <= _LATEST_AGE:
        ages = part.first_day + years * np.arange(1, _AGES + 1) / _AGES
        betas = np.array([part.method.solver.year(age).cumulative for age in ages])
        if (kept := (betas > _BETAS[0]) & (betas < _BETAS[1])).sum() >= _FEWEST_AGES:
            return ages[kept], betas[kept]
        years *= 1.5 if betas[_FEWEST_AGES] >= _BETAS[1] else 0.5 if betas[-1] <= _BETAS[0] else np.inf
        if betas[_FEWEST_AGES] >= _BETAS[1] and betas[-1] <= _BETAS[0]:
            break
    return None


def record_calibration(run: Run, calibrations: Calibrations, model: CrackModel, governing: Place) -> None:
    """The values and the table are those of the governing weld."""
    key = model.keys.calibrate
    for kind, own in calibrations.items():
        median, cov = np.exp(own.found[0]), np.sqrt(np.expm1(own.found[1] ** 2))
        gap = float((own.table["calibrated_beta"].fillna(7.0) - own.table["sn_beta"]).abs().max())
        of = f" for {' of '.join(filter(None, kind[::-1]))}" * (len(calibrations) > 1)
        if kind == _kind(model.keys, governing):
            run.out.derived[f"crack.{key}"] = Derived.lognormal(cov, "Calibrated to the S-N model", median)
            run.out.table("crack_calibration", own.table)
            for name, number in {
                "calibrated_median": median,
                "calibrated_cov": cov,
                "calibration_gap": gap,
            }.items():
                run.out.value(f"crack_{name}", number, None)
        run.out.assume(
            f"crack.{key} is calibrated to the S-N model{of}, not measured: a lognormal with median "
            f"{median:.3g} and CoV {cov:.2f} replaces the given median of {own.given_median:.3g}.",
            "Which input is calibrated changes what an inspection is worth, though the reliability without "
            "inspections is the same.",
        )
        for later in own.found[2:]:
            run.out.assume(
                f"The calibration{of} also puts a factor of {np.exp(later):.2g} on the growth after the "
                "protection has ended."
            )
        if gap > _GOOD_MATCH:
            run.out.warn(
                "crack-calibration-gap",
                f"After calibrating crack.{key}{of}, the crack model's beta still differs from the S-N "
                f"model's by up to {gap:.2f}. Calibrate another input, or check whether the others scatter "
                "too much.",
                size=gap,
            )
