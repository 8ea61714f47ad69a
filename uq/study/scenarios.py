"""Runs the scenarios, and compares each with the reference."""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
import pandas as pd

from uq.arrays import Floats, ratio
from uq.engine.findings import Findings, Sampled
from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.life.operation import Change
from uq.results.notices import Notice
from uq.sampling.statistics import interval_columns
from uq.sections.allowance import ALLOWANCE
from uq.sections.allowance.search import run_allowance
from uq.sections.history import HISTORY
from uq.sections.listing import RUN_ORDER
from uq.sections.loads import LOADS
from uq.sections.reliability import RELIABILITY
from uq.sections.scenarios import SCENARIOS
from uq.study.comparison import paired_rows
from uq.study.loading import LoadedStudy
from uq.study.outline import change_of
from uq.study.variations import Variation, changes_nothing, headline, plan_variation

BASE = "base study"


@dataclass(frozen=True, eq=False)
class Outcome:
    """`damage` is that of the channel of `del_1hz` from now on, and `members` every load's.

    `first_failure` is each draw's shortest life among the components; `governing` is the least reliable.
    """

    run: Run
    variation: Variation | None
    headline: dict[str, Sampled]
    slope: float | None
    damage: Floats | None
    members: dict[tuple[str, str], Floats]
    governing: tuple[str, str] | None = None
    first_failure: Floats | None = None

    @property
    def out(self) -> Findings:
        return self.run.out

    @classmethod
    def of(cls, run: Run, variation: Variation | None = None) -> "Outcome":
        history = run.output_if_any(HISTORY)
        slope, damage = next(iter(history.most_loaded_now().values() if history else ()), (None, None))
        found = cls(run, variation, headline(run), slope, damage, history.damage_now() if history else {})
        if not (run.has_strength and (structure := run.output_if_any(RELIABILITY))):
            return found
        lives = (one.lifetimes for one in structure.assessment.components)
        return replace(found, governing=structure.governing.key, first_failure=reduce(np.minimum, lives))


def plan_scenarios(base: Run, loaded: LoadedStudy) -> list[tuple[Variation, list[Notice]]]:
    _check(base)
    scenarios = base.items(SCENARIOS)
    return [
        plan_variation(
            base, loaded, scenario.set, f"scenarios.{scenario.name}", change_of(scenario, scenarios)
        )
        for scenario in scenarios
    ]


def _check(run: Run) -> None:
    scenarios = run.items(SCENARIOS)
    references = [scenario.name for scenario in scenarios if scenario.reference]
    if len(references) > 1:
        cause = f"{references[0]!r} and {references[1]!r} are both the reference"
        raise InputError(cause, "Mark one only.", at="scenarios")
    parts = [scenario.name for scenario in scenarios if scenario.mix is None and not scenario.set]
    for scenario in scenarios:
        at = f"scenarios.{scenario.name}"
        if not run.keys_if_any(LOADS) and (scenario.operation_keys or scenario.mix):
            cause = "it changes the operation, but there are no loads"
            raise InputError(cause, "Add [loads], or use set.", at=at)
        for name in scenario.mix or {}:
            if name not in parts:
                remedy = f"A part of a mix has neither mix nor set. {suggest(name, parts, 'parts')}"
                raise InputError(f"{name!r} is no scenario that can be mixed", remedy, at=f"{at}.mix")


def run_scenarios(
    base: Run, plan: list[tuple[Variation, list[Notice]]]
) -> tuple[Outcome, dict[str, Outcome]]:
    """Adds the scenarios' results to the base study's. Returns the reference and every scenario."""
    outcomes: dict[str, Outcome] = {}
    reference, reference_name = Outcome.of(base), BASE
    if not plan:
        return reference, outcomes
    with base.machine.progress("Scenarios", len(plan)) as advance:
        for scenario, (variation, warnings) in zip(base.items(SCENARIOS), plan, strict=True):
            run = variation.run(base, report=True)
            run.out.repeat(warnings)
            outcomes[scenario.name] = Outcome.of(run, variation)
            if scenario.set and changes_nothing(run):
                run.out.warn("variation-without-effect", "What it sets has no effect on any result.")
            if scenario.reference:
                reference, reference_name = outcomes[scenario.name], scenario.name
            elif base.keys_if_any(ALLOWANCE) is None:
                run.outputs.clear()  # a hundred scenarios of a farm would not fit in memory
                run.views.clear()
            advance(1)
    _compare(base.out, outcomes, reference)
    _merge(base.out, outcomes)
    base.out.given["scenarios"] = list(outcomes)
    base.out.facts["reference_scenario"] = reference_name
    base.out.assume(
        f"Scenarios share their random numbers, and are compared draw by draw with: {reference_name}."
    )
    return reference, outcomes


