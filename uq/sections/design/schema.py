"""What the structure was designed for."""

import re
from typing import Annotated

from pydantic import AfterValidator

from uq.engine.keys import Keys
from uq.engine.kinds import Positive, Years
from uq.errors import InputError


def _iec_class(written: str) -> str:
    if not (match := re.fullmatch(r"(I{1,3}|[123])[ -]?(A\+|[ABC])", written.strip().upper())):
        raise InputError(f"{written!r} is no IEC class", 'Give I, II or III with A+, A, B or C, as in "IIB".')
    return ("I" * int(match[1]) if match[1].isdigit() else match[1]) + match[2]


class Design(Keys):
    """What the structure was designed for. A channel's own design DEL or detail goes before these rules."""

    life_years: Years = 20.0
    """The design life."""
    safety_factor: Positive | None = None
    """Each load without a strength of its own just passes its check with this factor on its
    ranges."""
    iec_class: Annotated[str, AfterValidator(_iec_class)] | None = None
    """The class that it was designed for, such as `"IIB"`. Each design DEL that is not given is then that
    of the same loads in this class's wind. Times any `safety_factor`, it is the strength if there is no
    detail."""
