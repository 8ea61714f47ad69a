"""Every section, and the orders that follow from what they declare."""

from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import get_args

from uq.engine.section import Place, Section

# Uncertain inputs take their random numbers in this order, so a new name may go anywhere but none may move.
_NAMES = (
    "turbine",
    "anemometer",
    "scada",
    "site",
    "shutdowns",
    "wakes",
    "farm",
    "load_response",
    "failures",
    "availability",
    "monitoring",
    "loads",
    "derating",
    "history",
    "earnings",
    "sn_tests",
    "detail",
    "design",
    "reliability",
    "margins",
    "calibration",
    "farm_life",
    "life_extension",
    "running_on",
    "crack",
    "verdict",
    "scenarios",
    "sweeps",
    "allowance",
    "budget",
)
SECTIONS: dict[str, Section] = {
    name: getattr(import_module(f"uq.sections.{name}"), name.upper()) for name in _NAMES
}


def part_of(section: Section, part: str) -> ModuleType:
    return import_module(f"uq.sections.{section.name}.{part}")


def has_part(section: Section, part: str) -> bool:
    return find_spec(f"uq.sections.{section.name}.{part}") is not None


def _after_its_needs(name: str) -> list[str]:
    return [*(earlier for need in SECTIONS[name].needs for earlier in _after_its_needs(need)), name]


RUN_ORDER = [SECTIONS[name] for name in dict.fromkeys(n for name in _NAMES for n in _after_its_needs(name))]
# Within each place an answer stands before what it rests on, and a variation after what it varies.
REPORT_ORDER = [
    section
    for place in get_args(Place)
    for section in (RUN_ORDER if place == "variation" else reversed(RUN_ORDER))
    if section.place == place
]
