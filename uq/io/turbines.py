"""Whose rows a file holds, where no column says so."""

import re
from dataclasses import dataclass
from pathlib import Path

from uq.io.cells import plain_label

TURBINE_COLUMN = re.compile(r"(wind.?)?(turbine|wtg|wec|asset).?(name|id|no|nr|number)?")
_OF_FAST_FARM = re.compile(r"\.(T\d+)\.outb?(\.gz)?$")
_OF_A_RUN = re.compile(r"(?<![a-z])((?:wtg?|wea|turbine)[ _-]?\d+)(?![a-z\d])", re.IGNORECASE)
_IN_TITLE = re.compile(
    r'^[#%/ \t",;]*(?:wind ?)?(?:turbine|wtg|wec|wea|anlage|asset)[ _]?(?:name|id|no\.?|nr\.?|number)?'
    r'[ "]*[:=,;\t][ \t",;:]*([^,;\t"\n]+)',
    re.IGNORECASE | re.MULTILINE,
)


@dataclass(frozen=True)
class Naming:
    by_file: tuple[str | None, ...] = ()  # as the user names them; it wins over a title row
    several: bool = False  # the caller tells turbines apart, even if it asks for no such column
    fallback: str | None = None  # for a file that lacks the wanted column and names no turbine


UNNAMED = Naming()


def turbine_in_title(title: str) -> str | None:
    """
    >>> turbine_in_title("# Turbine type: MM92\\n# Turbine: Kelmarsh 1")
    'Kelmarsh 1'
    """
    names = {plain_label(name) for name in _IN_TITLE.findall(title)} - {""}
    return names.pop() if len(names) == 1 else None


def turbine_of_run(path: Path) -> str | None:
    """Return the turbine whose output a simulation's file is, where its name or its folder says so.

    >>> [turbine_of_run(Path(name)) for name in ("FAST.Farm.T2.outb", "wt03/seed1.sel", "Hs2_T8.out")]
    ['T2', 'wt03', None]
    """
    match = _OF_FAST_FARM.search(path.name) or _OF_A_RUN.search("/".join(path.parts[-3:]))
    return match[1] if match else None
