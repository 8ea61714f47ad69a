"""The stress ranges at a weld in each period of its life: given, or from the study's own loads."""

from dataclasses import dataclass, replace

import numpy as np

from uq.arrays import Floats, ratio
from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.fatigue.response import Loading
from uq.io.units import conversion_factor, kind_of
from uq.life.assessed import AssessedComponent
from uq.life.damage import LoadedPeriod
from uq.life.strengths import OnCurves, drawn_spectrum
from uq.reliability.cracks.weld import ONE_CYCLE, ParisLaw, Period, Product
from uq.reliability.sn_curves import CountedSpectrum, SNCurve, WeibullSpectrum
from uq.sections.crack import CRACK, Crack
from uq.sections.crack.variables import Variables
from uq.sections.history import HISTORY
from uq.sections.loads import LOADS
from uq.sections.reliability import RELIABILITY, Reliability
from uq.sections.reliability.terms import Term

_NO_CYCLES = Product(-80.0)


def channel_of(run: Run, crack: Crack) -> str:
    """Empty where no load channel drives the crack."""
    loads = run.output_if_any(LOADS)
    if loads is None or crack.stress_range_mpa is not None:
        return ""
    names = [channel.name for channel in loads.evidence.channels]
    if crack.channel not in (None, *names):
        remedy = suggest(str(crack.channel), names, "channels")
        raise InputError(f"the loads have no channel {crack.channel!r}", remedy, at="crack.channel")
    return crack.channel or names[0]


def component_of(run: Run, turbine: str, channel: str) -> AssessedComponent | None:
    structure = run.output_if_any(RELIABILITY)
    components = structure.assessment.components if structure else []
    return next((one for one in components if one.key == (turbine, channel)), None)


def keys_of(run: Run, component: AssessedComponent | None) -> Reliability:
    """Return the stochastic model and the target of the component that a weld belongs to."""
    if component is None:
        return run.keys_if_any(RELIABILITY) or Reliability()
    return run.output(RELIABILITY).origins[component.key].keys


