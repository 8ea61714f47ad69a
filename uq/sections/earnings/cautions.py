"""Where the periods' one share of the energy does not do justice to the simulation."""

import numpy as np

from uq.arrays import Floats
from uq.availability.accounts import LOSSES, Lives
from uq.availability.farm import Farm
from uq.engine.run import Run
from uq.life.timeline import spans_of
from uq.sections.availability import AVAILABILITY
from uq.sections.history import HISTORY


def warn_of_derating(run: Run, farm: Farm, lives: Lives, kept: Floats) -> None:
    """`lives` are those before the plan, which leaves the share `kept` of their energy."""
    history = run.output_if_any(HISTORY)
    if not (history and any(one.derated for own in history.periods.values() for one in own)):
        return
    share, losses = float(kept.mean()), dict(zip(LOSSES, lives.losses.mean(axis=0), strict=True))
    has_limits = any(np.any(task.output[1] < 1) for task in farm.failures if not task.on_plant)
    limited = (
        losses["limited by the plant"] + has_limits * losses["turbines derated"]
    ) / lives.net_kwh.mean()
    if (most := min(limited, (1 - share) / max(share, 1e-9))) > 0.001:
        run.out.warn(
            "derating-overlaps",
            "Derating by plan and the faults that limit the power each take their full share, although both "
            f"cut the same peaks. So the energy and the revenue may be up to {most:.1%} higher than stated.",
            size=most,
        )
    if own := [repr(kind.name) for kind in farm.types if kind.power_curve is not None]:
        run.out.warn(
            "derating-of-types",
            "Derating takes the share of the energy that it takes under turbine.power_curve, also from "
            f"{', '.join(own)}, whose curve is another. Run each type as a study of its own.",
        )


def warn_of_stated_downtime(run: Run, lives: Lives) -> None:
    """A period's downtime is all its downtime, whatever a scenario does for the availability."""
    history, before = run.output_if_any(HISTORY), run.past and run.past.output_if_any(AVAILABILITY)
    if not (history and before) or abs(lives.availability.mean() - before.lives.availability.mean()) < 0.001:
        return
    coming = (span for name in history.periods for span in spans_of(run.timeline, name) if not span.is_past)
    shares = (own.downtime_share for span in coming for _, own in span.operations)
    stated = [
        run.mean(one) for one in shares if getattr(one, "origin", "") != "availability.standstill_share"
    ]
    if max(stated, default=0.0) > 1 - max(lives.availability.mean(), before.lives.availability.mean()):
        run.out.warn(
            "downtime-hides-change",
            "A period to come states a downtime_share, which is all its downtime. So the change in the "
            "simulated availability does not reach the energy and the money in full. End that period at the "
            "present, or link its share to availability.standstill_share.",
        )
