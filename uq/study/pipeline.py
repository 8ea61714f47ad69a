"""Runs the stages of one study, once."""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import groupby

from uq.engine.keys import Distribution, varying_inputs
from uq.engine.run import Run
from uq.engine.section import Section
from uq.engine.study_keys import StudyKeys
from uq.errors import InputError, located, suggest
from uq.sampling.design import Design
from uq.sections.listing import RUN_ORDER, part_of
from uq.study.schema import Study
from uq.study.views import view_of

_BY_CHANNEL = re.compile(r"loads\.channels\.|loads\.events\..*\.dels\.|derating\.del_ratios\.(?!\d+$)")


def stages_of(study: Study) -> list[Section]:
    present = [section for section in RUN_ORDER if section.has_stage and section in study.sections]
    if not present:
        remedy = "Add one such as [loads], [site] or [availability]; `uq new demo` gives a start."
        raise InputError("the study has no section that computes anything", remedy)
    return present


def distributions_of(study: StudyKeys) -> dict[str, Distribution]:
    return {key: value for key, value in varying_inputs(study) if isinstance(value, Distribution)}


def _in_a_fixed_order(keys: Iterable[str]) -> Iterator[str]:
    """Inputs take their random numbers in this order, which ignores that of channels and turbines."""

    def table_of(key: str) -> str:
        return match[0] if (match := _BY_CHANNEL.match(key)) else key

    for _, own in groupby(keys, table_of):
        yield from sorted(own)


def design_for(study: Study) -> Design:
    found = distributions_of(study)
    sources = {key: found[key].budget_source for key in _in_a_fixed_order(found)}
    ranks: dict[tuple[str, str], float] = {}
    for number, correlation in enumerate(study.correlations, 1):
        at, pair = f"correlations.{number}.between", correlation.between
        for key in pair:
            if key not in sources:
                remedy = suggest(key, sources, "uncertain inputs")
                raise InputError(f"{key} is not a distribution in this study", remedy, at=at)
        if pair[0] == pair[1] or pair in ranks or pair[::-1] in ranks:
            raise InputError("this pair repeats an input or an earlier pair", "List each pair once.", at=at)
        ranks[pair] = correlation.rank
    design = Design(study.draw_count, study.seed, sources, ranks)
    design.normal_correlation  # noqa: B018 - refuses impossible correlations before any work
    return design


def check_stages(run: Run, label: str, stages: list[Section]) -> None:
    for key, value in distributions_of(run.study).items():
        if (outside := value.share_outside_limits()) > 1e-9:
            run.out.warn(
                "distribution-truncated",
                f"{key} must be {value.limits}, so {outside:.1e} of its distribution is cut off.",
            )
    for stage in stages:
        with located(label, f"[{stage.name}]"):
            part_of(stage, "stage").check(run.at(stage), run.keys(stage))


def run_stages(run: Run, label: str, stages: list[Section], *, report: bool) -> None:
    run.make_view = partial(view_of, lambda other, own: run_stages(other, label, own, report=False))
    for stage in stages:
        with located(label, f"[{stage.name}]"):
            module, own, keys = part_of(stage, "stage"), run.at(stage), run.keys(stage)
            run.outputs[stage] = module.sample(own, keys)
            if report:
                module.report(own, keys, run.outputs[stage])
                run.recorded_by |= dict.fromkeys(
                    (n for n in run.out.sampled if n not in run.recorded_by), stage.name
                )
