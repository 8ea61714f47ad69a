"""How a crack grows once the corrosion protection has ended."""

from dataclasses import dataclass, replace

import numpy as np

from uq.errors import InputError
from uq.life.strengths import OnCurves
from uq.reliability.cracks.weld import Period
from uq.reliability.sn_curves import SNCurve, yearly_damage
from uq.sections.crack.schema import LaterLaw

_AROUND = np.linspace(-3, 3, 121)  # in ln of the factor on the ranges


@dataclass(frozen=True, eq=False)
class Protection:
    """It ends when a part is `years` old. Without a later law, the two S-N `curves` say what that does.

    `calibrated` is ln of the factor that a calibration has put on the ratio of their damage.
    """

    years: float
    curves: tuple[SNCurve, ...] = ()
    calibrated: float = 0.0

    def applied(self, periods: tuple[Period, ...], first_day: float) -> tuple[Period, ...]:
        end, found = first_day + self.years, []
        for period, until in zip(periods, [*(later.start for later in periods[1:]), np.inf], strict=True):
            if period.start < end:
                found.append(period)
            if until > end:
                found.append(self._unprotected(replace(period, start=max(period.start, end))))
        return tuple(found)

    def _unprotected(self, period: Period) -> Period:
        if not self.curves:
            return replace(period, is_later=True)
        logs = np.log(period.load.median) + _AROUND
        # A cut-off would make the ratio infinite, and a growth law has its own threshold.
        before, after = (
            yearly_damage(replace(curve, cut_off=0.0), period.spectrum, np.exp(logs)) + 1e-300
            for curve in self.curves
        )
        return replace(period, faster=np.array([logs, (np.log(after / before) + self.calibrated).clip(0)]))


def protection_of(law: LaterLaw | None, detail: OnCurves | None, is_its_own: bool) -> Protection | None:
    """A later law that is not a weld's own leaves alone a detail whose protection does not end."""
    of_detail = detail.change_age_years if detail else None
    if law is None:
        return Protection(of_detail, tuple(detail.curves)) if detail and of_detail else None
    if of_detail and law.change_age_years not in (None, of_detail):
        cause = f"the protection ends at age {of_detail:g} in {detail and detail.label}"
        raise InputError(cause, "Leave this age out.", at="crack.later_law.change_age_years")
    if (years := of_detail or law.change_age_years) is None and is_its_own:
        raise missing_age()
    return Protection(years) if years else None


def missing_age() -> InputError:
    remedy = "Give it, or give the detail a later_curve and change_age_years."
    return InputError("nothing says when the later law begins", remedy, at="crack.later_law.change_age_years")