@dataclass(frozen=True, eq=False)
class Stresses:
    """Of one turbine. `now` is the age from which a scenario's loads hold, and `first_day` that at which
    the weld was new."""

    run: Run
    variables: Variables
    law: ParisLaw
    turbine: str
    channel: str
    now: float
    first_day: float = 0.0

    def periods(self) -> tuple[Period, ...]:
        run, drawn, first = self.run, list[str](), self.first_day
        if run.past is None or self.now <= first:
            lived = self._of(run, first, np.inf, drawn)
        else:
            lived = [*self._of(run.past, first, self.now, drawn), *self._of(run, self.now, np.inf, drawn)]
        return (replace(lived[0], start=0.0, cycles=_NO_CYCLES), *lived) if first else tuple(lived)

    def _of(self, source: Run, start: float, end: float, drawn: list[str]) -> list[Period]:
        found = source.output_if_any(HISTORY)
        history = [LoadedPeriod("", 0.0, False, False, np.ones(1))]
        if found:
            history = (
                found.periods[self.turbine] if self.turbine in found.periods else self._any(found.periods)
            )
        if self.channel and (component := component_of(source, self.turbine, self.channel)):
            history = component.periods  # of a ring, those of its worst point
        periods = []
        for lived, until in zip(history, [*(later.start for later in history[1:]), np.inf], strict=True):
            if max(start, lived.start) >= min(end, until):
                continue
            period, logs = self._during(lived, source)
            logs = logs + np.log(lived.load_ratio)
            name = f"loads{f' of {self.turbine}' * bool(self.turbine)} from age {max(start, lived.start):g}"
            scatter = self.variables.drawn(name, logs, tuple(drawn))
            drawn += scatter.tables
            periods.append(replace(period, start=max(start, lived.start), load=period.load * scatter))
        return periods

    def _any(self, history: dict[str, list[LoadedPeriod]]) -> list[LoadedPeriod]:
        if self.channel:
            cause = f"the years already served have no turbine {self.turbine!r}"
            raise InputError(cause, "Keep the names of the turbines, or run it as a study of its own.")
        return next(iter(history.values()))

    def _during(self, lived: LoadedPeriod, source: Run) -> tuple[Period, Floats]:
        """With the logarithm of each draw's factor on its ranges."""
        keys = source.keys_if_any(CRACK) or self.run.keys(CRACK)
        if keys.stress_range_mpa is not None and keys.cycles_per_year is not None:
            load = self.variables.given(source, "stress_range_mpa", keys.stress_range_mpa)
            cycles = self.variables.given(source, "cycles_per_year", keys.cycles_per_year)
            return Period(0.0, ONE_CYCLE, load, cycles), np.zeros(1)
        component, loading = (
            component_of(self.run, self.turbine, self.channel),
            lived.loadings.get(self.channel),
        )
        detail = component.strength if component and isinstance(component.strength, OnCurves) else None
        if loading is not None:
            spectrum, logs = self._from_loads(loading, detail)
            return self._with_factors(spectrum, logs, component, detail)
        if detail is None or lived.spectrum is None:
            cause = "the years already served have no such stresses"
            raise InputError(
                cause, "Keep the channel and the kind of stresses of the base study.", at="crack"
            )
        own = detail.spectrum(replace(lived, load_ratio=np.ones(1)), "")
        return self._with_factors(own, np.zeros(1), component, detail)

    def _from_loads(self, loading: Loading, detail: OnCurves | None) -> tuple[CountedSpectrum, Floats]:
        m = self.law.m.median
        if loading.conditions is None and not (self.law.is_power_law and np.isclose(m, loading.m)):
            shape = f"the slope {m:g}" if self.law.is_power_law else "two slopes or a threshold"
            raise InputError(
                f"Paris's law has {shape}, but the loads are DELs for the single slope {loading.m:g}, "
                "which do not say how the ranges are spread",
                "Give time series in loads.files with the channel's detail, "
                f"or one slope with paris_m = {loading.m:g} and no threshold.",
                at="crack.paris_m",
            )
        drawn = drawn_spectrum(loading, [], detail.to_stress if detail else self._to_mpa(), "crack")
        nominal = drawn.nominal(m)
        over_nominal = ratio(drawn.damage(SNCurve(m, 0.0)), nominal.per_year @ nominal.ranges**m, 1.0)
        return nominal, np.log(over_nominal.clip(1e-30)) / m

    def _to_mpa(self) -> float:
        unit = next(one.unit for one in self.run.output(LOADS).evidence.channels if one.name == self.channel)
        if kind_of(unit) != "stress":
            cause = f"{self.channel} is in {unit or 'no known unit'}, and a crack needs a stress"
            remedy = "Give it a detail with section_modulus_m3, declare loads.unit, or give stress_range_mpa."
            raise InputError(cause, remedy, at="crack")
        return conversion_factor(unit, "MPa")

    def _with_factors(
        self,
        spectrum: CountedSpectrum | WeibullSpectrum,
        logs: Floats,
        component: AssessedComponent | None,
        detail: OnCurves | None,
    ) -> tuple[Period, Floats]:
        """The load factors of the S-N limit state. One tied to another stage joins the draws."""
        keys = keys_of(self.run, component)
        of_detail = (
            self.run.output(RELIABILITY).origins[component.key].of_strength if component and detail else []
        )
        terms = [Term("load_factor", "load", keys.load_factor), *of_detail]
        terms += [Term(f"load_factors.{name}", "load", value) for name, value in keys.load_factors.items()]
        tied = {one.name: one.logs for one in component.model.tied} if component else {}
        load, cycles = Product(), Product()
        for term in terms:
            if term.side == "load" and term.name in tied:
                logs = logs + tied[term.name]
                continue
            factor = self.variables.given(self.run, term.name, term.value) * Product(-np.log(term.divisor))
            if term.side == "load":
                load *= factor**term.exponent
            elif term.name == "cycles_per_year":
                cycles *= factor
        return Period(0.0, spectrum, load, cycles), logs