def find_allowance(base: Run, loaded: LoadedStudy, reference: Outcome, outcomes: dict[str, Outcome]) -> None:
    variation = reference.variation or plan_variation(base, loaded, {}, "allowance", Change())[0]

    of_the_loads = [stage for stage in variation.stages if RUN_ORDER.index(stage) <= RUN_ORDER.index(HISTORY)]

    def again(stops: float, events: dict[str, float]) -> Run:
        change = replace(variation.change or Change(), more_stops=stops, more_events=events)
        return replace(variation, change=change, stages=of_the_loads).run(base, report=False)

    others = {name: own.run for name, own in outcomes.items() if own is not reference}
    with base.machine.progress("Searching for the allowance", None):
        run_allowance(base.out, reference.run, base.keys(ALLOWANCE), again, others)


def _compare(out: Findings, outcomes: dict[str, Outcome], reference: Outcome) -> None:
    rows = [
        {"scenario": n} | row
        for n, own in outcomes.items()
        for row in paired_rows(own.headline, reference.headline)
    ]
    if reference.out is out:
        rows = [
            {"scenario": BASE} | row for row in paired_rows(reference.headline, reference.headline)
        ] + rows
    if rows:
        out.table("scenario_comparison", pd.DataFrame(rows))
    members = []
    for name, own in outcomes.items():
        if (factor := _life_ratio(own, reference)) is not None:
            own.out.quantity("lifetime_factor", factor, "", "Life over the reference's")
            own.out.quantity("lifetime_impact", factor - 1, "share", "Lifetime impact")
        for (turbine, channel), damage in own.members.items():
            if (turbine, channel) in reference.members and own.slope == reference.slope and damage.min() > 0:
                impact = interval_columns(reference.members[turbine, channel] / damage - 1, "impact_")
                members.append({"scenario": name, "turbine": turbine, "channel": channel} | impact)
        _impact_by_representative(own, reference)
    if members:
        out.table("lifetime_impacts", pd.DataFrame(members))


def _life_ratio(own: Outcome, reference: Outcome) -> Floats | None:
    switches = own.governing != reference.governing
    if switches and own.first_failure is not None and reference.first_failure is not None:
        own.out.warn(
            "impact-of-first-failure",
            "Another component governs than in the reference, so its lifetime is that component's. "
            "Its lifetime impact compares the first failure of any component.",
        )
        return own.first_failure / reference.first_failure
    if "lifetime_years" in own.headline and "lifetime_years" in reference.headline:
        return own.headline["lifetime_years"].draws / reference.headline["lifetime_years"].draws
    if own.damage is None or reference.damage is None:
        return None
    same_unit = own.headline["del_1hz"].unit == reference.headline["del_1hz"].unit
    if own.slope != reference.slope or not same_unit or own.damage.min() <= 0:
        own.out.warn(
            "no-lifetime-impact",
            "It has no lifetime impact: its slope or unit differs, or some draws do no damage.",
        )
        return None
    return reference.damage / own.damage


def _impact_by_representative(own: Outcome, reference: Outcome) -> None:
    tables = [outcome.out.tables.get("load_representatives") for outcome in (own, reference)]
    if tables[0] is not None and tables[1] is not None and own.slope and own.slope == reference.slope:
        dels = [table["del_1hz"].to_numpy() for table in tables if table is not None]
        own.out.tables["load_representatives"] = tables[0].assign(
            impact=ratio(dels[1], dels[0], np.nan) ** own.slope - 1
        )


def _merge(out: Findings, outcomes: dict[str, Outcome]) -> None:
    tables: dict[str, list[pd.DataFrame]] = {}
    new_warnings: dict[Notice, list[str]] = {}
    for name, own in outcomes.items():
        for key, found in (own.headline | own.out.sampled).items():
            out.sampled[f"{key}[{name}]"] = found._replace(headline=False)
        out.facts |= {
            f"{key}[{name}]": text
            for key, text in own.out.facts.items()
            if key.startswith(("governing", "verdict"))
        }
        for key, value in own.out.values.items():
            out.value(f"{key}[{name}]", value, own.out.value_errors[key])
        for key in sorted(own.out.compared_tables):
            tables.setdefault(key, []).append(own.out.tables[key].copy())
            tables[key][-1].insert(0, "scenario", name)
        for notice in own.out.notices:
            if notice.text not in out.warnings:
                same = next((known for known in new_warnings if known.text == notice.text), notice)
                new_warnings.setdefault(same, []).append(name)
    for key, parts in tables.items():
        out.table(f"scenario_{key}", pd.concat(parts))
    for notice, names in new_warnings.items():
        out.warn(notice.code, f"In scenario {', '.join(map(repr, names))}: {notice.text}", size=notice.size)
