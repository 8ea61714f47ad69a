"""Its keys that have no effect in some studies."""

from uq.engine.run import Run
from uq.engine.section import Unused
from uq.sections.crack import Crack
from uq.sections.loads import LOADS


def without_effect(run: Run, keys: Crack) -> Unused:
    has_loads = keys.stress_range_mpa is None and run.keys_if_any(LOADS) is not None
    if keys.weld_toe is None:
        yield "aspect_ratio", "only a crack at a weld_toe has a length"
    if not has_loads:
        yield "channel", "the crack's stresses do not come from [loads]"
        if len(keys.welds) < 2:
            yield "shared", "there is only one weld"
