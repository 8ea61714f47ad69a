"""One weld as a function of independent standard normal variables."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from uq.arrays import Floats
from uq.reliability.cracks import kernel
from uq.reliability.cracks.geometry import Geometry, WeldToe
from uq.reliability.cracks.inspections import Inspection
from uq.reliability.factors import SCORES, LogCurves
from uq.reliability.sn_curves import CountedSpectrum, WeibullSpectrum

# The log-likelihood of a crack that failed before it was seen standing. It falls further the earlier that
# was, which leads a search toward survival where none of its points has survived yet.
RULED_OUT = -1e6
LONGEST_YEARS = 1000.0  # a crack is followed so long after the present
ONE_CYCLE = CountedSpectrum(np.ones(1), np.ones(1))


@dataclass(frozen=True, eq=False)
class Product:
    """A positive input. Its logarithm is `offset` plus, for each variable, a table at that one's score."""

    offset: float = 0.0
    tables: Mapping[str, Floats] = field(default_factory=dict)

    def __mul__(self, other: "Product") -> "Product":
        joined = {name: table + self.tables.get(name, 0.0) for name, table in other.tables.items()}
        return Product(self.offset + other.offset, {**self.tables, **joined})

    def __pow__(self, power: float) -> "Product":
        return Product(power * self.offset, {name: power * table for name, table in self.tables.items()})

    def renamed(self, new_name: Callable[[str], str]) -> "Product":
        return Product(self.offset, {new_name(name): table for name, table in self.tables.items()})

    @property
    def median(self) -> float:
        """With every variable at its median."""
        return float(np.exp(self.offset + sum(table[len(table) // 2] for table in self.tables.values())))

    @cached_property
    def _curves(self) -> LogCurves:
        return LogCurves(np.array(list(self.tables.values())))

    def logs(self, scores: Floats, variables: tuple[str, ...]) -> Floats:
        if not self.tables:
            return np.full(len(scores), self.offset)
        return self.offset + self._curves(scores[:, [variables.index(name) for name in self.tables]]).sum(
            axis=1
        )


@dataclass(frozen=True, eq=False)
class ParisLaw:
    """da/dn = c K^m from the threshold on, and c2 K^m2 above the intensity at which the two meet."""

    c: Product
    m: Product
    c2: Product | None = None
    m2: float | None = None
    threshold: Product | None = None

    @property
    def is_power_law(self) -> bool:
        return self.c2 is None and self.threshold is None

    def rows(self, scores: Floats, variables: tuple[str, ...]) -> Floats:
        rows = np.tile([0, 0, 0, 0, -np.inf, np.inf], (len(scores), 1))
        rows[:, 0], rows[:, 1] = self.c.logs(scores, variables), np.exp(self.m.logs(scores, variables))
        if self.c2 is not None:
            rows[:, 2], rows[:, 3] = self.c2.logs(scores, variables), self.m2
            rows[:, 5] = (rows[:, 2] - rows[:, 0]) / (rows[:, 1] - rows[:, 3])
        if self.threshold is not None:
            rows[:, 4] = self.threshold.logs(scores, variables)
        return rows


@dataclass(frozen=True, eq=False)
class Period:
    """From `start` on, a year has the ranges of `spectrum` times `load`, `cycles` times over.

    With `is_later`, the weld's later law holds. `faster` is a factor on the growth, as rows of ln `load` and
    of its own logarithm.
    """

    start: float
    spectrum: CountedSpectrum | WeibullSpectrum
    load: Product
    cycles: Product
    is_later: bool = False
    faster: Floats | None = None

    @property
    def largest(self) -> float:
        if isinstance(self.spectrum, WeibullSpectrum):
            return self.spectrum.scale * 80 ** (1 / self.spectrum.shape)
        return float(self.spectrum.ranges[self.spectrum.per_year > 0].max(initial=1e-9))

    def tails(self, m: float) -> Floats:
        """Sum n (r / largest)^m over ever more of the ranges, from the largest down."""
        lowest = self.largest * np.exp(-np.linspace(1e-12, kernel.TAIL_SPAN, kernel.TAIL_POINTS))
        lowest[-1] = 0.0
        return self.spectrum.power_sum(m, lowest, np.full(len(lowest), np.inf)) / self.largest**m


class Flaw(NamedTuple):
    """The logarithms of the last two are normal scores: how well it hides, and how soon a storm breaks it."""

    depth: Product
    aspect: Product = Product()
    hiding: Product = Product()
    exposure: Product = Product()


@dataclass(frozen=True, eq=False)
class Fracture:
    """In N and mm. `peaks` is ln of a year's largest stress at SCORES; the years are independent.

    Without a tensile strength the diagram ends at yield. The residual stress is the yield
    strength, unless it is given.
    """

    toughness: Product
    yield_strength: Product
    peaks: Floats
    tensile_strength: Product | None = None
    residual_stress: Product | None = None

    def rows(self, scores: Floats, variables: tuple[str, ...]) -> list[Floats]:
        toughness, strength, tensile, residual = (
            np.exp((own or self.yield_strength).logs(scores, variables))
            for own in (self.toughness, self.yield_strength, self.tensile_strength, self.residual_stress)
        )
        return [toughness, strength, np.maximum((strength + tensile) / (2 * strength), 1.0), residual]


class Grown(NamedTuple):
    lives: Floats  # the age at failure; infinite for a crack that stops
    log_depths: Floats  # (points, ages)
    log_likelihoods: Floats  # (points, inspections), then a last column for the survival


@dataclass(frozen=True, eq=False)
class Weld:
    """`flaws` holds the first one and the one that each repair leaves. It is known to stand at `age`.

    `root` turns independent normals into the scores of `variables`; it is lower triangular, and variables
    that other welds share come first. An uncertain slope m needs every spectrum to be ONE_CYCLE. It is new
    at the age `born`. The weld of a part that is to replace it is its `successor`, on the same variables.
    The inspected welds of `earlier` parts, each known to stand at its own `age`, tell of those it shares.
    """

    variables: tuple[str, ...]
    root: Floats
    flaws: tuple[Flaw, ...]
    critical_depth: Product
    law: ParisLaw
    geometry: Geometry
    periods: tuple[Period, ...]
    inspections: tuple[Inspection, ...] = ()  # by age, and at one age the repair last
    age: float = 0.0
    geometry_factor: Product = field(default_factory=Product)
    later_law: ParisLaw | None = None
    fracture: Fracture | None = None
    born: float = 0.0
    successor: "Weld | None" = None
    earlier: tuple["Weld", ...] = ()

    @property
    def has_finding(self) -> bool:
        return any(one.found for one in self.inspections) or any(one.has_finding for one in self.earlier)

    @property
    def since_repair(self) -> list[Inspection]:
        """The inspections of the present flaw."""
        last = max((at for at, one in enumerate(self.inspections) if one.repaired), default=-1)
        return list(self.inspections[last + 1 :])

    @property
    def parts(self) -> list["Weld"]:
        return [self, *(self.successor.parts if self.successor else ())]

    @property
    def is_closed_form(self) -> bool:
        laws = filter(None, (self.law, self.later_law))
        return all(law.is_power_law for law in laws) and not (self.geometry or self.fracture)

    def as_known_at(self, age: float) -> "Weld":
        seen = tuple(one for one in self.inspections if one.age <= age)
        earlier = tuple(one for one in self.earlier if one.age <= age)
        return replace(self, age=age, inspections=seen, earlier=earlier)

    def uninspected(self) -> "Weld":
        return replace(self, age=0.0, inspections=(), earlier=())

    def repaired_at(self, age: float) -> "Weld":
        """From that age on, for cracks whose last flaw has been drawn anew."""
        if self.successor and age >= self.successor.born:
            return replace(self.successor, age=self.age).repaired_at(age)
        return replace(self, flaws=self.flaws[-1:], inspections=(), earlier=(), born=age)

    def hiding(self, scores: Floats) -> list[tuple[float, Floats]]:
        """How well the present flaw of each part hides, with the age from which it is there."""
        return [(one.born, one.flaws[-1].hiding.logs(scores, self.variables)) for one in self.parts]

    @cached_property
    def _tails(self) -> Floats:
        laws = [(self.later_law if period.is_later else None) or self.law for period in self.periods]
        pairs = zip(self.periods, laws, strict=True)
        return np.array([[period.tails(m) for m in (law.m.median, law.m2 or 1.0)] for period, law in pairs])

    def grow(self, points: Floats, ages: Floats | None = None, years: float = LONGEST_YEARS) -> Grown:
        """`ages` rise from the weld's own on. A life of more than `years` from then is infinite."""
        return self.grow_at_scores(points @ self.root.T, ages, years)

    def grow_at_scores(
        self, scores: Floats, ages: Floats | None = None, years: float = LONGEST_YEARS
    ) -> Grown:
        ages = np.empty(0) if ages is None else ages
        if self.earlier:
            own = replace(self, earlier=()).grow_at_scores(scores, ages, years)
            every = [*(one.grow_at_scores(scores, years=0).log_likelihoods for one in self.earlier), own[2]]
            survival = sum(one[:, -1] for one in every)
            return own._replace(log_likelihoods=np.column_stack([*(one[:, :-1] for one in every), survival]))
        if (later := self.successor) is None:
            return self._grow_part(scores, ages, self.age + years)
        own = self._grow_part(scores, ages[ages < later.born], later.born)
        new = replace(later, age=self.age).grow_at_scores(scores, ages[ages >= later.born], years)
        lives = np.where(own.lives <= later.born, own.lives, new.lives)
        return Grown(lives, np.hstack([own.log_depths, new.log_depths]), own.log_likelihoods)

    def _setting(self, scores: Floats) -> tuple[Floats, ...]:
        """The kernel's arguments from the law to the geometry."""
        names, factor = self.variables, self.geometry_factor.logs(scores, self.variables)
        loads, cycles = [], []
        for one in self.periods:
            load = one.load.logs(scores, names)
            loads.append(load + factor + np.log(one.largest))
            cycles.append(
                one.cycles.logs(scores, names) + (0 if one.faster is None else np.interp(load, *one.faster))
            )
        table = np.array(() if isinstance(self.geometry, WeldToe) else self.geometry, float).reshape(-1, 2)
        return (
            np.vstack([law.rows(scores, names) for law in (self.law, self.later_law) if law]),
            np.array([one.is_later and self.later_law is not None for one in self.periods], float),
            np.array([one.start for one in self.periods], float),
            np.column_stack(loads),
            np.exp(np.column_stack(cycles)),
            self._tails,
            np.ascontiguousarray(table.T),
            self.geometry.packed() if isinstance(self.geometry, WeldToe) else np.empty(0),
        )

    def _strength(self, scores: Floats, flaw: Flaw) -> tuple[Floats, Floats]:
        if self.fracture is None:
            return np.empty((0, 6)), np.empty((2, 0))
        # The hazard that a flaw takes before it breaks is exponential, since the years are independent.
        hazard = -log_ndtr(-flaw.exposure.logs(scores, self.variables))
        factor = self.geometry_factor.logs(scores, self.variables)
        rows = np.column_stack([*self.fracture.rows(scores, self.variables), factor, hazard])
        return rows, np.array([self.fracture.peaks, SCORES])

    def _grow_part(self, scores: Floats, ages: Floats, last_age: float) -> Grown:
        names, setting = self.variables, self._setting(scores)
        critical = self.critical_depth.logs(scores, names)
        born, left, likelihoods, survival = self.born, list(self.inspections), [], np.zeros(len(scores))
        for flaw in self.flaws:
            repair = next((at for at, one in enumerate(left) if one.repaired), None)
            own, left = (left, []) if repair is None else (left[: repair + 1], left[repair + 1 :])
            stood = self.age if repair is None else own[-1].age
            seen = np.array([*(one.age for one in own), *(ages if repair is None else ())], float).clip(born)
            sizes = np.column_stack(
                [flaw.depth.logs(scores, names), critical, flaw.aspect.logs(scores, names)]
            )
            until = last_age if repair is None else stood
            lives, depths = kernel.grow(
                sizes, *setting, *self._strength(scores, flaw), float(born), float(until), seen,
                self.is_closed_form,
            )  # fmt: skip
            hiding = flaw.hiding.logs(scores, names)
            likelihoods += [one.log_likelihood(depths[:, at], hiding) for at, one in enumerate(own)]
            if own or stood > born:
                early = np.log(max(stood, 1e-9) / np.clip(lives, 1e-9, max(stood, 1e-9)))
                survival += np.where(lives <= stood, RULED_OUT * (1 + early), 0.0)
            if repair is None:
                break
            born = stood
        return Grown(lives, depths[:, len(own) :], np.column_stack([*likelihoods, survival]))
