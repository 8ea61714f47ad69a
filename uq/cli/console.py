"""Progress bars and wrapped text."""

import shutil
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from uq.errors import printable


class ProgressBars:
    """Bars on standard error that vanish when done. Off a terminal they print nothing."""

    def __init__(self) -> None:
        from rich import progress
        from rich.console import Console

        self._bars = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            disable=not sys.stderr.isatty(),
        )

    @contextmanager
    def __call__(self, label: str, total: int | None) -> Iterator[Callable[[int], None]]:
        task = self._bars.add_task(printable(label), total=total)
        self._bars.start()
        try:
            yield lambda steps: self._bars.advance(task, steps)
        finally:
            self._bars.remove_task(task)
            if not self._bars.tasks and not self._bars.disable:
                self._bars.stop()


def say(text: str, indent: str = "") -> None:
    """Print one line, wrapped to the terminal. Piped output keeps it whole, for grep."""
    width = min(shutil.get_terminal_size().columns, 110) if sys.stdout.isatty() else sys.maxsize
    further = indent + "    "[: 2 + 2 * text.startswith(" ")]
    print(
        textwrap.fill(
            printable(text), width, initial_indent=indent, subsequent_indent=further, break_long_words=False
        )
    )


def say_lines(text: str) -> None:
    """For text whose line breaks are the program's own."""
    for line in text.split("\n"):
        say(line)
