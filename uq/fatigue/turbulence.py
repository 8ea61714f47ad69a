"""Loads that depend on turbulence: each wind bin's damage rate under the site's turbulence."""

from typing import Protocol

import numpy as np

from uq.arrays import Floats, ratio
from uq.errors import InputError
from uq.fatigue.bins import BinnedRows, bin_of, centres, enough_rows, fill_thin, finite_edges

_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(4)
_LEAST_SIGMA_SPREAD = 0.08  # of ln sigma within wind bins; seeds of one setting scatter less than this
_LEAST_WIND_SPREAD = 0.15  # of a bin's width; rows that fill their bin evenly have 0.29


class Exposure(Protocol):
    """The site's turbulence given wind, wakes included. The first axis is the draws asked for, or 1."""

    def density(self, draws: slice, wind: Floats) -> Floats:
        """Of the mean wind, as (draws, k), up to a factor."""

    def below(self, draws: slice, wind: float, sigma: Floats) -> Floats:
        """P(sigma <= each), as (draws, j)."""

    def moment(self, draws: slice, wind: float, power: Floats) -> Floats:
        """E[sigma ** power], with one power for each draw."""


def _wind_nodes(site: Exposure, draws: slice, low: float, high: float) -> tuple[Floats, Floats]:
    """Quadrature over one wind bin: the speeds, and their weights as (draws, nodes)."""
    wind = (low + high) / 2 + (high - low) / 2 * _NODES
    weights = _NODE_WEIGHTS * np.maximum(site.density(draws, wind), 1e-300)
    return wind, weights / weights.sum(axis=1, keepdims=True)


class TurbulenceBins:
    """Bins of wind and sigma, weighted by the joint distribution."""

    def __init__(
        self, rows: BinnedRows, used: Floats, damage: Floats, sigma: Floats, edges: Floats, m: float
    ):
        self._wind_edges, self._m = finite_edges(rows.edges), m
        self._edges = np.concatenate([[0.0], edges[1:-1], [np.inf]])
        self._shape = (rows.shape[1], len(edges) - 1)
        cell = rows.wind_bin * self._shape[1] + bin_of(sigma, self._edges)
        self._time, self._damage, count = (
            rows.blocks.sums(used * values, cell, self._shape[0] * self._shape[1])
            for values in (rows.seconds, damage, 1.0)
        )
        self._middle = centres(edges)
        self._solid = enough_rows(count, rows.least_rows).reshape(self._shape)[:-1]
        self._point = ratio(self._damage.sum(axis=0), self._time.sum(axis=0))

    def _shares(self, site: Exposure, draws: slice, index: int) -> Floats:
        wind, weights = _wind_nodes(site, draws, *self._wind_edges[index : index + 2])
        below = [
            weights[:, [k]] * site.below(draws, speed, self._edges[1:-1]) for k, speed in enumerate(wind)
        ]
        return np.diff(sum(below), prepend=0.0, append=1.0)

    def rates(self, weights: Floats, site: Exposure, draws: slice) -> Floats:
        time = weights @ self._time
        rate = ratio(weights @ self._damage, time, self._point).reshape(-1, *self._shape)[:, :-1]
        rate = fill_thin(rate, time.reshape(-1, *self._shape)[:, :-1], self._solid, self._middle, self._m)
        bins = range(rate.shape[1])
        return np.column_stack([(rate[:, i] * self._shares(site, draws, i)).sum(axis=1) for i in bins])

    def unsupported(self, site: Exposure) -> Floats:
        """For each wind bin, the share of its time in sigma bins that are thin."""
        return np.array(
            [self._shares(site, slice(100), i).mean(axis=0) @ ~solid for i, solid in enumerate(self._solid)]
        )


class TurbulenceSurface:
    """DEL = a(wind bin) * sigma^b * V^c, by least squares on logarithms. Each a keeps its bin's damage.

    c is fitted only where the rows spread over their bins. Otherwise a bin stands at its rows' mean wind.
    """

    def __init__(self, rows: BinnedRows, used: Floats, damage: Floats, sigma: Floats, m: float):
        self._edges, self._m, bins = finite_edges(rows.edges), m, rows.shape[1]
        used = used * (rows.wind_bin < bins - 1)
        fitted = used * (damage > 0) * (sigma > 0) * (rows.wind > 0)
        logs = np.log(np.where(fitted > 0, [sigma, rows.wind, damage / rows.seconds], 1.0))

        def by_bin(values: Floats) -> Floats:
            return rows.blocks.sums(values, rows.wind_bin, bins).sum(axis=0)

        def centred(values: Floats) -> Floats:
            return fitted * (values - ratio(by_bin(fitted * values), by_bin(fitted))[rows.wind_bin])

        self._wind = ratio(by_bin(fitted * rows.wind), by_bin(fitted))
        widths = np.append(np.diff(self._edges), 1.0)[rows.wind_bin]
        self._follows_wind = np.sum((centred(rows.wind) / widths) ** 2) > _LEAST_WIND_SPREAD**2 * fitted.sum()
        logs = logs if self._follows_wind else logs[[0, 2]]
        *x, y = (centred(values) for values in logs)
        self._normal = np.stack([np.hstack([rows.blocks.sums(a * b) for b in (*x, y)]) for a in x], axis=1)
        self._powers = self._fit(self._normal.sum(axis=0), fitted.sum())
        shape = fitted * np.exp(self._powers @ logs[:-1]) * rows.seconds
        self._centre = np.array([ratio(by_bin(shape * values), by_bin(shape)) for values in logs[:-1]])
        self._damage, self._shape = (rows.blocks.sums(v, rows.wind_bin, bins) for v in (used * damage, shape))
        self._point = ratio(self._damage.sum(axis=0), self._shape.sum(axis=0))

    @staticmethod
    def _fit(normal: Floats, count: float) -> Floats:
        matrix = normal[:, :-1]
        own_spread = np.linalg.det(matrix) / (matrix[1, 1] if len(matrix) > 1 else 1.0)
        if not own_spread > _LEAST_SIGMA_SPREAD**2 * max(count, 1):
            raise InputError(
                "turbulence hardly varies within the wind bins, so its effect on the loads cannot be fitted",
                "Add rows at several levels of turbulence in each wind bin, or leave `turbulence` out.",
            )
        return np.linalg.solve(matrix, normal[:, -1]).astype(float)

    @property
    def sigma_exponent(self) -> float:
        return float(self._powers[0] / self._m)

    def rates(self, weights: Floats, site: Exposure, draws: slice) -> Floats:
        # One Newton step from the fit to all rows stays finite for a replicate that happens to be singular.
        residual = self._normal[:, :, -1] - self._normal[:, :, :-1] @ self._powers
        shift = np.linalg.solve(self._normal.sum(axis=0)[:, :-1], (weights @ residual).T).T
        powers = self._powers + shift
        level = ratio(weights @ self._damage, weights @ self._shape, self._point) / np.exp(
            shift @ self._centre
        )
        return np.column_stack([level[:, i] * self._mean_shape(site, draws, i, powers) for i in self._bins])

    @property
    def _bins(self) -> range:
        return range(len(self._edges) - 1)

    def _mean_shape(self, site: Exposure, draws: slice, index: int, powers: Floats) -> Floats:
        if not self._follows_wind:
            return site.moment(draws, self._wind[index] or self._edges[index + 1], powers[:, 0])
        wind, weights = _wind_nodes(site, draws, *self._edges[index : index + 2])
        terms = [site.moment(draws, speed, powers[:, 0]) * speed ** powers[:, 1] for speed in wind]
        return (weights * np.column_stack(terms)).sum(axis=1)
