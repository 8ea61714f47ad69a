"""Holds each load against its design, as a certifier does."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.life.assessed import AssessedComponent
from uq.life.assessment import Assessment, Key
from uq.life.damage import LoadedPeriod, years_in
from uq.life.design_check import DesignCheck, DesignFactors
from uq.life.rings import points_of
from uq.life.strengths import DesignDel, OnCurves
from uq.sampling.statistics import interval_columns
from uq.sections.design import design_of
from uq.sections.detail.findings import LifetimeSpectrum, curve_table
from uq.sections.history import HISTORY
from uq.sections.loads import LOADS
from uq.sections.margins import MARGINS, Margins
from uq.sections.reliability import RELIABILITY

_MOST_SPECTRA = 6


def check(run: Run, section: Margins) -> None:
    if not run.has_strength:
        raise InputError("there is nothing to check", "Give a design DEL, a class or a detail.")


@MARGINS.gives
def sample(run: Run, section: Margins) -> Assessment:
    """Return the assessment in which the design check votes, if it was asked for."""
    assessment, loads = run.output(RELIABILITY).assessment, run.output_if_any(LOADS)
    names = [channel.name for channel in loads.evidence.channels] if loads else [""]
    for name in {one.name for one in section.channels} - set(names):
        remedy = suggest(name, filter(None, names), "channels")
        raise InputError(f"there is no channel {name!r}", remedy, at=f"margins.channels.{name}")
    if "margins" not in run.written:
        return assessment
    factors = {name: _factors_of(section, name) for name in names}
    designed = _as_designed(run, assessment) if section.turbulence == "characteristic" else {}
    return replace(assessment, design_factors=factors, as_designed=designed, chosen=assessment.governing.key)


def _factors_of(section: Margins, channel: str) -> DesignFactors:
    own = next((one.model_dump(exclude_unset=True) for one in section.channels if one.name == channel), {})
    keys = dict(section) | own
    return DesignFactors(keys["load_factor"], keys["material_factor"], keys["design_fatigue_factor"])


def _as_designed(run: Run, assessment: Assessment) -> dict[Key, AssessedComponent]:
    """Return the components at the 90% turbulence. A class's loads, as a strength, are taken there too."""
    if (viewed := run.viewed("90% turbulence")).view is None:
        run.out.warn(
            "design-turbulence-unknown",
            "The design check is to take the 90% turbulence, but the loads do not depend on turbulence, so "
            "it takes them as they are. That is right only if they were simulated at the 90% turbulence of "
            "the site. Otherwise give runs at several levels, and loads.turbulence.",
        )
        return {}
    ages, found = (assessment.timeline.age_years, assessment.end_age_years), {}
    for one in assessment.components:
        if isinstance(strength := one.strength, DesignDel) and strength.label == "design.iec_class":
            higher, usual = (own.output(LOADS).class_dels[one.channel].mean() for own in (viewed, run))
            strength = replace(strength, size=strength.size * higher / usual)
        designed = replace(one, resistance=replace(one.resistance, strength=strength))
        found[one.key] = designed.under(viewed.output(HISTORY).periods[one.turbine], ages)
    return found


def report(run: Run, section: Margins, assessment: Assessment) -> None:
    life, end = design_of(run).life_years, assessment.end_age_years
    checks = list(map(assessment.design_check, assessment.components))
    components = [assessment.as_designed.get(one.key, one) for one in assessment.components]
    loaded = run.viewed("90% turbulence") if assessment.as_designed else run
    periods = [
        _at_its_point(loaded, one, own.angle(end)) for one, own in zip(components, checks, strict=True)
    ]
    table = pd.DataFrame(
        [_row(loaded, *own, life, end) for own in zip(components, checks, periods, strict=True)]
    )
    run.out.table("margins", table, compare=True)
    _record_extremes(run, table, components, checks)
    run.out.given |= {"life_years": life, "iec_class": design_of(run).iec_class or "", "planned_end": end}
    run.out.given["design_turbulence"] = "characteristic" if assessment.as_designed else "distribution"
    run.out.assume(
        "The deterministic check takes the mean DEL or spectrum of each period, its load ratio included, "
        "and the characteristic strength, with the factors of [margins] and none of those of [reliability]. "
        + (
            "Its loads are those at the 90% turbulence of each wind, with the wakes on top."
            if assessment.as_designed
            else "Its loads are the reliability's own, not those at the 90% turbulence of IEC 61400-1."
        )
    )
    turbine = table["turbine"].iloc[int(table["miner_sum"].to_numpy().argmax())]
    shown = [(one, own) for one, own in zip(components, periods, strict=True) if one.turbine == turbine]
    if run.is_base and (spectra := [found for own in shown if (found := _spectrum(*own, life)) is not None]):
        run.out.table("lifetime_spectra", pd.concat(spectra[:_MOST_SPECTRA]))


