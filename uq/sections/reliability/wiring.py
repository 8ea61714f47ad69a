"""Makes a component of each turbine and channel: its strength, its stochastic model and its target."""

from uq.engine.keys import Distribution, Value
from uq.engine.run import Run
from uq.life.assessment import Key
from uq.life.component import Component, Resistance
from uq.life.damage import LoadedPeriod
from uq.life.strengths import DesignDel, OnCurves
from uq.life.uncertainty import characteristic_value
from uq.sections.design import design_of
from uq.sections.detail import DETAIL, Detail
from uq.sections.detail.curves import curves_of, sn_constant
from uq.sections.detail.ranges import to_stress
from uq.sections.history import HISTORY
from uq.sections.loads import LOADS
from uq.sections.reliability.schema import Reliability
from uq.sections.reliability.structure import Origin
from uq.sections.reliability.terms import Term, stochastic_model
from uq.sections.reliability.tested import tested_constant, with_fitted_curve


def components_of(run: Run, section: Reliability) -> tuple[list[Component], dict[Key, Origin], list[str]]:
    """Return the components, the keys behind each, and the names of the loads that have no strength."""
    loads, life = run.output_if_any(LOADS), design_of(run).life_years
    history, components, origins, unassessed = run.output(HISTORY), [], {}, []
    for place, channel in enumerate([own.name for own in loads.evidence.channels] if loads else [""]):
        keys = keys_of(run, section, place)
        built: dict[int, tuple[Resistance, Origin] | None] = {}
        for turbine, periods in history.periods.items():
            if loads and channel not in periods[-1].loadings:  # it is a load of another type of turbine
                continue
            design = run.keys(LOADS).design_del(place, turbine) if loads else None
            if id(design) not in built:
                built[id(design)] = _resistance(run, keys, place, channel, design)
            if (found := built[id(design)]) is None:
                on_others = run.keys(LOADS).channel_at(place).has_strength
                unassessed.append(f"{channel} on {turbine}" if on_others else channel)
                continue
            origins[turbine, channel] = found[1]
            components.append(
                Component(
                    channel,
                    turbine=turbine,
                    from_age=history.first_ages.get(turbine, 0.0),
                    design_life_years=life,
                    target_beta=keys.target_beta,
                    target_basis=keys.target_basis,
                    _resistance=found[0],
                )
            )
    return components, origins, list(dict.fromkeys(unassessed))


def keys_of(run: Run, section: Reliability, place: int) -> Reliability:
    """Return those of `[reliability]`, with the channel's own laid over them."""
    loads = run.keys_if_any(LOADS)
    own = loads.channel_at(place).reliability if loads else None
    return (
        section.model_copy(update={key: getattr(own, key) for key in own.model_fields_set})
        if own
        else section
    )


def details_of(run: Run) -> dict[int, tuple[Detail, str]]:
    """Return each detail with its dotted key, by the place of its channel."""
    if (loads := run.keys_if_any(LOADS)) is None:
        return {0: (detail, "detail")} if (detail := run.keys_if_any(DETAIL)) else {}
    return {place: (own, f"{_channel_key(run, place)}.detail") for place, own in loads.details.items()}


def _channel_key(run: Run, place: int) -> str:
    return f"loads.channels.{run.keys(LOADS).channel_at(place).name or place + 1}"


def _resistance(
    run: Run, keys: Reliability, place: int, channel: str, design_del: Value | None
) -> tuple[Resistance, Origin] | None:
    strength: DesignDel | OnCurves
    detail, key = details_of(run).get(place, (None, ""))
    if detail is not None:
        detail = with_fitted_curve(run, detail, keys, key) if detail.curve.from_tests else detail
        strength, own = _on_curves(run, detail, keys, key, place)
    elif found := _on_design_del(run, keys, place, channel, design_del):
        strength, own = found
    else:
        return None
    terms = [
        Term("miner_sum", "life", keys.miner_sum),
        *_constant(run, keys, detail, strength, channel),
        Term("load_factor", "load", keys.load_factor),
        *(Term(f"load_factors.{name}", "load", value) for name, value in keys.load_factors.items()),
        *own,
    ]
    model = stochastic_model(run, terms)
    return Resistance(strength, model, bool(keys.model_fields_set) or model.has_scatter), Origin(
        keys, terms, own, detail
    )


def _on_curves(
    run: Run, detail: Detail, keys: Reliability, key: str, place: int
) -> tuple[OnCurves, list[Term]]:
    terms = [Term.about_its_mean(run, "stress_concentration", "load", detail.stress_concentration)]
    to_mpa = terms[0].divisor
    if loads := run.output_if_any(LOADS):
        to_mpa *= to_stress(detail, loads.evidence.channels[place].unit, "loads.unit", key)
    if detail.section_modulus_m3 is not None:
        terms.append(Term.about_its_mean(run, "section_modulus", "load", detail.section_modulus_m3, -1))
        to_mpa /= terms[-1].divisor
    if (law := detail.weibull) is not None:
        terms.append(Term.about_its_mean(run, "weibull_scale", "load", law.scale_mpa))
        terms.append(Term.about_its_mean(run, "cycles_per_year", "life", law.cycles_per_year, -1))
    return OnCurves(curves_of(detail, keys, key), detail.change_age_years, to_mpa, key), terms


def _on_design_del(
    run: Run, keys: Reliability, place: int, channel: str, design_del: Value | None
) -> tuple[DesignDel, list[Term]] | None:
    loads, design = run.output_if_any(LOADS), design_of(run)
    m = loads.evidence.channels[place].m if loads else keys.wohler_exponent or 0.0
    if design_del is not None:
        term = Term.about_its_mean(run, "design_del_1hz", "load", design_del, -1)
        return DesignDel(term.divisor, m, design.life_years, f"{_channel_key(run, place)}.design_del_1hz"), [
            term
        ]
    if loads and channel in loads.class_dels:
        size, label = float(loads.class_dels[channel].mean()), "design.iec_class"
    elif design.safety_factor is None and run.has_strength:
        return None
    else:
        dels = [own.loadings[channel].del_1hz.mean() for own in _as_built(run, channel)] if loads else []
        size, label = float(max(dels, default=1.0)), "design.safety_factor"
    return DesignDel((design.safety_factor or 1.0) * size or 1.0, m, design.life_years, label), []


def _as_built(run: Run, channel: str) -> list[LoadedPeriod]:
    """Return the first period of each turbine, whatever a scenario then does. One design serves the farm."""
    for source in filter(None, (run.past, run)):
        history = source.output_if_any(HISTORY)
        firsts = [periods[0] for periods in history.periods.values()] if history else []
        if firsts := [one for one in firsts if channel in one.loadings or (not channel and one.spectrum)]:
            return firsts
    return []


def _constant(
    run: Run, keys: Reliability, detail: Detail | None, strength: DesignDel | OnCurves, channel: str
) -> list[Term]:
    """Return the S-N constant over its characteristic value, if it scatters."""
    if detail and detail.curve.from_tests and isinstance(strength, OnCurves):
        first = max(
            _as_built(run, channel), key=lambda one: one.loadings[channel].rate.mean() if channel else 0.0
        )
        return [
            tested_constant(
                run, detail, strength.curves[0], strength.spectrum(first, channel), strength.label
            )
        ]
    constant = sn_constant(detail, keys, strength.label) if detail else keys.sn_constant
    if not isinstance(constant, Distribution):
        return []
    divisor = characteristic_value(constant.marginal(), keys.curve_deviations)
    return [Term("sn_constant", "life", constant, divisor=divisor)]
