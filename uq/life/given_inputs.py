"""Turns the arguments of components that are given from Python into draws, climates and responses."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from uq.arrays import Floats
from uq.errors import InputError
from uq.fatigue.exposure import Exposure
from uq.fatigue.rainflow import Cycles
from uq.fatigue.spectra import repeated
from uq.fatigue.states import OPERATING
from uq.life.climate import TurbineClimate
from uq.life.component import Component, Resistance
from uq.life.responses import TabledResponse
from uq.life.strengths import DesignDel, OnCurves, Strength
from uq.life.timeline import Timeline, require_number
from uq.life.uncertainty import StochasticModel, Variable, characteristic_value
from uq.reliability.factors import Factor, Side
from uq.sampling import distributions
from uq.sampling.design import Design

_CURVE_DEVIATIONS = 2.0
_TOLERATED_BELOW_ZERO = 1e-3
_NOTABLE_OUTSIDE = 1e-3  # of the time


@dataclass(frozen=True, eq=False)
class GivenInputs:
    """The draws of all distributions among the arguments. Each goes by the place where it is given.

    A variable of the limit state goes by its name alone, so all components meet the same random numbers.
    """

    design: Design
    ratio_keys: dict[int, str]  # of the periods' load ratios, by the identity of each

    @classmethod
    def of(cls, components: Sequence[Component], timeline: Timeline, size: int, seed: int) -> "GivenInputs":
        ratios = {
            id(factor): f"load_ratio from age {period.from_age:g} {at} {period.turbines or ''}".strip()
            for period in timeline.periods
            for at, factor in enumerate(
                period.load_ratio if isinstance(period.load_ratio, tuple) else [period.load_ratio]
            )
            if isinstance(factor, Mapping)
        }
        keys = {key for one in components for key, value in _uncertain(one) if isinstance(value, Mapping)}
        return cls(Design(size, seed, dict.fromkeys(sorted({*keys, *ratios.values()}), "")), ratios)

    def draw(self, value: Any, key: str = "", low: float = 0.0) -> Floats:
        if isinstance(value, Mapping):
            key = key or self.ratio_keys[id(value)]
            return distributions.quantiles(_marginal(value, key), self.design.uniform(key, ""))
        require_number(value, key or "load_ratio", low)
        return np.full(self.design.size, float(value))

    def resistance(self, component: Component) -> Resistance:
        given = component.uncertainty
        variables = [
            self._variable(name, "load" if name.startswith("load_factor") else "life", given[name])
            for name in sorted(given)
        ]
        strength: Strength
        if component.curve is not None:
            strength = OnCurves([component.curve], None, component.stress_per_load, "")
        else:
            value = component.design_del_1hz
            require_number(size := _mean(value, "design_del_1hz"), "design_del_1hz", 1e-300)
            variables.append(self._variable("design_del_1hz", "load", value, -1, size))
            strength = DesignDel(size, _slope(component), component.design_life_years, "design_del_1hz")
        model = StochasticModel.of(variables, self.design.size, lambda keys: np.eye(len(keys)))
        return Resistance(strength, model, has_index=bool(given) or model.has_scatter)

    def _variable(
        self, name: str, side: Side, value: Any, exponent: float = 1, divisor: float = 1
    ) -> Variable:
        marginal = _marginal(value, name) if isinstance(value, Mapping) else None
        if name == "sn_constant":
            if marginal is None:
                remedy = 'Give one such as {"dist": "lognormal", "mean": 1, "cov": 0.58}.'
                raise InputError("only its scatter counts, so it must be a distribution", remedy, at=name)
            divisor = characteristic_value(marginal, _CURVE_DEVIATIONS)
        logs = exponent * np.log(self.draw(value, name, low=1e-300) / divisor)
        if marginal is None or distributions.is_constant(marginal):
            return Variable(name, side, logs)
        return Variable(
            name, side, logs, Factor.of(name, side, marginal).scaled(exponent, np.log(divisor)), name
        )

    def loads(self, component: Component) -> tuple[TurbineClimate, TabledResponse]:
        time, m = self._time(component), _slope(component)
        size, bins, spectra = self.design.size, time.shape[-1], None
        if component.cycles is None:
            dels = _by_bin(component.del_1hz, component, "del_1hz")
            rates = (
                np.column_stack([self.draw(own, key) for key, own in zip(_del_keys(dels), dels, strict=True)])
                ** m
            )
        else:
            counted = _by_bin(component.cycles, component, "cycles")
            if not all(isinstance(own, Cycles) for own in counted):
                raise InputError(
                    "these are no counted cycles", "Give those of uq.fatigue.count_cycles.", at="cycles"
                )
            seconds: Any = component.cycles_seconds
            lengths = _by_bin(seconds, component, "cycles_seconds") if np.ndim(seconds) else [seconds] * bins
            for length in lengths:
                require_number(length, "cycles_seconds", 1e-9)
            spectra = {(0, at): repeated(counted[at], 1 / lengths[at]) for at in range(bins)}
            rates = np.array([[own.power_sum(m) for own in spectra.values()]])
        exposure = Exposure((OPERATING,), np.broadcast_to(time, (size, 1, bins)), (OPERATING,))
        response = TabledResponse(
            m=m, spectra=spectra, table=np.broadcast_to(rates[:, None], (size, 1, bins))
        )
        return TurbineClimate(component.turbine, lambda: exposure, np.ones(bins)), response

    def _time(self, component: Component) -> Floats:
        """Return each bin's share of the year, as (draws or 1, 1, bins)."""
        if component.wind_bins is None or component.climate is None:
            return np.ones((1, 1, 1))
        edges = np.asarray(component.wind_bins, dtype=float)
        if edges.ndim != 1 or len(edges) < 2 or not (edges[0] >= 0 and np.all(np.diff(edges) > 0)):
            raise InputError("these edges do not rise from 0 or more", "List them in order.", at="wind_bins")
        if not hasattr(component.climate, "bin_probabilities"):
            raise InputError("this is no climate", "Give uq.wind.WindClimate.from_mean(...).", at="climate")
        time = component.climate.bin_probabilities(edges)
        if len(time) not in (1, self.design.size):
            cause = f"the climate has {len(time):,} draws, and the assessment {self.design.size:,}"
            raise InputError(cause, f"Give assess(..., draws={len(time)}).", at="climate")
        if (outside := 1 - time.sum(axis=1).mean()) > _NOTABLE_OUTSIDE:
            text = f"{outside:.1%} of the time lies outside the wind bins of {component.name}"
            warnings.warn(f"{text}, and does no damage.", stacklevel=4)
        return time[:, None]


