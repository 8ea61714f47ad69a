"""Carries a wind from the height at which it was given to a turbine's hub, by the power law."""

import numpy as np

from uq.engine.run import Run
from uq.errors import InputError
from uq.io.site_conditions import Stated
from uq.sections.site import SITE
from uq.sections.turbine import TURBINE

_USUAL_SHEAR = 0.2  # the normal wind profile of IEC 61400-1, second-hand


def to_the_hub(run: Run, one: Stated, height: float | None) -> float:
    """Return the wind at a turbine's hub over that at `height`; 1 if that is the hub's or is not known."""
    hub = one.hub_height or run.keys(TURBINE).hub_height
    if height is None or hub == height:
        return 1.0
    if hub is None:
        cause = f"the farm's wind is given at {height:g} m, and the height of the hub is not known"
        raise InputError(cause, "Give it.", at="turbine.hub_height")
    site = run.output_if_any(SITE)
    if one.shear is not None:
        weights = one.shares if one.shares is not None and len(one.shares) == len(one.shear) else None
        shear = float(np.average(one.shear, weights=weights))
    elif site and site.measured and site.measured.shear_exponent is not None:
        shear = float(np.median(site.measured.shear_exponent))
    else:
        shear = _USUAL_SHEAR
        run.out.warn(
            "shear-assumed",
            f"The wind at {height:g} m is carried to a hub at {hub:g} m with a shear exponent of {shear:g}, "
            "since nothing gives one. Give each turbine its shear in [farm].",
            size=abs(np.log(hub / height)),
        )
    run.out.assume(
        f"The wind given at {height:g} m is carried to each hub by the power law, with the turbine's mean "
        "shear. The turbulence intensity of a farm's file is taken to stay the same."
    )
    return float((hub / height) ** shear)


def site_to_the_hub(run: Run, one: Stated) -> float:
    """Return the same for the wind of `[site]`, which is that at `turbine.hub_height`."""
    return to_the_hub(run, one, run.keys(TURBINE).hub_height) if one.hub_height else 1.0
