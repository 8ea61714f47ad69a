"""The life that is left, given survival: under the study's loads, and under those that the design assumed."""

from dataclasses import dataclass, replace

import numpy as np

from uq.arrays import Floats
from uq.engine.run import Run
from uq.errors import ConvergenceError, InputError
from uq.life.assessed import AssessedComponent
from uq.life.uncertainty import SampledLimitState
from uq.reliability.calibration import LATEST_YEAR
from uq.reliability.limit_state import Phase
from uq.sections.life_extension import LIFE_EXTENSION, LifeExtension
from uq.sections.loads import LOADS
from uq.sections.reliability import RELIABILITY
from uq.sections.reliability.findings import beta_curve, horizon
from uq.sections.reliability.terms import Term, stochastic_model

_FEWEST_SURVIVORS = 50
_UNDER = {"": "", ":design": " under the design's assumptions"}


@dataclass(frozen=True, eq=False)
class RemainingLife:
    age_years: float
    end_age_years: float
    years: Floats  # for each draw; 0 or less in one that has not survived


def check(run: Run, section: LifeExtension) -> None:
    if not (run.has_strength or run.has("crack")):
        remedy = "Give each channel a design_del_1hz or a detail; or give design.safety_factor or a [detail]."
        raise InputError("the strength is not known", remedy)


@LIFE_EXTENSION.gives
def sample(run: Run, section: LifeExtension) -> RemainingLife | None:
    """None in a study of a crack alone, which has no S-N life."""
    if not run.has_strength:
        return None
    assessment, age = run.output(RELIABILITY).assessment, section.age_years
    return RemainingLife(age, assessment.end_age_years, assessment.lifetimes - age)


def report(run: Run, section: LifeExtension, life: RemainingLife | None) -> None:
    if life is None:
        return
    structure, age = run.output(RELIABILITY), section.age_years
    governing = structure.governing
    run.out.given |= {"age_years": age, "end_age_years": section.end_age_years}
    _remaining(run, governing.sampled, "")
    if structure.assessment.has_scatter:
        _years_until_target(run, governing.lost(age), "")
        beta, error = governing.index(life.end_age_years, age)
        if np.isfinite(beta):
            run.out.value("planned_end_beta", beta, error)
    run.out.assume(
        f"The structure has survived {age:g} years; its S-N life takes no credit for inspections. "
        "A scenario's "
        "operation and loads begin at that age; a change of the structure holds from the first day."
    )
    if run.is_base and governing.model.has_scatter:
        try:
            _under_the_design(run, section, governing)
        except ConvergenceError as error:
            text = f"The life under the design's assumptions was not found: {error.cause}."
            run.out.warn("search-unconverged", text)


def _under_the_design(run: Run, section: LifeExtension, governing: AssessedComponent) -> None:
    as_designed = _as_designed(run, section, governing)
    method = governing.choose(as_designed.limit_state)
    lost = method.first_year_below(governing.target, section.age_years)
    run.out.table("design_reliability_by_year", beta_curve(run, method, horizon(run)))
    _remaining(run, as_designed, ":design")
    _years_until_target(run, lost, ":design")


def _remaining(run: Run, sampled: SampledLimitState, suffix: str) -> None:
    age, under = run.keys(LIFE_EXTENSION).age_years, _UNDER[suffix]
    left = sampled.lifetimes[sampled.lifetimes > age] - age
    if len(left) >= min(_FEWEST_SURVIVORS, run.size):
        run.out.quantity(f"remaining_life_years{suffix}", left, "years", f"Remaining life{under}")
    else:
        run.out.warn(
            "failed-before-now",
            f"Only {len(left)} of {run.size:,} draws survive to age {age:g}{under}, "
            "so there is no remaining life to report. If the structure stands, the model is too pessimistic.",
        )


def _years_until_target(run: Run, lost: tuple[int, float] | None, suffix: str) -> None:
    year, error = lost or (LATEST_YEAR + 1, 0.0)
    run.out.value(f"years_until_target{suffix}", year - 1, error)
    if lost is None:
        run.out.warn(
            "target-never-lost",
            f"Beta stays above its target{_UNDER[suffix]} for all {LATEST_YEAR} years searched.",
        )


def _as_designed(run: Run, section: LifeExtension, one: AssessedComponent) -> SampledLimitState:
    """Under one certain load, of the same kind as in the first year, for the whole life."""
    model, first = one.model, replace(one.periods[0], load_ratio=np.ones(1))
    if section.assumed_load_factor is not None:
        terms = run.output(RELIABILITY).origins[one.key].terms
        own = [term for term in terms if not term.name.startswith("load_factor")]
        model = stochastic_model(run, [*own, Term("load_factor", "load", section.assumed_load_factor)])
    phases = one.strength.phases(first, one.channel, np.inf)

    def at(shift: float) -> SampledLimitState:
        return model.on(tuple(Phase(phase.start, phase.rate, np.full(1, shift)) for phase in phases))

    if assumed := _assumed_over_nominal(run, one):
        return at(np.log(assumed))
    if one.strength.label == "design.safety_factor":
        return at(0.0)
    run.out.assume(
        "The design is taken to have assumed the load that just meets the target in its design life."
    )
    return at(one.choose.unchecked(at(0.0).limit_state).calibrate(one.target)[0].shift)


def _assumed_over_nominal(run: Run, one: AssessedComponent) -> float | None:
    """Return the DEL that the design assumed for the governing channel, over that of its first year."""
    loads, found = run.output_if_any(LOADS), None
    for own in (own for own in loads.members if own.turbine.name == one.turbine) if loads else ():
        channel = run.keys(LOADS).channel_at(own.fit.place)
        if channel.assumed_del_1hz and own.channel.name == one.channel:
            loading = one.periods[0].loadings[one.channel]
            found = (
                channel.assumed_del_1hz
                / (loading if loading.m == own.channel.m else own.loading).del_1hz.mean()
            )
        elif channel.assumed_del_1hz:
            key = f"loads.channels.{channel.name or 1}.assumed_del_1hz"
            run.out.warn(
                "key-without-effect",
                f"{key} has no effect: it is that of {own.channel.name}, and {one.channel} governs.",
            )
    return found
