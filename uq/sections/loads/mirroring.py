"""A run that also stands for its mirror image, at the points of a section that the mirror exchanges."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from uq.fatigue.cases import signed_angle
from uq.fatigue.spectra import Ranges
from uq.life.binned.rows import LoadChannel
from uq.sampling.bootstrap import Labels
from uq.sections.loads.counted_file import CountedFile
from uq.sections.loads.schema import Loads


def mirrored_points(loads: Loads, channels: Sequence[LoadChannel]) -> tuple[Labels, list[str]]:
    """Return each point's mirror image, and the channels that have none among their points.

    The mirror turns the sign of the side-side moment. A plain channel keeps its ranges.
    """
    images, without = list[int](), []
    for place, channel in enumerate(channels):
        keys, spot, first = loads.channel_at(place), channel.hot_spot, len(images)
        own = list(range(channel.point_count))
        if spot and spot.angles:
            # Angles start at the fore-aft moment where the wind turns them, and else at the first moment.
            period = 360 if keys.axial_force else 180
            wanted = (0 if keys.wind_rose else 180) - np.array(spot.angles)
            gaps = np.abs(signed_angle((wanted[:, None] - spot.angles) * 360 / period))
            own = gaps.argmin(axis=1).tolist()
        elif spot and np.count_nonzero(np.abs(spot.factors[0][:2]) > 1e-9 * np.abs(spot.factors).max()) > 1:
            without.append(channel.name)
        images += [first + at for at in own]
    return np.array(images), without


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
