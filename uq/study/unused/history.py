"""The keys of `[history]` that have no effect in some studies."""

import glob

from uq.engine.run import Run
from uq.engine.section import Unused
from uq.sections.crack import CRACK
from uq.sections.farm_life import FARM_LIFE
from uq.sections.history import History


def without_effect(run: Run, keys: History) -> Unused:
    if run.keys_if_any(CRACK):  # it dates its inspections, and has a life of its own
        return
    is_dated = (
        any(one.date for one in keys.replacements) or bool(keys.periods) or run.timeline.age_years is not None
    )
    if not (is_dated or run.keys_if_any(FARM_LIFE)):
        yield "commissioned", "nothing in the study has an age"
    if not run.has_strength:
        yield "replacements", "there is no strength, and so no life"
    later = [period for period in keys.periods if period.from_age != 0 or period.turbines]
    if not run.has_strength and (later or not run.has("loads")):
        for period in later if len(later) < len(keys.periods) and run.has("loads") else [None]:
            name = f".{glob.escape(period.name).replace(' ', '?')}" if period else ""
            yield f"periods{name}", "there is no strength, and so no life"
