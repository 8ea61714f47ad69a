"""The commands that work on results: pack and compare."""

from pathlib import Path
from typing import Annotated

import typer

from uq.cli.console import ProgressBars, say


def pack(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="A folder that `uq run` wrote.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE.zip", help="[default: RESULT.zip]")] = None,
) -> None:
    """Pack a result with its inputs, for `uq run FILE.zip` on another machine."""
    from uq.engine.cache import Cache, default_folder
    from uq.engine.run import Machine
    from uq.study import packing

    target = out or Path(f"{result.resolve().name}.zip")
    count = packing.pack(result, target, Machine(cache=Cache(default_folder()), progress=ProgressBars()))
    print(f"Packed the result and {count:,} input file{'s' * (count != 1)}. To rerun it: uq run {target}")


def compare(
    first: Annotated[Path, typer.Argument(metavar="RESULT", help="A result folder or a pack.")],
    second: Annotated[Path, typer.Argument(metavar="RESULT", help="Another.")],
) -> None:
    """Show what changed in the inputs, and in the answers beyond Monte Carlo error."""
    from uq import api
    from uq.report.comparison import comparison
    from uq.report.decision import decision_of
    from uq.study.reporting import chapters_of

    results = api.load_result(first), api.load_result(second)
    for result, path, place in zip(results, (first, second), ("First", "Second"), strict=True):
        synthetic = " (synthetic data)" if result.provenance["study"].get("synthetic") else ""
        say(f"{place}: {path}, {result.title}{synthetic}, run on {result.provenance['created'][:10]}")
        if verdict := decision_of(result, chapters_of(result)).verdict:
            say(f"{verdict.word}. {verdict.text}", indent="  ")
    for paragraph in comparison(*results):
        say(f"\n{paragraph}")
