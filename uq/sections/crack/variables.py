"""Turns the study's uncertain inputs into the variables of a crack model."""

from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
from scipy.special import ndtri

from uq.arrays import Floats, ranks_of
from uq.engine.keys import Distribution, Link, Value
from uq.engine.run import Run
from uq.reliability.cracks.weld import Product
from uq.reliability.factors import Factor, smooth_logs
from uq.sampling.distributions import is_constant

_SAME_VARIABLE = 0.995  # a correlation


@dataclass
class Variables:
    """`of_input` is each uncertain input's variable; inputs that link to one origin have the same."""

    of_input: dict[str, str] = field(default_factory=dict)
    in_design: dict[str, str] = field(default_factory=dict)  # a variable's dotted key
    scores: dict[str, Floats] = field(default_factory=dict)  # of a variable that is known by its draws
    products: dict[str, Product] = field(default_factory=dict)  # of an input that is a distribution

    def given(self, run: Run, name: str, value: Value) -> Product:
        variable, times = name, 1.0
        if isinstance(value, Link):
            draws, variable = run.draw(value), value.origin
            source = (
                run.study.inputs.get(variable.removeprefix("inputs."))
                if variable.startswith("inputs.")
                else None
            )
            if not isinstance(source, Distribution) or value.times <= 0:
                found = self.drawn(variable, np.log(draws.clip(1e-300)))
                self.of_input |= dict.fromkeys([name] * bool(found.tables), variable)
                return found
            times, value = value.times, source
        if not isinstance(value, Distribution):
            return Product(float(np.log(value)))
        if is_constant(marginal := value.marginal()):
            return Product(float(np.log(times * marginal.getMean()[0])))
        self.of_input[name], self.in_design[variable] = variable, value.key
        product = Product(float(np.log(times)), {variable: Factor.of(name, "load", marginal).logs})
        self.products[name] = product
        return product

    def tabulated(self, name: str, logs: Floats) -> Product:
        return Product(0.0, {self.of_input.setdefault(name, name): logs})

    def drawn(self, name: str, logs: Floats, alike: tuple[str, ...] = ()) -> Product:
        """From the logarithms of its draws. It joins one of the variables `alike` that moves with it."""
        if np.ptp(logs) < 1e-9:
            return Product(float(logs[0]))
        scores = ndtri((ranks_of(logs) - 0.5) / len(logs))
        same = (one for one in alike if np.corrcoef(scores, self.scores[one])[0, 1] > _SAME_VARIABLE)
        name = next(same, name)
        self.scores.setdefault(name, scores)
        return Product(0.0, {name: smooth_logs(logs)})

    def root(self, run: Run, names: tuple[str, ...]) -> Floats:
        """The Cholesky factor of their scores' correlation."""
        matrix, keys = np.eye(len(names)), list(run.design.sources)
        for (i, first), (j, second) in combinations(enumerate(names), 2):
            pair = [self.in_design.get(name) for name in (first, second)]
            if pair[0] in keys and pair[1] in keys:
                matrix[i, j] = matrix[j, i] = run.design.normal_correlation[
                    keys.index(pair[0]), keys.index(pair[1])
                ]
            elif first in self.scores and second in self.scores:
                matrix[i, j] = matrix[j, i] = np.corrcoef(self.scores[first], self.scores[second])[0, 1] * (
                    1 - 1e-9
                )
        return np.linalg.cholesky(matrix).astype(float)
