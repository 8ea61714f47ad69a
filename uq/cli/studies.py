"""The commands that work on studies: run, check and list."""

import tomllib
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from uq.cli.console import ProgressBars, say, say_lines
from uq.errors import InputError, printable

StudyArgument = Annotated[
    str, typer.Argument(metavar="STUDY", help="A study file, or a name from `uq list`.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=TOML_VALUE", help="Override a key, such as site.weibull_shape=2.6."),
]
WorkersOption = Annotated[int | None, typer.Option(metavar="N", help="Threads to use. [default: every core]")]
SchedulerOption = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]


class FailOn(StrEnum):
    """From the worst outcome to the mildest."""

    FAIL = "fail"
    ACTION = "action"
    CAUTION = "caution"


def run(
    study: StudyArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The result folder. [default: NAME-result]")
    ] = None,
    settings: SetOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    cache: Annotated[bool, typer.Option(help="Reuse slow steps whose inputs have not changed.")] = True,
    fail_on: Annotated[
        FailOn | None,
        typer.Option(case_sensitive=False, help="Exit with status 1 on this outcome or a worse one."),
    ] = None,
) -> None:
    """Run a study, or rerun a result folder or a pack; print the answer and write the report."""
    from uq import api
    from uq.results.contents import Contents

    folder = out or Path(f"{_study_name(study)}-result")
    changes, bars = _overrides(settings), ProgressBars()
    result = api.run(study, folder, changes, workers=workers, scheduler=scheduler, cache=cache, progress=bars)
    summary, contents = result.summary(), result.provenance.get("pack_contents", {})
    say_lines(f"{summary}\n")
    # The summary has a limit of words, and these must never be cut.
    for text in (result.facts.get("rerun", ""), Contents(**contents).in_words if contents else ""):
        if printable(text) not in summary:
            say(text)
    if contents:
        print(f"Digest of the pack: {contents['digest']}")
    print(printable(f"Report: {folder / 'report.html'}"))
    # A script must not pass an edited pack, whatever its verdict.
    is_edited = bool(contents.get("edits"))
    if fail_on and (
        is_edited or _is_reached(fail_on, result.facts.get("verdict"), bool(result.alerts), study)
    ):
        raise typer.Exit(1)


def _is_reached(fail_on: FailOn, verdict: str | None, has_cautions: bool, study: str) -> bool:
    if verdict is None and fail_on is not FailOn.CAUTION:  # a script must not take silence for a PASS
        remedy = "Give it a strength or a crack, or use --fail-on caution. The result has been written."
        raise InputError("this study has no verdict", remedy, study, "--fail-on")
    if fail_on is FailOn.FAIL:
        return verdict == "FAIL"
    return verdict not in ("PASS", None) or (fail_on is FailOn.CAUTION and has_cautions)


def check(study: StudyArgument, settings: SetOption = None) -> None:
    """Validate a study and show how each input was read. Computes nothing."""
    from uq.engine.run import Machine
    from uq.study import execute
    from uq.study.loading import load_study
    from uq.study.pipeline import distributions_of, stages_of

    loaded = load_study(study, _overrides(settings))
    checked = execute.check(loaded, Machine(progress=ProgressBars())).run
    say(f"{loaded.study.title}{' (synthetic data)' if loaded.study.synthetic else ''}")
    stages = ", ".join(stage.name for stage in stages_of(loaded.study))
    say(f"Stages: {stages}; {checked.size:,} draws, seed {loaded.study.seed}")
    for model in loaded.models.values():
        source = model.source + " (second-hand)" * model.second_hand
        say(f"Model {model.name}: {source}" + f". {model.scope}" * bool(model.scope))
    for key, uncertain in distributions_of(loaded.study).items():
        parameters = uncertain.model_dump(exclude={"dist"}, exclude_none=True)
        say(
            f"Uncertain {loaded.names.as_written(key)}: {uncertain.dist}, "
            f"{', '.join(f'{k} {v}' for k, v in parameters.items())}"
        )
    for what, facts in checked.files.readings.items():
        print()
        say(what)
        for name, fact in facts.items():
            say(f"{name}: {fact}", indent="  ")
    print()
    execute.name_keys_as_written(checked.out, loaded.names)
    for warning in checked.out.warnings:
        say(f"Warning: {warning}")
    print("The study is valid.")


def list_bundled() -> None:
    """List the bundled studies and the library models."""
    from uq.engine.library import bundled_studies, models

    print("Studies (uq run NAME, uq new NAME)")
    for name, path in bundled_studies().items():
        study = tomllib.loads(path.read_text(encoding="utf-8"))
        print(f"  {name:<26}{study['title']}{' [synthetic data]' if study.get('synthetic') else ''}")
    for section in dict.fromkeys(model.section for model in models().values()):
        print(f'\nModels for [{section}] (model = "NAME")')
        for model in models().values():
            if model.section == section:
                print(f"  {model.name:<26}{model.description}{' [second-hand]' if model.second_hand else ''}")
                if model.scope:
                    print(f"  {'':<26}{model.scope}")


def _study_name(study: str) -> str:
    path = Path(study).resolve()
    return path.parent.name if path.name == "study.toml" else path.stem


def _overrides(settings: list[str] | None) -> dict[str, Any]:
    overrides = {}
    for setting in settings or []:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not (key and equals and text):
            cause = "this is not KEY=VALUE"
            raise InputError(cause, "Write it like site.weibull_shape=2.6.", at=f"--set {setting}")
        try:
            overrides[key] = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError as error:
            if text[0] in "[{\"'":
                cause = f"the value is not TOML: {error}"
                raise InputError(cause, "Check its quotes.", at=f"--set {key}") from None
            overrides[key] = text  # the shell has usually eaten the quotes around a word
    return overrides
