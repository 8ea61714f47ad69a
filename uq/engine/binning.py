"""Says how much the classes of a table of cycles can change its damage."""

from functools import partial

from uq.arrays import Floats
from uq.engine.run import Run
from uq.fatigue.matrices import binning_bounds

_NOTABLE = 0.15  # of the damage; 64 classes reach about half of this at m = 4


def state_binning_error(
    run: Run,
    what: str,
    ranges: Floats,
    counts: Floats,
    m: float,
    width: float,
    *,
    by_level: bool,
    stated: bool,
) -> None:
    """Between two levels, a range can be off by a whole class. Classes that are not `stated` were seen."""
    if not width:
        return
    least, most = binning_bounds(ranges, counts, width if by_level else width / 2, m)
    classes = f"are in classes of {width:.4g}" if stated else f"look like classes of {width:.4g}"
    (partial(run.out.warn, "coarse-classes") if stated and most - 1 > _NOTABLE else run.out.assume)(
        f"The cycles of {what} {classes}, and each counts as written. If that is the middle of its class, "
        f"the true damage at m = {m:g} lies between {least - 1:+.1%} and {most - 1:+.1%} of this."
    )
