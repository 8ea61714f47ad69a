"""Reuses slow steps whose inputs have the same content, within a run and between runs."""

import dataclasses
import hashlib
import os
import pickle
import tempfile
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import platformdirs
from pydantic import BaseModel

from uq.io.formats import files_of
from uq.results.provenance import library_versions

T = TypeVar("T")
_PLAIN = (int, float, str, bool, type(None))
_WORTH_KEEPING_SECONDS = 0.5
_MOST_DISK_BYTES = 2_000_000_000
_MOST_MEMORY_BYTES = 400_000_000


def file_sha256(path: Path) -> str:
    status = path.stat()
    return _file_sha256(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


@lru_cache(maxsize=100_000)
def _file_sha256(path: Path, *_stamp: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def content_key(value: Any) -> str:
    digest = hashlib.sha256()
    _feed(digest.update, value)
    return digest.hexdigest()


def _feed(update: Callable[[Any], None], value: Any) -> None:
    update(f"<{type(value).__name__}>".encode())
    if type(value) in _PLAIN:  # most values, such as the seed of every life
        update(repr(value).encode())
    elif isinstance(value, Path):
        _feed(update, [(str(file), file_sha256(file)) for file in files_of(value)])
    elif isinstance(value, pd.DataFrame | pd.Series):
        frame = pd.DataFrame(value)
        index = frame.index.dtypes if isinstance(frame.index, pd.MultiIndex) else [frame.index.dtype]
        _feed(update, (list(frame.columns), list(frame.index.names), list(map(str, [*frame.dtypes, *index]))))
        _feed(update, pd.util.hash_pandas_object(frame).to_numpy())
    elif isinstance(value, np.ndarray) and value.dtype != object:
        update(f"{value.dtype}{value.shape}".encode())
        update(value.tobytes())
    elif isinstance(value, np.random.Generator):
        _feed(update, value.bit_generator.state)
    elif isinstance(value, BaseModel):
        _feed(update, list(value))
    elif dataclasses.is_dataclass(value):
        _feed(update, [getattr(value, field.name) for field in dataclasses.fields(value)])
    elif isinstance(value, Mapping):
        _feed(update, list(value.items()))
    elif isinstance(value, set | frozenset):
        _feed(update, sorted(map(content_key, value)))
    elif isinstance(value, list | tuple | np.ndarray):
        update(f"{len(value)}".encode())
        for item in value:
            _feed(update, item)
    elif " at 0x" in repr(value) and not isinstance(value, str | bytes):
        raise TypeError(f"a {type(value).__name__} has no content to key a cache by")
    else:
        update(repr(value).encode())


@cache
def _code_key() -> str:
    """Any change to the code or its libraries retires every stored entry."""
    sources = sorted(Path(__file__).resolve().parents[1].rglob("*.py"))
    return content_key([[file_sha256(path) for path in sources], library_versions()])


def default_folder() -> Path:
    return Path(os.environ.get("UQ_CACHE_DIR") or platformdirs.user_cache_dir("wind-uq")) / "steps"


class Cache:
    """With no folder, steps are reused within the run only. A cache that fails is simply not used."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._memory: dict[str, tuple[Any, int]] = {}
        self.reused: list[str] = []

    def get(self, step: str, inputs: Any, compute: Callable[[], T], between_runs: bool = True) -> T:
        key = content_key([step, inputs])
        entry = (
            self._memory.pop(key, None) or self._load(step, key) or self._compute(key, compute, between_runs)
        )
        if entry[1] <= _MOST_MEMORY_BYTES:
            self._memory[key] = entry
        while sum(size for _, size in self._memory.values()) > _MOST_MEMORY_BYTES:
            del self._memory[next(iter(self._memory))]
        return entry[0]

    def _path(self, key: str) -> Path:
        assert self._folder is not None
        return self._folder / f"{content_key([_code_key(), key])}.pickle"

    def _load(self, step: str, key: str) -> tuple[Any, int] | None:
        if self._folder is None:
            return None
        with suppress(OSError):
            stored = self._path(key).read_bytes()
            if hashlib.sha256(stored[32:]).digest() == stored[:32]:
                self._path(key).touch()
                if step not in self.reused:
                    self.reused.append(step)
                return pickle.loads(stored[32:]), len(stored)
        return None

    def _compute(self, key: str, compute: Callable[[], T], between_runs: bool) -> tuple[T, int]:
        started = time.perf_counter()
        value = compute()
        slow = time.perf_counter() - started > _WORTH_KEEPING_SECONDS
        buffers: list[pickle.PickleBuffer] = []
        size = len(pickle.dumps(value, 5, buffer_callback=buffers.append)) + sum(
            b.raw().nbytes for b in buffers
        )
        if slow and between_runs and self._folder is not None and size < _MOST_MEMORY_BYTES:
            with suppress(OSError):
                self._store(self._path(key), pickle.dumps(value, 5))
        return value, size

    @staticmethod
    def _store(path: Path, payload: bytes) -> None:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, suffix=".pickle", delete=False) as file:
            file.write(hashlib.sha256(payload).digest() + payload)
        Path(file.name).replace(path)
        total = 0
        for entry in sorted(path.parent.glob("*.pickle"), key=lambda entry: -entry.stat().st_mtime):
            total += entry.stat().st_size
            if total > _MOST_DISK_BYTES:
                entry.unlink()
