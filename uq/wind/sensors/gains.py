"""Finds steps, drift and bias of the anemometers.

A change of the true wind moves a turbine against its neighbours but not along its power curve, and a change
of its power does the opposite. Only a fault of the anemometer moves both.
"""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from uq.arrays import Floats
from uq.wind.sensors.change_points import (
    Profile,
    median_of_rows,
    noise_of,
    profile_of,
    sharp_steps,
    slope_on,
    steps_at,
)
from uq.wind.sensors.faults import SIGMA, WIND, Calendar, Fault
from uq.wind.sensors.summaries import Daily

NEIGHBOURS, POWER_CURVE, REFERENCE = "its neighbours", "its power curve", "the reference"
LEAST_CHANGE = {WIND: 0.03, SIGMA: 0.1}  # in the logarithm
_LEAST_AGAINST_A_REFERENCE, _LEAST_BIAS = 0.1, 0.05
# How far sound turbines differ from their fleet, at the least.
_USUAL_SPREAD = {(WIND, NEIGHBOURS): 0.03, (WIND, POWER_CURVE): 0.015, (SIGMA, NEIGHBOURS): 0.08}
_LARGE_FLEET, _SIGNIFICANT, _MAD = 7, 3.0, 1.4826
_SHARP, _LEAST_SHARED = 0.02, 0.05  # a step that weather does not make; one of all turbines that counts
_DRIFT_STARTS_RIGHT = 0.9


@dataclass(eq=False)
class Gains:
    """ln of reading over truth by signal and turbine, for each day; and the error of each long-term level."""

    by_signal: dict[str, dict[str, Floats]] = field(default_factory=lambda: {WIND: {}, SIGMA: {}})
    errors: dict[str, dict[str, float]] = field(default_factory=lambda: {WIND: {}, SIGMA: {}})
    faults: list[Fault] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class _Change:
    profile: Profile
    witnesses: tuple[str, ...]
    is_sure: bool
    noise: float


