"""When to visit one weld: as late as the target allows. A known crack is monitored, and then repaired."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from uq.arrays import Floats
from uq.reliability.cracks.inspections import Method
from uq.reliability.cracks.outlook import Aim, Chances, Outlook
from uq.reliability.cracks.repairs import follow_ups, weighed, with_new_flaws
from uq.reliability.cracks.weld import Weld

Action = Literal["inspect", "monitor", "repair"]
# The chances that a reading stays below the depth at which to act, from the one that is tried first.
_READINGS = (0.95, 0.9, 0.8, 0.7, 0.6, 0.5)
_LEAST_CHANCE = 0.5  # monitoring gives way to a repair once it has likelier than not called for one


@dataclass(frozen=True)
class Visit:
    """`chance` is that of the outcome which the plan goes on from, given those before: nothing is found, or
    the crack reads less than `act_at` mm. Monte Carlo error could move a visit that `is_close`."""

    year: int
    action: Action
    chance: float
    act_at: float = np.nan
    is_close: bool = False


@dataclass(frozen=True, eq=False)
class Plan:
    """Years count from now. `fails_in` is the first that is below the target even just after a visit.

    `chances` are those of each year until then. A weld that has had a repair which the plan does not assume
    is also inspected in the years of `follow_ups`, which may not be enough.
    """

    method: Method
    visits: list[Visit]
    fails_in: int | None
    chances: Chances
    follow_ups: Sequence[int] = ()
    follow_ups_suffice: bool = True

    @property
    def years(self) -> list[int]:
        return [visit.year for visit in self.visits]

    @property
    def as_assumed(self) -> float:
        """The chance that every visit has the outcome which the plan goes on from."""
        return float(np.prod([visit.chance for visit in self.visits]))


def years_within(chances: Chances, target: Aim, after: int = 0) -> tuple[int, int]:
    """The last year from now that keeps the target, and by how many years Monte Carlo error could move it."""

    def last(errors: float) -> int:
        lost = (chances.probability + errors * chances.error > ndtr(-target.beta))[after:]
        return after + int(lost.argmax()) if lost.any() else len(chances.probability)

    return last(0), max(last(-2) - last(0), last(0) - last(2))


def plan(
    weld: Weld, outlook: Outlook, target: Aim, method: Method, years: int,
    allowed: Collection[int] | None = None,
) -> Plan:  # fmt: skip
    """Until so many `years` from now, perhaps with visits only in the `allowed` ones.

    A cumulative target counts from the latest visit.
    """
    return _walk(weld, outlook, target, method, years, allowed)[0]


def with_follow_ups(weld: Weld, outlook: Outlook, target: Aim, planned: Plan, years: int) -> Plan:
    """The same plan, with the further visits of a weld in which it finds and repairs a crack."""
    repaired = _walk(weld, outlook, target, planned.method, years, planned.years)[1]
    more, suffice = follow_ups(weld, outlook, target, planned.method.detection, repaired, years)
    return replace(planned, follow_ups=more, follow_ups_suffice=suffice)


def _walk(
    weld: Weld, outlook: Outlook, target: Aim, method: Method, years: int, allowed: Collection[int] | None
) -> tuple[Plan, dict[int, Floats]]:
    """The plan, and by the year of each visit the weights of the welds that leave it with a repair."""
    visits, repaired, is_known = (
        list[Visit](),
        dict[int, Floats](),
        any(one.found for one in weld.since_repair),
    )
    pieces, start, own = [], 0, outlook.by_year(target.basis)
    worst = own  # after a reading, the chances of the deepest crack that is left in place
    while True:
        due, doubt = years_within(worst, target, start)
        options = [at for at in range(start + bool(visits), due + 1) if allowed is None or at in allowed]
        until = years if due >= years else options[-1] if options else due + 1
        pieces.append([part[start:until] for part in (own.probability, own.error, own.resolved)])
        if due >= years or not options:
            chances = Chances(*map(np.concatenate, zip(*pieces, strict=True)))
            return Plan(method, visits, None if due >= years else until, chances), repaired
        before, start, standing = outlook.weights.sum(), until, outlook.given(until)
        is_known &= weld.successor is None or outlook.age + start < weld.successor.born
        still_there = float(np.prod([visit.chance for visit in visits]))
        reading = _monitored(weld, outlook, target, method, start, still_there) if is_known else None
        action: Action = "monitor" if reading else "repair" if is_known else "inspect"
        if reading:
            depth, outlook, worst = reading
        elif is_known:
            outlook, is_known = weighed(with_new_flaws(weld, outlook, start), standing.weights), False
        else:
            outlook = outlook.nothing_found(start, method.detection)
        repaired[start] = (standing.weights - outlook.weights) * (action != "repair")
        own = outlook.by_year(target.basis)
        worst, chance = worst if reading else own, min(outlook.weights.sum() / max(before, 1e-300), 1.0)
        visits.append(Visit(start, action, chance, depth if reading else np.nan, doubt > 0 and start == due))


def _monitored(
    weld: Weld, outlook: Outlook, target: Aim, method: Method, year: int, still_there: float
) -> tuple[float, Outlook, Chances] | None:
    """The depth at which to act, the outlook after a reading below it, and the chances after one just at it.

    None if the crack is better repaired.
    """
    sized = [one for one in weld.since_repair if one.depth is not None]
    error = method.sizing_error or (sized[-1].sizing_error if sized else None)
    # A second reading on the day of the last would repeat its error.
    if error is None or (sized and outlook.age + year - sized[-1].age < 0.5):
        return None
    standing, depths = outlook.given(year), outlook.depths(year)
    weights = standing.weights / standing.weights.sum()
    for chance in (one for one in _READINGS if one * still_there >= _LEAST_CHANCE):
        reach = depths.max() + 5 * error
        depth = brentq(
            lambda at, p=chance: weights @ ndtr((at - depths) / error) - p, -reach, reach, xtol=1e-3
        )
        # An inspector is given a tenth of a millimetre.
        depth = np.floor(10 * depth) / 10
        worst = standing.given(year, np.exp(-(((depth - depths) / error) ** 2) / 2)).by_year(target.basis)
        if depth > 0 and years_within(worst, target, year)[0] > year:
            return float(depth), standing.given(year, ndtr((depth - depths) / error)), worst
    return None
