"""Miner's limit state: the detail fails when its damage reaches its resistance.

    g(t) = ln(resistance) - ln(damage until t under the load)

Both sides are products of random factors. The load also carries the draws of earlier stages.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from uq.arrays import Floats
from uq.errors import InputError
from uq.reliability.factors import SCORES, Factor, LogCurves, smooth_logs
from uq.reliability.sn_curves import CountedSpectrum, DrawnSpectrum, SNCurve, Spectrum, yearly_damage

DRAWN_LOADS = "loads"
LONGEST_YEARS = 1e12
_LEAST_DAMAGE = 1e-290
_WIDEST_LOG_SCALE = 25.0
_MOST_JUMPS = 200
_EARLY_YEARS = (1.0, 2.0, 3.0, 4.0, 6.0, 9.0, 13.0, 19.0, 28.0)
_TABLE_STEPS = 10_000  # for the many points of a method that samples


@dataclass(frozen=True)
class OneSlope:
    """Yearly damage as a function of the logarithm of a factor on all ranges."""

    nominal: float
    m: float

    def __call__(self, log_scale: Floats) -> Floats:
        return self.nominal * np.exp(self.m * log_scale)

    @property
    def jumps(self) -> Floats:
        return np.empty(0)


@dataclass(frozen=True, eq=False)
class OnCurve:
    """The same for a spectrum on any S-N curve."""

    curve: SNCurve
    spectrum: Spectrum

    def __call__(self, log_scale: Floats) -> Floats:
        if np.size(log_scale) < 10 * _TABLE_STEPS:
            return yearly_damage(self.curve, self.spectrum, np.exp(log_scale))
        low, span = log_scale.min(), np.ptp(log_scale) + 1e-9
        table = self(low + np.linspace(0, span, _TABLE_STEPS + 1))
        step, part = np.divmod((log_scale - low) * (_TABLE_STEPS / span), 1)
        return table[step.astype(np.intp)] + part * np.diff(table)[step.astype(np.intp)]

    @cached_property
    def jumps(self) -> Floats:
        """The arguments at which a counted range passes the cut-off; of very many, the largest jumps."""
        if not (self.curve.cut_off and isinstance(self.spectrum, CountedSpectrum)):
            return np.empty(0)
        counted = (self.spectrum.ranges > 0) & (self.spectrum.per_year > 0)
        at, which = np.unique(np.log(self.curve.cut_off / self.spectrum.ranges[counted]), return_inverse=True)
        counts = np.bincount(which, self.spectrum.per_year[counted])
        return at[np.argsort(-counts / np.cumsum(counts))[:_MOST_JUMPS]]


def _without_cut_off(rate: OneSlope | OnCurve) -> OneSlope | OnCurve:
    return rate if isinstance(rate, OneSlope) else replace(rate, curve=replace(rate.curve, cut_off=0.0))


def damage_rate(curve: SNCurve, spectrum: Spectrum) -> OneSlope | OnCurve:
    return (
        OneSlope(float(yearly_damage(curve, spectrum)), curve.m)
        if curve.is_straight
        else OnCurve(curve, spectrum)
    )


@dataclass(frozen=True, eq=False)
class ByDraw:
    """Each draw's own yearly damage on a bent curve. `loads` are ln of its equivalent factor."""

    curve: SNCurve
    drawn: DrawnSpectrum
    loads: Floats

    def __call__(self, log_scale: Floats) -> Floats:
        return self.drawn.damage(self.curve, np.exp(log_scale - self.loads))


@dataclass(frozen=True, eq=False)
class Phase:
    """The years from `start` to the next phase. `loads` is ln(load over its nominal), for each draw.

    On a bent curve the draws differ in more than one factor. `by_draw` then gives their own yearly damage,
    at the same argument as `rate`.
    """

    start: float
    rate: OneSlope | OnCurve
    loads: Floats = field(default_factory=lambda: np.zeros(1))
    by_draw: ByDraw | None = None


def phase_on_curve(start: float, curve: SNCurve, drawn: DrawnSpectrum) -> Phase:
    """Each draw's load is the factor on the nominal year's ranges that does the same damage."""
    nominal, smooth = drawn.nominal(curve.m), replace(curve, cut_off=0.0)
    loads = _equivalent_loads(damage_rate(smooth, nominal), drawn.damage(smooth))
    by_draw = None if curve.is_straight else ByDraw(curve, drawn, loads)
    return Phase(start, damage_rate(curve, nominal), loads, by_draw)


