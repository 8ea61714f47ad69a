"""Drafts [site], for the wind or the ambient turbulence that neither the SCADA nor the layout gives."""

from collections.abc import Sequence

from uq.starter.draft import Draft
from uq.starter.farm.reference import Series
from uq.starter.survey import WIND, Group
from uq.starter.wind import wind_of, write_assumed_site, write_site

_INTENSITY = 0.12


def mast_for(series: Sequence[Series], lacks_wind: bool, lacks_turbulence: bool) -> Series | None:
    """One that measures the turbulence goes before a longer one that does not."""
    turbulent = [one for one in series if "wind_std" in wind_of(one.look)]
    return next(iter([*turbulent, *series] if lacks_wind else turbulent if lacks_turbulence else []), None)


def write_farm_site(draft: Draft, mast: Series | None, lacks_wind: bool, lacks_turbulence: bool) -> None:
    if mast:
        write_site(draft, [Group(WIND, mast.look, [file.path for file in mast.files])])
    elif lacks_wind:
        write_assumed_site(draft)
    elif lacks_turbulence:
        draft.table("[site]", "It gives the ambient turbulence, to which each turbine's wakes are added.")
    if lacks_turbulence and not (mast and "wind_std" in wind_of(mast.look)):
        draft.placeholder(
            f"No file gives the ambient turbulence, so its intensity is {_INTENSITY:.0%} at 15 m/s.",
            "Give your site's, or add a mast's file to `uq new --from`.",
        )
        draft.key("reference_intensity", _INTENSITY)
