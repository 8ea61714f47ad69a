"""Load cases of either kind, as the rest of the section needs them."""

from pathlib import Path

from uq.engine.run import Run
from uq.engine.table_keys import TableSource
from uq.engine.tables import table_sources
from uq.errors import InputError
from uq.life.binned.rows import Evidence
from uq.sections.loads.case_table import KEY, read_case_table
from uq.sections.loads.grouped_cases import listed_runs, read_grouped_cases
from uq.sections.loads.schema import Loads
from uq.sections.loads.simulations import refuse_double_use
from uq.sections.loads.tabled_cases import read_tabled_cases


def read_cases(run: Run, loads: Loads) -> Evidence:
    if any(event.files for event in loads.events):
        refuse_double_use(
            run, loads, _paths(run, loads), [], "a load case", KEY if loads.case_table else "loads.cases"
        )
    evidence = read_tabled_cases(run, loads) if loads.case_table else read_grouped_cases(run, loads)
    for name in {event.name for event in loads.events} & {event.name for event in evidence.events}:
        raise InputError("a load case has this name too", "Rename one of them.", at=f"loads.events.{name}")
    return evidence


def _paths(run: Run, loads: Loads) -> list[Path]:
    frames = [read_case_table(run, loads.case_table)] if loads.case_table else listed_runs(run, loads)
    return [path for frame in frames for path in frame["path"]]


def case_sources(run: Run, loads: Loads) -> list[object]:
    """Every file on which the cases depend."""
    tables: dict[str, TableSource | None] = {KEY: loads.case_table}
    for group in loads.cases:
        tables[f"loads.cases.{group.name}.scatter"] = group.scatter
        tables[f"loads.cases.{group.name}.runs"] = TableSource(table=group.runs) if group.runs else None
    return [_paths(run, loads), [table_sources(run, keys, key) for key, keys in tables.items() if keys]]


def event_names(run: Run, loads: Loads) -> list[str]:
    """Known before any file is counted."""
    names = [event.name for event in loads.events] + [group.name for group in loads.cases if group.is_event]
    if loads.case_table is None:
        return names
    files = read_case_table(run, loads.case_table)
    return [*names, *files["case"][files["per_year"] > 0].unique()]
