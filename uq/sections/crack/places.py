"""Where the welds are, on which turbines and channels, and the inspections of each."""

from collections.abc import Sequence
from typing import NamedTuple

from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.io.units import kind_of
from uq.life.timeline import first_days, replacement_ages
from uq.reliability.cracks.inspections import Detection, Inspection
from uq.sections.crack.schema import MOST_WELDS, Crack, DetectionCurve, Inspected
from uq.sections.design import planned_end
from uq.sections.history import HISTORY
from uq.sections.loads import LOADS


class Place(NamedTuple):
    """The turbine, the channel and the weld's name are empty where there is only one, or none."""

    turbine: str
    channel: str
    weld: str
    label: str  # what a row of the checks calls it

    @property
    def name(self) -> str:
        return self.label + (f" on turbine {self.turbine}" if self.turbine else "")


def detection_of(curve: DetectionCurve, crack: Crack) -> Detection:
    return Detection(curve.mean_mm or curve.x0_mm or 0.0, curve.b, crack.miss_correlation)


def channel_names(run: Run) -> list[str]:
    loads = run.output_if_any(LOADS)
    return [channel.name for channel in loads.evidence.channels] if loads else []


def named_channels(run: Run, crack: Crack) -> list[str]:
    """Return the channels that the study asks for by name."""
    known = channel_names(run)
    named = dict.fromkeys(crack.channel or (), "crack.channel")
    named |= {one.channel: f"crack.welds.{one.name}.channel" for one in crack.welds if one.channel}
    for number, one in enumerate(crack.inspections, 1):
        named |= {
            name: f"crack.inspections.{number}.channel" for name in one.channel or () if name not in named
        }
    if not known or crack.stress_range_mpa is not None:
        return []
    for name in named.keys() - known:
        raise InputError(
            f"the loads have no channel {name!r}", suggest(name, known, "channels"), at=named[name]
        )
    return [name for name in known if name in named]


def usual_channels(run: Run, crack: Crack) -> dict[str, bool]:
    """Return the channels that have a crack by default, and whether each is a welded detail."""
    if (loads := run.output_if_any(LOADS)) is None or crack.stress_range_mpa is not None:
        return {names[0] if len(names := channel_names(run)) == 1 else "": False}
    if crack.channel:
        return {}
    channels, details = list(enumerate(loads.evidence.channels)), run.keys(LOADS).details
    found = {
        one.name: at in details
        for at, one in channels
        if (
            details[at].curve.welded
            if at in details
            else kind_of(one.unit) == "stress" and not crack.calibrate
        )
    }
    if found or named_channels(run, crack):
        return found
    return {one.name: False for at, one in channels if at in details or not details}


def turbines_of(run: Run, crack: Crack, channel: str) -> list[str]:
    """Given stresses need no turbine, unless the turbines' lives differ or an inspection names one."""
    lived = history.periods if (history := run.output_if_any(HISTORY)) else {}
    if crack.stress_range_mpa is None:
        return sorted(name for name, own in lived.items() if channel in own[-1].loadings) or [""]
    lives = {
        (first_days_of(run, name, channel), *((one.start, one.load_ratio.tobytes()) for one in periods))
        for name, periods in lived.items()
    }
    return (
        sorted(lived) if lived and (len(lives) > 1 or any(one.turbine for one in crack.inspections)) else [""]
    )


def first_days_of(run: Run, turbine: str, channel: str) -> tuple[float, ...]:
    turbine, built = _built(run, turbine)
    return first_days(run.timeline, turbine, channel, built, planned_end(run))


def past_first_days_of(run: Run, turbine: str, channel: str) -> list[float]:
    """Of every part until the present one."""
    turbine, built = _built(run, turbine)
    ages = replacement_ages(run.timeline, turbine, channel)
    return [built, *(age for age in ages if built < age <= run.timeline.now)]


def _built(run: Run, turbine: str) -> tuple[str, float]:
    """The turbine that a place stands for, and the age at which it was built."""
    history = run.output_if_any(HISTORY)
    turbine = turbine or (min(history.periods) if history else "")
    return turbine, history.first_ages.get(turbine, 0.0) if history else 0.0


