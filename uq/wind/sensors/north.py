"""Sets every vane to one north: the reference's, or else the one that most turbines agree on."""

from dataclasses import dataclass, field

import numpy as np

from uq.arrays import Floats
from uq.wind.sensors.change_points import Profile, change_days, median_of_rows, noise_of, penalty_of, steps_at
from uq.wind.sensors.faults import DIRECTION, Calendar, Fault

TOLERANCE_DEG = 6.0  # directions really differ this much within a farm
NORTH_ERROR_DEG = 5.0
_REFERENCE_VEER = 10.0  # the terrain can turn the wind this far from a reanalysis
_LEAST_JUMP, _LEAST_AGAINST_A_REFERENCE = 8.0, 15.0
_FEWEST_DAYS, _ENOUGH_AGREE, _LARGE_FLEET = 7, 3, 7
_FOLLOWS = 0.6  # the length of the mean unit vector of two series' difference


@dataclass(eq=False)
class North:
    """`turns` are to be taken off each turbine's directions, by day.

    `other_norths` are further turns of the whole farm that the records support as well, each with its reason.
    """

    turns: dict[str, Floats] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    other_norths: dict[float, str] = field(default_factory=dict)
    rests_on: str = ""
    reference_follows: bool = True


def wrapped(degrees: Floats) -> Floats:
    return (degrees + 180) % 360 - 180


def _unit(degrees: Floats) -> np.ndarray:
    return np.nan_to_num(np.exp(1j * np.radians(degrees)))


def _middle(degrees: Floats) -> Floats:
    """Return the circular median of each column."""
    mean = np.degrees(np.angle(_unit(degrees).sum(axis=0)))
    return wrapped(mean + median_of_rows(wrapped(degrees - mean)))


def _level(degrees: Floats) -> float:
    return float(_middle(degrees[:, None])[0])


def _profile(difference: Floats, least_jump: float) -> Profile:
    """Return the levels of a difference of directions. They are sought on the circle, where 180 is -180."""
    known = difference[~np.isnan(difference)]
    noise = noise_of(np.unwrap(known, period=360))
    points = np.degrees(np.column_stack([part(np.radians(difference)) for part in (np.cos, np.sin)]))
    starts = change_days(points, penalty_of(known, noise) if np.isfinite(noise) else np.inf)
    return steps_at(difference, starts, least_jump, _level, lambda jumps: np.abs(wrapped(jumps)))


def find_north(directions: dict[str, Floats], reference: Floats | None, calendar: Calendar) -> North:
    """`directions` and `reference` are daily means in degrees, NaN on days without a steady one."""
    found = North()
    names = _comparable(directions)
    if not names:
        return found
    rows = np.array([directions[name] for name in names])
    offsets = np.array([np.full(calendar.days, _level(row - rows[0])) for row in rows])
    if reference is not None:
        both = ~np.isnan(reference + _middle(rows - offsets))
        follows = [_follows(row[both] - reference[both]) for row in rows]
        found.reference_follows = both.sum() < _FEWEST_DAYS or max(follows) > _FOLLOWS
        reference = reference if both.sum() >= _FEWEST_DAYS and found.reference_follows else None
    if len(names) == 2 and reference is None:
        found.faults += _unplaced_jumps(names, rows, calendar)
    elif len(names) > 1:
        _align(rows, offsets, reference)
    agreed = _agreements(names, rows, offsets)
    north = np.full(calendar.days, next(iter(agreed)))
    most = next(iter(agreed.values()))
    if reference is not None:
        of_reference = _profile(reference - _middle(rows - offsets), _LEAST_AGAINST_A_REFERENCE)
        apart, is_majority = _level(north - of_reference.levels), len(most) > max(len(names) / 2, 1)
        if is_majority and len(of_reference.starts) == 1 and abs(apart) < _REFERENCE_VEER:
            found.rests_on = f"{_vanes(most)}, which the reference bears out"
        else:
            north, found.rests_on = of_reference.levels, "the reference"
            if is_majority and abs(apart) >= _REFERENCE_VEER:
                found.other_norths[apart] = _vanes(most)
    else:
        found.rests_on = _vanes(most)
        if len(most) < _ENOUGH_AGREE or len(most) <= len(names) / 2:
            others = list(agreed.items())[1:]
            found.other_norths = {float(wrapped(level - north[0])): _vanes(own) for level, own in others}
    for name, row, offset in zip(names, rows, wrapped(offsets - north), strict=True):
        _record(found, name, row, offset, calendar)
    return found


def _follows(difference: Floats) -> float:
    """Return how steady a difference is from one day to the next, whatever its jumps."""
    known = difference[~np.isnan(difference)]
    return float(np.sqrt(np.abs(_unit(known[3:] - known[:-3]).mean()))) if len(known) > 3 else 0.0


