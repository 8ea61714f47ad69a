"""A kernel is built anew if what was kept of it is damaged, and runs where nothing can be kept."""

import numpy as np
import pytest

from uq.availability import storms
from uq.availability.engine.jit import kernel
from uq.native import store


def _compiles():
    """Whether a fresh copy of a small kernel had to be compiled. It must give the right numbers."""
    mix, series = kernel()(storms._mix.py_func), np.ones(3)
    mix(series, np.ones(3), 0.6)
    assert series == pytest.approx(1.4)
    return bool(mix.stats.cache_misses)


def test_a_damaged_or_unwritable_cache_ends_no_run(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "_folders", lambda module: [tmp_path / "kept"])
    assert _compiles() and not _compiles()
    (entry,) = (tmp_path / "kept").iterdir()
    for damaged in (b"", entry.read_bytes()[:-9]):
        entry.write_bytes(damaged)
        assert _compiles() and not _compiles()
    monkeypatch.setattr(store, "_folders", lambda module: [entry / "below a file"])
    assert _compiles()


def test_a_change_in_any_file_of_the_engine_makes_the_kept_code_stale():
    folder = store._path("uq.availability.engine.loop").parent
    sealed = {name.rpartition(".")[2] for name in store._sources("uq.availability.engine.loop", {})}
    assert {path.stem for path in folder.glob("[a-z]*.py")} <= sealed
