"""Derating in turbulent wind: life gained against energy lost."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from uq.constants import HOURS_PER_YEAR
from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.fatigue.derating import Policy
from uq.fatigue.response import Response
from uq.fatigue.states import DERATED, OPERATING, index_of
from uq.life.climate import Year
from uq.life.derating.derater import Derater, has_trial
from uq.life.derating.records import Records
from uq.life.derating.rule import DeratingRule, Ratings
from uq.life.fitted.turbine import FittedTurbine
from uq.sampling.statistics import interval_columns
from uq.sections.derating import DERATING, Derating
from uq.sections.derating.ratios import given_ratios, read_ratios
from uq.sections.derating.sweep import sweep
from uq.sections.derating.wording import caution, describe
from uq.sections.loads import LOADS
from uq.sections.loads.state import LoadState, Member
from uq.sections.turbine import TURBINE

_HEADLINE = ("life_gain", "energy_loss")
_QUANTITIES = {
    "life_gain": "Life gained by derating",
    "energy_loss": "Annual energy lost by derating",
    "time_share": "Time derated",
    "del_reduction": "Cut in the long-term DEL by derating",
    "lifetime_energy_gain": "Lifetime energy gained by derating",
    "mass_saving": "Substructure mass saved by derating, instead of life",
}


def check(run: Run, section: Derating) -> None:
    curve = run.keys(TURBINE).power_curve
    if run.keys_if_any(LOADS) is None:
        raise InputError("derating changes the damage of loads", "Add a [loads] section.")
    if curve is None:
        cause = "the energy lost needs a power curve"
        raise InputError(cause, "Give it, or a turbine model.", at="turbine.power_curve")
    rated = max(power for _, power in curve)
    derated = section.derated_power_kw or max(power for _, power in section.derated_power_curve or [])
    if derated > rated:
        cause = f"the derated power of {derated:g} kW is above the turbine's {rated:g} kW"
        raise InputError(cause, "Give both in kW.")
    if section.table is not None:
        read_ratios(run, section)


@DERATING.gives
def sample(run: Run, section: Derating) -> Derater:
    loads = run.output(LOADS)
    if not loads.evidence.by_wind:
        raise InputError("derating needs loads binned by wind speed", "Name wind_speed in loads.columns.")
    ratings, edges, main = run.keys(TURBINE), loads.evidence.edges, loads.main
    # By default, wherever the turbine runs and its loads are known.
    winds = section.wind_range or (
        max(ratings.cut_in, float(edges[0])),
        min(ratings.cut_out, float(edges[-1])),
    )
    policy = Policy(winds, section.max_time_share, section.max_share_in_range)
    given = given_ratios(run, section, [channel.name for channel in loads.evidence.channels])
    trial = max(
        filter(has_trial, loads.turbines),
        key=lambda one: Records(one, 1).in_state(DERATED).sum(),
        default=None,
    )
    rule = DeratingRule(
        section.derated_power_kw,
        section.derated_power_curve,
        section.turbulence_threshold,
        section.turbulence_exponent,
        section.wind_bins,
    )
    derater = Derater(
        rule, Ratings(ratings.cut_in, ratings.cut_out, ratings.power_curve), policy, edges, given, trial
    )
    _require_evidence(derater, main)
    outcome = derater.on(main.turbine).outcome(main.fit, *_normal(run, loads, main))
    for name, label in _QUANTITIES.items():
        run.out.quantity(
            f"derating_{name}", getattr(outcome, name), "share", label, headline=name in _HEADLINE
        )
    lost = outcome.lost_kw * HOURS_PER_YEAR / 1000
    run.out.quantity("derating_energy_loss_mwh", lost, "MWh", _QUANTITIES["energy_loss"])
    derated = (main.loading.rate * outcome.damage_ratio) ** (1 / main.channel.m)
    run.out.quantity("del_1hz_derated", derated, main.channel.unit, "Long-term 1 Hz DEL with derating")
    run.share("derating.damage_ratio", outcome.damage_ratio)
    if outcome.capped.any():
        run.out.assume(
            f"The cap on time binds in {outcome.capped.mean():.0%} of the draws. "
            "The periods that are still derated are then a random part of those triggered, not the roughest."
        )
    return derater


def _normal(run: Run, loads: LoadState, member: Member) -> tuple[Response, Year]:
    turbine, recorded = member.turbine, member.turbine.exposure()
    return loads.response(turbine, member.fit).on(recorded), loads.year(run, turbine, recorded)[0]


def _require_evidence(derater: Derater, main: Member) -> None:
    (low, high), edges = derater.policy.wind_range, derater.load_edges
    if not derater.given and isinstance(main.turbine, FittedTurbine):
        raise InputError("a fitted load response gives no DEL ratios of derating", "Give del_ratios.")
    if not derater.given and derater.trial is None:
        missing = DERATED if index_of(main.turbine.rows.states, DERATED) is None else OPERATING
        cause = f"no load record has the state {missing!r}, so the DEL ratios cannot be estimated"
        hint = suggest(missing, main.turbine.rows.states, "states")
        raise InputError(cause, f"Give del_ratios, or rename a label with loads.states. {hint}")
    if not edges[0] <= low < high <= edges[-1]:
        cause = f"the loads are known only from {edges[0]:g} to {edges[-1]:g} m/s"
        raise InputError(cause, "Keep the wind range within loads.wind_bins.", at="derating.wind_range")
    own = derater.on(main.turbine).ratios(main.fit)
    for ratios in (own, *derater.given.values()):
        ratios.require_cover((low, high))
    if not derater.given and not own.known[own.in_range((low, high))].any():
        cause = (
            "no wind "
            f"bin from {low:g} to {high:g} m/s has enough normal and derated records above the threshold"
        )
        raise InputError(cause, "Widen derating.wind_bins, lower the threshold, or give del_ratios.")


def report(run: Run, section: Derating, derater: Derater) -> None:
    loads = run.output(LOADS)
    main, derated = loads.main, derater.on(loads.main.turbine)
    ratios = derated.ratios(main.fit)
    run.out.given |= {
        "turbulence_threshold": section.turbulence_threshold,
        "cut_out": derater.ratings.cut_out,
    }
    bins = {"wind_low": ratios.edges[:-1], "wind_high": ratios.edges[1:], "known": ratios.known}
    table = pd.DataFrame(bins | interval_columns(ratios.values, "del_ratio_"))
    run.out.table(
        "derating_ratios", table if ratios.records is None else table.assign(derated_records=ratios.records)
    )
    for end, speed in zip(("low", "high"), derater.policy.wind_range, strict=True):
        run.out.value(f"derating_wind:{end}", speed)
    describe(run, derated, main, ratios)
    caution(run, derated, loads, ratios)
    if run.is_base:
        run.out.table("derating_sweep", sweep(section, derater, main, *_normal(run, loads, main)))
        run.out.table("derating_members", pd.DataFrame(_gains(run, loads, derater)))


def _gains(run: Run, loads: LoadState, derater: Derater) -> Iterator[dict[str, Any]]:
    for turbine in loads.turbines:
        derated, recorded = derater.on(turbine), turbine.exposure()
        year = loads.year(run, turbine, recorded)[0]
        for fit in turbine.fits:
            outcome = derated.outcome(fit, loads.response(turbine, fit).on(recorded), year)
            source = (
                "given" if fit.channel.name in derater.given else "estimated" if derater.trial else "none"
            )
            row = {"turbine": turbine.name, "channel": fit.channel.name, "ratios": source}
            yield (
                row
                | interval_columns(outcome.life_gain, "life_gain_")
                | interval_columns(outcome.energy_loss, "energy_loss_")
            )
