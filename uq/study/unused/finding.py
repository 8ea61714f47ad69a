"""Finds the keys that the user gave and that have no effect."""

import glob
from collections.abc import Callable, Iterator
from fnmatch import fnmatchcase
from typing import Any

from uq.engine.keys import Keys, Link, varying_inputs
from uq.engine.run import Run
from uq.engine.section import Unused
from uq.engine.table_keys import SeriesFormat, TableSource
from uq.sections.detail import Detail
from uq.sections.listing import has_part, part_of
from uq.study.schema import Study
from uq.study.unused import design, farm, history, scada, turbine

_CLOCK_KEYS = ("date_order", "time_zone", "time_stamps")
_USED_LATER = {"design": design, "farm": farm, "history": history, "scada": scada, "turbine": turbine}


def unused_keys(run: Run, study: Study) -> dict[str, str]:
    """Return each with the reason."""
    patterns = list(_of_any_section(study))
    for section in study.sections:
        found: Unused = iter(())
        if section.name in _USED_LATER:
            found = _USED_LATER[section.name].without_effect(run, run.keys(section))
        elif has_part(section, "unused"):
            found = part_of(section, "unused").without_effect(run.at(section), run.keys(section))
        patterns += [(f"{section.name}.{pattern}", why) for own, why in found for pattern in own.split()]
    return {key: why for pattern, why in patterns for key in sorted(run.written) if fnmatchcase(key, pattern)}


def in_words(unused: dict[str, str], as_written: Callable[[str], str]) -> Iterator[str]:
    for why in dict.fromkeys(unused.values()):
        keys = list(dict.fromkeys(as_written(key) for key, reason in unused.items() if reason == why))
        yield f"{', '.join(keys)} {'has' if len(keys) == 1 else 'have'} no effect: {why}."


def _of_any_section(study: Study) -> Unused:
    linked = {value.origin for _, value in varying_inputs(study) if isinstance(value, Link)}
    yield from (
        (key, "nothing links to it") for name in study.inputs if (key := f"inputs.{name}") not in linked
    )
    shared = getattr(study, "reliability", None)
    for at, keys in _tables(study):
        if isinstance(keys, Detail) and shared and shared.sn_constant is not None:
            yield f"{glob.escape(at)}.curve.scatter", "reliability.sn_constant gives the scatter"
        if isinstance(keys, Detail) and getattr(study, "crack", None) is None:
            yield f"{glob.escape(at)}.curve.welded", "there is no [crack]"
        if isinstance(keys, Detail):
            yield f"{glob.escape(at)}.later_curve.welded", "the first curve says whether a detail is welded"
        if isinstance(keys, TableSource) and keys.table is None and not _reads_files(keys):
            yield from ((f"{at}.{key}", "no table is read") for key in TableSource.model_fields)
        elif isinstance(keys, TableSource) and _reads_no_times(keys):
            yield from ((f"{glob.escape(at)}.{key}", "no times are read") for key in _CLOCK_KEYS)


def _reads_no_times(keys: TableSource) -> bool:
    """Series have clocks of their own, and columns that the user names freely are left to their section."""
    columns = getattr(keys, "columns", None)
    if isinstance(keys, SeriesFormat) or not isinstance(columns, Keys):
        return False
    return getattr(columns, "time", None) is None and not hasattr(columns, "commissioned")


def _reads_files(keys: Keys) -> bool:
    return any(
        getattr(table, "files", None) or getattr(table, "has_series", None) for _, table in _tables(keys)
    )


def _tables(node: Any, at: str = "") -> Iterator[tuple[str, Keys]]:
    if isinstance(node, Keys):
        yield at, node
        for key, child in node:
            yield from _tables(child, f"{at}.{key}".lstrip("."))
    elif isinstance(node, list):
        for number, item in enumerate(node, 1):
            yield from _tables(item, f"{at}.{getattr(item, 'name', None) or number}")
