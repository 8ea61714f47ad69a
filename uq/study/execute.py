"""Checks or runs a whole study: the base, its scenarios and sweeps, and its budget."""

import datetime
from dataclasses import dataclass
from functools import partial

from uq.engine.files import InputFiles
from uq.engine.run import Machine, Run
from uq.engine.section import Section
from uq.errors import located
from uq.nested import dotted_keys
from uq.results.notices import Notice
from uq.results.provenance import library_versions, plain
from uq.results.result import Result
from uq.sections.allowance import ALLOWANCE
from uq.sections.allowance.search import check_allowance
from uq.sections.budget import BUDGET
from uq.study.budget import check_budget, run_budget
from uq.study.loading import LoadedStudy
from uq.study.pipeline import check_stages, design_for, run_stages, stages_of
from uq.study.scenarios import find_allowance, plan_scenarios, run_scenarios
from uq.study.sweeps import SweepPlan, plan_sweeps, run_sweeps
from uq.study.uncertain_inputs import record_uncertain_inputs
from uq.study.unused import in_words, unused_keys
from uq.study.variations import Variation

_OF_A_MODEL = ("name", "description", "source", "second_hand")


@dataclass(frozen=True)
class Checked:
    run: Run
    stages: list[Section]
    scenarios: list[tuple[Variation, list[Notice]]]
    sweeps: SweepPlan


def check(loaded: LoadedStudy, machine: Machine) -> Checked:
    study = loaded.study
    with located(loaded.label):
        run, stages = (
            Run(study, design_for(study), InputFiles(loaded.folder), machine, written=loaded.given_keys),
            stages_of(study),
        )
        check_stages(run, loaded.label, stages)
        if allowance := run.keys_if_any(ALLOWANCE):
            check_allowance(run.at(ALLOWANCE), allowance)
        if run.keys_if_any(BUDGET):
            check_budget(run)
        checked = Checked(run, stages, plan_scenarios(run, loaded), plan_sweeps(run, loaded))
        _warn_of_unused_keys(checked, loaded)
        return checked


def _warn_of_unused_keys(checked: Checked, loaded: LoadedStudy) -> None:
    """A key of the base study that only a scenario or a sweep needs does have an effect."""
    run = checked.run
    everywhere = unused_keys(run, loaded.study)
    for variation, warnings in [*checked.scenarios, *(step for _, steps in checked.sweeps for step in steps)]:
        if variation.loaded is not loaded:
            own = unused_keys(variation.start(run), variation.loaded.study)
            everywhere = {key: why for key, why in everywhere.items() if key in own}
            changed = dotted_keys(variation.loaded.overrides) - dotted_keys(loaded.overrides)
            idle = in_words({key: why for key, why in own.items() if key in changed})
            warnings += [Notice("key-without-effect", text) for text in idle]
    run.out.warn("key-without-effect", *in_words(everywhere))


def execute(loaded: LoadedStudy, machine: Machine) -> Result:
    checked, study = check(loaded, machine), loaded.study
    run = checked.run
    run.out.assume(*study.notes)
    with located(loaded.label):
        run_stages(run, loaded.label, checked.stages, report=True)
        reference, outcomes = run_scenarios(run, checked.scenarios)
        if run.keys_if_any(ALLOWANCE):
            find_allowance(run, loaded, reference, outcomes)
        run_sweeps(run, checked.sweeps)
        if budget := run.keys_if_any(BUDGET):
            again = partial(run_stages, label=loaded.label, stages=checked.stages, report=False)
            run_budget(run, again, budget.quantities)
    varied = {v.place.removeprefix("scenarios."): v.loaded for v, _ in checked.scenarios}
    return result_of(loaded, run, varied)


def result_of(loaded: LoadedStudy, run: Run, scenarios: dict[str, LoadedStudy]) -> Result:
    study = loaded.study
    record_uncertain_inputs(run, loaded, scenarios)
    run.out.given["sections"] = sorted(
        {*run.out.given.get("sections", []), *(s.name for s in study.sections)}
    )
    provenance = {
        "created": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        "seed": study.seed,
        "draws": run.size,
        "study": plain(study),
        "study_as_written": plain(loaded.written),
        "overrides": plain(loaded.overrides),
        "study_folder": str(loaded.folder),
        "inputs": dict(run.files.hashes),
        "readings": run.files.readings,
        "models": [{key: getattr(model, key) for key in _OF_A_MODEL} for model in loaded.models.values()],
        "reused_steps": list(run.machine.cache.reused),
        "versions": dict(library_versions()),
    }
    return run.out.freeze(study.title, provenance)
