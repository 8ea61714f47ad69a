"""How the engine's tables are filled. Each has a first axis for the lives."""

import hashlib
from typing import Any

import numpy as np

from uq.availability.engine.state import Table


def stream(seed: int, name: str) -> int:
    """By name, so that adding or reordering classes leaves the failures of the others as they were."""
    return int.from_bytes(hashlib.blake2b(f"{seed} {name}".encode(), digest_size=8).digest())


def from_rows(layout: np.dtype, lives: int, rows: list[dict[str, Any]]) -> Table:
    table = np.zeros((lives, len(rows)), layout)
    for index, row in enumerate(rows):
        of_lives = table[:, index]
        for name, number in row.items():
            of_lives[name] = number
    return table


def from_columns(layout: np.dtype, lives: int, size: int, **columns: Any) -> Table:
    table = np.zeros((lives, size), layout)
    for name, column in columns.items():
        table[name] = column
    return table
