"""The operator's question: how many more stops, or how much of a scenario, keep the verdict and the target?

Each trial amount goes through the whole damage model, and a root search finds the one that just keeps it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from operator import itemgetter

import numpy as np
import pandas as pd

from uq.engine.findings import Findings
from uq.engine.keys import same_settings
from uq.engine.run import Run, View
from uq.errors import InputError
from uq.fatigue.states import EVENT, index_of
from uq.life.allowance import LifeGoal, Usage, most_allowed, verdict_excess
from uq.life.assessment import Assessment
from uq.life.damage import LoadHistory
from uq.sampling.statistics import with_error
from uq.sections.allowance.schema import Allowance
from uq.sections.crack import CRACK
from uq.sections.crack.allowance import most_for_cracks
from uq.sections.design import design_of
from uq.sections.history import HISTORY
from uq.sections.loads import LOADS
from uq.sections.margins import MARGINS
from uq.sections.reliability import RELIABILITY

_MOST_EVENTS = 1e5  # a year
_NEARLY_ALL = 1 - 1e-7
_VERDICT_TOLERANCE = 1e-5

Again = Callable[[float, dict[str, float]], Run]  # the reference with more stops, and more of its events
HistoryWith = Callable[[View | None, float], LoadHistory]  # in a view of the loads, with an amount added


@dataclass(frozen=True, eq=False)
class Addition:
    """What an amount of it does to the goal's usage, and to the checks if they can be made."""

    kind: str
    name: str
    most: float
    usage: Callable[[float], Usage]
    assessment: Callable[[float], Assessment] | None
    history: HistoryWith | None


def check_allowance(run: Run, section: Allowance) -> None:
    if run.keys_if_any(LOADS) is None:
        raise InputError("there are no loads to add to", "Add [loads].", at="[allowance]")
    if section.target_impact is None and not run.has_strength:
        remedy = "Give each channel a design_del_1hz or a detail; or give target_impact instead."
        raise InputError("a target life needs the structure's strength", remedy, at="[allowance]")


def run_allowance(
    out: Findings, reference: Run, section: Allowance, again: Again, scenarios: dict[str, Run]
) -> None:
    out.given["allowance"] = {"target_life_years": design_of(reference).life_years} | section.model_dump(
        exclude_none=True
    )
    life, verdict, rows = _life_of(reference), reference.out.facts.get("verdict"), []
    goal = _goal(reference, life, section)
    as_it_is = goal.usage(life)
    for one in [*_additions(reference, goal, again), *_shares(out, reference, goal, scenarios)]:
        suffix, row = one.kind + (f":{one.name}" if one.name else ""), {}
        if verdict:
            row = _keeping_the_verdict(reference, life, one, verdict)
        if np.isfinite(row.get("keeps_verdict", np.nan)):
            out.value(f"keeps_verdict_{suffix}", row["keeps_verdict"], row["keeps_verdict_mc_error"])
        limit, error = _keeping_the_goal(goal, as_it_is, one)
        out.value(f"allowed_{suffix}", limit, error)
        rows.append(
            {"kind": one.kind, "name": one.name}
            | row
            | {"allowed": limit, "mc_error": error, "at_most": limit >= one.most}
        )
    if not rows:
        remedy = 'Add records in the state "event", an item of loads.events, or a scenario.'
        raise InputError("there is neither a stop nor a scenario to allow", remedy, at="[allowance]")
    out.table("allowance", pd.DataFrame(rows))
    out.given["allowance"] |= {"verdict": verdict} if verdict else {}
    out.value(
        "target_kept_probability", *min(with_error(np.mean, own <= 1) for own in goal.counted(as_it_is))
    )
    out.assume("The allowance is added to the reference from the present age on.")


def _life_of(run: Run) -> Assessment | LoadHistory:
    if not run.has_strength:
        return run.output(HISTORY)
    return run.output_if_any(MARGINS) or run.output(RELIABILITY).assessment


def _goal(reference: Run, life: Assessment | LoadHistory, section: Allowance) -> LifeGoal:
    if isinstance(life, LoadHistory):
        return LifeGoal.of_damage(life, section.target_impact or 0.0, section.confidence)
    if section.target_impact is not None:
        return LifeGoal.of_impact(life, section.target_impact, section.confidence)
    age, years = life.timeline.now, section.target_life_years or design_of(reference).life_years
    goal = LifeGoal.of_life(life, years, section.confidence)
    if years <= age or min(alive.sum() for alive in goal.survivors.values()) < 2:
        cause = (
            f"the structure is {age:g} years old, so a target life of {years:g} years is past or out of reach"
        )
        raise InputError(cause, "Give a later one.", at="allowance.target_life_years")
    return goal


