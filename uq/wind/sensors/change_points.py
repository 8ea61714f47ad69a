"""Finds where the level of a daily series changes, by PELT (Killick, Fearnhead and Eckley, 2012)."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import median_filter

from uq.arrays import Floats

SHORTEST_DAYS = 10  # of one level
_WEEK, _PENALTY = 7, 4.0
_RAMP_GRID, _SHORTEST_RAMP_DAYS = 25, 45
_WORTH_A_SEARCH = 0.8  # of the penalty; most series are level, and the search is slow on those
_MAD = 1.4826


@dataclass(frozen=True, eq=False)
class Profile:
    """A level for every day. `starts` are the first days of its pieces; of a ramp, its two ends."""

    levels: Floats
    starts: list[int]
    is_ramp: bool = False

    def pieces(self) -> list[tuple[int, int]]:
        return list(pairwise([*self.starts, len(self.levels)]))


def median_of_rows(rows: Floats) -> Floats:
    """Return the median of each column's known values, and NaN where it has none."""
    if not len(rows):
        return np.full(rows.shape[1], np.nan)
    ordered, known, columns = np.sort(rows, axis=0), (~np.isnan(rows)).sum(axis=0), np.arange(rows.shape[1])
    return (ordered[(known - 1) // 2, columns] + ordered[np.minimum(known // 2, len(rows) - 1), columns]) / 2


def noise_of(series: Floats) -> float:
    """Return the deviation of independent days whose weekly means would scatter as the series' do."""
    known = series[~np.isnan(series)]
    if len(known) < 2 * SHORTEST_DAYS:
        return np.inf
    weekly = np.convolve(known, np.ones(_WEEK) / _WEEK, "valid")
    of_weeks = np.median(np.abs(weekly[_WEEK:] - weekly[:-_WEEK])) * np.sqrt(_WEEK / 2)
    of_days = np.median(np.abs(np.diff(known))) / np.sqrt(2)
    # In a short series one step lies within most pairs of weeks.
    return float(_MAD * max(min(of_weeks, 3 * of_days), of_days, 1e-4))


def penalty_of(series: Floats, noise: float) -> float:
    return _PENALTY * noise**2 * float(np.log(np.count_nonzero(~np.isnan(series))))


def change_days(signal: Floats, penalty: float) -> list[int]:
    """Return the first day of each level of a signal of (days, components), with NaN on unknown days."""
    known = np.flatnonzero(~np.isnan(signal).any(axis=1))
    if len(known) < 2 * SHORTEST_DAYS or not np.isfinite(penalty):
        return [0]
    values = median_filter(signal[known], size=(3, 1), mode="mirror")
    if _best_stretch(values) < _WORTH_A_SEARCH * penalty:
        return [0]
    from ruptures import KernelCPD

    ends = KernelCPD("linear", min_size=SHORTEST_DAYS).fit(values - values.mean(axis=0)).predict(pen=penalty)
    return [0, *(int(known[end - 1] + known[end] + 1) // 2 for end in ends[:-1])]


def _best_stretch(values: Floats) -> float:
    """Return the most that one stretch with a level of its own takes off the sum of squares."""
    sums, count, best = np.cumsum(values - values.mean(axis=0), axis=0), len(values), 0.0
    sums, length = np.vstack([0 * sums[:1], sums]), float(SHORTEST_DAYS)
    while (days := round(length)) < count:
        squares = ((sums[days:] - sums[:-days]) ** 2).sum(axis=1).max()
        best, length = max(best, squares * count / (days * (count - days))), 1.15 * length
    return best


def steps_at(
    series: Floats,
    starts: list[int],
    tolerance: float,
    median: Callable[[Floats], float] = np.nanmedian,
    size_of: Callable[[Floats], Floats] = np.abs,
) -> Profile:
    """Return the median of each piece, after joining neighbours that differ by less than `tolerance`.

    Directions need their own `median`, and their own `size_of` a difference.
    """
    starts = list(starts)
    while True:
        ends = [*starts[1:], len(series)]
        levels = np.array([median(series[a:b]) for a, b in zip(starts, ends, strict=True)])
        gaps = size_of(np.diff(levels))
        if not len(gaps) or gaps.min() >= tolerance:
            return Profile(np.repeat(levels, np.subtract(ends, starts)), starts)
        del starts[int(gaps.argmin()) + 1]


def profile_of(series: Floats, tolerance: float) -> Profile | None:
    """Return the steps of a series, or the one ramp that explains it better; None if it is level."""
    penalty = penalty_of(series, noise) if np.isfinite(noise := noise_of(series)) else np.inf
    if len(starts := change_days(series[:, None], penalty)) == 1:
        return None
    steps, ramp = steps_at(series, starts, tolerance), _ramp(series)

    def cost(profile: Profile) -> float:
        misfit = np.nansum(np.minimum((series - profile.levels) ** 2, (4 * noise) ** 2))
        return float(misfit) + penalty * (1.25 if profile.is_ramp else len(profile.starts) - 1)

    best = min([steps, *filter(None, [ramp])], key=cost)
    return best if len(best.starts) > 1 else None


def sharp_steps(series: Floats, least: float) -> Floats:
    """Return the sum of the steps that show within three weeks on either side, as no season's do."""
    found, noise = np.zeros(len(series)), noise_of(series)
    known = np.flatnonzero(~np.isnan(series))
    for start in change_days(series[:, None], penalty_of(series, noise))[1:] if np.isfinite(noise) else ():
        at = np.searchsorted(known, start)
        before, after = (
            np.median(series[known[max(a, 0) : b]]) for a, b in ((at - 3 * _WEEK, at), (at, at + 3 * _WEEK))
        )
        found[start:] += (after - before) * (abs(after - before) >= least)
    return found - np.median(found)


def _ramp(series: Floats) -> Profile | None:
    """Return the straight drift between two days that fits best."""
    days = np.flatnonzero(~np.isnan(series))
    values, best = median_filter(series[days], 3, mode="mirror"), (0.0, 0, 0, 0.0)
    grid = np.linspace(days[0], days[-1], _RAMP_GRID).astype(int)
    for start in grid:
        ends = grid[grid >= start + _SHORTEST_RAMP_DAYS]
        shapes = ((days - start) / (ends[:, None] - start)).clip(0, 1)
        shapes -= shapes.mean(axis=1, keepdims=True)
        products, squares = shapes @ values, (shapes**2).sum(axis=1) + 1e-12
        for at in np.argsort(-(products**2) / squares)[:1]:
            found = products[at] ** 2 / squares[at], int(start), int(ends[at]), products[at] / squares[at]
            best = max(best, found)
    _, start, end, size = best
    if start == end:
        return None
    levels = size * ((np.arange(len(series)) - start) / (end - start)).clip(0, 1)
    return Profile(levels + np.nanmedian(series - levels), [start, end], is_ramp=True)


def slope_on(profile: Floats, series: Floats) -> tuple[float, float]:
    """Return how much of a profile another series shows, from 0 for none to 1 for all, and its error."""
    known = ~np.isnan(series)
    shape = profile[known] - (profile[known].mean() if known.any() else 0.0)
    if (squares := float(shape @ shape)) < 1e-12:
        return 0.0, np.inf
    return float(shape @ series[known]) / squares, noise_of(series) / np.sqrt(squares)
