"""Gives each turbine and channel its strength, its stochastic model and its spells."""

from dataclasses import replace
from functools import partial

import numpy as np

from uq.engine.keys import Distribution, Value
from uq.engine.run import Run
from uq.reliability.factors import Factor
from uq.reliability.limit_state import Phase
from uq.reliability.sn_curves import Spectrum
from uq.sections.design import design_of, has_strength
from uq.sections.detail import DETAIL
from uq.sections.history import HISTORY
from uq.sections.history.spells import Spell
from uq.sections.life_extension import LIFE_EXTENSION
from uq.sections.loads import LOADS
from uq.sections.reliability.assessed import Assessed
from uq.sections.reliability.methods import Chooser
from uq.sections.reliability.rings import at_worst_point
from uq.sections.reliability.schema import Reliability
from uq.sections.reliability.strengths import DesignDel, OnDetail, Strength
from uq.sections.reliability.terms import StochasticModel, Term
from uq.sections.reliability.tested import tested_constant


def members_of(run: Run, section: Reliability) -> list[Assessed]:
    loads, service = run.output_if_any(LOADS), run.output(HISTORY)
    members, unassessed = [], []
    for place, channel in enumerate([own.name for own in loads.evidence.channels] if loads else [""]):
        keys = _keys_of(run, section, place)
        built: dict[int, tuple[Strength, StochasticModel] | None] = {}
        for turbine, served in service.spells.items():
            design = _design_del(run, place, turbine)
            if id(design) not in built:
                strength = _strength(run, keys, place, channel, design)
                built[id(design)] = (
                    (strength, StochasticModel.of(run, _terms(run, keys, strength, channel)))
                    if strength
                    else None
                )
            if (found := built[id(design)]) is None:
                unassessed.append(
                    channel if not run.keys(LOADS).channels[place].has_strength else f"{channel} on {turbine}"
                )
                continue
            spells = at_worst_point(
                run, turbine, channel, served, partial(_phases, run, found[0], channel=channel)
            )
            sampled = found[1].on(_phases(run, found[0], spells, channel))
            choose = replace(Chooser.of(run, keys), integrates=bool(loads and loads.evidence.fitted))
            members.append(Assessed(turbine, channel, keys, *found, spells, sampled, choose))
    if unassessed and has_strength(run):
        names = list(dict.fromkeys(unassessed))
        run.out.warn(
            "not-assessed",
            f"There is no strength for {', '.join(names[:8])}{' and more' * (len(names) > 8)}, "
            "so the verdict does not cover that. Give each channel a design_del_1hz or a detail.",
        )
    return members


def _keys_of(run: Run, section: Reliability, place: int) -> Reliability:
    loads = run.keys_if_any(LOADS)
    own = loads.channels[place].reliability if loads and loads.channels else None
    return (
        section.model_copy(update={key: getattr(own, key) for key in own.model_fields_set})
        if own
        else section
    )


def _design_del(run: Run, place: int, turbine: str) -> Value | None:
    loads = run.keys_if_any(LOADS)
    return loads.design_del(place, turbine, design_of(run).del_1hz) if loads else None


def _strength(
    run: Run, keys: Reliability, place: int, channel: str, design_del: Value | None
) -> Strength | None:
    loads, design, of_first = run.output_if_any(LOADS), design_of(run), run.keys_if_any(DETAIL)
    detail = run.keys(LOADS).details(of_first).get(place) if loads else of_first
    if detail is not None:
        key = "detail" if detail is of_first else f"loads.channels.{channel}.detail"
        return OnDetail.of(run, detail, keys, key, loads.evidence.channels[place].unit if loads else None)
    m = loads.evidence.channels[place].m if loads else keys.wohler_exponent or 0.0
    if design_del is not None:
        term = Term.about_its_mean(run, "design_del_1hz", "load", design_del, -1)
        key = "design.del_1hz" if design_del is design.del_1hz else f"loads.channels.{channel}.design_del_1hz"
        return DesignDel(term.divisor, m, design.life_years, key, [term], keys.sn_constant)
    if loads and channel in loads.class_dels:
        size = (design.safety_factor or 1.0) * float(loads.class_dels[channel].mean())
        return DesignDel(size or 1.0, m, design.life_years, "design.iec_class", [], keys.sn_constant)
    if design.safety_factor is None and (has_strength(run) or place):
        return None
    size = (design.safety_factor or 1.0) * (_sized_for(run, channel) if loads else 1.0)
    return DesignDel(size or 1.0, m, design.life_years, "design.safety_factor", [], keys.sn_constant)


def _sized_for(run: Run, channel: str) -> float:
    """One design serves the farm: for its most loaded turbine as built, whatever a scenario then does."""
    for source in filter(None, (run.past, run)):
        service = source.output_if_any(HISTORY)
        first = [spells[0].loadings for spells in service.spells.values()] if service else []
        if dels := [float(own[channel].del_1hz.mean()) for own in first if channel in own]:
            return max(dels)
    return 1.0


def _as_built(run: Run, strength: OnDetail, channel: str) -> Spectrum:
    """The first year of the most loaded turbine, whatever a scenario then does."""
    for source in filter(None, (run.past, run)):
        service = source.output_if_any(HISTORY)
        firsts = [spells[0] for spells in service.spells.values()] if service else []
        if firsts := [spell for spell in firsts if not channel or channel in spell.loadings]:
            break
    spell = max(firsts, key=lambda spell: spell.loadings[channel].rate.mean() if channel else 0.0)
    if not channel and source.keys_if_any(DETAIL) is None:
        source = run
    return strength.spectrum(spell.loadings.get(channel), float(spell.load_ratio.mean()), source)


def _terms(run: Run, keys: Reliability, strength: Strength, channel: str) -> list[Term]:
    constant = []
    if isinstance(strength, OnDetail) and strength.detail.curve.from_tests:
        spectrum = _as_built(run, strength, channel)
        constant = [tested_constant(run, strength.detail, strength.curves[0], spectrum, strength.key)]
    elif isinstance(strength.sn_constant, Distribution):
        factor = Factor.of("", "life", strength.sn_constant.marginal())
        characteristic = np.exp(factor.log_mean - keys.curve_deviations * factor.log_std)
        constant = [Term("sn_constant", "life", strength.sn_constant, divisor=characteristic)]
    return [
        Term("miner_sum", "life", keys.miner_sum),
        *constant,
        Term("load_factor", "load", keys.load_factor),
        *(Term(f"load_factors.{name}", "load", value) for name, value in keys.load_factors.items()),
        *strength.terms,
    ]


def _phases(run: Run, strength: Strength, spells: list[Spell], channel: str) -> tuple[Phase, ...]:
    extension, phases = run.keys_if_any(LIFE_EXTENSION), []
    for spell, end in zip(spells, [*(later.start for later in spells[1:]), np.inf], strict=True):
        scale, of = float(spell.load_ratio.mean()), (spell.is_past and run.past) or run
        ratio = (
            (extension.past_load_ratio if spell.is_past else extension.future_load_ratio)
            if extension
            else 1.0
        )
        scatter = np.log(spell.load_ratio / scale * run.draw(ratio))
        for phase in strength.phases(spell.start, end, spell.loadings.get(channel), scale, of):
            phases.append(replace(phase, loads=phase.loads + scatter))
    return tuple(phases)