def _keeping_the_goal(goal: LifeGoal, as_it_is: Usage, addition: Addition) -> tuple[float, float]:
    return most_allowed(
        lambda amount: goal.excess(addition.usage(amount) if amount else as_it_is), addition.most
    )


def _keeping_the_verdict(
    reference: Run, life: Assessment | LoadHistory, addition: Addition, verdict: str
) -> dict[str, float | bool]:
    limit, error, more = (0.0 if verdict == "FAIL" else np.nan), 0.0, addition.assessment
    if verdict != "FAIL" and addition.history:
        limit = addition.most
        if more and isinstance(life, Assessment):
            excess = verdict_excess(lambda amount: more(amount) if amount else life)
            limit, error = most_allowed(excess, limit, _VERDICT_TOLERANCE)
        if limit and (cracks := reference.output_if_any(CRACK)):
            is_given = cracks.model.keys.stress_range_mpa is not None
            history = partial(addition.history, None if is_given else "without mean stress")
            limit, error = min(
                (limit, error), most_for_cracks(reference, cracks, history, limit), key=itemgetter(0)
            )
    return {
        "keeps_verdict": limit,
        "keeps_verdict_mc_error": error,
        "keeps_verdict_at_most": limit >= addition.most,
    }


def _history(run: Run, view: View | None) -> LoadHistory:
    return (run.viewed(view) if view else run).output(HISTORY)


def _under(life: Assessment, history: Callable[[View | None], LoadHistory]) -> Assessment:
    return life.under(history(None), history("90% turbulence") if life.as_designed else None)


def _additions(reference: Run, goal: LifeGoal, again: Again) -> Iterator[Addition]:
    loads, history, life = reference.output(LOADS), reference.output(HISTORY), _life_of(reference)

    def addition(kind: str, name: str, most: float, added: Callable[[float], Run]) -> Addition:
        def history(view: View | None, amount: float) -> LoadHistory:
            return _history(added(amount), view)

        if isinstance(life, LoadHistory):
            return Addition(kind, name, most, lambda amount: goal.usage(history(None, amount)), None, history)

        def under(amount: float) -> Assessment:
            return _under(life, partial(_history, added(amount)))

        at_most = cache(partial(under, most))

        def assessed(amount: float) -> Assessment:
            return at_most() if amount == most else under(amount)

        return Addition(kind, name, most, lambda amount: goal.usage(assessed(amount)), assessed, history)

    if all(index_of(turbine.rows.states, EVENT) is not None for turbine in loads.turbines):
        coming = (one for periods in history.periods.values() for one in periods if not one.is_past)
        room = min(period.totals.room_for_stops for period in coming)
        yield addition("stops_per_year", "", room * _NEARLY_ALL, lambda count: again(count, {}))
    for event in loads.events:

        def with_more(count: float, name: str = event.name) -> Run:
            return again(0.0, {name: count})

        yield addition("events_per_year", event.name, _MOST_EVENTS, with_more)


def _shares(out: Findings, reference: Run, goal: LifeGoal, scenarios: dict[str, Run]) -> Iterator[Addition]:
    """A year that is shared does the time-weighted sum of the damage."""
    life, history = _life_of(reference), reference.output(HISTORY)
    own = goal.usage(life)
    for name, run in scenarios.items():
        other = run.output(HISTORY)
        theirs = goal.usage(_life_of(run)) if run.has_strength == reference.has_strength else {}
        if own.keys() != theirs.keys() or not (run.has_strength or history.can_share_with(other)):
            text = f"There is no allowed share of {name!r}, whose loads or slope are not the reference's."
            out.warn("allowance-without-share", text)
            continue

        def usage(share: float, theirs: Usage = theirs) -> Usage:
            return {key: (1 - share) * own[key] + share * theirs[key] for key in own}

        def shared(view: View | None, share: float, run: Run = run) -> LoadHistory:
            return _history(reference, view).shared_with(_history(run, view), share)

        def assessed(share: float, shared: HistoryWith = shared) -> Assessment:
            assert isinstance(life, Assessment)
            return _under(life, lambda view: shared(view, share))

        # A year can be shared between two operations, but not between two structures.
        is_one_structure = (
            run.past is (reference.past or reference)
            and history.can_share_with(other)
            and same_settings(run.keys_if_any(CRACK), reference.keys_if_any(CRACK))
        )
        yield Addition("share", name, 1.0, usage, *((assessed, shared) if is_one_structure else (None, None)))
