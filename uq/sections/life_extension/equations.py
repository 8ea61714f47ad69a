"""The equations that the report lists."""

from collections.abc import Iterator

from uq.report.blocks import Equation
from uq.results.result import Result


def that_ran(result: Result) -> Iterator[Equation]:
    if "age_years" in result.given and result.given["target"][0] == "cumulative":
        yield Equation(
            "Failure probability from now",
            "P(t | survival) = (P(t) − P(age)) / (1 − P(age))",
            "The cumulative target is held against this.",
        )
