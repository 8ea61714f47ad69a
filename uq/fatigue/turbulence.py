"""Loads that depend on turbulence: each wind bin's damage rate under the site's turbulence."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from uq.arrays import Floats, ratio
from uq.errors import InputError
from uq.fatigue.bins import BinnedRows, bin_of, centres, enough_rows, finite_edges
from uq.fatigue.spectra import Ranges, of_a_second, pooled

_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(4)
_LEAST_SIGMA_SPREAD = 0.08  # of ln sigma within wind bins; seeds of one setting scatter less than this
_LEAST_WIND_SPREAD = 0.15  # of a bin's width; rows that fill their bin evenly have 0.29
_ONE = slice(1)
_SOME = slice(100)


class Inflow(Protocol):
    """The site's turbulence given wind, wakes included. The first axis is the draws asked for, or 1."""

    def density(self, draws: slice, wind: Floats) -> Floats:
        """Of the mean wind, as (draws, k), up to a factor."""

    def below(self, draws: slice, wind: float, sigma: Floats) -> Floats:
        """P(sigma <= each), as (draws, j)."""

    def moment(self, draws: slice, wind: float, power: Floats) -> Floats:
        """E[sigma ** power], with one power for each draw."""

    def nodes(self, draws: slice, wind: float, above: float = 0.0) -> tuple[Floats, Floats]:
        """Sigmas above a limit and their probabilities, each as (draws, nodes), for quadrature."""


def _wind_nodes(site: Inflow, draws: slice, low: float, high: float) -> tuple[Floats, Floats]:
    """Quadrature over one wind bin: the speeds, and their weights as (draws, nodes)."""
    wind = (low + high) / 2 + (high - low) / 2 * _NODES
    weights = _NODE_WEIGHTS * np.maximum(site.density(draws, wind), 1e-300)
    return wind, weights / weights.sum(axis=1, keepdims=True)


def _nodes_in_bin(site: Inflow, draws: slice, edges: Floats, above: float = 0.0) -> tuple[Floats, Floats]:
    wind, weights = _wind_nodes(site, draws, *edges)
    found = [site.nodes(draws, speed, above) for speed in wind]
    chances = [weights[:, [k]] * chance for k, (_, chance) in enumerate(found)]
    return np.hstack([sigma for sigma, _ in found]), np.hstack(chances)


def _normalised(rows: BinnedRows, cycles: Sequence[Ranges], chosen: Floats, size: Floats, m: float) -> Ranges:
    """The cycles of a second of the chosen rows, each with its ranges over its own `size`."""
    seconds = float(rows.seconds @ chosen)
    return pooled(((cycles[row], 1 / seconds, 1 / size[row]) for row in np.flatnonzero(chosen).tolist()), m)


def _spread(cycles: Ranges, sizes: Floats, chances: Floats) -> list[tuple[Ranges, float, float]]:
    return [(cycles, chance, size) for size, chance in zip(sizes[0], chances[0], strict=True)]


