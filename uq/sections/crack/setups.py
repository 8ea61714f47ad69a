"""One weld through all the parts that have it, as the study describes it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from uq.arrays import Floats
from uq.reliability.calibration import Target
from uq.reliability.cracks.inspections import Inspection
from uq.reliability.cracks.weld import Flaw, Period, Product, Weld
from uq.reliability.factors import SCORES
from uq.sections.crack.inputs import (
    LATER,
    Inputs,
    fracture_of,
    geometry_of,
    law_of,
)
from uq.sections.crack.protection import Protection
from uq.sections.crack.schema import Crack
from uq.sections.crack.variables import anew

HIDING, EXPOSURE = "how well the flaw hides", "how soon the largest stress comes"


@dataclass(frozen=True, eq=False)
class Setup:
    """What one weld is made of. `keys` are the section's, with the weld's own over them.

    `periods` are those of its channel, before its `stress_ratio`. `replaced` holds the inspections of the
    parts before the present one, by their first days.
    """

    keys: Crack
    inputs: Inputs
    peaks: Floats | None
    periods: tuple[Period, ...]
    stress_ratio: float
    protection: Protection | None
    first_days: tuple[float, ...]
    target: Target
    inspections: tuple[Inspection, ...] = ()
    replaced: Mapping[float, tuple[Inspection, ...]] = field(default_factory=dict)
    is_replaced: bool = False

    @property
    def earlier(self) -> list["Setup"]:
        return [
            replace(self, first_days=(born,), inspections=own, replaced={}, is_replaced=True)
            for born, own in self.replaced.items()
        ]

    @property
    def all_inspections(self) -> list[Inspection]:
        return [one for setup in (*self.earlier, self) for one in setup.inspections]

    def uninspected(self) -> "Setup":
        return replace(self, inspections=(), replaced={})

    def variable_of(self, key: str) -> str:
        """Return the variable of an input, which a plain number gets once it is calibrated."""
        return next(iter(self.inputs[key].tables), f"crack.{key}")

    def with_lognormal(self, key: str, mean: float, deviation: float, later: float = 0.0) -> "Setup":
        """Of that input's logarithm. `later` is ln of a factor on the growth without protection."""
        changed = Product(mean, {self.variable_of(key): deviation * SCORES})
        protection = self.protection and replace(self.protection, calibrated=later)
        return replace(self, inputs=self.inputs | {key: changed}, protection=protection)

    def variables(self, shared: Sequence[str]) -> Iterator[str]:
        for at in range(len(self.first_days)):
            inputs = self._inputs(at, shared)
            used = [*inputs.values(), *(own for flaw in self._flaws(at, inputs) for own in flaw)]
            used += [own for period in self.periods for own in (period.load, period.cycles)]
            yield from (name for own in used for name in own.tables)
        for setup in self.earlier:
            yield from setup.variables(shared)

    def weld(
        self, names: tuple[str, ...], root: Floats, shared: Sequence[str], now: float, at: int = 0
    ) -> Weld:
        """Return the weld of the present part, or of the part that is `at` replacements later."""
        keys, born, inputs = self.keys, self.first_days[at], self._inputs(at, shared)
        ratio = Product(float(np.log(self.stress_ratio)))
        periods = tuple(replace(one, load=one.load * ratio) for one in self.periods)
        return Weld(
            names, root, self._flaws(at, inputs), inputs["critical_depth_mm"], law_of(keys, inputs),
            geometry_of(keys), self.protection.applied(periods, born) if self.protection else periods,
            () if at else self.inspections, now, inputs["geometry_factor"],
            law_of(keys.later_law, inputs, LATER) if keys.later_law and self.protection else None,
            None if self.peaks is None else fracture_of(inputs, self.peaks + ratio.offset), born,
            self.weld(names, root, shared, now, at + 1) if at + 1 < len(self.first_days) else None,
            tuple(one.weld(names, root, shared, one.inspections[-1].age) for one in self.earlier if not at),
        )  # fmt: skip

    def _inputs(self, at: int, shared: Sequence[str]) -> Inputs:
        """A new part draws all that is its own anew. Its loads stay."""

        def renamed(name: str) -> str:
            return name if name in shared else self._of_part(name, at)

        return {key: own.renamed(renamed) for key, own in self.inputs.items()}

    def _of_part(self, variable: str, at: int) -> str:
        is_another = at or self.is_replaced
        return anew(variable, f"the part from age {self.first_days[at]:g}") if is_another else variable

    def _flaws(self, at: int, inputs: Inputs) -> tuple[Flaw, ...]:
        hiding, exposure = (
            Product(0.0, {self._of_part(name, at): SCORES}) if is_used else Product()
            for name, is_used in ((HIDING, self.keys.miss_correlation), (EXPOSURE, self.keys.fracture))
        )
        first = Flaw(inputs["initial_depth_mm"], inputs.get("aspect_ratio", Product()), hiding, exposure)
        repairs = range(1, 1 + sum(one.repaired and not at for one in self.inspections))
        later = (
            Flaw(*(own.renamed(partial(anew, of=f"repair {count}")) for own in first)) for count in repairs
        )
        return (first, *later)
