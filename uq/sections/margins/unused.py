"""Its keys that have no effect in some studies."""

from uq.engine.run import Run
from uq.engine.section import Unused
from uq.sections.loads import LOADS
from uq.sections.margins.schema import Factors, Margins


def without_effect(run: Run, keys: Margins) -> Unused:
    loads = run.keys_if_any(LOADS)
    names = {one.name for one in loads.channels} if loads else set()
    for key in Factors.model_fields if names else ():
        if names <= {one.name for one in keys.channels if key in one.model_fields_set}:
            yield key, "every channel has its own"
