"""What every reader of time series gives, and how a channel is chosen from it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from uq.errors import InputError, suggest

# The most numbers that are held from one file: 2 GB.
MOST_VALUES = 250_000_000
MOST_VALUES_PER_BYTE, _ALWAYS_READ = 100, 10_000_000


@dataclass(frozen=True)
class Samples:
    time: NDArray[np.float64] | None  # seconds
    values: NDArray[np.float64]  # (channels, samples)
    start: np.datetime64 | None = None  # the UTC time at which `time` is 0, where the file has a clock
    warnings: tuple[str, ...] = ()
    rows: NDArray[np.int64] | None = None  # the line of each sample, in a text file
    seconds_assumed: bool = False  # the times are plain numbers without a unit


@dataclass(frozen=True)
class Recording:
    """A file whose header has been read and checked.

    `read` takes channel positions, from 0, and gives the samples in one block or in several.
    """

    names: Sequence[str]
    units: Sequence[str]
    read: Callable[[list[int]], Iterable[Samples]]
    descriptions: Sequence[str] = ()
    find: Callable[[str | int], int] | None = None  # where a channel has more names than one
    facts: Mapping[str, str] = field(default_factory=dict)
    notes: Callable[[Sequence[str | int]], list[str]] = lambda _: []  # warnings on how channels were chosen
    has_time_column: bool = False  # it has looked for one, so `time_column` is settled

    def position(self, channel: str | int) -> int:
        return (
            self.find(channel) if self.find else find_name(channel, self.names, "channel", self.descriptions)
        )


def find_name(
    wanted: str | int, names: Sequence[str], what: str = "channel", descriptions: Sequence[str] = ()
) -> int:
    """The position of a name, or of a number counted from 1. Case and stray spaces are forgiven."""
    if isinstance(wanted, str):
        matches = [at for at, name in enumerate(names) if name == wanted]
        matches = matches or [at for at, name in enumerate(names) if folded(name) == folded(wanted)]
        matches = matches or [
            at for at, text in enumerate(descriptions) if text and folded(text) == folded(wanted)
        ]
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise _repeated(wanted, matches, what, descriptions)
        if not (wanted.isascii() and wanted.isdigit() and len(wanted) < 10):
            remedy = suggest(wanted, filter(None, names), f"{what}s")
            raise InputError(f"there is no {what} {wanted!r}", remedy)
    if not 1 <= int(wanted) <= len(names):
        raise InputError(f"there is no {what} number {wanted}", f"Give a name, or 1 to {len(names)}.")
    return int(wanted) - 1


def folded(name: str) -> str:
    return " ".join(name.split()).casefold()


def _repeated(name: str, matches: list[int], what: str, descriptions: Sequence[str]) -> InputError:
    offers = [
        f"{at + 1} ({' '.join(descriptions[at].split())})" if descriptions else f"{at + 1}" for at in matches
    ]
    shown = 4 if descriptions else 30
    rest = ", ".join(str(at + 1) for at in matches[shown:60]) + (", ..." if len(matches) > 60 else "")
    listed = ", ".join([*offers[:shown], rest] if rest else offers)
    return InputError(
        f"{len(matches)} {what}s are named {name!r}", f"Give the {what} number instead: {listed}."
    )


def require_room(samples: int, channels: int) -> None:
    if samples * max(channels, 1) > MOST_VALUES:
        cause = (
            f"{samples:,} samples of {channels} channels are more than the limit of {MOST_VALUES:,} values"
        )
        raise InputError(cause, "Split the file, or read fewer channels at once.")


def require_stored(values: int, path: Path) -> None:
    """A small file may claim values that were never written. Measured ones do not shrink so far."""
    if values > max(_ALWAYS_READ, MOST_VALUES_PER_BYTE * (size := path.stat().st_size)):
        cause = (
            f"its header claims a column of {values:,} values in {size:,} bytes, "
            "which is more than the limit of "
            f"{MOST_VALUES_PER_BYTE} for each byte"
        )
        raise InputError(cause, "Check that it was written to its end, and copy it again.")


def truncated(claim: str, claimed: int, held: int, unit: str = "bytes") -> InputError:
    cause = f"the file is truncated: its header claims {claim} ({claimed:,} {unit}), but it holds {held:,}"
    return InputError(cause, "Copy it again, or rerun what wrote it.")


def damaged(cause: str) -> InputError:
    return InputError(f"the file is damaged: {cause}", "Copy it again, or rerun what wrote it.")
