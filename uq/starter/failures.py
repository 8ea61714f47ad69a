"""Drafts [failures] from counts, a failure log or a status log."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from uq.failures.event_log import further_alarms
from uq.io.log_words import apart_in_time, is_external, is_no_stop, may_sort_stops, stop_marks
from uq.io.raw import reading
from uq.io.units import kind_of
from uq.io.words import says, words_of
from uq.starter.columns import dated, first_for, named, time_columns
from uq.starter.draft import Draft, some
from uq.starter.look import Look
from uq.starter.paths import written
from uq.starter.sources import files_with, largest, recognise, write_format, write_table
from uq.starter.survey import COUNTS, LOG, TURBINES, Group
from uq.starter.wind import write_columns

_MOST_POOLED = 40  # labels; beyond them the pooled model takes minutes
_SOLE = "T1"


def write_failures(draft: Draft, groups: Sequence[Group]) -> None:
    """From a log or from counts, if either is among the groups."""
    logs, counts, lists = ([one for one in groups if one.kind == kind] for kind in (LOG, COUNTS, TURBINES))
    if logs:
        write_log(draft, logs, lists)
        paths = [path for group in counts for path in group.paths]
        draft.leave_out(paths, "failure counts, and a study takes either these or a log.")
    elif counts:
        write_counts(draft, counts)


def write_counts(draft: Draft, groups: Sequence[Group]) -> None:
    look = largest(groups).look
    columns = named(look, "category", "failures", "turbines", "age", "year", "type", "cohort", "downtime")
    paths = files_with(draft, groups, columns.values())
    recognise(draft, "Failure counts", paths)
    labels = _rows(look, paths, {"category": columns["category"]})["category"].dropna()
    _write_method(draft, labels)
    draft.table("[failures.counts]")
    draft.key("table", written(paths, draft.folder))
    write_columns(draft, look, columns, _downtime_unit(draft, look, columns))
    write_format(draft, look)
    draft.guess(
        "Each row counts one year" + (", and its age is that at the year's end." if "age" in columns else ".")
    )
    _write_external(draft, [label for label in labels.unique() if is_external(label)], labels)


def write_log(draft: Draft, groups: Sequence[Group], assets: Sequence[Group]) -> None:
    look = largest(groups).look
    time, end = time_columns(look), dated(look, "end")
    columns = named(look, "turbine") | {"time": look.joined(time)} | named(look, "category")
    columns |= {"end": look.joined(end)} if end and end != time else named(look, "downtime")
    paths = files_with(draft, groups, columns.values())
    recognise(draft, "Failure or status log", paths)
    texts: dict[str, str] = {role: columns[role] for role in ("turbine", "category") if role in columns}
    texts |= named(look, "iec_category") | _sorting_column(look, columns["category"])
    rows = _rows(look, paths, texts, timed=True)
    kept, stops = _stops_only(rows, texts)
    _write_method(draft, stops["category"])
    draft.table("[failures.log]", "")
    by_file = write_table(draft, look, paths, "turbine" in columns)
    write_columns(draft, look, columns, _downtime_unit(draft, look, columns), texts.values())
    if len(stops) < len(rows):
        basis = some([repr(name) for name in [*kept] or [columns["category"]]])
        draft.guess(f"Only {len(stops):,} of the {len(rows):,} rows are stops, by {basis}.")
    write_format(draft, look, rows=kept)
    if {"end", "downtime"} & set(columns) or _come_in_bursts(stops):
        draft.guess("The alarms of one stop of a turbine are one failure.", noted=False)
        draft.key("merge_overlaps", True)
    if "turbine" in rows and (apart := apart_in_time(rows["turbine"], rows["time"])):
        draft.placeholder(f"{apart}, but all turbines are taken as observed over one period.")
    names = rows["turbine"].dropna() if "turbine" in rows else list(by_file.values()) or [_SOLE]
    _write_turbines(draft, sorted(set(names)), rows["time"].dropna(), assets)
    _write_external(draft, _external_labels(stops), stops["category"])


def _rows(look: Look, paths: Sequence[Path], texts: dict[str, str], timed: bool = False) -> pd.DataFrame:
    frames = []
    for path in paths:
        with reading(path):
            own = look if path == look.path else Look.at(path, look.options)
            found = {
                role: own.labels(at) for role, name in texts.items() if (at := own.position(name)) is not None
            }
            frames.append(pd.DataFrame(found | ({"time": own.times(time_columns(own))} if timed else {})))
    return pd.concat(frames, ignore_index=True)


def _sorting_column(look: Look, category: str) -> dict[str, str]:
    """The column that tells stops from warnings and information."""
    fitting = (
        look.name(at)
        for at, name in enumerate(look.names)
        if may_sort_stops(name) and look.name(at) != category and stop_marks(name, look.distinct(at))
    )
    return {"sorting": name} if (name := next(fitting, None)) else {}


def _stops_only(rows: pd.DataFrame, texts: dict[str, str]) -> tuple[dict[str, list[str]], pd.DataFrame]:
    """Return the filter, and the stops. The run leaves out running states by itself."""
    kept = {}
    if "sorting" in rows:
        kept = {texts["sorting"]: stop_marks(texts["sorting"], sorted(rows["sorting"].dropna().unique()))}
        rows = rows[rows["sorting"].isin(kept[texts["sorting"]])]
    running = [label for label in rows["category"].dropna().unique() if is_no_stop(label)]
    return kept, rows[~rows["category"].isin(running)]


def _come_in_bursts(stops: pd.DataFrame) -> bool:
    """Whether some rows, which have no end, follow another of their turbine within minutes."""
    bare = stops.dropna(subset="time").assign(
        turbine=stops.get("turbine", ""), end=stops["time"], hours=np.nan
    )
    return not further_alarms(bare).empty


def _external_labels(stops: pd.DataFrame) -> list[str]:
    """By the log's own IEC 61400-26 category where it gives one, and else by their words."""
    external = []
    for label, own in stops.groupby("category"):
        stated = (
            [words_of(text) for text in own["iec_category"].dropna().unique()]
            if "iec_category" in own
            else []
        )
        is_failure = any(says(words, "forced outage|corrective") for words in stated)
        if not is_failure if stated else is_external(str(label)):
            external.append(str(label))
    return external


