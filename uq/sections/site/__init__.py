"""The site's wind, draw by draw."""

from typing import TYPE_CHECKING

from uq.engine.section import Section
from uq.sections.site.schema import Site

if TYPE_CHECKING:
    from uq.sections.site.state import SiteDraws

SITE: "Section[Site, SiteDraws]" = Section(
    Site, "evidence", needs=("anemometer",), reads=("turbine", "design"),
    sources={"*": "site"},
    links="`site.mean_wind_speed`, `.weibull_scale`, `.weibull_shape`, `.annual_energy_mwh`",
)  # fmt: skip
