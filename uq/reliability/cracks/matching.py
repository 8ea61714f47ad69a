"""Calibrates one input of a crack model, so that without inspections it has the S-N reliability."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares
from scipy.special import ndtr

from uq.arrays import Floats
from uq.reliability.cracks.outlook import Outlook
from uq.reliability.cracks.updating import update
from uq.reliability.cracks.weld import Weld

# Of the mean and the deviation of the input's logarithm, and perhaps of ln of a further factor.
WeldWith = Callable[..., Weld]
_POINTS, _ROUNDS = 2**13, 6
_MOST_SHIFT, _MOST_SPREAD = np.log(1000), 3.0
_STEP, _SETTLED = 0.04, 0.5  # in the logarithm of the input, and of a life
_LONGEST_YEARS = 1e7
_MOST_FURTHER, _PULL = np.log(10), 0.03  # a further factor stays near 1 unless the betas call for it


def match(weld_with: WeldWith, start: tuple[float, ...], ages: Floats, betas: Floats, seed: int) -> Floats:
    """The mean, the deviation and any further factor that best give these cumulative `betas`.

    Least squares on the logarithms of the ages at which they are reached, which is smooth on a fixed sample.
    The sample is drawn again for as long as the fit moves far from it.
    """
    found = np.array([start[0], np.clip(start[1], 0.05, _MOST_SPREAD / 2), *start[2:]])
    limits = (
        [start[0] - _MOST_SHIFT, 1e-3, -_MOST_FURTHER],
        [start[0] + _MOST_SHIFT, _MOST_SPREAD, _MOST_FURTHER],
    )
    bounds = [own[: len(start)] for own in limits]
    for _ in range(_ROUNDS):
        sample = update([weld_with(*found)], 0, int(np.ceil(ages[-1])), seed, _POINTS)[0]
        misfit = _Misfit(weld_with, sample, ages, betas)
        fit = least_squares(misfit, found, misfit.slopes, bounds, xtol=3e-3, ftol=0.03, max_nfev=6)
        moved, found = np.abs(fit.fun - misfit(found)).max(), fit.x
        if moved < _SETTLED:
            break
    return found


class _Misfit:
    def __init__(self, weld_with: WeldWith, sample: Outlook, ages: Floats, betas: Floats) -> None:
        self._weld_with, self._sample, self._ages, self._shares = weld_with, sample, ages, ndtr(-betas)
        self._known: dict[tuple[float, ...], Floats] = {}

    def __call__(self, trial: Floats) -> Floats:
        if (key := tuple(trial)) not in self._known:
            lives = self._weld_with(*key).grow(self._sample.points.astype(float), years=_LONGEST_YEARS).lives
            order, logs = np.argsort(lives), np.log(lives.clip(1e-6, _LONGEST_YEARS))
            reached = np.interp(self._shares, self._sample.weights[order].cumsum(), logs[order])
            self._known[key] = np.append(reached - np.log(self._ages), _PULL * trial[2:])
        return self._known[key]

    def slopes(self, at: Floats) -> Floats:
        return np.column_stack([(self(at + step) - self(at)) / _STEP for step in _STEP * np.eye(len(at))])
