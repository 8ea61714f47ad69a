"""The stress ranges that a detail gives itself. Its damage is found with every other load's."""

from uq.engine.run import Run
from uq.errors import InputError
from uq.reliability.sn_curves import CountedSpectrum, WeibullSpectrum
from uq.sections.design import design_of
from uq.sections.detail import DETAIL, Detail
from uq.sections.detail.tables import table_spectrum


def check(run: Run, detail: Detail) -> None:
    own_ranges = detail.weibull or detail.spectrum
    if bool(own_ranges) == run.has("loads"):
        cause = "the ranges are given twice" if own_ranges else "the detail has no ranges"
        raise InputError(cause, "Give one of detail.weibull, detail.spectrum and [loads].")
    if design_of(run).safety_factor is not None and not design_of(run).iec_class:
        raise InputError("[detail] already gives the strength", "Keep only life_years here.", at="[design]")
    if detail.spectrum:
        table_spectrum(run, detail, detail.spectrum)


@DETAIL.gives
def sample(run: Run, detail: Detail) -> CountedSpectrum | WeibullSpectrum:
    """The scatter of a Weibull law's scale and count is among the variables of the limit state."""
    if (law := detail.weibull) is not None:
        return WeibullSpectrum(law.shape, run.mean(law.scale_mpa), run.mean(law.cycles_per_year))
    assert detail.spectrum is not None
    return table_spectrum(run, detail, detail.spectrum)


def report(run: Run, detail: Detail, _: object) -> None:
    if detail.spectrum:
        run.out.assume("The counted spectrum is taken as certain, and as that of every year.")
