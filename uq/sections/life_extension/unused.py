"""Its keys that have no effect in some studies."""

from uq.engine.run import Run
from uq.engine.section import Unused
from uq.sections.life_extension import LifeExtension


def without_effect(run: Run, keys: LifeExtension) -> Unused:
    if not run.has_strength:
        yield "assumed_load_factor", "there is no strength, and so no S-N life"