def years_lived(starts: list[float], age: Floats) -> list[Floats]:
    """In each of the periods that begin at `starts`, by each draw's `age`."""
    return [
        np.clip(age, start, end) - start for start, end in zip(starts, [*starts[1:], np.inf], strict=True)
    ]


def _equivalent_loads(rate: Callable[[Floats], Floats], damage: Floats) -> Floats:
    """Where `rate` gives each `damage`. No curve is flatter than m = 1, which bounds the search."""
    wanted = np.log(np.maximum(damage, _LEAST_DAMAGE))
    reach = np.clip(np.abs(wanted - np.log(rate(np.zeros(1)) + _LEAST_DAMAGE)).max(), 1e-9, _WIDEST_LOG_SCALE)
    grid = np.linspace(-reach, reach, 513)
    return np.interp(wanted, np.log(rate(grid) + _LEAST_DAMAGE), grid)


@dataclass(frozen=True, eq=False)
class LimitState:
    """`correlation` is that of the factors' normal scores. The offsets are the logarithms of fixed factors.

    A design is varied by `shift`, the logarithm of a factor on every stress.
    """

    phases: tuple[Phase, ...]
    factors: tuple[Factor, ...] = ()
    correlation: Floats | None = None
    load_offset: float = 0.0
    life_offset: float = 0.0

    @cached_property
    def slope(self) -> float | None:
        """The one slope of every phase, if there is one."""
        slopes = {phase.rate.m if isinstance(phase.rate, OneSlope) else None for phase in self.phases}
        return slopes.pop() if len(slopes) == 1 else None

    @cached_property
    def has_cut_off(self) -> bool:
        return any(isinstance(phase.rate, OnCurve) and phase.rate.curve.cut_off for phase in self.phases)

    @cached_property
    def has_drawn_loads(self) -> bool:
        return any(np.ptp(phase.loads) > 1e-12 for phase in self.phases)

    @property
    def variables(self) -> list[str]:
        return [factor.name for factor in self.factors] + [DRAWN_LOADS] * self.has_drawn_loads

    @cached_property
    def score_correlation(self) -> Floats:
        """Of all `variables`."""
        matrix = np.eye(len(self.variables))
        if self.correlation is not None:
            matrix[: len(self.factors), : len(self.factors)] = self.correlation
        return matrix

    def critical_ages(self, now: float, end: float) -> list[float]:
        """Return the ages at which the index can be least: the end, and the years around each change.

        Beyond a cut-off most failures can come early, so a spread of years is added.
        """
        years = {float(np.floor(phase.start - now)) + more for phase in self.phases[1:] for more in (0, 1)}
        years |= set(_EARLY_YEARS if self.has_cut_off else ())
        return sorted({end, *(now + year for year in years if 0 < year < end - now)})

    def with_factor(self, factor: Factor) -> "LimitState":
        """With one more, independent of the others."""
        count = len(self.factors)
        correlation = np.eye(count + 1)
        correlation[:count, :count] = self.score_correlation[:count, :count]
        return replace(self, factors=(*self.factors, factor), correlation=correlation)

    def without_factors(self, drop: Callable[[Factor], bool]) -> "LimitState":
        kept = np.array(
            [index for index, factor in enumerate(self.factors) if not drop(factor)], dtype=np.intp
        )
        factors = tuple(self.factors[index] for index in kept)
        return replace(self, factors=factors, correlation=self.score_correlation[np.ix_(kept, kept)])

    def damage(self, years: Floats | float, loads: list[Floats], by_draw: bool = False) -> Floats:
        """`loads` holds the logarithm of each phase's factor on the nominal ranges."""
        ends = [*(phase.start for phase in self.phases[1:]), np.inf]
        total, latest = np.asarray(_LEAST_DAMAGE), np.max(years)
        for phase, end, load in zip(self.phases, ends, loads, strict=True):
            if latest > phase.start:
                bounded = np.minimum(np.maximum(load, -_WIDEST_LOG_SCALE), _WIDEST_LOG_SCALE)
                lived = np.maximum(np.minimum(years, end) - phase.start, 0)
                total = total + lived * ((by_draw and phase.by_draw) or phase.rate)(bounded)
        return total

    def design_damage(self, years: float, shift: float = 0.0) -> float:
        """As a design check has it: nominal loads on the characteristic curve, and no random factor."""
        return float(self.damage(years, [np.asarray(shift)] * len(self.phases)))

    def shift_for_design_damage(self, years: float, damage: float = 1.0) -> float:
        def excess(shift: float) -> float:
            return float(np.log(self.design_damage(years, shift) / damage))

        if not excess(-_WIDEST_LOG_SCALE) < 0 < excess(_WIDEST_LOG_SCALE):
            cause = "no scaling of the loads uses up the design life"
            raise InputError(cause, "Check the loads and their units.")
        return float(brentq(excess, -_WIDEST_LOG_SCALE, _WIDEST_LOG_SCALE, xtol=1e-12))

    def drawn_loads(self, log_load: Floats | float = 0.0) -> list[Floats]:
        return [phase.loads + self.load_offset + log_load for phase in self.phases]

    def lifetimes(self, log_load: Floats, log_life: Floats) -> Floats:
        """For each draw, given the sums of its random factors' logarithms. At most LONGEST_YEARS."""
        left, years = np.exp(log_life + self.life_offset), np.full(len(log_life), LONGEST_YEARS)
        ends = [*(phase.start for phase in self.phases[1:]), LONGEST_YEARS]
        for phase, end, load in zip(self.phases, ends, self.drawn_loads(log_load), strict=True):
            bounded = np.clip(load, -_WIDEST_LOG_SCALE, _WIDEST_LOG_SCALE)
            rate = np.maximum((phase.by_draw or phase.rate)(bounded), 1e-200)
            used = rate * (end - phase.start)
            years = np.where((left > 0) & (left <= used), phase.start + left / rate, years)
            left = left - used
        return years

    @cached_property
    def _in_standard_space(self) -> tuple[Floats, Floats]:
        """The map from independent normals to scores, and that from logarithms to their two sums."""
        is_life = np.array(
            [factor.side == "life" for factor in self.factors] + [False] * self.has_drawn_loads
        )
        return np.linalg.cholesky(self.score_correlation).astype(float).T, np.column_stack(
            [is_life, ~is_life]
        ) * 1.0

    @cached_property
    def centres(self) -> list[Floats]:
        """The mean logarithm of each phase's load."""
        return [np.asarray(self.load_offset + phase.loads.mean()) for phase in self.phases]

    @cached_property
    def _known_curves(self) -> dict[float, LogCurves]:
        return {}

    @cached_property
    def _known_logs(self) -> dict[float, Floats]:
        return {}

    def _joining_age(self, years: float) -> float:
        alone = not self.has_drawn_loads or len(self.phases) == 1 or years <= self.phases[1].start
        return 0.0 if alone else years

    def drawn_logs(self, years: float) -> Floats:
        """The drawn loads as one variable: the factor on every phase that does a draw's damage by then."""
        if not self.has_drawn_loads:
            return np.zeros(len(SCORES))
        if (age := self._joining_age(years)) not in self._known_logs:
            self._known_logs[age] = self._joined(age) if age else self._of_phases[0] - self.centres[0]
        return self._known_logs[age]

    def _curves(self, years: float) -> LogCurves:
        if (age := self._joining_age(years)) not in self._known_curves:
            drawn = [self.drawn_logs(years)] if self.has_drawn_loads else []
            self._known_curves[age] = LogCurves(np.array([factor.logs for factor in self.factors] + drawn))
        return self._known_curves[age]

    @cached_property
    def _of_phases(self) -> list[Floats]:
        return [smooth_logs(loads) for loads in self.drawn_loads()]

    def _joined(self, years: float) -> Floats:
        """Beyond the draws, the phases' own tails go on together."""
        smooth = replace(self, phases=tuple(replace(p, rate=_without_cut_off(p.rate)) for p in self.phases))

        def common(loads: list[Floats]) -> Floats:
            return _equivalent_loads(
                lambda more: smooth.damage(years, [centre + more for centre in self.centres]),
                smooth.damage(years, loads),
            )

        return smooth_logs(common(self.drawn_loads()), common(self._of_phases))

    def margin(self, points: Floats, years: float, shift: float = 0.0) -> Floats:
        """g at independent standard normal `points`, which are (points, variables)."""
        to_scores, sums = self._in_standard_space
        life, load = (self._curves(years)(points @ to_scores) @ sums).T
        damage = self.damage(years, [load + (centre + shift) for centre in self.centres])
        return life + self.life_offset - np.log(damage)

    def logs_at(self, point: Floats, years: float) -> Floats:
        """The logarithm of each of `variables` at one point."""
        return self._curves(years)(point[None] @ self._in_standard_space[0])[0]

    @cached_property
    def worst_point(self) -> Floats:
        """Where every variable lies one deviation to its unfavourable side."""
        signs = [np.sign(f.logs[-1] - f.logs[0]) * (1 if f.side == "load" else -1) for f in self.factors]
        scores = np.array(signs + [1.0] * self.has_drawn_loads)
        return np.linalg.solve(np.linalg.cholesky(self.score_correlation), scores)
