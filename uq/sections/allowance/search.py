"""The operator's question: how many more stops, or how much of a scenario, keep the target?

Each trial amount goes through the whole damage model, and a root search finds the one at which the target
is kept with just the confidence asked for.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from uq.arrays import Floats, Mask, ratio
from uq.engine.findings import Findings
from uq.engine.run import Run
from uq.errors import InputError
from uq.fatigue.states import EVENT, index_of
from uq.sampling.statistics import with_error
from uq.sections.allowance.schema import Allowance
from uq.sections.design import design_of, has_strength
from uq.sections.history import HISTORY
from uq.sections.life_extension import LIFE_EXTENSION
from uq.sections.loads import LOADS
from uq.sections.reliability import RELIABILITY

_MOST_EVENTS = 1e5  # a year
_TOLERANCE = 1e-7
Usage = dict[tuple[str, str], Floats]  # by load: each draw's share of what the target leaves it
Again = Callable[[float, dict[str, float]], Run]  # the reference with more stops, and more of its events


def check_allowance(run: Run, section: Allowance) -> None:
    if run.keys_if_any(LOADS) is None:
        raise InputError("there are no loads to add to", "Add [loads].", at="[allowance]")
    if section.target_impact is None and not has_strength(run):
        remedy = "Give design.del_1hz or a [detail]; or give target_impact instead."
        raise InputError("a target life needs the structure's strength", remedy, at="[allowance]")


@dataclass(frozen=True, eq=False)
class Goal:
    """The age that each draw must reach, or without a strength the damage that it may take."""

    section: Allowance
    limit: Floats | float
    survivors: dict[tuple[str, str], Mask]

    @classmethod
    def of(cls, reference: Run, section: Allowance) -> "Goal":
        if not has_strength(reference):
            return cls(section, _first_channel(reference)[1] / (1 + (section.target_impact or 0)), {})
        assessment, extension = reference.output(RELIABILITY), reference.keys_if_any(LIFE_EXTENSION)
        if section.target_impact is not None:
            return cls(section, (1 + section.target_impact) * assessment.lifetimes, {})
        age, target = (
            extension.age_years if extension else 0.0,
            section.target_life_years or design_of(reference).life_years,
        )
        survivors = {member.key: member.lifetimes > age for member in assessment.members}
        if target <= age or min(alive.sum() for alive in survivors.values()) < 2:
            cause = (
                f"the structure is {age:g} years old, "
                f"so a target life of {target:g} years is past or out of reach"
            )
            raise InputError(cause, "Give a later one.", at="allowance.target_life_years")
        return cls(section, target, survivors)

    def usage(self, run: Run, keys: set[tuple[str, str]] | None = None) -> Usage:
        """A target life holds for every load, and a target impact for the one that governs."""
        if not has_strength(run):
            return {("", ""): ratio(_first_channel(run)[1], self.limit)}
        assessment = run.output(RELIABILITY)
        keys = keys or set(self.survivors) or {assessment.governing.key}
        return {one.key: one.sampled.usage(self.limit) for one in assessment.members if one.key in keys}

    def counted(self, usage: Usage) -> list[Floats]:
        return [draws[self.survivors.get(key, slice(None))] for key, draws in usage.items()]

    def excess(self, usage: Usage) -> tuple[float, float]:
        """Above 0 where the target is missed; and its Monte Carlo error."""

        def at_confidence(draws: Floats) -> float:
            return float(np.quantile(draws, self.section.confidence)) - 1

        return with_error(at_confidence, max(self.counted(usage), key=at_confidence))


def _first_channel(run: Run) -> tuple[float, Floats]:
    return run.output(HISTORY).of_first_channel() or (0.0, np.zeros(1))


def run_allowance(
    out: Findings, reference: Run, section: Allowance, again: Again, scenarios: dict[str, Run]
) -> None:
    life = {"target_life_years": design_of(reference).life_years}
    out.given["allowance"] = life | section.model_dump(exclude_none=True)
    goal = Goal.of(reference, section)
    as_it_is, rows = goal.usage(reference), []
    for kind, name, usage, most in [
        *_additions(reference, goal, again),
        *_shares(out, reference, goal, scenarios),
    ]:
        limit, error = _search(goal, as_it_is, usage, most)
        out.value(f"allowed_{kind}" + (f":{name}" if name else ""), limit, error)
        rows.append(
            {"kind": kind, "name": name, "allowed": limit, "mc_error": error, "at_most": limit >= most}
        )
    if not rows:
        remedy = 'Add records in the state "event", an item of loads.events, or a scenario.'
        raise InputError("there is neither a stop nor a scenario to allow", remedy, at="[allowance]")
    out.table("allowance", pd.DataFrame(rows))
    out.value(
        "target_kept_probability", *min(with_error(np.mean, own <= 1) for own in goal.counted(as_it_is))
    )
    out.assume("The allowance is added to the reference from the present age on, and is no check of beta.")


def _search(goal: Goal, as_it_is: Usage, usage: Callable[[float], Usage], most: float) -> tuple[float, float]:
    @cache
    def excess(amount: float) -> tuple[float, float]:
        return goal.excess(usage(amount) if amount else as_it_is)

    if excess(0.0)[0] > 0 or excess(most)[0] <= 0:
        return (0.0 if excess(0.0)[0] > 0 else most), 0.0
    limit = float(brentq(lambda amount: excess(amount)[0], 0.0, most, xtol=1e-12 * most, rtol=_TOLERANCE))
    slope = ratio(excess(limit)[0] - excess(0.0)[0], limit)
    return limit, float(ratio(excess(limit)[1], slope))


Addition = tuple[
    str, str, Callable[[float], Usage], float
]  # kind, name, its effect, the most there is room for


def _additions(reference: Run, goal: Goal, again: Again) -> Iterator[Addition]:
    loads, service = reference.output(LOADS), reference.output(HISTORY)
    if all(index_of(turbine.rows.states, EVENT) is not None for turbine in loads.turbines):
        room = min(
            spell.room_for_stops
            for spells in service.spells.values()
            for spell in spells
            if not spell.is_past
        )
        yield "stops_per_year", "", lambda count: goal.usage(again(count, {})), room * (1 - _TOLERANCE)
    for event in loads.events:

        def with_more(count: float, name: str = event.name) -> Usage:
            return goal.usage(again(0.0, {name: count}))

        yield "events_per_year", event.name, with_more, _MOST_EVENTS


def _shares(out: Findings, reference: Run, goal: Goal, scenarios: dict[str, Run]) -> Iterator[Addition]:
    """A year that is shared does the time-weighted sum of the damage."""
    for name, other in scenarios.items():
        keys = {*goal.usage(reference), *goal.usage(other)}
        own, theirs = goal.usage(reference, keys), goal.usage(other, keys)
        if own.keys() != theirs.keys() or not (
            has_strength(other) or _first_channel(other)[0] == _first_channel(reference)[0]
        ):
            out.warn(
                "allowance-without-share",
                f"There is no allowed share of {name!r}, whose loads or slope are not the reference's.",
            )
            continue

        def shared(share: float, own: Usage = own, theirs: Usage = theirs) -> Usage:
            return {key: (1 - share) * own[key] + share * theirs[key] for key in own}

        yield "share", name, shared, 1.0
