"""The `uq` command: parse, call, print. Commands import what they need when they run, to start fast."""

import atexit
import gc
import os
import sys

import typer

from uq.cli import dels, new, results, studies, verify
from uq.errors import InputError, printable
from uq.version import __version__

__all__ = ["main"]

_OBJECTS_BETWEEN_COLLECTIONS = 100_000

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)
app.command("run")(studies.run)
app.command("check")(studies.check)
app.command("pack")(results.pack)
app.command("compare")(results.compare)
app.command("list")(studies.list_bundled)
new.register(app)
dels.register(app)
app.command("verify")(verify.verify)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"wind-uq {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(False, "--version", callback=_print_version, help="Print the version."),
) -> None:
    """How long a wind turbine structure will last, how available the farm will be, and how sure that is."""


def main(arguments: list[str] | None = None) -> None:
    # The libraries make millions of objects as they load; collecting among them slows a short run.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or the last collections would keep the user waiting for a second
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a Windows console may lack a character of a user's name
    if os.name == "nt" and arguments is None:  # its shells leave ~ to the program
        arguments = [os.path.expanduser(word) if word[:2] in ("~/", "~\\") else word for word in sys.argv[1:]]  # noqa: PTH111
    try:
        # Typer would take run[1].csv for a pattern on Windows. The commands look for the file itself first.
        app(arguments, prog_name="uq", windows_expand_args=False)
    except (InputError, OSError) as error:
        print(printable(f"Error: {error}"), file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print(
            "Error: the memory ran out. Use fewer draws, fewer --workers or smaller files.", file=sys.stderr
        )
        sys.exit(2)
