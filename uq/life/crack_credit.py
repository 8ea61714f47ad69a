"""When a crack model may lift a failure of the S-N check: only by the credit of its inspections."""

from dataclasses import dataclass, replace

import numpy as np

from uq.arrays import Floats, Mask
from uq.life.assessed import AssessedComponent
from uq.life.checks import Check

_CALIBRATED = 0.15  # in beta; a calibrated model that is this near is taken as the S-N model itself


@dataclass(frozen=True, eq=False)
class Credit:
    """What a crack's inspections must make up for in a failed S-N check.

    The credit is what inspections add to the crack's own index. Where the crack model without any inspection
    is more hopeful than the S-N model, that `hope` is taken off again. `short` marks the years in which the
    S-N index is below its target.
    """

    check: Check
    short: Mask
    hope: Floats

    @classmethod
    def of(
        cls, check: Check, one: AssessedComponent, now: float, ages: Floats, uninspected: Floats,
        is_calibrated: bool,
    ) -> "Credit":  # fmt: skip
        """`uninspected` is the crack's index at `ages`, on the basis of the S-N target."""
        own = np.array([one.index(age, now)[0] for age in ages])
        short = own < one.target.beta
        with np.errstate(invalid="ignore"):
            return cls(check, short, np.maximum(uninspected - own - _CALIBRATED * is_calibrated, 0)[short])

    def needed(self, years: int) -> Floats:
        """Return the crack's index that makes up for the failure, in each of so many years."""
        index = np.full(years, -np.inf)
        index[np.flatnonzero(self.short)] = self.check.limit + self.hope
        return index

    def is_earned_by(self, index: Floats | None) -> bool:
        """Whether a crack with this index in each year makes up for the failure."""
        if index is None or not self.short.any():  # the failure may lie before the crack's own years
            return False
        with np.errstate(invalid="ignore"):
            return bool(np.all(index[self.short] - self.hope >= self.check.limit - 1e-9))

    def judged(self, inspected: Floats | None, planned: Floats | None) -> Check:
        """Return the check, given the crack's index with the inspections so far, and with those planned."""
        check = self.check
        if not self.short.any():
            return check
        if self.is_earned_by(inspected):
            return replace(check, outcome="PASS", note="It holds by the credit of the inspections so far.")
        if self.is_earned_by(planned):
            return replace(check, outcome="ACTION NEEDED", note="It holds with the planned inspections.")
        if self.hope.any():
            note = (
                "The crack model does not lift this: it is the more hopeful model even without inspections."
            )
            return replace(check, note=note)
        return replace(check, note="The inspections of the crack do not make up for this.")