def _uncertain(component: Component) -> Iterator[tuple[str, Any]]:
    yield from component.uncertainty.items()
    yield "design_del_1hz", component.design_del_1hz
    if component.del_1hz is not None:
        dels = _by_bin(component.del_1hz, component, "del_1hz")
        yield from zip(_del_keys(dels), dels, strict=True)


def _del_keys(dels: list[Any]) -> list[str]:
    return ["del_1hz"] if len(dels) == 1 else [f"del_1hz of bin {at + 1}" for at in range(len(dels))]


def _by_bin(given: Any, component: Component, at: str) -> list[Any]:
    is_list = not isinstance(given, Mapping | Cycles | str) and hasattr(given, "__len__")
    listed = list(given) if is_list else [given]
    if len(listed) != (bins := 1 if component.wind_bins is None else len(component.wind_bins) - 1):
        remedy = "Give one for each wind bin, and one edge more than that in wind_bins."
        raise InputError(
            f"there are {len(listed)} of these for {bins} wind bin{'s' * (bins != 1)}", remedy, at=at
        )
    return listed


def _slope(component: Component) -> float:
    return component.wohler_exponent or (component.curve.m if component.curve else 0.0)


def _mean(value: Any, key: str) -> Any:
    return float(_marginal(value, key).getMean()[0]) if isinstance(value, Mapping) else value


def _marginal(given: Mapping[str, Any], key: str) -> distributions.Marginal:
    try:
        parameters = {name: value for name, value in given.items() if name != "dist"}
        marginal = distributions.build_marginal(given.get("dist", ""), parameters)
    except InputError as error:
        raise InputError(error.cause, error.remedy, at=key) from None
    except (KeyError, TypeError):
        remedy = 'Give one such as {"dist": "lognormal", "mean": 1, "cov": 0.25}.'
        raise InputError(f"{dict(given)!r} is no distribution", remedy, at=key) from None
    if (below := distributions.share_outside(marginal, 0.0, np.inf)) > _TOLERATED_BELOW_ZERO:
        cause = f"this input must be above 0, and {below:.2%} of its distribution is not"
        raise InputError(cause, "Truncate it with low, or choose a family such as lognormal.", at=key)
    return distributions.truncate(marginal, 0.0, np.inf)