def places_of(run: Run, crack: Crack, channels: Sequence[str]) -> list[Place]:
    """In the order of their names, so that the order of the study changes no number."""
    places, follows_loads = [], crack.stress_range_mpa is None and any(channels)
    for channel in channels:
        welds = [one.name for one in crack.welds if one.channel in (None, channel) or not follows_loads]
        for weld in welds or [""]:
            label = (weld or "the weld") + f" of {channel}" * (len(channels) > 1)
            places += [Place(turbine, channel, weld, label) for turbine in turbines_of(run, crack, channel)]
    if len(places) > MOST_WELDS:
        cause = f"there are {len(places):,} welds on all turbines, and at most {MOST_WELDS} can be assessed"
        remedy = "Keep the most loaded ones, with crack.channel or loads.only_turbines."
        raise InputError(cause, remedy, at="crack.welds")
    return sorted(places)


def inspections_by_place(run: Run, crack: Crack, places: list[Place]) -> dict[Place, tuple[Inspection, ...]]:
    found: dict[Place, list[Inspection]] = {place: [] for place in places}
    for number, one in enumerate(crack.inspections, 1):
        detection = detection_of(one.detection, crack) if one.detection else None
        seen = Inspection(
            one.age_years, one.found, detection, one.depth_mm, one.sizing_error_mm or 0.0, one.repaired
        )
        for place in _inspected(run, crack, one, places, f"crack.inspections.{number}"):
            found[place].append(seen)
    return {
        place: tuple(sorted(own, key=lambda one: (one.age, one.repaired))) for place, own in found.items()
    }


def _inspected(run: Run, crack: Crack, one: Inspected, places: list[Place], at: str) -> list[Place]:
    if crack.stress_range_mpa is None and any(place.channel for place in places):
        places = _named(places, "channel", one.channel, at) if one.channel else places
    places = _named(places, "weld", one.weld, at) if one.weld else places
    places = _named(places, "turbine", one.turbine, at) if one.turbine else places
    if not one.channel:
        places = _on_one_channel(run, places, bool(one.weld), at)
    if not one.weld and len({(own.channel, own.weld) for own in places}) > len(
        {own.channel for own in places}
    ):
        raise InputError(
            "there are several welds",
            f"Say which were inspected, such as {places[0].weld!r}.",
            at=f"{at}.weld",
        )
    if not one.turbine and len(turbines := sorted({own.turbine for own in places})) > 1:
        if crack.stress_range_mpa is None:
            remedy = f"Say which were inspected, such as {turbines[0]!r}."
            raise InputError("there are several turbines", remedy, at=f"{at}.turbine")
        text = f"{at} names no turbine, so every turbine is taken to have had that outcome. Add turbine."
        run.out.warn("inspection-place-assumed", text)
    return places


def _on_one_channel(run: Run, places: list[Place], names_welds: bool, at: str) -> list[Place]:
    """An inspection that says nothing else is of the first channel, as it was when only that had a crack."""
    kept, order = [], [*channel_names(run), ""]
    for weld in dict.fromkeys(place.weld if names_welds else None for place in places):
        own = [place for place in places if weld in (None, place.weld)]
        first, *others = sorted({place.channel for place in own}, key=order.index)
        kept += [place for place in own if place.channel == first]
        if others:
            run.out.warn(
                "inspection-place-assumed",
                f"{at} names no channel, so it is taken to be of {first} alone, and not of "
                f"{', '.join(others)}. Add channel.",
            )
    return kept


def _named(places: list[Place], key: str, names: list[str], at: str) -> list[Place]:
    known = list(dict.fromkeys(getattr(place, key) for place in places))
    for name in (name for name in names if name not in known):
        remedy = (
            suggest(name, known, f"{key}s") if any(known) else "Leave it out, or name them in crack.welds."
        )
        raise InputError(f"the crack model has no {key} {name!r} there", remedy, at=f"{at}.{key}")
    return [place for place in places if getattr(place, key) in names]
