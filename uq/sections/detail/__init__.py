"""A structural detail that gives its own stress ranges. A channel's detail has the same keys."""

from typing import TYPE_CHECKING

from uq.engine.section import Section
from uq.sections.detail.schema import Detail

if TYPE_CHECKING:
    from uq.reliability.sn_curves import CountedSpectrum, WeibullSpectrum

DETAIL: "Section[Detail, CountedSpectrum | WeibullSpectrum]" = Section(
    Detail, "answer", reads=("design",),
    sources={"stress_concentration": "load model", "weibull.*": "load model", "*": "resistance"},
)  # fmt: skip
