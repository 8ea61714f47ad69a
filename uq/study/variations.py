"""Runs a changed study on the base study's random numbers, repeating only the stages it touches."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import Any, get_args

import numpy as np

from uq.engine.files import InputFiles
from uq.engine.findings import Sampled
from uq.engine.keys import Link, same_settings, varying_inputs
from uq.engine.outline import Part
from uq.engine.run import Run
from uq.engine.section import Section
from uq.errors import InputError
from uq.life.operation import Change
from uq.life.timeline import Span, Timeline, changed_from_now, spans_of
from uq.nested import flatten
from uq.results.notices import Notice
from uq.sections.listing import RUN_ORDER
from uq.sections.reliability import RELIABILITY
from uq.study.loading import LoadedStudy
from uq.study.outline import outline_of
from uq.study.pipeline import check_stages, run_stages
from uq.study.schema import Study

_FIXED = ("format", "seed", "draws", "correlations", "scenarios", "sweeps", "allowance", "budget")


# What a scenario changes from the first day: the structure, and which loads are assessed.
_FROM_THE_FIRST_DAY = (
    "design*", "detail*", "reliability*", "margins*", "life_extension*", "monitoring.wohler_exponent",
    "loads.channel*", "loads.wohler_exponent", "loads.unit", "loads.gate", "loads.ultimate",
    "loads.only_turbines", "sn_tests*", "history.replacements*", "history.commissioned",
)  # fmt: skip
_BUT_FROM_NOW = ("detail.weibull*", "detail.spectrum*", "life_extension.future_load_ratio*")


@dataclass(frozen=True)
class Variation:
    """`place` is where the study asks for it. With a `change` it is a scenario, which starts now.

    Its years already served are the base study's, or those of `past` if it also changes the structure.
    """

    place: str
    loaded: LoadedStudy
    stages: list[Section]
    change: Change | None = None
    past: "Variation | None" = None

    def start(self, base: Run) -> Run:
        outputs = {stage: output for stage, output in base.outputs.items() if stage not in self.stages}
        outline = self.loaded.outline
        return Run(
            self.loaded.study,
            base.design,
            InputFiles(base.files.folder, base.files.hashes, bounds=base.files.bounds),
            base.machine,
            is_base=False,
            base=base,
            written=self.loaded.given_keys,
            links=dict(base.links),
            outputs=outputs,
            outline=replace(outline, timeline=changed_from_now(outline.timeline, self.change or Change())),
        )

    def run(self, base: Run, *, report: bool) -> Run:
        run = self.start(base)
        if self.change is not None:
            run.past = self.past.run(base, report=False) if self.past else base
        with _within(self.place, self.loaded.label), self.loaded.names.in_errors():
            run_stages(run, self.loaded.label, self.stages, report=report)
        return run


@contextmanager
def _within(place: str, label: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if not (error.at or "").startswith(place):
            error.file, error.at = error.file or label, f"{error.at} (in {place})" if error.at else place
        raise


def stages_to_repeat(base: Study, varied: Study, also: set[str]) -> list[Section]:
    """In order: the stages whose inputs differ or are in `also`, and those that build on them."""
    rekeyed = also | {name for name, keys in varied if not same_settings(keys, getattr(base, name))}
    before, after = outline_of(base), outline_of(varied)
    rekeyed |= {part for part in get_args(Part) if getattr(before, part) != getattr(after, part)}
    changed, repeated = set(rekeyed), []
    for section in RUN_ORDER:
        in_the_timeline = ("history", "scenarios") if "timeline" in section.uses else ()
        used = [getattr(varied, name) for name in (section.name, *section.needs, *in_the_timeline)]
        links = {value.origin.split(".")[0] for _, value in varying_inputs(used) if isinstance(value, Link)}
        touched = changed & {section.name, *section.needs, *links} or rekeyed & {
            *section.reads,
            *section.uses,
        }
        if touched and section.has_stage and section in varied.sections:
            changed.add(section.name)
            repeated.append(section)
    return repeated


def plan_variation(
    base: Run, loaded: LoadedStudy, overrides: Mapping[str, Any], place: str, change: Change | None = None
) -> tuple[Variation, list[Notice]]:
    """The variation, checked so that a fault in it stops the study before any work; and its warnings."""
    with _within(place, loaded.label):
        for key in flatten(overrides):
            if key.split(".")[0] in _FIXED:
                raise InputError(
                    "this is the same for the whole study", "Change it in the base study.", at=key
                )
        varied = loaded.varied(overrides) if overrides else loaded
        touched = stages_to_repeat(loaded.study, varied.study, set())
        variation = Variation(place, varied, touched)
        if change is not None:
            stages = stages_to_repeat(loaded.study, varied.study, {"timeline"})
            variation = Variation(place, varied, stages, change, _past(loaded, varied, overrides, place))
        trial = variation.start(base)
        with varied.names.in_errors():
            check_stages(trial, loaded.label, touched)
        for key in _keys_of_the_past(overrides, trial.timeline) if change is not None else ():
            text = f"{key} has no effect: that period is over, and a scenario starts at the present age."
            trial.out.warn("key-without-effect", f"{text} To vary the past, use a sweep.")
        for key in _counts_that_periods_replace(overrides, trial.timeline) if change is not None else ():
            text = f"{key} has no effect on the life: every coming period gives that event its own count."
            trial.out.warn("key-without-effect", f"{text} Set that of the period.")
    return variation, trial.out.notices


def _coming_spans(timeline: Timeline) -> list[Span]:
    turbines = {None, *(name for period in timeline.periods for name in period.turbines or ())}
    return [span for name in turbines for span in spans_of(timeline, name) if not span.is_past]


def _counts_that_periods_replace(overrides: Mapping[str, Any], timeline: Timeline) -> list[str]:
    own = [set(operation.events) for span in _coming_spans(timeline) for _, operation in span.operations]
    replaced = {f"loads.events.{name}.per_year" for name in set.intersection(*own)}
    return [key for key in flatten(overrides) if key in replaced]


def _keys_of_the_past(overrides: Mapping[str, Any], timeline: Timeline) -> list[str]:
    """Return the keys that belong to a period which has ended on every turbine."""
    coming = {span.name for span in _coming_spans(timeline)}
    over = tuple(f"history.periods.{one.name}." for one in timeline.periods if one.name not in coming)
    return [key for key in flatten(overrides) if key.startswith(over)]


def _past(
    loaded: LoadedStudy, varied: LoadedStudy, overrides: Mapping[str, Any], place: str
) -> Variation | None:
    def among(key: str, patterns: tuple[str, ...]) -> bool:
        return any(fnmatchcase(key, pattern) for pattern in patterns)

    lasting = {
        key: value
        for key, value in flatten(overrides).items()
        if among(key, _FROM_THE_FIRST_DAY) and not among(key, _BUT_FROM_NOW)
    }
    if not lasting:
        return None
    try:
        before = loaded.varied(lasting)
    except InputError:  # the structure makes sense only with the scenario's own loads
        before = varied
    stages = stages_to_repeat(loaded.study, before.study, set())
    return Variation(place, before, [s for s in stages if RUN_ORDER.index(s) < RUN_ORDER.index(RELIABILITY)])


def headline(run: Run) -> dict[str, Sampled]:
    """Of a variation, with the base study's wherever it repeated nothing."""
    own = {name: found for name, found in run.out.sampled.items() if found.headline}
    return own if run.base is None else headline(run.base) | own


def changes_nothing(run: Run) -> bool:
    base = (run.base or run).out
    same = (
        name in base.sampled and np.array_equal(own.draws, base.sampled[name].draws)
        for name, own in run.out.sampled.items()
    )
    return all(same) and all(base.values.get(name) == number for name, number in run.out.values.items())
