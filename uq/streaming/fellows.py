"""Holds each run against its fellows: one that is far shorter, that diverges, or that is given twice."""

from collections.abc import Sequence

import numpy as np

from uq.arrays import Floats, ratio
from uq.io.turbines import turbine_of_run
from uq.streaming.batch import BadFiles, Doubt
from uq.streaming.profile import Profile

_ROUNDING = 1e-3  # text keeps four digits of what a binary file holds
_SHORT, _FEW = 0.5, 0.25
_GROWN, _FAR_GROWN = 4.0, 20.0
_WIDER, _FAR_WIDER = 2.0, 10.0


def doubts_of(runs: Sequence[Profile], *, seeds: bool, pooled: bool) -> list[list[Doubt]]:
    """For each run. Only `seeds` should be alike, and only `pooled` runs can spoil each other's result."""
    doubts = _beside_fellows(runs, pooled) if seeds else [list(run.doubts) for run in runs]
    turbines = [turbine_of_run(run.path) for run in runs] if seeds and pooled else []
    first = next(filter(None, turbines), None)
    for at in (at for at, own in enumerate(turbines) if own not in (None, first)):
        cause = f"by its name it is of turbine {turbines[at]}, so it is no seed of the runs of {first}"
        doubts[at].append(Doubt(cause))
    for at, original in _repeats(runs).items():
        cause = f"it repeats the run in {runs[original].path.name}, which hides scatter between seeds"
        doubts[at].append(Doubt(cause, by_default="skip" if pooled else "keep"))
    return doubts


def _beside_fellows(runs: Sequence[Profile], pooled: bool) -> list[list[Doubt]]:
    seconds, spans = np.array([run.seconds for run in runs]), np.array([run.spans for run in runs])
    usual_seconds = np.quantile(np.nan_to_num(seconds), 0.75, method="higher")
    comparable = len({run.units for run in runs}) == 1
    widths = ratio(spans, comparable * np.quantile(spans, 0.75, axis=0, method="lower"))
    doubts = []
    for run, wider in zip(runs, widths, strict=True):
        is_short = bool(run.seconds < _SHORT * usual_seconds and _is_rare(run.seconds, seconds))
        length = f"it lasts {run.seconds:.4g} s, where its fellows last {usual_seconds:.4g} s"
        # In a run of full length, bad samples explain a wide range better than divergence does.
        sign, is_sure = (
            _divergence(run, wider, is_short, pooled) if is_short or not run.doubts else ("", False)
        )
        if sign:
            fate: BadFiles = "stop" if pooled and (is_sure or is_short) else "keep"
            doubts.append(
                [Doubt(f"it seems to diverge: {sign}" + f", and {length}" * is_short, by_default=fate)]
            )
        else:
            doubts.append([*run.doubts, *[Doubt(f"{length}, as if it was cut short")] * is_short])
    return doubts


def _divergence(run: Profile, wider: Floats, is_short: bool, pooled: bool) -> tuple[str, bool]:
    """Its sign, if any, and whether it is beyond doubt. `wider` is each range over that of the fellows.

    The loads of a start-up grow too, so growth alone must be steep. Only pooled runs need be alike in range.
    """
    for name, growth, at_end, width in zip(run.names, run.growth, run.peaks_at_end, wider, strict=True):
        stands_out = width > _WIDER or (is_short and at_end)
        if (growth > _GROWN and stands_out) or (growth > _FAR_GROWN and at_end):
            return f"the range of {name!r} grows {growth:.3g}-fold in its second half", at_end and stands_out
        if width > _FAR_WIDER and (pooled or is_short):
            return f"the range of {name!r} is {width:.3g} times that of its fellows", False
    return "", False


def _is_rare(length: float, lengths: Floats) -> bool:
    """A length that many runs share was meant."""
    alike = int(np.sum(np.abs(lengths - length) <= 0.01 * length))
    return alike == 1 or alike < _FEW * len(lengths)


def _repeats(runs: Sequence[Profile]) -> dict[int, int]:
    """Each run that repeats an earlier one, in whatever format, with that one."""
    sizes, probes = np.array([run.size for run in runs]), np.array([run.probes for run in runs])
    order = np.argsort(sizes, kind="stable")
    bounds = np.searchsorted(
        sizes[order], [sizes * (1 - 5 * _ROUNDING), np.nextafter(sizes * (1 + 5 * _ROUNDING), np.inf)]
    )
    is_original, repeats = np.zeros(len(runs), dtype=bool), {}
    for at, run in enumerate(runs):
        slack = _ROUNDING * np.abs(run.probes).max(axis=1)
        loads = slice(len(run.spans))
        slack[loads] = np.minimum(slack[loads], 20 * _ROUNDING * run.spans)
        near = order[bounds[0, at] : bounds[1, at]]
        near = near[is_original[near]]
        near = near[np.abs(probes[near, 0, 0] - run.probes[0, 0]) <= slack[0]]
        same = near[(np.abs(probes[near] - run.probes) <= slack[:, None]).all(axis=(1, 2))]
        same = [other for other in same if not abs(runs[other].seconds - run.seconds) > 0.01 * run.seconds]
        if same:
            repeats[at] = int(min(same))
        is_original[at] = not same
    return repeats
