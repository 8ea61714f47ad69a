"""The equations that the report lists."""

from collections.abc import Iterator

from uq.report.blocks import Equation
from uq.results.result import Result


def that_ran(result: Result) -> Iterator[Equation]:
    if "margins" in result.tables:
        yield Equation(
            "Deterministic check",
            "DFF × D(t, γ_f γ_m S) ≤ 1",
            "D is the Miner sum of the nominal loads on the characteristic curve, or against the design DEL, "
            "until the design life or the planned end t. Every range S is raised by the load factor γ_f "
            "and the material factor γ_m, and DFF is the design fatigue factor.",
        )
