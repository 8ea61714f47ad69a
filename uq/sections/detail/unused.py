"""Its keys that have no effect in some studies."""

from uq.engine.run import Run
from uq.engine.section import Unused
from uq.sections.detail import Detail


def without_effect(run: Run, keys: Detail) -> Unused:
    for name, curve in (("curve", keys.curve), ("later_curve", keys.later_curve)):
        if keys.thickness_mm is None:
            yield f"{name}.thickness_exponent {name}.reference_thickness_mm", "thickness_mm is not given"
        elif curve and not curve.thickness_exponent:
            yield f"{name}.reference_thickness_mm", "the curve has no thickness_exponent"
    if not any(curve.thickness_exponent for curve in (keys.curve, keys.later_curve) if curve):
        yield "thickness_mm", "the curve has no thickness_exponent"
    if keys.spectrum and keys.spectrum.ultimate is None:
        yield "spectrum.columns.mean", "there is no ultimate to correct for it"
    yield "later_curve.scatter", "the later curve keeps the scatter of the first"
