"""What the reliability hands to later stages: the assessment, and the keys behind each component."""

from dataclasses import dataclass
from functools import cached_property

from uq.life.assessed import AssessedComponent
from uq.life.assessment import Assessment, Key
from uq.sections.detail import Detail
from uq.sections.reliability.schema import Reliability
from uq.sections.reliability.terms import Term


@dataclass(frozen=True, eq=False)
class Origin:
    """The keys that a component was made of. `of_strength` are the terms that its strength brings."""

    keys: Reliability
    terms: list[Term]
    of_strength: list[Term]
    detail: Detail | None = None


@dataclass(frozen=True, eq=False)
class Structure:
    """Without a strength, each limit state is that of a design with no safety factor.

    `unassessed` names the loads that have no strength.
    """

    assessment: Assessment
    origins: dict[Key, Origin]
    has_strength: bool
    unassessed: list[str]

    @cached_property
    def governing(self) -> AssessedComponent:
        """Without a strength, the channel that needs the largest factor, on its most loaded turbine."""
        if self.has_strength:
            return self.assessment.governing
        components = sorted(
            self.assessment.components, key=lambda one: (one.sampled.usage(1.0).mean(), one.key)
        )
        most_loaded = sorted({one.channel: one for one in components}.values(), key=lambda one: one.key)
        if len(most_loaded) == 1:
            return most_loaded[0]
        return max(most_loaded, key=_needed_factor)


def _needed_factor(one: AssessedComponent) -> float:
    return one.choose.for_a_table(one.sampled.limit_state).calibrate(one.target)[0].safety_factor
