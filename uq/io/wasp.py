"""WAsP's observed wind climate (.tab): a histogram of speeds for each sector."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from uq.arrays import Floats
from uq.errors import InputError
from uq.io.options import ReadOptions
from uq.io.raw import reading
from uq.io.text import read_text


@dataclass(frozen=True, eq=False)
class ObservedClimate:
    """`shares` of the time are those of all sectors together, in the bins between `edges`, in m/s."""

    height: float
    edges: Floats
    shares: Floats


def is_wasp_table(path: Path) -> bool:
    """A title, a position with a height, then the number of sectors. Other .tab files are plain tables."""
    if path.suffix.lower() != ".tab":
        return False
    with reading(path), path.open("rb") as file:
        lines = file.read(4000).replace(b"\0", b"").splitlines()[1:5]
    widths = [len(line.split()) for line in lines]
    return len(widths) == 4 and widths[0] == 3 and widths[1] in (3, 4) and widths[3] == widths[2] + 1


def read_wasp(path: Path, options: ReadOptions) -> ObservedClimate:
    with reading(path):
        lines = bytes(read_text(path, options).data).decode().replace(",", ".").split("\n")
        rows = []
        for number, line in enumerate(lines[1:], 2):
            try:
                rows += [np.array(line.split(), float)] if line.strip() else []
            except ValueError:
                raise InputError("these are not all numbers", "Correct them.", at=f"row {number}") from None
        place, (sectors, factor, *_), of_sectors, *bins = rows
        if not bins or any(len(row) != sectors + 1 for row in bins) or len(of_sectors) != sectors:
            cause = f"not every row has a frequency for each of its {sectors:g} sectors"
            raise InputError(cause, "Export it from WAsP again.")
        table = np.array(bins)
        edges, counts = np.r_[0, factor * table[:, 0]], table[:, 1:]
        # Each sector's column is scaled by its own sum, so per mille, per cent and counts are all read.
        shares = counts / np.maximum(counts.sum(axis=0), 1e-300) @ of_sectors
        is_sound = np.isfinite(table).all() and counts.min() >= 0 and of_sectors.min() >= 0
        if not (is_sound and np.all(np.diff(edges[1:]) > 0) and edges[1] >= 0 and np.sum(shares > 0) > 2):
            raise InputError("this is no histogram of rising wind speeds", "Export it from WAsP again.")
    return ObservedClimate(float(place[2]), edges, shares / shares.sum())
