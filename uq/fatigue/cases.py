"""The weights of load cases: which runs are seeds, and which sea states and hours each stands for."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from uq.arrays import Floats, Mask, ratio
from uq.constants import HOURS_PER_YEAR
from uq.errors import InputError
from uq.sampling.bootstrap import Labels

_SAME_WIND = 0.5  # m/s between the mean winds of neighbouring seeds
_MOST_WINDS, _WIDEST_SETTING, _BIN_WIDTH = 50, 2.0, 2.0


def wind_settings(winds: Floats) -> Floats:
    """Each run's wind as it was set: the mean of the runs whose winds lie together.

    >>> wind_settings(np.array([7.9, 12.0, 8.1])).tolist()
    [8.0, 12.0, 8.0]
    """
    order = np.argsort(winds)
    labels = np.empty(len(winds), dtype=np.intp)
    labels[order] = np.cumsum(np.diff(winds[order], prepend=winds[order[0]]) > _SAME_WIND)
    return (np.bincount(labels, winds) / np.bincount(labels))[labels]


def edges_around(winds: Floats) -> Floats:
    """A bin for each setting, or bins of 2 m/s where the winds form none."""
    settings = wind_settings(winds)
    middles = np.unique(settings)
    if len(middles) > _MOST_WINDS or np.abs(winds - settings).max() > _WIDEST_SETTING / 2:
        return np.arange(0, winds.max() + 1.01 * _BIN_WIDTH, _BIN_WIDTH)
    inner = (middles[1:] + middles[:-1]) / 2
    edges = np.r_[middles[0] - _BIN_WIDTH / 2, inner, middles[-1] + _BIN_WIDTH / 2]
    return np.unique(np.maximum(edges, 0).round(2))


def signed_angle(degrees: Floats) -> Floats:
    return (degrees + 180) % 360 - 180


def nearest_runs(simulated: Floats, seen: Floats, is_angle: list[bool]) -> Labels:
    """For each row of `seen`, the nearest row of `simulated`: by the first column, then by the next."""
    left = np.ones((len(seen), len(simulated)), dtype=bool)
    for column, circular in enumerate(is_angle):
        gap = simulated[:, column] - seen[:, column, None]
        gap = signed_angle(gap) if circular else gap
        # A tie goes to the larger value.
        distance = np.where(left, np.abs(gap) - 1e-9 * np.sign(gap), np.inf)
        left = distance <= distance.min(axis=1, keepdims=True)
    return left.argmax(axis=1)


class Symmetric(NamedTuple):
    """For each state, the yaw error and the waves' direction of the run that it takes, and how far it is.

    The run may be `mirrored` about the wind, and have its waves `reversed`, from the opposite side.
    """

    angles: Floats
    gaps: Floats
    mirrored: Mask
    reversed: Mask


def by_symmetry(simulated: Floats, seen: Floats) -> Symmetric:
    """Match rows of a yaw error and a misalignment, in degrees. A mirror turns the signs of both.

    The size of the yaw error goes first, then the waves, and then the yaw error's side.

    >>> runs = np.array([[8.0, 0.0], [8.0, 30.0], [-8.0, 30.0]])
    >>> by_symmetry(runs, np.array([[8.0, -30.0], [8.0, 180.0]])).angles.tolist()
    [[-8.0, 30.0], [8.0, 0.0]]
    """
    runs, (states, which) = np.unique(simulated, axis=0), np.unique(seen, axis=0, return_inverse=True)
    images = np.vstack([sign * runs + [0, turn] for turn in (0, 180) for sign in (1, -1)])
    off = signed_angle(images - states[:, None])
    size = np.abs(np.abs(images[:, 0]) - np.abs(states[:, :1]))
    # A tie goes to the run as it is before its images, and then to the larger angles.
    kind = np.broadcast_to(np.arange(len(images)) // len(runs), size.shape)
    keys = (
        -off[..., 1],
        -np.abs(images[:, 0]) + 0 * size,
        kind,
        np.abs(off[..., 0]),
        np.abs(off[..., 1]),
        size,
    )
    chosen = np.lexsort(np.round(keys, 6))[:, 0][which.ravel()]
    gaps, image = np.abs(off[which.ravel(), chosen]), chosen // len(runs)
    return Symmetric(runs[chosen % len(runs)], gaps, image % 2 == 1, image >= 2)


def with_faults(
    share: Floats, case: Labels, cell: Labels, hours: Mapping[int, float], time: Floats
) -> Floats:
    """Each run's share of its cell, once the cases in `hours` have taken those from the others.

    `time` is each cell's share of the year. A fault takes the same share of every cell in which it has runs.
    """
    taken, scale = np.zeros(len(time)), np.ones(len(share))
    for fault, wanted in hours.items():
        cells = np.unique(cell[case == fault])
        scale[case == fault] = part = ratio(wanted / HOURS_PER_YEAR, time[cells].sum(), np.inf)
        taken[cells] += part
    if taken.max() > 1:
        cause = "the hours_per_year of the cases are more than the site spends at their winds, in their state"
        raise InputError(cause, "Lower them, or add runs at other winds.", at="loads.cases")
    return share * np.where(np.isin(case, list(hours)), scale, 1 - taken[cell])
