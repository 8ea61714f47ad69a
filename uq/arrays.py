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


def weighted_sums(weights: Floats, sums: Floats) -> Floats:
    """`weights @ sums` with the draws side by side in memory, since NumPy is slow along a short axis.

    Arithmetic keeps that order, and so does `copy(order="K")`.
    """
    return (sums.T @ weights.T).T
