"""The columns of a layout, or of an owner's list of turbines."""

import re
from collections.abc import Collection

import numpy as np

from uq.io.site_conditions import MOST_TURBINES
from uq.io.words import says
from uq.starter.columns import all_for
from uq.starter.look import Look

_AXES = (
    {
        "east": r"east|easting|rechtswert|ostwert|ost|x|utm ?[ex]",
        "north": r"north|northing|hochwert|nordwert|nord|y|utm ?[ny]",
    },
    {"longitude": r"longitude|lon|long|lng|langengrad", "latitude": r"latitude|lat|breitengrad"},
)
_NAME = r"^(name|id|title|label|tag|no|nr|number|bezeichnung)$|(turbine|wtg|wea) (name|id|label)"
SECTOR = r"^(direction )?sector( middle| centre| center)?( deg)?$"


def positions_of(look: Look) -> dict[str, int]:
    """Metres go before degrees. Empty unless the table has both axes."""
    for axes in _AXES if look.raw else ():
        found = {
            role: next((at for at, words in enumerate(look.words) if _is_axis(look, at, words, pattern)), -1)
            for role, pattern in axes.items()
        }
        if -1 not in found.values() and len(set(found.values())) == 2:
            return found
    return {}


def _is_axis(look: Look, at: int, words: str, pattern: str) -> bool:
    is_in_metres = "east" in pattern or "north" in pattern
    return (
        says(words, pattern)
        and not (is_in_metres and says(words, "|".join(_AXES[1].values())))
        and (look.numbers(at) is not None or _has_a_number(look, at))
    )


def _has_a_number(look: Look, at: int) -> bool:
    """In a short list, one stray cell must not hide a column. The reader will name its row."""
    return any(re.fullmatch(r"[-+]?\d[\d.,]*", label) for label in look.distinct(at))


def name_column(look: Look, known: Collection[str] = ()) -> int | None:
    """The one that holds most of the `known` names; else by its heading; else the first column of text."""
    by_sector = any(says(words, SECTOR) for words in look.words)

    def names_each_once(at: int) -> bool:
        labels = look.labels(at).dropna()
        return 0 < labels.nunique() <= MOST_TURBINES and (by_sector or labels.nunique() > 0.8 * len(labels))

    headed = [*all_for(look, "turbine"), *(at for at, words in enumerate(look.words) if says(words, _NAME))]
    texts = [at for at in range(min(len(look.names), 30)) if look.names[at] and look.numbers(at) is None]
    fitting = [at for at in dict.fromkeys([*headed, *texts[:2]]) if names_each_once(at)]
    if not fitting:
        return None
    fitting += [at for at in texts[2:] if names_each_once(at)]
    return max(fitting, key=lambda at: int(np.sum(look.labels(at).drop_duplicates().isin(list(known)))))


def value_of_all(look: Look, at: int | None) -> float | None:
    """The value that every turbine has in this column."""
    values = None if at is None else look.numbers(at)
    return float(values[0]) if values is not None and np.ptp(values) == 0 and values[0] > 0 else None


def is_layout(look: Look) -> bool:
    """A reanalysis has positions too, but the same in every row."""
    axes = [look.labels(at) for at in positions_of(look).values()]
    return any(len(values) == 1 or values.nunique() > 1 for values in axes) and name_column(look) is not None
