"""Holds each load against its design, as a certifier does."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.life.assessed import AssessedComponent
from uq.life.assessment import Assessment
from uq.life.damage import LoadedPeriod, years_in
from uq.life.design_check import DesignCheck
from uq.life.rings import points_of
from uq.life.strengths import OnCurves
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
    for name in section.partial_factors.keys() - names:
        remedy = suggest(name, filter(None, names), "channels")
        raise InputError(f"there is no channel {name!r}", remedy, at="margins.partial_factors")
    if "margins" not in run.written:
        return assessment
    factors = dict.fromkeys(names, section.partial_factor) | section.partial_factors
    return replace(assessment, partial_factors=factors, chosen=assessment.governing.key)


def report(run: Run, section: Margins, assessment: Assessment) -> None:
    life, end, components = design_of(run).life_years, assessment.end_age_years, assessment.components
    checks = [one.design_check(assessment.partial_factors.get(one.channel, 1.0)) for one in components]
    periods = [_at_its_point(run, one, own.angle(end)) for one, own in zip(components, checks, strict=True)]
    table = pd.DataFrame(
        [_row(run, *own, life, end) for own in zip(components, checks, periods, strict=True)]
    )
    run.out.table("margins", table, compare=True)
    _record_extremes(run, table, components)
    run.out.given |= {"life_years": life, "iec_class": design_of(run).iec_class or "", "planned_end": end}
    run.out.assume(
        "The deterministic check takes the mean DEL or spectrum of each period, its load ratio included, "
        "and the "
        "characteristic strength, with margins.partial_factor and none of the factors of [reliability]."
    )
    turbine = table["turbine"].iloc[int(table["miner_sum"].to_numpy().argmax())]
    shown = [(one, own) for one, own in zip(components, periods, strict=True) if one.turbine == turbine]
    if run.is_base and (spectra := [found for own in shown if (found := _spectrum(*own, life)) is not None]):
        run.out.table("lifetime_spectra", pd.concat(spectra[:_MOST_SPECTRA]))


def _at_its_point(run: Run, one: AssessedComponent, angle: float | None) -> list[LoadedPeriod]:
    if angle == one.angle:
        return one.periods
    return points_of(run.output(HISTORY).periods[one.turbine], one.channel)[angle]


def _record_extremes(run: Run, table: pd.DataFrame, components: list[AssessedComponent]) -> None:
    first = int(table["life_years"].to_numpy().argmin())
    one, life = components[first], table["life_years"][first]
    shorter = one.design_check(table["partial_factor"][first] * (1 + one.load_error)).life_years()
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
    row |= {"partial_factor": check.partial_factor, "miner_sum": check.miner_sum(life)}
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