class TurbulenceBins:
    """Bins of wind and sigma, weighted by the joint distribution.

    A thin one takes the largest of its own rate and its nearest well-filled neighbours'. Above a wind
    bin's highest well-filled one, the DEL grows in proportion to sigma.
    """

    def __init__(
        self, rows: BinnedRows, used: Floats, damage: Floats, sigma: Floats, edges: Floats, m: float
    ):
        self._rows, self._used, self._sigma, self._m = rows, used, np.maximum(sigma, 1e-6), m
        self._wind_edges, self._edges = finite_edges(rows.edges), np.append(0.0, finite_edges(edges)[1:])
        self._shape = (rows.shape[1], len(edges) - 1)
        self._level = bin_of(sigma, np.append(self._edges[:-1], np.inf))
        cell = rows.wind_bin * self._shape[1] + self._level
        self._time, self._damage, self._reach, count = (
            rows.blocks.sums(used * values, cell, self._shape[0] * self._shape[1])
            for values in (rows.seconds, damage, rows.seconds * self._sigma**m, rows.row_weight)
        )
        solid = enough_rows(count, rows.least_rows).reshape(self._shape)
        seen = count.sum(axis=0).reshape(self._shape) > 0
        self._solid = np.where(solid.any(axis=1, keepdims=True), solid, seen)
        self._bins = np.flatnonzero(seen.any(axis=1)).tolist()

    def _top(self, index: int) -> int:
        return int(np.flatnonzero(self._solid[index])[-1])

    def _by_level(self, weights: Floats, index: int) -> tuple[Floats, Floats]:
        """The rate of each sigma bin up to the top one, and above that the rate over sigma^m."""
        own, top = slice(index * self._shape[1], (index + 1) * self._shape[1]), self._top(index)
        time, damage, reach = (
            np.vstack([sums[:, own].sum(axis=0), weights @ sums[:, own]])
            for sums in (self._time, self._damage, self._reach)
        )
        rate = ratio(damage[1:], time[1:], ratio(damage[0], time[0]))[:, : top + 1]
        for level in np.flatnonzero(~self._solid[index, :top]).tolist():
            rate[:, level] = rate[:, [level, *self._neighbours(index, level)]].max(axis=1)
        damage, reach = damage[:, top:].sum(axis=1), reach[:, top:].sum(axis=1)
        return rate, ratio(damage[1:], reach[1:], damage[0] / reach[0])

    def _neighbours(self, index: int, level: int) -> list[int]:
        solid = np.flatnonzero(self._solid[index])
        return [*solid[solid < level][-1:], solid[solid >= level][0]]

    def _exposed(self, site: Inflow, draws: slice, index: int) -> tuple[Floats, Floats, Floats]:
        """The shares of time in the sigma bins up to the top one, and the quadrature above it."""
        winds, edges = self._wind_edges[index : index + 2], self._edges[1 : self._top(index) + 2]
        wind, weights = _wind_nodes(site, draws, *winds)
        below = sum(weights[:, [k]] * site.below(draws, speed, edges) for k, speed in enumerate(wind))
        return np.diff(below, prepend=0.0), *_nodes_in_bin(site, draws, winds, edges[-1])

    def _damage_by_level(self, weights: Floats, site: Inflow, draws: slice, index: int) -> Floats:
        (rate, growing), (shares, sigma, chance) = (
            self._by_level(weights, index),
            self._exposed(site, draws, index),
        )
        return np.column_stack([rate * shares, growing * (chance * sigma**self._m).sum(axis=1)])

    def rates(self, weights: Floats, site: Inflow, draws: slice) -> Floats:
        rates = np.zeros((len(weights), self._shape[0]))
        for index in self._bins:
            rates[:, index] = self._damage_by_level(weights, site, draws, index).sum(axis=1)
        return rates

    def unsupported(self, site: Inflow) -> Floats:
        """For each wind bin, the share of its damage in sigma bins that are thin, or above them all."""
        shares, ones = np.zeros(self._shape[0]), np.ones((1, len(self._time)))
        for index in self._bins:
            damage = self._damage_by_level(ones, site, _SOME, index).mean(axis=0)
            shares[index] = 1 - ratio(damage[:-1] @ self._solid[index, : len(damage) - 1], damage.sum(), 1)
        return shares

    def shape(self, index: int, sigma: Floats) -> Floats:
        """The rate at each sigma, up to a factor, in the nearest wind bin that has rows."""
        index = min(self._bins, key=lambda other: abs(other - index))
        rate, growing = self._by_level(np.ones((1, len(self._time))), index)
        edges = self._edges[: rate.shape[1] + 1]
        return np.where(
            sigma > edges[-1], growing * sigma**self._m, np.interp(sigma, centres(edges), rate[0])
        )

    def spectrum(self, cycles: Sequence[Ranges], site: Inflow, index: int) -> Ranges:
        rows, (shares, sigma, chance) = self._rows, self._exposed(site, _ONE, index)
        in_bin = (self._used > 0) & (rows.wind_bin == index)
        levels = [in_bin & (self._level == self._neighbours(index, at)[-1]) for at in range(shares.shape[1])]
        parts = [
            (of_a_second(rows, cycles, chosen, self._m), share, 1.0)
            for chosen, share in zip(levels, shares[0], strict=True)
        ]
        highest = 1.0 * in_bin * (self._level >= self._top(index))
        unit = _normalised(rows, cycles, highest, self._sigma, self._m)
        return pooled([*parts, *_spread(unit, sigma, chance)], self._m)


