"""Array types and arithmetic that every layer shares."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


def ratio(top: Any, bottom: Any, otherwise: Floats | float = 0.0) -> Floats:
    """
    >>> ratio(np.array([1, 2]), np.array([4, 0]), otherwise=1).tolist()
    [0.25, 1.0]
    """
    return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1), otherwise)


def ranks_of(values: Floats) -> Floats:
    """Return ranks from 1, which ties share. It spares the import of scipy.stats.

    >>> ranks_of(np.array([5.0, 1.0, 5.0])).tolist()
    [2.5, 1.0, 2.5]
    """
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (counts.cumsum() - (counts - 1) / 2)[which].astype(float)


def weighted_sums(weights: Floats, sums: Floats) -> Floats:
    """`weights @ sums` with the draws side by side in memory, since NumPy is slow along a short axis.

    Arithmetic keeps that order, and so does `copy(order="K")`.
    """
    return (sums.T @ weights.T).T
