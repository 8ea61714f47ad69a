"""The errors a user can mend, each worded as one message: where, cause, remedy."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from os import PathLike
from unicodedata import category


class InputError(ValueError):
    """A fault in a study, a file or an argument.

    `at` is the row or key. A study fills in `file` and `at` where the raiser could not know them.
    """

    def __init__(
        self, cause: str, remedy: str, file: str | PathLike[str] | None = None, at: str | None = None
    ) -> None:
        super().__init__(cause, remedy, file, at)
        self.cause, self.remedy, self.file, self.at = cause, remedy, file, at

    def __str__(self) -> str:
        place = ", ".join(str(part) for part in (self.file, self.at) if part)
        text = f"{self.cause.rstrip('.')}. {self.remedy}".strip()
        return printable(f"{place}: {text}" if place else text)


class ConvergenceError(InputError):
    """A fit or a search did not converge on these inputs, so there is no answer."""


@contextmanager
def located(file: str, at: str | None = None) -> Iterator[None]:
    """Names the study, and failing a better place the section, in errors that name no file."""
    try:
        yield
    except InputError as error:
        if error.file is None:
            error.file, error.at = file, error.at or at
        raise


def printable(text: str) -> str:
    r"""Return the text with every character that could steer a terminal spelt out, as TOML spells it.

    >>> print(printable("a\nb"))
    a\u000Ab
    """
    if text.isprintable():
        return text
    return "".join(
        char
        if char.isprintable() or category(char) == "Zs"
        else f"\\u{ord(char):04X}"
        if ord(char) < 1 << 16
        else f"\\U{ord(char):08X}"
        for char in text
    )


def suggest(name: str, known: Iterable[str], what: str = "names") -> str:
    """A remedy for an unknown name: the nearest known ones, or else the first few.

    >>> suggest("twrbsmy", ["TwrBsMyt", "GenPwr"])
    "Did you mean 'TwrBsMyt'?"
    """
    by_folded = {str(option).casefold(): str(option) for option in known}
    near = get_close_matches(name.casefold(), by_folded, n=4, cutoff=0.6)
    if near:
        return f"Did you mean {' or '.join(repr(by_folded[match]) for match in near)}?"
    if not by_folded:
        return f"There are no {what} to choose from."
    options = [repr(option) for option in by_folded.values()]
    more = f" and {len(options) - 15} more" if len(options) > 15 else ""
    return f"The known {what} are {', '.join(options[:15])}{more}."
