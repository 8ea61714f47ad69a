"""Runs independent tasks on threads or on a Dask cluster, and returns their results in order."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from uq.arrays import Floats
from uq.errors import InputError
from uq.sampling.cluster import open_cluster

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Workers:
    """Tasks carry their own seeds, so neither the count nor a lost worker changes a result."""

    count: int = 1
    submit: Callable[..., Any] | None = None

    def map(self, function: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
        """Only a few tasks run ahead of the reader, which keeps memory flat."""
        if self.submit is None:
            yield from map(function, tasks)
            return
        pending: deque[Any] = deque()
        try:
            for task in tasks:
                pending.append(self.submit(function, task))
                if len(pending) > 4 * self.count:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            for future in pending:
                future.cancel()


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _checked(count: int | None) -> int:
    if count is not None and not 1 <= count <= 1024:
        raise InputError(f"{count} workers were asked for", "Give 1 to 1024.", at="--workers")
    return count or available_cores()


@lru_cache(maxsize=1)
def _helpers(count: int, process: int) -> ThreadPoolExecutor:
    """They stay, since a new thread waits a millisecond for a core. A forked `process` needs its own."""
    return ThreadPoolExecutor(count)


def share_rows(function: Callable[[Floats], Floats], rows: Floats, count: int | None) -> Floats:
    """`function` of the rows, part by part, for work that may be over in a few milliseconds."""
    count, found = _checked(count), {}
    step = -(-len(rows) // (8 * count))
    waiting = iter(starts := range(0, len(rows), step))

    def take_turns() -> None:
        for start in waiting:
            found[start] = function(rows[start : start + step])

    helping = [_helpers(count - 1, os.getpid()).submit(take_turns) for _ in range(count - 1)]
    take_turns()
    for helper in helping:
        if not helper.cancel():
            helper.result()
    return np.concatenate([found[start] for start in starts])


@contextmanager
def open_workers(count: int | None = None, scheduler: str | None = None) -> Iterator[Workers]:
    """Threads suffice on one machine because the kernels and the readers release the GIL."""
    count = _checked(count)
    if scheduler is not None:
        with open_cluster(scheduler) as cluster:
            yield Workers(cluster.threads, cluster.submit)
    elif count == 1:
        yield Workers()
    else:
        with ThreadPoolExecutor(count) as pool:
            yield Workers(count, pool.submit)
