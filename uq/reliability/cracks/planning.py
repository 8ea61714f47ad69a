"""When to visit one weld: as late as the target allows. A known crack is monitored, and then repaired."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from uq.reliability.calibration import Target
from uq.reliability.cracks.inspections import Method
from uq.reliability.cracks.outlook import Chances, Outlook
from uq.reliability.cracks.weld import Weld

Action = Literal["inspect", "monitor", "repair"]
# The chances that a reading stays below the depth at which to act, from the one that is tried first.
_READINGS = (0.95, 0.9, 0.8, 0.7, 0.6, 0.5)
_LEAST_CHANCE = 0.5  # monitoring gives way to a repair once it has likelier than not called for one
_FLAW_SHIFT, _FLAW_SPREAD = 0.5, 1.3  # new flaws are drawn towards the large ones, and weighed back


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

    `chances` are those of each year until then.
    """

    method: Method
    visits: list[Visit]
    fails_in: int | None
    chances: Chances

    @property
    def years(self) -> list[int]:
        return [visit.year for visit in self.visits]

    @property
    def as_assumed(self) -> float:
        """The chance that every visit has the outcome which the plan goes on from."""
        return float(np.prod([visit.chance for visit in self.visits]))


def years_within(chances: Chances, target: Target, after: int = 0) -> tuple[int, bool]:
    """The last year from now that keeps the target, and whether Monte Carlo error could make it another."""

    def last(errors: float) -> int:
        lost = (chances.probability + errors * chances.error)[after:] > ndtr(-target.beta)
        return after + int(lost.argmax()) if lost.any() else len(chances.probability)

    return last(0), last(-2) != last(2)


def plan(
    weld: Weld, outlook: Outlook, target: Target, method: Method, years: int,
    allowed: Collection[int] | None = None,
) -> Plan:  # fmt: skip
    """Until so many `years` from now, perhaps with visits only in the `allowed` ones.

    A cumulative target counts from the latest visit.
    """
    visits: list[Visit] = []
    is_known = any(one.found for one in weld.since_repair)
    fails_in, pieces, start, own = None, [], 0, outlook.by_year(target.basis)
    worst = own  # after a reading, the chances of the deepest crack that is left in place
    while True:
        due, is_close = years_within(worst, target, start)
        options = [at for at in range(start + bool(visits), due + 1) if allowed is None or at in allowed]
        until = years if due >= years else options[-1] if options else due + 1
        pieces.append([part[start:until] for part in (own.probability, own.error, own.resolved)])
        if due >= years or not options:
            fails_in = None if due >= years else until
            break
        before, start = outlook.weights.sum(), until
        is_known &= weld.successor is None or outlook.age + start < weld.successor.born
        still_there = float(np.prod([visit.chance for visit in visits]))
        action: Action = "repair" if is_known else "inspect"
        reading = _monitored(weld, outlook, target, method, start, still_there) if is_known else None
        if reading:
            action, (depth, outlook, worst) = "monitor", reading
        elif is_known:
            outlook, is_known = _repaired(weld, outlook, start), False
        else:
            outlook = outlook.nothing_found(start, method.detection)
        own = outlook.by_year(target.basis)
        worst, chance = worst if reading else own, min(outlook.weights.sum() / max(before, 1e-300), 1.0)
        visits.append(Visit(start, action, chance, depth if reading else np.nan, is_close and start == due))
    return Plan(method, visits, fails_in, Chances(*map(np.concatenate, zip(*pieces, strict=True))))


def _monitored(
    weld: Weld, outlook: Outlook, target: Target, method: Method, year: int, still_there: float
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


def _repaired(weld: Weld, outlook: Outlook, year: int) -> Outlook:
    """A new flaw starts, under the stresses and the growth law that the evidence has shown."""
    age, flaw, rng = outlook.age + year, weld.flaws[-1], np.random.default_rng(year)
    scores, weights = outlook.points @ weld.root.T, outlook.given(year).weights
    total = weights.sum()
    for name in dict.fromkeys(name for own in flaw for name in own.tables):
        drawn = normal = rng.standard_normal(len(scores))
        if name in flaw.depth.tables:
            drawn = _FLAW_SHIFT + _FLAW_SPREAD * normal
            weights = weights * np.exp((normal**2 - drawn**2) / 2)
        scores[:, weld.variables.index(name)] = drawn
    ages = outlook.age + np.arange(outlook.years + 1.0)
    grown = weld.repaired_at(age).grow_at_scores(scores, ages, outlook.years + 1)
    return replace(
        outlook,
        log_depths=grown.log_depths.astype(np.float16),
        weights=weights * total / max(weights.sum(), 1e-300),
        hiding=weld.hiding(scores),
    ).with_lives(grown.lives)
