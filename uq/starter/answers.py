"""What the user of `uq new` settles on the command line, and how a question or a remedy asks for it."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from uq.errors import InputError, suggest
from uq.io.options import ReadOptions
from uq.starter.headings import ROLES

ANSWERABLE = (*ROLES, "time", "load", "range", "cycles", "ratio", "run_out", "series")
_TEXT = r'"(?:[^"\\]|\\.)*"'
_OPTION = re.compile(
    rf"\b(sheet|encoding|delimiter|decimal|date_order|time_zone|time_column|missing|bad_files) = ({_TEXT})"
)
_TABLE = re.compile(rf"\b(units|only_rows) = (\{{(?:{_TEXT}|[^{{}}\"])*\}})")


@dataclass(frozen=True)
class Answers(ReadOptions):
    """`columns` are pairs of a role and a heading; an empty heading says that no column has that role."""

    columns: tuple[tuple[str, str], ...] = ()
    units: Mapping[str, str] = field(default_factory=dict)
    bad_files: str | None = None

    def __post_init__(self) -> None:
        for role, _ in self.columns:
            if role not in ANSWERABLE:
                raise InputError(
                    f"{role!r} is no role of a column", suggest(role, ANSWERABLE, "roles"), at="--column"
                )


def question(
    doubt: str, role: str, rivals: Sequence[str], file: object, *, optional: bool = False
) -> InputError:
    """Return the error that asks which column has a role."""
    ways = [f'--column "{role}={name}"' for name in rivals[:4]] or [f'--column "{role}=HEADING"']
    ways += [f'--column "{role}=" for none'] * optional
    return InputError(doubt, f"Which column is the {role}? Answer with {' or '.join(ways)}.", str(file))


@contextmanager
def as_options() -> Iterator[None]:
    """The readers advise keys of a study. Here there is no study yet, so each becomes its option."""
    try:
        yield
    except InputError as error:
        error.remedy = spelt_as_options(error.remedy)
        raise


def spelt_as_options(remedy: str) -> str:
    """
    >>> print(spelt_as_options('Say missing = "MM", or only_rows = { "Site ID" = 4 }.'))
    Say --missing "MM", or --only-rows "Site ID=4".
    """

    def of_table(match: re.Match[str]) -> str:
        try:
            pairs = tomllib.loads(match[0])[match[1]]
        except tomllib.TOMLDecodeError:
            return match[0]
        option = "--unit" if match[1] == "units" else "--only-rows"
        return " ".join(f'{option} "{name}={value}"' for name, value in pairs.items())

    remedy = _OPTION.sub(lambda match: f"--{match[1].replace('_', '-')} {match[2]}", remedy)
    return _TABLE.sub(of_table, remedy).replace("sample_rate_hz", "--sample-rate")
