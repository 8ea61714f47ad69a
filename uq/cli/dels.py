"""`uq del`: damage-equivalent loads straight from files."""

import glob
import math
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from typer.core import TyperCommand

from uq.cli.console import ProgressBars
from uq.cli.reading import delimiter_of, pairs_of
from uq.cli.studies import SchedulerOption, WorkersOption
from uq.errors import InputError, printable
from uq.sampling.progress import silent


def register(app: typer.Typer) -> None:
    app.command("del", cls=_ListOptions)(dels)


class _ListOptions(TyperCommand):
    """Lets `--channel A B --m 4 10` stand for the repeated options."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        spread: list[str] = []
        for argument in args:
            option = spread[-2] if len(spread) > 1 else ""
            spread += [option, argument] if _continues(option, argument) else [argument]
        return super().parse_args(ctx, spread)


def _continues(option: str, argument: str) -> bool:
    """Files may also follow a list, so a list ends at anything that names one."""
    if option == "--channel":
        return not (argument.startswith("-") or _matches(argument))
    try:
        return option == "--m" and not math.isnan(float(argument))
    except ValueError:
        return False


def _option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


def dels(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Time series, or patterns of them.")],
    channel: Annotated[list[str], _option("NAME...", "Channels, by name or by number from 1.")],
    m: Annotated[list[float], _option("M...", "Slopes of the S-N curve.", "--m")],
    n_eq: Annotated[float | None, _option("N", "Equivalent cycles. By default one for each second.")] = None,
    window: Annotated[
        float | None, _option("SECONDS", "A DEL for each clock-aligned window, across files.")
    ] = None,
    out: Annotated[Path | None, _option("FILE", "Write the CSV here instead of printing it.")] = None,
    cycles: Annotated[
        Path | None, _option("FILE", "Also write the cycles of each file or window here.")
    ] = None,
    bin_width: Annotated[float | None, _option("LOAD", "Put those cycles in classes of this width.")] = None,
    matrix: Annotated[
        Literal["rainflow", "markov"] | None,
        typer.Option(help="Write them as one matrix of all files: by range and mean, or from and to."),
    ] = None,
    skip: Annotated[float, _option("SECONDS", "Leave out the start of each file.")] = 0.0,
    residue: Annotated[Literal["half", "repeat"], typer.Option(help="How open cycles count.")] = "half",
    gate: Annotated[float, _option("RANGE", "Leave out smaller ranges.")] = 0.0,
    ultimate: Annotated[
        float | None, _option("LOAD", "Apply Goodman's correction with this ultimate load.")
    ] = None,
    min_coverage: Annotated[float, typer.Option(metavar="SHARE", help="Leave out emptier windows.")] = 0.95,
    start: Annotated[
        str | None, _option("TIME", "UTC time of the first sample, for files without a clock.")
    ] = None,
    bad_files: Annotated[
        Literal["stop", "skip", "keep"] | None,
        typer.Option(
            help="For an unreadable or doubtful file. By default the first stops, the second is named."
        ),
    ] = None,
    unit: Annotated[
        list[str] | None, _option("NAME=UNIT", "Declare the unit of a channel, or of `time`.")
    ] = None,
    time_column: Annotated[str | None, _option("NAME", "The column or channel of times.")] = None,
    sample_rate: Annotated[float | None, _option("HZ", "Instead of the file's own clock.")] = None,
    time_zone: Annotated[str | None, _option("ZONE", "Of times without an offset. By default UTC.")] = None,
    date_order: Annotated[
        Literal["dmy", "mdy", "ymd"] | None, typer.Option(help="Where dates are ambiguous.")
    ] = None,
    decimal: Annotated[Literal[".", ","] | None, typer.Option(help="Where numbers are ambiguous.")] = None,
    delimiter: Annotated[str | None, _option("MARK", "One of , ; | tab space.")] = None,
    encoding: Annotated[str | None, _option("NAME", "Such as cp1250.")] = None,
    sheet: Annotated[str | None, _option("NAME", "The sheet of a workbook.")] = None,
    missing: Annotated[list[str] | None, _option("MARK", "A mark of a missing value, such as -999.")] = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Print damage-equivalent loads of time series as CSV."""
    from uq.fatigue.counting import Counting
    from uq.fatigue.matrices import Classes
    from uq.io.export import write_csv_whole
    from uq.io.formats import files_of, without_partners
    from uq.io.options import ReadOptions
    from uq.sampling.workers import open_workers
    from uq.streaming.batch import Batch
    from uq.streaming.cycles import cycle_list, cycle_matrix
    from uq.streaming.dels import file_dels, window_dels
    from uq.streaming.reader import Reader
    from uq.streaming.windowed import Windowing

    _require_positive(m=m, n_eq=[n_eq], window=[window], ultimate=[ultimate], sample_rate=[sample_rate])
    _require_positive(bin_width=[bin_width])
    _check_cycles(cycles, out, bin_width, matrix, len(set(channel)))
    _check_choices(skip, gate, min_coverage, start if window is None else None)
    paths = without_partners(_expand(files))
    _check_out(out, (file for path in paths for file in files_of(path)))
    _check_out(cycles, (file for path in paths for file in files_of(path)), "--cycles")
    options = ReadOptions(
        sheet=sheet,
        encoding=encoding,
        delimiter=delimiter_of(delimiter),
        decimal=decimal,
        date_order=date_order,
        time_zone=time_zone,
        missing=tuple(missing or ()),
        time_column=time_column,
        sample_rate_hz=sample_rate,
        on_command_line=True,
    )
    folder = "" if scheduler is None else str(Path.cwd())
    reader = Reader(
        tuple(dict.fromkeys(channel)), dict(pairs_of(unit, "--unit", "TwrBsMyt=kNm")), options, skip, folder
    )
    classes = Classes(bin_width, by_level=matrix == "markov") if bin_width else None
    counting = Counting(tuple(dict.fromkeys(m)), residue, gate, ultimate, (), cycles is not None, classes)
    with open_workers(workers, scheduler) as pool:
        batch = Batch(_with_progress(pool.map), bad_files, options)
        if window is None:
            table = file_dels(paths, reader, counting, n_eq, batch)
        else:
            table = window_dels(
                paths, reader, Windowing(window, counting, min_coverage, _moment(start)), n_eq, batch
            )
    notes: list[str] = []
    if cycles is not None:
        written, notes = (
            cycle_matrix(table.records, counting, matrix == "markov")
            if matrix
            else cycle_list(table.records, counting)
        )
        write_csv_whole(written, cycles)
    write_csv_whole(table.columns, out)
    warnings = [*table.remarks.cautions, *table.remarks.warnings]
    for line in [*(f"Warning: {warning}" for warning in warnings), *table.notes, *notes]:
        print(printable(line), file=sys.stderr)


