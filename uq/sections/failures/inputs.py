"""Reads the failure data, the priors and any saved posterior, and checks that they belong together."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from typing import Any

import pandas as pd

from uq.engine.library import models
from uq.engine.run import Run
from uq.engine.tables import load_table
from uq.errors import InputError, located, suggest
from uq.failures.categories import CategoryMap
from uq.failures.checks import listing
from uq.failures.counts import record_from_counts
from uq.failures.event_log import checked_turbines, record_from_log
from uq.failures.model_settings import ModelSettings
from uq.failures.record import FleetRecord
from uq.io.table import Column, Table
from uq.nested import flatten, merge
from uq.sampling.chains import SamplerSettings
from uq.sections.failures import FAILURES, posterior_file
from uq.sections.failures.log_checks import stops_of
from uq.sections.failures.schema import Counts, Failures, Log, Turbines
from uq.sections.failures.state import Inputs

DEFAULT_PRIORS = "weak-failure-priors"
_TEXTS = ("type", "cohort", "category", "turbine")
_TIMES = ("time", "end", "commissioned", "observed_from", "observed_to")
_UNITS = {"age": "years", "start_age": "years", "downtime": "h"}
_MOST_CELLS = 2_000
_MOST_COUNTS = 50_000
_MOST_CELL_DRAWS = 20_000_000


def read(run: Run) -> Inputs:
    section = run.keys(FAILURES)
    inputs = _from_study(run, section) if section.counts or section.log else None
    if section.posterior is not None:
        inputs = _with_saved(run, section, inputs)
    assert inputs is not None
    record = inputs.record
    _check_size(section, inputs)
    _check_comparisons(section, record)
    run.out.warn("failure-record-reading", *inputs.warnings)
    facts = {
        "turbine types": listing(record.types),
        "subassemblies": ", ".join(record.subassemblies),
        "failures": f"{record.counts['failures'].sum():,.0f}",
        "turbine-years": f"{record.turbine_years.sum():,.1f}",
        "ages": f"{record.spans['start'].min():.1f} to {record.spans['end'].max():.1f} years"
        if record.has_ages
        else "unknown",
    }
    run.files.understood("failures", facts)
    return inputs


def _from_study(run: Run, section: Failures) -> Inputs:
    given = section.categories
    unlisted = given.unlisted if given.subassemblies else "keep"
    categories = CategoryMap(given.subassemblies, given.external, unlisted, section.absent)
    categories.targets()  # a fault in the map is the study's, so it must not be blamed on the table
    if section.counts is not None:
        table = _load(run, section.counts, "failures.counts")
        record, warnings = _built(run, table, record_from_counts, categories)
    else:
        assert section.log is not None and section.turbines is not None
        turbines = _turbines(run, section.turbines, section.log)
        names = turbines["turbine"].unique()
        table = _load(run, section.log, "failures.log", only_turbine=names[0] if len(names) == 1 else None)
        table = stops_of(run, section.log, table, categories, turbines)
        record, warnings = _built(
            run, table, record_from_log, turbines, categories, section.log.merge_overlaps
        )
    sampler = SamplerSettings(**section.sampler.model_dump(), seed=run.study.seed)
    warnings = [f"{table.label}: {_in_files(table, warning)}" for warning in warnings]
    return Inputs(record, warnings, model_settings(section), sampler, run.study.synthetic)


def _built(run: Run, table: Table, build: Callable[..., Any], *others: Any) -> tuple[FleetRecord, list[str]]:
    with _rows_of(table):
        return run.cached("failure record", (table.frame, *others), lambda: build(table.frame, *others))


def _in_files(table: Table, text: str) -> str:
    """The rows of several files are numbered through, but messages must name each in its own file."""
    if not table.row_numbers.names:
        return text
    listed = re.sub(
        r"(?<=row )\(.*?\)|(?<=rows )\(.*?\)",
        lambda rows: re.sub(r"(\d+)(?=[,)]| and)", r"row \1", rows[0]),
        text,
    )
    return table.row_numbers.in_files(listed)


@contextmanager
def _rows_of(table: Table) -> Iterator[None]:
    try:
        with located(table.label):
            yield
    except InputError as error:
        cause, remedy, at = (_in_files(table, text or "") for text in (error.cause, error.remedy, error.at))
        raise InputError(cause, remedy, error.file, at=at or None) from None


def _load(run: Run, section: Counts | Log | Turbines, key: str, only_turbine: str | None = None) -> Table:
    # No column is `required`: a row that the reader left out would pass for a period without failures.
    columns = {
        role: Column(
            name,
            "text" if role in _TEXTS else "time" if role in _TIMES else "number",
            _UNITS.get(role),
            False,
        )
        for role, name in section.columns
        if name is not None
    }
    return load_table(run, section, columns, key, series=False, only_turbine=only_turbine)


def _turbines(run: Run, section: Turbines, log: Log) -> pd.DataFrame:
    if section.names is None:
        table = _load(run, section, "failures.turbines")
        frame, placed = table.frame, _rows_of(table)
    else:
        frame, placed = pd.DataFrame({"turbine": section.names}), located("failures.turbines.names")
        frame.index += 1
    if log.only_turbines is not None:  # or the others would count as turbines that never failed
        frame = frame[frame["turbine"].isin(log.only_turbines)]
        if frame.empty:
            cause = "none of these turbines has an observed period"
            raise InputError(cause, "List them under [failures.turbines].", at="failures.log.only_turbines")
    if log.only_rows:
        run.out.warn(
            "log-filter-keeps-exposure",
            "failures.log.only_rows filters the stops alone: every listed turbine still counts as exposure.",
        )
    with placed:
        return checked_turbines(frame.assign(**section.constants))


def model_settings(section: Failures) -> ModelSettings:
    priors = merge(models()[DEFAULT_PRIORS].values, section.priors.model_dump(exclude_none=True))
    return ModelSettings.from_table(
        priors | ({"overdispersion": 0.0} if section.likelihood == "poisson" else {})
    )


def _with_saved(run: Run, section: Failures, own: Inputs | None) -> Inputs:
    assert section.posterior is not None
    key = "failures.posterior"
    path = run.files.path(section.posterior, key)
    saved = run.cached("saved posterior", path, lambda: posterior_file.load(path))
    difference = _other_settings(section, saved)
    if own is not None:
        difference = difference or posterior_file.difference(own.record, saved.record)
    elif stray := section.model_fields_set & {"categories", "absent"}:
        cause = "without counts or a log this has no effect"
        raise InputError(cause, "Remove it.", at=f"failures.{min(stray)}")
    if difference:
        remedy = "Remove this key to sample afresh, or give the data and settings of that run, or none."
        raise InputError(f"{path.name} does not belong to this study: {difference}", remedy, at=key)
    if saved.synthetic and not run.study.synthetic:
        run.out.warn(
            "synthetic-posterior",
            f"{path.name} was fitted to synthetic data, so its rates describe no real turbine.",
        )
    return saved if own is None else replace(saved, warnings=own.warnings)


def _other_settings(section: Failures, saved: Inputs) -> str:
    is_poisson = saved.model.overdispersion == 0
    if "likelihood" in section.model_fields_set and is_poisson != (section.likelihood == "poisson"):
        return "it has the other likelihood"
    used = flatten(asdict(saved.model))
    for key, value in flatten(section.priors.model_dump(exclude_none=True)).items():
        if value and used[key] and used[key] != value:
            return f"it was sampled with priors.{key} = {used[key]:g}"
    return ""


def _check_size(section: Failures, inputs: Inputs) -> None:
    record, sampler = inputs.record, inputs.sampler
    cells, fewer = record.fitted.size, "Group the labels under [failures.categories]"
    if cells > _MOST_CELLS:
        cause = f"{cells:,} pairs of type and subassembly are more than {_MOST_CELLS:,}"
        raise InputError(cause, f"{fewer}.")
    if section.method != "hierarchical":
        return
    if len(record.counts) > _MOST_COUNTS:
        cause = f"{len(record.counts):,} counts are more than the {_MOST_COUNTS:,} that can be sampled"
        raise InputError(cause, f'{fewer}, join cohorts of one age, or set method = "maximum_likelihood".')
    if cells * sampler.chains * sampler.draws > _MOST_CELL_DRAWS:
        remedy = f"Keep chains times draws under {_MOST_CELL_DRAWS // cells:,}."
        raise InputError("this posterior would not fit in memory", remedy, at="failures.sampler.draws")


def _check_comparisons(section: Failures, record: FleetRecord) -> None:
    parts = [*record.subassemblies, *section.categories.subassemblies]
    for comparison in section.comparisons:
        for key, known in (("types", record.types), ("against", record.types), ("subassemblies", parts)):
            for name in getattr(comparison, key) or ():
                if name not in known:
                    at = f"failures.comparisons.{comparison.name}.{key}"
                    raise InputError(f"the data have no {name!r}", suggest(name, known), at=at)
