"""Joins the plans of many welds into as few campaigns as cost no further inspection."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from typing import TypeVar

from uq.reliability.cracks.planning import Plan

Weld = TypeVar("Weld", bound=Hashable)


def joined(plans: Mapping[Weld, Plan], again: Callable[[Weld, set[int]], Plan | None]) -> dict[Weld, Plan]:
    """Give up each campaign whose welds can all be visited in earlier ones, with no more visits than before.

    `again` plans a weld for some years only, and gives None if that does not keep its target.
    """
    found = dict(plans)
    sizes = Counter(year for own in plans.values() for year in own.years)
    for year in sorted(sizes, key=lambda one: (sizes[one], -one)):
        others = {at for own in found.values() for at in own.years} - {year}
        moved = {}
        for weld in (weld for weld, own in found.items() if year in own.years):
            new = again(weld, others)
            if new is None or not _is_no_more_work(new, found[weld]):
                break
            moved[weld] = new
        else:
            found |= moved
    return found


def _is_no_more_work(new: Plan, old: Plan) -> bool:
    repairs = [sum(visit.action == "repair" for visit in own.visits) for own in (new, old)]
    return len(new.visits) <= len(old.visits) and repairs[0] <= repairs[1]
