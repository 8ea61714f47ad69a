"""Each method's plan for every weld that is due, and the campaigns that they are joined into."""

from dataclasses import replace
from functools import partial

import numpy as np

from uq.engine.library import models
from uq.engine.run import Run
from uq.life.crack_credit import Credit
from uq.reliability.cracks.campaigns import joined
from uq.reliability.cracks.inspections import Method
from uq.reliability.cracks.outlook import Aim, Outlook, YearlyTarget
from uq.reliability.cracks.planning import Plan, plan, with_follow_ups
from uq.reliability.cracks.weld import Weld
from uq.sections.crack.assessment import Cracks, on_workers
from uq.sections.crack.judging import index_so_far, index_with
from uq.sections.crack.places import Place, detection_of
from uq.sections.crack.schema import Crack, DetectionCurve

AS_LAST = "as last inspected"
_OF_THE_LIBRARY = ("dnv-good", "dnv-normal", "dnv-bad")


def methods_of(run: Run, crack: Crack) -> list[Method]:
    if crack.methods:
        return [
            Method(one.name, detection_of(one.detection, crack), one.sizing_error_mm) for one in crack.methods
        ]
    if used := [
        (one.age_years, detection_of(one.detection, crack)) for one in crack.inspections if one.detection
    ]:
        # Of one day's methods the coarsest, so that their order does not matter.
        return [Method(AS_LAST, max(used, key=lambda pair: (pair[0], pair[1].median))[1])]
    run.out.assume(
        "No inspection method is given, so the plans are for the curves of DNV-RP-C210, second-hand. "
        + models()[_OF_THE_LIBRARY[0]].scope
    )
    return [
        Method(name, detection_of(DetectionCurve(**models()[name].values), crack)) for name in _OF_THE_LIBRARY
    ]


def planned(run: Run, cracks: Cracks, credits: dict[Place, Credit]) -> Cracks:
    """One method serves all welds, as far as it keeps their targets: the one with the fewest visits."""
    cracks, plans = _for_credit(run, cracks, credits)
    plans |= _plans(run, cracks, [place for place in cracks.welds if place not in plans])
    if not (plans := dict(sorted(plans.items()))):
        return cracks
    methods = [own.method for own in next(iter(plans.values()))]
    known = {place: (cracks.welds[place], cracks.outlooks[place], cracks.aim(place)) for place in plans}

    def shortfall(place: Place, own: Plan) -> tuple[bool, bool]:
        """Whether it misses the crack's target, and whether it leaves a failed S-N check unmended."""
        credit = credits.get(place)
        return own.fails_in is not None, bool(
            credit and not credit.is_earned_by(index_with(run, cracks, place, own))
        )

    def cost(place: Place, own: Plan) -> tuple[int, ...]:
        repairs = sum(visit.action == "repair" for visit in own.visits)
        return *shortfall(place, own), -(own.fails_in or 0), repairs, len(own.visits)

    def in_all(at: int) -> tuple[object, ...]:
        sums = map(sum, zip(*(cost(place, own[at]) for place, own in plans.items()), strict=True))
        return *sums, methods[at].detection.median, methods[at].name

    usual = min(range(len(methods)), key=in_all)

    def best(place: Place, own: list[Plan]) -> Plan:
        return min(own, key=lambda one: (*shortfall(place, one), one is not own[usual], cost(place, one)))

    chosen = {place: best(place, own) for place, own in plans.items()}

    def again(place: Place, allowed: set[int]) -> Plan | None:
        old = chosen[place]
        new = plan(*known[place], old.method, cracks.years, allowed)
        return new if shortfall(place, new) <= shortfall(place, old) else None

    holding = {place: own for place, own in chosen.items() if own.fails_in is None}
    holding = joined(holding, again) if len(holding) > 1 else holding
    tasks = [(*known[place], own) for place, own in holding.items()]
    followed = on_workers(run, "Planning for repaired welds")(partial(_followed_up, cracks.years), tasks)
    return replace(cracks, plans=plans, chosen=chosen | dict(zip(holding, followed, strict=True)))


def _plans(run: Run, cracks: Cracks, places: list[Place]) -> dict[Place, list[Plan]]:
    """Return each method's plan, for those of the welds that are due."""
    if not (due := [place for place in places if cracks.due(place)[0] < cracks.years]):
        return {}
    tasks = [(cracks.welds[place], cracks.outlooks[place], cracks.aim(place)) for place in due]
    by_each = partial(_by_each_method, methods_of(run, cracks.model.keys), cracks.years)
    return dict(zip(due, on_workers(run, "Planning inspections")(by_each, tasks), strict=True))


def _for_credit(
    run: Run, cracks: Cracks, credits: dict[Place, Credit]
) -> tuple[Cracks, dict[Place, list[Plan]]]:
    """Raise the target of each weld whose visits can thereby make up for a failed S-N check."""
    raised: dict[Place, Aim] = {}
    for place, credit in credits.items():
        target, needed = cracks.target(place), credit.needed(cracks.outlooks[place].years)
        if (needed > target.beta).any() and not credit.is_earned_by(index_so_far(run, cracks, place)):
            raised[place] = YearlyTarget(target.basis, np.fmax(needed, target.beta))
    plans = {
        place: own
        for place, own in _plans(run, replace(cracks, raised=raised), list(raised)).items()
        if any(credits[place].is_earned_by(index_with(run, cracks, place, one)) for one in own)
    }
    if not plans:
        return cracks, plans
    return replace(cracks, raised={place: raised[place] for place in plans}).led_by_the_first_due(), plans


def _by_each_method(methods: list[Method], years: int, task: tuple[Weld, Outlook, Aim]) -> list[Plan]:
    return [plan(*task, method, years) for method in methods]


def _followed_up(years: int, task: tuple[Weld, Outlook, Aim, Plan]) -> Plan:
    return with_follow_ups(*task, years)
