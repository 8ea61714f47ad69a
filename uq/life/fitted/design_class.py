"""The conditions that a turbine was designed for, as a fitted response needs them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from uq.life.farm import FarmTurbine
from uq.life.fitted.nodes import SIGMA, WIND, Surroundings

STATED_BY_A_CLASS = (WIND, SIGMA, "shear", "density")
_ROWS_A_TURBINE = 2000


def class_surroundings(site: Surroundings, turbines: list[FarmTurbine]) -> Surroundings:
    """Return the site's own values of the inputs that a class does not state, such as a yaw error.

    The strength then does not depend on the range over which such an input happened to be simulated.
    """
    others = [name for name in site.inputs if name not in STATED_BY_A_CLASS]
    given = {name: curve for name, curve in site.given.items() if name in others}
    if heights := [one.hub_height for one in turbines if one.hub_height and "hub_height" in others]:
        given.setdefault("hub_height", np.array([[0.0], [np.median(heights)]]))
    recorded = sorted((one.recorded for one in turbines if one.recorded), key=lambda own: own.turbine)
    shown = [name for name in others if name not in given and recorded and recorded[0].has(name)]
    rows = (
        site.site.drop(columns=list(STATED_BY_A_CLASS[1:]), errors="ignore")
        if site.site is not None
        else None
    )
    if shown:
        frames = (pd.DataFrame({name: own.columns[name] for name in (WIND, *shown)}) for own in recorded)
        rows = pd.concat(frame.iloc[:: 1 + len(frame) // _ROWS_A_TURBINE].copy() for frame in frames)
    return replace(site, given=given, site=rows)
