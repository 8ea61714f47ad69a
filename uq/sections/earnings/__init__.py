"""The simulated farm's energy and money over the timeline. It comes with `[availability]`."""

from uq.engine.keys import Keys
from uq.engine.section import Section


class NoKeys(Keys):
    """The earnings have nothing to set."""


EARNINGS: "Section[NoKeys, None]" = Section(
    NoKeys,
    needs=("availability", "history"),
    uses=("timeline",),
    implied_by=lambda study: study.get("availability") is not None,
)
