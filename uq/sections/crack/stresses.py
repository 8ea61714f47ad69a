"""The stress ranges at a weld in each period of its life: given, or from the study's own loads."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from uq.arrays import Floats, ratio
from uq.engine.run import Run
from uq.errors import InputError
from uq.fatigue.response import Loading
from uq.io.units import conversion_factor, kind_of
from uq.life.assessed import AssessedComponent
from uq.life.damage import LoadedPeriod, LoadHistory, years_in
from uq.life.rings import points_of
from uq.life.strengths import OnCurves, drawn_spectrum
from uq.reliability.cracks.weld import ONE_CYCLE, ParisLaw, Period, Product
from uq.reliability.sn_curves import CountedSpectrum, SNCurve, WeibullSpectrum
from uq.sections.crack import CRACK
from uq.sections.crack.places import channel_names
from uq.sections.crack.variables import Variables
from uq.sections.design import planned_end
from uq.sections.history import HISTORY
from uq.sections.loads import LOADS
from uq.sections.reliability import RELIABILITY, Reliability
from uq.sections.reliability.terms import Term
from uq.sections.reliability.wiring import keys_of


def component_of(run: Run, turbine: str, channel: str) -> AssessedComponent | None:
    """A weld without a turbine belongs to that channel's component of any turbine."""
    structure = run.output_if_any(RELIABILITY)
    components = structure.assessment.components if structure else []
    return next((one for one in components if one.channel == channel and turbine in ("", one.turbine)), None)


def curves_of(component: AssessedComponent | None) -> OnCurves | None:
    return component.strength if component and isinstance(component.strength, OnCurves) else None


def reliability_keys(run: Run, channel: str) -> Reliability:
    """Return the stochastic model and the target of a channel."""
    section = run.keys_if_any(RELIABILITY) or Reliability()
    return keys_of(run, section, channel_names(run).index(channel)) if channel else section


def history_of(run: Run) -> LoadHistory | None:
    """A weld's residual stress keeps a crack open, so its ranges take no correction for their mean."""
    is_given = (keys := run.keys_if_any(CRACK)) and keys.stress_range_mpa is not None
    return (run if is_given else run.viewed("without mean stress")).output_if_any(HISTORY)


def require_ranges_for(
    law: ParisLaw, history: LoadHistory | None, turbine: str, channel: str, at: str
) -> None:
    """Refuse a law that needs to know more of the ranges than a DEL says."""
    m, periods = law.m.median, history.periods.get(turbine, []) if history else []
    for loading in (one.loadings[channel] for one in periods if channel in one.loadings):
        if loading.conditions is None and not (law.is_power_law and np.isclose(m, loading.m)):
            shape = f"the slope {m:g}" if law.is_power_law else "two slopes or a threshold"
            raise InputError(
                f"Paris's law has {shape}, but the loads are DELs for the single slope {loading.m:g}, "
                "which do not say how the ranges are spread",
                "Give time series in loads.files with the channel's detail, "
                f"or one slope with paris_m = {loading.m:g} and no threshold.",
                at=at,
            )


