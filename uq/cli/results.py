"""The commands that work on results: pack and compare."""

from pathlib import Path
from typing import Annotated

import typer

from uq.cli.console import ProgressBars, say, say_lines


def pack(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="A folder that `uq run` wrote.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE.zip", help="[default: RESULT.zip]")] = None,
) -> None:
    """Pack a result with its inputs, for `uq run FILE.zip` on another machine."""
    from uq.engine.cache import Cache, default_folder
    from uq.engine.run import Machine
    from uq.study import packing

    target = out or Path(f"{result.resolve().name}.zip")
    packed = packing.pack(result, target, Machine(cache=Cache(default_folder()), progress=ProgressBars()))
    files = f"{packed.inputs:,} input file{'s' * (packed.inputs != 1)}"
    say(f"Packed the result and {files}. To rerun it: uq run {target}")
    print(f"Digest of the pack: {packed.digest}")
    say(
        "Pass the digest on by another way than the pack. If the receiver's rerun prints the same one, it is "
        "the pack that you made. That does not prove who made it, or that its inputs are true."
    )
    if packed.unportable:
        remedy = "To send the pack there, rename that file, and run and pack again."
        say(f"Warning: Windows cannot unpack {packed.unportable[0]}. {remedy}")


def compare(
    first: Annotated[Path, typer.Argument(metavar="RESULT", help="A result folder or a pack.")],
    second: Annotated[Path, typer.Argument(metavar="RESULT", help="Another.")],
) -> None:
    """Show what changed in the inputs, and in the answers beyond Monte Carlo error."""
    from uq.report.comparison import comparison
    from uq.report.decision import decision_of
    from uq.results import archive
    from uq.study.reporting import chapters_of

    results = []
    for path in (first, second):
        with archive.opened(path) as found:
            results.append((path, found.load(), found.contents))
    for (path, result, contents), place in zip(results, ("First", "Second"), strict=True):
        synthetic = " (synthetic data)" if result.provenance["study"].get("synthetic") else ""
        say(f"{place}: {path}, {result.title}{synthetic}, run on {result.provenance['created'][:10]}")
        if contents:
            say(f"{'Caution: ' * bool(contents.edits)}{contents.in_words}", indent="  ")
            print(f"  Digest of the pack: {contents.digest}")
        if verdict := decision_of(result, chapters_of(result)).verdict:
            say(f"{verdict.word}. {verdict.text}", indent="  ")
    for paragraph in comparison(results[0][1], results[1][1]):
        say_lines(f"\n{paragraph}")