def _with_progress(map_tasks: Callable[..., Iterator[Any]]) -> Any:
    bars = ProgressBars() if sys.stderr.isatty() else silent  # a script does not wait for Rich

    def mapped(function: Callable[[Any], Any], tasks: Sequence[Any], label: str) -> Iterator[Any]:
        with bars(label, len(tasks)) as advance:
            for outcome in map_tasks(function, tasks):
                advance(1)
                yield outcome

    return mapped


def _matches(pattern: str) -> list[Path]:
    """The shells of Windows leave patterns to the program."""
    names = glob.glob(glob.escape(pattern)) or sorted(glob.glob(pattern, recursive=True))  # noqa: PTH207
    return [Path(name) for name in names if Path(name).is_file()]


def _expand(patterns: list[str]) -> list[Path]:
    paths: dict[Path, Path] = {}
    for pattern in patterns:
        if not (found := _matches(pattern)):
            if Path(pattern).is_dir():
                cause = "this is a folder"
                raise InputError(cause, f'Give its files, as in "{Path(pattern) / "*.outb"}".', pattern)
            raise InputError("no file matches this", "Correct the path or the pattern.", pattern)
        for path in found:
            paths.setdefault(path.absolute(), path)
    return list(paths.values())


def _require_positive(**options: Sequence[float | None]) -> None:
    for name, values in options.items():
        for value in values:
            if value is not None and not 0 < value < math.inf:
                cause = f"{value:g} is out of range"
                raise InputError(cause, "Give a number above 0.", at=f"--{name}".replace("_", "-"))


def _check_choices(skip: float, gate: float, min_coverage: float, idle_start: str | None) -> None:
    faults = [
        ("--skip", not 0 <= skip < math.inf, "Give 0 or more seconds."),
        ("--gate", not 0 <= gate < math.inf, "Give a range of 0 or more."),
        ("--min-coverage", not 0 <= min_coverage <= 1, "Give a share from 0 to 1."),
        ("--start", idle_start is not None, "Give it together with --window."),
    ]
    for option, faulty, remedy in faults:
        if faulty:
            raise InputError("this value cannot be used", remedy, at=option)


def _check_cycles(
    cycles: Path | None, out: Path | None, width: float | None, matrix: str | None, channels: int
) -> None:
    if cycles is None and (width or matrix):
        raise InputError(
            "this shapes the file of cycles", "Add --cycles FILE.", at="--matrix" if matrix else "--bin-width"
        )
    if cycles and out and cycles.resolve() == out.resolve():
        raise InputError("this is the file of --out too", "Give two files.", at="--cycles")
    if matrix and channels > 1:
        raise InputError("a matrix holds one channel", "Give one, or leave --matrix out.", at="--matrix")


def _check_out(out: Path | None, paths: Iterable[Path], option: str = "--out") -> None:
    """Before the work, which may be long."""
    if out is None:
        return
    if out.is_dir() or not out.parent.is_dir():
        raise InputError("a file cannot be written here", "Give a file in a folder that exists.", out)
    if out.exists() and any(map(out.samefile, paths)):
        raise InputError(
            "this is one of the input files, and is left as it is", f"Give another {option}.", out
        )


def _moment(text: str | None) -> datetime | None:
    try:
        return None if text is None else datetime.fromisoformat(text)
    except ValueError:
        cause = f"{text!r} is not a time"
        raise InputError(cause, "Write it like 2024-03-31T14:50:00.", at="--start") from None
