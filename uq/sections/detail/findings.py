"""The S-N curve beside the spectrum, and what a detail leaves out."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.engine.run import Run
from uq.reliability.sn_curves import SNCurve, Spectrum, yearly_damage
from uq.sections.detail.schema import Detail


def caution_about_detail(run: Run, detail: Detail, key: str, has_scatter: bool) -> None:
    of = "" if key == "detail" else f" of {key}"
    if detail.thickness_mm is None and detail.curve.thickness_exponent:
        run.out.warn("no-thickness", f"{key}.thickness_mm is not given, so there is no thickness correction.")
    if not has_scatter:
        run.out.warn(
            "no-curve-scatter",
            f"The S-N curve{of} has no scatter, so the detail is taken to fail exactly on it.",
        )
    if detail.later_curve is not None:
        run.out.assume(
            f"The S-N curve{of} changes at age {detail.change_age_years:g}, "
            "and keeps the first one's scatter."
        )
    if not (detail.weibull or detail.spectrum) and (detail.curve.m2 or detail.curve.cut_off_cycles):
        run.out.assume(
            "The curve acts on each condition's own cycles. "
            "The scatter of the seeds stretches those cycles, and leaves their shape. "
            "For beta, each draw of the loads is the factor on the mean year that does its damage."
        )


@dataclass(frozen=True)
class LifetimeSpectrum:
    """Of several periods: the years of each, and the spectrum of one of its years."""

    periods: list[tuple[float, Spectrum]]

    def power_sum(self, m: float, low: Floats, high: Floats) -> Floats:
        return np.sum([years * spectrum.power_sum(m, low, high) for years, spectrum in self.periods], axis=0)


def curve_table(curves: list[SNCurve], spectrum: Spectrum, life_years: float) -> pd.DataFrame:
    """For each range: the cycles each curve endures, those above it in the design life, and their damage."""
    first = curves[0]
    ranges = np.geomspace(first.range_at(1e11), first.range_at(1e4), 200)
    beyond = np.full(len(ranges), np.inf)
    table = {
        "range_mpa": ranges,
        "cycles_above": life_years * spectrum.power_sum(0, ranges, beyond),
    }
    for name, curve in zip(("curve", "later_curve"), curves, strict=False):
        endured = curve.cycles(ranges)
        table[f"{name}_cycles"] = np.where(np.isfinite(endured), endured, np.nan)
    above = [yearly_damage(replace(first, cut_off=max(first.cut_off, low)), spectrum) for low in ranges]
    return pd.DataFrame(table | {"damage_share_above": np.divide(above, yearly_damage(first, spectrum) or 1)})
