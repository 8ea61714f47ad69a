"""Drafts [site], for the wind or the ambient turbulence that neither the SCADA nor the layout gives."""

from collections.abc import Sequence

import numpy as np

from uq.io.units import conversion_factor
from uq.starter.columns import wind_columns
from uq.starter.draft import Draft
from uq.starter.farm.records import Records
from uq.starter.farm.reference import Series
from uq.starter.look import Look
from uq.starter.survey import WIND, Group
from uq.starter.wind import wind_of, write_assumed_site, write_site

_INTENSITY = 0.12


def mast_for(series: Sequence[Series], lacks_wind: bool, lacks_turbulence: bool) -> Series | None:
    """One that measures the turbulence goes before a longer one that does not."""
    turbulent = [one for one in series if "wind_std" in wind_of(one.look)]
    return next(iter([*turbulent, *series] if lacks_wind else turbulent if lacks_turbulence else []), None)


def write_farm_site(
    draft: Draft, mast: Series | None, scada: Records | None, lacks_wind: bool, lacks_turbulence: bool
) -> None:
    if mast:
        write_site(draft, [Group(WIND, mast.look, [file.path for file in mast.files])])
    elif lacks_wind:
        write_assumed_site(draft)
    elif lacks_turbulence:
        draft.table("[site]", "It gives the ambient turbulence, to which each turbine's wakes are added.")
        draft.comment("The section needs a mean wind, which only a turbine without a wind of its own takes.")
        draft.key("mean_wind_speed", _mean_wind(scada.look) if scada else 8.5)
    if lacks_turbulence and not (mast and "wind_std" in wind_of(mast.look)):
        draft.placeholder(
            f"No file gives the ambient turbulence, so its intensity is {_INTENSITY:.0%} at 15 m/s.",
            "Give your site's, or add a mast's file to `uq new --from`.",
        )
        draft.key("reference_intensity", _INTENSITY)


def _mean_wind(look: Look) -> float:
    at = wind_columns(look)[0]
    speeds = np.abs(np.asarray(look.numbers(at))) * conversion_factor(look.unit(at, "m/s") or "m/s", "m/s")
    plausible = speeds[speeds < 75]
    return max(round(float(plausible.mean()), 1), 1.0) if len(plausible) else 8.5
