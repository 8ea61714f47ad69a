"""The life that is left, given survival: under the study's loads, and under those that the design assumed."""

from dataclasses import dataclass

import numpy as np

from uq.arrays import Floats
from uq.engine.run import Run
from uq.errors import InputError
from uq.reliability.calibration import LATEST_YEAR, is_below
from uq.reliability.limit_state import Phase, years_lived
from uq.sections.design import design_of, has_strength
from uq.sections.history import HISTORY
from uq.sections.life_extension import LIFE_EXTENSION, LifeExtension
from uq.sections.loads import LOADS
from uq.sections.reliability import RELIABILITY
from uq.sections.reliability.assessed import Assessed, Assessment
from uq.sections.reliability.findings import beta_curve, horizon
from uq.sections.reliability.terms import SampledLimitState, StochasticModel, Term

_FEWEST_SURVIVORS = 50
_UNDER = {"": "", ":design": " under the design's assumptions"}


@dataclass(frozen=True, eq=False)
class RemainingLife:
    age_years: float
    end_age_years: float
    years: Floats  # for each draw; 0 or less in one that has not survived
    energy_share: Floats | float = (
        1.0  # what shares, curtailment and derating leave of the energy from now on
    )


def check(run: Run, section: LifeExtension) -> None:
    if not has_strength(run):
        cause = "the strength is not known"
        raise InputError(cause, "Give design.del_1hz, design.safety_factor or a [detail].")
    if section.assumed_del_1hz is not None and run.keys_if_any(LOADS) is None:
        cause = "there are no loads to compare it with"
        raise InputError(cause, "Leave it out.", at="life_extension.assumed_del_1hz")


@LIFE_EXTENSION.gives
def sample(run: Run, section: LifeExtension) -> RemainingLife:
    age, service = section.age_years, run.output(HISTORY)
    end = section.end_age_years or design_of(run).life_years
    until, shares = np.array(max(end, age + 1)), []
    for spells in service.spells.values():
        coming = [spell for spell in spells if not spell.is_past]
        years = years_lived([spell.start for spell in coming], until)
        shares.append(
            sum(span * spell.energy_share for span, spell in zip(years, coming, strict=True)) / (until - age)
        )
    return RemainingLife(age, end, run.output(RELIABILITY).lifetimes - age, sum(shares) / len(shares))


def report(run: Run, section: LifeExtension, _: RemainingLife) -> None:
    assessment, age = run.output(RELIABILITY), section.age_years
    governing = assessment.governing
    run.out.given |= {"age_years": age, "end_age_years": section.end_age_years}
    _remaining(run, governing.sampled, "")
    if assessment.has_scatter:
        _years_until_target(run, governing.lost(age), "")
    if section.end_age_years is not None:
        _judge_the_plan(run, assessment, age, section.end_age_years)
    run.out.assume(
        f"The structure has survived {age:g} years; its S-N life takes no credit for inspections. "
        "A scenario's "
        "operation and loads begin at that age; a change of the structure holds from the first day."
    )
    if run.is_base and governing.sampled.limit_state.factors:
        as_designed = _as_designed(run, section, governing)
        method = governing.choose(as_designed.limit_state)
        _remaining(run, as_designed, ":design")
        _years_until_target(run, method.first_year_below(governing.target, age), ":design")
        run.out.table("design_reliability_by_year", beta_curve(run, method, horizon(run)))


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


def _judge_the_plan(run: Run, assessment: Assessment, age: float, end: float) -> None:
    """It passes if every load keeps its target in every year until the end."""
    governing = assessment.governing
    if not assessment.has_scatter:
        run.out.value(
            "plan_passes", float(min(np.quantile(one.lifetimes, 0.05) for one in assessment.members) >= end)
        )
        return
    lost = governing.lost(age)
    at_the_end = any(is_below(one.index(end, age)[0], one.target) for one in assessment.members)
    run.out.value("plan_passes", not (at_the_end or (lost and age + lost[0] <= end)))
    beta, error = governing.index(end, age)
    if np.isfinite(beta):
        run.out.value("planned_end_beta", beta, error)


def _as_designed(run: Run, section: LifeExtension, member: Assessed) -> SampledLimitState:
    """Under one certain load, of the same kind as in the first year, for the whole life."""
    model, loading = member.model, member.spells[0].loadings.get(member.channel)
    if section.assumed_load_factor is not None:
        own = [term for term in model.terms if not term.name.startswith("load_factor")]
        model = StochasticModel.of(run, [*own, Term("load_factor", "load", section.assumed_load_factor)])
    phases = member.strength.phases(0.0, np.inf, loading, 1.0, run)

    def at(shift: float) -> SampledLimitState:
        return model.on(tuple(Phase(phase.start, phase.rate, np.full(1, shift)) for phase in phases))

    if section.assumed_del_1hz is not None and loading is not None:
        first = next(one for one in run.output(LOADS).members if one.turbine.name == member.turbine)
        if first.channel.name == member.channel:
            nominal = (loading if loading.m == first.channel.m else first.loading).del_1hz.mean()
            return at(np.log(section.assumed_del_1hz / nominal))
        run.out.warn(
            "key-without-effect",
            "life_extension.assumed_del_1hz has no effect: it is the first channel's, "
            f"and {member.channel} governs.",
        )
    if member.strength.key == "design.safety_factor":
        return at(0.0)
    run.out.assume(
        "The design is taken to have assumed the load that just meets the target in its last year."
    )
    return at(member.choose.unchecked(at(0.0).limit_state).calibrate(member.target)[0].shift)
