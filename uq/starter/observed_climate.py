"""Drafts [site] from a histogram of WAsP."""

from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from uq.io.options import DEFAULT_OPTIONS
from uq.io.wasp import ObservedClimate, read_wasp
from uq.starter.draft import Draft
from uq.starter.sources import recognise


def write_observed_climate(draft: Draft, path: Path) -> None:
    climate = read_wasp(path, DEFAULT_OPTIONS)
    scale, shape = _weibull(climate)
    mean = climate.shares @ (climate.edges[:-1] + climate.edges[1:]) / 2
    recognise(draft, "Observed wind climate of WAsP", [path])
    draft.table(
        "[site]", f"Fitted to the histogram of all sectors in {path.name}, whose mean is {mean:.2f} m/s."
    )
    draft.guess(
        f"The wind of {path.name}, at {climate.height:g} m, is that at hub height, "
        "and typical of the long term.",
        "If it is not, multiply the scale by the ratio of the mean winds.",
    )
    draft.key("weibull_scale", round(scale, 3))
    draft.key("weibull_shape", round(shape, 3))


def _weibull(climate: ObservedClimate) -> tuple[float, float]:
    """By maximum likelihood of the bins."""

    def misfit(logs: np.ndarray) -> float:
        above = np.exp(-((climate.edges / np.exp(logs[0])) ** np.exp(logs[1])))
        return -float(climate.shares @ np.log(np.maximum(-np.diff(above), 1e-300)))

    start = np.log([float(climate.shares @ climate.edges[1:]), 2.0])
    best = minimize(misfit, start, method="Nelder-Mead", options={"xatol": 1e-6, "fatol": 1e-12})
    return float(np.exp(best.x[0])), float(np.exp(best.x[1]))
