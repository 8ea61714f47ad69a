"""The commands that start a study: new and schema."""

import shutil
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from typer.core import TyperCommand

from uq.cli.console import ProgressBars, say
from uq.cli.reading import delimiter_of, pairs_of
from uq.errors import InputError, suggest

_OWN_FOLDER = Path("my-study")
_BEFORE_FILES = "uq.before_files"


class _New(TyperCommand):
    """Remembers what stands before --from, since a word there is the study's name and not a file."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta[_BEFORE_FILES] = list(takewhile(lambda word: word.split("=")[0] != "--from", args))
        return super().parse_args(ctx, args)


def register(app: typer.Typer) -> None:
    app.command("new", cls=_New)(new)
    app.command("schema")(schema)


def _option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


def new(
    context: typer.Context,
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[NAME [DIR]]",
            help="A study from `uq list` and where to put it; or before --from, the new study's folder.",
        ),
    ] = None,
    files: Annotated[
        list[str] | None, _option("FILE...", "Your own files, or folders or patterns of them.", "--from")
    ] = None,
    out: Annotated[Path | None, _option("DIR", f"Where to put it. [default: NAME, or {_OWN_FOLDER}]")] = None,
    check: Annotated[bool, typer.Option(help="Write a study from files only if it runs.")] = True,
    sheet: Annotated[str | None, _option("NAME", "The sheet of a workbook.")] = None,
    encoding: Annotated[str | None, _option("NAME", "Of text that is not UTF-8, such as cp1250.")] = None,
    decimal: Annotated[Literal[".", ","] | None, _option("MARK", "The decimal mark, . or ,")] = None,
    date_order: Annotated[Literal["dmy", "mdy", "ymd"] | None, _option("ORDER", "dmy, mdy or ymd.")] = None,
    time_zone: Annotated[str | None, _option("ZONE", "Of times without an offset. [default: UTC]")] = None,
    sample_rate: Annotated[float | None, _option("HZ", "For time series without times.")] = None,
    time_column: Annotated[str | None, _option("NAME", "The column or channel of times.")] = None,
    delimiter: Annotated[str | None, _option("MARK", "One of , ; | tab space.")] = None,
    missing: Annotated[list[str] | None, _option("MARK", "A mark of a missing value, such as -999.")] = None,
    column: Annotated[
        list[str] | None, _option("ROLE=NAME", "The column that has a role, such as power=P_avg.")
    ] = None,
    unit: Annotated[
        list[str] | None, _option("NAME=UNIT", "The unit of a role, a channel or `time`.")
    ] = None,
    only_rows: Annotated[
        list[str] | None, _option("NAME=VALUE", "Keep these rows, or the nearest point of a grid.")
    ] = None,
    bad_files: Annotated[
        Literal["stop", "skip", "keep"] | None, _option("WHAT", "stop, skip or keep a doubtful series.")
    ] = None,
) -> None:
    """Write a study from your own files, or copy a bundled one to edit."""
    words = words or []
    reading: dict[str, Any] = {"sheet": sheet, "encoding": encoding, "decimal": decimal}
    reading |= {"date_order": date_order, "time_zone": time_zone, "sample_rate_hz": sample_rate}
    rows: dict[str, tuple[str, ...]] = {}
    for name, value in pairs_of(only_rows, "--only-rows", "latitude=55.1"):
        rows[name] = (*rows.get(name, ()), value)
    reading |= {"time_column": time_column, "delimiter": delimiter_of(delimiter), "bad_files": bad_files}
    reading |= {"missing": tuple(missing or ()), "rows": tuple(rows.items())}
    reading["columns"] = tuple(pairs_of(column, "--column", "power=P_avg"))
    reading["units"] = dict(pairs_of(unit, "--unit", "wind_speed=mph"))
    reading["time_unit"] = reading["units"].get("time")
    if sample_rate is not None and not 0 < sample_rate < 1e9:
        raise InputError(f"{sample_rate:g} is out of range", "Give a rate above 0.", at="--sample-rate")
    if files:
        # An option takes one value, so the other files after --from arrive as arguments.
        if words and words[0] in context.meta[_BEFORE_FILES] and _is_a_name(words[0], out):
            out, words = Path(words[0]), words[1:]
        _from_files([*files, *words], out or _OWN_FOLDER, reading, check)
    elif not 1 <= len(words) <= (1 if out else 2) or any(reading.values()) or not check:
        raise InputError(
            "this is no way to start a study", "Use `uq new NAME [DIR]` or `uq new [NAME] --from FILE...`."
        )
    else:
        _copy(words[0], out or Path(words[-1]))


def _is_a_name(word: str, out: Path | None) -> bool:
    """A file or a pattern is data wherever it stands, and so is a folder if --out names the study's."""
    if Path(word).is_file() or set(word) & set("*?[") or (out and Path(word).exists()):
        return False
    if out:
        raise InputError(f"both {word!r} and --out name the study's folder", "Give one of them.")
    return True


def schema() -> None:
    """Print the JSON Schema of a study, with which an editor completes and checks its keys."""
    from uq.starter.json_schema import schema_text

    print(schema_text(), end="")


def _from_files(files: list[str], folder: Path, reading: dict[str, Any], check: bool) -> None:
    from uq.starter.answers import Answers
    from uq.starter.start import start_study

    draft = start_study(files, folder, Answers(**reading, on_command_line=True), ProgressBars(), check)
    lists = {
        "Recognised": draft.recognised,
        "Not used": draft.left_out + draft.remedies,
        "Guessed": draft.guesses,
        "Placeholders to replace": draft.placeholders,
    }
    for heading, lines in lists.items():
        if lines:
            print(heading)
        for line in dict.fromkeys(lines):
            say(line, indent="  ")
    for remark in draft.remarks:
        print(f"\n{remark}")
    print(f"\nCheck each GUESS in {folder / 'study.toml'}, then: {_run_command(folder)}")


def _copy(name: str, target: Path) -> None:
    from uq.engine.library import bundled_studies
    from uq.starter.draft import SCHEMA_FILE
    from uq.starter.json_schema import schema_text

    bundled = bundled_studies()
    if name not in bundled:
        own = f"For your own files, use `uq new --from {name}`."
        remedy = own if Path(name).exists() else suggest(name, bundled, "studies")
        raise InputError(f"there is no bundled study {name!r}", remedy)
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise InputError("this already exists, and is left as it is", "Give a new or empty folder.", target)
    study, is_new = f"#:schema ./{SCHEMA_FILE}\n{bundled[name].read_text('utf-8')}", not target.exists()
    try:
        target.mkdir(parents=True, exist_ok=True)
        for source in bundled[name].parent.rglob("*"):
            if source.is_file() and source.parent.name != "__pycache__":
                copy = target / source.relative_to(bundled[name].parent)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, copy)
        (target / SCHEMA_FILE).write_text(schema_text(), "utf-8")
        (target / "study.toml").write_text(study, "utf-8")
    except OSError as error:
        for made in [target] if is_new else list(target.iterdir()):  # it was empty
            with suppress(OSError):
                shutil.rmtree(made) if made.is_dir() else made.unlink()
        raise InputError(f"cannot be written: {error.strerror}", "Choose another folder.", target) from None
    print(f"Edit {target / 'study.toml'}, then: {_run_command(target)}")


def _run_command(folder: Path) -> str:
    study = str(folder / "study.toml")
    return f'uq run "{study}"' if " " in study else f"uq run {study}"
