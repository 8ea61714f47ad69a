"""A detail's characteristic S-N curves, at its thickness."""

from dataclasses import replace

import numpy as np

from uq.engine.keys import Distribution
from uq.engine.resistance_keys import ResistanceKeys
from uq.errors import InputError
from uq.reliability.factors import Factor
from uq.reliability.sn_curves import SNCurve
from uq.sections.detail.schema import Curve, Detail

_PLAUSIBLE_KNEE_CYCLES = (1e4, 1e10)


def sn_constant(detail: Detail, model: ResistanceKeys, key: str) -> Distribution | None:
    if isinstance(model.sn_constant, Distribution):
        return model.sn_constant
    if not detail.curve.scatter:
        return None
    cov = float(np.sqrt(np.expm1((np.log(10) * detail.curve.scatter) ** 2)))
    return Distribution(dist="lognormal", median=1.0, cov=cov).placed_at(f"{key}.curve.scatter", "resistance")


def curves_of(detail: Detail, model: ResistanceKeys, key: str) -> list[SNCurve]:
    constant = sn_constant(detail, model, key)
    scatter = Factor.of("", "life", constant.marginal()).log_std / np.log(10) if constant else 0.0
    sections = {"curve": detail.curve, "later_curve": detail.later_curve}
    below_mean = model.curve_deviations * scatter
    return [_curve(curve, detail, below_mean, f"{key}.{name}") for name, curve in sections.items() if curve]


def _curve(section: Curve, detail: Detail, below_mean: float, key: str) -> SNCurve:
    assert section.m is not None and section.log_a is not None  # those of tests have been put in
    log_a2 = section.log_a2
    if section.m2 is not None and section.knee_cycles is not None:
        knee = np.log10(section.knee_cycles)
        log_a2 = knee + section.m2 * (section.log_a - knee) / section.m
    curve = SNCurve(section.m, section.log_a, section.m2, log_a2)
    if (
        curve.m2 is not None
        and not _PLAUSIBLE_KNEE_CYCLES[0]
        <= (cycles := curve.cycles([curve.knee])[0])
        <= _PLAUSIBLE_KNEE_CYCLES[1]
    ):
        cause = f"the two slopes meet at {cycles:.2g} cycles"
        raise InputError(cause, "Check both intercepts; they are for MPa.", at=key)
    if section.cut_off_cycles is not None:
        curve = replace(curve, cut_off=curve.range_at(section.cut_off_cycles))
    thicker = (
        max((detail.thickness_mm or 0) / section.reference_thickness_mm, 1) ** section.thickness_exponent
    )
    return curve.weakened(thicker).shifted(-below_mean if section.basis == "mean" else 0.0)
