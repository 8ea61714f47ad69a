"""The keys of `[design]` that have no effect in some studies."""

from uq.engine.run import Run
from uq.engine.section import Unused
from uq.sections.crack import CRACK
from uq.sections.design import Design
from uq.sections.loads import LOADS
from uq.sections.reliability import RELIABILITY


def without_effect(run: Run, keys: Design) -> Unused:
    loads = run.keys_if_any(LOADS)
    if loads and loads.channels and all(channel.has_strength for channel in loads.channels):
        yield "safety_factor", "every channel has a strength of its own"
    if not loads:
        yield "iec_class", "there are no loads"
    if not (loads or run.keys_if_any(RELIABILITY) or run.keys_if_any(CRACK)):
        yield "life_years", "there are neither loads nor a limit state"