class TurbulenceSurface:
    """DEL = a(wind bin) * sigma^b * V^c, by least squares on logarithms. Each a keeps its bin's damage.

    c is fitted only where the rows spread over their bins. Otherwise a bin stands at its rows' mean wind.
    """

    def __init__(self, rows: BinnedRows, used: Floats, damage: Floats, sigma: Floats, m: float):
        self._edges, self._m, bins = finite_edges(rows.edges), m, rows.shape[1]
        fitted = used * (damage > 0) * (sigma > 0) * (rows.wind > 0)
        self._rows, self._fitted, self._sigma = rows, fitted, sigma
        logs = np.log(np.where(fitted > 0, [sigma, rows.wind, damage / rows.seconds], 1.0))

        def by_bin(values: Floats) -> Floats:
            return rows.blocks.sums(values, rows.wind_bin, bins).sum(axis=0)

        def centred(values: Floats) -> Floats:
            return fitted * (values - ratio(by_bin(fitted * values), by_bin(fitted))[rows.wind_bin])

        self._wind = ratio(by_bin(fitted * rows.wind), by_bin(fitted))
        widths = np.diff(self._edges)[rows.wind_bin]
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

    def rates(self, weights: Floats, site: Inflow, draws: slice) -> Floats:
        # One Newton step from the fit to all rows stays finite for a replicate that happens to be singular.
        residual = self._normal[:, :, -1] - self._normal[:, :, :-1] @ self._powers
        shift = np.linalg.solve(self._normal.sum(axis=0)[:, :-1], (weights @ residual).T).T
        powers = self._powers + shift
        level = ratio(weights @ self._damage, weights @ self._shape, self._point) / np.exp(
            shift @ self._centre
        )
        return np.column_stack([level[:, i] * self._mean_shape(site, draws, i, powers) for i in self._bins])

    def unsupported(self, site: Inflow) -> Floats:
        """For each wind bin, the share of its damage at a sigma above that of all its rows."""
        highest, shares = np.zeros((2, len(self._bins)))
        np.maximum.at(highest, self._rows.wind_bin, self._fitted * self._sigma)
        for index in np.flatnonzero(highest):
            parts = [site.nodes(_SOME, self._wind[index], above) for above in (highest[index], 0.0)]
            beyond, total = (np.sum(chance * self.shape(0, sigma)) for sigma, chance in parts)
            shares[index] = beyond / total
        return shares

    def over_whole_bins(self, site: Inflow) -> Floats:
        """For each wind bin, its damage at the turbulence of all its winds over that at its rows' wind."""
        factors, power = np.ones(len(self._bins)), self._powers[:1]
        for index in () if self._follows_wind else np.flatnonzero(self._wind):
            wind, weights = _wind_nodes(site, _ONE, *self._edges[index : index + 2])
            own, *others = (site.moment(_ONE, speed, power)[0] for speed in (self._wind[index], *wind))
            factors[index] = weights[0] @ others / own
        return factors

    def shape(self, index: int, sigma: Floats) -> Floats:
        """The rate at each sigma, up to a factor."""
        return sigma ** self._powers[0]

    def spectrum(self, cycles: Sequence[Ranges], site: Inflow, index: int) -> Ranges:
        chosen, power = self._fitted * (self._rows.wind_bin == index), self.sigma_exponent
        unit = _normalised(self._rows, cycles, chosen, np.maximum(self._sigma, 1e-6) ** power, self._m)
        sigma, chance = site.nodes(_ONE, self._wind[index] or self._edges[index + 1])
        return pooled(_spread(unit, sigma**power, chance), self._m)

    @property
    def _bins(self) -> range:
        return range(len(self._edges) - 1)

    def _mean_shape(self, site: Inflow, draws: slice, index: int, powers: Floats) -> Floats:
        if not self._follows_wind:
            return site.moment(draws, self._wind[index] or self._edges[index + 1], powers[:, 0])
        wind, weights = _wind_nodes(site, draws, *self._edges[index : index + 2])
        terms = [site.moment(draws, speed, powers[:, 0]) * speed ** powers[:, 1] for speed in wind]
        return (weights * np.column_stack(terms)).sum(axis=1)
