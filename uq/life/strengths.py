"""Resistance: a design DEL or an S-N curve turns the loads of each period into phases of the limit state."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from uq.arrays import ratio
from uq.constants import SECONDS_PER_YEAR
from uq.errors import InputError
from uq.fatigue.response import Loading
from uq.life.damage import LoadedPeriod
from uq.reliability.limit_state import OneSlope, Phase, damage_rate, phase_on_curve
from uq.reliability.sn_curves import CountedSpectrum, DrawnSpectrum, SNCurve, WeibullSpectrum

_PLAUSIBLE_USAGE = (1e-8, 1e8)


@dataclass(frozen=True, eq=False)
class DesignDel:
    """`size` is the 1 Hz DEL that uses up `life_years`. Without loads, the load is 1.

    `label` is the place that an error names.
    """

    size: float
    m: float
    life_years: float
    label: str

    def phases(self, period: LoadedPeriod, name: str, end: float) -> list[Phase]:
        loading = period.loadings.get(name)
        dels = np.ones(1) if loading is None else loading.del_1hz
        usage = float(period.load_ratio.mean()) * (nominal := float(dels.mean())) / self.size
        if usage and not _PLAUSIBLE_USAGE[0] < usage < _PLAUSIBLE_USAGE[1]:
            cause = f"the DEL is {usage:.1g} times the design's"
            raise InputError(cause, "Give both in one unit.", at=self.label)
        loads = np.log(np.maximum(ratio(dels, nominal, 1.0), 1e-12))
        return [Phase(period.start, OneSlope(usage**self.m / self.life_years, self.m), loads)]


@dataclass(frozen=True, eq=False)
class OnCurves:
    """Characteristic S-N curves. A second one holds from `change_age_years`.

    `to_stress` is the factor from the loads to the stress ranges of the curves.
    """

    curves: Sequence[SNCurve]
    change_age_years: float | None
    to_stress: float
    label: str

    def phases(self, period: LoadedPeriod, name: str, end: float) -> list[Phase]:
        changes = [0.0, self.change_age_years or np.inf, np.inf]
        spans = [
            (max(period.start, changes[at]), curve)
            for at, curve in enumerate(self.curves)
            if max(period.start, changes[at]) < min(end, changes[at + 1])
        ]
        if (loading := period.loadings.get(name)) is None:
            return [Phase(age, damage_rate(curve, self.spectrum(period, name))) for age, curve in spans]
        drawn = drawn_spectrum(loading, self.curves, self._scale(period), self.label)
        return [phase_on_curve(age, curve, drawn) for age, curve in spans]

    def spectrum(self, period: LoadedPeriod, name: str) -> CountedSpectrum | WeibullSpectrum:
        """Return the nominal year of stress ranges, the period's mean load ratio included."""
        scale, given = self._scale(period), period.spectrum
        if (loading := period.loadings.get(name)) is not None:
            return drawn_spectrum(loading, self.curves, scale, self.label).nominal(self.curves[0].m)
        if isinstance(given, WeibullSpectrum):
            return replace(given, scale=scale * given.scale)
        if given is None:
            cause = "the years already served have no such stresses"
            raise InputError(cause, "Keep the kind of stresses of the base study.", at=self.label)
        return CountedSpectrum(scale * given.ranges, given.per_year)

    def _scale(self, period: LoadedPeriod) -> float:
        return float(period.load_ratio.mean()) * self.to_stress


Strength = DesignDel | OnCurves


def phases_of(
    strength: Strength, periods: list[LoadedPeriod], name: str, first_day: float = 0.0
) -> tuple[Phase, ...]:
    """Return the phases of a part that is new at the age `first_day`.

    A load ratio's mean is in the nominal damage, and its scatter in the draws.
    """
    if isinstance(strength, OnCurves) and strength.change_age_years and first_day:
        strength = replace(strength, change_age_years=first_day + strength.change_age_years)
    phases = []
    for period, end in zip(periods, [*(later.start for later in periods[1:]), np.inf], strict=True):
        if end > first_day:
            scatter = np.log(period.load_ratio / period.load_ratio.mean())
            lived = strength.phases(replace(period, start=max(period.start, first_day)), name, end)
            phases += [replace(own, loads=own.loads + scatter) for own in lived]
    return (idle_like(phases[0], 0.0), *phases) if first_day else tuple(phases)


def idle_like(phase: Phase, start: float) -> Phase:
    """Return years without damage, in which the draws of the loads stay those of `phase`."""
    m = phase.rate.m if isinstance(phase.rate, OneSlope) else phase.rate.curve.m
    return Phase(start, OneSlope(0.0, m), phase.loads)


def drawn_spectrum(
    loading: Loading, curves: Sequence[SNCurve], to_stress: float, label: str
) -> DrawnSpectrum:
    if loading.conditions is not None:
        return DrawnSpectrum(
            [
                (CountedSpectrum(own.ranges, own.counts), times, to_stress * stretch)
                for own, times, stretch in loading.conditions
            ]
        )
    for curve in curves:
        if not curve.is_straight or curve.m != loading.m:
            shape = f"the slope {curve.m:g}" if curve.is_straight else "two slopes or a cut-off"
            raise InputError(
                f"the curve has {shape}, but the loads are DELs for the single slope {loading.m:g}. A DEL "
                "does not say how its damage is spread over the ranges, so it holds for its own slope only",
                "Give time series or counted cycles, also for any events; "
                f"a detail.spectrum; or a one-slope curve with m = {loading.m:g}.",
                at=f"{label}.curve".lstrip("."),
            )
    once = np.ones(1)
    return DrawnSpectrum(
        [(CountedSpectrum(once, once), SECONDS_PER_YEAR * once, to_stress * loading.del_1hz)]
    )
