"""Its keys that have no effect in some studies."""

import glob

from uq.engine.run import Run
from uq.engine.section import Unused
from uq.sections.crack import Crack
from uq.sections.loads import LOADS


def without_effect(run: Run, keys: Crack) -> Unused:
    has_loads = keys.stress_range_mpa is None and run.keys_if_any(LOADS) is not None
    every = {weld.name: keys.of_weld(weld.name) for weld in keys.welds}
    if not any(own.weld_toe for own in (keys, *every.values())):
        yield "aspect_ratio", "only a crack at a weld_toe has a length"
    for name in (glob.escape(name).replace(" ", "?") for name, own in every.items() if own.weld_toe is None):
        yield f"welds.{name}.aspect_ratio", "only a crack at a weld_toe has a length"
    if not any(one.found and not one.repaired for one in keys.inspections):
        yield "methods.*.sizing_error_mm", "there is no known crack to monitor"
    if not has_loads:
        yield "channel welds.*.channel inspections.*.channel", "the crack's stresses do not come from [loads]"
        if len(keys.welds) < 2 and not run.has("loads"):
            yield "shared", "there is only one weld"
