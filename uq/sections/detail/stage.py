"""Checks a detail. Its damage is found with every other load's, by [reliability]."""

from uq.engine.run import Run
from uq.errors import InputError
from uq.reliability.sn_curves import CountedSpectrum
from uq.sections.design import DESIGN
from uq.sections.detail import DETAIL, Detail
from uq.sections.detail.curves import curves_of
from uq.sections.detail.tables import table_spectrum
from uq.sections.loads import LOADS
from uq.sections.reliability import RELIABILITY


def check(run: Run, detail: Detail) -> None:
    design = run.keys_if_any(DESIGN)
    own_ranges = detail.weibull or detail.spectrum
    if bool(own_ranges) == bool(run.keys_if_any(LOADS)):
        cause = "the ranges are given twice" if own_ranges else "the detail has no ranges"
        raise InputError(cause, "Give one of detail.weibull, detail.spectrum and [loads].")
    if design is not None and design.has_strength and not (design.iec_class and design.del_1hz is None):
        raise InputError("[detail] already gives the strength", "Keep only life_years here.", at="[design]")
    if (loads := run.keys_if_any(LOADS)) and loads.channels and loads.channels[0].has_strength:
        if loads.channels[0].detail:
            cause = "[detail] is that of the first channel, which has one of its own"
            raise InputError(cause, "Keep one of them.", at=f"loads.channels.{loads.channels[0].name}")
        run.out.warn(
            "key-without-effect",
            f"The design DEL of {loads.channels[0].name} has no effect on its life, "
            "which is that of [detail].",
        )
    sample(run, detail)
    if not detail.curve.from_tests:
        curves_of(detail, run.keys(RELIABILITY), "detail")


@DETAIL.gives
def sample(run: Run, detail: Detail) -> CountedSpectrum | None:
    return table_spectrum(run, detail, detail.spectrum) if detail.spectrum else None


def report(run: Run, detail: Detail, counted: CountedSpectrum | None) -> None:
    if counted is not None:
        run.out.assume("The counted spectrum is taken as certain, and as that of every year.")