def _vanes(names: list[str]) -> str:
    more = f" and {len(names) - 3} more" if len(names) > 3 else ""
    return f"the vane{'s' * (len(names) > 1)} of {', '.join(names[:3])}{more}"


def _comparable(directions: dict[str, Floats]) -> list[str]:
    """Return the turbine with the most days, and then those that share enough days with it."""
    names = sorted(directions, key=lambda name: (np.isnan(directions[name]).sum(), name))
    return [
        name for name in names if np.sum(~np.isnan(directions[name] + directions[names[0]])) >= _FEWEST_DAYS
    ]


def _align(rows: Floats, offsets: Floats, reference: Floats | None) -> None:
    """Give `offsets` each vane's jumps. In a small farm one jump shows in all, so the largest goes first."""
    count, jumping = len(rows), set[int]()

    def against_others(at: int, fleet: Floats | None = None) -> Profile:
        if fleet is None:
            others = np.delete(rows - offsets, at, axis=0)
            if count == 2 and reference is not None:
                others = np.vstack([others, reference - _level(reference - others[0])])
            fleet = _middle(others)
        return _profile(rows[at] - fleet, _LEAST_JUMP)

    while len(jumping) < count:
        fleet = _middle(rows - offsets) if count >= _LARGE_FLEET else None
        found = {at: against_others(at, fleet) for at in range(count) if at not in jumping}
        found = {at: own for at, own in found.items() if len(own.starts) > 1}
        if not found:
            break
        largest = min(found, key=lambda at: abs(_unit(found[at].levels).mean()))
        for at in found if fleet is not None else [largest]:
            offsets[at] = found[at].levels
            jumping.add(at)
    fleet = _middle(rows - offsets) if count >= _LARGE_FLEET else None
    for at in sorted(jumping):
        offsets[at] = against_others(at, fleet).levels


def _agreements(names: list[str], rows: Floats, offsets: Floats) -> dict[float, list[str]]:
    """Return each north with the turbines that show it at some time, the best supported first."""
    left = [
        (float(level), name, int(np.sum((own == level) & ~np.isnan(row))))
        for name, row, own in sorted(zip(names, rows, offsets, strict=True), key=lambda one: one[0])
        for level in np.unique(own)
    ]
    found = {}
    while left:
        groups = [
            [one for one in left if abs(wrapped(np.array(one[0] - at))) < TOLERANCE_DEG] for at, *_ in left
        ]
        best = max(groups, key=lambda own: (len({one[1] for one in own}), sum(one[2] for one in own)))
        found[_level(np.array([one[0] for one in best]))] = list(dict.fromkeys(one[1] for one in best))
        left = [one for one in left if one not in best]
    return found


def _record(found: North, name: str, row: Floats, offset: Floats, calendar: Calendar) -> None:
    known = np.flatnonzero(~np.isnan(row))
    starts = [
        int(day)
        for day in np.flatnonzero(np.abs(wrapped(np.diff(offset))) > 1e-6) + 1
        if known[0] < day <= known[-1]
    ]
    if not starts and abs(offset[known[0]]) < TOLERANCE_DEG:
        return
    found.turns[name] = offset

    def fault(finding: str, first: int, last: int, size: float) -> Fault:
        dates, shown_by = (calendar.date(first), calendar.date(last)), found.rests_on
        return Fault(name, "north", finding, DIRECTION, *dates, size, "deg", shown_by, NORTH_ERROR_DEG)

    for start, end in zip([int(known[0]), *starts], [*starts, int(known[-1]) + 1], strict=True):
        if start > known[0]:
            found.faults.append(
                fault("jump", start, start, float(wrapped(offset[start] - offset[start - 1])))
            )
        if abs(offset[start]) >= TOLERANCE_DEG:
            found.faults.append(fault("offset", start, end - 1, float(offset[start])))


def _unplaced_jumps(names: list[str], rows: Floats, calendar: Calendar) -> list[Fault]:
    """Two vanes alone cannot show which of them jumped."""
    profile, faults = _profile(rows[0] - rows[1], _LEAST_JUMP), []
    for start in profile.starts[1:]:
        size, date = float(wrapped(profile.levels[start] - profile.levels[start - 1])), calendar.date(start)
        faults += [
            Fault(
                name,
                "north",
                "jump",
                DIRECTION,
                date,
                date,
                sign * size,
                "deg",
                _vanes([other]),
                corrected=False,
            )
            for name, other, sign in ((names[0], names[1], 1), (names[1], names[0], -1))
        ]
    return faults
