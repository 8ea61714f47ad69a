"""What the words of a heading state: a statistic, a height, a measure of stress."""

import re
import unicodedata
from typing import Literal

_BREAKS = re.compile(
    r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[A-Za-z])(?=\d)|(?<=\d)(?=[A-Za-z])"
)
SPREAD = r"std\w*|st dev|sd|sdev|sig|sigma|deviation|dev|standardabweichung|stabw"
EXTREME = r"min|max|minimum|maximum|mins|maxs|gust\w*|gst|peak|boe\w*"
INTENSITY = r"ti|turbulence( intensity)?|turb int\w*|turbulenz\w*"
DEL = r"dels?|seq|leq|damage equivalent|equivalent (load|moment)|eq load|efl|dem"
_PERIOD = re.compile(r"\b(1|5|10|15|30|60) min\b(?! min\b)")
# In Ch12_5m the 12 is a channel. Where a name may hold no point, an underscore or a p stands for it.
_HEIGHT = re.compile(
    r"(?:(?<![a-z\d.])(\d{2,3})[_p](\d)|(?<![\d.])(\d+)(?:[.,](\d+))?)[ _]?"
    r"((?i:met(?:er|re)s?|ft|feet)(?![a-z])|m(?![a-z/]|[ _]s(?![a-zA-Z]))|M(?![a-zA-Z/]))"
)
_BARE_HEIGHT = re.compile(
    r"\b(?<!ch )(?<!channel )(?<!wtg )(?<!wt )(?<!\bt )(?<!turbine )([1-9]\d\d?)\b(?! (min|s|hz)\b)"
)
_FOOT = 0.3048


def words_of(heading: str) -> str:
    """
    >>> words_of("WindSpeedSD_80m"), words_of("Ausfälle")
    ('wind speed sd 80 m', 'ausfalle')
    """
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", heading[:300])).replace("ø", "o")
    return " ".join(re.findall(r"[^\W_]+", _BREAKS.sub(" ", plain))).casefold()


def without_period(words: str) -> str:
    """The "min" of a ten-minute mean is no minimum."""
    return _PERIOD.sub(r"\1 minutes", words)


def says(words: str, pattern: str) -> bool:
    return re.search(rf"\b(?:{pattern})\b", words) is not None


def statistic_in(heading: str) -> str:
    """Return what a heading says that it is in place of a mean, if anything."""
    words = without_period(words_of(heading))
    if says(words, "mean|avg|average"):
        return ""
    words = re.sub(r"^(sig|dev)\b", "", words)  # in front they stand for a signal or a device
    return "a deviation" if says(words, SPREAD) else "an extreme" if says(words, EXTREME) else ""


def height_in(heading: str, *, needs_unit: bool = False) -> float | None:
    """Return the height in metres that a heading states.

    >>> [height_in(name) for name in ("Ch2_Anem_32.75m_N", "Spd80mS", "ws_100", "Wind 10 min", "ws2")]
    [32.75, 80.0, 100.0, None, None]
    """
    if match := _HEIGHT.search(heading[:300]):
        height = float(f"{match[1] or match[3]}.{match[2] or match[4] or 0}")
        height *= _FOOT if match[5][0] in "fF" else 1
    elif not needs_unit and (match := _BARE_HEIGHT.search(words_of(heading))):
        height = float(match[1])
    else:
        return None
    return round(height, 2) if 2 <= height <= 3000 else None


def slope_in(words: str) -> float | None:
    """Return the S-N slope that the words of a DEL's heading state.

    >>> slope_in(words_of("DEL_m3.5")), slope_in(words_of("DEL 10 m"))
    (3.5, None)
    """
    stated = re.search(r"\b(?:m|wohler|slope) (\d\d?)(?: (5))?\b(?! (m|hz|min\w*)\b)", words)
    slope = float(f"{stated[1]}.{stated[2] or 0}") if stated and says(words, DEL) else 0.0
    return slope if 2 <= slope <= 25 else None


def stress_measure(heading: str) -> Literal["range", "amplitude", "maximum", "minimum", "mean"] | None:
    """
    >>> [stress_measure(name) for name in ("Stress amplitude", "S_a", "Smax", "Δσ", "Doppelamplitude", "S")]
    ['amplitude', 'amplitude', 'maximum', 'range', 'range', None]
    """
    words = words_of(re.sub(r"\[.*?\]", "", heading).replace("σ", " s ").replace("Δ", " delta "))  # noqa: RUF001
    if says(
        words,
        r"ranges?|delta|ds|\w*schwingbreite|\w*schwingweite|(double|doppel) ?amplitude|peak to peak|2 ?s ?a",
    ):
        return "range"
    if says(words, r"\w*amplitudes?|ampl?|alternating|(s|sig|sigma|stress) ?(a|alt|amp)|\w*ausschlag"):
        return "amplitude"
    if says(words, r"(s|sig|sigma)?max|maxim\w*|peak|upper|oberspannung"):
        return "maximum"
    if says(words, r"(s|sig|sigma)?min|minim\w*|lower|unterspannung"):
        return "minimum"
    return "mean" if says(words, r"s?mean|(s|sig|sigma) ?m(?! pa)|mittelspannung") else None
