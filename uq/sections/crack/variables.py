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
_COPY = ", anew for "  # between the name of a variable and that of the flaw or the part which draws it anew


def anew(name: str, of: str) -> str:
    return f"{name}{_COPY}{of}"


@dataclass
class Variables:
    """A variable is named by its input's dotted key. Inputs that link to one origin have the same."""

    inputs: dict[str, list[str]] = field(default_factory=dict)  # the names of each variable's inputs
    in_design: dict[str, Distribution] = field(default_factory=dict)
    scores: dict[str, Floats] = field(default_factory=dict)  # of a variable that is known by its draws
    products: dict[str, Product] = field(default_factory=dict)  # of a variable that is one input's
    _tables: dict[int, tuple[Distribution, Product]] = field(default_factory=dict)

    @property
    def input_names(self) -> list[str]:
        return list(dict.fromkeys(name for names in self.inputs.values() for name in names))

    def name_of(self, variable: str) -> str:
        """Return what a table calls it."""
        original, copy, of = variable.partition(_COPY)
        return self.inputs.get(original, [original])[0] + copy + of

    def register(self, variable: str, name: str) -> None:
        self.inputs[variable] = list(dict.fromkeys([*self.inputs.get(variable, ()), name]))

    def given(self, run: Run, name: str, value: Value) -> Product:
        times = 1.0
        if isinstance(value, Link):
            draws, origin = run.draw(value), value.origin
            source = (
                run.study.inputs.get(origin.removeprefix("inputs.")) if origin.startswith("inputs.") else None
            )
            if not isinstance(source, Distribution) or value.times <= 0:
                found = self.drawn(origin, np.log(draws.clip(1e-300)))
                for variable in found.tables:
                    self.register(variable, name)
                return found
            times, value = value.times, source
        if not isinstance(value, Distribution):
            return Product(float(np.log(value)))
        product = self._tabulated(name, value) * Product(float(np.log(times)))
        if product.tables:
            self.register(value.key, name)
            self.in_design[value.key], self.products[value.key] = value, product
        return product

    def _tabulated(self, name: str, value: Distribution) -> Product:
        if id(value) not in self._tables:
            if is_constant(marginal := value.marginal()):
                product = Product(float(np.log(max(marginal.getMean()[0], 1e-300))))
            else:
                product = Product(0.0, {value.key: Factor.of(name, "load", marginal).logs})
            self._tables[id(value)] = value, product
        return self._tables[id(value)][1]

    def drawn(self, name: str, logs: Floats, alike: tuple[str, ...] = ()) -> Product:
        """From the logarithms of its draws. It joins one of the variables `alike` that moves with it."""
        if np.ptp(logs) < 1e-9:
            return Product(float(logs[0]))
        scores = ndtri((ranks_of(logs) - 0.5) / len(logs))
        same = (one for one in alike if np.corrcoef(scores, self.scores[one])[0, 1] > _SAME_VARIABLE)
        name = next(same, name)
        self.scores.setdefault(name, scores)
        return Product(0.0, {name: smooth_logs(logs)})

    def of_draws(self, run: Run, name: str) -> Floats:
        """Return a variable's score in each draw of the study."""
        if name in self.scores:
            return self.scores[name]
        if value := self.in_design.get(name):
            run.sources_used.add(value.budget_source)
            return ndtri(run.design.uniform(value.key, value.budget_source))
        run.sources_used.add("resistance")
        return run.design.rng(name, "resistance").standard_normal(run.size)

    def root(self, run: Run, names: tuple[str, ...]) -> Floats:
        """The Cholesky factor of their scores' correlation. Copies are correlated within their own part."""
        matrix, keys = np.eye(len(names)), list(run.design.sources)
        for (i, first), (j, second) in combinations(enumerate(names), 2):
            (one, _, part), (other, _, other_part) = first.partition(_COPY), second.partition(_COPY)
            if one in keys and other in keys and part == other_part:
                matrix[i, j] = matrix[j, i] = run.design.normal_correlation[
                    keys.index(one), keys.index(other)
                ]
            elif first in self.scores and second in self.scores:
                correlation = np.corrcoef(self.scores[first], self.scores[second])[0, 1]
                matrix[i, j] = matrix[j, i] = correlation * (1 - 1e-9)
        return np.linalg.cholesky(matrix).astype(float)