class _Fleet:
    """One signal of all turbines as each witness sees it, as (turbines, days), and the gains so far."""

    def __init__(self, signal: str, series: dict[str, Floats], rated: Floats) -> None:
        self.signal, self.rated = signal, rated
        self.series = {name: rows for name, rows in series.items() if not np.isnan(rows).all()}
        self.gains = np.zeros(next(iter(series.values())).shape)
        self.has_data = ~np.isnan(series.get(NEIGHBOURS, self.gains * np.nan)).all(axis=1)
        self._alike = np.zeros((len(self.gains), len(self.gains)), bool)  # who shares each one's change
        self._of_all: dict[tuple[str, bytes], Floats] = {}

    def set_gain(self, at: int, gain: Floats) -> None:
        self.gains[at] = gain
        if len(self.gains) < _LARGE_FLEET:
            self.look_again()

    def look_again(self) -> None:
        self._of_all.clear()

    def peers(self, at: int, witness: str) -> np.ndarray:
        """Return the other turbines with data; on the power curve, only those of the same rating."""
        peers = np.array(~np.isnan(self.series[witness]).all(axis=1))
        if witness == POWER_CURVE:
            peers &= np.abs(self.rated / self.rated[at] - 1) < 0.05
        peers[at] = peers.sum() >= _LARGE_FLEET  # one turbine hardly moves the median of many
        return peers

    def _usual(self, witness: str, peers: np.ndarray) -> Floats:
        if (key := (witness, peers.tobytes())) not in self._of_all:
            rows = (self.series[witness] - self.gains)[peers]
            levels = median_of_rows(rows.T)
            # Each peer is levelled, so that the median does not move when one of them is out.
            usual = median_of_rows(rows - levels[:, None]) + (np.median(levels) if len(levels) else np.nan)
            # Air density changes smoothly. A sharp step of the fleet's power curves is one of its sensors.
            self._of_all[key] = usual - sharp_steps(usual, _SHARP) if witness == POWER_CURVE else usual
        return self._of_all[key]

    def seen_by(self, at: int, witness: str) -> Floats:
        own, peers = self.series[witness][at], self.peers(at, witness)
        # Peers take the seasons' air density out of the power curve, but a single one adds its faults.
        if witness == REFERENCE or (witness == POWER_CURVE and peers.sum() < 2):
            return own
        return own - self._usual(witness, peers & ~self._alike[at] if witness == NEIGHBOURS else peers)

    def change(self, at: int) -> _Change | None:
        """Return what its own power curve shows, or else its neighbours, or else the reference."""
        for first in (witness for witness in (POWER_CURVE, NEIGHBOURS, REFERENCE) if witness in self.series):
            self._alike[at] = False
            if first == REFERENCE and self.has_data.sum() > 2:
                break
            least = _LEAST_AGAINST_A_REFERENCE if first == REFERENCE else LEAST_CHANGE[self.signal]
            profile = profile_of(self.seen_by(at, first), least / 2)
            if (
                profile
                and np.ptp(profile.levels) >= least
                and (found := self._judged(at, first, profile, least))
            ):
                return found
        self._alike[at] = False
        return None

    def _judged(self, at: int, first: str, profile: Profile, least: float) -> _Change | None:
        """Return the change as far as no other witness contradicts it."""
        if first == POWER_CURVE:
            if _refutes(*slope_on(profile.levels, self.series[first][at]), below=0.25):
                return None  # it is the peers that have changed
            # A neighbour whose own power curve shows the same change is no witness.
            for peer in range(len(self.gains)):
                slope, error = slope_on(profile.levels, self.seen_by(peer, first) - self.gains[peer])
                self._alike[at, peer] = slope > max(0.5, _SIGNIFICANT * error)
            self._alike[at, at] = True
        seen = {name: own for name in self.series if np.isfinite(noise_of(own := self.seen_by(at, name)))}
        others = [name for name in seen if name != first]
        if NEIGHBOURS in seen and self.has_data.sum() > 2:
            others = [name for name in others if name != REFERENCE]
        for other in others if not profile.is_ramp else ():
            profile = steps_at(seen[first], _not_refuted(profile, seen[other]), least / 2)
        if np.ptp(profile.levels) < (
            max(least, _LEAST_SHARED) if self._alike[at].sum() > 1 and NEIGHBOURS not in seen else least
        ):
            return None
        slopes = {other: slope_on(profile.levels, seen[other]) for other in others}
        if any(_refutes(*own) for own in slopes.values()):
            return None
        agreeing = [
            first,
            *(name for name, (slope, error) in slopes.items() if slope > max(0.5, _SIGNIFICANT * error)),
        ]
        outvoted = first == NEIGHBOURS and self.has_data.sum() > 2
        return _Change(profile, tuple(agreeing), len(agreeing) > 1 or outvoted, noise_of(seen[first]))

    def level(self, at: int, profile: Profile) -> tuple[float, float]:
        """Return the profile's level at which the sensor is right, and its error.

        Each piece is weighed by how well the turbine then resembles its fleet.
        """
        if profile.is_ramp:
            levels, weights = (
                profile.levels[[0, -1]],
                np.array([_DRIFT_STARTS_RIGHT, 1 - _DRIFT_STARTS_RIGHT]),
            )
        else:
            levels = profile.levels[profile.starts]
            weights = 0.25 + np.diff([*profile.starts, len(profile.levels)]) / len(profile.levels)
        for witness in (NEIGHBOURS, POWER_CURVE):
            if (found := self.offset(at, witness, profile.levels)) is not None:
                weights = weights * (1 + ((found[0] + levels) / found[1]) ** 2 / 8) ** -4.5
        weights = weights / weights.sum()
        return float(weights @ levels), float(np.sqrt(weights @ (levels - weights @ levels) ** 2))

    def offset(self, at: int, witness: str, less: Floats) -> tuple[float, float] | None:
        """Return how far a turbine is from its peers, and how far a sound one is."""
        if witness not in self.series:
            return None
        peers, rows = self.peers(at, witness) & ~self._alike[at], self.series[witness]
        of_peers = (rows - self.gains)[peers]
        own = rows[at] - less - median_of_rows(of_peers)
        if np.isnan(own).all():
            return None
        levels = median_of_rows(of_peers.T)
        spread = max(
            _MAD * np.median(np.abs(levels - np.median(levels))), _USUAL_SPREAD[self.signal, witness]
        )
        return float(np.nanmedian(own)), float(spread * np.sqrt(1 + 1 / peers.sum()))


def _refutes(slope: float, error: float, below: float = 0.5) -> bool:
    return slope < below and 1 - slope > _SIGNIFICANT * error


def _not_refuted(profile: Profile, series: Floats) -> list[int]:
    """Return the starts of the steps that another witness does not contradict."""
    kept = [0]
    for (before, start), (_, end) in pairwise(profile.pieces()):
        kept += [] if _refutes(*slope_on(profile.levels[before:end], series[before:end])) else [start]
    return kept


def find_gains(turbines: dict[str, Daily], reference: Floats | None, calendar: Calendar) -> Gains:
    """`reference` is its daily mean wind."""
    names, found, nothing = sorted(turbines), Gains(), np.full(calendar.days, np.nan)
    listed = [turbines[name] for name in names]
    rated = np.array([one.rated_power for one in listed])
    series = {
        NEIGHBOURS: np.array([one.to_fleet.get(WIND, nothing) for one in listed]),
        POWER_CURVE: np.array([one.to_power for one in listed]),
    }
    if reference is not None:
        winds = np.array([one.wind for one in listed])
        series[REFERENCE] = np.log(np.where(reference > 3, winds.clip(0.1) / reference.clip(0.1), np.nan))
    wind = _Fleet(WIND, series, rated)
    _correct(wind, names, found, calendar)
    _correct_biases(wind, names, found, calendar)
    sigma = _Fleet(SIGMA, {NEIGHBOURS: np.array([one.to_fleet.get(SIGMA, nothing) for one in listed])}, rated)
    found.by_signal[SIGMA] = _shared_by_the_deviation(sigma, names, found.by_signal[WIND])
    _correct(sigma, names, found, calendar)
    return found