def _at_its_point(run: Run, one: AssessedComponent, angle: float | None) -> list[LoadedPeriod]:
    if angle == one.angle:
        return one.periods
    return points_of(run.output(HISTORY).periods[one.turbine], one.channel)[angle]


def _record_extremes(
    run: Run, table: pd.DataFrame, components: list[AssessedComponent], checks: list[DesignCheck]
) -> None:
    first = int(table["life_years"].to_numpy().argmin())
    one, life = components[first], table["life_years"][first]
    shorter = checks[first].with_more_load(one.load_error).life_years()
    run.out.value("deterministic_life_years", life, life - shorter if one.load_error else 0.0)
    if table["margin"].notna().any():
        least = int(np.nanargmin(table["margin"]))
        margin = table["margin"][least]
        run.out.value("deterministic_margin", margin, (1 + margin) * components[least].load_error)
    compared = table.dropna(subset="site_over_design_p50") if "site_over_design_p50" in table else table[:0]
    for name, own in compared.groupby("channel", sort=False):
        most = own.iloc[int(own["site_over_design_p50"].to_numpy().argmax())]
        # A median's Monte Carlo error is about twice the mean's.
        run.out.value(
            f"site_over_design:{name}", most["site_over_design_p50"], 2 * most["site_over_design_mc_error"]
        )


def _row(
    run: Run, one: AssessedComponent, check: DesignCheck, periods: list[LoadedPeriod], life: float, end: float
) -> dict[str, Any]:
    row: dict[str, Any] = {"turbine": one.turbine, "channel": one.channel, "angle_deg": check.angle(end)}
    row |= _against_the_design(run, one, periods, life) if one.channel else {"unit": ""}
    factors = check.factors
    row |= {"load_factor": factors.load, "material_factor": factors.material}
    row |= {"partial_factor": factors.on_ranges, "design_fatigue_factor": factors.damage}
    row |= {"miner_sum": check.miner_sum(life)}
    return row | {
        "margin": check.margin(life),
        "life_years": check.life_years(),
        "end_miner_sum": check.miner_sum(end),
    }


def _against_the_design(
    run: Run, one: AssessedComponent, periods: list[LoadedPeriod], life: float
) -> dict[str, Any]:
    loads, m = run.output(LOADS), periods[0].loadings[one.channel].m
    parts = zip(years_in(periods, life), periods, strict=True)
    damage = np.sum(
        [years * own.loadings[one.channel].rate * own.load_ratio**m for years, own in parts], axis=0
    )
    site = (damage / life) ** (1 / m)
    place = [channel.name for channel in loads.evidence.channels].index(one.channel)
    channel, given = loads.evidence.channels[place], run.keys(LOADS).design_del(place, one.turbine)
    design: Floats | None = run.draw(given) if given and m == channel.m else loads.class_dels.get(one.channel)
    row: dict[str, Any] = {"m": m, "unit": channel.unit, "site_del_1hz": float(site.mean())}
    if design is not None:
        row |= {"design_del_1hz": float(design.mean())} | interval_columns(site / design, "site_over_design_")
    return row


def _spectrum(one: AssessedComponent, periods: list[LoadedPeriod], life: float) -> pd.DataFrame | None:
    is_counted = one.channel and all(period.loadings[one.channel].conditions for period in periods)
    if not (is_counted and isinstance(strength := one.strength, OnCurves)):
        return None
    parts = zip(years_in(periods, life), periods, strict=True)
    spectrum = LifetimeSpectrum([(float(years), strength.spectrum(own, one.channel)) for years, own in parts])
    return curve_table(list(strength.curves), spectrum, 1.0).assign(turbine=one.turbine, channel=one.channel)
