"""What a heading says that its column holds. A study names its columns, so only a first draft needs this."""

from collections.abc import Sequence
from typing import NamedTuple

from uq.io.words import EXTREME, INTENSITY, SPREAD, says

_NO_MEAN = rf"{SPREAD}|{EXTREME}|count|counter|flag|quality|{INTENSITY}|intensity"
_WIND = (
    r"wind ?(speed|spd|vel\w*|geschw\w*|hastighed|snelheid)|ws|wspd|wsp|vwind|v ?hub|u ?hub|ff|vitesse|viento"
    r"|wind|spd|speed|anemometer|anem|geschwindigkeit|^[uv]( \d{2,3})?( m| mean| avg)?$"
    r"|wind sp|^(w|si) \d{2,3}$"
)
_DIRECTION = r"dir|direction|wdir|wd(?! spd)|winddir\w*|\w*richtung|dd|vane|retning|^d \d{2,3}$"
_NO_WIND = (
    rf"{_DIRECTION}|rotor|rot|gen|generator|shaft|rpm|wave|current|turbine name|farm|vertical|yaw|pitch|sound"
    r"|shear|power|angle|tip|fan|pump|bin|class|height|available"
)
_WHOSE = r"(wind ?)?(turbine|turb|wtg|wt|wec|wea|asset|anlage|unit|station|machine|device|eolienne|molle)"
_START = r"start\w*|begin\w*|from|von|on|occurred|raised|detected|anfang"
END = r"end|ende|ended|endtime|to|until|bis|off|reset|cleared|restart\w*|resolved|repaired|finish\w*|stop"


class Role(NamedTuple):
    """Patterns of whole words. Those in `named` stand in the order of preference."""

    named: tuple[str, ...]
    unless: str = "(?!)"


ROLES = {
    "wind_speed": Role((r"wind ?speed|ws|wspd", _WIND), rf"{_NO_MEAN}|{_NO_WIND}"),
    "wind_std": Role(
        (rf"(?=.*\b({_WIND}|u)\b).*\b({SPREAD})", rf"^(standard )?({SPREAD})( \d+ ?m?)?$"), _NO_WIND
    ),
    "direction": Role((_DIRECTION, r"wa"), rf"{_NO_MEAN}|wave|mwd|current|nacelle|relative|rel"),
    "power": Role(
        (
            r"active ?power|wirkleistung",
            r"power|pwr|leistung|puissance|potencia|effekt|^p( avg| mean| k w)?$|^k w$",
            r"^(patv|pac|pel|wtur w)$",
        ),
        rf"{_NO_MEAN}|reactive|react|rea|apparent|factor|set ?point|limit|ref\w*|rated|nominal"
        r"|possible|potential|available|avail|psble|estimated|expected|theoretical|curve|lost|energy",
    ),
    "set_point": Role((r"(power|p) (set ?point|limit)|^set ?point",), rf"{_NO_MEAN}|reactive|factor"),
    "rpm": Role((r"(rotor|rot|gen|generator) ?(speed|spd|rpm)|rpm|\w*drehzahl|^(rs|ds) avg",), _NO_MEAN),
    "pitch": Role(
        (r"pitch\w*|blade angle|blattwinkel|^ba avg|pitc pos|bl pth|^pab",),
        rf"{_NO_MEAN}|ptfm|platform|temp\w*|motor|rate|current",
    ),
    "yaw": Role(
        (r"yaw|nacelle (position|direction|angle|heading)|^ya avg",), rf"{_NO_MEAN}|err\w*|offset|mis\w*"
    ),
    "state": Role((r"^(operating |operational |operation |turbine |op )?(state|status|mode)$|\w*zustand",)),
    "turbine": Role((rf"^{_WHOSE} ?(name|title|id|identifier|no|nr|num|number|code)?$",), r"^unit$"),
    "category": Role(
        (
            r"sub ?assembly|component\w*|komponente|baugruppe|sub ?system|assembly|^system$|^part$",
            r"^(failure |fault )?(category|kategorie)$|(failure|fault) (type|mode)|cause|reason|ursache",
            r"^(stop|alarm|fault|error|event) (cat|category|group)$",
            r"message|meldung|status ?text|(alarm|event|error|fault) (text|name|description)|fehler\w*",
            r"description|beschreibung|^(alarm|event|error|fault|failure|text)$|remarks?",
            r"(alarm|event|error|fault|status) ?(code|id|no|number)|^code$",
            r"^status$",
        )
    ),
    "iec_category": Role((r"iec category",)),
    "start": Role((_START,), r"age|format"),
    "end": Role((END,), r"age|format"),
    "date": Role((r"date|datum|time|timestamp|when|day|zeit\w*|dato",), r"down|repair|lead"),
    "downtime": Role(
        (r"down ?time|duration|dauer|ausfall(zeit|dauer)|stillstand\w*|outage", r"^(hours|days)$")
    ),
    "failures": Role(
        (r"failures|faults|ausfalle|schaden|(failure|fault) count", r"^(count|events|n|anzahl|stops)$"),
        r"rate|per",
    ),
    "turbines": Role((r"turbines|wtgs|units|anlagen|fleet size|population|turbine count",)),
    "age": Role((r"age|alter|(operating|operational) year|year of operation|betriebsjahr",), r"start"),
    "year": Role((r"^(calendar )?(year|jahr|yr)$",)),
    "type": Role((r"^(turbine |wtg )?(type|model|typ|platform)$|anlagentyp",)),
    "cohort": Role((r"cohort|farm|site|windpark|park",)),
    "commissioned": Role((r"commission\w*|cod|inbetriebnahme|commercial operations? date|install\w* date",)),
    "hub_height": Role((r"hub ?height|nabenhohe|^(hh|hub|z ?hub)( m)?$",)),
    "rated_power": Role((r"(rated|nominal) power|nennleistung",)),
}


def columns_for(role: str, headings: Sequence[str]) -> list[int]:
    """The positions whose words fit, the likeliest first."""
    named, unless = ROLES[role]
    fitting = [at for pattern in named for at, words in enumerate(headings) if says(words, pattern)]
    return [at for at in dict.fromkeys(fitting) if not says(headings[at], unless)]
