"""When a crack model may lift a failure of the S-N check: only by the credit of its inspections."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from uq.arrays import Floats
from uq.life.assessed import AssessedComponent
from uq.life.checks import Check

_CALIBRATED = 0.15  # in beta; a calibrated model that is this near is taken as the S-N model itself


@dataclass(frozen=True, eq=False)
class CrackIndices:
    """A crack's reliability index at `ages`, on the basis of the S-N target; infinite where unresolved.

    `inspected` is the index with the inspections so far, if there are any, and `planned` that with each plan
    that keeps the crack's target.
    """

    ages: Floats
    uninspected: Floats
    inspected: Floats | None
    planned: Iterable[Floats]
    is_calibrated: bool


def with_credit(check: Check, one: AssessedComponent, now: float, crack: CrackIndices) -> Check:
    """Return a failed S-N check as it stands with the credit of the crack's inspections.

    The credit is what inspections add to the crack's own index. Where the crack model without any inspection
    is more hopeful than the S-N model, that hope is taken off again.
    """
    own = np.array([one.index(age, now)[0] for age in crack.ages])
    if not (short := own < one.target.beta).any():  # the failure lies before the crack's own years
        return check
    with np.errstate(invalid="ignore"):
        hope = np.maximum(crack.uninspected - own - _CALIBRATED * crack.is_calibrated, 0)[short]

        def holds(index: Floats) -> bool:
            return bool(np.all(index[short] - hope >= one.target.beta - 1e-9))

        if crack.inspected is not None and holds(crack.inspected):
            return replace(check, outcome="PASS", note="It holds by the credit of the inspections so far.")
        if any(map(holds, crack.planned)):
            return replace(check, outcome="ACTION NEEDED", note="It holds with the planned inspections.")
    if hope.any():
        note = "The crack model does not lift this: it is the more hopeful model even without inspections."
        return replace(check, note=note)
    return replace(check, note="The inspections of the crack do not make up for this.")
