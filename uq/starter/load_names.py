"""Which channels are loads, which of them to assess first, and with what slope."""

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass

from uq.io.headings import LOAD_KINDS
from uq.io.raw import split_unit
from uq.io.time_columns import named_as_time, time_positions
from uq.io.units import kind_of
from uq.io.words import DEL, EXTREME, SPREAD, says, slope_in, words_of
from uq.starter.headings import ROLES, columns_for
from uq.starter.look import Look

STEEL, COMPOSITE = 4.0, 10.0
STATISTIC = rf"{SPREAD}|{EXTREME}|means?|avg|average"
_LOAD = (
    r"moments?|mom|bending|strain|stress|loads?|gauge|sg|torsion|m ?[xyz]\w?|mb[xy]|flap\w*|edge\w*|fore ?aft"
    r"|side ?(to )?side|fa|ss|\w*moment|dms"
)
_NO_LOAD = r"acc\w*|defl\w*|disp\w*|dsp|vel\w*|temp\w*|angle|case|cycles|factor|count|range"
_NO_SIGNAL = r"time|index|id|record|unnamed|press\w*|hum\w*|rh|batt\w*|speed|wind|[uvwt]"
_NO_SIGNAL += r"|expver|number|lat|lon|latitude|longitude|height|level"  # the axes of a grid
_PARTS = {
    "tower": r"tower|twr|tb|tt|tw ht|m[xy]t|turm\w*|mudline|monopile|foundation|fore ?aft|side ?side|fa|ss",
    "blade": r"blade|root|bl|bld|flap\w*|edge\w*|mb[xy]|spn|blatt\w*",
}
_FOOT = r"base|bs|bottom|root|tb|mudline|foot"
_MAIN_AXIS = r"fore ?aft|fa|flap\w*|m ?flp|flp|oo ?p"
_OTHER_AXIS = r"side ?(to )?side|ss|edge\w*|m ?edg|edg"
_NO_BENDING = r"m ?l?z\w?|mxy|myz|torsion|torque|tq"
_MOST_OTHERS = 3


@dataclass(frozen=True)
class Load:
    at: int
    name: str  # in the results
    column: str
    part: str
    slope: float
    slope_is_stated: bool = False


def load_columns(look: Look) -> list[int]:
    """By their unit; or by their name, where they have none."""

    def is_load(at: int, words: str) -> bool:
        unit = look.unit(at)
        if says(words, r"demand\w*|set ?point"):
            return False
        if unit in ("Pa", "kPa") and not says(words, f"{_LOAD}|{DEL}"):  # the air's pressure
            return False
        if kind_of(unit) in LOAD_KINDS:
            return not says(words, r"pressure|press|baro\w*|pres|bp|sp|msl")
        return unit in ("", "-") and says(words, f"{_LOAD}|{DEL}") and not says(words, _NO_LOAD)

    clock = named_as_time(look.names)  # a buoy's minutes are in "mn", which is no meganewton
    return look.answer("load") or [
        at for at, words in enumerate(look.words) if at not in clock and is_load(at, words)
    ]


def series_loads(look: Look) -> list[int]:
    """Failing any that is known as a load, the channels of which neither name nor unit says anything."""
    known = {at for role in ROLES for at in columns_for(role, look.words)}
    known |= set(time_positions(look.raw, look.options)[0] if look.raw else [])
    return load_columns(look) or [
        at
        for at, words in enumerate(look.words)
        if at not in known
        and look.unit(at) in ("", "-")
        and not says(words, f"{_NO_LOAD}|{_NO_SIGNAL}|{STATISTIC}")
        and (look.raw is None or ((words or not any(look.names)) and look.numbers(at) is not None))
    ]


def part_of(words: str) -> str:
    return next((part for part in ("blade", "tower") if says(words, _PARTS[part])), "")


def usual_slope(words: str) -> float:
    return COMPOSITE if part_of(words) == "blade" else STEEL


def chosen_loads(
    look: Look, among: Iterable[int], usable: Callable[[int], bool] = lambda _: True
) -> list[Load]:
    """Both bending moments at the foot of the tower and of a blade; failing those, the first few loads."""
    candidates, words = list(among), look.words
    if look.answer("load"):
        return [_load(look, at, f"load_{at + 1}") for at in candidates]
    picked: dict[str, int] = {}
    bending = [
        at
        for at in candidates
        if kind_of(look.unit(at)) != "force" and not says(words[at], _NO_BENDING)
    ]  # fmt: skip
    for part in _PARTS:
        own = [at for at in bending if part_of(words[at]) == part]
        own = [at for at in own if says(words[at], _FOOT)] or own
        own.sort(key=lambda at: says(words[at], "top|tt|tip"))
        for axis in ("main", "y", "x", "other"):
            at = next((at for at in own if axis_of(words[at]) == axis and usable(at)), None)
            if at is not None and sum(key.startswith(part) for key in picked) < 2:
                picked[f"{part}_{_AXIS_NAMES[part][axis]}"] = at
    if not any(name.startswith("tower") for name in picked):
        others = [at for at in dict.fromkeys([*bending, *candidates]) if at not in picked.values()]
        others = [
            at
            for at in others
            if not (picked and look.raw is None) and not _repeats_a_blade(look, at, picked)
        ]
        for at in filter(usable, others):
            if len(picked) >= _MOST_OTHERS:
                break
            picked[result_name(look.names[at], at, picked)] = at
    return [_load(look, at, name) for name, at in picked.items()]


_AXIS_NAMES = {
    "tower": {"main": "fore_aft", "other": "side_side", "x": "mx", "y": "my"},
    "blade": {"main": "flap", "other": "edge", "x": "mx", "y": "my"},
}


def result_name(heading: str, place: int, taken: Collection[str] = ()) -> str:
    """Return a plain name for a load in the results.

    >>> result_name("Turmfuß Biegemoment längs [kNm]", 3), result_name("7", 6)
    ('turmfuss_biegemoment_langs', 'load_7')
    """
    name = "_".join(words_of(split_unit(heading)[0]).split())
    is_plain = re.fullmatch(r"[a-z]\w{0,39}", name, re.ASCII) and name not in ("load", *taken)
    return name if is_plain else f"load_{place + 1}"


def _repeats_a_blade(look: Look, at: int, picked: dict[str, int]) -> bool:
    return bool(picked) and part_of(look.words[at]) == "blade"


def axis_of(words: str) -> str:
    if says(words, _MAIN_AXIS) or says(words, _OTHER_AXIS):
        return "main" if says(words, _MAIN_AXIS) else "other"
    match = re.search(r"\bm ?[lb]?([xy])[a-z]?\b", words)
    return match[1] if match else ""


def _load(look: Look, at: int, fallback: str) -> Load:
    column, words = look.name(at), look.words[at]
    slope = slope_in(words)
    is_plain = re.fullmatch(r"[A-Za-z]\w{0,23}", column, re.ASCII) and column != "load"
    return Load(
        at,
        column if is_plain else fallback,
        column,
        part_of(words),
        slope or usual_slope(words),
        slope is not None,
    )
