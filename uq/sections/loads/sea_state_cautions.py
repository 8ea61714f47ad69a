"""How far the waves and the yaw errors of a load case are from the runs that stand for them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from uq.arrays import ratio
from uq.engine.run import Run
from uq.sections.loads.mirroring import Mirror

_HIGHER, _NOTABLE, _UNDERSTATED = 1.25, 0.005, 0.03
_NEAR_DEG, _FAR_DEG = 15.0, 30.0


@dataclass(frozen=True, eq=False)
class Matches:
    """A row for each share of a load case's time, with the run that it takes.

    The columns are `time`, which sums to 1; `gap` and `yaw_gap`, in degrees; `mirrored` and `reversed`; and
    `wave_height`, with that of its run as `run_height`, and `highest`, that of any run at its wind.
    """

    case: str
    rows: pd.DataFrame

    def share(self, chosen: pd.Series) -> float:
        return float(self.rows["time"][chosen].sum())


def caution_about_matches(run: Run, matches: Matches, slope: float, mirror: Mirror) -> None:
    _mirrors(run, matches, mirror)
    _distances(run, matches)
    if matches.rows["wave_height"].notna().all():
        _heights(run, matches, slope)


def _mirrors(run: Run, matches: Matches, mirror: Mirror) -> None:
    rows, case = matches.rows, matches.case
    if mirrored := matches.share(rows["mirrored"]):
        run.out.warn(
            "mirrored-runs",
            f"For {mirrored:.1%} of the time of {case}, the waves or the yaw error are from a side that was "
            "not simulated, and take the mirrored run. That holds for a support structure that is symmetric "
            "about the wind. A turning rotor is not, so simulate both sides of the yaw error for the blades.",
        )
    if turned := matches.share(rows["reversed"]):
        run.out.warn(
            "mirrored-runs",
            f"For {turned:.1%} of the time of {case}, the waves take the run with waves from the opposite "
            "side. That holds for a structure that is alike fore and aft, such as a monopile.",
        )
    if mirrored and mirror.without_image:
        gaps = rows.loc[rows["mirrored"], "mirror_gap"]
        run.out.warn(
            "mirror-not-symmetric",
            f"The points of {', '.join(mirror.without_image)} lack their mirror images, so a mirrored run "
            f"does not give their loads. For {mirrored:.1%} of the time of {case} they take a run that is "
            f"{_span(gaps)} away. Simulate both sides, or give the two moments as a ring with an even "
            "number of points.",
            size=mirrored,
        )
    for channel, moment in mirror.assumed.items() if mirrored else ():
        run.out.warn(
            "fore-aft-assumed",
            f"To mirror the runs of {channel}, its moment {moment} is taken to be the fore-aft one. If it "
            "is the side-side one, the damage is wrong. Give the channel its fore_aft.",
        )


def _distances(run: Run, matches: Matches) -> None:
    rows, case = matches.rows, matches.case
    if (share := matches.share(far := rows["gap"] > _NEAR_DEG + 1e-6)) > _NOTABLE:
        run.out.warn(
            "waves-far-from-runs",
            f"For {share:.1%} of the time of {case}, the waves are {_span(rows['gap'][far])} from those of "
            "the nearest run, mirrored or not. The side-side damage may be far too low. Add runs at those "
            "angles.",
            size=matches.share(rows["gap"] > _FAR_DEG - 1e-6),
        )
    if share := matches.share(far := rows["yaw_gap"] > 1e-6):
        run.out.warn(
            "yaw-error-missing",
            f"For {share:.1%} of the time of {case}, no run has the yaw error together with the waves, "
            f"mirrored or not. It takes the nearest, which is {_span(rows['yaw_gap'][far])} away in yaw. "
            "Simulate both sides of the yaw error or of the waves.",
            size=share,
        )


def _heights(run: Run, matches: Matches, slope: float) -> None:
    rows, case = matches.rows, matches.case
    if (too_high := matches.share(rows["wave_height"] > _HIGHER * rows["highest"])) > _NOTABLE:
        run.out.warn(
            "waves-above-runs",
            f"In {too_high:.1%} of the scatter table, the waves are over a quarter higher than any run of "
            f"{case} at that wind. They take the loads of the nearest run, which are too low.",
            size=too_high,
        )
    taken, true = (rows["time"] @ rows[name] ** slope for name in ("run_height", "wave_height"))
    if (missing := 1 - float(ratio(taken, true, 1.0))) > _UNDERSTATED:
        unstated = " The runs state no height, so each is taken to have the mean one." * bool(
            rows["highest"].isna().all()
        )
        run.out.warn(
            "wave-classes-wide",
            f"Runs of {case} stand for a wide range of wave heights. If its loads grow with the height, its "
            f"damage on the slope {slope:g} is understated by about {missing:.0%}; by less where the wind "
            f"drives them.{unstated} Add runs at more heights, or simulate each class at the height that "
            "keeps its damage.",
            size=missing,
        )


def _span(degrees: pd.Series) -> str:
    low, high = np.round([degrees.min(), degrees.max()], 1)
    return f"{high:g}°" if low == high else f"{low:g} to {high:g}°"
