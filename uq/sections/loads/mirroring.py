"""A run that also stands for its mirror image, at the points of a section that the mirror exchanges."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from uq.fatigue.cases import signed_angle
from uq.fatigue.spectra import Ranges
from uq.life.binned.rows import LoadChannel
from uq.sampling.bootstrap import Labels
from uq.sections.loads.counted_file import CountedFile
from uq.sections.loads.schema import Loads


class Mirror(NamedTuple):
    """Each point's mirror image, the channels that have none, and those whose fore-aft moment is assumed."""

    images: Labels
    without_image: list[str]
    assumed: dict[str, str]


def mirror_of(loads: Loads, channels: Sequence[LoadChannel]) -> Mirror:
    """The mirror turns the sign of the side-side moment. A plain channel keeps its ranges."""
    images, without, assumed = list[int](), list[str](), {}
    for place, channel in enumerate(channels):
        keys, spot, first = loads.channel_at(place), channel.hot_spot, len(images)
        own = list(range(channel.point_count))
        if spot and spot.angles and keys.moments:
            # Angles start at the fore-aft moment where the wind turns them, and else at the first moment.
            starts_fore_aft = keys.wind_rose or keys.fore_aft == keys.moments[0]
            wanted = (0 if starts_fore_aft else 180) - np.array(spot.angles)
            # Without an axial force, opposite points have the same ranges.
            gaps = np.abs(signed_angle((wanted[:, None] - spot.angles) * (1 if keys.axial_force else 2)))
            own, without = (
                gaps.argmin(axis=1).tolist(),
                without + [channel.name] * bool(gaps.min(axis=1).max() > 1e-6),
            )
            if keys.axial_force and not (keys.fore_aft or keys.wind_rose):
                assumed[channel.name] = keys.moments[1]
        elif spot and np.count_nonzero(np.abs(spot.factors[0]) > 1e-9 * np.abs(spot.factors).max()) > 1:
            without.append(channel.name)
        images += [first + at for at in own]
    return Mirror(np.array(images), without, assumed)


def with_mirror_image(file: CountedFile, share: float, images: Labels) -> CountedFile:
    """Return the run as it counts if that `share` of its time is its mirror image's."""
    if not share or np.array_equal(images, np.arange(len(images))):
        return file

    def mixed(own: Ranges | None, other: Ranges | None) -> Ranges | None:
        if own is None or other is None or own is other:
            return own
        counts = np.concatenate([(1 - share) * own.counts, share * other.counts])
        return Ranges(np.concatenate([own.ranges, other.ranges]), counts)

    return replace(
        file,
        damage=(1 - share) * file.damage + share * file.damage[images],
        cycles=tuple(mixed(own, file.cycles[at]) for own, at in zip(file.cycles, images, strict=False)),
    )