@dataclass(frozen=True, eq=False)
class Stresses:
    """Of one channel on one turbine. `now` is the age from which a scenario's `history` holds.

    Each draw of the loads becomes the factor that is equivalent on the slope `m`.
    """

    run: Run
    history: LoadHistory | None
    variables: Variables
    m: float
    turbine: str
    channel: str
    now: float

    def periods(self) -> tuple[Period, ...]:
        run, drawn = self.run, list[str]()
        if run.past is None or self.now <= 0:
            return tuple(self._of(run, self.history, 0.0, np.inf, drawn))
        served = self._of(run.past, history_of(run.past), 0.0, self.now, drawn)
        return (*served, *self._of(run, self.history, self.now, np.inf, drawn))

    @cached_property
    def _component(self) -> AssessedComponent | None:
        return component_of(self.run, self.turbine, self.channel)

    @cached_property
    def _angle(self) -> float | None:
        """Of a ring, the point whose ranges do the most until the planned end."""
        if not (self.history and self.turbine in self.history.periods):
            return None
        points, end = points_of(self.history.periods[self.turbine], self.channel), planned_end(self.run)

        def damage(periods: list[LoadedPeriod]) -> float:
            own = [(one.loadings[self.channel], one.load_ratio) for one in periods]
            rates = [np.mean(loading.rate * factor**loading.m) for loading, factor in own]
            return float(np.dot(years_in(periods, end), rates))

        return max(points, key=lambda angle: damage(points[angle])) if len(points) > 1 else next(iter(points))

    def _lived(self, history: LoadHistory | None) -> tuple[str, list[LoadedPeriod]]:
        """Return the periods, with the name that the channel has in them."""
        if history is None:
            return self.channel, [LoadedPeriod("", 0.0, False, False, np.ones(1))]
        if (turbine := self.turbine or min(history.periods)) not in history.periods:
            cause = f"the years already served have no turbine {self.turbine!r}"
            raise InputError(cause, "Keep the names of the turbines, or run it as a study of its own.")
        periods = history.periods[turbine]
        # The only channel is the same component, whichever column its loads come from.
        channel = next(iter(periods[0].loadings)) if len(periods[0].loadings) == 1 else self.channel
        points = points_of(periods, channel)
        return channel, points.get(self._angle) or next(iter(points.values()))

    def _of(
        self, source: Run, history: LoadHistory | None, start: float, end: float, drawn: list[str]
    ) -> list[Period]:
        (channel, lives), periods = self._lived(history), []
        where = "".join(f" of {name}" for name in (self.channel, self.turbine) if name)
        for lived, until in zip(lives, [*(later.start for later in lives[1:]), np.inf], strict=True):
            if (first := max(start, lived.start)) >= min(end, until):
                continue
            period, logs = self._during(lived, lived.loadings.get(channel), source)
            logs = logs + np.log(lived.load_ratio)
            scatter = self.variables.drawn(f"loads{where} from age {first:g}", logs, tuple(drawn))
            drawn += scatter.tables
            periods.append(replace(period, start=first, load=period.load * scatter))
        return periods

    def _during(self, lived: LoadedPeriod, loading: Loading | None, source: Run) -> tuple[Period, Floats]:
        """With the logarithm of each draw's factor on its ranges."""
        keys, detail = source.keys_if_any(CRACK) or self.run.keys(CRACK), curves_of(self._component)
        if keys.stress_range_mpa is not None and keys.cycles_per_year is not None:
            load = self.variables.given(source, "stress_range_mpa", keys.stress_range_mpa)
            cycles = self.variables.given(source, "cycles_per_year", keys.cycles_per_year)
            return Period(0.0, ONE_CYCLE, load, cycles), np.zeros(1)
        if loading is not None:
            drawn = drawn_spectrum(loading, [], detail.to_stress if detail else self._to_mpa(), "crack")
            nominal, m = drawn.nominal(self.m), self.m
            over_nominal = ratio(drawn.damage(SNCurve(m, 0.0)), nominal.per_year @ nominal.ranges**m, 1.0)
            return self._with_factors(nominal, np.log(over_nominal.clip(1e-30)) / m)
        if detail is None or lived.spectrum is None:
            cause = "the years already served have no such stresses"
            raise InputError(
                cause, "Keep the channel and the kind of stresses of the base study.", at="crack"
            )
        return self._with_factors(detail.spectrum(replace(lived, load_ratio=np.ones(1)), ""), np.zeros(1))

    def _to_mpa(self) -> float:
        unit = next(one.unit for one in self.run.output(LOADS).evidence.channels if one.name == self.channel)
        if kind_of(unit) != "stress":
            cause = f"{self.channel} is in {unit or 'no known unit'}, and a crack needs a stress"
            remedy = "Give it a detail with section_modulus_m3, declare loads.unit, or give stress_range_mpa."
            raise InputError(cause, remedy, at="crack")
        return conversion_factor(unit, "MPa")

    def _with_factors(
        self, spectrum: CountedSpectrum | WeibullSpectrum, logs: Floats
    ) -> tuple[Period, Floats]:
        """The load factors of the S-N limit state. One tied to another stage joins the draws."""
        keys, component = reliability_keys(self.run, self.channel), self._component
        has_detail = component and curves_of(component)
        of_detail = (
            self.run.output(RELIABILITY).origins[component.key].of_strength
            if component and has_detail
            else []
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