def _write_method(draft: Draft, labels: pd.Series) -> None:
    draft.table("[failures]")
    if labels.nunique() > _MOST_POOLED:
        draft.comment(f"Pooling {labels.nunique()} labels would be slow. Group them, then remove this key.")
        draft.key("method", "maximum_likelihood")
    else:
        draft.example(
            "The pooled model samples for up to a minute. For separate fits, at once:",
            'method = "maximum_likelihood"',
        )


def _downtime_unit(draft: Draft, look: Look, columns: dict[str, str]) -> dict[str, str]:
    at = look.position(columns["downtime"]) if "downtime" in columns else None
    if (
        at is not None
        and look.numbers(at) is not None
        and not (look.unit(at, "h") or "downtime" in look.options.units)
    ):
        unit = look.words[at] if kind_of(look.words[at]) == "time" else "hours"
        draft.guess(f"The downtime {columns['downtime']!r} is in {unit}.")
        return {"downtime": unit}
    return {}


def _write_external(draft: Draft, external: list[str], labels: pd.Series) -> None:
    draft.table("[failures.categories]")
    if 0 < len(external) < labels.nunique():
        draft.guess(
            f"{len(external)} of the {labels.nunique()} labels are no failures, such as {external[0]!r}."
        )
        draft.key("external", sorted(external))
    else:
        draft.guess("Every label is a failure.", "List any that is not, such as grid loss or servicing.")
        draft.key("external", [])
    grouping = ('subassemblies = { Gearbox = ["LABEL", "OTHER LABEL"] }', 'unlisted = "keep"')
    draft.example("Each other label is a subassembly of its own, unless you group them:", *grouping)


def _write_turbines(draft: Draft, names: list[str], times: pd.Series, assets: Sequence[Group]) -> None:
    draft.table(
        "[failures.turbines]", "The exposure, by which every rate is divided. A log does not show it."
    )
    start, end = observed_period(times)
    fleet = next((group for group in assets if set(names) <= _listed(group.look)), None)
    commissioned = dated(fleet.look, "commissioned") if fleet else []
    if fleet is None:
        whose = f"only the {len(names)} turbines that it names" if len(names) > 1 else "one turbine"
        draft.guess(f"The log covers {whose}.", "Add any that never stopped, or the rates are too high.")
        draft.key("names", names)
    else:
        recognise(draft, "List of turbines", [fleet.look.path])
        draft.guess(f"The log covers every turbine of {fleet.look.path.name}.")
        draft.key("table", written([fleet.look.path], draft.folder))
        dates = {"commissioned": fleet.look.joined(commissioned)} if commissioned else {}
        built = fleet.look.times(commissioned) if commissioned else None
        draft.key("columns", named(fleet.look, "turbine", "type") | dates)
        write_format(draft, fleet.look)
        if built is not None and built.max() > pd.Timestamp(start):
            draft.guess(f"The log covers each turbine from its commissioning until {end}.")
            draft.key("observed_to", end)
            return
    draft.guess(
        f"The log covers {start} until {end}; "
        f"its rows run from {times.min():%Y-%m-%d} to {times.max():%Y-%m-%d}."
    )
    draft.key("observed_from", start)
    draft.key("observed_to", end)
    if not commissioned:
        draft.example(
            "Rates are constant, unless you give the date from which ages count:", "commissioned = YOUR_DATE"
        )


def _listed(look: Look) -> set[str]:
    return set(look.labels(first_for(look, "turbine") or 0).dropna())


def observed_period(times: pd.Series) -> tuple[date, date]:
    """Out to whole years or months, where so long a silence at that end would be no surprise."""
    first, last = times.min(), times.max()
    silence = 4 * (last - first) / max(len(times) - 1, 1)
    starts = [first.to_period(unit).start_time for unit in "YMD"]
    ends = [(last.to_period(unit) + 1).start_time for unit in "YMD"]
    start = next((start for start in starts if first - start <= silence), starts[-1])
    return start.date(), next((end for end in ends if end - last <= silence), ends[-1]).date()