def _shared_by_the_deviation(sigma: _Fleet, names: list[str], gains: dict[str, Floats]) -> dict[str, Floats]:
    """One instrument gives both signals, so both have its gain unless sound turbines deny it."""
    if not sigma.series:
        return dict(gains)
    rows, shared = sigma.series[NEIGHBOURS], {}
    sound = median_of_rows(rows[[name not in gains for name in names]])
    for name, gain in gains.items():
        slope, error = slope_on(gain, rows[names.index(name)] - sound)
        if not (slope < 0.5 and 1 - slope > 2 * error):
            shared[name] = gain
            rows[names.index(name)] -= gain
    return shared


def _correct(fleet: _Fleet, names: list[str], found: Gains, calendar: Calendar) -> None:
    """In a small farm one turbine's step shows in all, so the largest goes first."""
    changed: set[int] = set()
    while True:
        changes = {at: own for at in range(len(names)) if at not in changed and (own := fleet.change(at))}
        sure = sorted(
            (at for at in changes if changes[at].is_sure), key=lambda at: -changes[at].profile.levels.std()
        )
        if not sure:
            break
        for at in sure if len(names) >= _LARGE_FLEET else sure[:1]:
            fleet.set_gain(at, changes[at].profile.levels - fleet.level(at, changes[at].profile)[0])
            changed.add(at)
        fleet.look_again()
    for at in sorted(changed):  # again, now that the others are right
        if (change := fleet.change(at)) is None:
            fleet.set_gain(at, np.zeros(calendar.days))
        else:
            changes[at] = change
    for at, change in sorted(changes.items()):
        level, error = fleet.level(at, change.profile)
        error = float(np.hypot(error, change.noise * np.sqrt(2 / calendar.days)))
        gain, gains = change.profile.levels - level, found.by_signal[fleet.signal]
        if change.is_sure:
            fleet.set_gain(at, gain)
            gains[names[at]] = gains.get(names[at], 0.0) + gain
        else:  # the readings stay, so the whole of the change is in doubt
            error = float(np.hypot(error, gain.mean()))
        found.errors[fleet.signal][names[at]] = error
        found.faults += _faults(names[at], fleet.signal, change, error, calendar)


def _faults(name: str, signal: str, change: _Change, error: float, calendar: Calendar) -> list[Fault]:
    profile, levels = change.profile, change.profile.levels
    found = [("step", start, start, levels[start] - levels[start - 1]) for start in profile.starts[1:]]
    if profile.is_ramp:
        found = [("drift", profile.starts[0], profile.starts[1], levels[-1] - levels[0])]
    evidence = " and ".join(change.witnesses)
    return [
        Fault(
            name,
            "anemometer",
            finding,
            signal,
            calendar.date(first),
            calendar.date(last),
            float(np.expm1(size)),
            "share",
            evidence,
            error,
            change.is_sure,
        )
        for finding, first, last, size in found
    ]


def _correct_biases(fleet: _Fleet, names: list[str], found: Gains, calendar: Calendar) -> None:
    """An anemometer is off throughout if its neighbours and its power curve both say so."""
    if not {NEIGHBOURS, POWER_CURVE} <= fleet.series.keys():
        return
    for at, name in enumerate(names):
        if name in found.errors[WIND] or fleet.peers(at, POWER_CURVE).sum() < 3:
            continue
        by_wind, by_power = (fleet.offset(at, own, fleet.gains[at]) for own in (NEIGHBOURS, POWER_CURVE))
        if not (by_wind and by_power and abs(by_power[0]) > max(_LEAST_BIAS, _SIGNIFICANT * by_power[1])):
            continue
        if by_wind[0] / by_power[0] > 0.5:
            found.by_signal[WIND][name] = np.full(calendar.days, by_power[0])
            found.errors[WIND][name] = by_power[1]
            known = np.flatnonzero(~np.isnan(fleet.series[POWER_CURVE][at]))
            dates, size = (calendar.date(known[0]), calendar.date(known[-1])), float(np.expm1(by_power[0]))
            evidence = f"{NEIGHBOURS} and {POWER_CURVE}"
            found.faults.append(
                Fault(name, "anemometer", "bias", WIND, *dates, size, "share", evidence, by_power[1])
            )
