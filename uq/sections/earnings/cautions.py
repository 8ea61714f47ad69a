"""Where one share of the energy does not do justice to derating by plan."""

import numpy as np

from uq.arrays import Floats
from uq.availability.accounts import LOSSES, Lives
from uq.availability.farm import Farm
from uq.engine.run import Run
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
