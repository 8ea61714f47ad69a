"""The columns of DELs in a farm's tables, and which of two tables are the same load."""

import re
from collections.abc import Sequence
from dataclasses import replace

from uq.io.channels import folded
from uq.io.words import DEL, says
from uq.starter.load_names import Load, axis_of
from uq.starter.look import Look
from uq.starter.records import loads_in
from uq.starter.survey import del_columns

_COMPONENT = re.compile(r"(tower|blade|(main )?shaft|hub|foundation|monopile)( (base|bottom|top|root|\d))*")
_NO_NAME = re.compile(rf"\b({DEL}|(m|wohler|slope) \d+( 5)?|1 hz|measured|simulated)\b")


def del_places(look: Look) -> list[int]:
    """Failing any that a unit or a heading shows, columns above 0 that bear only a component's name."""
    return del_columns(look) or [
        at
        for at, words in enumerate(look.words)
        if _COMPONENT.fullmatch(words)
        and not look.unit(at)
        and (values := look.numbers(at)) is not None
        and values.min() >= 0
    ]


def are_named_dels(look: Look, loads: Sequence[Load]) -> bool:
    return all(says(look.words[load.at], DEL) for load in loads)


def loads_of(look: Look) -> list[Load]:
    return loads_in(look, del_places(look))


def paired(simulations: Look, leader: Look) -> list[tuple[Load, Load]]:
    """Each simulated load with the measured one of its name, or else of its component and axis.

    DELs of two slopes are different quantities, and make no pair.
    """
    simulated, measured = (
        [load for at in del_places(look) for load in loads_in(look, [at])] for look in (simulations, leader)
    )
    pairs: list[tuple[Load, Load]] = []
    for level in range(4):
        keys = [
            [_keys(look, load, len(loads))[level] for load in loads]
            for look, loads in ((simulations, simulated), (leader, measured))
        ]
        for one, key in zip(simulated, keys[0], strict=True):
            if key and keys[0].count(key) == keys[1].count(key) == 1:
                other = measured[keys[1].index(key)]
                differ = one.slope_is_stated and other.slope_is_stated and one.slope != other.slope
                if not differ and not any(one.at == a.at or other.at == b.at for a, b in pairs):
                    stated = other if other.slope_is_stated else one
                    pairs.append(
                        (replace(one, slope=stated.slope, slope_is_stated=stated.slope_is_stated), other)
                    )
    return sorted(
        (pair for pair in pairs if _may_be_one(simulations, leader, *pair)), key=lambda pair: pair[0].at
    )


def _keys(look: Look, load: Load, count: int) -> tuple[str, ...]:
    """From the surest sign that two columns are one load to the weakest."""
    words = look.words[load.at]
    bare = " ".join(_NO_NAME.sub(" ", words).split())
    place = f"{load.part} {axis_of(words)} {says(words, 'top|tt|tip')}" if load.part else ""
    return folded(load.column), bare, place, "the only one" * (count == 1)


def _may_be_one(simulations: Look, leader: Look, one: Load, other: Load) -> bool:
    axes = axis_of(simulations.words[one.at]), axis_of(leader.words[other.at])
    return all(a == b or not (a and b) for a, b in ((one.part, other.part), axes))
