"""Checks or runs a whole study: the base, its scenarios and sweeps, and its budget."""

import datetime
from dataclasses import dataclass, replace
from functools import partial, reduce
from operator import or_

from uq.engine.files import InputFiles
from uq.engine.findings import Findings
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
from uq.study.corrections import record_effects_on_life
from uq.study.loading import LoadedStudy
from uq.study.overrides import apply_overrides
from uq.study.pipeline import check_stages, design_for, run_stages, stages_of
from uq.study.scenarios import find_allowance, plan_scenarios, run_scenarios
from uq.study.spellings.translation import Names
from uq.study.sweeps import SweepPlan, plan_sweeps, run_sweeps
from uq.study.uncertain_inputs import record_uncertain_inputs
from uq.study.unused.finding import in_words, unused_keys
from uq.study.variations import Variation

_PLACEHOLDER = "PLACEHOLDER"  # as `uq new` marks them
_OF_A_MODEL = ("name", "description", "source", "second_hand", "scope")


@dataclass(frozen=True)
class Checked:
    run: Run
    stages: list[Section]
    scenarios: list[tuple[Variation, list[Notice]]]
    sweeps: SweepPlan


def check(loaded: LoadedStudy, machine: Machine) -> Checked:
    study = loaded.study
    with located(loaded.label), loaded.names.in_errors():
        files, stages = InputFiles(loaded.folder, bounds=machine.bounds), stages_of(study)
        run = Run(study, design_for(study), files, machine, written=loaded.given_keys, outline=loaded.outline)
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
    everywhere = unused_keys(run, loaded.study) | loaded.translation.ignored
    for variation, warnings in [*checked.scenarios, *(step for _, steps in checked.sweeps for step in steps)]:
        if variation.loaded is not loaded:
            own = (
                unused_keys(variation.start(run), variation.loaded.study)
                | variation.loaded.translation.ignored
            )
            everywhere = {key: why for key, why in everywhere.items() if key in own}
            changed = dotted_keys(variation.loaded.overrides) - dotted_keys(loaded.overrides)
            names = variation.loaded.names
            changed = names.in_current_spelling(changed)
            idle = in_words({key: why for key, why in own.items() if key in changed}, names.as_written)
            warnings += [Notice("key-without-effect", text) for text in idle]
    run.out.warn("key-without-effect", *in_words(everywhere, loaded.names.as_written))


def execute(loaded: LoadedStudy, machine: Machine) -> Result:
    checked, study = check(loaded, machine), loaded.study
    run = checked.run
    run.out.assume(*study.notes)
    run.out.assume(
        *(f"The library model {one.name}: {one.scope}" for one in loaded.models.values() if one.scope)
    )
    if count := sum(_PLACEHOLDER in note for note in study.notes):
        run.out.warn(
            "placeholders-left",
            f"{count} of the study's notes mark a placeholder of its draft, so the answer is not yet that of "
            "your turbines. Replace each, and delete its note.",
        )
    with located(loaded.label), loaded.names.in_errors():
        run_stages(run, loaded.label, checked.stages, report=True)
        record_effects_on_life(run, loaded)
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
    name_keys_as_written(
        run.out, reduce(or_, (one.names for one in scenarios.values()), Names()) | loaded.names
    )
    run.out.given["sections"] = sorted(
        {*run.out.given.get("sections", []), *(s.name for s in study.sections)}
    )
    provenance = {
        "created": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        "seed": study.seed,
        "draws": run.size,
        "study": apply_overrides(plain(study), plain(loaded.translation.taken)),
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


def name_keys_as_written(out: Findings, names: Names) -> None:
    """Stages speak of the current keys, and the user reads of those that the study has."""
    notices, out.notices = out.notices, []
    out.repeat(replace(notice, text=names.as_written(notice.text)) for notice in notices)
    out.assumptions[:] = map(names.as_written, out.assumptions)
    for name, column in (
        ("uncertain_inputs", "key"),
        ("components", "strength"),
        ("scenario_components", "strength"),
    ):
        if name in out.tables:
            table = out.tables[name].assign(**{column: out.tables[name][column].map(names.as_written)})
            out.tables[name] = table.drop_duplicates(ignore_index=True)
