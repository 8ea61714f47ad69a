"""Inspections that the crack model cannot explain, or only just."""

from functools import partial

import numpy as np

from uq.engine.run import Run
from uq.errors import InputError
from uq.reliability.cracks.outlook import Outlook
from uq.reliability.cracks.updating import update
from uq.reliability.cracks.weld import Weld
from uq.sections.crack.places import Place

_NEXT_TO_IMPOSSIBLE, _SURPRISING = 1e-4, 1e-3


def doubt(run: Run, text: str) -> None:
    """A caution about the evidence, on which no verdict may then pass."""
    run.out.warn("crack-evidence-in-doubt", text)
    run.out.given["crack_evidence_in_doubt"] = True


def evidence_holds(run: Run, welds: dict[Place, Weld], outlooks: dict[Place, Outlook]) -> bool:
    """Whether the updated probabilities can be given."""
    if any(np.isneginf(one.log_evidence) for one in outlooks.values()):
        alone = (
            place
            for place, weld in welds.items()
            if np.isneginf(update([weld], 0, 1, 1, 2**10)[0].log_evidence)
        )
        place = next(alone, None)
        raise InputError(
            f"the evidence on {place.name if place else 'the welds together'} is impossible in this "
            "model: "
            f"no crack both stands until age {next(iter(welds.values())).age:g} and gives the outcomes. "
            "An inspection may be after the failure that the model predicts",
            "Check the ages, and the units of the depths, the stresses and paris_c.",
            at="crack.inspections",
        )
    place = min(outlooks, key=lambda one: outlooks[one].plausibility)
    oddest, name = outlooks[place], place.name
    if not all(one.is_reliable for one in outlooks.values()):
        run.out.warn(
            "crack-evidence-unexplained",
            "Too few sampled cracks explain the evidence, so no probability and no plan is given. "
            "Either it is next "
            f"to impossible in this model (the oddest is that on {name}), or a sizing error is too small. "
            "Check the inspections, the stresses and the scatter of the inputs.",
        )
        return False
    if oddest.plausibility < _SURPRISING:
        grave, fit = oddest.plausibility < _NEXT_TO_IMPOSSIBLE, oddest.fits.min(initial=1.0)
        (partial(doubt, run) if grave else partial(run.out.warn, "crack-evidence-surprising"))(
            f"The evidence on {name} (its inspections, and standing until age {oddest.age:g}) is "
            f"{'next to impossible' if grave else 'surprising'} in this model. "
            f"To explain it the inputs must lie {oddest.shift:.1f} standard deviations from their medians"
            + (f", and even then one outcome has a likelihood of {fit:.0e}. " if fit < 0.01 else ". ")
            + "Doubt the model or the record before you trust the updated results."
        )
    return True
