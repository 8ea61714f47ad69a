"""Puts every spell's exposure to every channel's response."""

from dataclasses import replace
from functools import cache

from uq.arrays import Floats
from uq.engine.keys import same_settings
from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.sections.derating import DERATING
from uq.sections.history import HISTORY, History
from uq.sections.history.findings import report
from uq.sections.history.spells import Service, Spell, plan_spells, present_age
from uq.sections.loads import LOADS
from uq.sections.loads.cases import event_names
from uq.sections.loads.state import LoadState, loading_of
from uq.sections.loads.turbine_loads import TurbineLoads
from uq.sections.loads.year_totals import Year, YearTotals, mean_time, year_with_totals

__all__ = ["check", "report", "sample"]

_OF_AVAILABILITY, _OF_SITE = "availability.annual_energy_mwh", "site.annual_energy_mwh"


def check(run: Run, history: History) -> None:
    loads = run.keys_if_any(LOADS)
    events = event_names(run, loads) if loads and history.periods else []
    for period in history.periods:
        at = f"history.periods.{period.name}"
        history.start_of(period, present_age(run))
        if loads is None and (period.operation_keys or period.turbines):
            raise InputError(
                "it changes the operation, but there are no loads", "Add [loads], or use load_ratio.", at=at
            )
        for name in period.events.keys() - events:
            raise InputError(
                f"there is no event {name!r}", suggest(name, events, "events"), at=f"{at}.events"
            )
        if period.derating and not (run.keys_if_any(DERATING) or run.base):
            run.out.warn(
                "key-without-effect",
                f"{at}.derating has no effect on the base study, which has no [derating].",
            )


@HISTORY.gives
def sample(run: Run, history: History) -> Service:
    loads = run.output_if_any(LOADS)
    if loads is None:
        spells = {"": [_with_yields(run, spell, 1.0) for spell in plan_spells(run, history, "")]}
    else:
        _require_turbines(run, history, [turbine.name for turbine in loads.turbines])
        spells = {
            one.name: _loaded(run, loads, one, list(plan_spells(run, history, one.name)))
            for one in loads.turbines
        }
    past = run.past and run.past.output_if_any(HISTORY)
    return Service({name: _after(past, name, own) for name, own in spells.items()} if past else spells)


def _require_turbines(run: Run, history: History, names: list[str]) -> None:
    for period in history.periods if run.keys(LOADS).only_turbines is None else ():
        for name in set(period.turbines or ()) - set(names):
            remedy = suggest(name, filter(None, names), "turbines")
            raise InputError(
                f"the loads have no turbine {name!r}", remedy, at=f"history.periods.{period.name}.turbines"
            )


def _after(past: Service, turbine: str, own: list[Spell]) -> list[Spell]:
    """The years already served are those of the base study, whatever a scenario changes."""
    if not own[0].is_past:
        return own
    served = [spell for spell in past.spells.get(turbine, []) if spell.is_past]
    if not served or served[0].loadings.keys() != own[0].loadings.keys():
        cause = "the years already served have other turbines or channels than this scenario's loads"
        raise InputError(cause, "Keep their names, or run it as a study of its own.")
    return [*served, *(spell for spell in own if not spell.is_past)]


def _loaded(run: Run, loads: LoadState, turbine: TurbineLoads, spells: list[Spell]) -> list[Spell]:
    derater = run.output_if_any(DERATING)
    derating, recorded = derater and derater.on(turbine), cache(turbine.exposure)
    known = {member.fit: member.loading for member in loads.members if member.turbine is turbine}
    years: dict[Spell, Year] = {}
    loaded = []
    for spell in spells:
        if _is_the_loads_own(spell, loads) and known.keys() >= set(turbine.assessed):
            loaded.append(_with_totals(run, spell, loads.totals[turbine.name]))
            continue
        year, totals = year_with_totals(run, turbine, recorded(), spell.operations)
        if spell.derated and derating:
            year, cost = derating.year(year)
            share, left = (
                own * (1 - cost.energy_loss) for own in (totals.energy_share, totals.after_downtime)
            )
            totals = YearTotals(mean_time(year), totals.room_for_stops, share, left)
        loaded.append(_with_totals(run, spell, totals))
        years[loaded[-1]] = year
    for fit in turbine.assessed:
        due = [spell for spell in years if fit not in known or not _is_the_loads_own(spell, loads)]
        response = loads.response(turbine, fit, recorded()) if due else None
        if response and derating and any(spell.derated for spell in due):
            response = derating.response(fit, response)
        found = {spell: loading_of(response, years[spell]) for spell in due if response}
        for spell in loaded:
            spell.loadings[fit.channel.name] = found.get(spell) or known[fit]
    return loaded


def _is_the_loads_own(spell: Spell, loads: LoadState) -> bool:
    own, theirs = (
        [list(vars(one).values()) for one in group] for group in (spell.operations, loads.operations)
    )
    return not spell.derated and same_settings(own, theirs)


def _with_totals(run: Run, spell: Spell, totals: YearTotals) -> Spell:
    spell = replace(
        spell,
        time=totals.time,
        room_for_stops=totals.room_for_stops,
        energy_share=totals.energy_share,
        loadings={},
    )
    return _with_yields(run, spell, totals.after_downtime)


def _with_yields(run: Run, spell: Spell, after_downtime: Floats | float) -> Spell:
    """The simulated farm's energy is net of its downtime already, and the site's is gross."""
    links, energy = run.links, None
    if _OF_AVAILABILITY in links:
        energy = links[_OF_AVAILABILITY] * spell.energy_share
    elif _OF_SITE in links:
        energy = links[_OF_SITE] * after_downtime
    return replace(spell, energy=energy, cost=links.get("availability.annual_cost"))
