"""What the turbines of a farm share."""

from typing import Any

from uq.engine.keys import Keys
from uq.engine.kinds import Share
from uq.engine.outline import gives_strength
from uq.sections.farm.schema import needs_a_farm


class FarmLife(Keys):
    """The answer for the whole farm. A study with a farm, loads and a strength has it by itself."""

    own_shares: dict[str, Share] = {}
    """For a variable of the limit state, the share of its logarithm's variance that each component draws on
    its own: `{ sn_constant = 0.5, "load_factors.stress" = 1 }`. It is 1 for `miner_sum`, else 0."""

    def own_share(self, name: str) -> float:
        return self.own_shares.get(name, 1.0 if name == "miner_sum" else 0.0)


def has_a_farm_life(study: dict[str, Any]) -> bool:
    has_farm = study.get("farm") is not None or needs_a_farm(study)
    return has_farm and study.get("loads") is not None and gives_strength(study)
