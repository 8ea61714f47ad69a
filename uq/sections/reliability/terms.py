"""Sorts the study's inputs into the parts of a limit state."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from uq.arrays import Floats
from uq.engine.keys import Distribution, Link, Value, varying_inputs
from uq.engine.run import Run
from uq.life.uncertainty import StochasticModel, Variable
from uq.reliability.factors import SCORES, Factor, Side
from uq.sampling.distributions import is_constant


@dataclass(frozen=True)
class Term:
    """The factor (value / divisor) ** exponent on the ranges or on the life."""

    name: str
    side: Side
    value: Value
    exponent: float = 1.0
    divisor: float = 1.0
    table: Floats | None = None  # the factor's logarithm at SCORES; ln(value) is then its normal score

    @classmethod
    def about_its_mean(cls, run: Run, name: str, side: Side, value: Value, exponent: float = 1.0) -> "Term":
        """For an input whose mean is already in the nominal damage."""
        return cls(name, side, value, exponent, run.mean(value))

    def logs(self, run: Run) -> Floats:
        if self.table is not None:
            return np.interp(np.log(run.draw(self.value)), SCORES, self.table)
        return self.exponent * np.log(run.draw(self.value) / self.divisor)


def stochastic_model(run: Run, given: list[Term]) -> StochasticModel:
    """A term that is tied to an earlier stage is known only by its draws."""
    terms = [_resolved(run, term) for term in given]
    free = _independent_of_stages(run, [term for term in terms if _is_random(term)])
    variables = [
        Variable(term.name, term.side, term.logs(run), _factor(term), _distribution(term).key)
        if any(term is other for other in free)
        else Variable(term.name, term.side, term.logs(run))
        for term in terms
    ]
    return StochasticModel.of(variables, run.size, partial(_correlation, run))


def _distribution(term: Term) -> Distribution:
    assert isinstance(term.value, Distribution)
    return term.value


def _is_random(term: Term) -> bool:
    return isinstance(term.value, Distribution) and not is_constant(term.value.marginal())


def _resolved(run: Run, term: Term) -> Term:
    """A link to an input that nothing else uses is that input's own distribution."""
    link = term.value
    if not isinstance(link, Link):
        return term
    run.draw(link)  # refuses an unknown origin or a value out of range
    uses = Counter(other.origin for _, other in varying_inputs(run.study) if isinstance(other, Link))
    shared = (
        run.study.inputs.get(link.origin.removeprefix("inputs."))
        if link.origin.startswith("inputs.")
        else None
    )
    if shared is None or link.times <= 0 or (uses[link.origin] > 1 and isinstance(shared, Distribution)):
        return term
    return replace(term, value=shared, divisor=term.divisor / link.times)


def _independent_of_stages(run: Run, terms: list[Term]) -> list[Term]:
    keys = {_distribution(term).key for term in terms}
    while (
        tied := {key for pair in run.design.rank_correlations if not keys >= set(pair) for key in pair} & keys
    ):
        keys -= tied
    return [term for term in terms if _distribution(term).key in keys]


def _factor(term: Term) -> Factor:
    if term.table is not None:
        return Factor(term.name, term.side, term.table, False)
    return Factor.of(term.name, term.side, _distribution(term).marginal()).scaled(
        term.exponent, np.log(term.divisor)
    )


def _correlation(run: Run, keys: Sequence[str]) -> Floats:
    position = {key: index for index, key in enumerate(run.design.sources)}
    rows = [position.get(key) for key in keys]
    matrix = np.eye(len(keys))
    for i, first in enumerate(rows):
        for j, second in enumerate(rows):
            if first is not None and second is not None:
                matrix[i, j] = run.design.normal_correlation[first, second]
    return matrix
