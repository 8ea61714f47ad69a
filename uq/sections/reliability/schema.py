"""The stochastic model of Miner's limit state."""

from typing import Literal

from pydantic import Field

from uq.engine.kinds import Slope
from uq.engine.resistance_keys import ResistanceKeys


class Reliability(ResistanceKeys):
    """The detail fails when its damage, under the load times every load factor, reaches the Miner sum."""

    wohler_exponent: Slope | None = None
    """The S-N slope m, for a study with neither `[loads]` nor `[detail]`."""
    target_basis: Literal["annual", "cumulative"] = "annual"
    """Whether the target is for that year, given survival until then, or for the whole life."""
    method: Literal["auto", "closed form", "form", "sorm", "importance", "subset"] = "auto"
    """`"auto"` is the closed form where that is exact, numerical integration on a curve with a cut-off, and
    else FORM if sampling agrees with it."""
    horizon_years: int | None = Field(None, ge=1, le=400)
    """How far the curve of beta goes. By default twice the design life."""
