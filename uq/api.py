"""Runs a study and stores its result."""

import warnings
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from os import PathLike
from pathlib import Path
from typing import Any

from uq.engine.bounds import Bounds
from uq.engine.cache import Cache, default_folder
from uq.engine.library import bundled_studies
from uq.engine.run import Machine
from uq.errors import printable
from uq.results import archive, rerun, store
from uq.results.result import Quantity
from uq.sampling.progress import Progress, silent
from uq.sampling.workers import open_workers
from uq.study import custom
from uq.study.execute import execute
from uq.study.loading import StudySource, check_study, load_again, load_study
from uq.study.shown_result import Result, shown

__all__ = ["Quantity", "Result", "load_result", "propagate", "run"]


def run(
    study: StudySource,
    out: str | PathLike[str] | None = None,
    overrides: Mapping[str, Any] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    cache: bool = True,
    progress: Progress = silent,
) -> Result:
    """Runs a study (a path, a bundled name or a dict), and writes the result folder to `out` if given.

    A result folder or a pack as `study` is run again from its provenance, and changed inputs are named.
    `overrides` maps dotted keys to values; a DataFrame may replace any table path. `workers` defaults to
    every core. `scheduler` is the address of a Dask scheduler. Raises InputError for a fault in the input.
    """
    pack = Path(study) if isinstance(study, str | PathLike) and archive.is_pack(Path(study)) else None
    stored = pack or rerun.earlier_result(study)
    with archive.opened(stored) if stored else nullcontext() as earlier:
        if earlier:
            loaded = load_again(earlier.folder, earlier.manifest["provenance"], overrides)
        else:
            loaded = load_study(study, overrides)
        bounds = Bounds.of(earlier.root, loaded.folder, overrides or {}) if earlier and earlier.root else None
        if out is not None:
            store.check_destination(Path(out))
        with open_workers(workers, scheduler) as pool:
            machine = Machine(pool, Cache(default_folder() if cache else None), progress, bounds)
            result = execute(loaded, machine)
        if earlier:
            rerun.note_changes(earlier, result)
    places = rerun.whereabouts(loaded.folder, bundled_studies(), Path(out) if out else None)
    result.provenance.update({"pack": pack.name, "study_folder": ""} if pack else places)
    if out is not None:
        from uq.study.reporting import render

        with progress("Writing the report", None):
            store.save(result, render(result), Path(out))
    return shown(result)


def load_result(folder: str | PathLike[str]) -> Result:
    """Reads back a result folder or a pack, draws and tables included.

    Of a pack that has been edited, a UserWarning and the first of `alerts` name the edits.
    """
    with archive.opened(Path(folder)) as found:
        result = shown(found.load())
    if found.contents and found.contents.edits:
        warnings.warn(printable(f"{folder}: {found.contents.in_words}"), stacklevel=2)
    return result


def propagate(
    function: Callable[..., Any],
    inputs: Mapping[str, Any],
    *,
    correlations: Mapping[tuple[str, str], float] | None = None,
    draws: int = 10_000,
    seed: int = 1,
    budget: bool = True,
) -> Result:
    """Pushes your own function through the sampling and the sensitivity analysis of a study.

    `inputs` are numbers or distributions, written as in a study. `function` takes each by name, as an array
    of draws, and returns an array (the quantity "output") or a dict of them. `correlations` are rank
    correlations. The Sobol indices are in `tables["budget"]`, and cost one more call for each source.

    >>> normal = {"dist": "normal", "mean": 0, "std": 1}
    >>> result = propagate(lambda a, b: 2 * a + b, {"a": normal, "b": normal})
    >>> result.tables["budget"]["total"].round(2).tolist()
    [0.8, 0.2]
    """
    pairs = [
        {"between": [f"inputs.{key}" for key in pair], "rank": rank}
        for pair, rank in (correlations or {}).items()
    ]
    study = {"format": 1, "seed": seed, "draws": draws, "inputs": dict(inputs), "correlations": pairs}
    loaded = check_study(study | ({"budget": {}} if budget else {}), Path.cwd(), "propagate", {})
    return shown(custom.propagate(function, loaded))
